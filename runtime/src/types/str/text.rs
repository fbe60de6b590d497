//! Making strings, and reading them as code points.

use std::fmt;

use crate::prelude::*;

/// The code points of generalised UTF-8.
pub fn code_points(mut text: &[u8]) -> impl Iterator<Item = u32> + Clone {
    std::iter::from_fn(move || {
        let lead = *text.first()?;
        let (sequence, rest) = text.split_at((lead.leading_ones() as usize).clamp(1, text.len()));
        text = rest;
        let first = u32::from(lead & 0x7F >> lead.leading_ones());
        Some(sequence[1..].iter().fold(first, |point, byte| point << 6 | u32::from(byte & 0x3F)))
    })
}

impl Str {
    pub fn empty() -> &'static Obj<Str> {
        static EMPTY: Lazy<Obj<Str>> = Lazy::new();
        EMPTY.get(|| Str::allocate([], 0))
    }

    /// `text` is generalised UTF-8. The empty string and each ASCII character exist only once.
    #[inline]
    pub fn from_bytes(text: &[u8]) -> Obj<Str> {
        static CHARACTERS: [Lazy<Obj<Str>>; 128] = [const { Lazy::new() }; 128];
        match text {
            [] => Str::empty().clone(),
            [byte] => CHARACTERS[usize::from(byte & 0x7F)].get(|| Str::allocate([&[byte & 0x7F]], 1)).clone(),
            _ => Str::allocate_counting(text),
        }
    }

    #[inline]
    pub fn from_text(text: &str) -> Obj<Str> {
        Str::from_bytes(text.as_bytes())
    }

    pub fn code_points(&self) -> impl Iterator<Item = u32> + Clone {
        code_points(self.as_bytes())
    }
}

impl Obj<Str> {
    /// The same text, not as an instance of a subclass.
    #[inline]
    pub fn to_exact(&self) -> Obj<Str> {
        self.as_value().exact().cloned().unwrap_or_else(|| Str::from_bytes(self.as_bytes()))
    }

    /// Raises `UnicodeEncodeError` for a surrogate.
    pub fn to_utf8(&self) -> PyResult<&str> {
        self.as_str().ok_or_else(|| {
            let start = self.code_points().position(|point| char::from_u32(point).is_none()).unwrap_or_default();
            let args =
                ["utf-8".into(), self.to_value(), start.into(), (start + 1).into(), "surrogates not allowed".into()];
            exceptions::raise_with(&exc::UnicodeEncodeError, &args)
        })
    }
}

impl PartialEq for Str {
    #[inline]
    fn eq(&self, other: &Str) -> bool {
        self.as_bytes() == other.as_bytes()
    }
}

impl PartialEq<str> for Str {
    #[inline]
    fn eq(&self, other: &str) -> bool {
        self.as_bytes() == other.as_bytes()
    }
}

/// For messages. A surrogate, which Rust's strings cannot hold, shows as its escape.
impl fmt::Display for Obj<Str> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(text) = self.as_str() {
            return out.pad(text);
        }
        self.code_points().try_for_each(|point| match char::from_u32(point) {
            Some(character) => write!(out, "{character}"),
            None => write!(out, "\\u{point:04x}"),
        })
    }
}

impl From<&str> for Value {
    #[inline]
    fn from(text: &str) -> Value {
        Str::from_text(text).into()
    }
}

impl From<String> for Value {
    #[inline]
    fn from(text: String) -> Value {
        text.as_str().into()
    }
}
