//! `type.__new__`

use super::slots::Additions;
use super::{layout, mro};
use crate::exec::thread;
use crate::memory::ArgBuffer;
use crate::object::{ClassSpec, descriptor};
use crate::prelude::*;
use crate::types::cell::Cell;
use crate::types::descriptors::{ClassMethod, StaticMethod};
use crate::types::function::Function;
use crate::types::object::OBJECT;
use crate::types::{dict, super_object};

/// The one among `metaclass` and the classes of the bases that derives from all the others.
pub fn most_derived(metaclass: &Obj<Class>, bases: &[Value]) -> PyResult<Obj<Class>> {
    let mut winner = metaclass.clone();
    for candidate in bases.iter().map(Value::class) {
        if candidate.is_subclass(&winner) {
            winner = candidate;
        } else if !winner.is_subclass(&candidate) {
            let rule = "must be a (non-strict) subclass of the metaclasses of all its bases";
            fail!(TypeError, "metaclass conflict: the metaclass of a derived class {rule}");
        }
    }
    Ok(winner)
}

pub(super) fn check_name(name: &Obj<Str>) -> PyResult<()> {
    if name.to_utf8()?.contains('\0') {
        fail!(ValueError, "type name must not contain null characters");
    }
    Ok(())
}

/// `type.__new__(metaclass, name, bases, namespace, **keywords)`
pub fn create(
    metaclass: &Obj<Class>,
    name: &Obj<Str>,
    bases: &Obj<Tuple>,
    namespace: &Obj<Dict>,
    keywords: Keywords,
) -> PyResult {
    for base in bases.iter().filter(|base| base.downcast::<Class>().is_none()) {
        if ops::find_attr(base, name!("__mro_entries__"))?.is_some() {
            fail!(TypeError, "type() doesn't support MRO entry resolution; use types.new_class()");
        }
    }
    let winner = most_derived(metaclass, bases)?;
    if !winner.is(metaclass)
        && let Some(new) = winner.special(Special::New)
        && new.downcast::<crate::call::Builtin>().is_none()
    {
        let new = descriptor::get(new, None, &winner)?;
        let args = [winner.into(), name.to_value(), bases.to_value(), namespace.to_value()];
        return ArgBuffer::from_parts(&args, keywords).pass(|args| ops::call_args(&new, args));
    }
    let class = assemble(&winner, name, bases, copy(namespace)?)?;
    announce_names(&class)?;
    if !class.mro().iter().any(|ancestor| class.is(ancestor)) {
        fail!(TypeError, "super(type, obj): obj (type {name}) is not an instance or subtype of type ({name}).");
    }
    if let Some(hook) = super_object::lookup_after(&class, &class, name!("__init_subclass__")) {
        let hook = descriptor::get(hook, None, &class)?;
        ArgBuffer::from_parts(&[], keywords).pass(|args| ops::call_args(&hook, args))?;
    }
    Ok(class.into())
}

fn copy(namespace: &Obj<Dict>) -> PyResult<Obj<Dict>> {
    if namespace.as_value().exact::<Dict>().is_some() {
        return Ok(namespace.copy());
    }
    let copy = Dict::new();
    dict::for_each_item(namespace.as_value(), |key, value| copy.insert(&key, value))?;
    Ok(copy)
}

/// Makes the class, with `dict` as its own, and calls no hook but `mro()`.
pub fn assemble(metaclass: &Obj<Class>, name: &Obj<Str>, bases: &Obj<Tuple>, dict: Obj<Dict>) -> PyResult<Obj<Class>> {
    let bases = if bases.is_empty() { Tuple::of([OBJECT.class().to_value()]) } else { bases.clone() };
    let base = layout::best_base(&bases)?;
    let additions = Additions::plan(name, &base, &bases, &dict)?;
    check_name(name)?;
    let not_text = |other: Value| error!(TypeError, "type __qualname__ must be a str, not {}", other.type_name());
    let qualname = dict.remove_name(name!("__qualname__")).map(|name| name.into_obj().map_err(not_text)).transpose()?;
    let class_cell = take_cell(&dict, name!("__classcell__"))?;
    let dict_cell = take_cell(&dict, name!("__classdictcell__"))?;
    complete_namespace(&dict)?;
    if dict.items().any(|item| item.key.downcast::<Str>().is_none()) {
        exceptions::warn(&exc::RuntimeWarning, format_args!("non-string key in the __dict__ of class {name}"), 1)?;
    }

    let spec = ClassSpec { name: name.clone(), base: Some(base), bases, dict, storage: additions.storage };
    let class = Class::create(metaclass, spec, None)?;
    qualname.into_iter().for_each(|qualname| class.qualname.set(qualname));
    additions.add_descriptors(&class);
    let dict = class.dict();
    if dict.get_name(name!("__doc__")).is_none() {
        dict.set_name(name!("__doc__"), Value::NONE);
    }
    if dict.get_name(name!("__eq__")).is_some() && dict.get_name(name!("__hash__")).is_none() {
        dict.set_name(name!("__hash__"), Value::NONE);
    }
    class_cell.into_iter().for_each(|cell| cell.0.set(Some(class.to_value())));
    dict_cell.into_iter().for_each(|cell| cell.0.set(Some(dict.to_value())));
    mro::update(&class)?;
    Ok(class)
}

fn take_cell(dict: &Obj<Dict>, name: &Obj<Str>) -> PyResult<Option<Obj<Cell>>> {
    match dict.remove_name(name).map(Value::into_obj).transpose() {
        Ok(cell) => Ok(cell),
        Err(other) => fail!(TypeError, "{name} must be a nonlocal cell, not {}", ops::repr(other.class().as_value())?),
    }
}

/// Adds `__module__`, and wraps the methods that are static or class methods without saying so.
fn complete_namespace(dict: &Obj<Dict>) -> PyResult<()> {
    if dict.get_name(name!("__module__")).is_none()
        && let Some(module) = thread::with_frame(|frame| frame?.globals().get_name(name!("__name__")))
    {
        dict.set_name(name!("__module__"), module);
    }
    if let Some(doc) = dict.get_name(name!("__doc__")).and_then(|doc| doc.into_obj::<Str>().ok()) {
        doc.to_utf8()?;
    }
    let wrap = |name: &Obj<Str>, wrapper: fn(Value) -> Value| {
        if let Some(function) = dict.get_name(name).filter(|found| found.downcast::<Function>().is_some()) {
            dict.set_name(name, wrapper(function));
        }
    };
    wrap(name!("__new__"), StaticMethod::wrap);
    wrap(name!("__init_subclass__"), ClassMethod::wrap);
    wrap(name!("__class_getitem__"), ClassMethod::wrap);
    Ok(())
}

/// Calls each attribute's `__set_name__`.
fn announce_names(class: &Obj<Class>) -> PyResult<()> {
    for item in class.dict().items().collect::<Vec<_>>() {
        let Some(method) = item.value.class().lookup(name!("__set_name__")) else { continue };
        let args = [item.value.borrowed(), class.as_value().borrowed(), item.key.borrowed()];
        if let Err(raised) = ops::call_unbound(method, Args::from_refs(&args)) {
            let exception = raised.catch();
            let (kind, key, class) = (item.value.type_name(), ops::repr(&item.key)?, class.message_name());
            let note = format!("Error calling __set_name__ on '{kind}' instance {key} in '{class}'");
            ops::call_method(exception.as_value(), name!("add_note"), [&note.into()])?;
            return Err(exceptions::restore(exception));
        }
    }
    Ok(())
}
