//! `slice`

use crate::prelude::*;

pub static SLICE: TypeDef = TypeDef::of::<Slice>("slice").core(Core::Slice);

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
#[inline]
pub fn bound(value: &Value) -> PyResult<Option<i64>> {
    if value.is_none() {
        return Ok(None);
    }
    if value.as_small_int().is_none() && value.special(Special::Index).is_none() {
        fail!(TypeError, "slice indices must be integers or None or have an __index__ method");
    }
    ops::to_index(value, None).map(Some)
}

impl Slice {
    #[inline]
    pub fn bounds(&self) -> PyResult<Bounds> {
        let step = bound(&self.step)?.unwrap_or(1).max(-i64::MAX);
        if step == 0 {
            fail!(ValueError, "slice step cannot be zero");
        }
        let (first, last) = if step > 0 { (0, i64::MAX) } else { (i64::MAX, i64::MIN) };
        Ok(Bounds { start: bound(&self.start)?.unwrap_or(first), stop: bound(&self.stop)?.unwrap_or(last), step })
    }
}

impl Bounds {
    #[inline]
    pub fn fit(self, length: usize) -> Span {
        let (length, shift) = (length as i64, i64::from(self.step < 0));
        let fit = |index: i64| if index < 0 { index + length } else { index }.clamp(-shift, length - shift);
        let start = fit(self.start);
        Span { start, step: self.step, count: super::range::small_length(start, fit(self.stop), self.step) as usize }
    }
}

impl Span {
    #[inline]
    pub fn positions(self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        (0..self.count).map(move |index| (self.start + index as i64 * self.step) as usize)
    }

    /// `None` unless the step is one.
    #[inline]
    pub fn as_range(self) -> Option<std::ops::Range<usize>> {
        (self.step == 1).then(|| self.start as usize..self.start as usize + self.count)
    }
}
