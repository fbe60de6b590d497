//! `while`, `for` and `async for`.

use ruff_python_ast as ast;
use ruff_text_size::TextRange;

use super::unit::{Context, Enclosure};
use super::{At, Lowerer};
use crate::diagnostic::Result;
use crate::hir::{Expr, ExprKind, Intrinsic, Stmt, StmtKind, Target};

/// A `for` statement, or a clause of a comprehension.
pub(super) struct Loop {
    pub target: Target,
    /// For an asynchronous loop, the iterator.
    pub iterable: Expr,
    pub body: Vec<Stmt>,
    pub orelse: Vec<Stmt>,
    pub is_async: bool,
}

impl<'a> Lowerer<'a> {
    fn loop_body(&mut self, body: &'a [ast::Stmt], whole: TextRange) -> Result<Vec<Stmt>> {
        self.body_in(Context { enclosure: Some(Enclosure::Loop), ..self.branch().deeper(1, whole)? }, body)
    }

    pub fn while_loop(&mut self, node: &'a ast::StmtWhile) -> Result<Stmt> {
        Ok(self.at(node).stmt(StmtKind::While {
            test: self.expr(&node.test)?,
            body: self.loop_body(&node.body, node.range)?,
            orelse: self.body_in(self.branch(), &node.orelse)?,
        }))
    }

    pub fn for_loop(&mut self, node: &'a ast::StmtFor) -> Result<Vec<Stmt>> {
        let parts = Loop {
            iterable: self.iterable(&node.iter, node.is_async)?,
            target: self.target(&node.target)?,
            body: self.loop_body(&node.body, node.range)?,
            orelse: self.body_in(self.branch(), &node.orelse)?,
            is_async: node.is_async,
        };
        Ok(self.iterate(parts, self.at(&*node.iter)))
    }

    /// Gives [`Loop::iterable`].
    pub fn iterable(&mut self, node: &'a ast::Expr, is_async: bool) -> Result<Expr> {
        let iterable = self.unshared(node)?;
        Ok(if is_async { self.at(node).intrinsic(Intrinsic::Aiter, [iterable]) } else { iterable })
    }

    pub fn iterate(&mut self, Loop { target, iterable, body, orelse, is_async }: Loop, at: At) -> Vec<Stmt> {
        if !is_async {
            return vec![at.stmt(StmtKind::For { target, iterable, body, orelse })];
        }
        let (iterator, item) = (self.temporary("iterator"), self.temporary("item"));
        let exhausted = (!orelse.is_empty()).then(|| self.temporary("exhausted"));
        let mark = |value| exhausted.map(|exhausted| at.assign(exhausted, at.bool(value)));

        let next = at.expr(ExprKind::Await(at.intrinsic(Intrinsic::Anext, [at.load(iterator)]).into()));
        let leave = mark(true).into_iter().chain([at.unseen().stmt(StmtKind::Break)]).collect();
        let at_end = at.handler(Some(at.intrinsic(Intrinsic::StopAsyncIteration, [])), None, leave);
        let mut turn = vec![at.attempt(vec![at.assign(item, next)], at_end), at.store(target, at.take(item))];
        turn.extend(body);

        let mut out = vec![at.assign(iterator, iterable)];
        out.extend(mark(false));
        out.push(at.unseen().stmt(StmtKind::While { test: at.unseen().bool(true), body: turn, orelse: Vec::new() }));
        out.push(at.reset(iterator));
        out.extend(exhausted.map(|exhausted| at.when(at.take(exhausted), orelse)));
        out
    }
}
