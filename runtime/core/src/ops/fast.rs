//! Arithmetic on small integers and plain floats, which allocates nothing and cannot fail. Each function gives `None`
//! for whatever it leaves to the methods of `int` and `float`.

use crate::prelude::*;

#[inline(always)]
pub fn ints(op: BinaryOp, left: i64, right: i64) -> Option<Value> {
    Value::small_int(match op {
        BinaryOp::Add => left + right,
        BinaryOp::Sub => left - right,
        BinaryOp::Mul => left.checked_mul(right)?,
        BinaryOp::TrueDiv if right != 0 => return Value::plain_float(left as f64 / right as f64),
        BinaryOp::FloorDiv if right > 0 => left.div_euclid(right),
        BinaryOp::Mod if right > 0 => left.rem_euclid(right),
        BinaryOp::LShift if (0..50).contains(&right) => left.checked_mul(1 << right)?,
        BinaryOp::RShift if right >= 0 => left >> right.min(63),
        BinaryOp::And => left & right,
        BinaryOp::Or => left | right,
        BinaryOp::Xor => left ^ right,
        _ => return None,
    })
}

#[inline(always)]
pub fn floats(op: BinaryOp, left: f64, right: f64) -> Option<Value> {
    Value::plain_float(match op {
        BinaryOp::Add => left + right,
        BinaryOp::Sub => left - right,
        BinaryOp::Mul => left * right,
        BinaryOp::TrueDiv if right != 0.0 => left / right,
        BinaryOp::Pow if left > 0.0 => Some(left.powf(right)).filter(|power| power.is_finite())?,
        _ => return None,
    })
}

#[inline(always)]
pub(super) fn as_float(value: &Value) -> Option<f64> {
    value.as_plain_float().or_else(|| value.as_small_int().map(|int| int as f64))
}

#[inline(always)]
pub fn binary(op: BinaryOp, left: &Value, right: &Value) -> Option<Value> {
    match (left.as_small_int(), right.as_small_int()) {
        (Some(left), Some(right)) => ints(op, left, right),
        _ => floats(op, as_float(left)?, as_float(right)?),
    }
}

/// `mixed` adds the case of one integer and one float, which costs code unless one of them is a constant.
#[inline(always)]
pub fn compare(op: CompareOp, left: &Value, right: &Value, mixed: bool) -> Option<bool> {
    Some(if let (Some(left), Some(right)) = (left.as_small_int(), right.as_small_int()) {
        op.test(&left, &right)
    } else if mixed {
        op.test(&as_float(left)?, &as_float(right)?)
    } else {
        op.test(&left.as_plain_float()?, &right.as_plain_float()?)
    })
}

/// Of two small integers or plain floats.
#[inline(always)]
pub fn order(left: &Value, right: &Value) -> Option<std::cmp::Ordering> {
    as_float(left)?.partial_cmp(&as_float(right)?)
}

#[inline(always)]
pub fn unary(op: UnaryOp, operand: &Value) -> Option<Value> {
    match (op, operand.as_small_int()) {
        (UnaryOp::Neg, Some(int)) => Value::small_int(-int),
        (UnaryOp::Invert, Some(int)) => Value::small_int(!int),
        (UnaryOp::Neg, None) => Value::plain_float(-operand.as_plain_float()?),
        _ => None,
    }
}

/// Gives `found` the truth of what needs no look at the heap. An `Option` between the two would cost many instructions.
#[inline(always)]
pub fn truth_or<T>(value: &Value, found: impl FnOnce(bool) -> T, otherwise: impl FnOnce() -> T) -> T {
    if value.is(&Value::TRUE) {
        found(true)
    } else if value.is(&Value::FALSE) || value.is_none() {
        found(false)
    } else if let Some(int) = value.as_small_int() {
        found(int != 0)
    } else {
        otherwise()
    }
}

/// The truth of what calls nothing to tell it.
#[inline(always)]
pub fn truth(value: &Value) -> Option<bool> {
    let Some(shape) = value.heap_shape() else { return truth_or(value, Some, || None) };
    if shape.index() <= Core::List.shape().index() {
        return len(value).map(|length| length > 0);
    }
    value.is_known_to(|protocol| protocol.truth == crate::object::Truth::Always).then_some(true)
}

/// The length of a plain list, string, tuple or dict.
#[inline(always)]
pub fn len(value: &Value) -> Option<usize> {
    if let Some(list) = value.exact::<List>() {
        return Some(list.len());
    }
    // Keeps the tests from becoming a table of jumps.
    std::hint::cold_path();
    if let Some(text) = value.exact::<Str>() {
        return Some(text.len());
    }
    std::hint::cold_path();
    value.exact::<Tuple>().map(|tuple| tuple.len()).or_else(|| value.exact::<Dict>().map(|dict| dict.len()))
}

/// `==` for two plain strings, unless that takes a comparison of many bytes.
#[inline(always)]
pub fn equal_texts(left: &Value, right: &Value) -> Option<bool> {
    let (left, right) = (left.exact::<Str>()?, right.exact::<Str>()?);
    if left.is(right) { Some(true) } else { left.equals_shortly(right) }
}

/// A `dict`, or an instance of a subclass that is known to keep one of its methods.
#[inline(always)]
pub(crate) fn plain_mapping(value: &Value, keeps: impl FnOnce(crate::object::Protocol) -> bool) -> Option<&Obj<Dict>> {
    value.exact().or_else(|| value.downcast().filter(|_| value.is_known_to(keeps)))
}

/// `item in container`, for a plain dict or set that needs no comparison, a plain tuple of short strings, or a letter in a
/// short string.
#[inline(always)]
pub fn contains(container: &Value, item: &Value) -> Option<bool> {
    if let Some(dict) = container.exact::<Dict>() {
        return dict.has_quickly(item);
    } else if let Some(set) = crate::types::set::Set::plain(container) {
        return set.has_quickly(item);
    } else if let Some(text) = container.exact::<Str>() {
        let [letter] = item.exact::<Str>()?.as_bytes() else { return None };
        return (text.as_bytes().len() <= 16).then(|| text.as_bytes().iter().any(|other| other == letter));
    }
    for other in container.exact::<Tuple>()?.iter() {
        if other.is(item) || equal_texts(other, item)? {
            return Some(true);
        }
    }
    Some(false)
}

/// `isinstance`, for a class with no hook, or a tuple of such.
#[inline(always)]
pub fn is_instance(object: &Value, classes: &Value) -> Option<bool> {
    object.with_class(|actual| {
        for class in classes.exact::<Tuple>().map_or(std::slice::from_ref(classes), |tuple| tuple.as_slice()) {
            if actual.is(class)
                || actual.is_known_subclass(class.downcast::<Class>().filter(|it| it.has_plain_checks())?)?
            {
                return Some(true);
            } else if !actual.known_protocol()?.tells_its_class {
                return None;
            }
        }
        Some(false)
    })
}

/// The place of `index` in a sequence, counting a negative one from the end. It may still be out of range.
#[inline(always)]
pub fn position(index: i64, length: usize) -> usize {
    if index < 0 { length.wrapping_add(index as usize) } else { index as usize }
}

/// What `read` finds at the [`position`]. The common case takes one comparison, which is also the check of the bounds.
#[inline(always)]
pub(crate) fn read_at<T>(index: i64, length: usize, read: impl Fn(usize) -> Option<T>) -> Option<T> {
    if let found @ Some(_) = read(index as usize) {
        return found;
    }
    std::hint::cold_path();
    if index < 0 { read(length.wrapping_add(index as usize)) } else { None }
}
