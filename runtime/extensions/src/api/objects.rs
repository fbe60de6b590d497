//! What any object can be asked.
#![allow(unsafe_code)]

use std::cell::RefCell;

use ophid_runtime::memory::Locked;
use ophid_runtime::object::{attribute, instance};
use ophid_runtime::ops::ReprGuard;
use ophid_runtime::types::object::{AttributeName, get_plain_attribute};
use ophid_runtime::types::str::intern;
use ophid_runtime::types::typing::alias::Alias;
use ophid_runtime::types::{bytes, weakref};

use super::{builtin, construct, found, imported, quietly};
use crate::abi::Place as SlotPlace;
use crate::boundary::failure;
use crate::mirror::{self, borrow};
use crate::prelude::*;

pub(crate) use self::functions::{PyObject_GenericGetAttr, PyObject_GenericSetAttr, PyObject_HashNotImplemented};

fn attribute_name(name: &Value) -> PyResult<&Obj<Str>> {
    AttributeName::from_arg(name, Place::Attribute("name")).map(|name| name.0)
}

fn store(object: &Value, name: &Obj<Str>, value: Option<&Value>) -> PyResult<()> {
    value.map_or_else(|| ops::del_attr(object, name), |value| ops::set_attr(object, name, value))
}

fn comparison(op: c_int) -> PyResult<CompareOp> {
    u8::try_from(op).ok().filter(|op| *op < 6).map(CompareOp::numbered).ok_or_else(bad_call)
}

fn truth(object: &Object) -> PyResult<bool> {
    super::sequences::length_in_mirror(object).map_or_else(|| ops::truth(&*borrow(object)?), |length| Ok(length > 0))
}

/// Spares an object that only C has seen a value, if its own type has a slot for the purpose.
pub(super) fn own_slot<F: Copy>(object: &Object, place: SlotPlace) -> Option<F> {
    let class = Some(object.class()).filter(|class| class.origin.get() == Origin::Foreign)?;
    // SAFETY: each caller names the type that goes with the place.
    class.slot(place).map(|function| unsafe { function.cast() })
}

fn constant(number: u32) -> PyResult {
    let constants =
        [Value::NONE, Value::FALSE, Value::TRUE, Value::ELLIPSIS, Value::NOT_IMPLEMENTED, 0.into(), 1.into()];
    let empty = [Str::empty().to_value(), bytes::Bytes::from_slice(&[]).into(), Tuple::empty().to_value()];
    constants.into_iter().chain(empty).nth(number as usize).ok_or_else(bad_call)
}

fn referent(reference: &Value) -> PyResult<Option<Value>> {
    let weak = reference.downcast::<ophid_runtime::memory::weak::Weak>();
    Ok(weak.ok_or_else(|| error!(TypeError, "expected a weakref, got {}", reference.type_name()))?.target())
}

/// The containers whose `repr` C is making.
static SHOWN: Locked<RefCell<Vec<(usize, ReprGuard)>>> = Locked::new(RefCell::new(Vec::new()));

#[exported]
mod functions {
    use super::*;

    fn PyObject_GetAttr(object: &Value, name: &Value) -> PyResult {
        ops::get_attr(object, attribute_name(name)?)
    }

    fn PyObject_GetAttrString(object: &Value, name: &str) -> PyResult {
        ops::get_attr(object, &intern::text(name))
    }

    fn PyObject_GetOptionalAttr(object: &Value, name: &Value, out: Out<Option<Owned>>) -> PyResult<bool> {
        found(attribute_name(name).and_then(|name| ops::find_attr(object, name)), out)
    }

    fn PyObject_GetOptionalAttrString(object: &Value, name: &str, out: Out<Option<Owned>>) -> PyResult<bool> {
        found(ops::find_attr(object, &intern::text(name)), out)
    }

    fn PyObject_HasAttrWithError(object: &Value, name: &Value) -> PyResult<bool> {
        Ok(ops::find_attr(object, attribute_name(name)?)?.is_some())
    }

    fn PyObject_HasAttrStringWithError(object: &Value, name: &str) -> PyResult<bool> {
        Ok(ops::find_attr(object, &intern::text(name))?.is_some())
    }

    fn PyObject_HasAttr(object: &Value, name: &Value) -> PyResult<bool> {
        quietly(attribute_name(name).and_then(|name| ops::find_attr(object, name)).map(|found| found.is_some()))
    }

    fn PyObject_HasAttrString(object: &Value, name: &str) -> PyResult<bool> {
        quietly(ops::find_attr(object, &intern::text(name)).map(|found| found.is_some()))
    }

    fn PyObject_SetAttr(object: &Value, name: &Value, value: Option<&Value>) -> PyResult<()> {
        store(object, attribute_name(name)?, value)
    }

    fn PyObject_SetAttrString(object: &Value, name: &str, value: Option<&Value>) -> PyResult<()> {
        store(object, &intern::text(name), value)
    }

    fn PyObject_DelAttr(object: &Value, name: &Value) -> PyResult<()> {
        ops::del_attr(object, attribute_name(name)?)
    }

    fn PyObject_DelAttrString(object: &Value, name: &str) -> PyResult<()> {
        ops::del_attr(object, &intern::text(name))
    }

    fn PyObject_GenericGetAttr(object: &Value, name: &Value) -> PyResult {
        get_plain_attribute(object, attribute_name(name)?)
    }

    fn _PyObject_GenericGetAttrWithDict(
        object: &Value,
        name: &Value,
        dict: Option<&Object>,
        is_quiet: c_int,
    ) -> PyResult<Option<Value>> {
        let found = if dict.is_none() { get_plain_attribute(object, attribute_name(name)?) } else { Err(bad_call()) };
        if is_quiet != 0 { found.unless(&exc::AttributeError) } else { found.map(Some) }
    }

    fn PyObject_GenericSetAttr(object: &Value, name: &Value, value: Option<&Value>) -> PyResult<()> {
        match (object.downcast::<Class>(), attribute_name(name)?) {
            (Some(class), name) if class.foreign().is_some() => {
                class.set_own(name, value.cloned());
                Ok(())
            }
            (Some(class), name) => attribute::store_on_class(class, name, value),
            (None, name) => attribute::store_on_instance(object, name, value),
        }
    }

    fn PyObject_GenericGetDict(object: &Value, _: *mut c_void) -> PyResult<Obj<Dict>> {
        let dict = object.downcast::<Class>().map(|class| class.dict().clone()).or_else(|| instance::dict(object));
        dict.ok_or_else(|| error!(AttributeError, "This object has no __dict__"))
    }

    fn PyObject_GenericSetDict(object: &Object, dict: Option<&Value>, _: *mut c_void) -> PyResult<()> {
        let Some(dict) = dict else { fail!(TypeError, "cannot delete __dict__") };
        let refuse = || error!(TypeError, "__dict__ must be set to a dictionary, not a '{}'", dict.type_name());
        instance::replace_dict(&*borrow(object)?, dict.downcast().cloned().ok_or_else(refuse)?);
        mirror::dict_field(object).inspect(|field| field.set(mirror_of(dict)));
        Ok(())
    }

    /// A dict that is not in a C structure is shown in a place that holds until the next call.
    fn _PyObject_GetDictPtr(object: &Object) -> PyResult<*mut Field> {
        static SHOWN: Lazy<Field> = Lazy::new();
        let dict = || {
            mirror::is_linked(object)
                .then(|| value_of(object))
                .transpose()
                .map(|it| it.as_ref().and_then(instance::dict))
        };
        let field = match mirror::dict_field(object) {
            None => dict()?
                .map(|dict| Some(SHOWN.get(Field::default)).inspect(|it| it.set(mirror_of(dict.as_value()))))
                .unwrap_or(None),
            own => own,
        };
        Ok(field.map_or(std::ptr::null_mut(), |field| std::ptr::from_ref(field).cast_mut()))
    }

    fn PyObject_Repr(object: Option<&Value>) -> PyResult<Obj<Str>> {
        object.map_or_else(|| Ok(Str::from_text("<NULL>")), ops::repr)
    }

    fn PyObject_Str(object: Option<&Value>) -> PyResult<Obj<Str>> {
        object.map_or_else(|| Ok(Str::from_text("<NULL>")), ops::str)
    }

    fn PyObject_ASCII(object: Option<&Value>) -> PyResult<Obj<Str>> {
        object.map_or_else(|| Ok(Str::from_text("<NULL>")), ops::ascii)
    }

    fn PyObject_Bytes(object: Option<&Value>) -> PyResult {
        match object {
            Some(object) if object.special(Special::Bytes).is_some() => construct(&bytes::BYTES, [object]),
            Some(object) => bytes::from_object(object).map(Value::from),
            None => Ok(bytes::Bytes::from_slice(b"<NULL>").into()),
        }
    }

    fn PyObject_Format(object: &Value, spec: Option<&Obj<Str>>) -> PyResult<Obj<Str>> {
        ops::format(object, spec.unwrap_or(Str::empty()))
    }

    fn PyObject_Print(object: Option<&Value>, file: *mut libc::FILE, is_raw: c_int) -> PyResult<()> {
        let text =
            object.map_or_else(|| Ok(Str::from_text("<nil>")), if is_raw & 1 != 0 { ops::str } else { ops::repr })?;
        // SAFETY: C has given an open file.
        unsafe { libc::fwrite(text.as_bytes().as_ptr().cast(), 1, text.as_bytes().len(), file) };
        Ok(())
    }

    fn Py_ReprEnter(object: &Object) -> PyResult<bool> {
        let Some(guard) = ReprGuard::enter(&*borrow(object)?) else { return Ok(true) };
        SHOWN.borrow_mut().push((object.address(), guard));
        Ok(false)
    }

    fn Py_ReprLeave(object: &Object) {
        SHOWN.borrow_mut().retain(|(address, _)| *address != object.address());
    }

    fn PyObject_Hash(object: &Object) -> PyResult<i64> {
        if let Some(hash) = own_slot::<extern "C" fn(&Object) -> i64>(object, SlotPlace::HASH) {
            return Some(hash(object)).filter(|hash| *hash != -1).ok_or_else(failure);
        }
        let value = borrow(object)?;
        let hash = ops::hash(&value)?;
        // Cython reads it there.
        object.as_str().filter(|_| value.exact::<Str>().is_some()).inspect(|text| text.hash.set(hash));
        Ok(hash)
    }

    fn PyObject_HashNotImplemented(object: &Object) -> PyResult<i64> {
        fail!(TypeError, "unhashable type: '{}'", object.class().title())
    }

    fn PyObject_GenericHash(object: &Value) -> PyResult<i64> {
        Ok(ops::hash_identity(object))
    }

    fn Py_HashPointer(pointer: usize) -> isize {
        Some(pointer.rotate_right(4).cast_signed()).filter(|hash| *hash != -1).unwrap_or(-2)
    }

    fn Py_HashBuffer(bytes: &[u8]) -> PyResult<i64> {
        Ok(ops::hash_bytes(bytes))
    }

    fn PyObject_RichCompare(left: &Value, right: &Value, op: c_int) -> PyResult {
        ops::compare(comparison(op)?, left, right)
    }

    fn PyObject_RichCompareBool(left: &Object, right: &Object, op: c_int) -> PyResult<bool> {
        match comparison(op)? {
            op if op.is_equality() && std::ptr::eq(left, right) => Ok(op == CompareOp::Eq),
            op => ops::compare_truth(op, &*borrow(left)?, &*borrow(right)?),
        }
    }

    fn PyObject_IsTrue(object: &Object) -> PyResult<bool> {
        truth(object)
    }

    fn PyObject_Not(object: &Object) -> PyResult<bool> {
        truth(object).map(|truth| !truth)
    }

    fn PyObject_IsInstance(object: &Object, classes: &Object) -> PyResult<bool> {
        if std::ptr::eq(&raw const object.class().head, classes) {
            return Ok(true);
        }
        ops::is_instance(&*borrow(object)?, &*borrow(classes)?)
    }

    fn PyObject_IsSubclass(class: &Value, classes: &Value) -> PyResult<bool> {
        ops::is_subclass(class, classes)
    }

    fn PyObject_Type(object: &Object) -> PyResult<Owned> {
        Ok(object.class().head.to_owned())
    }

    fn PyObject_Dir(object: Option<&Value>) -> PyResult {
        let dir = builtin(name!("dir"))?;
        object.map_or_else(|| ops::call(&dir, []), |object| ops::call(&dir, [object]))
    }

    fn PyObject_SelfIter(object: &Object) -> Owned {
        object.to_owned()
    }

    fn PyCallable_Check(object: Option<&Object>) -> c_int {
        object.is_some_and(|object| object.class().slot(SlotPlace::CALL).is_some()).into()
    }

    fn Py_Is(left: usize, right: usize) -> c_int {
        (left == right).into()
    }

    fn Py_GetConstant(number: u32) -> PyResult<Owned> {
        constant(number).map(|value| mirror_of(&value))
    }

    fn Py_GetConstantBorrowed(number: u32) -> PyResult<Lent> {
        constant(number).map(|value| lend(&value))
    }

    fn Py_GenericAlias(origin: &Value, key: &Value) -> PyResult {
        Ok(Value::new(Alias::new(origin, key)))
    }

    fn PyWeakref_NewRef(target: &Value, callback: Option<&Value>) -> PyResult {
        construct(&weakref::REFERENCE, [target, callback.unwrap_or(Value::none_ref())])
    }

    fn PyWeakref_NewProxy(target: &Value, callback: Option<&Value>) -> PyResult {
        ops::call(&imported("_weakref", name!("proxy"))?, [target, callback.unwrap_or(Value::none_ref())])
    }

    fn PyWeakref_GetRef(reference: &Value, out: Out<Option<Owned>>) -> PyResult<bool> {
        found(referent(reference), out)
    }

    fn PyWeakref_GetObject(reference: &Value) -> PyResult<Lent> {
        Ok(lend(&referent(reference)?.into()))
    }

    fn PyWeakref_IsDead(reference: &Value) -> PyResult<bool> {
        Ok(referent(reference)?.is_none())
    }

    fn PyContextVar_New(name: &str, default: Option<&Value>) -> PyResult {
        let (class, name) = (imported("_contextvars", name!("ContextVar"))?, Value::from(name));
        match default {
            Some(default) => super::super::call_with_keyword(&class, &[name], name!("default"), default.clone()),
            None => ops::call(&class, [&name]),
        }
    }

    fn PyContextVar_Get(variable: &Value, default: Option<&Value>, out: Out<Option<Owned>>) -> PyResult<()> {
        found(ophid_modules::_contextvars::value_of(variable, default), out).map(drop)
    }

    fn PyContextVar_Set(variable: &Value, value: &Value) -> PyResult {
        ops::call_method(variable, name!("set"), [value])
    }

    fn PyContextVar_Reset(variable: &Value, token: &Value) -> PyResult<()> {
        ops::call_method(variable, name!("reset"), [token]).map(drop)
    }

    fn PyContext_New() -> PyResult {
        ops::call(&imported("_contextvars", name!("Context"))?, [])
    }

    fn PyContext_Copy(context: &Value) -> PyResult {
        ops::call_method(context, name!("copy"), [])
    }

    fn PyContext_CopyCurrent() -> PyResult {
        ops::call(&imported("_contextvars", name!("copy_context"))?, [])
    }
}
