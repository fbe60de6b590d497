//! The cell that holds a variable which an inner scope captures.

use crate::prelude::*;

pub static CELL: TypeDef = TypeDef::of::<Cell>("cell")
    .doc("Holds a variable that several scopes share.")
    .core(Core::Cell)
    .members(&[methods::MEMBERS])
    .unhashable();

#[derive(Trace, Payload)]
#[payload(CELL, core = Cell)]
pub struct Cell(pub Slot<Option<Value>>);

#[builtins("cell")]
mod methods {
    use super::*;

    #[def("__new__(cls, contents=..., /)")]
    fn new(_: &Value, contents: Option<&Value>) -> Value {
        Value::new(Cell(Slot::new(contents.cloned())))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Cell>) -> String {
        let describe = |content: Value| format!("{} object at {:#x}", content.type_name(), content.identity());
        format!("<cell at {:#x}: {}>", this.as_value().identity(), this.0.get().map_or("empty".to_owned(), describe))
    }

    #[comparisons]
    fn compare(this: &Obj<Cell>, other: &Value, op: CompareOp) -> PyResult {
        let Some(other) = other.downcast::<Cell>() else { return Ok(Value::NOT_IMPLEMENTED) };
        match (this.0.get(), other.0.get()) {
            (Some(left), Some(right)) => ops::compare(op, &left, &right),
            (left, right) => Ok(op.test(&left.is_some(), &right.is_some()).into()),
        }
    }

    #[getter("cell_contents")]
    fn contents(this: &Obj<Cell>) -> PyResult {
        this.0.get().ok_or_else(|| error!(ValueError, "Cell is empty"))
    }

    #[setter("cell_contents")]
    fn set_contents(this: &Obj<Cell>, contents: Option<&Value>) {
        this.0.set(contents.cloned());
    }
}
