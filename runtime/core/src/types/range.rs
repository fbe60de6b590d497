//! `range`. Its arithmetic is that of Python's integers, so it has no bounds.

use std::cell::Cell;

use super::int::{INT, IntRef};
use super::iterators::builtin;
use super::slice::Slice;
use super::{sequence, tuple};
use crate::prelude::*;

pub static RANGE: TypeDef = TypeDef::of::<Range>("range")
    .matches_as(Collection::Sequence)
    .doc("The integers from start, in steps, up to but without stop.")
    .core(Core::Range)
    .subscripts(|this, key| this.downcast::<Range>()?.select_small(key).map(Ok))
    .members(&[methods::MEMBERS]);
pub static RANGE_ITERATOR: TypeDef = TypeDef::of::<RangeIterator>("range_iterator")
    .core(Core::RangeIterator)
    .members(&[iterator::MEMBERS])
    .iterator::<RangeIterator>();
static LONG_ITERATOR: TypeDef =
    TypeDef::of::<LongIterator>("longrange_iterator").members(&[long_iterator::MEMBERS]).iterator::<LongIterator>();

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
    // A division takes longer than most short loops do.
    if distance > 0 && step.abs() != 1 { (distance - 1) / step.abs() + 1 } else { distance.max(0) }
}

#[inline(never)]
fn calculate(left: &Value, op: BinaryOp, right: &Value) -> PyResult {
    ops::binary(op, left, right)
}

pub(super) fn add(left: &Value, right: &Value) -> PyResult {
    calculate(left, BinaryOp::Add, right)
}

#[inline(never)]
pub(super) fn less(left: &Value, right: &Value) -> PyResult<bool> {
    ops::compare_truth(CompareOp::Lt, left, right)
}

/// `start + count * step`
fn advance(start: &Value, count: &Value, step: &Value) -> PyResult {
    add(start, &calculate(count, BinaryOp::Mul, step)?)
}

fn is_plain_int(value: &Value) -> bool {
    value.as_bool().is_some() || value.class().is(INT.class())
}

impl Range {
    #[inline(always)]
    fn small_parts(&self) -> Option<[i64; 3]> {
        Some([self.start.as_small_int()?, self.stop.as_small_int()?, self.step.as_small_int()?])
    }

    /// `self[key]`, if that takes only small integers.
    fn select_small(&self, key: &Value) -> Option<Value> {
        let [start, stop, step] = self.small_parts()?;
        let (length, item) = (small_length(start, stop, step), |index: i64| Value::from(start + index * step));
        if let Some(index) = key.as_small_int() {
            return Some(if index < 0 { index + length } else { index })
                .filter(|it| (0..length).contains(it))
                .map(item);
        }
        let bounds = key.exact::<Slice>()?.small_bounds()?;
        let ([first, end], step) = (bounds.ends(length), step.checked_mul(bounds.step)?.into());
        Some(Value::new(Range { start: item(first), stop: item(end), step }))
    }

    fn length(&self) -> PyResult {
        if let Some([start, stop, step]) = self.small_parts() {
            return Ok(small_length(start, stop, step).into());
        }
        let negated = calculate(&calculate(&self.start, BinaryOp::Sub, &self.stop)?, BinaryOp::FloorDiv, &self.step)?;
        if less(&negated, &0.into())? { ops::unary(UnaryOp::Neg, &negated) } else { Ok(0.into()) }
    }

    fn item(&self, index: &Value) -> PyResult {
        advance(&self.start, index, &self.step)
    }

    fn has_index(&self, index: &Value) -> PyResult<bool> {
        Ok(!less(index, &0.into())? && less(index, &self.length()?)?)
    }

    /// The index of a plain `int`.
    fn locate(&self, int: &Value) -> PyResult<Option<Value>> {
        let offset = calculate(int, BinaryOp::Sub, &self.start)?;
        let index = calculate(&offset, BinaryOp::FloorDiv, &self.step)?;
        Ok((!ops::truth(&calculate(&offset, BinaryOp::Mod, &self.step)?)? && self.has_index(&index)?).then_some(index))
    }

    /// The length, and of the start and the step those that make a difference.
    fn essence(&self) -> PyResult<Obj<Tuple>> {
        let length = self.length()?;
        let least = |count: i64, part: &Value| {
            Value::from(length.as_small_int().is_none_or(|n| n >= count).then(|| part.clone()))
        };
        Ok(Tuple::of([length.clone(), least(1, &self.start), least(2, &self.step)]))
    }
}

/// The index of each item that equals `wanted`, which need not be an integer.
fn matches<'a>(range: &Obj<Range>, wanted: &'a Value) -> PyResult<impl Iterator<Item = PyResult<usize>> + 'a> {
    let test = |(index, item): (usize, PyResult)| Ok(ops::equal(&item?, wanted)?.then_some(index));
    Ok(ops::items(range.as_value())?.enumerate().map(test).filter_map(Result::transpose))
}

fn iterate(start: Value, step: Value, length: Value) -> PyResult {
    let end = advance(&start, &length, &step)?;
    Ok(match [&start, &step, &length, &end].map(|int| IntRef::of(int).and_then(IntRef::to_i64)) {
        [Some(start), Some(step), Some(length), Some(_)] => {
            Value::new(RangeIterator { next: Cell::new(start), step, remaining: Cell::new(length) })
        }
        _ => Value::new(LongIterator { next: Slot::new(start), step, remaining: Slot::new(length) }),
    })
}

fn reduce_iterator(start: Value, step: Value, remaining: Value) -> PyResult {
    let rest = Range { stop: advance(&start, &remaining, &step)?, start, step };
    Ok((builtin(name!("iter"))?, Tuple::of([Value::new(rest)]), ()).into())
}

/// Over integers that fit in a word, as does the one after the last.
#[derive(Trace, Payload)]
#[payload(RANGE_ITERATOR, core = RangeIterator)]
pub struct RangeIterator {
    next: Cell<i64>,
    step: i64,
    remaining: Cell<i64>,
}

impl RangeIterator {
    /// That of `range(start, stop, step)`, if the three are exact integers and it takes no wider arithmetic than a word's.
    pub fn in_words(parts: [&Value; 3]) -> Option<Self> {
        let word = |index: usize| IntRef::exact(parts[index])?.to_i64();
        let (start, stop, step) = (word(0)?, word(1)?, word(2).filter(|step| *step != 0)?);
        let distance = if step > 0 { stop.checked_sub(start)? } else { start.checked_sub(stop)? };
        let length = if distance > 0 { (distance - 1) / step.checked_abs()? + 1 } else { 0 };
        let _end = start.checked_add(length.checked_mul(step)?)?;
        Some(RangeIterator { next: Cell::new(start), step, remaining: Cell::new(length) })
    }

    pub fn is_spent(&self) -> bool {
        self.remaining.get() == 0
    }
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

#[derive(Trace, Payload)]
#[payload(LONG_ITERATOR)]
struct LongIterator {
    #[untraced]
    next: Slot<Value>,
    #[untraced]
    step: Value,
    #[untraced]
    remaining: Slot<Value>,
}

impl LongIterator {
    fn skip(&self, count: &Value) -> PyResult<()> {
        self.next.set(advance(&self.next.get(), count, &self.step)?);
        self.remaining.set(calculate(&self.remaining.get(), BinaryOp::Sub, count)?);
        Ok(())
    }
}

impl Iterate for LongIterator {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let item = this.next.get();
        ops::truth(&this.remaining.get())?.then(|| this.skip(&1.into()).map(|()| item)).transpose()
    }
}

#[builtins("range")]
mod methods {
    use super::*;

    #[def("__new__(cls, start, stop=..., step=1, /)")]
    fn new(_: &Value, first: &Value, stop: Option<&Value>, step: &Value) -> PyResult {
        let first = ops::index(first)?;
        let (start, stop) = match stop {
            Some(stop) => (first, ops::index(stop)?),
            None => (0.into(), first),
        };
        let step = ops::index(step)?;
        if step.as_small_int() == Some(0) {
            fail!(ValueError, "range() arg 3 must not be zero");
        }
        Ok(Value::new(Range { start, stop, step }))
    }

    #[read_only("start")]
    fn start(this: &Obj<Range>) -> Value {
        this.start.clone()
    }

    #[read_only("stop")]
    fn stop(this: &Obj<Range>) -> Value {
        this.stop.clone()
    }

    #[read_only("step")]
    fn step(this: &Obj<Range>) -> Value {
        this.step.clone()
    }

    #[def("__len__(self, /)")]
    fn len(this: &Obj<Range>) -> PyResult<i64> {
        ops::to_i64(&this.length()?)
    }

    #[def("__bool__(self, /)")]
    fn truth(this: &Obj<Range>) -> PyResult<bool> {
        ops::truth(&this.length()?)
    }

    #[def("__getitem__(self, key, /)")]
    fn get(this: &Obj<Range>, key: &Value) -> PyResult {
        if let Some(slice) = key.downcast::<Slice>() {
            let [start, stop, step] = slice.indices(&this.length()?)?;
            let step = calculate(&this.step, BinaryOp::Mul, &step)?;
            return Ok(Value::new(Range { start: this.item(&start)?, stop: this.item(&stop)?, step }));
        }
        let index = ops::find_index(key)?.ok_or_else(|| sequence::wrong_subscript(key, "range"))?;
        let index = if less(&index, &0.into())? { add(&index, &this.length()?)? } else { index };
        if !this.has_index(&index)? {
            fail!(IndexError, "range object index out of range");
        }
        this.item(&index)
    }

    #[def("__contains__(self, key, /)")]
    fn contains(this: &Obj<Range>, item: &Value) -> PyResult<bool> {
        if is_plain_int(item) {
            return Ok(this.locate(item)?.is_some());
        }
        Ok(matches(this, item)?.next().transpose()?.is_some())
    }

    /// How many items equal a value.
    #[def("count(self, value, /)")]
    fn count(this: &Obj<Range>, value: &Value) -> PyResult<usize> {
        if is_plain_int(value) {
            return Ok(this.locate(value)?.is_some().into());
        }
        matches(this, value)?.try_fold(0, |count, found| found.map(|_| count + 1))
    }

    /// The index of the first item that equals a value.
    #[def("index(self, value, /)")]
    fn index(this: &Obj<Range>, value: &Value) -> PyResult {
        let (found, kind) = if is_plain_int(value) {
            (this.locate(value)?, "range")
        } else {
            (matches(this, value)?.next().transpose()?.map(Value::from), "sequence")
        };
        found.ok_or_else(|| error!(ValueError, "{kind}.index(x): x not in {kind}"))
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<Range>) -> PyResult {
        match RangeIterator::in_words([&this.start, &this.stop, &this.step]) {
            Some(iterator) => Ok(Value::new(iterator)),
            None => iterate(this.start.clone(), this.step.clone(), this.length()?),
        }
    }

    /// An iterator from the last item to the first.
    #[def("__reversed__(self, /)")]
    fn reversed(this: &Obj<Range>) -> PyResult {
        let length = this.length()?;
        iterate(this.item(&add(&length, &(-1).into())?)?, ops::unary(UnaryOp::Neg, &this.step)?, length)
    }

    #[comparisons]
    fn compare(this: &Obj<Range>, other: &Value, op: CompareOp) -> PyResult {
        match other.downcast::<Range>() {
            Some(other) if op.is_equality() => sequence::compare(&*this.essence()?, &*other.essence()?, op),
            _ => Ok(Value::NOT_IMPLEMENTED),
        }
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Range>) -> PyResult<i64> {
        tuple::hash(&this.essence()?)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Range>) -> PyResult {
        let shown = if this.step.as_small_int() == Some(1) { 2 } else { 3 };
        sequence::show("range(", &mut [&this.start, &this.stop, &this.step].into_iter().take(shown).cloned(), ")")
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Range>) -> Value {
        (RANGE.class().clone(), (this.start.clone(), this.stop.clone(), this.step.clone())).into()
    }
}

#[builtins("range_iterator")]
mod iterator {
    use super::*;

    #[def("__length_hint__(self, /)")]
    fn length_hint(this: &Obj<RangeIterator>) -> i64 {
        this.remaining.get()
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<RangeIterator>) -> PyResult {
        reduce_iterator(this.next.get().into(), this.step.into(), this.remaining.get().into())
    }

    #[def("__setstate__(self, state, /)")]
    fn set_state(this: &Obj<RangeIterator>, skipped: i64) {
        let skipped = skipped.clamp(0, this.remaining.get());
        this.next.set(this.next.get().wrapping_add(skipped.wrapping_mul(this.step)));
        this.remaining.set(this.remaining.get() - skipped);
    }
}

#[builtins("longrange_iterator")]
mod long_iterator {
    use super::*;

    #[def("__length_hint__(self, /)")]
    fn length_hint(this: &Obj<LongIterator>) -> Value {
        this.remaining.get()
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<LongIterator>) -> PyResult {
        reduce_iterator(this.next.get(), this.step.clone(), this.remaining.get())
    }

    #[def("__setstate__(self, state, /)")]
    fn set_state(this: &Obj<LongIterator>, skipped: &Value) -> PyResult<()> {
        if !skipped.class().is(INT.class()) {
            fail!(TypeError, "state must be an int, not {}", skipped.type_name());
        }
        let remaining = this.remaining.get();
        if less(skipped, &0.into())? {
            return Ok(());
        }
        this.skip(if less(&remaining, skipped)? { &remaining } else { skipped })
    }
}
