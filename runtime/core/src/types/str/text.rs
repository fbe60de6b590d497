//! Making strings, and reading them as code points.

use std::fmt;

use crate::memory::short::Word;
use crate::prelude::*;

/// The code points of generalised UTF-8.
pub fn code_points(mut text: &[u8]) -> impl Iterator<Item = u32> + Clone {
    std::iter::from_fn(move || {
        let lead = *text.first()?;
        if lead.is_ascii() {
            text = &text[1..];
            return Some(lead.into());
        }
        let (sequence, rest) = text.split_at((lead.leading_ones() as usize).clamp(1, text.len()));
        text = rest;
        let first = u32::from(lead & 0x7F >> lead.leading_ones());
        Some(sequence[1..].iter().fold(first, |point, byte| point << 6 | u32::from(byte & 0x3F)))
    })
}

static CHARACTERS: [Lazy<Obj<Str>>; 128] = [const { Lazy::new() }; 128];

impl Str {
    pub fn empty() -> &'static Obj<Str> {
        static EMPTY: Lazy<Obj<Str>> = Lazy::new();
        EMPTY.get(|| Str::allocate([], 0))
    }

    /// `text` is generalised UTF-8. The empty string and each ASCII character exist only once.
    #[inline]
    pub fn from_bytes(text: &[u8]) -> Obj<Str> {
        match text {
            [] => Str::empty().clone(),
            [byte] => CHARACTERS[usize::from(byte & 0x7F)].get(|| Str::allocate_counted(&[byte & 0x7F], 1)).clone(),
            _ => Str::allocate_counting(text),
        }
    }

    /// [`Str::allocate_filled`] for any size.
    #[inline(always)]
    pub(crate) fn try_filled(size: usize, chars: usize, fill: impl FnOnce(&mut [u8])) -> PyResult<Obj<Str>> {
        Str::ensure_room(size)?;
        let text = Str::allocate_filled(size, chars, fill);
        Ok(if size <= 1 { Str::from_bytes(text.as_bytes()) } else { text })
    }

    /// The string of one character. Those of up to three bytes exist only once, and never die.
    #[inline]
    pub(crate) fn from_character(bytes: &[u8]) -> Obj<Str> {
        type Page = [std::cell::OnceCell<Obj<Str>>; 64];
        static PAGES: [Lazy<Box<Page>>; 1024] = [const { Lazy::new() }; _];
        let (page, last) = match *bytes {
            [first, last] => (usize::from(first & 0x1F), last),
            [first, second, last] => (usize::from(first & 0xF) << 6 | usize::from(second & 0x3F), last),
            _ => return Str::from_counted(bytes, 1),
        };
        let page = PAGES[page].get(|| Box::new([const { std::cell::OnceCell::new() }; _]));
        page[usize::from(last & 0x3F)].get_or_init(|| Str::allocate_counted(bytes, 1)).clone()
    }

    /// `self[position]` in an ASCII string, if that character exists already. Calls nothing.
    #[inline(always)]
    pub fn ascii_character(&self, position: usize) -> Option<Value> {
        self.lend_ascii_character(position).map(|character| Value::clone(&character))
    }

    #[inline(always)]
    pub(crate) fn lend_ascii_character(&self, position: usize) -> Option<crate::memory::Ref<'static>> {
        let byte = self.as_bytes().get(position).filter(|_| self.is_ascii())?;
        CHARACTERS[usize::from(byte & 0x7F)].peek().map(|character| character.as_value().borrowed())
    }

    /// [`Str::from_bytes`] for text that is known to hold `length` characters.
    #[inline]
    pub(crate) fn from_counted(text: &[u8], length: usize) -> Obj<Str> {
        if text.len() <= 1 { Str::from_bytes(text) } else { Str::allocate_counted(text, length) }
    }

    /// Likewise for a text of any length.
    #[inline]
    pub(crate) fn try_from_counted(text: &[u8], length: usize) -> PyResult<Obj<Str>> {
        Str::ensure_room(text.len()).map(|()| Str::from_counted(text, length))
    }

    /// [`Str::from_bytes`], quicker for characters that lie within this string.
    #[inline]
    pub fn part(&self, text: &[u8]) -> Obj<Str> {
        if text.len() <= 1 { Str::from_bytes(text) } else { self.allocate_part(text) }
    }

    /// Passes on the offset of each byte whose high bit `mark` sets, in order.
    #[inline(always)]
    pub(crate) fn for_each_marked(&self, mark: impl Fn(Word) -> u64, mut take: impl FnMut(usize)) {
        for (block, words) in self.words().chunks(8).enumerate() {
            let marks = words.iter().map(|word| Word::gather(mark(Word(u64::from_le_bytes(*word)))));
            let mut marks = marks.enumerate().fold(0, |all, (index, marks)| all | marks << (8 * index));
            marks &= u64::MAX >> (64 * (block + 1)).saturating_sub(self.as_bytes().len());
            while marks != 0 {
                take(64 * block + marks.trailing_zeros() as usize);
                marks &= marks - 1;
            }
        }
    }

    /// `None` beyond the last code point.
    #[inline]
    pub fn from_code_point(point: u32) -> Option<Obj<Str>> {
        match char::from_u32(point) {
            Some(character) => Some(Str::from_counted(character.encode_utf8(&mut [0; 4]).as_bytes(), 1)),
            None => super::unicode::is_surrogate(point).then(|| {
                let mut text = super::TextBuffer::default();
                text.push(point);
                text.finish()
            }),
        }
    }

    /// `None` unless it is one character long.
    #[inline]
    pub fn as_code_point(&self) -> Option<u32> {
        self.code_points().next().filter(|_| self.len() == 1)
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
            let is_surrogate = |point: &u32| super::unicode::is_surrogate(*point);
            let start = self.code_points().take_while(|point| !is_surrogate(point)).count();
            let end = start + self.code_points().skip(start).take_while(is_surrogate).count();
            let args = ["utf-8".into(), self.to_value(), start.into(), end.into(), "surrogates not allowed".into()];
            exceptions::raise_with(&exc::UnicodeEncodeError, &args)
        })
    }
}

impl PartialEq for Str {
    #[inline(always)]
    fn eq(&self, other: &Str) -> bool {
        self.equals_shortly(other).unwrap_or_else(|| std::ptr::eq(self, other) || self.as_bytes() == other.as_bytes())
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
