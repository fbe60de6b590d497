//! Backslash escapes that are cut short or name no character.

pub(super) fn first_error(content: &str, is_bytes: bool) -> Option<String> {
    let mut from = 0;
    while let Some(distance) = content[from..].find('\\') {
        let start = from + distance;
        let escape = &content[start + 1..];
        match problem(escape, is_bytes) {
            Some(_) if is_bytes => return Some(format!("(value error) invalid \\x escape at position {start}")),
            Some((length, reason)) => {
                let (first, last) = (position(&content[..start]), position(&content[..start + 1 + length]) - 1);
                let place = format!("'unicodeescape' codec can't decode bytes in position {first}-{last}");
                return Some(format!("(unicode error) {place}: {reason}"));
            }
            None => from = start + 1 + escape.chars().next()?.len_utf8(),
        }
    }
    None
}

/// CPython counts in a copy that has a `\U` escape for each character outside ASCII.
fn position(before: &str) -> usize {
    before.chars().map(|character| if character.is_ascii() { 1 } else { 10 }).sum()
}

/// What is wrong with the text after a backslash, and how much of that belongs to the escape.
fn problem(escape: &str, is_bytes: bool) -> Option<(usize, &'static str)> {
    const MALFORMED: &str = "malformed \\N character escape";
    let (wanted, reason) = match escape.as_bytes() {
        [b'x', ..] => (2, "truncated \\xXX escape"),
        _ if is_bytes => return None,
        [b'u', ..] => (4, "truncated \\uXXXX escape"),
        [b'U', ..] => (8, "truncated \\UXXXXXXXX escape"),
        [b'N', b'{', b'}', ..] => return Some((2, MALFORMED)),
        [b'N', b'{', ..] => {
            let Some(end) = escape.find('}') else { return Some((escape.len(), MALFORMED)) };
            return unicode_names2::character(&escape[2..end])
                .is_none()
                .then_some((end + 1, "unknown Unicode character name"));
        }
        [b'N', ..] => return Some((1, MALFORMED)),
        _ => return None,
    };
    let digits = escape[1..].bytes().take(wanted).take_while(u8::is_ascii_hexdigit).count();
    let is_too_large = || u32::from_str_radix(&escape[1..=digits], 16).is_ok_and(|code| code > char::MAX.into());
    if digits < wanted {
        Some((1 + digits, reason))
    } else {
        is_too_large().then_some((1 + digits, "illegal Unicode character"))
    }
}
