//! What a pattern is matched against: a `str` or a bytes-like object. Python counts its characters, the engine its bytes.

use std::ops::Range;

use ophid_runtime::buffer::{Borrowed, BytesLike};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::engine::{Goal, Input, Matcher};

pub struct Subject<'a> {
    pub object: &'a Value,
    text: Option<&'a Obj<Str>>,
    content: BytesLike<'a>,
}

/// The `pos` and `endpos` of a search, as offsets in bytes.
#[derive(Clone, Copy, Trace)]
pub struct Window {
    pub start: usize,
    pub end: usize,
}

/// Where the next of several searches starts.
#[derive(Clone, Copy)]
pub struct Cursor {
    at: usize,
    end: usize,
    follows_empty_match: bool,
}

impl From<Window> for Cursor {
    fn from(window: Window) -> Cursor {
        Cursor { at: window.start, end: window.end, follows_empty_match: false }
    }
}

impl<'a> Subject<'a> {
    #[inline]
    pub fn find(object: &'a Value) -> PyResult<Option<Self>> {
        Ok(match object.downcast::<Str>() {
            Some(text) => Some(Subject { object, text: Some(text), content: text.as_bytes().into() }),
            None => {
                let content = BytesLike::find(object).unless(&exc::Exception)?.flatten();
                content.map(|content| Subject { object, text: None, content })
            }
        })
    }

    #[inline]
    pub fn of(object: &'a Value) -> PyResult<Self> {
        let refuse = || error!(TypeError, "expected string or bytes-like object, got '{}'", object.type_name());
        Subject::find(object)?.ok_or_else(refuse)
    }

    pub fn is_text(&self) -> bool {
        self.text.is_some()
    }

    #[inline]
    pub fn bytes(&self) -> Borrowed<'_> {
        self.content.bytes()
    }

    #[inline]
    pub fn window(&self, start: i64, end: Option<i64>) -> Window {
        let size = self.bytes().len();
        let offset = |index: i64| {
            let index = index.max(0) as usize;
            self.text.filter(|_| index > 0).map_or(index.min(size), |text| text.byte_offset(index))
        };
        Window { start: offset(start), end: end.map_or(size, offset) }
    }

    /// Finds the next match, whose marks the matcher then holds, and moves the cursor past it. Gives its extent.
    #[inline]
    pub fn advance(&self, matcher: &mut Matcher, cursor: &mut Cursor, goal: Goal) -> PyResult<Option<Range<usize>>> {
        let bytes = self.bytes();
        let input = Input {
            text: &bytes[..cursor.end.min(bytes.len())],
            is_wide: self.text.is_some_and(|text| !text.is_ascii()),
            start: cursor.at,
            must_advance: cursor.follows_empty_match,
        };
        Ok(matcher.find(input, goal)?.then(|| {
            let extent = matcher.marks()[0]..matcher.marks()[1];
            (cursor.at, cursor.follows_empty_match) = (extent.end, extent.is_empty());
            extent
        }))
    }

    /// A `str` or a `bytes`. A buffer may have shrunk since it was matched.
    #[inline]
    pub fn slice(&self, range: Range<usize>) -> Value {
        let bytes = self.bytes();
        let part = clip(&bytes, range);
        let is_exact = || self.object.exact::<Str>().is_some() || self.object.exact::<Bytes>().is_some();
        match self.text {
            _ if part.len() == bytes.len() && is_exact() => self.object.clone(),
            Some(text) => text.part(part).into(),
            None => Bytes::from_slice(part).into(),
        }
    }
}

#[inline]
pub fn clip(bytes: &[u8], range: Range<usize>) -> &[u8] {
    bytes.get(range.start..range.end.min(bytes.len())).unwrap_or_default()
}

/// The index that Python gives to an offset in the object.
#[inline]
pub fn position(object: &Value, offset: usize) -> usize {
    object.downcast::<Str>().map_or(offset, |text| text.char_index(offset))
}
