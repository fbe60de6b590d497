//! What the slots of a mirror do: each calls a special method.

use ophid_runtime::call::MethodDescriptor;
use ophid_runtime::object::descriptor;
use ophid_runtime::ops::{End, WithStop};
use ophid_runtime::types::object::{AttributeName, OBJECT};

use super::slots::{COMPARISONS, Source};
use crate::abi::BufferView;
use crate::api::buffers;
use crate::api::calls::with_arguments;
use crate::boundary::{call_python, failure};
use crate::mirror::borrow;
use crate::prelude::*;

type Specials = &'static [Special];

fn find_in(source: Source, class: &Obj<Class>, special: Special) -> Option<Value> {
    match source {
        Source::Class => class.special(special),
        Source::BuiltIn => class.def().class().special(special),
        Source::Object => OBJECT.class().special(special),
    }
}

/// The receiver is the first argument.
fn invoke(source: Source, special: Special, args: Args) -> PyResult {
    let class = args.positional().first().ok_or_else(bad_call)?.class();
    let Some(method) = find_in(source, &class, special) else { fail!(AttributeError, "{}", special.name()) };
    if source == Source::Class {
        call_python(|| ops::call_unbound(method, args))
    } else {
        ops::call_unbound(method, args)
    }
}

fn send<const N: usize>(source: Source, special: Special, args: [&Value; N]) -> PyResult {
    invoke(source, special, Args::from_refs(&args.map(Handle::borrowed)))
}

pub fn unary(source: Source, specials: Specials, this: &Object) -> PyResult {
    send(source, specials[0], [&*borrow(this)?])
}

pub fn next(source: Source, specials: Specials, this: &Object) -> PyResult<Option<Value>> {
    let this = borrow(this)?;
    if source == Source::Class || this.class().is_native() {
        return call_python(|| WithStop::next(&this));
    }
    send(source, specials[0], [&this]).map(Some)
}

pub fn truth(source: Source, specials: Specials, this: &Object) -> PyResult<bool> {
    ops::truth(&unary(source, specials, this)?)
}

pub fn length(source: Source, specials: Specials, this: &Object) -> PyResult<i64> {
    match this.as_list().filter(|_| source == Source::BuiltIn) {
        Some(list) => Ok(crate::mirror::containers::current(list).size.get() as i64),
        None if source == Source::Class => ops::len(&*borrow(this)?).map(|length| length as i64),
        None => ops::to_i64(&unary(source, specials, this)?),
    }
}

pub fn hash(source: Source, specials: Specials, this: &Object) -> PyResult<i64> {
    let hash = if source == Source::Class {
        ops::hash(&*borrow(this)?)?
    } else {
        ops::to_i64(&unary(source, specials, this)?)?
    };
    this.as_str().filter(|_| source == Source::BuiltIn).inspect(|text| text.hash.set(hash));
    Ok(hash)
}

/// The slot may be either operand's. One that C has defined has had its turn.
fn operate(source: Source, specials: Specials, operands: &[&Value]) -> PyResult {
    let is_foreign = |method: &Value| method.downcast::<MethodDescriptor>().is_some_and(|it| it.native.is_foreign());
    let mut operands: Vec<_> = operands.iter().map(|operand| operand.borrowed()).collect();
    for special in specials {
        let method = find_in(source, &operands[0].class(), *special).filter(|method| !is_foreign(method));
        if let Some(method) = method {
            let result = call_python(|| ops::call_unbound(method, Args::from_refs(&operands)))?;
            if !result.is_not_implemented() {
                return Ok(result);
            }
        }
        operands.swap(0, 1);
    }
    Ok(Value::NOT_IMPLEMENTED)
}

pub fn binary(source: Source, specials: Specials, left: &Object, right: &Object) -> PyResult {
    operate(source, specials, &[&*borrow(left)?, &*borrow(right)?])
}

pub fn power(source: Source, specials: Specials, left: &Object, right: &Object, modulus: &Object) -> PyResult {
    let operands = [&*borrow(left)?, &*borrow(right)?, &*borrow(modulus)?];
    operate(source, specials, &operands[..if operands[2].is_none() { 2 } else { 3 }])
}

pub fn with_object(source: Source, specials: Specials, this: &Object, other: &Object) -> PyResult {
    send(source, specials[0], [&*borrow(this)?, &*borrow(other)?])
}

pub fn with_index(source: Source, specials: Specials, this: &Object, index: isize) -> PyResult {
    let is_plain = source == Source::BuiltIn && specials[0] == Special::GetItem;
    match crate::api::sequences::item_in_mirror(this, index).filter(|_| is_plain) {
        Some(item) => take(item),
        None => send(source, specials[0], [&*borrow(this)?, &(index as i64).into()]),
    }
}

fn store(source: Source, specials: Specials, this: &Object, key: &Value, value: Option<&Object>) -> PyResult<()> {
    match value {
        Some(value) => send(source, specials[0], [&*borrow(this)?, key, &*borrow(value)?]).map(drop),
        None => send(source, specials[1], [&*borrow(this)?, key]).map(drop),
    }
}

pub fn assign(source: Source, specials: Specials, this: &Object, key: &Object, value: Option<&Object>) -> PyResult<()> {
    store(source, specials, this, &*borrow(key)?, value)
}

pub fn assign_item(
    source: Source,
    specials: Specials,
    this: &Object,
    index: isize,
    value: Option<&Object>,
) -> PyResult<()> {
    store(source, specials, this, &(index as i64).into(), value)
}

pub fn contains(source: Source, specials: Specials, this: &Object, item: &Object) -> PyResult<bool> {
    ops::truth(&with_object(source, specials, this, item)?)
}

pub fn compare(source: Source, _: Specials, this: &Object, other: &Object, op: c_int) -> PyResult {
    send(source, *COMPARISONS.get(op as usize).ok_or_else(bad_call)?, [&*borrow(this)?, &*borrow(other)?])
}

pub fn call(
    source: Source,
    specials: Specials,
    this: &Object,
    args: Option<&Object>,
    keywords: Option<&Object>,
) -> PyResult {
    with_arguments(Some(value_of(this)?), args, keywords, |args| call_python(|| invoke(source, specials[0], args)))
}

pub fn init(
    source: Source,
    specials: Specials,
    this: &Object,
    args: Option<&Object>,
    keywords: Option<&Object>,
) -> PyResult<()> {
    call(source, specials, this, args, keywords).map(drop)
}

pub fn new(
    source: Source,
    _: Specials,
    mirror: &Type,
    args: Option<&Object>,
    keywords: Option<&Object>,
) -> PyResult<Owned> {
    let class = class_of(mirror)?;
    let is_plain = source != Source::Class && std::ptr::eq(class.def(), &OBJECT);
    if let Some(allocate) = mirror.alloc.get().filter(|_| is_plain && !class.is_abstract.get()) {
        return allocate(mirror, 0).ok_or_else(failure);
    }
    let Some(new) = find_in(source, &class, Special::New) else { return Err(bad_call()) };
    let new = descriptor::get(new, None, &class)?;
    let instance =
        with_arguments(Some(class.into()), args, keywords, |args| call_python(|| ops::call_args(&new, args)))?;
    Ok(mirror_of(&instance))
}

pub fn get_attribute(source: Source, specials: Specials, this: &Object, name: &Object) -> PyResult {
    let (this, name) = (borrow(this)?, borrow(name)?);
    if source == Source::Class || this.class().is_native() {
        return ops::get_attr(&this, AttributeName::from_arg(&name, Place::Attribute("name"))?.0);
    }
    send(source, specials[0], [&this, &name])
}

pub fn get(
    source: Source,
    specials: Specials,
    this: &Object,
    instance: Option<&Object>,
    owner: Option<&Object>,
) -> PyResult {
    let or_none = |object: Option<&Object>| object.map_or(Ok(Value::NONE), value_of);
    send(source, specials[0], [&*borrow(this)?, &or_none(instance)?, &or_none(owner)?])
}

pub fn get_buffer(source: Source, specials: Specials, this: &Object, view: &BufferView, flags: c_int) -> PyResult<()> {
    let value = borrow(this)?;
    let is_direct = source == Source::Class || value.class().is_native();
    let exporter =
        if is_direct { Value::clone(&value) } else { send(source, specials[0], [&value, &i64::from(flags).into()])? };
    buffers::export(&exporter, this, view, flags)
}

pub fn release_buffer(_: Source, _: Specials, _: &Object, view: &BufferView) -> PyResult<Void> {
    buffers::end_export(view);
    Ok(Void)
}
