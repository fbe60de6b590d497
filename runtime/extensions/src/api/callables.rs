//! Functions, methods and descriptors as objects.

use ophid_runtime::types::cell::Cell;
use ophid_runtime::types::descriptors::{ClassMethod, StaticMethod};
use ophid_runtime::types::method::Method;

use crate::abi::layouts::CFunctionObject;
use crate::abi::{Address, GetSetDef, MemberDef, MethodDef};
use crate::classes::functions::{descriptor, function};
use crate::classes::instance_method::InstanceMethod;
use crate::classes::members;
use crate::prelude::*;

fn mirror(object: &Object) -> PyResult<&CFunctionObject> {
    object.as_c_function().ok_or_else(bad_call)
}

fn part(fields: Option<&[Field]>, index: usize) -> PyResult<Lent> {
    fields.map(|fields| fields[index].peek().into()).ok_or_else(bad_call)
}

#[exported]
mod functions {
    use super::*;

    fn PyCMethod_New(
        definition: &'static MethodDef,
        receiver: Option<&Value>,
        module: Option<&Value>,
        class: Option<&Type>,
    ) -> PyResult {
        function(definition, receiver, module, class)
    }

    fn PyCFunction_NewEx(definition: &'static MethodDef, receiver: Option<&Value>, module: Option<&Value>) -> PyResult {
        function(definition, receiver, module, None)
    }

    fn PyCFunction_New(definition: &'static MethodDef, receiver: Option<&Value>) -> PyResult {
        function(definition, receiver, None, None)
    }

    fn PyCFunction_GetFunction(object: &Object) -> Option<Address> {
        mirror(object).map_err(crate::boundary::set_error).ok()?.definition.get()?.function
    }

    fn PyCFunction_GetFlags(object: &Object) -> PyResult<c_int> {
        Ok(mirror(object)?.definition.get().ok_or_else(bad_call)?.flags)
    }

    fn PyCFunction_GetSelf(object: &Object) -> PyResult<Lent> {
        part(Some(&mirror(object)?.parts), 0)
    }

    fn PyDescr_NewMethod(class: &Type, definition: &'static MethodDef) -> PyResult {
        descriptor(&class_of(class)?, definition, false)
    }

    fn PyDescr_NewClassMethod(class: &Type, definition: &'static MethodDef) -> PyResult {
        descriptor(&class_of(class)?, definition, true)
    }

    fn PyDescr_NewGetSet(class: &Type, definition: &'static GetSetDef) -> PyResult {
        Ok(members::getset(&class_of(class)?, definition))
    }

    fn PyDescr_NewMember(class: &Type, definition: &'static MemberDef) -> PyResult {
        Ok(members::member(&class_of(class)?, definition))
    }

    fn PyMember_GetOne(object: &Object, definition: &MemberDef) -> PyResult {
        definition.read(object)
    }

    fn PyMember_SetOne(object: &Object, definition: &MemberDef, value: Option<&Value>) -> PyResult<()> {
        definition.write(object, value)
    }

    fn PyClassMethod_New(function: &Value) -> PyResult {
        Ok(ClassMethod::wrap(function.clone()))
    }

    fn PyStaticMethod_New(function: &Value) -> PyResult {
        Ok(StaticMethod::wrap(function.clone()))
    }

    fn PyInstanceMethod_New(function: &Value) -> PyResult {
        Ok(Value::new(InstanceMethod(function.clone())))
    }

    fn PyInstanceMethod_Function(object: &Object) -> PyResult<Lent> {
        part(object.as_instance_method().map(|method| std::slice::from_ref(&method.function)), 0)
    }

    fn PyMethod_New(function: &Value, receiver: &Value) -> PyResult {
        Ok(Method::bind(function.clone(), receiver.clone()))
    }

    fn PyMethod_Function(object: &Object) -> PyResult<Lent> {
        part(object.as_method().map(|method| &method.parts[..]), 0)
    }

    fn PyMethod_Self(object: &Object) -> PyResult<Lent> {
        part(object.as_method().map(|method| &method.parts[..]), 1)
    }

    fn PyFunction_GetGlobals(object: &Object) -> PyResult<Lent> {
        part(object.as_function().map(|function| &function.parts[..]), 0)
    }

    fn PyFunction_GetCode(object: &Object) -> PyResult<Lent> {
        part(object.as_function().map(|function| &function.parts[..]), 4)
    }

    fn PyCell_New(content: Option<&Value>) -> PyResult {
        Ok(Value::new(Cell(Slot::new(content.cloned()))))
    }

    fn PyCell_Get(cell: &Obj<Cell>) -> PyResult<Option<Value>> {
        Ok(cell.0.get())
    }

    fn PyCell_Set(cell: &Obj<Cell>, content: Option<&Value>) -> PyResult<()> {
        cell.0.set(content.cloned());
        Ok(())
    }
}
