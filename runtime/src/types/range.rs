//! `range`

use std::cell::Cell;

use crate::prelude::*;

pub static RANGE: TypeDef = TypeDef::of::<Range>("range").core(Core::Range);
pub static RANGE_ITERATOR: TypeDef =
    TypeDef::of::<RangeIterator>("range_iterator").core(Core::RangeIterator).iterator::<RangeIterator>();

/// Each field is an exact `int`, and the step is not zero.
#[derive(Trace, Payload)]
#[payload(RANGE, core = Range)]
pub struct Range {
    #[untraced]
    pub start: Value,
    #[untraced]
    pub stop: Value,
    #[untraced]
    pub step: Value,
}

/// The number of items in a range of small integers whose step is not zero.
#[inline(always)]
pub fn small_length(start: i64, stop: i64, step: i64) -> i64 {
    let distance = if step > 0 { stop - start } else { start - stop };
    if distance > 0 { (distance - 1) / step.abs() + 1 } else { 0 }
}

/// Over small integers.
#[derive(Trace, Payload)]
#[payload(RANGE_ITERATOR, core = RangeIterator)]
pub struct RangeIterator {
    next: Cell<i64>,
    step: i64,
    remaining: Cell<i64>,
}

impl Iterate for RangeIterator {
    #[inline]
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        Ok((this.remaining.get() > 0).then(|| {
            this.remaining.set(this.remaining.get() - 1);
            this.next.replace(this.next.get() + this.step).into()
        }))
    }
}
