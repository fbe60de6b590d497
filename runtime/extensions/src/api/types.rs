//! Type objects.

use ophid_runtime::types::class;

use crate::abi::{Address, ModuleDef, TypeSpec};
use crate::boundary::failure;
use crate::classes::{ready, slots, spec};
use crate::prelude::*;

fn module_of(class: &Type) -> PyResult<&Object> {
    let heap = class
        .as_heap()
        .ok_or_else(|| error!(TypeError, "PyType_GetModule: Type '{}' is not a heap type", class.title()))?;
    heap.module
        .peek()
        .ok_or_else(|| error!(TypeError, "PyType_GetModule: Type '{}' has no associated module", class.title()))
}

fn lookup(class: &Type, name: &Obj<Str>) -> PyResult<Option<Value>> {
    Ok(class_of(class)?.lookup(name))
}

#[exported]
mod functions {
    use super::*;

    fn PyType_Ready(class: &Type) -> PyResult<()> {
        ready::ready(class)
    }

    fn PyType_FromMetaclass(
        metatype: Option<&Type>,
        module: Option<&Object>,
        spec: &TypeSpec,
        bases: Option<&Object>,
    ) -> PyResult<Owned> {
        spec::create(metatype, module, spec, bases)
    }

    fn PyType_FromModuleAndSpec(module: Option<&Object>, spec: &TypeSpec, bases: Option<&Object>) -> PyResult<Owned> {
        spec::create(None, module, spec, bases)
    }

    fn PyType_FromSpecWithBases(spec: &TypeSpec, bases: Option<&Object>) -> PyResult<Owned> {
        spec::create(None, None, spec, bases)
    }

    fn PyType_FromSpec(spec: &TypeSpec) -> PyResult<Owned> {
        spec::create(None, None, spec, None)
    }

    fn PyType_GenericNew(class: &Type, _: Option<&Object>, _: Option<&Object>) -> PyResult<Owned> {
        class.alloc.get().ok_or_else(bad_call)?(class, 0).ok_or_else(failure)
    }

    fn PyType_IsSubtype(class: &Type, other: &Type) -> c_int {
        class.is_subtype(other).into()
    }

    fn PyType_GetFlags(class: &Type) -> c_ulong {
        class.flags.get()
    }

    fn PyType_SUPPORTS_WEAKREFS(class: &Type) -> PyResult<bool> {
        Ok(class_of(class)?.storage.has_weakrefs)
    }

    fn PyType_GetSlot(class: &Type, id: c_int) -> Option<Address> {
        match slots::numbered(id) {
            Some(row) => class.slot(row.place),
            None if id == spec::TOKEN => Address::of(class.as_heap()?.token.get().cast()),
            None => {
                crate::boundary::set_error(bad_call());
                None
            }
        }
    }

    /// Each change to its dict has been passed on already, but C may have changed its flags.
    fn PyType_Modified(class: &Type) {
        crate::mirror::linked_class(class).inspect(|linked| ready::copy_flags(class, linked));
    }

    fn PyType_Freeze(class: &Type) -> c_int {
        class.add_flags(flag::IMMUTABLE);
        PyType_Modified(class);
        0
    }

    fn PyType_GetDict(class: &Type) -> Option<Owned> {
        class.dict.get()
    }

    fn PyType_GetName(class: &Type) -> PyResult<Obj<Str>> {
        Ok(class_of(class)?.name())
    }

    fn PyType_GetQualName(class: &Type) -> PyResult<Obj<Str>> {
        Ok(class_of(class)?.qualname.get())
    }

    fn PyType_GetFullyQualifiedName(class: &Type) -> PyResult {
        Ok(class::full_name(&class_of(class)?).into())
    }

    fn PyType_GetModuleName(class: &Type) -> PyResult {
        class::module_of(&class_of(class)?).ok_or_else(|| error!(AttributeError, "__module__"))
    }

    fn PyType_GetModule(class: &Type) -> PyResult<Lent> {
        module_of(class).map(Object::lend)
    }

    fn PyType_GetModuleState(class: &Type) -> PyResult<*mut c_void> {
        Ok(module_of(class)?.as_module().ok_or_else(bad_call)?.state.get())
    }

    fn PyType_GetModuleByDef(class: &Type, definition: &ModuleDef) -> PyResult<Lent> {
        let mut modules = Type::listed(&class.mro)
            .chain(class.lineage())
            .filter_map(|class| class.as_heap()?.module.peek()?.as_module());
        let module = modules.find(|module| module.definition.get().is_some_and(|own| std::ptr::eq(own, definition)));
        let refuse =
            || error!(TypeError, "PyType_GetModuleByDef: No superclass of '{}' has the given module", class.title());
        module.map(|module| module.head.lend()).ok_or_else(refuse)
    }

    fn PyType_GetBaseByToken(class: &Type, token: *const c_void, mut out: Out<Option<Owned>>) -> c_int {
        let base = Type::listed(&class.mro).find(|class| class.as_heap().is_some_and(|heap| heap.token.get() == token));
        if out.is_wanted() {
            out.put(base.map(|base| base.head.to_owned()));
        }
        base.is_some().into()
    }

    fn _PyType_Lookup(class: &Type, name: &Obj<Str>) -> PyResult<Lent> {
        Ok(lookup(class, name)?.map_or(Lent::NULL, |found| lend(&found)))
    }

    fn _PyType_LookupRef(class: &Type, name: &Obj<Str>) -> PyResult<Option<Value>> {
        lookup(class, name)
    }

    fn _PyType_Name(class: &Type) -> CText {
        let name = class.name.get();
        CText::at(name.bytes().rsplit(|byte| *byte == b'.').next().unwrap_or_default().as_ptr())
    }
}
