//! Three-way comparison, which puts any two objects in order.

use std::cmp::Ordering;

use ophid_runtime::exec::stack;
use ophid_runtime::prelude::*;
use ophid_runtime::types::complex::Complex;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::set::Set;

use crate::classes::{self, is_classic_instance};

/// A comparison that neither operand's rich method has answered.
pub fn unanswered(op: CompareOp, left: &Value, right: &Value) -> PyResult {
    let has_rules = |value: &Value| value.is_heap() && value.class().style.get() != 0;
    let order = match has_rules(left) || has_rules(right) {
        true => by_methods(left, right)?,
        false => None,
    };
    Ok(match order {
        Some(order) => op.accepts(order),
        None if op.is_equality() => left.is(right) == (op == CompareOp::Eq),
        None => op.accepts(by_default(left, right)?),
    }
    .into())
}

/// `cmp`
pub fn three_way(left: &Value, right: &Value) -> PyResult<Ordering> {
    if left.is(right) {
        return Ok(Ordering::Equal);
    } else if let Some(order) = ops::fast::order(left, right) {
        return Ok(order);
    } else if let (Some(left), Some(right)) = (left.exact::<Str>(), right.exact::<Str>()) {
        return Ok(left.as_bytes().cmp(right.as_bytes()));
    } else if left.exact::<Set>().is_some() && right.exact::<Set>().is_some() {
        fail!(TypeError, "can't compare sets using cmp()");
    }
    stack::check(" in cmp")?;
    let class = left.class();
    if class.style.get() != 0
        && !classes::is_classic(&class)
        && class.is(&right.class())
        && let Some(order) = by_method(left, right)?
    {
        return Ok(order);
    }
    for (op, order) in
        [(CompareOp::Eq, Ordering::Equal), (CompareOp::Lt, Ordering::Less), (CompareOp::Gt, Ordering::Greater)]
    {
        if richly(op, left, right)?.map_or(Ok(false), |answer| ops::truth(&answer))? {
            return Ok(order);
        }
    }
    by_methods(left, right)?.map_or_else(|| by_default(left, right), Ok)
}

fn richly(op: CompareOp, left: &Value, right: &Value) -> PyResult<Option<Value>> {
    let mut turns = [(op, left, right), (op.swapped(), right, left)];
    if !left.class().is(&right.class()) && right.class().is_subclass(&left.class()) {
        turns.reverse();
    }
    for (op, this, other) in turns {
        if let Some(method) = this.special(op.special())
            && let Some(answer) = ops::attempt(method, this, other)?
        {
            return Ok(Some(answer));
        }
    }
    Ok(None)
}

/// The sign of what a comparison function has returned.
pub fn sign(result: &Value) -> PyResult<Ordering> {
    let truncated;
    let int = match IntRef::of(result) {
        Some(int) => int,
        None if result.special(Special::Int).is_some() => {
            truncated = ophid_runtime::types::int::convert(result)?;
            IntRef::known(&truncated)
        }
        None => fail!(TypeError, "comparison did not return an int"),
    };
    Ok(int.cmp(&IntRef::Word(0)))
}

/// By the `__cmp__` that a program has given the first object.
fn by_method(this: &Value, other: &Value) -> PyResult<Option<Ordering>> {
    let class = this.class();
    let is_built_in = || {
        class
            .lookup(name!("__cmp__"))
            .is_some_and(|it| it.downcast::<ophid_runtime::call::MethodDescriptor>().is_some())
    };
    if class.style.get() == 0 || is_built_in() {
        return Ok(None);
    }
    let result = classes::call_special(name!("__cmp__"), [this, other])?;
    result.filter(|result| !result.is_not_implemented()).map(|result| sign(&result)).transpose()
}

fn by_methods(left: &Value, right: &Value) -> PyResult<Option<Ordering>> {
    let has_classic = |left, right| is_classic_instance(left) || is_classic_instance(right);
    let coerced = if has_classic(left, right) { classes::coerce(left, right)? } else { None };
    let (first, second) = match &coerced {
        Some((left, right)) if !has_classic(left, right) => return three_way(left, right).map(Some),
        Some((left, right)) => (left, right),
        None => (left, right),
    };
    if let found @ Some(_) = by_method(first, second)? {
        return Ok(found);
    } else if let Some(order) = by_method(second, first)? {
        return Ok(Some(order.reverse()));
    }
    let can_coerce =
        |value: &Value| value.class().style.get() != 0 && value.class().lookup(name!("__coerce__")).is_some();
    if !has_classic(left, right)
        && (can_coerce(left) || can_coerce(right))
        && let Some((left, right)) = classes::coerce(left, right)?
        && !can_coerce(&left)
        && !can_coerce(&right)
    {
        return three_way(&left, &right).map(Some);
    }
    Ok(None)
}

/// The least key whose value the other dict does not have, with that value.
fn least_difference(dict: &Dict, other: &Dict) -> PyResult<Option<(Value, Value)>> {
    let mut least: Option<(Value, Value)> = None;
    for item in dict.items() {
        if let Some((key, _)) = &least
            && ops::compare_truth(CompareOp::Lt, key, &item.key)?
        {
            continue;
        }
        if !other.get(&item.key)?.map_or(Ok(false), |value| ops::equal(&item.value, &value))? {
            least = Some((item.key, item.value));
        }
    }
    Ok(least)
}

pub fn dicts(left: &Dict, right: &Dict) -> PyResult<Ordering> {
    if left.len() != right.len() {
        return Ok(left.len().cmp(&right.len()));
    }
    let Some((first, second)) = least_difference(left, right)?.zip(least_difference(right, left)?) else {
        return Ok(Ordering::Equal);
    };
    match three_way(&first.0, &second.0)? {
        Ordering::Equal => three_way(&first.1, &second.1),
        order => Ok(order),
    }
}

/// `None`, then numbers, then the rest by the names of their types, and within one type by address.
fn by_default(left: &Value, right: &Value) -> PyResult<Ordering> {
    let is_number = |value: &Value| {
        is_classic_instance(value)
            || value.downcast::<Complex>().is_some()
            || [Special::Int, Special::Float].into_iter().any(|special| value.special(special).is_some())
    };
    let is_built_in_number = |value: &Value| is_number(value) && value.class().def().name() != "object";
    let is_time = |value: &Value| value.class().def().name().starts_with("datetime.");
    if let (Some(left), Some(right)) = (left.downcast::<Dict>(), right.downcast::<Dict>()) {
        return dicts(left, right);
    } else if [left, right].iter().any(|it| it.downcast::<Complex>().is_some())
        && [left, right].into_iter().all(is_built_in_number)
    {
        fail!(TypeError, "no ordering relation is defined for complex numbers");
    } else if is_time(left) || is_time(right) {
        let (time, other) = if is_time(left) { (left, right) } else { (right, left) };
        fail!(TypeError, "can't compare {} to {}", time.type_name(), other.type_name());
    }
    let rank = |value: &Value| {
        let class = classes::type_of(value);
        let name = if is_number(value) { String::new() } else { class.name().to_string() };
        (!value.is_none(), name, class.as_value().identity(), value.identity())
    };
    Ok(rank(left).cmp(&rank(right)))
}
