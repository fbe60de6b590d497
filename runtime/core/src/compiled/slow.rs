//! What an operation does when its inline path misses. Each consumes its operands, so that a miss is one call.

use super::Held;
use super::places::Place;
use crate::cache::{AttributeCache, Global};
use crate::exec::Frame;
use crate::prelude::*;
use crate::types::int::arithmetic::update_in_place;

macro_rules! out_of_line {
    ($(fn $name:ident($($parameter:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        #[cold]
        #[inline(never)]
        pub fn $name($($parameter: $type),*) -> $result $body
    )*};
}

out_of_line! {
    fn binary(op: BinaryOp, left: impl Held, right: impl Held) -> PyResult {
        binary_reusing(op, left, right.value())
    }

    fn in_place(op: BinaryOp, left: impl Held, right: impl Held) -> PyResult {
        ops::in_place(op, left.value(), right.value())
    }

    fn update(op: BinaryOp, is_in_place: bool, variable: &mut Value, right: impl Held) -> PyResult<()> {
        update_variable(op, is_in_place, variable, right.value())
    }

    fn append(place: impl Place, is_in_place: bool, left: Value, right: impl Held) -> PyResult {
        append_for(&|text| place.release(text), is_in_place, left, right.value())
    }

    fn unary(op: UnaryOp, operand: impl Held) -> PyResult {
        ops::unary(op, operand.value())
    }

    fn compare(op: CompareOp, left: impl Held, right: impl Held) -> PyResult {
        ops::compare(op, left.value(), right.value())
    }

    fn compare_truth(op: CompareOp, left: impl Held, right: impl Held) -> PyResult<bool> {
        ops::compare_truth(op, left.value(), right.value())
    }

    fn truth(value: impl Held) -> PyResult<bool> {
        ops::truth(value.value())
    }

    fn get_item(object: impl Held, key: impl Held) -> PyResult {
        ops::get_item(object.value(), key.value())
    }

    fn set_item(object: impl Held, key: impl Held, value: Value) -> PyResult<()> {
        ops::set_item(object.value(), key.value(), &value)
    }

    fn attr(site: impl AttributeCache, object: impl Held) -> PyResult {
        site.load(object.value().borrowed())
    }

    fn global(global: &'static Global, frame: &Frame) -> PyResult {
        global.load(frame)
    }

    fn unpack(iterable: impl Held, targets: &mut [Value]) -> PyResult<()> {
        ops::unpack(iterable.value(), targets)
    }
}

/// A temporary may become the result.
#[inline(always)]
fn binary_reusing<L: Held>(op: BinaryOp, left: L, right: &Value) -> PyResult {
    if !L::OWNED {
        return ops::binary(op, left.value(), right);
    }
    let mut left = left.into_value();
    if update_in_place(op, &mut left, right) { Ok(left) } else { ops::binary(op, &left, right) }
}

/// A string that only this variable holds grows where it is, which keeps `text += piece` in a loop linear.
pub fn update_variable(op: BinaryOp, is_in_place: bool, variable: &mut Value, right: &Value) -> PyResult<()> {
    if let Some(count) = variable.as_small_int().filter(|_| op == BinaryOp::Add)
        && (right.is(&Value::TRUE) || right.is(&Value::FALSE))
    {
        *variable = (count + i64::from(right.is(&Value::TRUE))).into();
        return Ok(());
    }
    let has_grown = op == BinaryOp::Add && right.exact().is_some_and(|more| Str::append_in_place(variable, more));
    if !has_grown && !update_in_place(op, variable, right) {
        *variable = if is_in_place { ops::in_place(op, variable, right) } else { ops::binary(op, variable, right) }?;
    }
    Ok(())
}

/// Likewise for a string that has been read from a place, which is about to get the sum.
fn append_for(release: &dyn Fn(&Value), is_in_place: bool, mut left: Value, right: &Value) -> PyResult {
    if let (Some(text), Some(more)) = (left.exact::<Str>(), right.exact::<Str>())
        && left.reference_count() == Some(2)
        && !left.is(right)
    {
        // Asking for a large block is a system call.
        if !Str::has_room_for(text, more) {
            Str::ensure_room(text.as_bytes().len() + more.as_bytes().len())?;
        }
        release(&left);
    }
    update_variable(BinaryOp::Add, is_in_place, &mut left, right).map(|()| left)
}
