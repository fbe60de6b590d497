//! The `_typing` module: the part of `typing` that the language's own syntax makes.

use super::NativeModule;
use crate::prelude::*;
use crate::types::typing::{generic, param_spec, parameter, type_alias, union};

pub static MODULE: NativeModule = NativeModule {
    name: "_typing",
    doc: "The built-in part of the typing module.",
    functions: &[functions::MEMBERS],
    types: &[
        &parameter::TYPE_VAR,
        &parameter::TYPE_VAR_TUPLE,
        &parameter::PARAM_SPEC,
        &param_spec::ARGS,
        &param_spec::KWARGS,
        &type_alias::TYPE_ALIAS,
        &union::UNION,
    ],
    init,
};

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    globals.set_name(name!("Generic"), generic::class()?.to_value());
    globals.set_name(name!("NoDefault"), parameter::no_default().clone());
    Ok(())
}

#[builtins("_typing")]
mod functions {
    use super::*;

    /// Gives its argument.
    #[def("_idfunc(x, /)")]
    fn identity(x: &Value) -> Value {
        x.clone()
    }
}
