//! Type parameters and `type` statements.

use crate::exec::Frame;
use crate::prelude::*;
use crate::types::typing::parameter::{PARAM_SPEC, TYPE_VAR, TYPE_VAR_TUPLE, TypeParameter};
use crate::types::typing::type_alias::TypeAlias;
use crate::types::typing::{self, generic};

pub fn type_parameter(
    _: &Frame,
    kind: &Value,
    name: &Value,
    bound: &Value,
    constraints: &Value,
    default: &Value,
) -> PyResult {
    let def = match ops::str(kind)?.as_str() {
        Some("TypeVarTuple") => &TYPE_VAR_TUPLE,
        Some("ParamSpec") => &PARAM_SPEC,
        _ => &TYPE_VAR,
    };
    Ok(TypeParameter::declared(def, ops::str(name)?, bound, constraints, default))
}

pub fn type_alias(frame: &Frame, name: &Value, parameters: &Value, value: &Value) -> PyResult {
    let module = frame.globals().get_name(name!("__name__")).unwrap_or_default();
    Ok(TypeAlias::declared(ops::str(name)?, typing::as_tuple(parameters), value, module))
}

pub fn generic_base(_: &Frame, parameters: &Value) -> PyResult {
    generic::base_with(&typing::as_tuple(parameters))
}
