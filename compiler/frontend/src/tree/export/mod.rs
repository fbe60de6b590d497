//! From the parser's tree to Python's.

mod comments;
mod expressions;
mod patterns;
mod statements;

use std::cell::OnceCell;

use ruff_python_ast::{Expr, Identifier, Stmt};
use ruff_text_size::Ranged;

use super::operators::Table;
use super::{Item, Node};
use crate::Mode;
use crate::diagnostic::{Diagnostic, Result};
use crate::hir::Constant;
use crate::parse::Source;

pub(super) fn root(source: &Source) -> Result<Node> {
    let exporter = Exporter { source, error: OnceCell::new() };
    let (kind, fields) = match (source.expression(), source.options.mode) {
        (Some(expression), _) => ("Expression", vec![exporter.expr(expression)]),
        (None, Mode::Single) => ("Interactive", vec![exporter.body(source.body())]),
        (None, _) => ("Module", vec![exporter.body(source.body()), exporter.type_ignores()]),
    };
    exporter.error.into_inner().map_or(Ok(Node { kind, position: None, fields }), Err)
}

struct Exporter<'a> {
    source: &'a Source<'a>,
    /// The first one.
    error: OnceCell<Diagnostic>,
}

impl Exporter<'_> {
    fn node(&self, kind: &'static str, at: impl Ranged, fields: Vec<Item>) -> Item {
        Item::Node(Node { kind, position: Some(self.source.position(at)), fields })
    }

    fn fail(&self, error: Diagnostic) -> Item {
        self.error.get_or_init(|| error);
        Item::Missing
    }

    fn body(&self, body: &[Stmt]) -> Item {
        list(body, |stmt| self.stmt(stmt))
    }

    fn exprs(&self, exprs: &[Expr]) -> Item {
        list(exprs, |expr| self.expr(expr))
    }

    fn optional(&self, expr: Option<&Expr>) -> Item {
        expr.map_or(Item::Missing, |expr| self.expr(expr))
    }
}

fn unplaced(kind: &'static str, fields: Vec<Item>) -> Item {
    Item::Node(Node { kind, position: None, fields })
}

fn list<T>(items: impl IntoIterator<Item = T>, export: impl FnMut(T) -> Item) -> Item {
    Item::List(items.into_iter().map(export).collect())
}

fn name(name: &Identifier) -> Item {
    Item::Name(name.to_string())
}

fn optional_name(identifier: &Option<Identifier>) -> Item {
    identifier.as_ref().map_or(Item::Missing, name)
}

fn int(value: impl Into<i64>) -> Item {
    Item::Constant(Constant::Int(value.into()))
}

fn operator<T: PartialEq>(table: Table<T>, op: T) -> Item {
    table.iter().find(|(known, _)| *known == op).map_or(Item::Missing, |(_, kind)| unplaced(kind, Vec::new()))
}
