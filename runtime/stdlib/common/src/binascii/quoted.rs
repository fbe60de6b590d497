//! The quoted-printable encoding.

use super::hex_byte;

const LINE_LIMIT: usize = 76;

pub(super) struct Options {
    pub quotes_blanks: bool,
    pub is_text: bool,
    pub is_header: bool,
}

fn escape(byte: u8) -> [u8; 3] {
    let digit = |digit: u8| b"0123456789ABCDEF"[usize::from(digit)];
    [b'=', digit(byte >> 4), digit(byte & 15)]
}

pub(super) fn encode(mut bytes: &[u8], options: &Options) -> Vec<u8> {
    // The first line's ending is used for all.
    let has_returns = memchr::memchr(b'\n', bytes).is_some_and(|end| bytes[..end].ends_with(b"\r"));
    let ending: &[u8] = if has_returns { b"\r\n" } else { b"\n" };
    let (mut text, mut column) = (Vec::with_capacity(bytes.len()), 0);
    while let Some(&byte) = bytes.split_off_first() {
        let next = bytes.first().copied();
        if options.is_text && (byte == b'\n' || byte == b'\r' && next == Some(b'\n')) {
            bytes = &bytes[usize::from(byte == b'\r')..];
            if let Some(blank) = text.pop_if(|last| matches!(last, b' ' | b'\t')) {
                text.extend(escape(blank));
            }
            text.extend(ending);
            column = 0;
            continue;
        }
        let is_escaped = match byte {
            b'_' => options.is_header,
            b'.' => column == 0 && matches!(next, None | Some(0 | b'\n' | b'\r')),
            b'\r' | b'\n' => !options.is_text,
            b' ' | b'\t' => options.quotes_blanks || next.is_none(),
            _ => byte == b'=' || !byte.is_ascii_graphic(),
        };
        let width = if is_escaped { 3 } else { 1 };
        if column + width >= LINE_LIMIT && (is_escaped || !matches!(next, None | Some(b'\n'))) {
            text.push(b'=');
            text.extend(ending);
            column = 0;
        }
        column += width;
        if is_escaped {
            text.extend(escape(byte));
        } else {
            text.push(if options.is_header && byte == b' ' { b'_' } else { byte });
        }
    }
    text
}

pub(super) fn decode(mut text: &[u8], is_header: bool) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    loop {
        let (byte, used) = match *text {
            [] | [b'='] => return bytes,
            [b'=', b'\n' | b'\r', ..] => (None, memchr::memchr(b'\n', text).map_or(text.len(), |end| end + 1)),
            [b'=', b'=', ..] => (Some(b'='), 2),
            [b'=', high, low, ..] if let Some(byte) = hex_byte([high, low]) => (Some(byte), 3),
            [b'_', ..] if is_header => (Some(b' '), 1),
            [byte, ..] => (Some(byte), 1),
        };
        bytes.extend(byte);
        text = &text[used..];
    }
}
