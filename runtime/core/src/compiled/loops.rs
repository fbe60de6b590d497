//! `for`. Ranges, lists, tuples and plain strings need no iterator object, and pairs need no tuple.

use super::operations::unpack;
use super::{Borrowed, Flow, Lent, Owned, Py};
use crate::exec::locals::{Cursor, Loop};
use crate::exec::side_exit::holds;
use crate::exec::{Held, Operand};
use crate::memory::Ref;
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::iterators::pair_maker;
use crate::types::range::Range;

const FROM_THE_START: Cursor = Cursor { position: 0, limit: 0, step: 1 };

/// Beyond this, adding a step could overflow.
const LARGEST_BOUND: u64 = 1 << 62;

fn counting_from(count: i64) -> Cursor {
    Cursor { position: 0, limit: count, step: 0 }
}

#[inline(always)]
fn small_range(iterable: &Value) -> Option<Cursor> {
    let range = iterable.exact::<Range>()?;
    Some(Cursor {
        position: range.start.as_small_int()?,
        limit: range.stop.as_small_int()?,
        step: range.step.as_small_int()?,
    })
}

/// Whether [`Loop::follow`] can take it as it is.
#[inline]
pub(super) fn needs_no_iterator(iterable: &Value) -> bool {
    ops::is_counted_through(iterable) || small_range(iterable).is_some()
}

#[inline(never)]
fn source_of(iterable: Value) -> PyResult {
    if needs_no_iterator(&iterable) { Ok(iterable) } else { ops::iter(&iterable) }
}

#[inline(always)]
fn is_within(Cursor { position, limit, step }: Cursor) -> bool {
    if step > 0 { position < limit } else { position > limit }
}

/// Unbound at the end, which keeps the result in one register.
#[inline(never)]
fn item_at(source: Ref, position: i64) -> PyResult {
    let item = if source.heap_shape().is_none_or(|shape| shape.index() <= Core::List.shape().index()) {
        match source.exact::<Tuple>() {
            Some(tuple) => tuple.get(position as usize).cloned(),
            None => source
                .exact::<Str>()
                .and_then(|text| text.ascii_character(position as usize).or_else(|| text.get(position))),
        }
    } else if let Some(list) =
        source.downcast::<List>().filter(|_| !source.with_class(|class| class.has_special(Special::Next)))
    {
        list.get(position as usize)
    } else if let Some(bytes) = source.downcast::<Bytes>().filter(|_| ops::is_counted_through(&source)) {
        bytes.get(position).map(Value::from)
    } else {
        ops::next(&source)?
    };
    Ok(item.unwrap_or(Value::UNBOUND))
}

/// For any iterable.
impl Loop<'_> {
    #[inline(always)]
    pub fn begin(&self, iterable: impl Operand, py: &mut Py) -> Flow<()> {
        let iterable = iterable.hold().into_value();
        let source = if iterable.exact::<List>().is_some() { iterable } else { source_of(iterable)? };
        self.follow(source, py);
        Ok(())
    }

    /// For what a generator expression is given: an iterator, or what [needs none](needs_no_iterator).
    #[inline(always)]
    pub fn follow(&self, source: impl Operand, _: &mut Py) {
        let source = source.hold().into_value();
        let old = match small_range(&source) {
            Some(cursor) => self.start(Loop::RANGE, cursor),
            None => self.start(source, FROM_THE_START),
        };
        // Each way out of a loop ends it.
        std::mem::forget(old);
    }

    /// Stands in for `enumerate(iterable, count)`.
    #[inline(always)]
    pub fn begin_counting(&self, iterable: impl Operand, count: i64, _: &mut Py) -> Flow<()> {
        let iterable = iterable.hold().into_value();
        let source = if ops::is_counted_through(&iterable) { iterable } else { ops::iter(&iterable)? };
        std::mem::forget(self.start(source, counting_from(count)));
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next(&self, _: &mut Py) -> Flow<Option<Owned>> {
        let (source, position) = (self.source(), self.cursor().position);
        if let Some(list) = source.exact::<List>() {
            self.move_to(position + 1);
            return Ok(list.get(position as usize).map(Owned::new));
        } else if source.is(&Loop::RANGE) {
            return Ok(self.next_int().map(|int| Owned::new(Value::small_int(int).unwrap_or_default())));
        }
        self.move_to(position + 1);
        let item = item_at(source, position)?;
        Ok(if item.is_unbound() { None } else { Some(Owned::new(item)) })
    }

    /// After [`Loop::begin_counting`].
    #[inline(always)]
    pub fn next_counted(&self, py: &mut Py) -> Flow<Option<(i64, Owned)>> {
        let Cursor { position, limit, .. } = self.cursor();
        Ok(self.next(py)?.map(|item| (limit + position, item)))
    }

    /// For two targets, where the source is likely to be an `enumerate`, a `zip` or the items of a dict.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_pair(&self, py: &mut Py) -> Flow<Option<(Owned, Owned)>> {
        #[inline(never)]
        fn parts(item: Value) -> PyResult<[Value; 2]> {
            unpack(item)
        }
        let pair = match pair_maker(&self.source()) {
            Some(next_pair) => next_pair(&self.source())?,
            None => self.next(py)?.map(|item| parts(item.into_value())).transpose()?,
        };
        Ok(pair.map(|[first, second]| (Owned::new(first), Owned::new(second))))
    }
}

/// For a range or a list, after a guard. None of this runs Python code.
impl Loop<'_> {
    #[inline(always)]
    pub fn begin_range(&self, position: i64, limit: i64, step: i64) -> Option<()> {
        holds()?;
        let is_safe =
            step.unsigned_abs() == 1 || step != 0 && (limit.unsigned_abs() | step.unsigned_abs()) < LARGEST_BOUND;
        is_safe.then(|| std::mem::forget(self.start(Loop::RANGE, Cursor { position, limit, step })))
    }

    #[inline(always)]
    pub fn has_int(&self) -> bool {
        is_within(self.cursor())
    }

    #[inline(always)]
    pub fn next_int(&self) -> Option<i64> {
        let cursor = Some(self.cursor()).filter(|cursor| is_within(*cursor))?;
        self.move_to(cursor.position.wrapping_add(cursor.step));
        Some(cursor.position)
    }

    /// With a `count`, it stands in for `enumerate`.
    #[inline(always)]
    pub fn begin_list<'a>(&self, list: impl Lent<'a>, count: impl Into<Option<i64>>) -> Option<()> {
        holds()?;
        let list = list.borrowed().0.exact::<List>()?.to_value();
        std::mem::forget(self.start(list, count.into().map_or(FROM_THE_START, counting_from)));
        Some(())
    }

    #[inline(always)]
    pub fn has_item(&self) -> bool {
        self.source().exact::<List>().is_some_and(|list| (self.cursor().position as usize) < list.len())
    }

    #[inline(always)]
    pub fn next_item<'a>(&self, py: &'a Py) -> Option<Borrowed<'a>> {
        let position = self.cursor().position;
        let item = py.item(self.source().exact::<List>()?, position as usize)?;
        self.move_to(position + 1);
        Some(item)
    }

    #[inline(always)]
    pub fn next_counted_item<'a>(&self, py: &'a Py) -> Option<(i64, Borrowed<'a>)> {
        let Cursor { position, limit, .. } = self.cursor();
        Some((limit + position, self.next_item(py)?))
    }
}
