//! The scope that is being built, and the way into and out of an inner one.

use std::collections::BTreeSet;

use ruff_python_ast as ast;
use ruff_text_size::Ranged;
use rustc_hash::FxHashMap;

use super::{At, Lowerer};
use crate::diagnostic::{Diagnostic, Result};
use crate::hir::{Expr, ExprKind, Flavor, Function, Line, Local, LocalId, Parameters, Reach, Role, Scope, ScopeId};
use crate::hir::{ScopeKind, Stmt};
use crate::scopes::{BlockId, BlockKind};

const MAX_DEPTH: usize = 21;

pub(super) struct Unit<'a> {
    pub scope: Scope,
    pub context: Context,
    /// The slot of each variable, under the block that binds it.
    pub slots: FxHashMap<(BlockId, String), LocalId>,
    /// Whether a module or class has any annotated assignment.
    pub has_annotations: bool,
    /// Those that its `__annotate__` evaluates: the mangled name and the annotation.
    pub deferred: Vec<(String, &'a ast::Expr)>,
    /// In a class: each `x` of a `self.x = …` in its functions.
    pub static_attributes: BTreeSet<&'a str>,
}

/// What surrounds the code that is being lowered, within its scope.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub block: BlockId,
    pub reach: Reach,
    /// What `break` or `continue` would leave first.
    pub enclosure: Option<Enclosure>,
    pub in_except_star: bool,
    /// Loops, `try` and `with` statements and comprehensions, counted as CPython does for its limit.
    pub depth: usize,
}

impl Context {
    pub fn deeper(self, levels: usize, at: impl Ranged) -> Result<Self> {
        let depth = self.depth + levels;
        if depth > MAX_DEPTH {
            Err(Diagnostic::syntax("too many statically nested blocks", at))
        } else {
            Ok(Self { depth, ..self })
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Enclosure {
    Loop,
    ExceptStar,
}

/// What is known of a scope before its body is lowered.
pub(super) struct Heading<'a> {
    pub block: BlockId,
    pub name: &'a str,
    pub first_line: Line,
    pub header_line: Line,
}

impl<'a> Heading<'a> {
    pub fn new(block: BlockId, name: &'a str, at: At) -> Self {
        Self { block, name, first_line: at.0.line, header_line: at.0.line }
    }
}

impl Unit<'_> {
    pub fn module() -> Self {
        let heading = Heading::new(BlockId::MODULE, "<module>", At::line(1));
        Self::new(&heading, heading.name.to_owned(), ScopeKind::Module, Reach::Always)
    }

    fn new(heading: &Heading, qualname: String, kind: ScopeKind, reach: Reach) -> Self {
        let scope = Scope {
            name: heading.name.to_owned(),
            qualname,
            kind,
            flavor: Flavor::Plain,
            first_line: heading.first_line,
            header_line: heading.header_line,
            doc: None,
            parameters: Parameters::default(),
            locals: Vec::new(),
            free: Vec::new(),
            body: Vec::new(),
        };
        Self {
            scope,
            context: Context { block: heading.block, reach, enclosure: None, in_except_star: false, depth: 0 },
            slots: FxHashMap::default(),
            has_annotations: false,
            deferred: Vec::new(),
            static_attributes: BTreeSet::new(),
        }
    }

    pub fn add_local(&mut self, name: &str, role: Role, is_cell: bool) -> LocalId {
        self.scope.locals.push(Local { name: name.to_owned(), role, is_cell });
        LocalId(self.scope.locals.len() as u32 - 1)
    }
}

impl Lowerer<'_> {
    pub fn temporary(&mut self, name: &str) -> LocalId {
        self.unit.add_local(name, Role::Temporary, false)
    }

    /// A positional parameter that no name in the source can refer to.
    pub fn hidden_parameter(&mut self, name: &str) -> LocalId {
        self.unit.scope.parameters.positional += 1;
        self.unit.add_local(name, Role::Variable, false)
    }

    pub fn within<T>(&mut self, context: Context, lower: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.unit.context, context);
        let result = lower(self);
        self.unit.context = before;
        result
    }

    /// The context of code that may not run.
    pub fn branch(&self) -> Context {
        let context = self.unit.context;
        if context.reach == Reach::Always { Context { reach: Reach::Sometimes, ..context } } else { context }
    }

    pub fn guarded(&self) -> Context {
        Context { reach: Reach::Guarded, ..self.unit.context }
    }

    /// Lowers an inner scope, and gives a function of it that has only its closure.
    pub fn scope(&mut self, heading: Heading, lower: impl FnOnce(&mut Self) -> Result<Vec<Stmt>>) -> Result<Function> {
        let block = &self.table[heading.block];
        let (kind, flavor) = match block.kind {
            BlockKind::Module | BlockKind::Comprehension(_) => unreachable!("not the block of an inner scope"),
            BlockKind::Class => (ScopeKind::Class, Flavor::Plain),
            BlockKind::Annotation(_) => (ScopeKind::Annotation, Flavor::Plain),
            BlockKind::Function if block.yields => (ScopeKind::Function, Flavor::Generator),
            BlockKind::Function => (ScopeKind::Function, Flavor::Plain),
            BlockKind::AsyncFunction if block.yields => (ScopeKind::Function, Flavor::AsyncGenerator),
            BlockKind::AsyncFunction => (ScopeKind::Function, Flavor::Coroutine),
            BlockKind::GeneratorExpression if block.awaits => (ScopeKind::GeneratorExpression, Flavor::AsyncGenerator),
            BlockKind::GeneratorExpression => (ScopeKind::GeneratorExpression, Flavor::Generator),
        };
        let reach = if kind == ScopeKind::Function { self.branch().reach } else { self.unit.context.reach };
        let mut unit = Unit::new(&heading, self.qualname(heading.name, kind), kind, reach);
        unit.scope.flavor = flavor;
        unit.context.depth = usize::from(flavor != Flavor::Plain);
        unit.scope.free = block.free.keys().cloned().collect();

        let id = self.scopes.len();
        self.scopes.push(unit.scope.clone());
        self.outer.push(std::mem::replace(&mut self.unit, unit));
        let body = lower(self);
        let unit = std::mem::replace(&mut self.unit, self.outer.pop().expect("pushed above"));
        self.scopes[id] = Scope { body: body?, ..unit.scope };

        let closure = block.free.iter().map(|(name, &owner)| self.cell(owner, name)).collect();
        Ok(Function { scope: ScopeId(id as u32), defaults: vec![], keyword_defaults: vec![], annotate: None, closure })
    }

    pub fn qualname(&self, name: &str, kind: ScopeKind) -> String {
        let parent = match self.outer.last() {
            Some(around) if self.unit.scope.kind == ScopeKind::Annotation => around,
            _ => &self.unit,
        };
        let is_global = kind != ScopeKind::Annotation && self.table[parent.context.block].declares_global(name);
        match parent.scope.kind {
            _ if is_global => name.to_owned(),
            ScopeKind::Module => name.to_owned(),
            ScopeKind::Function => format!("{}.<locals>.{name}", parent.scope.qualname),
            ScopeKind::Class | ScopeKind::GeneratorExpression | ScopeKind::Annotation => {
                format!("{}.{name}", parent.scope.qualname)
            }
        }
    }
}

impl At {
    pub fn function(self, function: Function) -> Expr {
        self.expr(ExprKind::Function(function.into()))
    }
}
