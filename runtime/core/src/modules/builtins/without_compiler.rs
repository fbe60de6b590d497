//! What stands in for `compile`, `eval` and `exec` in a program that was built without the parser.

use crate::modules::NativeModule;
use crate::prelude::*;

pub static WITHOUT_COMPILER: NativeModule =
    NativeModule { name: "builtins", doc: "", functions: &[functions::MEMBERS], types: &[], init: |_| Ok(()) };

fn refuse(name: &str) -> PyResult {
    fail!(RuntimeError, "{name}() is not part of this executable, because no module of the program names it")
}

#[builtins]
mod functions {
    use super::*;

    /// Raises RuntimeError: this executable has no parser.
    #[def("compile(*args, **kwargs)")]
    fn compile(_: &[Value], _: Keywords) -> PyResult {
        refuse("compile")
    }

    /// Raises RuntimeError: this executable has no parser.
    #[def("eval(*args, **kwargs)")]
    fn eval(_: &[Value], _: Keywords) -> PyResult {
        refuse("eval")
    }

    /// Raises RuntimeError: this executable has no parser.
    #[def("exec(*args, **kwargs)")]
    fn exec(_: &[Value], _: Keywords) -> PyResult {
        refuse("exec")
    }
}
