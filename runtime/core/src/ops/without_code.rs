//! Operations that give `None` rather than raise or run Python code. Guards are made of them.

use crate::memory::Ref;
use crate::object::Truth;
use crate::ops::fast::position;
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::dict::DICT;
use crate::types::set::Set;

/// Whether a list, a dict or the like has this method from its built-in type.
#[inline(always)]
pub(crate) fn keeps(object: &Value, method: Special) -> bool {
    object.with_class(|class| class.is_native() || class.shares(class.def().class(), method))
}

/// A `dict`, or an instance of a subclass that has no method of its own for this.
#[inline(always)]
pub(crate) fn plain_dict(object: Ref<'_>, method: Special) -> Option<&Dict> {
    let inherits = || object.with_class(|class| class.shares(DICT.class(), method));
    object.exact_payload().or_else(|| object.payload().filter(|_| inherits()))
}

/// `object[index]`
#[inline(never)]
pub(crate) fn item(object: Ref, index: i64) -> Option<Value> {
    if let Some(items) = object.item_shortcuts() {
        (items.get)(object, index)
    } else if let Some(dict) = plain_dict(object, Special::GetItem) {
        dict.get_without_code(&Value::small_int(index)?)?
    } else if let Some(tuple) = object.payload::<Tuple>().filter(|_| keeps(&object, Special::GetItem)) {
        tuple.get(position(index, tuple.len())).cloned()
    } else {
        let list = object.payload::<List>().filter(|_| keeps(&object, Special::GetItem))?;
        list.get(position(index, list.len()))
    }
}

#[inline(never)]
pub(crate) fn length(object: Ref) -> Option<i64> {
    let known = ops::fast::len(&object).or_else(|| object.exact::<Bytes>().map(|bytes| bytes.as_slice().len()));
    known
        .or_else(|| Set::plain(&object).map(|set| set.len()))
        .map(|length| length as i64)
        .or_else(|| other_length(object))
}

#[inline(never)]
fn other_length(object: Ref) -> Option<i64> {
    let length = (object.downcast::<Str>().map(|text| text.len()))
        .or_else(|| object.downcast::<Tuple>().map(|tuple| tuple.len()))
        .or_else(|| object.downcast::<List>().map(|list| list.len()))
        .or_else(|| object.downcast::<Dict>().map(|dict| dict.len()))
        .or_else(|| object.downcast::<Set>().map(|set| set.len()))
        .or_else(|| object.downcast::<Bytes>().map(|bytes| bytes.as_slice().len()));
    match length {
        Some(length) => {
            object.with_class(|class| class.is_native() || class.protocol().plain_len).then_some(length as i64)
        }
        None => (object.item_shortcuts()?.len)(object).map(|length| length as i64),
    }
}

#[inline(never)]
pub(crate) fn truth(object: Ref) -> Option<bool> {
    if let Some(float) = object.as_plain_float() {
        return Some(float != 0.0);
    }
    match object.with_class(|class| class.protocol().truth) {
        Truth::Always => Some(true),
        Truth::ByLength => length(object).map(|length| length != 0),
        Truth::ByMethod => None,
    }
}

#[inline(never)]
pub(crate) fn compare(op: CompareOp, left: Ref, right: Ref) -> Option<bool> {
    ops::compare_without_code(op, &left, &right)
}

#[inline(never)]
pub(crate) fn is_instance(object: Ref, classes: Ref) -> Option<bool> {
    let Some(class) = classes.downcast::<Class>() else { return is_instance_of_any(object, classes) };
    is_instance_of(object, class)
}

#[inline(always)]
fn is_instance_of(object: Ref, class: &Obj<Class>) -> Option<bool> {
    let answer = |own: &Obj<Class>| {
        if own.is_subclass(class) { Some(true) } else { own.protocol().tells_its_class.then_some(false) }
    };
    if class.has_plain_metaclass() { object.with_class(answer) } else { None }
}

#[inline(never)]
fn is_instance_of_any(object: Ref, classes: Ref) -> Option<bool> {
    let mut answers = classes.exact::<Tuple>()?.iter().map(|class| is_instance_of(object, class.downcast()?));
    answers.find(|answer| *answer != Some(false)).unwrap_or(Some(false))
}

/// Whether the class of `right` is a proper subclass of that of `left`.
#[inline(never)]
pub(crate) fn is_refinement(right: Ref, left: Ref) -> bool {
    right.with_class(|right| left.with_class(|left| !right.is(left) && right.is_subclass(left)))
}
