//! `try`, and the rule that a handler's `sys.exc_info()` lasts until its scope is left.

use ophid_frontend::hir::{CompareOp, Expr, Handler, LocalId, Role, Stmt, StmtKind};
use ophid_frontend::toolkit::At;

use super::{Enclosure, Lowerer, dialect, discard};
use crate::ast::{self, Span};

/// Gives the caller its `sys.exc_info()` back, if a handler has replaced it.
fn restore(at: At, saved: LocalId, then: Option<Stmt>) -> Stmt {
    let body = [discard(dialect(at, "restore", [at.load(saved)]))].into_iter().chain(then).collect();
    at.when(at.compare(at.load(saved), CompareOp::IsNot, at.none()), body)
}

impl Lowerer<'_> {
    /// The statements of a scope. Those before the first handler have nothing to restore.
    pub fn whole_body(&mut self, nodes: &[ast::Stmt]) -> Vec<Stmt> {
        if !self.block().has_handlers {
            return self.body(nodes);
        }
        let (at, saved) = (self.at().unseen(), self.temporary("saved"));
        self.unit.saved = Some(saved);
        let (mut before, mut body) = (vec![at.assign(saved, at.none())], Vec::new());
        for node in nodes {
            let statements = self.body(std::slice::from_ref(node));
            if self.unit.handlers == 0 { &mut before } else { &mut body }.extend(statements);
        }
        let at = self.at().unseen();
        before.push(at.stmt(StmtKind::Finally { body, cleanup: vec![restore(at, saved, None)] }));
        before
    }

    /// The operand of `yield`, which leaves the scope too.
    pub fn restoring_after(&mut self, value: Expr) -> Expr {
        let Some(saved) = self.unit.saved else { return value };
        let (at, mut body) = (self.at().unseen(), Vec::new());
        let held = self.hold("value", value, &mut body);
        body.push(restore(at, saved, Some(at.assign(saved, at.none()))));
        at.block(body, at.take(held))
    }

    pub fn try_finally(
        &mut self,
        body: impl FnOnce(&mut Self) -> Vec<Stmt>,
        cleanup: &[ast::Stmt],
        span: Span,
    ) -> Vec<Stmt> {
        if cleanup.is_empty() {
            return body(self);
        }
        let at = self.at();
        let body = self.enclosed(Enclosure::Other, span, body);
        let cleanup = self.enclosed(Enclosure::Cleanup, span, |this| this.body(cleanup));
        vec![at.stmt(StmtKind::Finally { body, cleanup })]
    }

    pub fn try_except(
        &mut self,
        body: &[ast::Stmt],
        clauses: &[ast::Handler],
        orelse: &[ast::Stmt],
        span: Span,
    ) -> Vec<Stmt> {
        let Some((_, earlier)) = clauses.split_last() else { return self.body(body) };
        if let Some(bare) = earlier.iter().find(|clause| clause.class.is_none()) {
            self.errors.report("default 'except:' must be last", bare.span);
        }
        let (at, first_local) = (self.at(), self.unit.scope.locals.len());
        let reach = self.reach_under(clauses);
        let body = self.enclosed(Enclosure::Other, span, |this| this.reaching(reach, |this| this.body(body)));
        // An exception may leave these holding an object.
        let locals = (first_local..self.unit.scope.locals.len()).map(|index| LocalId(index as u32));
        let abandoned: Vec<_> = locals.filter(|&local| self.unit.scope.local(local).role == Role::Temporary).collect();
        let handlers = self.enclosed(Enclosure::Other, span, |this| {
            clauses.iter().map(|clause| this.handler(clause, &abandoned)).collect()
        });
        vec![at.stmt(StmtKind::Try { body, handlers, orelse: self.branch(orelse) })]
    }

    /// The start of a handler, which sets `sys.exc_info()`.
    fn catch(&mut self) -> Vec<Stmt> {
        self.unit.handlers += 1;
        let at = self.at().unseen();
        Vec::from_iter(self.unit.saved.map(|saved| at.assign(saved, dialect(at, "catch", [at.load(saved)]))))
    }

    /// The body of `with`, whose exception is caught as far as `sys.exc_info()` goes, before `__exit__` sees it.
    pub fn catching_in_passing(&mut self, body: Vec<Stmt>) -> Vec<Stmt> {
        let (at, mut handler) = (self.at().unseen(), self.catch());
        handler.push(at.stmt(StmtKind::Reraise));
        vec![at.attempt(body, at.handler(None, None, handler))]
    }

    fn handler(&mut self, clause: &ast::Handler, abandoned: &[LocalId]) -> Handler {
        self.unit.line = clause.line;
        let class = clause.class.as_ref().map(|class| self.expr(class));
        let at = self.at().unseen();
        let class = class.map(|class| dialect(self.at(), "catches", [class]));
        let mut body = self.catch();
        if let Some(target) = &clause.target {
            self.store(target, dialect(at, "caught", []), &mut body);
        }
        body.extend(abandoned.iter().map(|&local| at.reset(local)));
        body.extend(self.branch(&clause.body));
        Handler { class, name: None, body, line: clause.line, source: Some(clause.span.into()) }
    }
}
