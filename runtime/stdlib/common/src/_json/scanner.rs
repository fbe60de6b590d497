//! From JSON to objects.

use ophid_runtime::exec::interrupt;
use ophid_runtime::prelude::*;
use ophid_runtime::types::{float, int};

use super::strings::Cursor;
use super::{check_depth, text_argument};

pub(super) static SCANNER: TypeDef = TypeDef::of::<Scanner>("_json.Scanner")
    .doc("Reads one JSON value from a string, with the settings of a decoder.")
    .members(&[methods::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(SCANNER)]
struct Scanner {
    is_strict: bool,
    object_hook: Value,
    pairs_hook: Value,
    parse_float: Value,
    parse_int: Value,
    parse_constant: Value,
}

/// Keys repeat, so a recent string with the same text is used again. That saves making, hashing and storing another.
fn shared_key(text: &[u8]) -> Obj<Str> {
    const BITS: u32 = 10;
    static RECENT: Lazy<Vec<Slot<Option<Obj<Str>>>>> = Lazy::new();
    if text.len() > 64 {
        return Str::from_bytes(text);
    }
    let hash = text.iter().fold(0u32, |hash, byte| hash.rotate_left(5) ^ u32::from(*byte)).wrapping_mul(0x9E37_79B9);
    let recent = RECENT.get(|| (0..1 << BITS).map(|_| Slot::new(None)).collect());
    let slot = &recent[(hash >> (32 - BITS)) as usize];
    slot.get().filter(|key| key.as_bytes() == text).unwrap_or_else(|| {
        let key = Str::from_bytes(text);
        slot.set(Some(key.clone()));
        key
    })
}

/// The length of the number that `text` starts with, and that of its whole part.
#[inline]
fn measure_number(text: &[u8]) -> Option<(usize, usize)> {
    let digits_end = |start: usize| {
        let count = text[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        (count > 0).then_some(start + count)
    };
    let sign = usize::from(text.starts_with(b"-"));
    let whole = if text.get(sign) == Some(&b'0') { sign + 1 } else { digits_end(sign)? };
    let mantissa = if text.get(whole) == Some(&b'.') { digits_end(whole + 1).unwrap_or(whole) } else { whole };
    let exponent = match text[mantissa..] {
        [b'e' | b'E', b'+' | b'-', ..] => digits_end(mantissa + 2),
        [b'e' | b'E', ..] => digits_end(mantissa + 1),
        _ => None,
    };
    Some((exponent.unwrap_or(mantissa), whole))
}

struct Parser<'a> {
    settings: &'a Scanner,
    cursor: Cursor<'a>,
}

impl Parser<'_> {
    #[inline]
    fn skip_space(&mut self) {
        while let [b' ' | b'\t' | b'\n' | b'\r', rest @ ..] = self.cursor.rest {
            self.cursor.rest = rest;
        }
    }

    #[inline]
    fn take(&mut self, expected: &str) -> bool {
        self.cursor.rest.strip_prefix(expected.as_bytes()).map(|rest| self.cursor.rest = rest).is_some()
    }

    #[inline]
    fn expect(&mut self, expected: &str, complaint: &str) -> PyResult<()> {
        if self.take(expected) { Ok(()) } else { Err(self.cursor.refuse(complaint, self.cursor.rest, 0)) }
    }

    fn value(&mut self, depth: usize) -> PyResult {
        let document = self.cursor.document;
        match self.cursor.rest.first() {
            Some(b'"') if self.take("\"") => {
                Ok(self.cursor.string(self.settings.is_strict, |plain| document.part(plain))?.into())
            }
            Some(b'{') if self.take("{") => self.object(depth + 1),
            Some(b'[') if self.take("[") => self.array(depth + 1),
            Some(b'n') if self.take("null") => Ok(Value::NONE),
            Some(b't') if self.take("true") => Ok(Value::TRUE),
            Some(b'f') if self.take("false") => Ok(Value::FALSE),
            _ => self.number(),
        }
    }

    fn number(&mut self) -> PyResult {
        let Some((length, whole)) = measure_number(self.cursor.rest) else { return self.constant() };
        let text;
        (text, self.cursor.rest) = self.cursor.rest.split_at(length);
        let Scanner { parse_int, parse_float, .. } = self.settings;
        if length == whole && length <= 18 && parse_int.is(int::INT.class().as_value()) {
            let digits = text.strip_prefix(b"-").unwrap_or(text);
            let magnitude = digits.iter().fold(0, |int, digit| int * 10 + i64::from(digit - b'0'));
            return Ok(if digits.len() < length { -magnitude } else { magnitude }.into());
        }
        if length > whole
            && parse_float.is(float::FLOAT.class().as_value())
            && let Some(float) = str::from_utf8(text).ok().and_then(|text| text.parse::<f64>().ok())
        {
            return Ok(float.into());
        }
        ops::call(if length == whole { parse_int } else { parse_float }, [Str::from_bytes(text).as_value()])
    }

    /// `StopIteration` tells the decoder where a value is missing.
    #[cold]
    fn constant(&mut self) -> PyResult {
        match ["NaN", "Infinity", "-Infinity"].into_iter().find(|name| self.take(name)) {
            Some(name) => ops::call(&self.settings.parse_constant, [&name.into()]),
            None => Err(exceptions::raise_with(&exc::StopIteration, &[self.cursor.index().into()])),
        }
    }

    /// Calls `entry` at the start of each entry, up to the closing bracket.
    #[inline]
    fn entries(&mut self, close: &str, noun: &str, mut entry: impl FnMut(&mut Self) -> PyResult<()>) -> PyResult<()> {
        interrupt::poll()?;
        self.skip_space();
        while !self.take(close) {
            entry(self)?;
            self.skip_space();
            if self.take(close) {
                break;
            }
            let comma = self.cursor.rest;
            self.expect(",", "Expecting ',' delimiter")?;
            self.skip_space();
            if self.take(close) {
                return Err(self.cursor.refuse(&format!("Illegal trailing comma before end of {noun}"), comma, 0));
            }
        }
        Ok(())
    }

    fn array(&mut self, depth: usize) -> PyResult {
        check_depth(depth, " while decoding a JSON array from a unicode string")?;
        let mut items = Vec::new();
        self.entries("]", "array", |this| this.value(depth).map(|item| items.push(item)))?;
        Ok(items.into())
    }

    #[inline]
    fn member(&mut self, depth: usize) -> PyResult<(Obj<Str>, Value)> {
        self.expect("\"", "Expecting property name enclosed in double quotes")?;
        let key = self.cursor.string(self.settings.is_strict, shared_key)?;
        self.skip_space();
        self.expect(":", "Expecting ':' delimiter")?;
        self.skip_space();
        Ok((key, self.value(depth)?))
    }

    fn object(&mut self, depth: usize) -> PyResult {
        check_depth(depth, " while decoding a JSON object from a unicode string")?;
        let Scanner { object_hook, pairs_hook, .. } = self.settings;
        if !pairs_hook.is_none() {
            let mut pairs: Vec<Value> = Vec::new();
            self.entries("}", "object", |this| this.member(depth).map(|pair| pairs.push(pair.into())))?;
            return ops::call(pairs_hook, [&pairs.into()]);
        }
        let dict = Dict::new();
        self.entries("}", "object", |this| {
            let (key, value) = this.member(depth)?;
            dict.insert_hashed(key.as_value(), key.hash(), value)
        })?;
        if object_hook.is_none() { Ok(dict.into()) } else { ops::call(object_hook, [dict.as_value()]) }
    }
}

#[builtins("make_scanner")]
mod methods {
    use super::*;

    #[def("__new__(cls, context)")]
    fn new(class: &Obj<Class>, decoder: &Value) -> PyResult<Obj<Scanner>> {
        let scanner = Scanner {
            is_strict: ops::truth(&ops::get_attr(decoder, name!("strict"))?)?,
            object_hook: ops::get_attr(decoder, name!("object_hook"))?,
            pairs_hook: ops::get_attr(decoder, name!("object_pairs_hook"))?,
            parse_float: ops::get_attr(decoder, name!("parse_float"))?,
            parse_int: ops::get_attr(decoder, name!("parse_int"))?,
            parse_constant: ops::get_attr(decoder, name!("parse_constant"))?,
        };
        Obj::with_class(class, scanner)
    }

    /// Return the value that starts at idx, and the index after it.
    #[def("__call__(self, string, idx)")]
    fn call(this: &Obj<Scanner>, text: &Value, start: i64) -> PyResult<(Value, usize)> {
        let text = text_argument(text)?;
        let Ok(start) = usize::try_from(start) else { fail!(ValueError, "idx cannot be negative") };
        if start >= text.len() {
            return Err(exceptions::raise_with(&exc::StopIteration, &[start.into()]));
        }
        let mut parser = Parser { settings: this, cursor: Cursor::new(text, start) };
        Ok((parser.value(0)?, parser.cursor.index()))
    }
}
