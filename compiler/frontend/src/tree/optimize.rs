//! What `PyCF_OPTIMIZED_AST` changes in a tree.

use super::{Item, Node};
use crate::hir::Constant;

/// Puts the value of `__debug__` in its place, and from level 2 takes out docstrings.
pub fn optimize(node: &mut Node, level: u8) {
    match (node.kind, &mut node.fields[..]) {
        ("Name", [Item::Name(name), Item::Node(context)]) if name == "__debug__" && context.kind == "Load" => {
            (node.kind, node.fields) = ("Constant", vec![Item::Constant(Constant::Bool(level == 0)), Item::Missing]);
        }
        ("Module", [Item::List(body), ..])
        | ("FunctionDef" | "AsyncFunctionDef", [_, _, Item::List(body), ..])
        | ("ClassDef", [_, _, _, Item::List(body), ..])
            if level >= 2 =>
        {
            remove_docstring(body);
        }
        _ => {}
    }
    node.fields.iter_mut().for_each(|field| visit(field, level));
}

fn visit(item: &mut Item, level: u8) {
    match item {
        Item::Node(node) => optimize(node, level),
        Item::List(items) => items.iter_mut().for_each(|item| visit(item, level)),
        Item::Missing | Item::Name(_) | Item::Constant(_) => {}
    }
}

fn remove_docstring(body: &mut Vec<Item>) {
    let is_text =
        |value: &Node| matches!((value.kind, &value.fields[..]), ("Constant", [Item::Constant(Constant::Str(_)), ..]));
    let [Item::Node(first), rest @ ..] = &mut body[..] else { return };
    if first.kind != "Expr" || !matches!(&first.fields[..], [Item::Node(value)] if is_text(value)) {
        return;
    }
    if rest.is_empty() {
        let keyword = |at: super::Position| super::Position { end_line: at.line, end_column: at.column + 4, ..at };
        *first = Node { kind: "Pass", position: first.position.map(keyword), fields: Vec::new() };
    } else {
        body.remove(0);
    }
}
