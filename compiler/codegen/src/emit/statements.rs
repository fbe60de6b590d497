//! Blocks, and the simple statements.

use ophid_frontend::hir::{Expr, ExprKind, Stmt, StmtKind};
use proc_macro2::TokenStream;
use quote::quote;

use super::control::Jump;
use super::function::Body;
use ophid_optimiser::specialise::quick::Subject;

impl Body<'_, '_> {
    pub fn block(&mut self, body: &[Stmt]) -> TokenStream {
        self.block_in_pieces(body).unwrap_or_else(|| self.whole_block(body))
    }

    pub fn whole_block(&mut self, body: &[Stmt]) -> TokenStream {
        let mut tokens = TokenStream::new();
        for stmt in body {
            tokens.extend(self.start(stmt));
            tokens.extend(self.within(stmt, |body| body.statement(stmt)));
        }
        tokens
    }

    pub fn comment(&mut self, source: &Option<std::ops::Range<usize>>) -> Option<TokenStream> {
        source.clone().map(|span| self.module.printer.quote_source(&self.module.source.text, span))
    }

    /// The Python source as a comment, and its line for tracebacks.
    pub fn start(&mut self, stmt: &Stmt) -> TokenStream {
        // The general version of an attempt states its own line. Any store may run a finaliser, which sees the line.
        let is_quiet = |value: &Expr| self.is_stable(value) || self.has_attempt(Subject::Value(value));
        let needs_line = match &stmt.kind {
            StmtKind::Pass | StmtKind::Break | StmtKind::Continue | StmtKind::Reset(_) => false,
            StmtKind::While { .. } | StmtKind::Try { .. } | StmtKind::Finally { .. } => false,
            StmtKind::If { test, .. } => !self.has_attempt(Subject::Truth(test)),
            StmtKind::Return(value) => !is_quiet(value),
            _ => true,
        };
        let (comment, line) = (self.comment(&stmt.source), needs_line.then(|| self.go_to(stmt.line)));
        quote!(#comment #line)
    }

    /// An exception goes on from the last line of a `finally`, even if that does nothing.
    fn cleanup(&mut self, cleanup: &[Stmt]) -> TokenStream {
        let mut tokens = self.block(cleanup);
        tokens.extend(cleanup.last().filter(|last| matches!(last.kind, StmtKind::Pass)).map(|it| self.go_to(it.line)));
        tokens
    }

    pub fn statement(&mut self, stmt: &Stmt) -> TokenStream {
        let general = |this: &mut Self| {
            let statement = this.statement(stmt);
            quote!(#statement Ok(()))
        };
        if let Some(attempt) = self.try_quickly(Subject::Store(stmt), general) {
            return quote!(#attempt;);
        }
        if let Some(parked) = self.assignment_across_suspension(stmt) {
            return parked;
        }
        let line = stmt.line;
        match &stmt.kind {
            StmtKind::Expr(Expr { kind: ExprKind::Yield(item), .. }) if let Some(outlet) = self.outlet.clone() => {
                let item = self.value(item);
                quote!(if #outlet.give(#item) { return Ok(Value::NONE); })
            }
            StmtKind::Pass => quote!(),
            StmtKind::Expr(value) if self.is_stable(value) => quote!(),
            StmtKind::Expr(value) => {
                let value = self.operand(value);
                quote!(#value;)
            }
            StmtKind::Assign { targets, value } => self.assign(targets, value, line),
            StmtKind::AugAssign { target, op, value, checked } => self.update(stmt, target, *op, value, *checked),
            StmtKind::Delete(target) => self.delete_target(target, line),
            StmtKind::Reset(local) => self.reset(*local),
            StmtKind::If { test, body, orelse } => self.branch(test, None, body, orelse, 0),
            StmtKind::While { test, body, orelse } => self.while_loop(test, body, orelse, stmt),
            StmtKind::For { target, iterable, body, orelse } => self.for_loop(target, iterable, body, orelse, stmt),
            StmtKind::Break => self.jump(Jump::Break),
            StmtKind::Continue => self.jump(Jump::Continue),
            StmtKind::Return(value) => {
                let value = self.returned(value);
                self.return_value(value)
            }
            StmtKind::Raise { exception, cause: None } => {
                let exception = self.last(exception, line).value();
                quote!(return Err(frame.raise(#exception));)
            }
            StmtKind::Raise { exception, cause: Some(cause) } => {
                let (exception, cause) = (self.value(exception), self.last(cause, line).value());
                quote!(return Err(frame.raise_from(#exception, #cause));)
            }
            StmtKind::Reraise => quote!(return Err(frame.reraise());),
            StmtKind::Try { body, handlers, orelse } => self.try_except(body, handlers, orelse),
            StmtKind::Finally { body, cleanup } => {
                self.try_finally(|this| this.block(body), |this| this.cleanup(cleanup))
            }
            StmtKind::With { manager, target, body, is_async } => {
                self.with(manager, target.as_ref(), body, *is_async, line)
            }
        }
    }
}
