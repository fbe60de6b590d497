//! What lists and tuples have in common: subscripts, searching, comparing and repeating.

use super::slice::{Bounds, Slice, Span};
use super::str::TextBuffer;
use crate::memory::try_vec;
use crate::prelude::*;

pub(crate) trait Sequence {
    /// Lends the items to `read`, which must run no Python code.
    fn lend<R>(&self, read: impl FnOnce(&[Value]) -> R) -> R;

    #[inline(always)]
    fn length(&self) -> usize {
        self.lend(<[Value]>::len)
    }

    #[inline(always)]
    fn at(&self, index: usize) -> Option<Value> {
        self.lend(|items| items.get(index).cloned())
    }
}

impl Sequence for List {
    #[inline(always)]
    fn lend<R>(&self, read: impl FnOnce(&[Value]) -> R) -> R {
        self.scan(read)
    }
}

impl Sequence for Tuple {
    #[inline(always)]
    fn lend<R>(&self, read: impl FnOnce(&[Value]) -> R) -> R {
        read(self)
    }
}

pub enum Subscript {
    Index(i64),
    Slice(Bounds),
}

impl Subscript {
    #[inline(always)]
    pub fn of(key: &Value, owner: &str) -> PyResult<Subscript> {
        Subscript::find(key)?.ok_or_else(|| wrong_subscript(key, owner))
    }

    /// `None` if the key is neither an integer nor a slice.
    #[inline(always)]
    pub fn find(key: &Value) -> PyResult<Option<Subscript>> {
        if let Some(slice) = key.downcast::<Slice>() {
            return Ok(Some(Subscript::Slice(slice.bounds()?)));
        }
        if key.as_small_int().is_none() && key.special(Special::Index).is_none() {
            return Ok(None);
        }
        Ok(Some(Subscript::Index(ops::to_index(key, Some(&exc::IndexError))?)))
    }
}

#[cold]
pub(super) fn wrong_subscript(key: &Value, owner: &str) -> Raised {
    error!(TypeError, "{owner} indices must be integers or slices, not {}", key.type_name())
}

#[inline(always)]
pub(super) fn select(items: &[Value], span: Span) -> Vec<Value> {
    crate::memory::short_vec_of(span.count, |index| items[span.position(index)].clone())
}

/// The right operand of `sequence * count`, where a negative one counts as zero.
pub fn repetitions(count: &Value) -> PyResult<usize> {
    if count.as_small_int().is_none() && count.special(Special::Index).is_none() {
        fail!(TypeError, "can't multiply sequence by non-int of type '{}'", count.type_name());
    }
    Ok(ops::to_index(count, Some(&exc::OverflowError))?.max(0) as usize)
}

pub(super) fn repeat(sequence: &impl Sequence, count: usize) -> PyResult<Vec<Value>> {
    let mut repeated = try_vec(sequence.length().saturating_mul(count))?;
    sequence.lend(|items| match items {
        [] => {}
        [item] => repeated.extend((0..count).map(|_| item.clone())),
        _ => (0..count).for_each(|_| repeated.extend_from_slice(items)),
    });
    Ok(repeated)
}

pub(crate) fn concatenate<S: Sequence>(left: &S, right: &S) -> PyResult<Vec<Value>> {
    let mut joined = try_vec(left.length() + right.length())?;
    left.lend(|items| joined.extend_from_slice(items));
    right.lend(|items| joined.extend_from_slice(items));
    Ok(joined)
}

/// The first position in `start..stop` of an item that equals `wanted`.
pub(crate) fn find(sequence: &impl Sequence, wanted: &Value, mut start: usize, stop: usize) -> PyResult<Option<usize>> {
    let may_be_equal = |item: &Value| item.is(wanted) || ops::equal_without_code(item, wanted) != Some(false);
    loop {
        let candidate = sequence.lend(|items| {
            let position = start + items.get(start..stop.min(items.len()))?.iter().position(may_be_equal)?;
            Some((position, items[position].clone()))
        });
        let Some((position, item)) = candidate else { return Ok(None) };
        if ops::equal(&item, wanted)? {
            return Ok(Some(position));
        }
        start = position + 1;
    }
}

/// The `index` method.
pub(super) fn index(
    sequence: &impl Sequence,
    wanted: &Value,
    start: &Value,
    stop: Option<&Value>,
    owner: &str,
) -> PyResult<usize> {
    let number = |bound: &Value| {
        if bound.as_small_int().is_none() && bound.special(Special::Index).is_none() {
            fail!(TypeError, "slice indices must be integers or have an __index__ method");
        }
        ops::to_index(bound, None)
    };
    let fit = |bound: i64| if bound < 0 { (bound + sequence.length() as i64).max(0) } else { bound } as usize;
    let (start, stop) = (number(start)?, stop.map_or(Ok(i64::MAX), number)?);
    find(sequence, wanted, fit(start), fit(stop))?
        .ok_or_else(|| error!(ValueError, "{owner}.index(x): x not in {owner}"))
}

pub(super) fn count(sequence: &impl Sequence, wanted: &Value) -> PyResult<usize> {
    let (mut count, mut start) = (0, 0);
    while let Some(position) = find(sequence, wanted, start, usize::MAX)? {
        (count, start) = (count + 1, position + 1);
    }
    Ok(count)
}

/// How many items from `start` on are the same objects in both.
#[inline(always)]
fn identical_from(left: &[Value], right: &[Value], start: usize) -> usize {
    let [left, right] = [left, right].map(|items| items.get(start..).unwrap_or_default());
    left.iter().zip(right).take_while(|(left, right)| left.is(right)).count()
}

/// The first items that differ decide, and without any, the lengths.
pub(super) fn compare<S: Sequence>(left: &S, right: &S, op: CompareOp) -> PyResult {
    let mut index = 0;
    loop {
        index += left.lend(|left| right.lend(|right| identical_from(left, right, index)));
        let (Some(first), Some(second)) = (left.at(index), right.at(index)) else { break };
        if !ops::equal(&first, &second)? {
            if index >= left.length().min(right.length()) {
                // The comparison has shortened a list.
                break;
            }
            return if op.is_equality() { Ok((op == CompareOp::Ne).into()) } else { ops::compare(op, &first, &second) };
        }
        index += 1;
    }
    Ok(op.test(&left.length(), &right.length()).into())
}

/// The `repr` of each item, with commas between them.
pub fn show(open: &str, items: &mut dyn Iterator<Item = Value>, close: &str) -> PyResult {
    let mut text = TextBuffer::default();
    text.push_text(open);
    for (index, item) in items.enumerate() {
        text.push_text(if index > 0 { ", " } else { "" });
        text.try_push_str(&*ops::repr(&item)?)?;
    }
    text.push_text(close);
    text.try_finish().map(Value::from)
}
