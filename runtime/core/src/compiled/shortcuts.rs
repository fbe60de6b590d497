//! What the commonest builtins do with the commonest arguments, inline and without their wrappers.

use super::{Known, python2};
use crate::cache::computed;
use crate::ops::fast;
use crate::prelude::*;
use crate::types::set::Set;

/// Rather than a function of a module.
#[inline(always)]
pub(super) fn is_method(builtin: Known) -> bool {
    matches!(builtin, Known::DictGet | Known::ListAppend | Known::ListPop | Known::SetAdd | Known::StrJoin)
}

/// `expected` is a constant, so all but one arm fold away.
#[inline(always)]
pub(super) fn call(expected: Known, callee: &Value, mut args: Args) -> PyResult {
    #[inline(never)]
    fn otherwise(callee: crate::memory::Ref, args: Args) -> PyResult {
        ops::call_from_frame(callee, args)
    }
    match expected.is(callee).then(|| attempt(expected, &mut args)).flatten() {
        Some(result) => result,
        None => otherwise(callee.borrowed(), args),
    }
}

#[inline(always)]
fn attempt(builtin: Known, args: &mut Args) -> Option<PyResult> {
    Some(Ok(match (builtin, args.words()) {
        (Known::Len, [object]) => return Some(ops::len(object).map(Value::from)),
        (Known::IsInstance, [object, classes]) => fast::is_instance(object, classes)?.into(),
        (Known::Type, [object]) => object.class().into(),
        (Known::Abs, [number]) => match number.as_small_int() {
            Some(int) => int.abs().into(),
            None => Value::plain_float(number.as_plain_float()?.abs())?,
        },
        (Known::Min, [first, second]) => if fast::order(second, first)?.is_lt() { second } else { first }.clone(),
        (Known::Max, [first, second]) => if fast::order(second, first)?.is_gt() { second } else { first }.clone(),
        (Known::Ord, [text]) => text.exact::<Str>()?.as_code_point()?.into(),
        (Known::Sqrt, [number]) => Value::plain_float(number.as_plain_float()?.sqrt())?,
        (Known::GetAttr, [object, name]) => return Some(computed::get_attr(object, name.exact()?)),
        (Known::Next, [iterator]) => return Some(next(iterator)),
        (Known::DictGet, [dict, key]) => return Some(get_or(dict.exact::<Dict>()?, key, Value::none_ref())),
        (Known::DictGet, [dict, key, default]) => return Some(get_or(dict.exact::<Dict>()?, key, default)),
        (Known::ListPop, [list]) => list.exact::<List>()?.pop()?,
        (Known::SetAdd, [set, item]) => return Some(set.exact::<Set>()?.add(item).map(Value::from)),
        (Known::ListAppend, [list, _]) => {
            list.exact::<List>()?;
            let item = args.take(1);
            let pushed = args.words()[0].exact::<List>()?.try_push(item);
            return Some(pushed.map(|()| Value::NONE).map_err(|_| exceptions::memory_error()));
        }
        (Known::OldIsInstance, [object, classes]) => python2::is_instance(object, classes)?.into(),
        (Known::ClassicDivide | Known::ClassicDivideInPlace, [left, right]) => python2::divide(left, right)?,
        (Known::SimpleSlice, [object, start, stop]) => return python2::slice(object, start, stop),
        _ => return None,
    }))
}

#[inline(never)]
fn next(iterator: &Value) -> PyResult {
    <ops::WithStop as ops::End>::next(iterator)?.ok_or_else(|| exceptions::raise_with(&exc::StopIteration, &[]))
}

#[inline(never)]
fn get_or(dict: &Dict, key: &Value, default: &Value) -> PyResult {
    Ok(dict.get_quickly(key).map_or_else(|| dict.get(key), Ok)?.unwrap_or_else(|| default.clone()))
}
