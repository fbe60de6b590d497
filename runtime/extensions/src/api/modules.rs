//! Module objects, and how they come from their definitions.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::collections::BTreeMap;

use ophid_runtime::memory::Locked;
use ophid_runtime::types::module;
use ophid_runtime::types::str::intern;

use crate::abi::layouts::ModuleObject;
use crate::abi::statics::PyModuleDef_Type;
use crate::abi::{MethodDef, ModuleDef, Table, allocation, method};
use crate::boundary::{bad_argument, required};
use crate::classes::functions::function;
use crate::mirror::{existing_mirror, text};
use crate::prelude::*;

/// The slots of a definition.
const CREATE: c_int = 1;
const EXECUTE: c_int = 2;
/// The others say whether it suits several interpreters, or none with a global lock.
const LAST_SLOT: c_int = 4;

/// The full name of the module whose entry point is running, of which its definition has only the last part.
static IMPORTING: Locked<RefCell<Option<Obj<Str>>>> = Locked::new(RefCell::new(None));
/// For `PyState_FindModule`, by the address of the definition.
static REGISTERED: Locked<RefCell<BTreeMap<usize, Owned>>> = Locked::new(RefCell::new(BTreeMap::new()));

pub fn as_package_member<R>(name: &Obj<Str>, run: impl FnOnce() -> R) -> R {
    let outer = IMPORTING.replace(Some(name.clone()));
    let result = run();
    IMPORTING.replace(outer);
    result
}

pub fn register(module: &Object) {
    if let Some(definition) = module.as_module().and_then(|module| module.definition.get()) {
        REGISTERED.borrow_mut().insert(definition.head.address(), module.to_owned());
    }
}

pub fn as_definition(object: &Object) -> Option<&'static ModuleDef> {
    // SAFETY: `PyModuleDef_Init` has marked it, and the API asks that it be static.
    object.is_exactly(&PyModuleDef_Type).then(|| unsafe { Object::at(object.address()).part(0) })
}

fn mirror(object: &Object) -> PyResult<&ModuleObject> {
    object.as_module().ok_or_else(bad_argument)
}

fn globals(object: &Value) -> PyResult<Obj<Dict>> {
    module::globals(object).ok_or_else(bad_argument)
}

fn text_attribute(object: &Value, name: &Obj<Str>, complaint: &str) -> PyResult<Obj<Str>> {
    globals(object)?
        .get_name(name)
        .and_then(|text| text.into_obj().ok())
        .ok_or_else(|| error!(SystemError, "{complaint}"))
}

fn name_of(object: &Value) -> PyResult<Obj<Str>> {
    text_attribute(object, name!("__name__"), "nameless module")
}

fn add_functions(module: &Value, name: &Value, table: Table<MethodDef>) -> PyResult<()> {
    for definition in table.rows(|row| row.name.get().is_none()) {
        if definition.flags & (method::CLASS | method::STATIC) != 0 {
            fail!(ValueError, "module functions cannot set METH_CLASS or METH_STATIC");
        }
        ops::set_attr(
            module,
            &intern::bytes(definition.name.bytes()),
            &function(definition, Some(module), Some(name), None)?,
        )?;
    }
    Ok(())
}

/// Its state may hold references that nothing could trace, so it stays for ever.
fn define(module: &Value, name: &Value, definition: &'static ModuleDef) -> PyResult<()> {
    mirror_of(module).leak().as_module().inspect(|mirror| mirror.definition.set(Some(definition)));
    add_functions(module, name, definition.methods)?;
    definition.doc.text().map_or(Ok(()), |doc| ops::set_attr(module, name!("__doc__"), &doc.into()))
}

pub fn from_definition(definition: &'static ModuleDef, spec: &Value) -> PyResult {
    let (name, slots) = (ops::get_attr(spec, name!("name"))?, || definition.slots.rows(|slot| slot.id == 0));
    if let Some(slot) = slots().find(|slot| !(CREATE..=LAST_SLOT).contains(&slot.id)) {
        fail!(SystemError, "module {} uses unknown slot ID {}", ops::str(&name)?, slot.id);
    }
    // SAFETY: that is the type of this slot.
    let create = slots()
        .find(|slot| slot.id == CREATE)
        .and_then(|slot| slot.content)
        .map(|it| unsafe { it.cast::<extern "C" fn(&Object, &ModuleDef) -> Option<Owned>>() });
    let module = match create {
        Some(create) => call_c(|| create(&mirror_of(spec), definition))?,
        None => module::create(&ops::str(&name)?, Dict::new()),
    };
    define(&module, &name, definition).map(|()| module)
}

fn give_state(mirror: &ModuleObject, definition: &ModuleDef) {
    if definition.state_size >= 0 && mirror.state.get().is_null() {
        mirror.state.set(allocation::block(definition.state_size as usize).cast());
    }
}

fn execute(mirror: &ModuleObject, definition: &ModuleDef) -> PyResult<()> {
    give_state(mirror, definition);
    for slot in
        definition.slots.rows(|slot| slot.id == 0).filter(|slot| slot.id == EXECUTE).filter_map(|slot| slot.content)
    {
        // SAFETY: that is the type of this slot.
        let execute = unsafe { slot.cast::<extern "C" fn(&Object) -> c_int>() };
        call_c(|| -execute(&mirror.head).abs())?;
    }
    Ok(())
}

pub fn execute_once(module: &Value) -> PyResult<()> {
    let mirror = existing_mirror(module).and_then(Object::as_module).filter(|mirror| mirror.state.get().is_null());
    mirror.and_then(|mirror| Some(execute(mirror, mirror.definition.get()?))).unwrap_or(Ok(()))
}

fn add(module: &Value, name: &str, value: Value) -> PyResult<()> {
    globals(module).map(|globals| globals.set_name(&intern::text(name), value))
}

#[exported]
mod functions {
    use super::*;

    fn PyModuleDef_Init(definition: &ModuleDef) -> Lent {
        definition.head.set_class(&PyModuleDef_Type);
        definition.head.make_immortal();
        definition.head.lend()
    }

    fn PyModule_Create2(definition: &'static ModuleDef, _version: c_int) -> PyResult {
        PyModuleDef_Init(definition);
        let own = intern::bytes(definition.name.bytes());
        let is_meant =
            |full: &mut Obj<Str>| full.as_bytes().rsplit(|byte| *byte == b'.').next() == Some(own.as_bytes());
        let name = IMPORTING.borrow_mut().take_if(is_meant).unwrap_or(own);
        let module = module::create(&name, Dict::new());
        define(&module, name.as_value(), definition)?;
        if definition.state_size > 0 {
            give_state(mirror(&mirror_of(&module))?, definition);
        }
        Ok(module)
    }

    fn PyModule_FromDefAndSpec2(definition: &'static ModuleDef, spec: &Value, _version: c_int) -> PyResult {
        PyModuleDef_Init(definition);
        from_definition(definition, spec)
    }

    fn PyModule_ExecDef(module: &Object, definition: &ModuleDef) -> PyResult<()> {
        execute(mirror(module)?, definition)
    }

    fn PyModule_NewObject(name: &Obj<Str>) -> PyResult {
        Ok(module::create(name, Dict::new()))
    }

    fn PyModule_New(name: &str) -> PyResult {
        Ok(module::create(&Str::from_text(name), Dict::new()))
    }

    fn PyModule_GetDict(module: &Value) -> PyResult<Lent> {
        Ok(lend(module::globals(module).ok_or_else(bad_call)?.as_value()))
    }

    fn PyModule_GetDef(module: &Object) -> PyResult<*mut ModuleDef> {
        Ok(mirror(module)?.definition.get().map_or(std::ptr::null_mut(), |it| std::ptr::from_ref(it).cast_mut()))
    }

    fn PyModule_GetState(module: &Object) -> PyResult<*mut c_void> {
        Ok(mirror(module)?.state.get())
    }

    fn PyModule_GetNameObject(module: &Value) -> PyResult<Obj<Str>> {
        name_of(module)
    }

    fn PyModule_GetName(module: &Value) -> PyResult<CText> {
        Ok(CText::at(text::utf8(mirror_of(name_of(module)?.as_value()).as_str().ok_or_else(bad_call)?)?.as_ptr()))
    }

    fn PyModule_GetFilenameObject(module: &Value) -> PyResult<Obj<Str>> {
        text_attribute(module, name!("__file__"), "module filename missing")
    }

    fn PyModule_SetDocString(module: &Value, doc: &str) -> PyResult<()> {
        add(module, "__doc__", doc.into())
    }

    fn PyModule_AddFunctions(module: &Value, table: Table<MethodDef>) -> PyResult<()> {
        add_functions(module, name_of(module)?.as_value(), table)
    }

    /// C goes on using the object as if it had borrowed it from the module.
    fn PyModule_AddObjectRef(module: &Value, name: &str, object: &Object) -> PyResult<()> {
        add(module, name, value_of(object.to_owned().leak())?)
    }

    fn PyModule_Add(module: Option<&Object>, name: CText, object: Option<Owned>) -> c_int {
        PyModule_AddObjectRef(module, name, object.as_deref())
    }

    /// It takes the reference only if it succeeds.
    fn PyModule_AddObject(module: Option<&Object>, name: CText, object: Option<Owned>) -> c_int {
        let status = PyModule_AddObjectRef(module, name, object.as_deref());
        std::mem::forget(object.filter(|_| status < 0));
        status
    }

    fn PyModule_AddIntConstant(module: &Value, name: &str, number: c_long) -> PyResult<()> {
        add(module, name, number.into())
    }

    fn PyModule_AddStringConstant(module: &Value, name: &str, text: &str) -> PyResult<()> {
        add(module, name, intern::text(text).into())
    }

    fn PyModule_AddType(module: &Value, class: Option<&Type>) -> PyResult<()> {
        let class = class_of(required(class)?)?;
        add(module, class.name().to_utf8()?, class.to_value())
    }

    fn PyState_AddModule(module: &Object, definition: &ModuleDef) -> c_int {
        REGISTERED.borrow_mut().insert(definition.head.address(), module.to_owned());
        0
    }

    fn PyState_FindModule(definition: &ModuleDef) -> Lent {
        REGISTERED.borrow().get(&definition.head.address()).map(|module| &**module).into()
    }
}
