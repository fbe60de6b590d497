//! Dict displays and comprehensions. Only a list comprehension runs in the scope around it.

use ophid_frontend::hir::{DictItem, Expr, ExprKind, Intrinsic, Line, LocalId, Role, Stmt, StmtKind};

use super::expressions::commute;
use super::{Lowerer, discard};
use crate::ast::{self, Clause, Comprehension, Product};

impl Lowerer<'_> {
    pub fn dict(&mut self, pairs: &[(ast::Expr, ast::Expr)]) -> Expr {
        if pairs.iter().all(|(key, value)| commute(key, value)) {
            let items = pairs.iter().map(|(key, value)| DictItem::Pair(self.expr(key), self.expr(value))).collect();
            return self.at().expr(ExprKind::Dict(items));
        }
        let mut body = Vec::new();
        let items = self.hold("items", self.at().expr(ExprKind::Dict(Vec::new())), &mut body);
        let mut held = None;
        pairs.iter().for_each(|(key, value)| self.insert(items, key, value, &mut held, &mut body));
        self.at().block(body, self.at().take(items))
    }

    /// The value is evaluated before the key, into `held` if that matters.
    fn insert(
        &mut self,
        dict: LocalId,
        key: &ast::Expr,
        value: &ast::Expr,
        held: &mut Option<LocalId>,
        out: &mut Vec<Stmt>,
    ) {
        let in_any_order = commute(key, value);
        let mut value = self.expr(value);
        if !in_any_order {
            let held = *held.get_or_insert_with(|| self.temporary("value"));
            out.push(self.at().assign(held, std::mem::replace(&mut value, self.at().take(held))));
        }
        let key = self.expr(key);
        out.push(self.at().run(Intrinsic::DictInsert, [self.at().load(dict), key, value]));
    }

    pub fn comprehension(&mut self, node: &Comprehension, line: Line) -> Expr {
        let first = &node.clauses[0].iterable;
        if let Product::List = node.product {
            let iterable = self.expr(first);
            let (body, items) = self.gather(node, iterable);
            return self.at().block(body, items);
        }
        let function = self.scope(node.block, line, |this| {
            this.unit.scope.parameters.positional = 1;
            let iterator = this.at().load(this.unit.add_local(".0", Role::Variable, false));
            if let Product::Generator = node.product {
                let produce = |this: &mut Self, out: &mut Vec<Stmt>| {
                    let element = this.expr(&node.element);
                    out.push(discard(this.at().expr(ExprKind::Yield(element.into()))));
                };
                return vec![this.clauses(&node.clauses, iterator, &produce)];
            }
            let (mut body, items) = this.gather(node, iterator);
            body.push(this.at().give(items));
            body
        });
        let function = self.at().expr(ExprKind::Function(function.into()));
        let (iterable, at) = (self.expr(first), self.at());
        at.call(function, [at.intrinsic(Intrinsic::Iter, [iterable])])
    }

    /// The statements that fill the collection, and the collection.
    fn gather(&mut self, node: &Comprehension, iterable: Expr) -> (Vec<Stmt>, Expr) {
        let (empty, add) = match node.product {
            Product::List | Product::Generator => (ExprKind::List(Vec::new()), Intrinsic::ListAppend),
            Product::Set => (ExprKind::Set(Vec::new()), Intrinsic::SetAdd),
            Product::Dict(_) => (ExprKind::Dict(Vec::new()), Intrinsic::DictInsert),
        };
        let mut body = Vec::new();
        let items = self.hold("items", self.at().expr(empty), &mut body);
        body.push(self.clauses(&node.clauses, iterable, &|this, out| match node.key() {
            Some(key) => this.insert(items, key, &node.element, &mut None, out),
            None => {
                let element = this.expr(&node.element);
                out.push(this.at().run(add, [this.at().load(items), element]));
            }
        }));
        (body, self.at().take(items))
    }

    /// Nests the clauses around `innermost`. The first one's iterable is already lowered.
    fn clauses(&mut self, clauses: &[Clause], iterable: Expr, innermost: &dyn Fn(&mut Self, &mut Vec<Stmt>)) -> Stmt {
        let (at, mut body, mut inner) = (self.at(), Vec::new(), Vec::new());
        let target = self.landing(&clauses[0].target, &mut body);
        let (tests, at_tests) = (self.exprs(&clauses[0].tests), self.at());
        match clauses.get(1) {
            Some(next) => {
                let iterable = self.expr(&next.iterable);
                inner.push(self.clauses(&clauses[1..], iterable, innermost));
            }
            None => innermost(self, &mut inner),
        }
        body.extend(if tests.is_empty() { inner } else { vec![at_tests.when(at_tests.all(tests), inner)] });
        at.stmt(StmtKind::For { target, iterable, body, orelse: Vec::new() })
    }
}
