//! `for` and `while`.

use super::Held;
use crate::exec::{Frame, Shared, interrupt};
use crate::memory::Ref;
use crate::prelude::*;
use crate::types::range::{RANGE, Range, RangeIterator, small_length};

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
    /// Of a range.
    remaining: i64,
}

impl<'a> Loop<'a> {
    #[inline(always)]
    pub(super) fn new(frame: &'a Frame, source: Value, [start, stop, step]: [i64; 3]) -> Self {
        let remaining = small_length(start, stop, step);
        Loop { cursor: Cursor { frame, line: frame.stated_line(), position: start, step, remaining }, source }
    }

    #[inline(always)]
    pub(super) fn over(frame: &'a Frame, iterable: Value) -> PyResult<Self> {
        if iterable.exact::<List>().is_some() {
            return Ok(Loop::new(frame, iterable, [0, 0, 1]));
        }
        let mut bounds = [0, 0, 1];
        let source = begin(iterable, &mut bounds)?;
        Ok(Loop::new(frame, source, bounds))
    }

    #[inline(always)]
    pub(super) fn over_call<const N: usize>(
        frame: &'a Frame,
        callee: impl Held,
        arguments: [Value; N],
    ) -> PyResult<Self> {
        let number = |index: usize| arguments[index].as_small_int();
        let bounds = || match N {
            1 => Some([0, number(0)?, 1]),
            2 => Some([number(0)?, number(1)?, 1]),
            3 => Some([number(0)?, number(1)?, number(2).filter(|step| *step != 0)?]),
            _ => None,
        };
        if let Some(bounds) = bounds().filter(|_| RANGE.class().is(callee.value())) {
            std::mem::forget(arguments);
            return Ok(Loop::new(frame, Value::NONE, bounds));
        }
        Loop::over(frame, call(callee, arguments)?)
    }

    /// For a generator, which must keep the source where the collector sees it.
    #[inline(always)]
    pub fn kept_in(self, slot: &'a Shared) -> KeptLoop<'a> {
        slot.0.set(self.source);
        KeptLoop { cursor: self.cursor, slot }
    }
}

#[inline(never)]
fn call<const N: usize>(callee: impl Held, arguments: [Value; N]) -> PyResult {
    ops::call_args(callee.value(), Args::new(&arguments))
}

#[inline(never)]
fn begin(iterable: Value, bounds: &mut [i64; 3]) -> PyResult {
    let small = |range: &Obj<Range>| {
        Some([range.start.as_small_int()?, range.stop.as_small_int()?, range.step.as_small_int()?])
    };
    if let Some(small) = iterable.exact::<Range>().and_then(small) {
        *bounds = small;
        return Ok(Value::NONE);
    }
    if iterable.exact::<Tuple>().is_some() { Ok(iterable) } else { ops::iter(&iterable) }
}

impl Cursor<'_> {
    #[inline(always)]
    fn advance(&mut self, source: &Value) -> PyResult<Option<Value>> {
        interrupt::poll()?;
        let position = self.position;
        self.position += self.step;
        if self.remaining > 0 {
            self.remaining -= 1;
            return Ok(Some(Value::small_int(position).unwrap_or_default()));
        }
        if let Some(list) = source.exact::<List>() {
            return Ok(list.get(position as usize));
        }
        if source.is_none() {
            return Ok(None);
        }
        self.frame.line(self.line);
        let item = step(source.borrowed(), position as usize)?;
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
        self.cursor.advance(&self.source).transpose()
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
        self.cursor.advance(&self.slot.0.get()).transpose()
    }
}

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
