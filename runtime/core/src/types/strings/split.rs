//! Cutting into parts, and trimming the ends.

use super::Text;
use super::search::{find, for_each_match, rfind};
use crate::buffer::BytesLike;
use crate::exec::interrupt;
use crate::memory::short::Word;
use crate::memory::{rehouse, short_vec, try_push};
use crate::prelude::*;
use crate::types::str::{code_points, unicode};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
    Both,
}

/// Reads the characters of one string.
#[derive(Clone, Copy)]
struct Reader {
    is_wide: bool,
    is_str: bool,
}

impl Reader {
    fn of(text: Text) -> Reader {
        Reader { is_wide: text.wide().is_some(), is_str: text.is_str() }
    }

    #[inline(always)]
    fn is_space(self, point: u32) -> bool {
        if self.is_str { unicode::is_space(point) } else { matches!(point, 9..=13 | 32) }
    }

    /// The bytes that the leading characters which pass a test take.
    #[inline(always)]
    fn leading(self, text: &[u8], test: impl Fn(u32) -> bool) -> usize {
        let mut end = 0;
        while let Some(&byte) = text.get(end) {
            if self.is_wide && !byte.is_ascii() {
                let Some(point) = code_points(&text[end..]).next().filter(|point| test(*point)) else { break };
                end += unicode::utf8_size(point);
            } else if test(byte.into()) {
                end += 1;
            } else {
                break;
            }
        }
        end
    }

    /// Where the trailing characters that pass a test start.
    #[inline(always)]
    fn trailing(self, mut text: &[u8], test: impl Fn(u32) -> bool) -> usize {
        while let [before @ .., byte] = text {
            if self.is_wide && !byte.is_ascii() {
                let start = before.iter().rposition(|byte| *byte >= 0xC0);
                let Some(start) = start.filter(|start| code_points(&text[*start..]).next().is_some_and(&test)) else {
                    break;
                };
                text = &text[..start];
            } else if test((*byte).into()) {
                text = before;
            } else {
                break;
            }
        }
        text.len()
    }

    #[inline(always)]
    fn trim(self, text: &[u8], side: Side, test: impl Fn(u32) -> bool + Copy) -> &[u8] {
        let text = if side == Side::Right { text } else { &text[self.leading(text, test)..] };
        if side == Side::Left { text } else { &text[..self.trailing(text, test)] }
    }
}

#[inline(always)]
pub(super) fn strip(this: Text, characters: Option<&Value>, side: Side) -> PyResult {
    // Mostly there is nothing to take away.
    if let (Text::Str(text), Some(set)) = (this, characters.and_then(Value::exact::<Str>))
        && let ([set], true) = (set.words(), set.is_ascii())
        && let [first, .., last] = text.as_bytes()
        && [first, last].map(|byte| Word(u64::from_le_bytes(*set)).among(*byte, 1)) == [0; 2]
    {
        return Ok(text.to_exact().into());
    }
    strip_ends(this, characters, side)
}

#[inline(never)]
fn strip_ends(this: Text, characters: Option<&Value>, side: Side) -> PyResult {
    let reader = Reader::of(this);
    let Some(characters) = characters else {
        return this.try_part(reader.trim(&this.bytes(), side, |point| reader.is_space(point)));
    };
    let set = this
        .operand(characters, || error!(TypeError, "{}strip arg must be None or str", ["l", "r", ""][side as usize]))?;
    let set = &*set.bytes();
    let is_listed = |point| match reader.is_wide && point >= 0x80 {
        true => code_points(set).any(|listed| listed == point),
        false => set.iter().any(|listed| u32::from(*listed) == point),
    };
    this.try_part(reader.trim(&this.bytes(), side, is_listed))
}

fn separator<'a>(this: Text, value: &'a Value, expected: &str) -> PyResult<BytesLike<'a>> {
    let separator = this.operand(value, || error!(TypeError, "must be {expected}, not {}", value.type_name()))?;
    if separator.bytes().is_empty() {
        fail!(ValueError, "empty separator");
    }
    Ok(separator)
}

/// The parts of a text. It takes no more once memory has run out.
struct Parts<'a> {
    whole: Text<'a>,
    found: Vec<Value>,
    outcome: PyResult<()>,
}

impl<'a> Parts<'a> {
    fn of(whole: Text<'a>) -> Self {
        Parts { whole, found: short_vec(16), outcome: Ok(()) }
    }

    fn len(&self) -> usize {
        self.found.len()
    }

    #[inline(always)]
    fn push(&mut self, part: &[u8]) {
        if self.outcome.is_ok() {
            let part = interrupt::poll_memory().and_then(|()| self.whole.try_part(part));
            self.outcome = part.and_then(|part| try_push(&mut self.found, part));
        }
    }

    fn finish(mut self) -> PyResult<Vec<Value>> {
        // A program may keep a great many short lists.
        if self.len() <= 4 {
            rehouse(&mut self.found, 4);
        }
        self.outcome.map(|()| self.found)
    }
}

/// `text.split()`
fn gather_words(text: &Obj<Str>, words: &mut Parts) {
    let (bytes, mut start) = (text.as_bytes(), 0);
    let may_start_space = |word: Word| word.below(0x21) | word.among(0xC2, 1) | word.among(0xE0, 4);
    text.for_each_marked(may_start_space, |at| {
        if let Some(space) = code_points(&bytes[at..]).next().filter(|point| unicode::is_space(*point)) {
            if at > start {
                words.push(&bytes[start..at]);
            }
            start = at + unicode::utf8_size(space);
        }
    });
    if start < bytes.len() {
        words.push(&bytes[start..]);
    }
}

/// Cuts at most `limit` times, starting from `side`.
pub(super) fn split(this: Text, by: Option<&Value>, limit: i64, side: Side) -> PyResult<Vec<Value>> {
    let by = by.map(|by| separator(this, by, "str or None")).transpose()?;
    let (text, reader, limit) = (this.bytes(), Reader::of(this), usize::try_from(limit).unwrap_or(usize::MAX));
    let (is_space, is_word) = (|point| reader.is_space(point), |point| !reader.is_space(point));
    let (mut rest, mut parts) = (&*text, Parts::of(this));
    match (by.as_ref().map(BytesLike::bytes), side) {
        (None, Side::Left) if let (Text::Str(text), usize::MAX) = (this, limit) => gather_words(text, &mut parts),
        (None, Side::Left) => {
            while let text @ [_, ..] = reader.trim(rest, Side::Left, is_space) {
                let end = if parts.len() == limit { text.len() } else { reader.leading(text, is_word) };
                parts.push(&text[..end]);
                rest = &text[end..];
            }
        }
        (None, _) => {
            while let text @ [_, ..] = reader.trim(rest, Side::Right, is_space) {
                let start = if parts.len() == limit { 0 } else { reader.trailing(text, is_word) };
                parts.push(&text[start..]);
                rest = &text[..start];
            }
        }
        (Some(by), Side::Left) => {
            let mut start = 0;
            for_each_match(rest, &by, limit, |found| {
                parts.push(&rest[start..found]);
                start = found + by.len();
            });
            parts.push(&rest[start..]);
        }
        (Some(by), _) => {
            while let Some(found) = rfind(rest, &by).filter(|_| parts.len() < limit) {
                parts.push(&rest[found + by.len()..]);
                rest = &rest[..found];
            }
            parts.push(rest);
        }
    }
    if side == Side::Right {
        parts.found.reverse();
    }
    parts.finish()
}

pub(super) fn partition(this: Text, given: &Value, side: Side) -> PyResult<(Value, Value, Value)> {
    let by = separator(this, given, "str")?;
    let (text, by) = (this.bytes(), by.bytes());
    let (start, end) = match if side == Side::Left { find(&text, &by) } else { rfind(&text, &by) } {
        Some(found) => (found, found + by.len()),
        None if side == Side::Left => (text.len(), text.len()),
        None => (0, 0),
    };
    let middle =
        if start == end || matches!(this, Text::Array(_)) { this.part(&text[start..end]) } else { given.clone() };
    Ok((this.try_part(&text[..start])?, middle, this.try_part(&text[end..])?))
}

pub(super) fn lines(this: Text, keeps_ends: bool) -> PyResult<Vec<Value>> {
    let (text, reader) = (this.bytes(), Reader::of(this));
    let (mut rest, mut lines) = (&*text, Parts::of(this));
    while !rest.is_empty() {
        let end = match reader.is_str {
            true => reader.leading(rest, |point| !matches!(point, 10..=13 | 0x1C..=0x1E | 0x85 | 0x2028 | 0x2029)),
            false => memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
        };
        let next = match rest[end..] {
            [] => end,
            [b'\r', b'\n', ..] => end + 2,
            [lead, ..] => end + (lead.leading_ones() as usize).max(1),
        };
        lines.push(&rest[..if keeps_ends { next } else { end }]);
        rest = &rest[next..];
    }
    lines.finish()
}
