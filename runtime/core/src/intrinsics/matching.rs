//! The tests that the patterns of `match` make.

use crate::exec::Frame;
use crate::prelude::*;
use crate::types::object::OBJECT;

pub fn len(_: &Frame, object: &Value) -> PyResult {
    ops::len(object).map(Value::from)
}

fn is_collection(subject: &Value, kind: Collection, length: &Value, or_more: bool) -> PyResult {
    let length = ops::to_i64(length)? as usize;
    Ok(Value::from(match (subject.class().collection() == Some(kind), or_more) {
        (false, _) => false,
        (true, true) => length == 0 || ops::len(subject)? >= length,
        (true, false) => ops::len(subject)? == length,
    }))
}

pub fn match_sequence(_: &Frame, subject: &Value, length: &Value, or_more: &Value) -> PyResult {
    is_collection(subject, Collection::Sequence, length, or_more.is(&Value::TRUE))
}

pub fn match_mapping(_: &Frame, subject: &Value, length: &Value) -> PyResult {
    is_collection(subject, Collection::Mapping, length, true)
}

fn items(tuple: &Value) -> &[Value] {
    tuple.downcast::<Tuple>().map_or(&[], |tuple| tuple.as_slice())
}

pub fn match_keys(_: &Frame, subject: &Value, keys: &Value) -> PyResult {
    let keys = items(keys);
    let mut values = Vec::with_capacity(keys.len());
    for (index, key) in keys.iter().enumerate() {
        for earlier in &keys[..index] {
            if ops::hash(earlier)? == ops::hash(key)? && ops::equal(earlier, key)? {
                fail!(ValueError, "mapping pattern checks duplicate key ({})", ops::repr(key)?);
            }
        }
        let Some(value) = get(subject, key)? else { return Ok(Value::NONE) };
        values.push(value);
    }
    Ok(Tuple::from_vec(values).into())
}

/// Through `get`, so that a `__missing__` adds no key.
fn get(mapping: &Value, key: &Value) -> PyResult<Option<Value>> {
    if let Some(dict) = mapping.exact::<Dict>() {
        return dict.get(key);
    }
    ops::hash(key)?;
    let missing = ops::call(OBJECT.class().as_value(), [])?;
    Ok(Some(ops::call_method(mapping, name!("get"), [key, &missing])?).filter(|value| !value.is(&missing)))
}

pub fn match_class(_: &Frame, subject: &Value, class: &Value, positional: &Value, names: &Value) -> PyResult {
    let Some(class) = class.downcast::<Class>() else { fail!(TypeError, "called match pattern must be a class") };
    if !ops::is_instance(subject, class.as_value())? {
        return Ok(Value::NONE);
    }
    let (given, keywords) = (ops::to_i64(positional)? as usize, items(names));
    let mut values = Vec::with_capacity(given + keywords.len());
    let declared =
        if given == 0 { None } else { crate::cache::computed::find_attr(class.as_value(), name!("__match_args__"))? };
    let (positional, accepted) = match &declared {
        Some(declared) if declared.exact::<Tuple>().is_none() => {
            fail!(TypeError, "{}.__match_args__ must be a tuple (got {})", class.message_name(), declared.type_name())
        }
        Some(declared) => (items(declared).get(..given).unwrap_or_default(), items(declared).len()),
        None => {
            values.extend((given > 0 && matches_itself(class)).then(|| subject.clone()));
            (&[][..], values.len())
        }
    };
    if given > accepted {
        let (class, s) = (class.message_name(), if accepted == 1 { "" } else { "s" });
        fail!(TypeError, "{class}() accepts {accepted} positional sub-pattern{s} ({given} given)");
    }
    let all = || positional.iter().chain(keywords);
    for (index, name) in all().enumerate() {
        let Some(text) = name.exact::<Str>() else {
            fail!(TypeError, "__match_args__ elements must be strings (got {})", name.type_name())
        };
        if all().take(index).filter_map(Value::exact::<Str>).any(|earlier| **earlier == **text) {
            fail!(TypeError, "{}() got multiple sub-patterns for attribute {}", class.message_name(), ops::repr(name)?);
        }
        let Some(value) = crate::cache::computed::find_attr(subject, text)? else { return Ok(Value::NONE) };
        values.push(value);
    }
    Ok(Tuple::from_vec(values).into())
}

/// Whether `case class(x)` binds the whole subject.
fn matches_itself(class: &Obj<Class>) -> bool {
    const NAMES: [&str; 10] =
        ["bytearray", "bytes", "dict", "float", "frozenset", "int", "list", "set", "str", "tuple"];
    let mro = class.mro();
    mro.iter().filter_map(Value::downcast::<Class>).any(|ancestor| NAMES.contains(&ancestor.def().name()))
}
