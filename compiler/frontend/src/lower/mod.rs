//! From the syntax tree to the HIR. Raises the errors that need no knowledge of names.

mod annotations;
pub(crate) mod build;
mod classes;
mod comprehensions;
pub(crate) mod constants;
mod exceptions;
mod expressions;
mod functions;
mod generics;
mod imports;
mod loops;
mod matching;
mod patterns;
mod statements;
mod strings;
mod unit;
mod unparse;
mod variables;

use ruff_text_size::Ranged;

use crate::Mode;
use crate::diagnostic::Result;
use crate::hir::{Flavor, Import, Module, Scope, Stmt, features};
use crate::parse::Source;
use crate::scopes::{BlockId, Table};
use build::At;
pub(crate) use constants::number;
use unit::Unit;

pub(crate) fn module(source: &Source, table: &Table) -> Result<Module> {
    let mut unit = Unit::module();
    if table[BlockId::MODULE].awaits {
        unit.scope.flavor = Flavor::Coroutine;
    }
    let scopes = vec![unit.scope.clone()];
    let mut lowerer = Lowerer { source, table, scopes, imports: Vec::new(), unit, outer: Vec::new() };
    let body = lowerer.module_body()?;
    let Lowerer { mut scopes, imports, unit, .. } = lowerer;
    scopes[0] = Scope { body, ..unit.scope };
    Ok(Module { scopes, imports, features: if table.future.annotations { features::ANNOTATIONS } else { 0 } })
}

struct Lowerer<'a> {
    source: &'a Source<'a>,
    table: &'a Table,
    /// A scope that is still being lowered has a placeholder here.
    scopes: Vec<Scope>,
    imports: Vec<Import>,
    unit: Unit<'a>,
    /// The units around the current one, the module first.
    outer: Vec<Unit<'a>>,
}

impl Lowerer<'_> {
    fn at(&self, node: impl Ranged) -> At {
        At(self.source.position(node))
    }

    fn module_body(&mut self) -> Result<Vec<Stmt>> {
        if let Some(expression) = self.source.expression() {
            return Ok(vec![self.at(expression).give(self.expr(expression)?)]);
        }
        let (doc, rest) = match self.source.options.mode {
            Mode::Single => (None, self.source.body()),
            _ => self.split_docstring(self.source.body()),
        };
        let statements = self.body(rest)?;
        let mut body = self.annotation_storage(At::line(1));
        if let Some(annotate) = self.variable_annotations(BlockId::MODULE, At::line(1))? {
            body.push(At::line(1).assign(self.variable("__annotate__"), annotate));
        }
        body.extend(doc.map(|doc| self.assign_docstring(doc)));
        body.extend(statements);
        Ok(body)
    }
}
