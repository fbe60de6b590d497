//! `try`, with `except`, `except*` and `finally`.

use ruff_python_ast::{self as ast, ExceptHandlerExceptHandler as Clause};

use super::imports::Ending;
use super::unit::{Context, Enclosure};
use super::{At, Lowerer, imports};
use crate::diagnostic::{Diagnostic, Result};
use crate::hir::{CompareOp, ExprKind, Handler, Intrinsic, LocalId, Role, Stmt, StmtKind, Target};

/// The temporaries that the clauses of one `except*` share.
#[derive(Clone, Copy)]
struct Group {
    /// What no clause has matched yet.
    rest: LocalId,
    matched: LocalId,
    /// The list of what the clauses raised.
    raised: LocalId,
    error: LocalId,
}

impl<'a> Lowerer<'a> {
    pub fn try_statement(&mut self, node: &'a ast::StmtTry) -> Result<Vec<Stmt>> {
        let at = self.at(node);
        let clauses: Vec<_> = node.handlers.iter().map(|ast::ExceptHandler::ExceptHandler(clause)| clause).collect();
        if let Some(bare) = clauses.iter().rev().skip(1).rfind(|clause| clause.type_.is_none()) {
            let header = self.source.header(bare, bare.body.first());
            return Err(Diagnostic { span: header, ..Diagnostic::syntax("default 'except:' must be last", bare) });
        }
        let fallback = clauses.iter().find(|clause| clause.type_.as_deref().is_none_or(imports::catches_failure));
        let first_local = self.unit.scope.locals.len();
        let (catching, cleaning) = (usize::from(!clauses.is_empty()), usize::from(!node.finalbody.is_empty()));
        let context = match fallback.map_or(Ending::Raises, |clause| imports::ending(&clause.body)) {
            Ending::Raises => self.unit.context,
            Ending::Exits => self.branch(),
            Ending::GoesOn => self.guarded(),
        };
        let mut body = self.body_in(context.deeper(catching + cleaning, node)?, &node.body)?;

        if !clauses.is_empty() {
            let abandoned = self.hidden_locals_from(first_local);
            let mut handlers =
                self.within(self.branch().deeper(2 + cleaning, clauses[0])?, |this| match node.is_star {
                    true => Ok(vec![this.group_handler(&clauses)?]),
                    false => clauses.iter().map(|clause| this.handler(clause)).collect::<Result<_>>(),
                })?;
            for handler in &mut handlers {
                handler.body.splice(..0, abandoned.iter().map(|&local| At::line(handler.line).reset(local)));
            }
            let orelse = self.body_in(self.branch().deeper(cleaning, node)?, &node.orelse)?;
            body = vec![at.stmt(StmtKind::Try { body, handlers, orelse })];
        }
        if !node.finalbody.is_empty() {
            let cleanup = self.body_in(self.unit.context.deeper(1, node)?, &node.finalbody)?;
            body = vec![at.stmt(StmtKind::Finally { body, cleanup })];
        }
        Ok(body)
    }

    /// The temporaries and comprehension variables that an exception may leave holding an object.
    fn hidden_locals_from(&self, first: usize) -> Vec<LocalId> {
        let locals = (first..self.unit.scope.locals.len()).map(|index| LocalId(index as u32));
        locals.filter(|&local| self.unit.scope.local(local).role != Role::Variable).collect()
    }

    fn handler(&mut self, clause: &'a Clause) -> Result<Handler> {
        Ok(Handler {
            class: self.optional(&clause.type_)?,
            name: clause.name.as_ref().map(|name| self.variable(name)),
            body: self.body(&clause.body)?,
            line: self.source.line(clause),
            source: Some(self.source.header(clause, clause.body.first())),
        })
    }

    /// One handler that catches everything, and offers what is left of it to each `except*` clause in turn.
    fn group_handler(&mut self, clauses: &[&'a Clause]) -> Result<Handler> {
        let at = self.at(clauses[0]);
        let [caught, rest, matched, raised, error] =
            ["caught", "rest", "matched", "raised", "error"].map(|name| self.temporary(name));
        let mut body = vec![at.assign(rest, at.load(caught)), at.assign(raised, at.expr(ExprKind::List(Vec::new())))];
        for clause in clauses {
            body.extend(self.group_clause(clause, Group { rest, matched, raised, error })?);
        }
        body.push(at.run(Intrinsic::ListAppend, [at.load(raised), at.take(rest)]));
        body.push(at.run(Intrinsic::RaiseUnhandled, [at.load(caught), at.take(raised)]));
        Ok(at.handler(None, Some(caught.into()), body))
    }

    fn group_clause(&mut self, clause: &'a Clause, group: Group) -> Result<[Stmt; 3]> {
        let at = self.at(clause);
        let context = Context { enclosure: Some(Enclosure::ExceptStar), in_except_star: true, ..self.unit.context };
        let Handler { class, name, mut body, source, .. } = self.within(context, |this| this.handler(clause))?;
        let class = class.ok_or_else(|| Diagnostic::syntax("expected one or more exception types", clause))?;
        if let Some(name) = name {
            let unbind = at.stmt(StmtKind::Delete(Target::Variable(name.clone())));
            let cleanup = vec![at.assign(name.clone(), at.none()), unbind];
            body = vec![at.assign(name, at.load(group.matched)), at.stmt(StmtKind::Finally { body, cleanup })];
        }
        let split = at.intrinsic(Intrinsic::SplitException, [at.take(group.rest), class]);
        let keep = at.run(Intrinsic::ListAppend, [at.load(group.raised), at.load(group.error)]);
        let attempt = at.attempt(body, at.handler(None, Some(group.error.into()), vec![keep]));
        Ok([
            Stmt { source, ..at.unpack(&[group.matched, group.rest], None, split) },
            at.when(at.compare(at.load(group.matched), CompareOp::IsNot, at.none()), vec![attempt]),
            at.reset(group.matched),
        ])
    }
}
