//! Operations on literals that cannot work, and jumps that swallow an exception.

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, CmpOp, Expr, Number, Stmt};
use ruff_text_size::Ranged;

use crate::Diagnostic;
use crate::parse::Source;

pub(crate) fn in_tree(source: &Source) -> Vec<Diagnostic> {
    let mut finder = Finder { found: Vec::new(), leaving_finally: &[] };
    source.walk(&mut finder);
    finder.found
}

struct Finder {
    found: Vec<Diagnostic>,
    /// The statements that would leave a `finally` block from here.
    leaving_finally: &'static [&'static str],
}

impl Finder {
    fn warn(&mut self, message: impl Into<String>, at: impl Ranged) {
        self.found.push(Diagnostic::syntax(message, at));
    }

    fn body(&mut self, leaving_finally: &'static [&'static str], body: &[Stmt]) {
        let before = std::mem::replace(&mut self.leaving_finally, leaving_finally);
        self.visit_body(body);
        self.leaving_finally = before;
    }

    fn jump(&mut self, keyword: &str, stmt: &Stmt) {
        if self.leaving_finally.contains(&keyword) {
            self.warn(format!("'{keyword}' in a 'finally' block"), stmt);
        }
    }

    fn identity(&mut self, node: &ast::ExprCompare) {
        let lefts = [&*node.left].into_iter().chain(&node.comparators);
        let mistake = lefts.zip(&node.ops).zip(&node.comparators).find_map(|((left, op), right)| {
            let has_no_identity = |side: &&Expr| {
                is_constant(side) && !matches!(literal_type(side), Some("NoneType" | "bool" | "ellipsis"))
            };
            let literal = literal_type([left, right].into_iter().find(has_no_identity)?)?;
            match op {
                CmpOp::Is => Some(format!("\"is\" with '{literal}' literal. Did you mean \"==\"?")),
                CmpOp::IsNot => Some(format!("\"is not\" with '{literal}' literal. Did you mean \"!=\"?")),
                _ => None,
            }
        });
        mistake.into_iter().for_each(|message| self.warn(message, node));
    }

    fn subscript(&mut self, node: &ast::ExprSubscript) {
        let problem = match (literal_type(&node.value), literal_type(&node.slice)) {
            (None | Some("dict"), _) => return,
            (Some("str" | "bytes" | "tuple" | "list"), None | Some("int" | "bool")) => return,
            (Some(sequence @ ("str" | "bytes" | "tuple" | "list")), Some(index)) => {
                format!("{sequence} indices must be integers or slices, not {index}")
            }
            (Some(other), _) => format!("'{other}' object is not subscriptable"),
        };
        self.warn(format!("{problem}; perhaps you missed a comma?"), node);
    }
}

impl Visitor<'_> for Finder {
    fn visit_stmt(&mut self, stmt: &Stmt) {
        let before = self.leaving_finally;
        match stmt {
            Stmt::Return(_) => self.jump("return", stmt),
            Stmt::Break(_) => self.jump("break", stmt),
            Stmt::Continue(_) => self.jump("continue", stmt),
            Stmt::Assert(node) if node.test.as_tuple_expr().is_some_and(|tuple| !tuple.is_empty()) => {
                self.warn("assertion is always true, perhaps remove parentheses?", stmt);
            }
            Stmt::FunctionDef(_) => self.leaving_finally = &[],
            Stmt::For(ast::StmtFor { iter: head, body, orelse, .. })
            | Stmt::While(ast::StmtWhile { test: head, body, orelse, .. }) => {
                self.visit_expr(head);
                self.body(&[], body);
                return self.visit_body(orelse);
            }
            Stmt::Try(node) => {
                self.visit_body(&node.body);
                node.handlers.iter().for_each(|handler| self.visit_except_handler(handler));
                self.visit_body(&node.orelse);
                return self.body(&["return", "break", "continue"], &node.finalbody);
            }
            _ => {}
        }
        visitor::walk_stmt(self, stmt);
        self.leaving_finally = before;
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Compare(node) => self.identity(node),
            Expr::Subscript(node) if node.ctx.is_load() => self.subscript(node),
            Expr::Call(node) if let Some(callee) = literal_type(&node.func).filter(|name| *name != "function") => {
                self.warn(format!("'{callee}' object is not callable; perhaps you missed a comma?"), expr);
            }
            _ => {}
        }
        visitor::walk_expr(self, expr);
    }
}

fn is_constant(expr: &Expr) -> bool {
    expr.as_tuple_expr().map_or(expr.is_literal_expr(), |tuple| tuple.iter().all(is_constant))
}

/// The type of an expression that shows it by its form.
fn literal_type(expr: &Expr) -> Option<&'static str> {
    Some(match expr {
        Expr::NoneLiteral(_) => "NoneType",
        Expr::EllipsisLiteral(_) => "ellipsis",
        Expr::BooleanLiteral(_) => "bool",
        Expr::NumberLiteral(node) => match node.value {
            Number::Int(_) => "int",
            Number::Float(_) => "float",
            Number::Complex { .. } => "complex",
        },
        Expr::StringLiteral(_) | Expr::FString(_) => "str",
        Expr::TString(_) => "string.templatelib.Template",
        Expr::BytesLiteral(_) => "bytes",
        Expr::Tuple(_) => "tuple",
        Expr::List(_) | Expr::ListComp(_) => "list",
        Expr::Dict(_) | Expr::DictComp(_) => "dict",
        Expr::Set(_) | Expr::SetComp(_) => "set",
        Expr::Generator(_) => "generator",
        Expr::Lambda(_) => "function",
        _ => return None,
    })
}
