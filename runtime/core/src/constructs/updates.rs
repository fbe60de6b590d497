//! Augmented assignment, in which a string or a large integer that has no other reference may change in place.

use crate::prelude::*;
use crate::types::int::arithmetic::update_in_place;

/// A string that only this variable holds grows where it is, which keeps `text += piece` in a loop linear.
pub fn update_variable(op: BinaryOp, is_in_place: bool, variable: &mut Value, right: &Value) -> PyResult<()> {
    if !change_in_place(op, variable, right) {
        *variable = if is_in_place { ops::in_place(op, variable, right) } else { ops::binary(op, variable, right) }?;
    }
    Ok(())
}

/// Tells whether it did. Runs no Python code.
#[inline]
pub(crate) fn change_in_place(op: BinaryOp, left: &mut Value, right: &Value) -> bool {
    match right.exact() {
        Some(more) => op == BinaryOp::Add && Str::append_in_place(left, more),
        None => update_in_place(op, left, right),
    }
}

/// [`update_variable`] for a string that has been read from a place, which is about to get the sum.
pub(crate) fn append_for(release: &dyn Fn(&Value), is_in_place: bool, mut left: Value, right: &Value) -> PyResult {
    if let (Some(text), Some(more)) = (left.exact::<Str>(), right.exact::<Str>())
        && left.own_reference_count() == Some(2)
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
