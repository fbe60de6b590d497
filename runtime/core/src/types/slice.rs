//! `slice`

use super::range::{add, less};
use super::{sequence, tuple};
use crate::prelude::*;

pub static SLICE: TypeDef = TypeDef::of::<Slice>("slice")
    .doc("The start, stop and step of a subscript such as a[1:9:2].")
    .core(Core::Slice)
    .members(&[methods::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(SLICE, core = Slice)]
pub struct Slice {
    pub start: Value,
    pub stop: Value,
    pub step: Value,
}

/// A slice as numbers, not yet fitted to a sequence: `__index__` may have changed that.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub start: i64,
    pub stop: i64,
    pub step: i64,
}

/// The positions that a slice selects in a sequence of some length.
#[derive(Clone, Copy)]
pub struct Span {
    /// With a negative step and nothing selected, this may be -1.
    pub start: i64,
    pub step: i64,
    pub count: usize,
}

/// A bound of a slice, or of a search such as `str.find`. `None` for `None`.
#[inline(always)]
pub fn bound(value: &Value) -> PyResult<Option<i64>> {
    match value.as_small_int() {
        None if !value.is_none() => ops::to_index(&exact_bound(value)?, None).map(Some),
        small => Ok(small),
    }
}

fn exact_bound(value: &Value) -> PyResult {
    let wrong = || error!(TypeError, "slice indices must be integers or None or have an __index__ method");
    ops::find_index(value)?.ok_or_else(wrong)
}

impl Slice {
    #[inline(always)]
    pub fn bounds(&self) -> PyResult<Bounds> {
        let step = bound(&self.step)?.unwrap_or(1).max(-i64::MAX);
        if step == 0 {
            fail!(ValueError, "slice step cannot be zero");
        }
        Ok(Bounds::new(bound(&self.start)?, bound(&self.stop)?, step))
    }

    #[inline(always)]
    pub(crate) fn small_bounds(&self) -> Option<Bounds> {
        Bounds::of_small([&self.start, &self.stop, &self.step])
    }

    /// The start, stop and step in a sequence whose length is any `int`.
    pub fn indices(&self, length: &Value) -> PyResult<[Value; 3]> {
        let zero = Value::from(0);
        let step = if self.step.is_none() { 1.into() } else { exact_bound(&self.step)? };
        if step.is(&zero) {
            fail!(ValueError, "slice step cannot be zero");
        }
        let is_backward = less(&step, &zero)?;
        let lowest = Value::from(-i64::from(is_backward));
        let highest = add(length, &lowest)?;
        let fit = |bound: &Value, default: &Value| {
            if bound.is_none() {
                return Ok(default.clone());
            }
            let index = exact_bound(bound)?;
            let index = if less(&index, &zero)? { add(&index, length)? } else { index };
            let index = if less(&index, &lowest)? { &lowest } else { &index };
            Ok(if less(&highest, index)? { &highest } else { index }.clone())
        };
        let (first, last) = if is_backward { (&highest, &lowest) } else { (&lowest, &highest) };
        Ok([fit(&self.start, first)?, fit(&self.stop, last)?, step])
    }

    fn parts(&self) -> Obj<Tuple> {
        Tuple::of([self.start.clone(), self.stop.clone(), self.step.clone()])
    }
}

impl Bounds {
    /// `None` unless each part is a small integer or `None`, and the step is not zero.
    #[inline(always)]
    pub(crate) fn of_small([start, stop, step]: [&Value; 3]) -> Option<Bounds> {
        let part = |part: &Value| if part.is_none() { Some(None) } else { part.as_small_int().map(Some) };
        let step = Some(part(step)?.unwrap_or(1)).filter(|step| *step != 0)?;
        Some(Bounds::new(part(start)?, part(stop)?, step))
    }

    #[inline(always)]
    fn new(start: Option<i64>, stop: Option<i64>, step: i64) -> Bounds {
        let (first, last) = if step > 0 { (0, i64::MAX) } else { (i64::MAX, i64::MIN) };
        Bounds { start: start.unwrap_or(first), stop: stop.unwrap_or(last), step }
    }

    /// The start and the stop in a sequence of this length.
    #[inline(always)]
    pub fn ends(self, length: i64) -> [i64; 2] {
        let shift = i64::from(self.step < 0);
        let fit = |index: i64| if index < 0 { index + length } else { index }.max(-shift).min(length - shift);
        [fit(self.start), fit(self.stop)]
    }

    #[inline(always)]
    pub fn fit(self, length: usize) -> Span {
        let [start, stop] = self.ends(length as i64);
        Span { start, step: self.step, count: super::range::small_length(start, stop, self.step) as usize }
    }
}

impl Span {
    #[inline(always)]
    pub fn position(self, index: usize) -> usize {
        (self.start + index as i64 * self.step) as usize
    }

    #[inline]
    pub fn positions(self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        (0..self.count).map(move |index| self.position(index))
    }

    /// `None` unless the step is one.
    #[inline]
    pub fn as_range(self) -> Option<std::ops::Range<usize>> {
        (self.step == 1).then(|| self.start as usize..self.start as usize + self.count)
    }
}

#[builtins("slice")]
mod methods {
    use super::*;

    #[def("__new__(cls, start, stop=..., step=None, /)")]
    fn new(_: &Value, first: &Value, stop: Option<&Value>, step: &Value) -> Value {
        let (start, stop) = stop.map_or((Value::none_ref(), first), |stop| (first, stop));
        Value::new(Slice { start: start.clone(), stop: stop.clone(), step: step.clone() })
    }

    #[read_only("start")]
    fn start(this: &Obj<Slice>) -> Value {
        this.start.clone()
    }

    #[read_only("stop")]
    fn stop(this: &Obj<Slice>) -> Value {
        this.stop.clone()
    }

    #[read_only("step")]
    fn step(this: &Obj<Slice>) -> Value {
        this.step.clone()
    }

    /// The start, stop and step that it has in a sequence of this length.
    #[def("indices(self, length, /)")]
    fn indices(this: &Obj<Slice>, length: &Value) -> PyResult<Obj<Tuple>> {
        let length = ops::index(length)?;
        if less(&length, &0.into())? {
            fail!(ValueError, "length should not be negative");
        }
        this.indices(&length).map(Tuple::of)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Slice>) -> PyResult {
        sequence::show("slice(", &mut this.parts().iter().cloned(), ")")
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Slice>) -> PyResult<i64> {
        tuple::hash_with_suffix(&this.parts(), 0)
    }

    #[comparisons]
    fn compare(this: &Obj<Slice>, other: &Value, op: CompareOp) -> PyResult {
        let Some(other) = other.downcast::<Slice>() else { return Ok(Value::NOT_IMPLEMENTED) };
        sequence::compare(&*this.parts(), &*other.parts(), op)
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Slice>) -> (Value, Obj<Tuple>) {
        (SLICE.class().to_value(), this.parts())
    }
}
