//! From the syntax tree to the HIR, in the shapes that the Python 3 front end makes wherever the languages agree.

mod comprehensions;
mod definitions;
mod exceptions;
mod expressions;
mod imports;
mod open;
mod statements;
mod targets;
mod variables;

use ophid_frontend::Mode;
use ophid_frontend::hir::{Expr, Flavor, Function, Import, Line, Local, LocalId, Module, Parameters, Position};
use ophid_frontend::hir::{Reach, Role, Scope, ScopeId, ScopeKind, Stmt, StmtKind, Variable};
use ophid_frontend::toolkit::At;
use rustc_hash::FxHashMap;

use crate::ast::{self, BlockKey, Span};
use crate::errors::{FirstError, Result};
use crate::scopes::{Block, MODULE, Table};

const MAX_ENCLOSURES: usize = 20;

pub(crate) fn module(body: &[ast::Stmt], table: &Table, mode: Mode, features: u8) -> Result<Module> {
    let unit = Unit::new(table, MODULE, 1, Reach::Always);
    let mut lowerer = Lowerer {
        table,
        mode,
        features,
        binds_truth: table.binds_anywhere("True") || table.binds_anywhere("False"),
        scopes: vec![unit.scope.clone()],
        imports: Vec::new(),
        unit,
        errors: FirstError::default(),
    };
    let body = if mode == Mode::Single { lowerer.whole_body(body) } else { lowerer.documented_body(body) };
    let Lowerer { mut scopes, imports, unit, errors, .. } = lowerer;
    scopes[0] = Scope { body, ..unit.scope };
    errors.or(Module { scopes, imports, features })
}

struct Lowerer<'a> {
    table: &'a Table<'a>,
    mode: Mode,
    features: u8,
    /// `True` and `False` are then names like any other.
    binds_truth: bool,
    /// A scope that is still being lowered has a placeholder here.
    scopes: Vec<Scope>,
    imports: Vec<Import>,
    unit: Unit,
    errors: FirstError,
}

/// The scope that is being built.
struct Unit {
    scope: Scope,
    block: usize,
    slots: FxHashMap<String, LocalId>,
    /// The greatest line reached so far in the statement, which is where Python 2 places each operation.
    line: Line,
    reach: Reach,
    enclosures: Vec<Enclosure>,
    /// Holds the caller's `sys.exc_info()` once a handler here has replaced it.
    saved: Option<LocalId>,
    /// How many handlers have been lowered.
    handlers: usize,
    /// In an [open](Block::is_open) function, holds the dict of its variables.
    names: Option<LocalId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Enclosure {
    Loop,
    /// The body of `finally`.
    Cleanup,
    Other,
}

impl Unit {
    fn new(table: &Table, index: usize, line: Line, reach: Reach) -> Self {
        let block = &table.blocks[index];
        let scope = Scope {
            name: block.name.to_owned(),
            qualname: block.name.to_owned(),
            kind: block.kind,
            flavor: if block.yields { Flavor::Generator } else { Flavor::Plain },
            first_line: line,
            header_line: line,
            doc: None,
            parameters: Parameters::default(),
            locals: Vec::new(),
            free: block.free.iter().cloned().collect(),
            body: Vec::new(),
        };
        let (slots, enclosures) = Default::default();
        Self { scope, block: index, slots, line, reach, enclosures, saved: None, handlers: 0, names: None }
    }

    fn add_local(&mut self, name: &str, role: Role, is_cell: bool) -> LocalId {
        self.scope.locals.push(Local { name: name.to_owned(), role, is_cell });
        LocalId(self.scope.locals.len() as u32 - 1)
    }
}

/// Calls one of the dialect's hidden builtins.
fn dialect(at: At, name: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    at.call(at.load(Variable::Global(format!("_py2_{name}"))), arguments)
}

fn discard(value: Expr) -> Stmt {
    At(value.position()).stmt(StmtKind::Expr(value))
}

impl<'a> Lowerer<'a> {
    fn block(&self) -> &'a Block<'a> {
        &self.table.blocks[self.unit.block]
    }

    /// Python 2 knows no columns, but a tracer skips what has none.
    fn at(&self) -> At {
        At(Position { end_column: 1, ..Position::of_line(self.unit.line) })
    }

    fn has_feature(&self, feature: u8) -> bool {
        self.features & feature != 0
    }

    fn temporary(&mut self, name: &str) -> LocalId {
        self.unit.add_local(name, Role::Temporary, false)
    }

    /// Evaluates `value` into a new temporary.
    fn hold(&mut self, name: &str, value: Expr, out: &mut Vec<Stmt>) -> LocalId {
        let temporary = self.temporary(name);
        out.push(self.at().assign(temporary, value));
        temporary
    }

    /// The reach of code that may not run.
    fn sometimes(&self) -> Reach {
        if self.unit.reach == Reach::Always { Reach::Sometimes } else { self.unit.reach }
    }

    fn reaching<T>(&mut self, reach: Reach, lower: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.unit.reach, reach);
        let result = lower(self);
        self.unit.reach = before;
        result
    }

    fn enclosed<T>(&mut self, enclosure: Enclosure, span: Span, lower: impl FnOnce(&mut Self) -> T) -> T {
        if self.unit.enclosures.len() == MAX_ENCLOSURES {
            self.errors.report("too many statically nested blocks", span);
        }
        self.unit.enclosures.push(enclosure);
        let result = lower(self);
        self.unit.enclosures.pop();
        result
    }

    /// Lowers an inner scope, and gives a function of it that has only its closure.
    fn scope(&mut self, key: BlockKey, line: Line, lower: impl FnOnce(&mut Self) -> Vec<Stmt>) -> Function {
        let index = self.table.indices[&key];
        let block = &self.table.blocks[index];
        let reach = if block.kind == ScopeKind::Function { self.sometimes() } else { self.unit.reach };
        let mut unit = Unit::new(self.table, index, line, reach);
        // Python 2 shows no qualified names, but profiles and generated code tell functions apart by them.
        let around = &self.unit.scope;
        match around.kind {
            ScopeKind::Module => {}
            ScopeKind::Function => unit.scope.qualname = format!("{}.<locals>.{}", around.qualname, block.name),
            _ => unit.scope.qualname = format!("{}.{}", around.qualname, block.name),
        }
        let id = self.scopes.len();
        self.scopes.push(unit.scope.clone());
        let outer = std::mem::replace(&mut self.unit, unit);
        let body = lower(self);
        self.scopes[id] = Scope { body, ..std::mem::replace(&mut self.unit, outer).scope };
        let closure = block.free.iter().map(|name| self.cell(name)).collect();
        Function { scope: ScopeId(id as u32), defaults: vec![], keyword_defaults: vec![], annotate: None, closure }
    }
}
