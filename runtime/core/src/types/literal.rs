//! Reads a constant that the compiler wrote as text. That is easy to read in the generated code, and free for rustc.
//!
//! The syntax is Python's, except that strings have single quotes, and `\xHH` is always one raw byte.

use std::borrow::Cow;

use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::complex::Complex;
use crate::types::int;
use crate::types::set::Set;
use crate::types::str::intern;

pub fn parse(mut text: &str) -> Value {
    next(&mut text).expect("the compiler writes valid constants")
}

fn eat(text: &mut &str, prefix: &str) -> bool {
    text.strip_prefix(prefix).map(|rest| *text = rest).is_some()
}

/// The values up to a closing bracket. In a dict, keys and values take turns.
fn items(text: &mut &str, closing: &str) -> Option<Vec<Value>> {
    let mut items = Vec::new();
    while !eat(text, closing) {
        items.push(next(text)?);
        *text = text.trim_start_matches([',', ':', ' ']);
    }
    Some(items)
}

fn next(text: &mut &str) -> Option<Value> {
    if eat(text, "(") {
        return Some(Tuple::from_vec(items(text, ")")?).into());
    } else if eat(text, "frozenset(") {
        let items = Tuple::from_vec(items(text, ")")?);
        return Set::of(items.as_value()).map(|set| set.freeze().into()).map_err(Raised::catch).ok();
    } else if eat(text, "[") {
        return Some(items(text, "]")?.into());
    } else if eat(text, "{") {
        return super::dict::from_flat(&items(text, "}")?).map_err(Raised::catch).ok();
    } else if eat(text, "'") {
        return Some(intern::bytes(&quoted(text)?).into());
    } else if eat(text, "b'") {
        return Some(Bytes::from_slice(&quoted(text)?).into());
    }
    let (word, rest) = text.split_at(text.find([',', ':', ')', ']', '}']).unwrap_or(text.len()));
    *text = rest;
    Some(match word {
        "None" => Value::NONE,
        "True" => Value::TRUE,
        "False" => Value::FALSE,
        "..." => Value::ELLIPSIS,
        _ if let Some(imag) = word.strip_suffix('j') => Value::new(Complex { real: 0.0, imag: imag.parse().ok()? }),
        _ if let Ok(int) = word.parse::<i64>() => int.into(),
        _ if word.contains('x') || !word.contains(['.', 'e', 'i', 'N']) => int::from_literal(word),
        _ => word.parse::<f64>().ok()?.into(),
    })
}

/// The content up to the closing quote.
fn quoted<'a>(text: &mut &'a str) -> Option<Cow<'a, [u8]>> {
    let mut content = Vec::new();
    loop {
        let (plain, rest) = text.split_at(memchr::memchr2(b'\\', b'\'', text.as_bytes())?);
        *text = rest;
        let is_last = eat(text, "'");
        if is_last && content.is_empty() {
            return Some(plain.as_bytes().into());
        }
        content.extend_from_slice(plain.as_bytes());
        if is_last {
            return Some(content.into());
        }
        content.push(u8::from_str_radix(text.get(2..4)?, 16).ok()?);
        *text = &text[4..];
    }
}
