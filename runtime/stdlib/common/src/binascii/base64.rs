//! The encodings that write three bytes as four characters: base64 and uuencoding.

use ophid_runtime::prelude::*;

use super::ERROR;

const ALPHABET: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const NOT_A_DIGIT: u8 = 0xFF;
const DIGITS: [u8; 256] = {
    let (mut digits, mut digit) = ([NOT_A_DIGIT; 256], 0);
    while digit < 64 {
        digits[ALPHABET[digit] as usize] = digit as u8;
        digit += 1;
    }
    digits
};

#[inline]
fn split([a, b, c]: [u8; 3]) -> [u8; 4] {
    [a >> 2, (a << 4 | b >> 4) & 63, (b << 2 | c >> 6) & 63, c & 63]
}

#[inline]
fn join([a, b, c, d]: [u8; 4]) -> [u8; 3] {
    [a << 2 | b >> 4, b << 4 | c >> 2, c << 6 | d]
}

fn padded(bytes: &[u8]) -> [u8; 3] {
    std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0))
}

pub(super) fn encode(bytes: &[u8], ends_line: bool) -> Vec<u8> {
    let spell = |group| split(group).map(|digit| ALPHABET[usize::from(digit)]);
    let (groups, rest) = bytes.as_chunks();
    let mut text = Vec::with_capacity(groups.len() * 4 + 5);
    text.extend(groups.iter().copied().flat_map(spell));
    if !rest.is_empty() {
        text.extend(&spell(padded(rest))[..=rest.len()]);
        text.extend(&b"=="[rest.len() - 1..]);
    }
    text.extend(ends_line.then_some(b'\n'));
    text
}

pub(super) fn decode(text: &[u8], is_strict: bool) -> PyResult<Vec<u8>> {
    let mut bytes = Vec::with_capacity(text.len() / 4 * 3 + 2);
    let (mut group, mut filled, mut pads, mut rest) = ([0; 4], 0, 0, text);
    loop {
        while filled + pads == 0
            && let Some((characters, after)) = rest.split_first_chunk::<4>()
            && let digits = characters.map(|character| DIGITS[usize::from(character)])
            && u32::from_ne_bytes(digits) & 0x8080_8080 == 0
        {
            bytes.extend_from_slice(&join(digits));
            rest = after;
        }
        let Some(&character) = rest.split_off_first() else { break };
        let complaint = match DIGITS[usize::from(character)] {
            _ if character == b'=' => {
                pads += 1;
                match filled {
                    _ if !is_strict || filled >= 2 && filled + pads <= 4 => continue,
                    1 => break,
                    _ if rest.len() + 1 == text.len() => "Leading padding not allowed",
                    _ => "Excess padding not allowed",
                }
            }
            NOT_A_DIGIT if is_strict => "Only base64 data is allowed",
            NOT_A_DIGIT => continue,
            _ if is_strict && pads > 0 && filled + pads == 4 => "Excess data after padding",
            _ if is_strict && pads > 0 => "Discontinuous padding not allowed",
            digit => {
                group[filled] = digit;
                (filled, pads) = ((filled + 1) % 4, 0);
                if filled == 0 {
                    bytes.extend_from_slice(&join(group));
                }
                continue;
            }
        };
        return Err(ERROR.raise(complaint));
    }
    match filled {
        0 => {}
        1 => {
            return Err(ERROR.raise(format_args!(
                "Invalid base64-encoded string: number of data characters ({}) cannot be 1 more than a multiple of 4",
                bytes.len() / 3 * 4 + 1
            )));
        }
        _ if filled + pads < 4 => return Err(ERROR.raise("Incorrect padding")),
        _ => bytes.extend_from_slice(&join(group)[..filled - 1]),
    }
    Ok(bytes)
}

pub(super) fn encode_uu(bytes: &[u8], uses_backtick: bool) -> PyResult<Vec<u8>> {
    if bytes.len() > 45 {
        return Err(ERROR.raise("At most 45 bytes at once"));
    }
    let digits = [bytes.len() as u8].into_iter().chain(bytes.chunks(3).map(padded).flat_map(split));
    Ok(digits.map(|digit| if digit == 0 && uses_backtick { b'`' } else { b' ' + digit }).chain([b'\n']).collect())
}

pub(super) fn decode_uu(line: &[u8]) -> PyResult<Vec<u8>> {
    let Some((length, text)) = line.split_first() else { return Err(ERROR.raise("Missing length byte")) };
    let length = usize::from(length.wrapping_sub(b' ') & 63);
    let (text, trailer) = text.split_at((length * 8).div_ceil(6).min(text.len()));
    // Trailing spaces may have been stripped from the line, so what is missing counts as zero.
    let mut digits = vec![0; length.div_ceil(3) * 4];
    for (digit, character) in digits.iter_mut().zip(text) {
        *digit = match character {
            b'\n' | b'\r' => 0,
            b' '..=b'`' => (character - b' ') & 63,
            _ => return Err(ERROR.raise("Illegal char")),
        };
    }
    if !trailer.iter().all(|character| b" `\n\r".contains(character)) {
        return Err(ERROR.raise("Trailing garbage"));
    }
    Ok(digits.as_chunks().0.iter().copied().flat_map(join).take(length).collect())
}
