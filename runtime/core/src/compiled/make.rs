//! Makes objects: numbers, displays and strings.

use super::{Borrowed, Flow, Lent, Number, Owned, Py};
use crate::constructs::displays;
use crate::memory::Ref;
use crate::prelude::*;
use crate::types::slice::Slice;

#[inline(always)]
pub(super) fn values<const N: usize>(items: [Owned; N]) -> [Value; N] {
    items.map(Owned::into_value)
}

#[inline(always)]
pub(super) fn made(result: PyResult) -> Flow {
    Ok(Owned::new(result?))
}

#[inline(always)]
pub fn int(int: i64) -> Owned {
    Owned::new(int.into())
}

#[inline(always)]
pub fn wide(int: i128) -> Owned {
    Owned::new(int.into())
}

#[inline(always)]
pub fn float(float: f64) -> Owned {
    Owned::new(float.into())
}

#[inline(always)]
pub fn number(number: Number) -> Owned {
    Owned::new(number.into())
}

#[inline(always)]
pub fn bool(truth: bool) -> Borrowed<'static> {
    Borrowed(Ref::immediate(truth.into()))
}

#[inline]
pub fn tuple<const N: usize>(items: [Owned; N]) -> Owned {
    Owned::new(Tuple::of(values(items)).into())
}

#[inline]
pub fn list<const N: usize>(items: [Owned; N]) -> Owned {
    let mut list = crate::memory::short_vec(N);
    list.extend(values(items));
    Owned::new(list.into())
}

#[inline]
pub fn slice(parts: [Owned; 3]) -> Owned {
    let [start, stop, step] = values(parts);
    Owned::new(Value::new(Slice { start, stop, step }))
}

#[inline]
pub fn set<const N: usize>(items: [Owned; N], _: &mut Py) -> Flow {
    made(crate::types::set::from_items(&values(items)))
}

/// Keys and values take turns.
#[inline]
pub fn dict<const N: usize>(flat: [Owned; N], _: &mut Py) -> Flow {
    made(crate::types::dict::from_flat(&values(flat)))
}

/// An f-string, from its literal pieces and its formatted fields.
#[inline]
pub fn text<const N: usize>(pieces: [Owned; N], _: &mut Py) -> Flow {
    made(displays::join_all(&values(pieces)))
}

/// A list display of constants, which are in a tuple.
#[inline]
pub fn list_of<'a>(constants: impl Lent<'a>, _: &mut Py) -> Flow {
    made(displays::list_of(&constants.borrowed().0))
}

/// Likewise a dict display.
#[inline]
pub fn dict_of<'a>(constants: impl Lent<'a>, _: &mut Py) -> Flow {
    made(displays::dict_of(&constants.borrowed().0))
}

/// A display of literals, whose lists and dicts are new at every depth.
#[inline]
pub fn copy_of<'a>(model: impl Lent<'a>, _: &mut Py) -> Flow {
    made(displays::copy_of(&model.borrowed().0))
}
