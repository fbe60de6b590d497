//! From the front end's trees to Python objects.

use ophid_frontend::hir::Constant;
use ophid_frontend::tree::{Item, Node};
use ophid_runtime::exec::stack;
use ophid_runtime::object::instance;
use ophid_runtime::prelude::*;
use ophid_runtime::types::literal::parse;
use ophid_runtime::types::str::intern;

use super::classes::{self, position_names};

pub fn node(node: &Node) -> PyResult {
    stack::check(" during ast construction")?;
    let kind = &classes::all()?[node.kind];
    if node.position.is_none() && node.fields.is_empty() {
        return kind.shared();
    }
    let object = Value::from(Obj::with_class(&kind.class, super::node::Node)?);
    for (field, value) in kind.fields.iter().zip(&node.fields) {
        instance::set(&object, &field.name, item(value)?);
    }
    let numbers = node.position.into_iter().flat_map(|at| [at.line, at.column, at.end_line, at.end_column]);
    for (name, number) in position_names().into_iter().zip(numbers) {
        instance::set(&object, name, number.into());
    }
    Ok(object)
}

fn item(value: &Item) -> PyResult {
    Ok(match value {
        Item::Missing => Value::NONE,
        Item::Node(inner) => node(inner)?,
        Item::List(items) => items.iter().map(item).collect::<PyResult<Vec<_>>>()?.into(),
        Item::Name(name) => intern::text(name).into(),
        Item::Constant(Constant::Str(text)) => Str::from_bytes(text).into(),
        Item::Constant(constant) => parse(&constant.to_text()),
    })
}
