//! `TypeVarTuple`, and what a star before one makes.

use super::library;
use super::parameter::{TYPE_VAR_TUPLE, TypeParameter, Variance, position_in};
use super::substitute::spread;
use crate::prelude::*;
use crate::types::object::equality;

pub(super) use methods::MEMBERS;

/// `typing.Unpack[operand]`
pub(super) fn unpacked(operand: &Value) -> PyResult {
    library(name!("Unpack"))?
        .map_or_else(|| Ok(Value::new(Unpacked(operand.clone()))), |form| ops::get_item(&form, operand))
}

/// The type parameters of a definition as the arguments of a subscript.
pub(super) fn as_arguments(parameters: &[Value]) -> PyResult<Obj<Tuple>> {
    let argument = |parameter: &Value| {
        if parameter.is_instance(&TYPE_VAR_TUPLE) { unpacked(parameter) } else { Ok(parameter.clone()) }
    };
    parameters.iter().map(argument).collect::<PyResult<_>>().map(Tuple::from_vec)
}

static UNPACKED: TypeDef = TypeDef::of::<Unpacked>("typing._UnpackGenericAlias").members(&[unpack::MEMBERS]);

/// Stands in for the class of this name in a program without `typing.py`.
#[derive(Trace, Payload)]
#[payload(UNPACKED)]
struct Unpacked(Value);

#[builtins("typevartuple")]
mod methods {
    use super::*;

    #[def("__new__(cls, name, *, default=...)")]
    fn new(class: &Obj<Class>, name: &Value, default: Option<&Value>) -> PyResult {
        TypeParameter::constructed(class, name, Variance::Inferred, None, &[], default)
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Value) -> PyResult {
        ops::iter(Tuple::of([unpacked(this)?]).as_value())
    }

    #[def("__typing_subst__(self, arg, /)")]
    fn substitute(_: &Value, _: &Value) -> PyResult {
        fail!(TypeError, "Substitution of bare TypeVarTuple is not supported")
    }

    /// Gathers into one tuple the arguments that the other parameters leave.
    #[def("__typing_prepare_subst__(self, alias, args, /)")]
    fn prepare(this: &Obj<TypeParameter>, generic: &Value, given: &Value) -> PyResult {
        if let Some(rule) = library(name!("_typevartuple_prepare_subst"))? {
            return ops::call(&rule, [this.as_value(), generic, given]);
        }
        let ((index, count), mut types) = (position_in(generic, this.as_value())?, ops::to_vec(given)?);
        let Some(share) = (types.len() + 1).checked_sub(count) else {
            let (generic, actual) = (ops::str(generic)?, types.len());
            fail!(TypeError, "Too few arguments for {generic}; actual {actual}, expected at least {}", count - 1)
        };
        let own = Tuple::from_vec(types.drain(index..index + share).collect());
        let default = if own.is_empty() { this.default.get()? } else { None };
        types.insert(index, default.map_or(Ok(own), |default| spread(&default))?.into());
        Ok(Tuple::from_vec(types).into())
    }
}

#[builtins]
mod unpack {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Unpacked>) -> PyResult<String> {
        Ok(format!("typing.Unpack[{}]", ops::repr(&this.0)?))
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Unpacked>) -> PyResult<i64> {
        ops::hash(&this.0)
    }

    #[comparisons]
    fn compare(this: &Obj<Unpacked>, other: &Value, op: CompareOp) -> PyResult {
        equality(op, || Ok(other.downcast::<Unpacked>().map(|other| this.0.is(&other.0))))
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(_: &Value, types: &Value) -> Value {
        types.clone()
    }

    #[getter("__args__")]
    fn arguments(this: &Obj<Unpacked>) -> Obj<Tuple> {
        Tuple::of([this.0.clone()])
    }

    #[getter("__parameters__")]
    fn parameters(this: &Obj<Unpacked>) -> PyResult<Obj<Tuple>> {
        crate::types::typing::substitute::parameters_of(&arguments(this))
    }

    #[getter("__typing_is_unpacked_typevartuple__")]
    fn is_variadic(this: &Obj<Unpacked>) -> bool {
        this.0.is_instance(&TYPE_VAR_TUPLE)
    }
}
