//! The `repr` of a node, which shows only the top of a tree and the ends of a list.

use ophid_runtime::prelude::*;

use super::node::{Node, as_name, names};

pub fn node(node: &Value, depth: usize) -> PyResult<String> {
    let class = node.type_name();
    let Some(_guard) = ops::ReprGuard::enter(node).filter(|_| depth > 0) else { return Ok(format!("{class}(...)")) };
    let field = |name: &Value| {
        let name = as_name(name)?;
        Ok(format!("{name}={}", field(&ops::get_attr(node, name)?, depth)?))
    };
    let fields = names(node, name!("_fields"))?.iter().map(field).collect::<PyResult<Vec<_>>>()?;
    Ok(format!("{class}({})", fields.join(", ")))
}

fn field(value: &Value, depth: usize) -> PyResult<String> {
    let (open, close) = match value {
        _ if value.downcast::<List>().is_some() => ('[', ']'),
        _ if value.downcast::<Tuple>().is_some() => ('(', ')'),
        _ => return item(value, depth),
    };
    let items = match &ops::to_vec(value)?[..] {
        [] => String::new(),
        [only] => item(only, depth)?,
        [first, last] => format!("{}, {}", item(first, depth)?, item(last, depth)?),
        [first, .., last] => format!("{}, ..., {}", item(first, depth)?, item(last, depth)?),
    };
    Ok(format!("{open}{items}{close}"))
}

fn item(value: &Value, depth: usize) -> PyResult<String> {
    if value.downcast::<Node>().is_some() { node(value, depth - 1) } else { Ok(ops::repr(value)?.to_string()) }
}
