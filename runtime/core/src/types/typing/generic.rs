//! `typing.Generic`. It is an ordinary class without slots, so that it combines with any other base.

use super::alias::Alias;
use super::substitute::{Binding, parameters_of};
use super::{as_tuple, belong_to_typing, library, none_as_type, variadic};
use crate::call::{Builtin, Member};
use crate::memory::ArgBuffer;
use crate::object::descriptor;
use crate::prelude::*;
use crate::types::class::{self, TYPE};
use crate::types::descriptors::ClassMethod;
use crate::types::str::intern;
use crate::types::super_object::lookup_after;

static CLASS: Lazy<Obj<Class>> = Lazy::new();

pub(super) fn is_subclass(class: &Value) -> bool {
    class.downcast::<Class>().zip(CLASS.peek()).is_some_and(|(class, generic)| class.is_subclass(generic))
}

pub fn class() -> PyResult<&'static Obj<Class>> {
    CLASS.peek().map_or_else(|| create().map(|made| CLASS.get(|| made)), Ok)
}

fn create() -> PyResult<Obj<Class>> {
    let namespace = Dict::new();
    belong_to_typing(&namespace);
    namespace.set_name(name!("__doc__"), "The base of the classes that have type parameters.".into());
    namespace.set_name(name!("__slots__"), Tuple::empty().to_value());
    for member in methods::MEMBERS {
        if let Member::Native(native) = member {
            namespace.set_name(&intern::text(native.name), ClassMethod::wrap(Builtin::unbound(native, Value::NONE)));
        }
    }
    let class = class::assemble(TYPE.class(), name!("Generic"), Tuple::empty(), namespace)?;
    class.set_own(name!("__slots__"), None);
    Ok(class)
}

/// `Generic[*parameters]`
pub fn base_with(parameters: &[Value]) -> PyResult {
    let (origin, arguments) = (class()?.as_value(), variadic::as_arguments(parameters)?);
    match library(name!("_GenericAlias"))? {
        Some(alias) => ops::call(&alias, [origin, arguments.as_value()]),
        None => Ok(Value::new(Alias::new(origin, arguments.as_value()))),
    }
}

/// Those that `Generic[…]` lists among the bases, or else all that occur in them.
fn declared_parameters(subclass: &Class) -> PyResult<Obj<Tuple>> {
    let bases =
        subclass.dict().get_name(name!("__orig_bases__")).map_or_else(|| subclass.bases(), |all| as_tuple(&all));
    let generic = class()?;
    if bases.iter().any(|base| generic.is(base)) {
        fail!(TypeError, "Cannot inherit from plain Generic");
    }
    let listed = bases.iter().filter_map(Value::downcast::<Alias>).find(|base| generic.is(&base.origin));
    listed.map_or_else(|| parameters_of(&bases), |listed| listed.arguments.parameters())
}

#[builtins("Generic")]
mod methods {
    use super::*;

    /// Gives the type parameters of the class their arguments.
    #[def("__class_getitem__(cls, key, /)")]
    fn class_get_item(this: &Obj<Class>, key: &Value) -> PyResult {
        if let Some(rule) = library(name!("_generic_class_getitem"))? {
            return ops::call(&rule, [this.as_value(), key]);
        }
        let mut arguments = Tuple::from_vec(as_tuple(key).iter().map(none_as_type).collect());
        if !this.is(class()?) {
            let parameters = as_tuple(&ops::get_attr(this.as_value(), name!("__parameters__"))?);
            arguments = Binding::new(this.as_value(), &parameters, arguments)?.subscript_for(&parameters);
        }
        class::generic_alias(this, arguments.as_value())
    }

    /// Works out the `__parameters__` of a new subclass.
    #[def("__init_subclass__(cls, /, *args, **kwargs)")]
    fn init_subclass(this: &Obj<Class>, args: &[Value], keywords: Keywords) -> PyResult<()> {
        let call = |callee: &Value, args: &[Value]| {
            ArgBuffer::from_parts(args, keywords).pass(|args| ops::call_args(callee, args)).map(drop)
        };
        if let Some(rule) = library(name!("_generic_init_subclass"))? {
            return call(&rule, &[&[this.to_value()], args].concat());
        }
        if let Some(next) = lookup_after(class()?, this, name!("__init_subclass__")) {
            call(&descriptor::get(next, None, this)?, args)?;
        }
        ops::set_attr(this.as_value(), name!("__parameters__"), declared_parameters(this)?.as_value())
    }
}
