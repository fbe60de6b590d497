//! Simple statements, `if` and `with`.

use std::ops::Range;

use ruff_python_ast as ast;
use ruff_text_size::Ranged;

use super::expressions::operator;
use super::unit::{Context, Enclosure};
use super::{At, Lowerer, imports};
use crate::Mode;
use crate::diagnostic::{Diagnostic, Result};
use crate::hir::{ExprKind, Flavor, Intrinsic, ScopeKind, Stmt, StmtKind};

const JUMP_FROM_EXCEPT_STAR: &str = "'break', 'continue' and 'return' cannot appear in an except* block";

impl<'a> Lowerer<'a> {
    pub fn body(&mut self, nodes: &'a [ast::Stmt]) -> Result<Vec<Stmt>> {
        let mut body = Vec::with_capacity(nodes.len());
        for node in nodes {
            let first = body.len();
            self.statement(node, &mut body)?;
            if body.len() == first {
                let at =
                    if node.is_pass_stmt() || node.is_expr_stmt() { self.at(node) } else { self.at(node).unseen() };
                body.push(at.stmt(StmtKind::Pass));
            }
            body[first].source = Some(self.source_of(node));
        }
        Ok(body)
    }

    pub fn body_in(&mut self, context: Context, nodes: &'a [ast::Stmt]) -> Result<Vec<Stmt>> {
        self.within(context, |this| this.body(nodes))
    }

    fn source_of(&self, node: &ast::Stmt) -> Range<usize> {
        let body = match node {
            ast::Stmt::FunctionDef(node) => &node.body,
            ast::Stmt::ClassDef(node) => &node.body,
            ast::Stmt::If(node) => &node.body,
            ast::Stmt::While(node) => &node.body,
            ast::Stmt::For(node) => &node.body,
            ast::Stmt::With(node) => &node.body,
            ast::Stmt::Try(node) => &node.body,
            ast::Stmt::Match(node) => return self.source.header(node, node.cases.first()),
            _ => return node.range().into(),
        };
        self.source.header(node, body.first())
    }

    fn statement(&mut self, node: &'a ast::Stmt, out: &mut Vec<Stmt>) -> Result<()> {
        use ast::Stmt as Node;
        let at = self.at(node);
        match node {
            Node::Pass(_) | Node::Global(_) | Node::Nonlocal(_) => {}
            Node::Expr(node) => {
                let value = self.expr(&node.value)?;
                if self.source.options.mode == Mode::Single && self.unit.scope.kind == ScopeKind::Module {
                    out.push(at.run(Intrinsic::Display, [value]));
                } else if !matches!(value.kind, ExprKind::Constant(_)) {
                    out.push(at.stmt(StmtKind::Expr(value)));
                }
            }
            Node::Assign(node) => {
                let value = self.expr(&node.value)?;
                let targets = node.targets.iter().map(|target| self.target(target)).collect::<Result<_>>()?;
                out.push(at.stmt(StmtKind::Assign { targets, value }));
            }
            Node::AugAssign(node) => {
                let (target, value) = (self.single_target(&node.target)?, self.expr(&node.value)?);
                let (op, target_at) = (operator(node.op), self.at(&*node.target).0);
                out.push(at.stmt(StmtKind::AugAssign { target, op, value, checked: true, target_at }));
            }
            Node::AnnAssign(node) => self.annotated_assignment(node, out)?,
            Node::Delete(node) => self.delete(&node.targets, out)?,
            Node::Return(node) => out.push(self.return_statement(node)?),
            Node::Break(_) => out.push(self.jump(StmtKind::Break, "'break' outside loop", node)?),
            Node::Continue(_) => out.push(self.jump(StmtKind::Continue, "'continue' not properly in loop", node)?),
            Node::Raise(node) => out.push(at.stmt(match self.optional(&node.exc)? {
                Some(exception) => StmtKind::Raise { exception, cause: self.optional(&node.cause)? },
                None => StmtKind::Reraise,
            })),
            Node::Assert(_) if self.source.options.optimize > 0 => {}
            Node::Assert(node) => out.push(self.assert(node)?),
            Node::Import(node) => node.names.iter().for_each(|alias| out.push(self.import(alias, at))),
            Node::ImportFrom(node) => self.import_from(node, out),
            Node::If(node) => out.extend(self.if_statement(node)?),
            Node::While(node) => out.push(self.while_loop(node)?),
            Node::For(node) => out.extend(self.for_loop(node)?),
            Node::With(node) => out.extend(self.with(node, &node.items)?),
            Node::Try(node) => out.extend(self.try_statement(node)?),
            Node::Match(node) => self.match_statement(node, out)?,
            Node::FunctionDef(node) => out.push(self.function_definition(node)?),
            Node::ClassDef(node) => out.push(self.class_definition(node)?),
            Node::TypeAlias(node) => out.push(self.type_alias(node)?),
            Node::IpyEscapeCommand(_) => return Err(Diagnostic::syntax("invalid syntax", node)),
        }
        Ok(())
    }

    fn delete(&mut self, targets: &'a [ast::Expr], out: &mut Vec<Stmt>) -> Result<()> {
        targets.iter().try_for_each(|target| match target {
            ast::Expr::Tuple(ast::ExprTuple { elts, .. }) | ast::Expr::List(ast::ExprList { elts, .. }) => {
                self.delete(elts, out)
            }
            _ => {
                out.push(self.at(target).stmt(StmtKind::Delete(self.single_target(target)?)));
                Ok(())
            }
        })
    }

    fn return_statement(&mut self, node: &'a ast::StmtReturn) -> Result<Stmt> {
        let message = if self.unit.scope.kind != ScopeKind::Function {
            "'return' outside function"
        } else if node.value.is_some() && self.unit.scope.flavor == Flavor::AsyncGenerator {
            "'return' with value in async generator"
        } else if self.unit.context.in_except_star {
            JUMP_FROM_EXCEPT_STAR
        } else {
            let at = self.at(node);
            return Ok(at.give(self.or_none(&node.value, at)?));
        };
        Err(Diagnostic::syntax(message, node))
    }

    fn jump(&self, kind: StmtKind, outside_loop: &str, node: &ast::Stmt) -> Result<Stmt> {
        match self.unit.context.enclosure {
            Some(Enclosure::Loop) => Ok(self.at(node).stmt(kind)),
            Some(Enclosure::ExceptStar) => Err(Diagnostic::syntax(JUMP_FROM_EXCEPT_STAR, node)),
            None => Err(Diagnostic::syntax(outside_loop, node)),
        }
    }

    fn assert(&mut self, node: &'a ast::StmtAssert) -> Result<Stmt> {
        let at = self.at(node);
        let test = self.expr(&node.test)?;
        let class = at.intrinsic(Intrinsic::AssertionError, []);
        let exception = match self.optional(&node.msg)? {
            Some(message) => at.call(class, [message]),
            None => class,
        };
        Ok(at.when(at.not(test), vec![self.at(&*node.test).raise(exception)]))
    }

    fn if_statement(&mut self, node: &'a ast::StmtIf) -> Result<Vec<Stmt>> {
        let rest = node.elif_else_clauses.iter().map(|clause| (clause.range, clause.test.as_ref(), &clause.body));
        let mut branches = Vec::new();
        let mut orelse = Vec::new();
        for (range, test, body) in [(node.range, Some(&*node.test), &node.body)].into_iter().chain(rest) {
            let Some(test) = test else {
                orelse = self.body_in(self.branch(), body)?;
                break;
            };
            let context = if imports::is_type_checking(test) { self.guarded() } else { self.branch() };
            let source = self.source.header(range, body.first());
            branches.push(Branch {
                at: self.at(range),
                source,
                test: self.expr(test)?,
                body: self.body_in(context, body)?,
            });
        }
        Ok(chain(branches, orelse))
    }

    fn with(&mut self, node: &'a ast::StmtWith, items: &'a [ast::WithItem]) -> Result<Vec<Stmt>> {
        let Some((item, rest)) = items.split_first() else { return self.body(&node.body) };
        let manager = self.expr(&item.context_expr)?;
        let target = item.optional_vars.as_deref().map(|target| self.target(target)).transpose()?;
        let context = if imports::suppresses_failure(&item.context_expr) { self.guarded() } else { self.unit.context };
        let body = self.within(context.deeper(1, &item.context_expr)?, |this| this.with(node, rest))?;
        Ok(vec![self.at(&item.context_expr).stmt(StmtKind::With { manager, target, body, is_async: node.is_async })])
    }
}

/// An `if`, `elif` or `case` clause.
pub(super) struct Branch {
    pub at: At,
    pub source: Range<usize>,
    pub test: crate::hir::Expr,
    pub body: Vec<Stmt>,
}

pub(super) fn chain(branches: Vec<Branch>, orelse: Vec<Stmt>) -> Vec<Stmt> {
    branches.into_iter().rfold(orelse, |orelse, Branch { at, source, test, body }| {
        vec![at.stmt(StmtKind::If { test, body, orelse }).standing_for(source)]
    })
}
