//! Comprehensions, which are inlined, and generator expressions, which are functions.

use ruff_python_ast::{self as ast, token::TokenKind};
use ruff_text_size::{Ranged, TextRange};

use super::Lowerer;
use super::loops::Loop;
use super::unit::{Context, Heading};
use crate::diagnostic::{Diagnostic, Result};
use crate::hir::{Expr, ExprKind, Intrinsic, LocalId, Stmt, StmtKind};
use crate::scopes::Part;

impl<'a> Lowerer<'a> {
    pub fn list_comprehension(&mut self, node: &'a ast::ExprListComp) -> Result<Expr> {
        self.inline(node.range, &node.generators, ExprKind::List(Vec::new()), Intrinsic::ListAppend, &[&node.elt])
    }

    pub fn set_comprehension(&mut self, node: &'a ast::ExprSetComp) -> Result<Expr> {
        self.inline(node.range, &node.generators, ExprKind::Set(Vec::new()), Intrinsic::SetAdd, &[&node.elt])
    }

    pub fn dict_comprehension(&mut self, node: &'a ast::ExprDictComp) -> Result<Expr> {
        let unpacking = || Diagnostic::syntax("dict unpacking cannot be used in dict comprehension", node);
        let pair = [node.key.as_deref().ok_or_else(unpacking)?, &node.value];
        self.inline(node.range, &node.generators, ExprKind::Dict(Vec::new()), Intrinsic::DictInsert, &pair)
    }

    fn inline(
        &mut self,
        range: TextRange,
        clauses: &'a [ast::Comprehension],
        empty: ExprKind,
        add: Intrinsic,
        results: &[&'a ast::Expr],
    ) -> Result<Expr> {
        let at = self.at(range);
        let iterable = self.iterable(&clauses[0].iter, clauses[0].is_async)?;
        let items = self.temporary("items");
        let block = self.table.block_of(range, Part::Body);
        let loops = self.within(Context { block, ..self.unit.context.deeper(1, range)? }, |this| {
            this.clauses(clauses, iterable, &|this| {
                let at = this.at(results[0]);
                let operands = [at.load(items)].into_iter().chain(this.exprs(results.iter().copied())?).collect();
                Ok(at.stmt(StmtKind::Expr(at.expr(ExprKind::Intrinsic(add, operands)))))
            })
        })?;

        let mut variables: Vec<LocalId> = self.table[block].bound_names().map(|name| self.slot(block, name)).collect();
        variables.sort();
        // An exception may have ended an earlier run, whose closures must keep their cells to themselves.
        let cells = variables.iter().filter(|&&variable| self.unit.scope.local(variable).is_cell);
        let mut body: Vec<_> = cells.map(|&cell| at.reset(cell)).collect();
        body.push(at.assign(items, at.expr(empty)));
        body.extend(loops);
        body.extend(variables.into_iter().map(|variable| at.reset(variable)));
        Ok(at.block(body, at.take(items)))
    }

    pub fn generator_expression(&mut self, node: &'a ast::ExprGenerator) -> Result<Expr> {
        // As the only argument of a call, it starts at the call's parenthesis.
        let mut before = self.source.tokens_around(node.start()).0.iter();
        let opening = if node.parenthesized { None } else { before.rfind(|token| token.kind() == TokenKind::Lpar) };
        let at = self.at(opening.map_or(node.range, |opening| opening.range().cover(node.range)));
        let first = &node.generators[0];
        let function = self.scope(Heading::new(self.table.block_of(node, Part::Body), "<genexpr>", at), |this| {
            let iterator = at.load(this.hidden_parameter(".0"));
            this.clauses(&node.generators, iterator, &|this| {
                let at = this.at(&*node.elt);
                Ok(at.stmt(StmtKind::Expr(at.expr(ExprKind::Yield(this.expr(&node.elt)?.into())))))
            })
        })?;
        let start = if first.is_async { Intrinsic::Aiter } else { Intrinsic::Iter };
        let iterator = self.at(&first.iter).intrinsic(start, [self.unshared(&first.iter)?]);
        Ok(at.call(at.function(function), [iterator]))
    }

    /// Nests the clauses around `innermost`. The first one's iterable belongs outside, and is already lowered.
    fn clauses(
        &mut self,
        clauses: &'a [ast::Comprehension],
        iterable: Expr,
        innermost: &dyn Fn(&mut Self) -> Result<Stmt>,
    ) -> Result<Vec<Stmt>> {
        let clause = &clauses[0];
        let target = self.target(&clause.target)?;
        let tests = self.exprs(&clause.ifs)?;
        let mut body = match clauses.get(1) {
            Some(next) => {
                let iterable = self.iterable(&next.iter, next.is_async)?;
                self.clauses(&clauses[1..], iterable, innermost)?
            }
            None => vec![innermost(self)?],
        };
        if let Some(first) = clause.ifs.first() {
            let at = self.at(first);
            body = vec![at.when(at.all(tests), body)];
        }
        let parts = Loop { target, iterable, body, orelse: Vec::new(), is_async: clause.is_async };
        Ok(self.iterate(parts, self.at(clause.iter.range())))
    }
}
