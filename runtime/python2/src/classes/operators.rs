//! Classic division, and the coercion that comes before any operator of a classic instance.

use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;

use super::{call_special, call_special_with, is_classic_instance, specials};

fn operators() -> impl Iterator<Item = BinaryOp> {
    (0..=BinaryOp::Xor as u8).map(BinaryOp::numbered).filter(|op| *op != BinaryOp::MatMul)
}

pub(super) fn is_binary(special: Special) -> bool {
    matches!(special, Special::DivMod | Special::RDivMod) || operators().any(|op| op.methods().contains(&special))
}

/// What an object's `__coerce__` makes of it and another.
fn coerce_by(object: &Value, other: &Value) -> PyResult<Option<(Value, Value)>> {
    let pair = call_special(name!("__coerce__"), [object, other])?;
    let Some(pair) = pair.filter(|pair| !pair.is_none() && !pair.is_not_implemented()) else { return Ok(None) };
    match pair.downcast::<Tuple>().map(|pair| pair.as_slice()) {
        Some([first, second]) => Ok(Some((first.clone(), second.clone()))),
        _ => fail!(TypeError, "coercion should return None or 2-tuple"),
    }
}

/// `None` if neither knows how.
pub fn coerce(left: &Value, right: &Value) -> PyResult<Option<(Value, Value)>> {
    if super::type_of(left).is(&super::type_of(right)) && !is_classic_instance(left) && left.class().style.get() == 0 {
        return Ok(Some((left.clone(), right.clone())));
    }
    match coerce_by(left, right)? {
        None => Ok(coerce_by(right, left)?.map(|(right, left)| (left, right))),
        pair => Ok(pair),
    }
}

/// The whole operation that a method is one side of, on the operands as that method gets them.
fn operate(name: &Obj<Str>, this: &Value, other: &Value) -> PyResult {
    let special = name.as_str().and_then(Special::spelled);
    let place = operators().find_map(|op| Some((op, op.methods().iter().position(|it| Some(*it) == special)?)));
    let div_mod = |left, right| ops::call(&crate::builtins::modern("divmod"), [left, right]);
    match (place, name.as_bytes()) {
        (Some((op, 0)), _) => ops::binary(op, this, other),
        (Some((op, 1)), _) => ops::binary(op, other, this),
        (Some((op, _)), _) => ops::in_place(op, this, other),
        (_, b"__divmod__") => div_mod(this, other),
        (_, b"__rdivmod__") => div_mod(other, this),
        (_, b"__rdiv__") => divide(other, this, false),
        (_, name) => divide(this, other, name == b"__idiv__"),
    }
}

/// The method of this name of a classic instance.
pub(super) fn coercing(name: &Value, args: Args) -> PyResult {
    let name = name.downcast().unwrap_or(Str::empty());
    let [this, other] = args.positional() else {
        return call_special_with(name, args.lend())?.ok_or_else(|| super::lacks(&args.positional()[0], name));
    };
    let (this, other) = match coerce_by(this, other)? {
        Some((this, other)) if !is_classic_instance(&this) => {
            ophid_runtime::exec::stack::check(" after coercion")?;
            return operate(name, &this, &other);
        }
        Some(pair) => pair,
        None => (this.clone(), other.clone()),
    };
    Ok(call_special(name, [&this, &other])?.unwrap_or(Value::NOT_IMPLEMENTED))
}

/// One operand's turn. A class of the library has only the method of true division.
fn attempt(old: &Obj<Str>, modern: Special, this: &Value, other: &Value) -> PyResult<Option<Value>> {
    if is_classic_instance(this) {
        let result = coercing(old.as_value(), Args::from_refs(&[this.borrowed(), other.borrowed()]))?;
        return Ok(Some(result).filter(|result| !result.is_not_implemented()));
    }
    let class = this.class();
    let method = class.lookup(old).or_else(|| specials::search(&class, old, modern.name()).map(|(method, _)| method));
    method.map_or(Ok(None), |method| ops::attempt(method, this, other))
}

/// `/` and `/=`
#[inline]
pub fn divide(left: &Value, right: &Value, is_in_place: bool) -> PyResult {
    let is_int = |value: &Value| IntRef::exact(value).is_some() || value.as_bool().is_some();
    let is_real = |value: &Value| is_int(value) || value.as_plain_float().is_some();
    if is_int(left) && is_int(right) {
        ops::binary(BinaryOp::FloorDiv, left, right)
    } else if is_real(left) && is_real(right) {
        if !ops::truth(right)? {
            return Err(crate::errors::settled(error!(ZeroDivisionError, "float division by zero")));
        }
        ops::binary(BinaryOp::TrueDiv, left, right)
    } else {
        divide_by_methods(left, right, is_in_place)
    }
}

#[inline(never)]
fn divide_by_methods(left: &Value, right: &Value, is_in_place: bool) -> PyResult {
    let forward = (name!("__div__"), Special::TrueDiv, left, right);
    let backward = (name!("__rdiv__"), Special::RTrueDiv, right, left);
    let (outer, inner) = (left.class(), right.class());
    let overrides =
        || inner.lookup(backward.0).map(|it| it.identity()) != outer.lookup(backward.0).map(|it| it.identity());
    let turns = match is_classic_instance(left) {
        false if inner.is(&outer) => [Some(forward), None],
        false if inner.is_subclass(&outer) && overrides() => [Some(backward), Some(forward)],
        _ => [Some(forward), Some(backward)],
    };
    let in_place = is_in_place.then_some((name!("__idiv__"), Special::ITrueDiv, left, right));
    for (old, modern, this, other) in in_place.into_iter().chain(turns.into_iter().flatten()) {
        if let Some(result) = attempt(old, modern, this, other)? {
            return Ok(result);
        }
    }
    let (symbol, left, right) = (if is_in_place { "/=" } else { "/" }, left.type_name(), right.type_name());
    fail!(TypeError, "unsupported operand type(s) for {symbol}: '{left}' and '{right}'")
}
