//! Bound methods.

use super::builtin::direct_call;
use super::descriptors::reduce_to_attribute;
use super::object::equality;
use crate::exec::stack;
use crate::prelude::*;

pub static METHOD: TypeDef = TypeDef::of::<Method>("method")
    .doc("A function that is bound to its first argument.")
    .core(Core::Method)
    .members(&[methods::MEMBERS, &[direct_call("method")]])
    .on_missing(attribute_of_function)
    .has_weakrefs();

#[derive(Trace, Payload)]
#[payload(METHOD, core = Method)]
pub struct Method {
    pub function: Value,
    pub receiver: Value,
}

impl Method {
    #[inline]
    pub fn bind(function: Value, receiver: Value) -> Value {
        Value::new(Method { function, receiver })
    }
}

fn attribute_of_function(method: &Value, name: &Obj<Str>) -> PyResult {
    stack::check("")?;
    ops::get_attr(&<&Obj<Method>>::from_arg(method, Place::Attribute("__func__"))?.function, name)
}

#[builtins("method")]
mod methods {
    use super::*;

    #[def("__new__(cls, function, instance, /)")]
    fn new(_: &Value, function: &Value, instance: &Value) -> PyResult {
        if !ops::is_callable(function) {
            fail!(TypeError, "first argument must be callable");
        } else if instance.is_none() {
            fail!(TypeError, "instance must not be None");
        }
        Ok(Method::bind(function.clone(), instance.clone()))
    }

    #[def("__get__(self, instance, owner=None, /)")]
    fn get(this: &Value, _: &Value, _: &Value) -> Value {
        this.clone()
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Method>) -> PyResult<String> {
        let name = match ops::find_attr(&this.function, name!("__qualname__"))? {
            None => ops::find_attr(&this.function, name!("__name__"))?,
            qualname => qualname,
        };
        let name = name.and_then(|name| name.into_obj().ok()).unwrap_or_else(|| Str::from_text("?"));
        Ok(format!("<bound method {name} of {}>", ops::repr(&this.receiver)?))
    }

    #[comparisons]
    fn compare(this: &Obj<Method>, other: &Value, op: CompareOp) -> PyResult {
        let is_same =
            |other: &Obj<Method>| Ok(ops::equal(&this.function, &other.function)? && this.receiver.is(&other.receiver));
        equality(op, || other.downcast().map(is_same).transpose())
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Method>) -> PyResult<i64> {
        Ok(ops::hash_identity(&this.receiver) ^ ops::hash(&this.function)?)
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Method>) -> PyResult {
        reduce_to_attribute(this.receiver.clone(), ops::get_attr(&this.function, name!("__name__"))?)
    }

    #[read_only("__func__")]
    fn function(this: &Obj<Method>) -> Value {
        this.function.clone()
    }

    #[read_only("__self__")]
    fn receiver(this: &Obj<Method>) -> Value {
        this.receiver.clone()
    }

    #[getter("__doc__")]
    fn doc(this: &Value) -> PyResult {
        attribute_of_function(this, name!("__doc__"))
    }
}
