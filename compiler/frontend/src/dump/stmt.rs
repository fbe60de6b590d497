//! Prints statements, each ending in a newline.

use super::{Printer, indented, list};
use crate::hir::{Handler, Stmt, StmtKind, Target};

impl Printer<'_> {
    pub fn body(&self, body: &[Stmt]) -> String {
        body.iter().map(|stmt| self.stmt(stmt)).collect()
    }

    fn clause(&self, header: &str, body: &[Stmt]) -> String {
        format!("{header}:\n{}", indented(&self.body(body)))
    }

    fn orelse(&self, body: &[Stmt]) -> String {
        match body {
            [] => String::new(),
            _ => self.clause("else", body),
        }
    }

    fn stmt(&self, stmt: &Stmt) -> String {
        match &stmt.kind {
            StmtKind::Pass => "pass\n".to_owned(),
            StmtKind::Break => "break\n".to_owned(),
            StmtKind::Continue => "continue\n".to_owned(),
            StmtKind::Reraise => "raise\n".to_owned(),
            StmtKind::Expr(value) => format!("{}\n", self.expr(value)),
            StmtKind::Assign { targets, value } => {
                let targets: String = targets.iter().map(|target| self.target(target) + " = ").collect();
                format!("{targets}{}\n", self.expr(value))
            }
            StmtKind::AugAssign { target, op, value, checked, .. } => {
                let target = match target {
                    Target::Variable(variable) => self.load(variable, *checked),
                    _ => self.target(target),
                };
                format!("{target} {}= {}\n", op.symbol(), self.expr(value))
            }
            StmtKind::Delete(target) => format!("del {}\n", self.target(target)),
            StmtKind::Reset(local) => format!("reset {}\n", self.local(*local)),
            StmtKind::Return(value) => format!("return {}\n", self.expr(value)),
            StmtKind::Raise { exception, cause } => {
                format!("raise {}{}\n", self.expr(exception), self.after(" from ", cause.as_ref()))
            }
            StmtKind::If { test, body, orelse } => {
                let rest = match &orelse[..] {
                    [elif @ Stmt { kind: StmtKind::If { .. }, .. }] => format!("el{}", self.stmt(elif)),
                    _ => self.orelse(orelse),
                };
                self.clause(&format!("if {}", self.expr(test)), body) + &rest
            }
            StmtKind::While { test, body, orelse } => {
                self.clause(&format!("while {}", self.expr(test)), body) + &self.orelse(orelse)
            }
            StmtKind::For { target, iterable, body, orelse } => {
                self.clause(&format!("for {} in {}", self.target(target), self.expr(iterable)), body)
                    + &self.orelse(orelse)
            }
            StmtKind::Try { body, handlers, orelse } => {
                let handlers: String = handlers.iter().map(|handler| self.handler(handler)).collect();
                self.clause("try", body) + &handlers + &self.orelse(orelse)
            }
            StmtKind::Finally { body, cleanup } => self.clause("try", body) + &self.clause("finally", cleanup),
            StmtKind::With { manager, target, body, is_async } => {
                let keyword = if *is_async { "async with" } else { "with" };
                let target = target.as_ref().map(|target| format!(" as {}", self.target(target)));
                self.clause(&format!("{keyword} {}{}", self.expr(manager), target.unwrap_or_default()), body)
            }
        }
    }

    fn handler(&self, handler: &Handler) -> String {
        let name = handler.name.as_ref().map(|name| format!(" as {}", self.variable(name))).unwrap_or_default();
        self.clause(&format!("except{}{name}", self.after(" ", handler.class.as_ref())), &handler.body)
    }

    fn target(&self, target: &Target) -> String {
        match target {
            Target::Variable(variable) => self.variable(variable),
            Target::Attribute { object, name, .. } => format!("{}.{name}", self.operand(object)),
            Target::Item { object, key, .. } => format!("{}[{}]", self.operand(object), self.expr(key)),
            Target::Unpack { targets, star, .. } => {
                let mark = |index| if *star == Some(index) { "*" } else { "" };
                let targets = targets.iter().enumerate();
                format!("[{}]", list(targets.map(|(index, target)| format!("{}{}", mark(index), self.target(target)))))
            }
        }
    }
}
