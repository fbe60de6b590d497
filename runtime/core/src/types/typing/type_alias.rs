//! `typing.TypeAliasType`, which the `type` statement makes.

use super::alias::Alias;
use super::deferred::Deferred;
use super::parameter::TypeParameter;
use super::{calling_module, checked_name, union, variadic};
use crate::prelude::*;

pub static TYPE_ALIAS: TypeDef = TypeDef::of::<TypeAlias>("typing.TypeAliasType")
    .doc("A name for a type, which is evaluated when it is first needed.")
    .members(&[methods::MEMBERS, union::OR]);

#[derive(Trace, Payload)]
#[payload(TYPE_ALIAS)]
pub struct TypeAlias {
    name: Obj<Str>,
    parameters: Obj<Tuple>,
    value: Deferred,
    module: Value,
}

impl TypeAlias {
    pub fn declared(name: Obj<Str>, parameters: Obj<Tuple>, evaluate: &Value, module: Value) -> Value {
        Value::new(TypeAlias { name, parameters, value: Deferred::from_function(evaluate), module })
    }
}

fn checked_parameters(parameters: &Value) -> PyResult<Obj<Tuple>> {
    let Some(parameters) = parameters.downcast::<Tuple>() else { fail!(TypeError, "type_params must be a tuple") };
    let mut follows_default = false;
    for each in parameters.iter() {
        let Some(parameter) = each.downcast::<TypeParameter>() else {
            fail!(TypeError, "Expected a type param, got {}", ops::repr(each)?)
        };
        if follows_default && !parameter.default.is_some() {
            fail!(TypeError, "non-default type parameter '{}' follows default type parameter", ops::repr(each)?);
        }
        follows_default = parameter.default.is_some();
    }
    Ok(parameters.clone())
}

#[builtins("typealias")]
mod methods {
    use super::*;

    #[def("__new__(cls, name, value, *, type_params=...)")]
    fn new(_: &Value, name: &Value, value: &Value, parameters: Option<&Value>) -> PyResult {
        let name = checked_name("typealias", name)?;
        let parameters = checked_parameters(parameters.unwrap_or(Tuple::empty().as_value()))?;
        let value = Deferred::from_value(Some(value.clone()));
        Ok(Value::new(TypeAlias { name, parameters, value, module: calling_module() }))
    }

    #[def("__repr__(self, /)")]
    #[def("__reduce__(self, /)")]
    #[read_only("__name__")]
    fn name(this: &Obj<TypeAlias>) -> Obj<Str> {
        this.name.clone()
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: &Obj<TypeAlias>, key: &Value) -> PyResult {
        if this.parameters.is_empty() {
            fail!(TypeError, "Only generic type aliases are subscriptable");
        }
        Ok(Value::new(Alias::new(this.as_value(), key)))
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Value) -> PyResult {
        ops::iter(Tuple::of([variadic::unpacked(this)?]).as_value())
    }

    #[getter("__value__")]
    fn value(this: &Obj<TypeAlias>) -> PyResult<Option<Value>> {
        this.value.get()
    }

    #[getter("evaluate_value")]
    fn evaluate_value(this: &Obj<TypeAlias>) -> Option<Value> {
        this.value.evaluator()
    }

    #[getter("__type_params__")]
    fn type_parameters(this: &Obj<TypeAlias>) -> Obj<Tuple> {
        this.parameters.clone()
    }

    #[getter("__parameters__")]
    fn parameters(this: &Obj<TypeAlias>) -> PyResult<Obj<Tuple>> {
        variadic::as_arguments(&this.parameters)
    }

    #[getter("__module__")]
    fn module(this: &Obj<TypeAlias>) -> Value {
        this.module.clone()
    }
}
