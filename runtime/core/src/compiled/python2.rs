//! What Python 2's builtins do with the commonest arguments. All of it is inline, so a Python 3 program has none of it.

use super::fusion::{Sink, sink::Gather};
use super::{Arithmetic, Known, Number};
use crate::ops::fast;
use crate::prelude::*;
use crate::types::int::Int;
use crate::types::slice::Slice;

impl Number {
    /// A guard, for a `/` that rounds down if both are integers.
    #[inline(always)]
    pub fn divided(self, divisor: Number) -> Option<Number> {
        match (self, divisor) {
            (Number::Int(left), Number::Int(right)) => left.quotient(right).map(Number::Int),
            _ => self.real().over(divisor.real()).map(Number::Float),
        }
    }
}

#[inline(always)]
pub(super) fn divide(left: &Value, right: &Value) -> Option<Value> {
    let are_whole = left.as_small_int().is_some() && right.as_small_int().is_some();
    if are_whole { fast::binary(BinaryOp::FloorDiv, left, right) } else { fast::binary(BinaryOp::TrueDiv, left, right) }
}

/// `object[start:stop]`, in which a bound that is left out is `Ellipsis`.
#[inline]
pub(super) fn slice(object: &Value, start: &Value, stop: &Value) -> Option<PyResult> {
    let bound =
        |it: &Value| if it.is(&Value::ELLIPSIS) { Some(Value::NONE) } else { it.as_small_int().map(|_| it.clone()) };
    let is_plain = object.exact::<Str>().is_some() || object.exact::<List>().is_some();
    let slice = Slice { start: bound(start)?, stop: bound(stop)?, step: Value::NONE };
    is_plain.then(|| ops::get_slice(object, slice))
}

/// `isinstance`, unless the answer is one that Python 2 may give differently.
#[inline]
pub(super) fn is_instance(object: &Value, classes: &Value) -> Option<bool> {
    let is_disguised = || {
        object.downcast::<Int>().is_some()
            || object.downcast::<Class>().is_some()
            || object.exact::<Str>().is_none() && object.downcast::<Str>().is_some()
    };
    for class in classes.exact::<Tuple>().map_or(std::slice::from_ref(classes), |tuple| tuple.as_slice()) {
        let class = class.downcast::<Class>()?;
        if !class.as_value().with_class(|meta| meta.protocol().plain_instance_check) {
            return None;
        }
        let (is_related, is_frank) = object.with_class(|own| (own.is_subclass(class), own.protocol().tells_its_class));
        if is_related {
            return (!class.is_native() || !is_disguised()).then_some(true);
        } else if !is_frank || class.is_native() && object.downcast::<Int>().is_some() {
            return None;
        }
    }
    Some(false)
}

/// `sum`, which makes up for no rounding.
pub struct PlainSum(Value);

impl Default for PlainSum {
    #[inline(always)]
    fn default() -> Self {
        PlainSum(0.into())
    }
}

impl Sink for PlainSum {
    #[inline(always)]
    fn stands_for(callee: &Value) -> bool {
        Known::PlainSum.is(callee)
    }

    #[inline(always)]
    fn take(&mut self, item: Value) -> PyResult<bool> {
        let quick = fast::binary(BinaryOp::Add, &self.0, &item);
        self.0 = quick.map_or_else(|| ops::binary(BinaryOp::Add, &self.0, &item), Ok)?;
        Ok(false)
    }

    #[inline(always)]
    fn finish(self, _: &Value, _: impl FnOnce(Value) -> PyResult) -> PyResult {
        Ok(self.0)
    }
}

/// `sorted`, which takes `cmp` as its second argument.
#[derive(Default)]
pub struct OldSorted(Gather);

impl Sink for OldSorted {
    #[inline(always)]
    fn stands_for(callee: &Value) -> bool {
        Known::OldSorted.is(callee)
    }

    #[inline(always)]
    fn take(&mut self, item: Value) -> PyResult<bool> {
        self.0.take(item)
    }

    #[inline(always)]
    fn finish(self, callee: &Value, call: impl FnOnce(Value) -> PyResult) -> PyResult {
        self.0.finish(callee, call)
    }
}
