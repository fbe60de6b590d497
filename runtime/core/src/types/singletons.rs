//! The types of `None`, `NotImplemented` and `...`.

use crate::prelude::*;

pub static NONE_TYPE: TypeDef =
    TypeDef::of::<Immediate>("NoneType").doc("The type of None.").core(Core::NoneType).members(&[none::MEMBERS]);
pub static NOT_IMPLEMENTED_TYPE: TypeDef = TypeDef::of::<Immediate>("NotImplementedType")
    .doc("The type of NotImplemented.")
    .core(Core::NotImplementedType)
    .members(&[not_implemented::MEMBERS]);
pub static ELLIPSIS_TYPE: TypeDef = TypeDef::of::<Immediate>("ellipsis")
    .doc("The type of Ellipsis.")
    .core(Core::EllipsisType)
    .members(&[ellipsis::MEMBERS]);

/// The payload of types whose instances are never on the heap, so none is ever made.
#[derive(Trace, Payload)]
#[payload(NONE_TYPE)]
pub struct Immediate(());

/// What a call of a singleton's class gives.
pub(super) fn only_instance(instance: Value, class_name: &str, args: &[Value], keywords: Keywords) -> PyResult {
    if !args.is_empty() || !keywords.is_empty() {
        fail!(TypeError, "{class_name} takes no arguments");
    }
    Ok(instance)
}

#[builtins("NoneType")]
mod none {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(_: &Value, args: &[Value], keywords: Keywords) -> PyResult {
        only_instance(Value::NONE, "NoneType", args, keywords)
    }

    #[def("__repr__(self, /)")]
    fn repr(_: &Value) -> &'static str {
        "None"
    }

    #[def("__bool__(self, /)")]
    fn truth(_: &Value) -> bool {
        false
    }

    /// CPython's constant, which fixes the order of a set that holds `None`.
    #[def("__hash__(self, /)")]
    fn hash(_: &Value) -> i64 {
        0xFCA8_6420
    }
}

#[builtins("NotImplementedType")]
mod not_implemented {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(_: &Value, args: &[Value], keywords: Keywords) -> PyResult {
        only_instance(Value::NOT_IMPLEMENTED, "NotImplementedType", args, keywords)
    }

    #[def("__repr__(self, /)")]
    #[def("__reduce__(self, /)")]
    fn name(_: &Value) -> &'static str {
        "NotImplemented"
    }

    #[def("__bool__(self, /)")]
    fn truth(_: &Value) -> PyResult {
        fail!(TypeError, "NotImplemented should not be used in a boolean context")
    }
}

#[builtins("ellipsis")]
mod ellipsis {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(_: &Value, args: &[Value], keywords: Keywords) -> PyResult {
        only_instance(Value::ELLIPSIS, "EllipsisType", args, keywords)
    }

    #[def("__repr__(self, /)")]
    #[def("__reduce__(self, /)")]
    fn name(_: &Value) -> &'static str {
        "Ellipsis"
    }
}
