//! Slices of lists, which need no slice object, and no new list where they are only assigned to another slice.

use super::Held;
use crate::memory::{recycle, try_vec};
use crate::prelude::*;
use crate::types::list;
use crate::types::slice::Slice;

/// The value of `object[start:stop:step]`, on its way into another slice.
pub enum Cut {
    /// Of a list.
    Items(Vec<Value>),
    Object(Value),
}

impl Cut {
    #[inline(always)]
    pub(super) fn of(object: impl Held, slice: Slice) -> PyResult<Cut> {
        match (object.value().exact::<List>(), slice.small_bounds()) {
            (Some(list), Some(bounds)) => {
                std::mem::forget(slice);
                list::select(list, bounds).map(Cut::Items)
            }
            _ => get(object, slice.start, slice.stop, slice.step).map(Cut::Object),
        }
    }

    /// `self + other`
    #[inline]
    pub fn joined(self, other: Cut) -> PyResult<Cut> {
        match (self, other) {
            (Cut::Items(mut first), Cut::Items(mut second)) => {
                let mut items = try_vec(first.len() + second.len())?;
                items.append(&mut first);
                items.append(&mut second);
                [first, second].into_iter().for_each(recycle);
                Ok(Cut::Items(items))
            }
            (first, second) => ops::binary(BinaryOp::Add, &first.into_value(), &second.into_value()).map(Cut::Object),
        }
    }

    #[inline(always)]
    pub(super) fn into_value(self) -> Value {
        match self {
            Cut::Items(items) => new_list(items),
            Cut::Object(object) => object,
        }
    }

    #[inline(always)]
    pub(super) fn assign_to(self, object: impl Held, slice: Slice) -> PyResult<()> {
        match (object.value().exact::<List>(), slice.small_bounds(), self) {
            (Some(list), Some(bounds), Cut::Items(items)) => {
                std::mem::forget(slice);
                list::assign(list, bounds, items)
            }
            (_, _, cut) => set(object, slice.start, slice.stop, slice.step, cut.into_value()),
        }
    }
}

#[inline(never)]
fn new_list(items: Vec<Value>) -> Value {
    items.into()
}

#[inline(never)]
fn get(object: impl Held, start: Value, stop: Value, step: Value) -> PyResult {
    ops::get_slice(object.value(), Slice { start, stop, step })
}

#[inline(never)]
fn set(object: impl Held, start: Value, stop: Value, step: Value, value: Value) -> PyResult<()> {
    ops::set_slice(object.value(), Slice { start, stop, step }, &value)
}
