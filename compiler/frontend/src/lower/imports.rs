//! Import statements, and how sure each is to run.

use ruff_python_ast as ast;
use ruff_python_ast::statement_visitor::{self, StatementVisitor};

use super::{At, Lowerer};
use crate::hir::{Expr, Import, Intrinsic, Stmt};

impl Lowerer<'_> {
    pub fn import(&mut self, alias: &ast::Alias, at: At) -> Stmt {
        let module = self.import_name(&alias.name, 0, Vec::new(), alias.range.into(), at);
        let mut path = alias.name.split('.');
        let package = path.next().unwrap_or_default();
        match &alias.asname {
            None => at.assign(self.variable(package), module),
            Some(name) => {
                let module = path.fold(module, |module, part| self.member(module, part, at));
                at.assign(self.variable(name), module)
            }
        }
    }

    pub fn import_from(&mut self, node: &ast::StmtImportFrom, out: &mut Vec<Stmt>) {
        let at = self.at(node);
        let names = node.names.iter().map(|alias| alias.name.to_string()).collect();
        let name = node.module.as_ref().map_or("", ast::Identifier::as_str);
        let module = self.import_name(name, node.level, names, node.range.into(), at);
        match &node.names[..] {
            [star] if &star.name == "*" => out.push(at.run(Intrinsic::ImportStar, [module])),
            [only] => out.push(self.bind_member(module, only, at)),
            aliases => {
                let held = self.temporary("module");
                out.push(at.assign(held, module));
                out.extend(aliases.iter().map(|alias| self.bind_member(at.load(held), alias, at)));
                out.push(at.reset(held));
            }
        }
    }

    fn import_name(
        &mut self,
        module: &str,
        level: u32,
        names: Vec<String>,
        span: std::ops::Range<usize>,
        at: At,
    ) -> Expr {
        let module = self.mangled(module);
        let listed = if names.is_empty() { at.none() } else { at.tuple(names.iter().map(|name| at.str(name))) };
        let call = at.intrinsic(Intrinsic::ImportName, [at.str(&module), listed, at.int(level as usize)]);
        self.imports.push(Import { module, level, names, span, reach: self.unit.context.reach });
        call
    }

    fn member(&self, module: Expr, name: &str, at: At) -> Expr {
        at.intrinsic(Intrinsic::ImportFrom, [module, at.str(&self.mangled(name))])
    }

    fn bind_member(&mut self, module: Expr, alias: &ast::Alias, at: At) -> Stmt {
        at.assign(self.variable(alias.asname.as_ref().unwrap_or(&alias.name)), self.member(module, &alias.name, at))
    }
}

/// The last part of a name that may be dotted.
fn last_name(node: &ast::Expr) -> Option<&str> {
    match node {
        ast::Expr::Name(name) => Some(&name.id),
        ast::Expr::Attribute(attribute) => Some(&attribute.attr),
        _ => None,
    }
}

pub(super) fn is_type_checking(test: &ast::Expr) -> bool {
    last_name(test) == Some("TYPE_CHECKING")
}

/// Whether `except class` catches a failed import.
pub(super) fn catches_failure(class: &ast::Expr) -> bool {
    match class {
        ast::Expr::Tuple(classes) => classes.iter().any(catches_failure),
        _ => matches!(last_name(class), Some("ImportError" | "ModuleNotFoundError" | "Exception" | "BaseException")),
    }
}

/// How the handler of a failed import ends, from the best for the program to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ending {
    GoesOn,
    /// The program stops, as it means to.
    Exits,
    Raises,
}

/// The best of the ways in which `body` may end.
pub(super) fn ending(body: &[ast::Stmt]) -> Ending {
    let is_exit =
        |call: &ast::ExprCall| matches!(last_name(&call.func), Some("SystemExit" | "_exit" | "exit" | "quit"));
    match body.last() {
        _ if body.iter().any(may_jump) => Ending::GoesOn,
        Some(ast::Stmt::Raise(raise)) if raise.exc.as_ref().and_then(|it| it.as_call_expr()).is_some_and(is_exit) => {
            Ending::Exits
        }
        Some(ast::Stmt::Raise(_)) => Ending::Raises,
        Some(ast::Stmt::Expr(last)) if last.value.as_call_expr().is_some_and(is_exit) => Ending::Exits,
        Some(ast::Stmt::If(last)) if last.elif_else_clauses.last().is_some_and(|clause| clause.test.is_none()) => {
            last.elif_else_clauses.iter().map(|clause| ending(&clause.body)).fold(ending(&last.body), Ending::min)
        }
        _ => Ending::GoesOn,
    }
}

/// Whether the statement may leave the block that it is in, other than by an exception.
fn may_jump(statement: &ast::Stmt) -> bool {
    struct Search(bool);

    impl StatementVisitor<'_> for Search {
        fn visit_stmt(&mut self, statement: &ast::Stmt) {
            self.0 |= matches!(statement, ast::Stmt::Return(_) | ast::Stmt::Break(_) | ast::Stmt::Continue(_));
            statement_visitor::walk_stmt(self, statement);
        }
    }

    let mut search = Search(false);
    search.visit_stmt(statement);
    search.0
}

/// Whether the manager is `contextlib.suppress(ImportError)` or the like.
pub(super) fn suppresses_failure(manager: &ast::Expr) -> bool {
    manager.as_call_expr().is_some_and(|call| {
        last_name(&call.func) == Some("suppress") && call.arguments.args.iter().any(catches_failure)
    })
}
