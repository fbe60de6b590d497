//! `for` and `while`.

use super::{Ahead, Held, Known, Look, Peek, Scalar};
use crate::exec::{Frame, Shared, interrupt};
use crate::memory::{Ref, prefetch};
use crate::prelude::*;
use crate::types::range::{Range, RangeIterator, small_length};

/// The items of a `for` loop. Ranges, lists and tuples need no iterator object.
pub struct Loop<'a> {
    cursor: Cursor<'a>,
    /// A list, a tuple or an iterator; `None` for a range.
    source: Value,
}

struct Cursor<'a> {
    frame: &'a Frame,
    line: u32,
    /// The next number of a range, or the next index.
    position: i64,
    step: i64,
    /// Of a range. [`LISTED`] for a list.
    remaining: i64,
}

const LISTED: i64 = -1;

impl<'a> Loop<'a> {
    #[inline(always)]
    fn new(frame: &'a Frame, source: Value, [start, stop, step]: [i64; 3]) -> Self {
        let remaining = small_length(start, stop, step);
        Loop { cursor: Cursor { frame, line: frame.stated_line(), position: start, step, remaining }, source }
    }

    #[inline(always)]
    pub(super) fn over(frame: &'a Frame, iterable: Value) -> PyResult<Self> {
        if iterable.exact::<List>().is_some() || is_plain_list(iterable.borrowed()) {
            return Ok(Loop::over_list(frame, iterable));
        }
        let mut bounds = [0, 0, 1];
        let source = begin(iterable, &mut bounds)?;
        Ok(Loop::new(frame, source, bounds))
    }

    #[inline(always)]
    fn over_list(frame: &'a Frame, list: Value) -> Self {
        let mut rounds = Loop::new(frame, list, [0, 0, 1]);
        rounds.cursor.remaining = LISTED;
        rounds
    }

    #[inline(always)]
    pub(super) fn over_call<const N: usize>(
        frame: &'a Frame,
        callee: impl Held,
        arguments: [Value; N],
    ) -> PyResult<Self> {
        if let Some(bounds) = range_bounds(callee.value(), &arguments) {
            std::mem::forget(arguments);
            return Ok(Loop::new(frame, Value::NONE, bounds));
        }
        Loop::over(frame, call_for_items(callee, arguments)?)
    }

    /// `outer(inner(*arguments))`
    #[inline(always)]
    pub(super) fn over_reversed<const N: usize>(
        frame: &'a Frame,
        outer: impl Held,
        inner: Value,
        arguments: [Value; N],
    ) -> PyResult<Self> {
        if let Some([start, stop, 1]) = range_bounds(&inner, &arguments).filter(|_| Known::Reversed.is(outer.value())) {
            return Ok(Loop::new(frame, Value::NONE, [stop - 1, start - 1, -1]));
        }
        Loop::over(frame, call(outer, [call(inner, arguments)?])?)
    }

    /// `source` is an iterator, or [needs none](needs_no_iterator).
    #[inline(always)]
    pub(super) fn following(frame: &'a Frame, source: Value) -> Self {
        match small_range(&source) {
            Some(bounds) => Loop::new(frame, Value::NONE, bounds),
            None if source.exact::<List>().is_some() => Loop::over_list(frame, source),
            None => Loop::new(frame, source, [0, 0, 1]),
        }
    }

    /// For a loop that takes each item apart.
    #[inline(always)]
    pub fn unpacking(self) -> Self {
        if let Some(list) = self.source.exact::<List>() {
            prefetch::first_items_of(list);
        }
        self
    }

    /// For a generator, which must keep the source where the collector sees it.
    #[inline(always)]
    pub fn kept_in(self, slot: &'a Shared) -> KeptLoop<'a> {
        slot.0.set(self.source);
        KeptLoop { cursor: self.cursor, slot }
    }
}

/// Those of `callee(*arguments)`, if that is a range of small integers.
#[inline(always)]
fn range_bounds<const N: usize>(callee: &Value, arguments: &[Value; N]) -> Option<[i64; 3]> {
    let number = |index: usize| arguments[index].as_small_int();
    match N {
        _ if !Known::Range.is(callee) => None,
        1 => Some([0, number(0)?, 1]),
        2 => Some([number(0)?, number(1)?, 1]),
        3 => Some([number(0)?, number(1)?, number(2).filter(|step| *step != 0)?]),
        _ => None,
    }
}

#[inline(always)]
fn small_range(iterable: &Value) -> Option<[i64; 3]> {
    let range = iterable.exact::<Range>()?;
    Some([range.start.as_small_int()?, range.stop.as_small_int()?, range.step.as_small_int()?])
}

#[inline]
pub(super) fn needs_no_iterator(iterable: &Value) -> bool {
    iterable.exact::<List>().is_some() || iterable.exact::<Tuple>().is_some() || small_range(iterable).is_some()
}

#[inline(never)]
pub(super) fn call<const N: usize>(callee: impl Held, arguments: [Value; N]) -> PyResult {
    ops::call_args(callee.value(), Args::new(&arguments))
}

/// [`call`], or anything else that has the same items.
#[inline(never)]
fn call_for_items<const N: usize>(callee: impl Held, arguments: [Value; N]) -> PyResult {
    match Known::Range.is(callee.value()).then(|| items_of_wide_range(&arguments)).flatten() {
        Some(items) => Ok(items),
        None => call(callee, arguments),
    }
}

/// Bounds such as `n * n` outgrow the small integers long before they outgrow a word.
#[inline(never)]
fn items_of_wide_range(arguments: &[Value]) -> Option<Value> {
    let (zero, one) = (Value::from(0), Value::from(1));
    let iterator = RangeIterator::in_words(match arguments {
        [stop] => [&zero, stop, &one],
        [start, stop] => [start, stop, &one],
        [start, stop, step] => [start, stop, step],
        _ => return None,
    })?;
    Some(if iterator.is_spent() { Tuple::of([]).into() } else { Value::new(iterator) })
}

/// Whether it is an instance of a subclass of `list` that iterates as a list does.
#[inline(never)]
fn is_plain_list(iterable: Ref) -> bool {
    iterable.downcast::<List>().is_some() && iterable.with_class(|class| class.protocol().iterates_as_list)
}

#[inline(never)]
fn begin(iterable: Value, bounds: &mut [i64; 3]) -> PyResult {
    if let Some(small) = small_range(&iterable) {
        *bounds = small;
        return Ok(Value::NONE);
    }
    if iterable.exact::<Tuple>().is_some() { Ok(iterable) } else { ops::iter(&iterable) }
}

impl Cursor<'_> {
    /// Nothing but the loop itself changes the variable or the hidden slot that holds `source`.
    #[inline(always)]
    fn advance(&mut self, source: Ref) -> PyResult<Option<Value>> {
        interrupt::poll()?;
        let position = self.position;
        self.position += self.step;
        if self.remaining > 0 {
            self.remaining -= 1;
            return Ok(Some(Value::small_int(position).unwrap_or_default()));
        }
        if self.remaining < 0 {
            return Ok(source.downcast::<List>().and_then(|list| list.get(position as usize)));
        }
        if source.is_none() {
            return Ok(None);
        }
        self.frame.line(self.line);
        let item = step(source, position as usize)?;
        Ok(if item.is_unbound() { None } else { Some(item) })
    }
}

/// Unbound at the end, which keeps the result in one register.
#[inline(never)]
fn step(source: Ref, index: usize) -> PyResult {
    let item = if let Some(iterator) = source.exact::<RangeIterator>() {
        Iterate::next(iterator)?
    } else if let Some(tuple) = source.exact::<Tuple>() {
        tuple.get(index).cloned()
    } else {
        ops::next(&source)?
    };
    Ok(item.unwrap_or(Value::UNBOUND))
}

impl Iterator for Loop<'_> {
    type Item = PyResult;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<PyResult> {
        self.cursor.advance(self.source.borrowed()).transpose()
    }
}

pub struct KeptLoop<'a> {
    cursor: Cursor<'a>,
    slot: &'a Shared,
}

impl Iterator for KeptLoop<'_> {
    type Item = PyResult;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<PyResult> {
        self.cursor.advance(self.slot.0.lend()).transpose()
    }
}

/// A loop of either kind.
pub trait Rounds: Iterator<Item = PyResult> + Ahead {
    /// Puts the frame on the loop's line, and gives what the loop takes its items from.
    fn source(&self) -> Value;
}

impl Rounds for Loop<'_> {
    #[inline(always)]
    fn source(&self) -> Value {
        self.cursor.frame.at(self.source.clone(), self.cursor.line)
    }
}

impl Rounds for KeptLoop<'_> {
    #[inline(always)]
    fn source(&self) -> Value {
        self.cursor.frame.at(self.slot.get(), self.cursor.line)
    }
}

macro_rules! ahead {
    ($($loop:ident $source:ident)*) => {$(
        impl Ahead for $loop<'_> {
            #[inline(always)]
            fn int_at(&self, ahead: i64) -> Option<i64> {
                (ahead < self.cursor.remaining).then(|| self.cursor.position + ahead * self.cursor.step)
            }

            #[inline(always)]
            fn unit_int_at(&self, ahead: i64) -> Option<i64> {
                (self.cursor.step == 1 && ahead < self.cursor.remaining).then(|| self.cursor.position + ahead)
            }

            #[inline(always)]
            fn item_at(&self, ahead: i64) -> Option<Peek<'_>> {
                if self.cursor.remaining >= 0 {
                    return self.int_at(ahead)?.boxed();
                }
                self.$source.peek().0.payload::<List>()?.lend((self.cursor.position + ahead) as usize).map(Peek)
            }

            #[inline(always)]
            fn pass(&mut self, count: i64) {
                self.cursor.position += count * self.cursor.step;
                self.cursor.remaining -= count.min(self.cursor.remaining).max(0);
            }
        }
    )*};
}

ahead!(Loop source KeptLoop slot);

impl Drop for KeptLoop<'_> {
    #[inline]
    fn drop(&mut self) {
        self.slot.0.set(Value::UNBOUND);
    }
}

impl Frame {
    /// Starts a round of the `while` on this line. Always true.
    #[inline(always)]
    pub fn round(&self, line: u32) -> PyResult<bool> {
        self.line(line);
        interrupt::poll().map(|()| true)
    }

    /// Gives `value` back, and says that what follows in the expression is on another line.
    #[inline(always)]
    pub fn at<T>(&self, value: T, line: u32) -> T {
        self.line(line);
        value
    }
}
