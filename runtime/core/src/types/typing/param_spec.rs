//! `ParamSpec`, with its `args` and `kwargs`.

use super::parameter::{PARAM_SPEC, TypeParameter, Variance, position_in};
use super::{belong_to_typing, final_instances, library};
use crate::prelude::*;
use crate::types::object::equality;

pub(super) use methods::MEMBERS;

const fn part_type(name: &'static str, doc: &'static str) -> TypeDef {
    let def = TypeDef::of::<Part>(name).doc(doc).members(&[part::MEMBERS, final_instances::MEMBERS]);
    def.fill(belong_to_typing).has_weakrefs().unhashable()
}

pub(super) const DOC: &str = "\
A type parameter that stands for the parameters of a callable.

>>> Options = ParamSpec('Options')
>>> Options.args, Options.kwargs
(Options.args, Options.kwargs)";

pub static ARGS: TypeDef = part_type(
    "typing.ParamSpecArgs",
    "The positional parameters of a ParamSpec.\n\n>>> ParamSpec('Options').args.__origin__\n~Options",
);
pub static KWARGS: TypeDef = part_type(
    "typing.ParamSpecKwargs",
    "The keyword parameters of a ParamSpec.\n\n>>> ParamSpec('Options').kwargs.__origin__\n~Options",
);

#[derive(Trace, Payload)]
#[payload(ARGS)]
struct Part(Value);

/// A list of types becomes a tuple. `None` for what cannot stand for the parameters of a callable.
fn as_parameter_list(given: &Value) -> Option<Value> {
    let is_fit = given.is(&Value::ELLIPSIS) || given.is_instance(&PARAM_SPEC) || given.downcast::<Tuple>().is_some();
    given.downcast::<List>().map(|list| Tuple::from_vec(list.to_vec()).into()).or(is_fit.then(|| given.clone()))
}

#[builtins("paramspec")]
mod methods {
    use super::*;

    #[def("__new__(cls, name, *, bound=None, default=..., covariant=False, contravariant=False, infer_variance=False)")]
    fn new(
        class: &Obj<Class>,
        name: &Value,
        bound: Option<&Value>,
        default: Option<&Value>,
        covariant: bool,
        contravariant: bool,
        inferred: bool,
    ) -> PyResult {
        let variance = Variance::from_flags(covariant, contravariant, inferred)?;
        TypeParameter::constructed(class, name, variance, bound, &[], default)
    }

    #[def("__typing_subst__(self, arg, /)")]
    fn substitute(this: &Value, given: &Value) -> PyResult {
        if let Some(rule) = library(name!("_paramspec_subst"))? {
            return ops::call(&rule, [this, given]);
        }
        let expected = "Expected a list of types, an ellipsis, ParamSpec, or Concatenate.";
        as_parameter_list(given).map_or_else(|| fail!(TypeError, "{expected} Got {}", ops::str(given)?), Ok)
    }

    /// Makes the argument for this parameter one list of types.
    #[def("__typing_prepare_subst__(self, alias, args, /)")]
    fn prepare(this: &Obj<TypeParameter>, generic: &Value, given: &Value) -> PyResult {
        if let Some(rule) = library(name!("_paramspec_prepare_subst"))? {
            return ops::call(&rule, [this.as_value(), generic, given]);
        }
        let ((index, count), mut types) = (position_in(generic, this.as_value())?, ops::to_vec(given)?);
        if index == types.len() {
            types.extend(this.default.get()?);
        }
        match types.get(index).map(as_parameter_list) {
            None => fail!(TypeError, "Too few arguments for {}", ops::str(generic)?),
            Some(Some(list)) => types[index] = list,
            Some(None) if count == 1 => types = vec![Tuple::from_vec(types).into()],
            Some(None) => {}
        }
        Ok(Tuple::from_vec(types).into())
    }

    /// Stands for the positional parameters.
    #[getter("args")]
    fn args(this: &Value) -> Obj<Part> {
        Obj::with_def(&ARGS, Part(this.clone()))
    }

    /// Stands for the keyword parameters.
    #[getter("kwargs")]
    fn kwargs(this: &Value) -> Obj<Part> {
        Obj::with_def(&KWARGS, Part(this.clone()))
    }
}

#[builtins]
mod part {
    use super::*;

    #[def("__new__(cls, origin)")]
    fn new(class: &Obj<Class>, origin: &Value) -> PyResult<Obj<Part>> {
        Obj::with_class(class, Part(origin.clone()))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Part>) -> PyResult<String> {
        let is_named = this.0.is_instance(&PARAM_SPEC);
        let origin = if is_named { ops::str(&ops::get_attr(&this.0, name!("__name__"))?) } else { ops::repr(&this.0) };
        Ok(format!("{}.{}", origin?, if this.as_value().is_instance(&ARGS) { "args" } else { "kwargs" }))
    }

    #[comparisons]
    fn compare(this: &Obj<Part>, other: &Value, op: CompareOp) -> PyResult {
        let other = other.downcast::<Part>().filter(|_| other.class().is(&this.as_value().class()));
        equality(op, || other.map(|other| ops::equal(&this.0, &other.0)).transpose())
    }

    #[read_only("__origin__")]
    fn origin(this: &Obj<Part>) -> Value {
        this.0.clone()
    }
}
