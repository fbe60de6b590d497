//! The scopes of the modules that are compiled together.

use std::collections::HashSet;

use ophid_frontend::hir::visit::{self, Visitor};
use ophid_frontend::hir::{Expr, ExprKind, Scope, ScopeId, Target, Variable};

use ophid_bundle::profiles::FunctionProfile;
use ophid_bundle::program::{ModuleKind, SourceModule};

/// A function, a class body or the body of a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Unit {
    pub module: usize,
    pub scope: ScopeId,
}

impl Unit {
    pub fn sibling(self, scope: ScopeId) -> Unit {
        Unit { scope, ..self }
    }
}

#[derive(Clone, Copy)]
pub struct Units<'a>(pub &'a [&'a SourceModule]);

impl<'a> Units<'a> {
    pub fn scope(self, unit: Unit) -> &'a Scope {
        self.0[unit.module].hir.scope(unit.scope)
    }

    pub fn is_compiled(self, unit: Unit) -> bool {
        self.0[unit.module].compiles(unit.scope)
    }

    pub fn profile(self, unit: Unit) -> Option<&'a FunctionProfile> {
        self.0[unit.module].profile.get(&unit.scope)
    }

    pub fn of_module(self, module: usize) -> impl Iterator<Item = Unit> + use<> {
        (0..self.0[module].hir.scopes.len() as u32).map(move |scope| Unit { module, scope: ScopeId(scope) })
    }

    pub fn all(self) -> impl Iterator<Item = Unit> + use<'a> {
        (0..self.0.len()).flat_map(move |module| self.of_module(module))
    }

    pub fn module_named(self, name: &str) -> Option<usize> {
        self.0.iter().position(|module| module.name == name)
    }

    /// What an import with `level` leading dots means in a module.
    pub fn absolute_name(self, module: usize, name: &str, level: usize) -> Option<String> {
        let SourceModule { name: importer, kind, .. } = self.0[module];
        let mut parts: Vec<_> = importer.split('.').filter(|_| level > 0).collect();
        let climbed = level.saturating_sub(usize::from(*kind != ModuleKind::Module));
        parts.truncate(parts.len().checked_sub(climbed)?);
        parts.extend(Some(name).filter(|name| !name.is_empty()));
        Some(parts.join("."))
    }

    /// The globals that each module assigns. It takes any other name for a builtin.
    pub fn assigned_globals(self) -> HashSet<(usize, &'a str)> {
        let mut assigned = Assigned { module: 0, names: HashSet::new() };
        for unit in self.all() {
            assigned.module = unit.module;
            visit::walk_body(&mut assigned, &self.scope(unit).body);
        }
        assigned.names
    }
}

struct Assigned<'a> {
    module: usize,
    names: HashSet<(usize, &'a str)>,
}

impl<'a> Visitor<'a> for Assigned<'a> {
    fn expr(&mut self, expr: &'a Expr) {
        if let ExprKind::Assign { variable: Variable::Global(name), .. } = &expr.kind {
            self.names.insert((self.module, name));
        }
        visit::walk_expr(self, expr);
    }

    fn target(&mut self, target: &'a Target) {
        if let Target::Variable(Variable::Global(name)) = target {
            self.names.insert((self.module, name));
        }
        visit::walk_target(self, target);
    }
}
