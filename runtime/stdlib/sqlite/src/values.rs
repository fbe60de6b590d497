//! Between Python's objects and SQLite's values, with adapters and converters.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::codecs::Codec;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::float;
use ophid_runtime::types::int::IntRef;

use crate::errors::misuse;
use crate::os::{Datum, Statement};

pub static PROTOCOL: TypeDef = TypeDef::of::<Protocol>("sqlite3.PrepareProtocol")
    .doc("Stands for SQLite where an object is asked to adapt itself.")
    .members(&[protocol::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(PROTOCOL)]
struct Protocol;

/// Whether a number or a string may have an adapter.
static ADAPTS_BASIC_TYPES: AtomicBool = AtomicBool::new(false);

/// By class and protocol.
pub fn adapters() -> &'static Obj<Dict> {
    static ADAPTERS: Lazy<Obj<Dict>> = Lazy::new();
    ADAPTERS.get(Dict::new)
}

/// By the name of a type, in capitals.
pub fn converters() -> &'static Obj<Dict> {
    static CONVERTERS: Lazy<Obj<Dict>> = Lazy::new();
    CONVERTERS.get(Dict::new)
}

pub fn register_adapter(class: &Value, adapter: &Value) -> PyResult<()> {
    if [Value::from(0), Value::from(0.0), "".into()].iter().any(|basic| basic.class().is(class)) {
        ADAPTS_BASIC_TYPES.store(true, Relaxed);
    }
    adapters().insert(&(class.clone(), PROTOCOL.class().clone()).into(), adapter.clone())
}

pub fn adapt(object: &Value, protocol: &Value) -> PyResult<Option<Value>> {
    if let Some(adapter) = adapters().get(&(object.class(), protocol.clone()).into())? {
        return ops::call(&adapter, [object]).map(Some);
    }
    for (asked, name, other) in [(protocol, name!("__adapt__"), object), (object, name!("__conform__"), protocol)] {
        if let Some(method) = ops::find_attr(asked, name)?
            && let Some(adapted) = ops::call(&method, [other]).unless(&exc::TypeError)?
            && !adapted.is_none()
        {
            return Ok(Some(adapted));
        }
    }
    Ok(None)
}

pub fn plain(datum: Datum) -> PyResult {
    Ok(match datum {
        Datum::Null => Value::NONE,
        Datum::Integer(integer) => integer.into(),
        Datum::Real(real) => real.into(),
        Datum::Text(text) => Codec::Utf8.decode(text, "strict", true)?.0.into(),
        Datum::Blob(blob) => Bytes::from_slice(blob).into(),
    })
}

/// `None` if SQLite has no such type.
pub fn lend<R>(value: &Value, read: impl FnOnce(Datum) -> R) -> PyResult<Option<R>> {
    let datum = if value.is_none() {
        Datum::Null
    } else if let Some(integer) = IntRef::of(value) {
        let too_large = || error!(OverflowError, "Python int too large to convert to SQLite INTEGER");
        Datum::Integer(integer.to_i64().ok_or_else(too_large)?)
    } else if let Some(real) = float::of(value) {
        Datum::Real(real)
    } else if let Some(text) = value.downcast::<Str>() {
        Datum::Text(text.to_utf8()?.as_bytes())
    } else {
        return Ok(BytesLike::find(value)?.map(|blob| read(Datum::Blob(&blob.bytes()))));
    };
    Ok(Some(read(datum)))
}

fn bind_one(statement: &Statement, number: usize, value: &Value) -> PyResult<()> {
    let is_basic = IntRef::exact(value).is_some() || float::exact(value).is_some() || value.exact::<Str>().is_some();
    let adapted =
        if is_basic && !ADAPTS_BASIC_TYPES.load(Relaxed) { None } else { adapt(value, PROTOCOL.class().as_value())? };
    let value = adapted.as_ref().unwrap_or(value);
    let refuse = || misuse(&format!("Error binding parameter {number}: type '{}' is not supported", value.type_name()));
    lend(value, |datum| statement.bind(number, datum))?.unwrap_or_else(refuse)
}

/// `parameters` is a sequence or a dict.
pub fn bind(statement: &Statement, parameters: &Value) -> PyResult<()> {
    let count = statement.parameter_count()?;
    if parameters.downcast::<Dict>().is_some() {
        return (1..=count).try_for_each(|number| {
            let Some(name) = statement.parameter_name(number)? else {
                return misuse(&format!(
                    "Binding {number} has no name, but you supplied a dictionary (which has only names)."
                ));
            };
            match ops::get_item(parameters, &name[1..].into()).unless(&exc::LookupError)? {
                Some(value) => bind_one(statement, number, &value),
                None => misuse(&format!("You did not supply a value for binding parameter :{}.", &name[1..])),
            }
        });
    }
    if parameters.exact::<Tuple>().is_none() && ops::bound_special(parameters, Special::GetItem)?.is_none() {
        return misuse("parameters are of unsupported type");
    }
    let given = ops::len(parameters)?;
    if given != count {
        return misuse(&format!(
            "Incorrect number of bindings supplied. The current statement uses {count}, and there are {given} supplied."
        ));
    }
    (1..=count).try_for_each(|number| match statement.parameter_name(number)? {
        Some(name) if !name.starts_with('?') => misuse(&format!(
            "Binding {number} ('{name}') is a named parameter, but you supplied a sequence which requires nameless \
             (qmark) placeholders."
        )),
        _ => bind_one(statement, number, &ops::get_item(parameters, &(number - 1).into())?),
    })
}

#[builtins("sqlite3.PrepareProtocol")]
mod protocol {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(_: &Value, _: &[Value], _: Keywords) -> Value {
        Value::new(Protocol)
    }
}
