//! What the front end lowers Python 2's own syntax to. A program cannot spell these names by accident: each starts
//! with `_py2_`.

pub mod execution;
mod slices;

use ophid_runtime::call::Member;
use ophid_runtime::import;
use ophid_runtime::prelude::*;
use ophid_runtime::types::function::Function;

use crate::classes;

pub static TABLES: [&[Member]; 3] = [functions::MEMBERS, slices::functions::MEMBERS, execution::statements::MEMBERS];

#[builtins]
mod functions {
    use super::*;

    #[def("__build_class__(body, name, /, *bases)")]
    fn build_class(body: &Obj<Function>, name: &Value, bases: &[Value]) -> PyResult {
        classes::build(body, name, bases)
    }

    #[def("_py2_div(left, right, /)")]
    fn divide(left: &Value, right: &Value) -> PyResult {
        classes::divide(left, right, false)
    }

    #[def("_py2_idiv(left, right, /)")]
    fn divide_in_place(left: &Value, right: &Value) -> PyResult {
        classes::divide(left, right, true)
    }

    #[def("_py2_repr(object, /)")]
    fn repr(object: &Value) -> PyResult<Obj<Str>> {
        ops::repr(object)
    }

    #[def("_py2_set_special(value, object, name, /)")]
    fn set_special(value: &Value, object: &Value, name: &Obj<Str>) -> PyResult<()> {
        classes::set_attribute(object, name, value)
    }

    #[def("_py2_import_star(module, names, /)")]
    fn import_star(module: &Value, names: &Value) -> PyResult<()> {
        import::all_from(module, names)
    }
}
