//! `sqlite3.Row`: a row whose values can be found by the names of their columns.

use ophid_runtime::prelude::*;
use ophid_runtime::types::sequence::Subscript;

use crate::cursor::Cursor;

pub static ROW: TypeDef = TypeDef::of::<Row>("sqlite3.Row")
    .doc("A row whose values can be found by the names of their columns.")
    .members(&[methods::MEMBERS])
    .matches_as(Collection::Sequence)
    .subclassable();

#[derive(Trace, Payload)]
#[payload(ROW)]
pub struct Row {
    values: Obj<Tuple>,
    description: Value,
}

impl Row {
    fn names(&self) -> impl Iterator<Item = &Value> {
        let columns = self.description.downcast::<Tuple>().map_or(&[][..], |columns| columns.as_slice());
        columns.iter().filter_map(|column| column.downcast::<Tuple>()?.first())
    }
}

#[builtins("sqlite3.Row")]
mod methods {
    use super::*;

    #[def("__new__(cls, cursor, data, /)")]
    fn new(class: &Obj<Class>, cursor: &Obj<Cursor>, values: &Obj<Tuple>) -> PyResult<Obj<Row>> {
        Obj::with_class(class, Row { values: values.clone(), description: cursor.description.get() })
    }

    /// The names of the columns.
    #[def("keys(self, /)")]
    fn keys(this: &Obj<Row>) -> Vec<Value> {
        this.names().cloned().collect()
    }

    #[def("__getitem__(self, key, /)")]
    fn item(this: &Obj<Row>, key: &Value) -> PyResult {
        if let Some(wanted) = key.downcast::<Str>() {
            let is_wanted = |name: &Value| {
                name.downcast::<Str>().is_some_and(|name| name.as_bytes().eq_ignore_ascii_case(wanted.as_bytes()))
            };
            return match this.names().position(is_wanted).and_then(|index| this.values.get(index)) {
                Some(value) => Ok(value.clone()),
                None => fail!(IndexError, "No item with key {}", ops::repr(key)?),
            };
        } else if Subscript::find(key)?.is_none() {
            fail!(IndexError, "Index must be int or string");
        }
        ops::get_item(this.values.as_value(), key)
    }

    #[def("__len__(self, /)")]
    fn len(this: &Obj<Row>) -> usize {
        this.values.len()
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<Row>) -> PyResult {
        ops::iter(this.values.as_value())
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Row>) -> PyResult<i64> {
        Ok(ops::hash(&this.description)? ^ ops::hash(this.values.as_value())?)
    }

    #[comparisons]
    fn compare(this: &Obj<Row>, other: &Value, op: CompareOp) -> PyResult {
        let Some(other) = other.downcast::<Row>().filter(|_| op.is_equality()) else {
            return Ok(Value::NOT_IMPLEMENTED);
        };
        let is_equal = ops::equal(&this.description, &other.description)?
            && ops::equal(this.values.as_value(), other.values.as_value())?;
        Ok(op.test(&is_equal, &true).into())
    }
}
