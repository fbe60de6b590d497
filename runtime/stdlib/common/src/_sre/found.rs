//! `re.Match`

use std::ops::Range;

use ophid_runtime::memory;
use ophid_runtime::prelude::*;
use ophid_runtime::types::class;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::str::TextBuffer;

use super::engine::{Matcher, UNSET};
use super::pattern::{Pattern, push_repr};
use super::subject::{Subject, Window, clip, position};
use super::substitute;

static MATCH: TypeDef = TypeDef::of::<Match>("re.Match")
    .doc("Where a pattern has matched, and what its groups hold.")
    .members(&[methods::MEMBERS, immutable::MEMBERS])
    .subscripts(|this, group| Some(methods::get_item(this.downcast()?, group)));

#[derive(Trace, Payload)]
#[payload(MATCH)]
pub struct Match {
    pattern: Obj<Pattern>,
    string: Value,
    window: Window,
    /// As [`Matcher::marks`] gives them.
    marks: Vec<usize>,
}

impl Drop for Match {
    fn drop(&mut self) {
        memory::recycle(std::mem::take(&mut self.marks));
    }
}

/// The offsets of a group. `None` if it took no part in the match.
#[inline]
pub fn extent(marks: &[usize], group: usize) -> Option<Range<usize>> {
    let (start, end) = (marks[group * 2], marks[group * 2 + 1]);
    (start != UNSET && end != UNSET).then_some(start..end)
}

impl Match {
    #[inline]
    pub fn create(pattern: &Obj<Pattern>, string: &Value, window: Window, matcher: &Matcher) -> Value {
        let mut marks = memory::short_vec(matcher.marks().len());
        marks.extend_from_slice(matcher.marks());
        Value::new(Match { pattern: pattern.clone(), string: string.clone(), window, marks })
    }

    /// For a number or a name.
    #[inline(always)]
    fn number(&self, group: &Value) -> PyResult<usize> {
        let by_identity = || {
            let names = self.pattern.names.as_slice();
            if names.len() > 32 || group.is_none() { None } else { names.iter().position(|name| name.is(group)) }
        };
        let number = if let Some(number) = group.as_small_int() { Some(number as usize) } else { by_identity() };
        number.filter(|number| *number <= self.pattern.groups).map_or_else(|| self.look_up(group), Ok)
    }

    #[inline(never)]
    fn look_up(&self, group: &Value) -> PyResult<usize> {
        let number = match group.as_small_int() {
            None if group.special(Special::Index).is_some() => Some(ops::to_index(group, None)?),
            None if self.pattern.numbers.is_empty() => None,
            None => self.pattern.numbers.get(group)?.and_then(|number| IntRef::of(&number)?.to_i64()),
            number => number,
        };
        let number = number.and_then(|number| usize::try_from(number).ok());
        number.filter(|number| *number <= self.pattern.groups).ok_or_else(|| error!(IndexError, "no such group"))
    }

    #[inline(always)]
    fn text(&self, group: usize, default: &Value) -> PyResult {
        let Some(range) = extent(&self.marks, group) else { return Ok(default.clone()) };
        match self.string.exact::<Str>() {
            Some(text) if range.len() < text.as_bytes().len() => Ok(text.part(clip(text.as_bytes(), range)).into()),
            _ => self.slice(range),
        }
    }

    #[inline(never)]
    fn slice(&self, range: Range<usize>) -> PyResult {
        Ok(Subject::of(&self.string)?.slice(range))
    }

    /// Of the start of a group, or with `edge` 1, of its end.
    #[inline]
    fn position(&self, group: usize, edge: usize) -> i64 {
        extent(&self.marks, group).map_or(-1, |_| position(&self.string, self.marks[group * 2 + edge]) as i64)
    }

    fn span(&self, group: usize) -> Value {
        (self.position(group, 0), self.position(group, 1)).into()
    }

    fn last_group(&self) -> Option<usize> {
        self.marks.last().copied().filter(|group| *group != UNSET)
    }
}

#[builtins]
pub mod immutable {
    use super::*;

    /// The object itself, since it never changes.
    #[def("__copy__(self, /)")]
    fn copy(this: &Value) -> Value {
        this.clone()
    }

    /// The object itself, since it never changes.
    #[def("__deepcopy__(self, memo, /)")]
    fn deep_copy(this: &Value, _: &Value) -> Value {
        this.clone()
    }
}

#[builtins("re.Match")]
mod methods {
    use super::*;

    /// The text of the match, of one group, or as a tuple, of several.
    #[def("group(self, /, *groups)")]
    fn group(this: &Obj<Match>, groups: &[Value]) -> PyResult {
        match groups {
            [] => this.text(0, &Value::NONE),
            [group] => get_item(this, group),
            _ => Ok(Tuple::from_vec(groups.iter().map(|group| get_item(this, group)).collect::<PyResult<_>>()?).into()),
        }
    }

    #[def("__getitem__(self, key, /)")]
    #[inline]
    pub fn get_item(this: &Obj<Match>, group: &Value) -> PyResult {
        this.text(this.number(group)?, &Value::NONE)
    }

    /// The text of every group, or the default for one that took no part.
    #[def("groups(self, /, default=None)")]
    fn groups(this: &Obj<Match>, default: &Value) -> PyResult<Obj<Tuple>> {
        let subject = Subject::of(&this.string)?;
        let text = |group| extent(&this.marks, group).map_or_else(|| default.clone(), |range| subject.slice(range));
        Ok(Tuple::from_vec((1..=this.pattern.groups).map(text).collect()))
    }

    /// The text of every named group, or the default for one that took no part.
    #[def("groupdict(self, /, default=None)")]
    fn named_groups(this: &Obj<Match>, default: &Value) -> PyResult<Obj<Dict>> {
        let named = Dict::new();
        for item in this.pattern.numbers.items() {
            named.insert_hashed(&item.key, item.hash, this.text(this.number(&item.value)?, default)?)?;
        }
        Ok(named)
    }

    /// Where a group starts, or -1.
    #[def("start(self, group=0, /)")]
    fn start(this: &Obj<Match>, group: &Value) -> PyResult<i64> {
        Ok(this.position(this.number(group)?, 0))
    }

    /// Where a group ends, or -1.
    #[def("end(self, group=0, /)")]
    fn end(this: &Obj<Match>, group: &Value) -> PyResult<i64> {
        Ok(this.position(this.number(group)?, 1))
    }

    /// The start and the end of a group.
    #[def("span(self, group=0, /)")]
    fn span(this: &Obj<Match>, group: &Value) -> PyResult {
        Ok(this.span(this.number(group)?))
    }

    /// The template with its escapes and its references to groups replaced.
    #[def("expand(self, /, template)")]
    fn expand(this: &Obj<Match>, template: &Value) -> PyResult {
        substitute::expand(&this.pattern, template, &this.string, &this.marks)
    }

    /// The pattern that matched.
    #[getter("re")]
    fn pattern(this: &Obj<Match>) -> Obj<Pattern> {
        this.pattern.clone()
    }

    /// What the pattern was matched against.
    #[getter("string")]
    fn string(this: &Obj<Match>) -> Value {
        this.string.clone()
    }

    /// Where the search started.
    #[getter("pos")]
    fn window_start(this: &Obj<Match>) -> usize {
        position(&this.string, this.window.start)
    }

    /// Where the search had to end.
    #[getter("endpos")]
    fn window_end(this: &Obj<Match>) -> usize {
        position(&this.string, this.window.end)
    }

    /// The number of the group that was closed last.
    #[getter("lastindex")]
    fn last_number(this: &Obj<Match>) -> Option<usize> {
        this.last_group()
    }

    /// The name of the group that was closed last.
    #[getter("lastgroup")]
    fn last_name(this: &Obj<Match>) -> Option<Value> {
        this.pattern.names.get(this.last_group()?).cloned()
    }

    /// The spans of the match and of all its groups.
    #[getter("regs")]
    fn spans(this: &Obj<Match>) -> Obj<Tuple> {
        Tuple::from_vec((0..=this.pattern.groups).map(|group| this.span(group)).collect())
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Match>) -> PyResult<TextBuffer> {
        let mut text = TextBuffer::default();
        write!(text, "<re.Match object; span=({}, {}), match=", this.position(0, 0), this.position(0, 1));
        push_repr(&mut text, &this.text(0, &Value::NONE)?, 50)?;
        text.push_text(">");
        Ok(text)
    }

    /// The type with its parameter, as in re.Match[str].
    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        class::generic_alias(class, key)
    }
}
