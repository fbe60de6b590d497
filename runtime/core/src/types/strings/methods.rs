//! The methods that `str`, `bytes` and `bytearray` all have.

use super::case::{self, Style};
use super::search::{self, Window};
use super::split::{self, Side};
use super::{Text, owned_by, pad, replace};
use crate::call::Member;
use crate::prelude::*;
use crate::types::str::unicode::{self, Case};

type Table = [Member; shared::MEMBERS.len()];

pub static STR_METHODS: Table = owned_by(shared::MEMBERS, "str");
pub static BYTES_METHODS: Table = owned_by(shared::MEMBERS, "bytes");
pub static BYTEARRAY_METHODS: Table = owned_by(shared::MEMBERS, "bytearray");

/// A wrong argument as its message names it.
pub(super) fn kind(value: &Value) -> String {
    if value.is_none() { "None".to_owned() } else { value.type_name() }
}

fn or_minus_one(position: Option<usize>) -> i64 {
    position.map_or(-1, |position| position as i64)
}

fn or_raise(this: Text, position: Option<usize>) -> PyResult<usize> {
    position.ok_or_else(|| error!(ValueError, "{} not found", if this.is_str() { "substring" } else { "subsection" }))
}

fn remove_affix(this: Text, affix: &Value, side: Side) -> PyResult {
    let method = if side == Side::Left { "removeprefix" } else { "removesuffix" };
    let affix = this.operand(affix, || error!(TypeError, "{method}() argument must be str, not {}", kind(affix)))?;
    let (text, affix) = (&*this.bytes(), &*affix.bytes());
    this.try_part(if side == Side::Left { text.strip_prefix(affix) } else { text.strip_suffix(affix) }.unwrap_or(text))
}

#[builtins]
mod shared {
    use super::*;

    #[def("__len__(self, /)")]
    fn len(this: Text) -> usize {
        this.len()
    }

    /// Return the first place where sub occurs between start and end, or -1.
    #[def("find(self, sub, start=None, end=None, /)")]
    fn find(this: Text, sub: &Value, start: &Value, end: &Value) -> PyResult<i64> {
        search::position(this, sub, Window::new(start, end)?, "find").map(or_minus_one)
    }

    /// Return the last place where sub occurs between start and end, or -1.
    #[def("rfind(self, sub, start=None, end=None, /)")]
    fn rfind(this: Text, sub: &Value, start: &Value, end: &Value) -> PyResult<i64> {
        search::position(this, sub, Window::new(start, end)?, "rfind").map(or_minus_one)
    }

    /// Return the first place where sub occurs between start and end, or raise ValueError.
    #[def("index(self, sub, start=None, end=None, /)")]
    fn index(this: Text, sub: &Value, start: &Value, end: &Value) -> PyResult<usize> {
        or_raise(this, search::position(this, sub, Window::new(start, end)?, "index")?)
    }

    /// Return the last place where sub occurs between start and end, or raise ValueError.
    #[def("rindex(self, sub, start=None, end=None, /)")]
    fn rindex(this: Text, sub: &Value, start: &Value, end: &Value) -> PyResult<usize> {
        or_raise(this, search::position(this, sub, Window::new(start, end)?, "rindex")?)
    }

    /// Count the occurrences of sub, none overlapping, between start and end.
    #[def("count(self, sub, start=None, end=None, /)")]
    fn count(this: Text, sub: &Value, start: &Value, end: &Value) -> PyResult<usize> {
        search::count(this, sub, Window::new(start, end)?)
    }

    /// Tell whether the part between start and end starts with prefix, or with one of a tuple.
    #[def("startswith(self, prefix, start=None, end=None, /)")]
    fn startswith(this: Text, prefix: &Value, start: &Value, end: &Value) -> PyResult<bool> {
        search::has_affix(this, prefix, Window::new(start, end)?, "startswith")
    }

    /// Return it without the prefix, if it has it.
    #[def("removeprefix(self, prefix, /)")]
    fn removeprefix(this: Text, prefix: &Value) -> PyResult {
        remove_affix(this, prefix, Side::Left)
    }

    /// Tell whether the part between start and end ends with suffix, or with one of a tuple.
    #[def("endswith(self, suffix, start=None, end=None, /)")]
    fn endswith(this: Text, suffix: &Value, start: &Value, end: &Value) -> PyResult<bool> {
        search::has_affix(this, suffix, Window::new(start, end)?, "endswith")
    }

    /// Return it without the suffix, if it has it.
    #[def("removesuffix(self, suffix, /)")]
    fn removesuffix(this: Text, suffix: &Value) -> PyResult {
        remove_affix(this, suffix, Side::Right)
    }

    /// Return it without white space, or else chars, at either end.
    #[def("strip(self, chars=None, /)")]
    fn strip(this: Text, characters: Option<&Value>) -> PyResult {
        split::strip(this, characters, Side::Both)
    }

    /// Return it without white space, or else chars, at its left end.
    #[def("lstrip(self, chars=None, /)")]
    fn lstrip(this: Text, characters: Option<&Value>) -> PyResult {
        split::strip(this, characters, Side::Left)
    }

    /// Return it without white space, or else chars, at its right end.
    #[def("rstrip(self, chars=None, /)")]
    fn rstrip(this: Text, characters: Option<&Value>) -> PyResult {
        split::strip(this, characters, Side::Right)
    }

    /// Cut at each sep, or else at white space, at most maxsplit times from the left.
    #[def("split(self, /, sep=None, maxsplit=-1)")]
    fn split(this: Text, separator: Option<&Value>, limit: i64) -> PyResult<Vec<Value>> {
        split::split(this, separator, limit, Side::Left)
    }

    /// Return what is before the first sep, sep itself, and what is after it.
    #[def("partition(self, sep, /)")]
    fn partition(this: Text, separator: &Value) -> PyResult<(Value, Value, Value)> {
        split::partition(this, separator, Side::Left)
    }

    /// Cut at each sep, or else at white space, at most maxsplit times from the right.
    #[def("rsplit(self, /, sep=None, maxsplit=-1)")]
    fn rsplit(this: Text, separator: Option<&Value>, limit: i64) -> PyResult<Vec<Value>> {
        split::split(this, separator, limit, Side::Right)
    }

    /// Return what is before the last sep, sep itself, and what is after it.
    #[def("rpartition(self, sep, /)")]
    fn rpartition(this: Text, separator: &Value) -> PyResult<(Value, Value, Value)> {
        split::partition(this, separator, Side::Right)
    }

    /// Return the lines, with their line breaks if keepends is true.
    #[def("splitlines(self, /, keepends=False)")]
    fn splitlines(this: Text, keeps_ends: bool) -> PyResult<Vec<Value>> {
        split::lines(this, keeps_ends)
    }

    /// Concatenate the items, with this between them.
    #[def("join(self, iterable, /)")]
    fn join(this: Text, iterable: &Value) -> PyResult {
        replace::join(this, iterable)
    }

    /// Fill on the right up to a width, by default with spaces.
    #[def("ljust(self, width, fillchar=..., /)")]
    fn ljust(this: Text, width: i64, fill: Option<&Value>) -> PyResult {
        pad::justify(this, width, fill, Side::Left)
    }

    /// Fill on the left up to a width, by default with spaces.
    #[def("rjust(self, width, fillchar=..., /)")]
    fn rjust(this: Text, width: i64, fill: Option<&Value>) -> PyResult {
        pad::justify(this, width, fill, Side::Right)
    }

    /// Fill on both sides up to a width, by default with spaces.
    #[def("center(self, width, fillchar=..., /)")]
    fn center(this: Text, width: i64, fill: Option<&Value>) -> PyResult {
        pad::justify(this, width, fill, Side::Both)
    }

    /// Fill with zeros, after any sign, up to a width.
    #[def("zfill(self, width, /)")]
    fn zfill(this: Text, width: i64) -> PyResult {
        pad::zfill(this, width)
    }

    /// Replace each tab with spaces up to the next tab stop.
    #[def("expandtabs(self, /, tabsize=8)")]
    fn expandtabs(this: Text, size: i64) -> PyResult {
        pad::expand_tabs(this, size)
    }

    /// Return it in lower case.
    #[def("lower(self, /)")]
    fn lower(this: Text) -> PyResult {
        case::convert(this, Style::Lower)
    }

    /// Return it in upper case.
    #[def("upper(self, /)")]
    fn upper(this: Text) -> PyResult {
        case::convert(this, Style::Upper)
    }

    /// Return it with upper and lower case exchanged.
    #[def("swapcase(self, /)")]
    fn swapcase(this: Text) -> PyResult {
        case::convert(this, Style::Swapped)
    }

    /// Return it with only its first character a capital.
    #[def("capitalize(self, /)")]
    fn capitalize(this: Text) -> PyResult {
        case::convert(this, Style::Capitalized)
    }

    /// Return it with only the first letter of each word a capital.
    #[def("title(self, /)")]
    fn title(this: Text) -> PyResult {
        case::convert(this, Style::Title)
    }

    /// Tell whether it holds only letters, and is not empty.
    #[def("isalpha(self, /)")]
    fn isalpha(this: Text) -> bool {
        case::all(this, u8::is_ascii_alphabetic, unicode::is_alphabetic)
    }

    /// Tell whether it holds only letters and numbers, and is not empty.
    #[def("isalnum(self, /)")]
    fn isalnum(this: Text) -> bool {
        case::all(this, u8::is_ascii_alphanumeric, unicode::is_alphanumeric)
    }

    /// Tell whether it holds only digits, and is not empty.
    #[def("isdigit(self, /)")]
    fn isdigit(this: Text) -> bool {
        case::all(this, u8::is_ascii_digit, unicode::is_digit)
    }

    /// Tell whether it holds only white space, and is not empty.
    #[def("isspace(self, /)")]
    fn isspace(this: Text) -> bool {
        case::all(
            this,
            |byte| matches!(byte, 9..=13 | 32) || this.is_str() && matches!(byte, 28..32),
            unicode::is_space,
        )
    }

    /// Tell whether it holds only ASCII.
    #[def("isascii(self, /)")]
    fn isascii(this: Text) -> bool {
        if this.is_str() { this.wide().is_none() } else { this.bytes().is_ascii() }
    }

    /// Tell whether it has cased characters, all in lower case.
    #[def("islower(self, /)")]
    fn islower(this: Text) -> bool {
        case::cased_are(this, |case, _| case == Case::Lower)
    }

    /// Tell whether it has cased characters, all in upper case.
    #[def("isupper(self, /)")]
    fn isupper(this: Text) -> bool {
        case::cased_are(this, |case, _| case == Case::Upper)
    }

    /// Tell whether it has words, and only the first letter of each is a capital.
    #[def("istitle(self, /)")]
    fn istitle(this: Text) -> bool {
        case::cased_are(this, |case, follows_cased| (case == Case::Lower) == follows_cased)
    }
}
