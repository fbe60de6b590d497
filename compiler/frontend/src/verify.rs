//! Checks that a module keeps the promises that the [`hir`](crate::hir) makes to its readers.

use crate::hir::visit::{self, Visitor};
use crate::hir::{Argument, CellRef, Expr, ExprKind, Flavor, Function, Line, LocalId, Module, Role, Scope, ScopeKind};
use crate::hir::{Stmt, StmtKind, Target, Variable};

/// Gives a line for each broken promise. Any is a bug in whatever made the module.
pub fn verify(module: &Module) -> Result<(), String> {
    let mut uses = vec![0; module.scopes.len()];
    let mut faults = Vec::new();
    for (index, scope) in module.scopes.iter().enumerate() {
        let (uses, faults) = (&mut uses[..], &mut faults);
        let mut verifier =
            Verifier { module, scope, uses, faults, line: scope.first_line, in_loop: false, in_block: false };
        verifier.require((index == 0) == (scope.kind == ScopeKind::Module), "only the first scope is the module");
        verifier.require(scope.parameters.count() <= scope.locals.len(), "every parameter is a local");
        verifier.require(scope.free.is_sorted_by(|a, b| a < b), "free names are sorted");
        visit::walk_body(&mut verifier, &scope.body);
    }
    let misused = module.scopes.iter().zip(uses).skip(1).filter(|&(_, uses)| uses != 1);
    faults.extend(misused.map(|(scope, uses)| format!("{}: made into a function {uses} times", scope.qualname)));
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n")) }
}

struct Verifier<'a> {
    module: &'a Module,
    scope: &'a Scope,
    /// How many functions are made of each scope.
    uses: &'a mut [u32],
    faults: &'a mut Vec<String>,
    line: Line,
    in_loop: bool,
    in_block: bool,
}

impl Verifier<'_> {
    fn require(&mut self, holds: bool, promise: &str) {
        if !holds {
            self.faults.push(format!("{}, line {}: not true that {promise}", self.scope.qualname, self.line));
        }
    }

    /// The local's role, and whether it is a cell.
    fn local(&mut self, id: LocalId) -> Option<(Role, bool)> {
        let local = self.scope.locals.get(id.0 as usize);
        self.require(local.is_some(), "a local exists");
        local.map(|local| (local.role, local.is_cell))
    }

    fn variable(&mut self, variable: &Variable) {
        match variable {
            Variable::Local(local) => _ = self.local(*local),
            Variable::Free(free) => self.require((free.0 as usize) < self.scope.free.len(), "a free variable exists"),
            Variable::Name(_) => self.require(self.scope.kind == ScopeKind::Class, "only a class has a namespace"),
            Variable::Global(_) => {}
        }
    }

    fn load(&mut self, variable: &Variable, checked: bool) {
        self.variable(variable);
        let local = if let Variable::Local(local) = variable { self.local(*local) } else { None };
        self.require(checked || matches!(local, Some((_, false))), "only a plain local is unchecked");
        self.require(!checked || !matches!(local, Some((Role::Temporary, _))), "a temporary is bound when it is read");
    }

    /// The name of the cell.
    fn cell(&mut self, cell: CellRef) -> Option<&str> {
        let name = match cell {
            CellRef::Local(id) => self.scope.locals.get(id.0 as usize).filter(|local| local.is_cell).map(|l| &l.name),
            CellRef::Free(id) => self.scope.free.get(id.0 as usize),
        };
        self.require(name.is_some(), "a cell exists");
        name.map(String::as_str)
    }

    fn function(&mut self, function: &Function) {
        let index = function.scope.0 as usize;
        let Some(inner) = self.module.scopes.get(index) else { return self.require(false, "a scope exists") };
        self.uses[index] += 1;
        let mut pairs = function.closure.iter().zip(&inner.free);
        let fits =
            function.closure.len() == inner.free.len() && pairs.all(|(&cell, name)| self.cell(cell) == Some(name));
        self.require(fits, "a closure has the cell of each free name");
        self.require(function.defaults.len() <= inner.parameters.positional as usize, "each default has a parameter");
    }

    fn loop_bodies(&mut self, body: &[Stmt], orelse: &[Stmt]) {
        let in_loop = std::mem::replace(&mut self.in_loop, true);
        visit::walk_body(self, body);
        self.in_loop = in_loop;
        visit::walk_body(self, orelse);
    }
}

impl Visitor<'_> for Verifier<'_> {
    fn stmt(&mut self, stmt: &Stmt) {
        self.line = stmt.line;
        match &stmt.kind {
            StmtKind::While { test, body, orelse } => {
                self.expr(test);
                return self.loop_bodies(body, orelse);
            }
            StmtKind::For { target, iterable, body, orelse } => {
                self.expr(iterable);
                self.target(target);
                return self.loop_bodies(body, orelse);
            }
            StmtKind::Break | StmtKind::Continue => self.require(self.in_loop, "a jump has a loop"),
            StmtKind::Return(_) => self.require(!self.in_block, "nothing returns out of a block"),
            StmtKind::Reset(local) => _ = self.local(*local),
            StmtKind::AugAssign { target: Target::Variable(variable), checked, .. } => self.load(variable, *checked),
            StmtKind::AugAssign { target, .. } | StmtKind::Delete(target) => {
                self.require(!matches!(target, Target::Unpack { .. }), "only an assignment unpacks");
            }
            StmtKind::Try { handlers, .. } => {
                self.require(!handlers.is_empty(), "`try` has a handler");
                handlers.iter().flat_map(|handler| &handler.name).for_each(|name| self.variable(name));
            }
            _ => {}
        }
        visit::walk_stmt(self, stmt);
    }

    fn expr(&mut self, expr: &Expr) {
        let flavor = self.scope.flavor;
        match &expr.kind {
            ExprKind::Block { .. } => {
                let outside = (self.in_loop, self.in_block);
                (self.in_loop, self.in_block) = (false, true);
                visit::walk_expr(self, expr);
                (self.in_loop, self.in_block) = outside;
                return;
            }
            ExprKind::Load { variable, checked } => self.load(variable, *checked),
            ExprKind::Assign { variable, .. } => self.variable(variable),
            ExprKind::Take(local) => {
                let local = self.local(*local);
                self.require(local == Some((Role::Temporary, false)), "only a temporary is taken");
            }
            ExprKind::Cell(cell) => _ = self.cell(*cell),
            ExprKind::Function(function) => self.function(function),
            ExprKind::And(operands) | ExprKind::Or(operands) => {
                self.require(operands.len() > 1, "`and` and `or` have two operands");
            }
            ExprKind::Compare { rest, .. } => self.require(!rest.is_empty(), "a comparison has two operands"),
            ExprKind::Call { arguments, .. } => {
                let is_named =
                    |argument: &Argument| matches!(argument, Argument::Keyword(..) | Argument::DoubleStar(_));
                self.require(arguments.iter().map(is_named).is_sorted(), "positional arguments come first");
            }
            ExprKind::Intrinsic(intrinsic, operands) => {
                self.require(operands.len() == intrinsic.operands().len(), "an intrinsic has its operands");
            }
            ExprKind::Yield(_) => {
                self.require(matches!(flavor, Flavor::Generator | Flavor::AsyncGenerator), "only a generator yields");
            }
            ExprKind::YieldFrom(_) => self.require(flavor == Flavor::Generator, "only a plain generator delegates"),
            ExprKind::Await(_) => {
                self.require(matches!(flavor, Flavor::Coroutine | Flavor::AsyncGenerator), "only `async` code awaits");
            }
            _ => {}
        }
        visit::walk_expr(self, expr);
    }

    fn target(&mut self, target: &Target) {
        match target {
            Target::Variable(variable) => self.variable(variable),
            Target::Unpack { targets, star, .. } => {
                self.require(star.is_none_or(|star| star < targets.len()), "the star is on a target");
            }
            Target::Attribute { .. } | Target::Item { .. } => {}
        }
        visit::walk_target(self, target);
    }
}
