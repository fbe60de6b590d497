//! The quick path's operations on containers and other objects, where they are too long to be inline.

use crate::memory::Ref;
use crate::object::Truth;
use crate::ops::fast::position;
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::dict::DICT;
use crate::types::set::Set;

/// Whether a list, a dict or the like has this method from its built-in type.
#[inline(always)]
fn keeps(object: &Value, method: Special) -> bool {
    object.with_class(|class| class.is_native() || class.shares(class.def().class(), method))
}

/// A `dict`, or an instance of a subclass that has no method of its own for this.
#[inline(always)]
pub(super) fn plain_dict(object: Ref<'_>, method: Special) -> Option<&Dict> {
    let inherits = || object.with_class(|class| class.shares(DICT.class(), method));
    object.exact_payload().or_else(|| object.payload().filter(|_| inherits()))
}

#[inline(never)]
pub(super) fn item<'a>(object: Ref<'a>, key: Ref) -> Option<Ref<'a>> {
    match object.exact_payload() {
        Some(dict) => value_of(dict, key),
        None if object.payload::<Dict>().is_some() => inherited_value_of(object, key),
        None => indexed_item(object, key.as_small_int()?),
    }
}

#[inline(never)]
fn value_of<'a>(dict: &'a Dict, key: Ref) -> Option<Ref<'a>> {
    dict.lend_quickly(&key).unwrap_or_else(|| search_or(dict, key, None))
}

#[inline(never)]
fn search_or<'a>(dict: &'a Dict, key: Ref, default: Option<Ref<'a>>) -> Option<Ref<'a>> {
    dict.lend(&key)?.or(default)
}

#[inline(never)]
fn inherited_value_of<'a>(object: Ref<'a>, key: Ref) -> Option<Ref<'a>> {
    value_of(plain_dict(object, Special::GetItem)?, key)
}

#[inline(never)]
fn indexed_item(object: Ref, index: i64) -> Option<Ref> {
    if let Some(items) = object.item_shortcuts() {
        return (items.get)(object, index)?.into_lent();
    }
    if let Some(tuple) = object.payload::<Tuple>().filter(|_| keeps(&object, Special::GetItem)) {
        tuple.get(position(index, tuple.len())).map(Handle::borrowed)
    } else {
        let list = object.payload::<List>().filter(|_| keeps(&object, Special::GetItem))?;
        list.lend(position(index, list.len()))
    }
}

#[inline(never)]
pub(super) fn get_or<'a>(dict: Ref<'a>, key: Ref, default: Ref<'a>) -> Option<Ref<'a>> {
    let dict = dict.payload::<Dict>()?;
    dict.lend_quickly(&key).map_or_else(|| search_or(dict, key, Some(default)), |found| found.or(Some(default)))
}

#[inline(never)]
pub(super) fn length(object: Ref) -> Option<i64> {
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
pub(super) fn truth(object: Ref) -> Option<bool> {
    if object.is_known_to(|protocol| protocol.truth == Truth::Always) { Some(true) } else { other_truth(object) }
}

#[inline(never)]
fn other_truth(object: Ref) -> Option<bool> {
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
pub(super) fn compare(op: CompareOp, left: Ref, right: Ref) -> Option<bool> {
    ops::compare_without_code(op, &left, &right)
}

#[inline(never)]
pub(super) fn contains(container: Ref, item: Ref) -> Option<bool> {
    match container.exact_payload::<Dict>().and_then(|dict| dict.lend_quickly(&item)) {
        Some(found) => Some(found.is_some()),
        None if container.downcast::<Set>().is_some() => set_contains(container, item),
        None => other_contains(container, item),
    }
}

#[inline(never)]
fn set_contains(set: Ref, item: Ref) -> Option<bool> {
    set.downcast::<Set>().filter(|_| keeps(&set, Special::Contains))?.contains_without_code(&item)
}

#[inline(never)]
fn other_contains(container: Ref, item: Ref) -> Option<bool> {
    let search = |items: &[Value]| {
        for candidate in items {
            if candidate.is(&item) || ops::compare_without_code(CompareOp::Eq, candidate, &item)? {
                return Some(true);
            }
        }
        Some(false)
    };
    if let Some(dict) = plain_dict(container, Special::Contains) {
        dict.lend(&item).map(|found| found.is_some())
    } else if let Some(tuple) = container.exact::<Tuple>() {
        search(tuple)
    } else if let Some(list) = container.exact::<List>() {
        list.scan(search)
    } else {
        let (text, part) = (container.exact::<Str>()?.as_bytes(), item.exact::<Str>()?.as_bytes());
        Some(crate::types::strings::find(text, part).is_some())
    }
}

#[inline(never)]
pub(super) fn code_point(text: Ref) -> Option<i64> {
    let text = text.exact::<Str>().filter(|text| text.len() == 1)?;
    text.as_str()?.chars().next().map(|character| u32::from(character).into())
}

#[inline(never)]
pub(super) fn is_instance(object: Ref, classes: Ref) -> Option<bool> {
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
pub(super) fn is_refinement(right: Ref, left: Ref) -> bool {
    right.with_class(|right| left.with_class(|left| !right.is(left) && right.is_subclass(left)))
}
