//! Import statements, and how sure each is to run.

use ophid_bytecode::features;
use ophid_frontend::hir::{Constant, Expr, Import, Intrinsic, Reach, Stmt};

use super::Lowerer;
use crate::ast::{self, Alias, ExprKind as Node, Span, StmtKind};

/// The level that tries the importer's own package first.
const IMPLICITLY_RELATIVE: i64 = -1;

impl Lowerer<'_> {
    pub fn import(&mut self, alias: &Alias) -> Stmt {
        let mut module = self.import_name(&alias.name, 0, Vec::new(), alias.span);
        if alias.rename.is_some() {
            module = alias.name.split('.').skip(1).fold(module, |module, part| self.member(module, part));
        }
        self.at().assign(self.variable(alias.bound_name()), module)
    }

    pub fn import_from(&mut self, module: &str, level: u32, aliases: &[Alias], span: Span, out: &mut Vec<Stmt>) {
        let module = self.import_name(module, level, aliases.iter().map(|alias| alias.name.clone()).collect(), span);
        match aliases {
            [star] if star.name == "*" => self.import_star(module, out),
            [only] => out.push(self.bind_member(module, only)),
            _ => {
                let (at, held) = (self.at(), self.hold("module", module, out));
                out.extend(aliases.iter().map(|alias| self.bind_member(at.load(held), alias)));
                out.push(at.reset(held));
            }
        }
    }

    fn import_name(&mut self, module: &str, level: u32, names: Vec<String>, span: Span) -> Expr {
        let (at, module) = (self.at(), self.mangled(module));
        let listed = if names.is_empty() { at.none() } else { at.tuple(names.iter().map(|name| at.str(name))) };
        let is_implicit = level == 0 && !self.has_feature(features::ABSOLUTE_IMPORT);
        let dots = at.constant(Constant::Int(if is_implicit { IMPLICITLY_RELATIVE } else { level.into() }));
        let call = at.intrinsic(Intrinsic::ImportName, [at.str(&module), listed, dots]);
        self.imports.push(Import { module, level, names, span: span.into(), reach: self.unit.reach });
        call
    }

    fn member(&self, module: Expr, name: &str) -> Expr {
        self.at().intrinsic(Intrinsic::ImportFrom, [module, self.at().str(&self.mangled(name))])
    }

    fn bind_member(&mut self, module: Expr, alias: &Alias) -> Stmt {
        self.at().assign(self.variable(alias.bound_name()), self.member(module, &alias.name))
    }

    /// The reach of the body of a `try` with these handlers.
    pub fn reach_under(&self, clauses: &[ast::Handler]) -> Reach {
        let fallback = clauses.iter().find(|clause| clause.class.as_ref().is_none_or(catches_failure));
        match fallback.map_or(Ending::Raises, |clause| ending(&clause.body)) {
            Ending::Raises => self.unit.reach,
            Ending::Exits => self.sometimes(),
            Ending::GoesOn => Reach::Guarded,
        }
    }
}

/// The last part of a name that may be dotted.
fn last_name<'a>(node: &ast::Expr<'a>) -> Option<&'a str> {
    if let Node::Name(name) | Node::Attribute(_, name) = node.kind { Some(name) } else { None }
}

fn catches_failure(class: &ast::Expr) -> bool {
    match &class.kind {
        Node::Tuple(classes) => classes.iter().any(catches_failure),
        _ => matches!(last_name(class), Some("ImportError" | "StandardError" | "Exception" | "BaseException")),
    }
}

/// How the handler of a failed import ends, from the best for the program to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    GoesOn,
    /// The program stops, as it means to.
    Exits,
    Raises,
}

/// The best of the ways in which `body` may end.
fn ending(body: &[ast::Stmt]) -> Ending {
    let is_jump = |stmt: &ast::Stmt| matches!(stmt.kind, StmtKind::Return(_) | StmtKind::Break | StmtKind::Continue);
    let is_exit = |node: &ast::Expr| match &node.kind {
        Node::Call(callee, _) => matches!(last_name(callee), Some("SystemExit" | "_exit" | "exit" | "quit")),
        _ => last_name(node) == Some("SystemExit"),
    };
    match body.last().map(|last| &last.kind) {
        _ if ast::find(body, &is_jump).is_some() => Ending::GoesOn,
        Some(StmtKind::Raise(parts)) if parts.first().is_some_and(is_exit) => Ending::Exits,
        Some(StmtKind::Raise(_)) => Ending::Raises,
        Some(StmtKind::Expr(last)) if is_exit(last) => Ending::Exits,
        Some(StmtKind::If { body, orelse, .. }) => ending(body).min(ending(orelse)),
        _ => Ending::GoesOn,
    }
}
