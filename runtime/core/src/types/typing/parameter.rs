//! `TypeVar`, and what `ParamSpec` and `TypeVarTuple` share with it.

use super::deferred::{Deferred, constant_evaluator};
use super::{belong_to_typing, calling_module, checked_name, checked_type, final_instances, library};
use super::{none_as_type, param_spec, union, variadic};
use crate::object::instance;
use crate::prelude::*;
use crate::types::singletons::only_instance;

const fn parameter_type(name: &'static str, doc: &'static str) -> TypeDef {
    TypeDef::of::<TypeParameter>(name).doc(doc).fill(belong_to_typing).has_dict().hides_dict().has_weakrefs()
}

pub static TYPE_VAR: TypeDef = parameter_type("typing.TypeVar", "A type parameter that stands for one type.")
    .members(&[common::MEMBERS, single::MEMBERS, type_var::MEMBERS, union::OR_ANYTHING, final_instances::MEMBERS]);
pub static PARAM_SPEC: TypeDef = parameter_type("typing.ParamSpec", param_spec::DOC).members(&[
    common::MEMBERS,
    single::MEMBERS,
    param_spec::MEMBERS,
    union::OR_ANYTHING,
    final_instances::MEMBERS,
]);
pub static TYPE_VAR_TUPLE: TypeDef =
    parameter_type("typing.TypeVarTuple", "A type parameter that stands for any number of types.").members(&[
        common::MEMBERS,
        variadic::MEMBERS,
        final_instances::MEMBERS,
    ]);

#[derive(Trace, Payload)]
#[payload(TYPE_VAR)]
pub struct TypeParameter {
    name: Obj<Str>,
    #[untraced]
    variance: Variance,
    bound: Deferred,
    constraints: Deferred,
    pub(super) default: Deferred,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Variance {
    Invariant,
    Covariant,
    Contravariant,
    Inferred,
}

impl Variance {
    pub fn from_flags(covariant: bool, contravariant: bool, inferred: bool) -> PyResult<Variance> {
        Ok(match (covariant, contravariant, inferred) {
            (false, false, false) => Variance::Invariant,
            (true, false, false) => Variance::Covariant,
            (false, true, false) => Variance::Contravariant,
            (false, false, true) => Variance::Inferred,
            (true, true, _) => fail!(ValueError, "Bivariant types are not supported."),
            _ => fail!(ValueError, "Variance cannot be specified with infer_variance."),
        })
    }
}

impl TypeParameter {
    /// One from the brackets of a definition. The last three are each a function or `None`.
    pub fn declared(
        def: &'static TypeDef,
        name: Obj<Str>,
        bound: &Value,
        constraints: &Value,
        default: &Value,
    ) -> Value {
        let [bound, constraints, default] = [bound, constraints, default].map(Deferred::from_function);
        Obj::with_def(def, TypeParameter { name, variance: Variance::Inferred, bound, constraints, default }).into()
    }

    /// One that the program makes by calling `class`.
    pub(super) fn constructed(
        class: &Obj<Class>,
        name: &Value,
        variance: Variance,
        bound: Option<&Value>,
        constraints: &[Value],
        default: Option<&Value>,
    ) -> PyResult {
        let name = checked_name(&class.name().to_string().to_lowercase(), name)?;
        match constraints.len() {
            1 => fail!(TypeError, "A single constraint is not allowed"),
            2.. if bound.is_some() => fail!(TypeError, "Constraints cannot be combined with bound=..."),
            _ => {}
        }
        let constraints = (!constraints.is_empty()).then(|| Tuple::from_slice(constraints).into());
        let default = default.filter(|default| !default.is(no_default())).cloned();
        let [bound, constraints, default] = [bound.cloned(), constraints, default].map(Deferred::from_value);
        let parameter = Obj::with_class(class, TypeParameter { name, variance, bound, constraints, default })?;
        instance::set(parameter.as_value(), name!("__module__"), calling_module());
        Ok(parameter.into())
    }
}

/// The place of `parameter` among those of `generic`, and their number.
pub(super) fn position_in(generic: &Value, parameter: &Value) -> PyResult<(usize, usize)> {
    let parameters = ops::to_vec(&ops::get_attr(generic, name!("__parameters__"))?)?;
    let index = parameters.iter().position(|known| known.is(parameter));
    Ok((index.ok_or_else(|| error!(ValueError, "sequence.index(x): x not in sequence"))?, parameters.len()))
}

static NO_DEFAULT_TYPE: TypeDef = TypeDef::of::<NoDefault>("NoDefaultType")
    .doc("The type of NoDefault, which is the default of a type parameter that has none.")
    .members(&[absent::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(NO_DEFAULT_TYPE)]
struct NoDefault;

/// `typing.NoDefault`
pub fn no_default() -> &'static Value {
    static INSTANCE: Lazy<Value> = Lazy::new();
    INSTANCE.get(|| Value::new(NoDefault))
}

#[builtins("NoDefaultType")]
mod absent {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(_: &Value, args: &[Value], keywords: Keywords) -> PyResult {
        only_instance(no_default().clone(), "NoDefaultType", args, keywords)
    }

    #[def("__repr__(self, /)")]
    fn repr(_: &Value) -> &'static str {
        "typing.NoDefault"
    }

    #[def("__reduce__(self, /)")]
    fn reduce(_: &Value) -> &'static str {
        "NoDefault"
    }
}

#[builtins]
mod common {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<TypeParameter>) -> String {
        format!("{}{}", ["~", "+", "-", ""][this.variance as usize], this.name)
    }

    #[def("__reduce__(self, /)")]
    #[read_only("__name__")]
    fn name(this: &Obj<TypeParameter>) -> Obj<Str> {
        this.name.clone()
    }

    /// Whether the parameter has a default.
    #[def("has_default(self, /)")]
    fn has_default(this: &Obj<TypeParameter>) -> bool {
        this.default.is_some()
    }

    #[getter("__default__")]
    fn default(this: &Obj<TypeParameter>) -> PyResult {
        Ok(this.default.get()?.unwrap_or_else(|| no_default().clone()))
    }

    #[getter("evaluate_default")]
    fn evaluate_default(this: &Obj<TypeParameter>) -> Value {
        this.default.evaluator().unwrap_or_else(|| constant_evaluator(no_default().clone()))
    }
}

#[builtins]
mod single {
    use super::*;

    #[getter("__bound__")]
    fn bound(this: &Obj<TypeParameter>) -> PyResult<Option<Value>> {
        this.bound.get()
    }

    #[read_only("__covariant__")]
    fn is_covariant(this: &Obj<TypeParameter>) -> bool {
        this.variance == Variance::Covariant
    }

    #[read_only("__contravariant__")]
    fn is_contravariant(this: &Obj<TypeParameter>) -> bool {
        this.variance == Variance::Contravariant
    }

    #[read_only("__infer_variance__")]
    fn infers_variance(this: &Obj<TypeParameter>) -> bool {
        this.variance == Variance::Inferred
    }
}

#[builtins("typevar")]
mod type_var {
    use super::*;

    #[def(
        "__new__(cls, name, *constraints, bound=None, default=..., covariant=False, contravariant=False, \
        infer_variance=False)"
    )]
    #[expect(clippy::too_many_arguments, reason = "Python's signature")]
    fn new(
        class: &Obj<Class>,
        name: &Value,
        constraints: &[Value],
        bound: Option<&Value>,
        default: Option<&Value>,
        covariant: bool,
        contravariant: bool,
        inferred: bool,
    ) -> PyResult {
        let variance = Variance::from_flags(covariant, contravariant, inferred)?;
        let bound = bound.map(|bound| checked_type(bound, "Bound must be a type.")).transpose()?;
        TypeParameter::constructed(class, name, variance, bound.as_ref(), constraints, default)
    }

    #[def("__typing_subst__(self, arg, /)")]
    fn substitute(this: &Value, given: &Value) -> PyResult {
        library(name!("_typevar_subst"))?
            .map_or_else(|| Ok(none_as_type(given)), |rule| ops::call(&rule, [this, given]))
    }

    /// Adds the default to the arguments if they end just before this parameter.
    #[def("__typing_prepare_subst__(self, alias, args, /)")]
    fn prepare(this: &Obj<TypeParameter>, generic: &Value, given: &Value) -> PyResult {
        let ((index, _), count) = (position_in(generic, this.as_value())?, ops::len(given)?);
        if index < count {
            return Ok(given.clone());
        }
        let Some(default) = (if index == count { this.default.get()? } else { None }) else {
            let generic = ops::str(generic)?;
            fail!(TypeError, "Too few arguments for {generic}; actual {count}, expected at least {}", index + 1)
        };
        ops::binary(BinaryOp::Add, given, Tuple::of([default]).as_value())
    }

    #[getter("__constraints__")]
    fn constraints(this: &Obj<TypeParameter>) -> PyResult {
        Ok(this.constraints.get()?.unwrap_or_else(|| Tuple::empty().to_value()))
    }

    #[getter("evaluate_bound")]
    fn evaluate_bound(this: &Obj<TypeParameter>) -> Option<Value> {
        this.bound.evaluator()
    }

    #[getter("evaluate_constraints")]
    fn evaluate_constraints(this: &Obj<TypeParameter>) -> Option<Value> {
        this.constraints.evaluator()
    }
}
