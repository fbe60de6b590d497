//! Guesses, from names alone, which functions may be called very often. Only those, and loops, get inline fast paths,
//! which double both their speed and rustc's time. A wrong guess changes nothing else.

use std::collections::{BTreeMap, BTreeSet};

use ophid_frontend::hir::visit::{self, Visitor};
use ophid_frontend::hir::{Expr, ExprKind, Scope, ScopeKind, Stmt, Variable};

use ophid_bundle::program::SourceModule;
use ophid_frontend::hir::survey;

pub struct Heat<'a> {
    /// The names of what may be called from a loop or a recursion.
    busy: BTreeSet<&'a str>,
}

#[derive(Default)]
struct Mentions<'a> {
    anywhere: BTreeSet<&'a str>,
    /// In a loop, or other than to call it at once, after which anyone may.
    busy: BTreeSet<&'a str>,
    loops: usize,
}

fn name_of(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Attribute { name, .. }
        | ExprKind::Load { variable: Variable::Global(name) | Variable::Name(name), .. } => Some(name),
        _ => None,
    }
}

impl<'a> Visitor<'a> for Mentions<'a> {
    fn stmt(&mut self, stmt: &'a Stmt) {
        let is_loop = usize::from(survey::is_loop(stmt));
        self.loops += is_loop;
        visit::walk_stmt(self, stmt);
        self.loops -= is_loop;
    }

    fn expr(&mut self, expr: &'a Expr) {
        let called_once = match &expr.kind {
            ExprKind::Call { callee, .. } if self.loops == 0 => {
                name_of(callee).filter(|name| !self.busy.contains(name))
            }
            _ => None,
        };
        self.anywhere.extend(name_of(expr));
        self.busy.extend(name_of(expr));
        visit::walk_expr(self, expr);
        if let Some(name) = called_once {
            self.busy.remove(name);
        }
    }
}

/// Called through a variable or by the language, so that no name shows it.
fn is_called_unseen(scope: &Scope) -> bool {
    let is_special = scope.name.starts_with("__") && scope.name.ends_with("__");
    scope.kind == ScopeKind::GeneratorExpression
        || scope.kind == ScopeKind::Function
            && (is_special || scope.name == "<lambda>" || scope.qualname.contains("<locals>"))
}

impl<'a> Heat<'a> {
    pub fn measure(modules: &[&'a SourceModule]) -> Self {
        let mut by_name: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
        let (mut pending, mut methods) = (Vec::new(), Vec::new());
        for (module, scope) in
            modules.iter().flat_map(|module| module.hir.scopes.iter().map(move |scope| (module, scope)))
        {
            let mut mentions = Mentions::default();
            visit::walk_body(&mut mentions, &scope.body);
            pending.extend(mentions.busy);
            if is_called_unseen(scope) || module.is_python2() && scope.name == "next" {
                pending.push(&scope.name);
            } else if module.is_own() && scope.kind == ScopeKind::Function && scope.qualname != scope.name {
                methods.push(scope.name.as_str());
            }
            by_name.entry(&scope.name).or_default().extend(mentions.anywhere);
        }
        // A method that nothing names is found with `getattr`, as those of a visitor are.
        let mentioned: BTreeSet<_> = by_name.values().flatten().copied().collect();
        pending.extend(methods.into_iter().filter(|name| !mentioned.contains(name) && mentioned.contains("getattr")));
        pending.extend(by_name.keys().filter(|name| is_recursive(name, &by_name)));
        let mut busy = BTreeSet::new();
        while let Some(name) = pending.pop() {
            if busy.insert(name) {
                pending.extend(by_name.get(name).into_iter().flatten());
            }
        }
        Heat { busy }
    }

    pub fn is_called_often(&self, scope: &Scope) -> bool {
        matches!(scope.kind, ScopeKind::Function | ScopeKind::GeneratorExpression)
            && self.busy.contains(scope.name.as_str())
    }
}

/// Gives up, with a yes, in a large tangle of calls, which keeps the whole pass linear.
fn is_recursive(function: &str, mentions: &BTreeMap<&str, BTreeSet<&str>>) -> bool {
    const MOST_VISITED: usize = 200;
    let (mut seen, mut pending) = (BTreeSet::new(), vec![function]);
    while let Some(name) = pending.pop() {
        for mentioned in mentions[name].iter().filter(|name| mentions.contains_key(*name)) {
            if *mentioned == function || seen.len() > MOST_VISITED {
                return true;
            } else if seen.insert(*mentioned) {
                pending.push(mentioned);
            }
        }
    }
    false
}
