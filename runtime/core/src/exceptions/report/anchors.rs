//! Finds the part of an expression that a traceback stresses: the operator, or the brackets of a call or a subscript.
//!
//! Few programs have the parser. But the text is known to be valid, so its outermost tokens are enough.

use std::ops::Range;

/// From the loosest to the tightest. Signs lie between the last two.
const OPERATORS: [&[&str]; 7] =
    [&["|"], &["^"], &["&"], &["<<", ">>"], &["+", "-"], &["//", "*", "/", "%", "@"], &["**"]];
const POWER: usize = OPERATORS.len() - 1;

#[derive(Clone, Copy, PartialEq)]
enum Token {
    /// A name, a number or a string.
    Atom,
    /// Brackets, with what is in them.
    Group,
    Dot,
    Await,
    Sign,
    /// With its row among the operators.
    Operator(usize),
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The end of the string whose quote is at `start`.
fn skip_string(text: &[u8], start: usize) -> Option<usize> {
    let quotes =
        if text[start..].starts_with(&[text[start]; 3]) { &text[start..start + 3] } else { &text[start..=start] };
    let prefix = text[..start].iter().rev().take_while(|byte| is_word(**byte)).take(3);
    let has_fields =
        prefix.clone().all(|byte| b"fFtTrR".contains(byte)) && prefix.clone().any(|byte| b"fFtT".contains(byte));
    let mut at = start + quotes.len();
    while !text.get(at..)?.starts_with(quotes) {
        at = match text[at..] {
            [b'\\', next, ..] if next != b'{' => at + 2,
            [b'{', b'{', ..] => at + 2,
            [b'{', ..] if has_fields => skip_group(text, at, false)?,
            _ => at + 1,
        };
    }
    Some(at + quotes.len())
}

/// The end of the brackets that open at `start`. In the field of a string, `#` may be part of a format.
fn skip_group(text: &[u8], start: usize, has_comments: bool) -> Option<usize> {
    let (mut at, mut depth) = (start, 0);
    loop {
        match *text.get(at)? {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' if depth == 1 => return Some(at + 1),
            b')' | b']' | b'}' => depth -= 1,
            b'"' | b'\'' => at = skip_string(text, at)? - 1,
            b'#' if has_comments => at += text[at..].iter().position(|byte| *byte == b'\n')?,
            _ => {}
        }
        at += 1;
    }
}

/// The end of the name or the number at `start`.
fn skip_word(text: &[u8], start: usize) -> usize {
    let is_decimal = !text[start..].starts_with(b"0x") && !text[start..].starts_with(b"0X") && !is_name(text[start]);
    let goes_on = |at: &usize| match text[*at] {
        b'.' => is_decimal,
        b'+' | b'-' => is_decimal && matches!(text[at - 1], b'e' | b'E'),
        byte => is_word(byte),
    };
    (start + 1..text.len()).find(|at| !goes_on(at)).unwrap_or(text.len())
}

fn is_name(first: u8) -> bool {
    is_word(first) && !first.is_ascii_digit()
}

/// `None` if there is anything looser than the operators, such as a comparison, a comma or a keyword.
fn outermost_tokens(text: &[u8]) -> Option<Vec<(Token, Range<usize>)>> {
    const LOOSE: &str = "and or not if else in is lambda yield for raise return assert import from class def del with";
    let (mut tokens, mut at) = (Vec::<(Token, Range<usize>)>::new(), 0);
    while let Some(&byte) = text.get(at) {
        let follows_operand = matches!(tokens.last(), Some((Token::Atom | Token::Group, _)));
        let (token, end) = match byte {
            b'#' => {
                at += text[at..].iter().position(|byte| *byte == b'\n').unwrap_or(text.len());
                continue;
            }
            _ if byte.is_ascii_whitespace() || byte == b'\\' => {
                at += 1;
                continue;
            }
            b'(' | b'[' | b'{' => (Token::Group, skip_group(text, at, true)?),
            b'"' | b'\'' => (Token::Atom, skip_string(text, at)?),
            b'.' if text[at..].starts_with(b"...") => (Token::Atom, at + 3),
            b'.' if follows_operand => (Token::Dot, at + 1),
            _ if is_word(byte) || byte == b'.' => match (skip_word(text, at), &text[at..skip_word(text, at)]) {
                (_, word) if LOOSE.split(' ').any(|loose| loose.as_bytes() == word) => return None,
                (end, word) => (if word == b"await" { Token::Await } else { Token::Atom }, end),
            },
            b'+' | b'-' | b'~' if !follows_operand => (Token::Sign, at + 1),
            _ => {
                let rows = OPERATORS
                    .iter()
                    .enumerate()
                    .rev()
                    .flat_map(|(row, signs)| signs.iter().map(move |sign| (row, sign)));
                let (row, sign) =
                    rows.into_iter().find(|(_, sign)| follows_operand && text[at..].starts_with(sign.as_bytes()))?;
                (Token::Operator(row), at + sign.len())
            }
        };
        tokens.push((token, at..end));
        at = end;
    }
    Some(tokens)
}

/// In bytes. `None` if the text is no binary operation, call or subscript.
pub fn find(text: &str) -> Option<Range<usize>> {
    let tokens = outermost_tokens(text.as_bytes())?;
    let operators = tokens
        .iter()
        .filter_map(|(token, span)| if let Token::Operator(row) = token { Some((*row, span)) } else { None });
    let first = tokens.first()?.0;
    match (operators.clone().map(|(row, _)| row).min(), &tokens[..]) {
        (Some(POWER), _) => operators.clone().next().filter(|_| first != Token::Sign).map(|(_, span)| span.clone()),
        (Some(loosest), _) => operators.clone().rfind(|(row, _)| *row == loosest).map(|(_, span)| span.clone()),
        (None, [_, .., (Token::Group, span)]) if matches!(first, Token::Atom | Token::Group) => Some(span.clone()),
        (None, _) => None,
    }
}

/// Whether the line is a `return` of a call of a name, or the assignment of a call to a name. `before` is what stands
/// before that call.
pub fn is_plain_call(before: &str, call: &str) -> bool {
    let tokens = outermost_tokens(call.as_bytes()).unwrap_or_default();
    let is_call = find(call).is_some_and(|span| call[span.clone()].starts_with('(') && span.end == call.len());
    let is_variable = |text: &str| text.bytes().next().is_some_and(is_name) && text.bytes().all(is_word);
    match before.trim_end() {
        "return" => is_call && matches!(&tokens[..], [(Token::Atom, name), _] if is_variable(&call[name.clone()])),
        before => is_call && before.strip_suffix('=').is_some_and(|target| is_variable(target.trim_end())),
    }
}
