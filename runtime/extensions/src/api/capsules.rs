//! Capsules, in which extensions pass each other pointers.

use ophid_runtime::import;
use ophid_runtime::types::capsule::Capsule;
use ophid_runtime::types::str::intern;

use crate::abi::layouts::CapsuleObject;
use crate::prelude::*;

type Destructor = Option<extern "C" fn(&Object)>;

fn mirror<'a>(object: Option<&'a Object>, function: &str) -> PyResult<&'a CapsuleObject> {
    object
        .and_then(Object::as_capsule)
        .ok_or_else(|| error!(ValueError, "{function} called with invalid PyCapsule object"))
}

fn is_named(capsule: &CapsuleObject, name: CText) -> bool {
    capsule.name.get() == name || capsule.name.get().get() == name.get()
}

#[exported]
mod functions {
    use super::*;

    fn PyCapsule_New(pointer: *mut c_void, name: CText, destructor: Destructor) -> PyResult<Owned> {
        if pointer.is_null() {
            fail!(ValueError, "PyCapsule_New called with null pointer");
        }
        let object = mirror_of(&Value::new(Capsule));
        let capsule = mirror(Some(&object), "PyCapsule_New")?;
        capsule.pointer.set(pointer);
        capsule.name.set(name);
        capsule.destructor.set(destructor);
        Ok(object)
    }

    fn PyCapsule_IsValid(object: Option<&Object>, name: CText) -> c_int {
        object.and_then(Object::as_capsule).is_some_and(|capsule| is_named(capsule, name)).into()
    }

    fn PyCapsule_GetPointer(object: Option<&Object>, name: CText) -> PyResult<*mut c_void> {
        let capsule = Some(mirror(object, "PyCapsule_GetPointer")?).filter(|capsule| is_named(capsule, name));
        Ok(capsule.ok_or_else(|| error!(ValueError, "PyCapsule_GetPointer called with incorrect name"))?.pointer.get())
    }

    fn PyCapsule_GetName(object: Option<&Object>) -> PyResult<CText> {
        Ok(mirror(object, "PyCapsule_GetName")?.name.get())
    }

    fn PyCapsule_GetContext(object: Option<&Object>) -> PyResult<*mut c_void> {
        Ok(mirror(object, "PyCapsule_GetContext")?.context.get())
    }

    fn PyCapsule_GetDestructor(object: Option<&Object>) -> Destructor {
        mirror(object, "PyCapsule_GetDestructor").map_err(crate::boundary::set_error).ok()?.destructor.get()
    }

    fn PyCapsule_SetPointer(object: Option<&Object>, pointer: *mut c_void) -> PyResult<()> {
        if pointer.is_null() {
            fail!(ValueError, "PyCapsule_SetPointer called with null pointer");
        }
        mirror(object, "PyCapsule_SetPointer").map(|capsule| capsule.pointer.set(pointer))
    }

    fn PyCapsule_SetName(object: Option<&Object>, name: CText) -> PyResult<()> {
        mirror(object, "PyCapsule_SetName").map(|capsule| capsule.name.set(name))
    }

    fn PyCapsule_SetContext(object: Option<&Object>, context: *mut c_void) -> PyResult<()> {
        mirror(object, "PyCapsule_SetContext").map(|capsule| capsule.context.set(context))
    }

    fn PyCapsule_SetDestructor(object: Option<&Object>, destructor: Destructor) -> PyResult<()> {
        mirror(object, "PyCapsule_SetDestructor").map(|capsule| capsule.destructor.set(destructor))
    }

    fn PyCapsule_Import(name: &str, _: c_int) -> PyResult<*mut c_void> {
        if name == "datetime.datetime_CAPI" {
            return Ok(super::super::datetime::table());
        }
        let mut parts = name.split('.');
        let module = import::module(parts.next().unwrap_or_default())?;
        let object = mirror_of(&parts.try_fold(module, |object, part| ops::get_attr(&object, &intern::text(part)))?);
        let capsule = object.as_capsule().filter(|capsule| capsule.name.get().bytes() == name.as_bytes());
        Ok(capsule.ok_or_else(|| error!(AttributeError, "PyCapsule_Import \"{name}\" is not valid"))?.pointer.get())
    }
}
