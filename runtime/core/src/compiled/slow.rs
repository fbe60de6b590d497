//! What an operation does when its inline path misses. Each consumes its operands, so that a miss is one call.

use crate::cache::AttributeCache;
use crate::constructs::places::Place;
use crate::constructs::updates::{append_for, change_in_place};
use crate::exec::{Held, Shared};
use crate::memory::Ref;
use crate::prelude::*;
use crate::types::function::Function;
use crate::types::int::arithmetic::update_in_place;
use crate::types::list;
use crate::types::slice::{Bounds, Slice};

macro_rules! out_of_line {
    ($($(#[$hint:meta])* fn $name:ident($($parameter:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        $(#[$hint])*
        #[inline(never)]
        pub fn $name($($parameter: $type),*) -> $result $body
    )*};
}

out_of_line! {
    #[cold] fn binary(op: BinaryOp, left: impl Held, right: impl Held) -> PyResult { binary_reusing(op, left, right.value()) }
    #[cold] fn in_place(op: BinaryOp, left: impl Held, right: impl Held) -> PyResult { ops::in_place(op, left.value(), right.value()) }
    #[cold] fn update(op: BinaryOp, is_in_place: bool, variable: &Shared, right: impl Held) -> PyResult<()> {
        update_slot(op, is_in_place, variable, right.value())
    }
    fn append(place: impl Place, is_in_place: bool, left: Value, right: impl Held) -> PyResult {
        append_for(&|text| place.release(text), is_in_place, left, right.value())
    }
    #[cold] fn unary(op: UnaryOp, operand: impl Held) -> PyResult { ops::unary(op, operand.value()) }
    #[cold] fn compare(op: CompareOp, left: impl Held, right: impl Held) -> PyResult { ops::compare(op, left.value(), right.value()) }
    #[cold] fn compare_truth(op: CompareOp, left: impl Held, right: impl Held) -> PyResult<bool> {
        ops::compare_truth(op, left.value(), right.value())
    }
    fn truth(value: impl Held) -> PyResult<bool> { ops::truth(value.value()) }
    fn contains(container: impl Held, item: impl Held) -> PyResult<bool> {
        match ops::fast::contains(container.value(), item.value()) {
            Some(answer) => Ok(answer),
            None => contains_otherwise(container, item),
        }
    }

    fn contains_otherwise(container: impl Held, item: impl Held) -> PyResult<bool> { ops::contains(container.value(), item.value()) }

    // With the rest in other functions, the lookups have no registers to save.
    fn get_item(object: impl Held, key: impl Held) -> PyResult {
        match ops::fast::plain_mapping(object.value(), |protocol| protocol.plain_get_item).and_then(|dict| dict.get_quickly(key.value())?) {
            Some(value) => Ok(value),
            None => get_item_otherwise(object, key),
        }
    }

    fn get_item_otherwise(object: impl Held, key: impl Held) -> PyResult { ops::get_item(object.value(), key.value()) }

    /// Where the object is likely to be of one of the program's classes.
    fn get_item_by_method(object: impl Held, key: impl Held) -> PyResult {
        match object.value().special(Special::GetItem).filter(|method| method.downcast::<Function>().is_some()) {
            Some(method) => ops::call(&method, [object.value(), key.value()]),
            None => get_item(object, key),
        }
    }

    fn set_item(object: impl Held, key: impl Held, value: Value) -> PyResult<()> {
        let Some(dict) = ops::fast::plain_mapping(object.value(), |protocol| protocol.stores_as_dict) else {
            return set_item_otherwise(object, key, value);
        };
        dict.replace_quickly(key.value(), value).map(drop).or_else(|value| dict.insert(key.value(), value))
    }

    fn set_item_otherwise(object: impl Held, key: impl Held, value: Value) -> PyResult<()> { ops::set_item(object.value(), key.value(), &value) }

    /// `variable += piece`, where both are likely to be strings.
    fn append_text(is_in_place: bool, variable: &Shared, piece: impl Held) -> PyResult<()> {
        let mut text = variable.unbind();
        let has_grown = piece.value().exact().is_some_and(|more| Str::append_in_place(&mut text, more));
        std::mem::forget(variable.0.replace(text));
        if has_grown { Ok(()) } else { update_slot(BinaryOp::Add, is_in_place, variable, piece.value()) }
    }

    /// `left + right`, likewise.
    fn add_texts(left: impl Held, right: impl Held) -> PyResult {
        match (left.value().exact::<Str>(), right.value().exact::<Str>()) {
            (Some(left), Some(right)) => left.concat(right).map(Value::from),
            _ => binary(BinaryOp::Add, left, right),
        }
    }

    fn slice_of_list(list: Ref<Obj<List>>, start: i64, stop: i64, step: i64) -> PyResult { list::get_slice(&list, Bounds { start, stop, step }) }

    fn set_slice_of_list(list: Ref<Obj<List>>, start: i64, stop: i64, step: i64, value: Ref) -> PyResult<()> {
        list::set_slice(&list, Bounds { start, stop, step }, &value)
    }

    fn get_slice(object: impl Held, start: Value, stop: Value, step: Value) -> PyResult {
        ops::get_slice(object.value(), Slice { start, stop, step })
    }
    #[cold] fn attr(cache: impl AttributeCache, object: impl Held) -> PyResult { cache.load(object.value().borrowed()) }
    #[cold] fn unpack(iterable: impl Held, targets: &mut [Value]) -> PyResult<()> { ops::unpack(iterable.value(), targets) }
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

/// Nothing borrows from the variable.
#[inline(never)]
fn update_slot(op: BinaryOp, is_in_place: bool, variable: &Shared, right: &Value) -> PyResult<()> {
    let mut left = variable.unbind();
    let has_changed = change_in_place(op, &mut left, right);
    variable.set(left);
    if !has_changed {
        let left = variable.get();
        variable.set(if is_in_place { ops::in_place(op, &left, right) } else { ops::binary(op, &left, right) }?);
    }
    Ok(())
}
