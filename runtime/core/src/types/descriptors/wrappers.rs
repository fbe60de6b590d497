//! `classmethod` and `staticmethod`

use super::{instance_of, is_abstract};
use crate::call::Native;
use crate::memory::{Trace, Visitor};
use crate::object::{attribute, instance};
use crate::prelude::*;
use crate::types::builtin::{forwarding_call, receiver};
use crate::types::class::generic_alias;
use crate::types::method::Method;

pub static CLASS_METHOD: TypeDef = TypeDef::of::<ClassMethod>("classmethod")
    .doc("Makes a function a method that takes the class as its first argument.")
    .members(&[class_method::MEMBERS, common::MEMBERS])
    .subclassable()
    .has_dict();

pub static STATIC_METHOD: TypeDef = TypeDef::of::<StaticMethod>("staticmethod")
    .doc("Keeps a function in a class from being bound to anything.")
    .members(&[static_method::MEMBERS, common::MEMBERS, &[forwarding_call("staticmethod", call)]])
    .subclassable()
    .has_dict();

/// The function inside a class method or a static method, which inline caches borrow.
#[derive(Default)]
pub struct Wrapped(Slot<Option<Value>>);

impl Wrapped {
    /// `None` before `__init__`.
    pub fn function(&self) -> Value {
        self.0.get().unwrap_or_default()
    }

    pub fn set_function(&self, function: Value) {
        let old = self.0.replace(Some(function));
        if old.is_some() {
            crate::cache::forget_all_attributes();
        }
    }

    fn of(wrapper: &Value) -> PyResult<&Wrapped> {
        match wrapper.downcast::<ClassMethod>() {
            Some(method) => Ok(&method.0),
            None => <&Obj<StaticMethod>>::from_arg(wrapper, Place::Attribute("__func__")).map(|method| &method.0),
        }
    }
}

/// Never emptied: a cycle through it is broken at a class.
impl Trace for Wrapped {
    fn trace(&self, visit: &mut Visitor) {
        self.0.trace(visit);
    }
}

#[derive(Default, Trace, Payload)]
#[payload(CLASS_METHOD)]
pub struct ClassMethod(pub Wrapped);

#[derive(Default, Trace, Payload)]
#[payload(STATIC_METHOD)]
pub struct StaticMethod(pub Wrapped);

impl ClassMethod {
    pub fn wrap(function: Value) -> Value {
        Value::new(ClassMethod(Wrapped(Slot::new(Some(function)))))
    }
}

impl StaticMethod {
    pub fn wrap(function: Value) -> Value {
        Value::new(StaticMethod(Wrapped(Slot::new(Some(function)))))
    }
}

fn call(native: &Native, args: Args) -> PyResult {
    ops::call_args(&Wrapped::of(receiver(native, &args)?)?.function(), args.rest())
}

fn initialize(wrapper: &Value, function: &Value) -> PyResult<()> {
    Wrapped::of(wrapper)?.set_function(function.clone());
    for name in [name!("__module__"), name!("__name__"), name!("__qualname__"), name!("__doc__")] {
        if let Some(value) = ops::find_attr(function, name)? {
            ops::set_attr(wrapper, name, &value)?;
        }
    }
    Ok(())
}

/// An attribute that is copied from the function only when it is asked for, since that evaluates annotations.
fn copy_late(wrapper: &Value, name: &Obj<Str>) -> PyResult {
    if let Some(known) = instance::get(wrapper, name) {
        return Ok(known);
    }
    let value = ops::get_attr(&Wrapped::of(wrapper)?.function(), name)?;
    instance::set(wrapper, name, value.clone());
    Ok(value)
}

fn store_own(wrapper: &Value, name: &Obj<Str>, value: Option<&Value>) -> PyResult<()> {
    match value {
        Some(value) => _ = instance::set(wrapper, name, value.clone()),
        None => _ = instance::remove(wrapper, name).ok_or_else(|| attribute::missing(wrapper, name))?,
    }
    Ok(())
}

#[builtins("classmethod")]
mod class_method {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<ClassMethod>> {
        Obj::with_class(class, ClassMethod::default())
    }

    #[def("__init__(self, function, /)")]
    fn init(this: &Value, function: &Value) -> PyResult<()> {
        initialize(this, function)
    }

    #[def("__get__(self, instance, owner=None, /)")]
    fn get(this: &Obj<ClassMethod>, instance: &Value, owner: &Value) -> PyResult {
        instance_of(instance, owner)?;
        Ok(Method::bind(this.0.function(), if owner.is_none() { instance.class().into() } else { owner.clone() }))
    }
}

#[builtins("staticmethod")]
mod static_method {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<StaticMethod>> {
        Obj::with_class(class, StaticMethod::default())
    }

    #[def("__init__(self, function, /)")]
    fn init(this: &Value, function: &Value) -> PyResult<()> {
        initialize(this, function)
    }

    #[def("__get__(self, instance, owner=None, /)")]
    fn get(this: &Obj<StaticMethod>, instance: &Value, owner: &Value) -> PyResult {
        instance_of(instance, owner).map(|_| this.0.function())
    }
}

#[builtins]
mod common {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> PyResult<String> {
        Ok(format!("<{}({})>", this.class().def().name(), ops::repr(&function(this)?)?))
    }

    #[def("__class_getitem__(cls, key, /)")]
    fn class_get_item(class: &Obj<Class>, key: &Value) -> PyResult {
        generic_alias(class, key)
    }

    #[read_only("__func__")]
    #[read_only("__wrapped__")]
    fn function(this: &Value) -> PyResult {
        Wrapped::of(this).map(Wrapped::function)
    }

    #[getter("__isabstractmethod__")]
    fn has_abstract_function(this: &Value) -> PyResult<bool> {
        is_abstract(&function(this)?)
    }

    #[getter("__annotations__")]
    fn annotations(this: &Value) -> PyResult {
        copy_late(this, name!("__annotations__"))
    }

    #[setter("__annotations__")]
    fn set_annotations(this: &Value, value: Option<&Value>) -> PyResult<()> {
        store_own(this, name!("__annotations__"), value)
    }

    #[getter("__annotate__")]
    fn annotate(this: &Value) -> PyResult {
        copy_late(this, name!("__annotate__"))
    }

    #[setter("__annotate__")]
    fn set_annotate(this: &Value, value: Option<&Value>) -> PyResult<()> {
        store_own(this, name!("__annotate__"), value)
    }
}
