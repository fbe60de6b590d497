//! Names in expressions, the blocks of comprehensions, and where `:=`, `yield` and `await` may stand.

use ruff_python_ast::visitor;
use ruff_python_ast::{self as ast, Expr, ExprContext};

use super::collect::{Collector, Position};
use super::definitions::ANNOTATION;
use super::{BlockKind, CLASS_CELL, Part};

impl Collector {
    pub fn expression(&mut self, expr: &Expr) {
        let inlined = BlockKind::Comprehension;
        match expr {
            Expr::Name(node) => self.name(node),
            Expr::Named(node) => self.named(node),
            Expr::Lambda(node) => self.lambda(node),
            Expr::ListComp(node) => {
                self.comprehension(expr, inlined("list comprehension"), &node.generators, [&*node.elt]);
            }
            Expr::SetComp(node) => {
                self.comprehension(expr, inlined("set comprehension"), &node.generators, [&*node.elt]);
            }
            Expr::DictComp(node) => {
                let results = node.key.as_deref().into_iter().chain([&*node.value]);
                self.comprehension(expr, inlined("dict comprehension"), &node.generators, results);
            }
            Expr::Generator(node) => {
                self.comprehension(expr, BlockKind::GeneratorExpression, &node.generators, [&*node.elt]);
            }
            _ => {
                match expr {
                    Expr::Yield(_) | Expr::YieldFrom(_) => self.yielding(expr),
                    Expr::Await(_) => self.awaiting(expr),
                    Expr::Attribute(node) => self.check_change(&node.attr, node.ctx, expr),
                    _ => {}
                }
                visitor::walk_expr(self, expr);
            }
        }
    }

    fn check_change(&mut self, name: &str, context: ExprContext, at: impl ruff_text_size::Ranged) {
        match context {
            ExprContext::Store => self.refuse_debug(name, at),
            ExprContext::Del if name == "__debug__" => self.fail("cannot delete __debug__", at),
            _ => {}
        }
    }

    fn name(&mut self, node: &ast::ExprName) {
        let name = node.id.as_str();
        self.check_change(name, node.ctx, node);
        if !node.ctx.is_load() {
            self.bind(name, node).deleted |= node.ctx.is_del();
        } else {
            self.symbol(name).used = true;
            if name == "super" && self.block().kind.is_function_like() {
                self.symbol(CLASS_CELL).used = true;
            }
        }
        if self.at.in_target {
            self.symbol(name).iterated = true;
            if self.symbol(name).exported {
                self.fail(
                    format!("comprehension inner loop cannot rebind assignment expression target '{name}'"),
                    node,
                );
            }
        }
    }

    fn named(&mut self, node: &ast::ExprNamed) {
        let kind = self.block().kind;
        if let BlockKind::Annotation(place) = kind {
            self.fail(format!("named expression cannot be used within {place}"), node);
        }
        if self.at.in_iterable {
            self.fail("assignment expression cannot be used in a comprehension iterable expression", node);
        }
        self.expression(&node.value);
        match &*node.target {
            Expr::Name(target) if kind.is_comprehension() => self.export(target),
            target => self.expression(target),
        }
    }

    /// Binds the target of `:=` outside the comprehensions that it stands in.
    fn export(&mut self, target: &ast::ExprName) {
        let name = target.id.as_str();
        self.symbol(name).exported = true;
        if self.at.in_target {
            self.fail(format!("comprehension inner loop cannot rebind assignment expression target '{name}'"), target);
        }
        let mut owner = self.at.block;
        let is_transparent = |kind: BlockKind| kind.is_comprehension() || kind == ANNOTATION;
        while let Some(parent) = self.table[owner].parent.filter(|_| is_transparent(self.table[owner].kind)) {
            let block = &self.table[owner];
            let symbol = block.symbol(&block.mangle(name));
            if symbol.iterated && symbol.bound {
                self.fail(
                    format!("assignment expression cannot rebind comprehension iteration variable '{name}'"),
                    target,
                );
            }
            owner = parent;
        }
        let place = match self.table[owner].kind {
            BlockKind::Class => "in a class body",
            BlockKind::Annotation("a type alias") => "in a type alias",
            BlockKind::Annotation("the definition of a generic") => "within the definition of a generic",
            BlockKind::Annotation(_) => "in a TypeVar bound",
            kind => return self.inside(owner, |this| this.bind(name, target).global |= kind == BlockKind::Module),
        };
        self.fail(format!("assignment expression within a comprehension cannot be used {place}"), target);
    }

    fn yielding(&mut self, expr: &Expr) {
        let keyword = if expr.is_yield_expr() { "yield" } else { "yield from" };
        self.block().yields = true;
        let message = match self.block().kind {
            BlockKind::Annotation(place) => format!("yield expression cannot be used within {place}"),
            BlockKind::Comprehension(place) => format!("'yield' inside {place}"),
            BlockKind::GeneratorExpression => "'yield' inside generator expression".to_owned(),
            BlockKind::Module | BlockKind::Class => format!("'{keyword}' outside function"),
            BlockKind::AsyncFunction if expr.is_yield_from_expr() => "'yield from' inside async function".to_owned(),
            BlockKind::AsyncFunction | BlockKind::Function => return,
        };
        self.fail(message, expr);
    }

    fn awaiting(&mut self, expr: &Expr) {
        if self.allow_await() {
            return;
        }
        match self.block().kind {
            BlockKind::Annotation(place) => self.fail(format!("await expression cannot be used within {place}"), expr),
            BlockKind::Module | BlockKind::Class => self.fail("'await' outside function", expr),
            BlockKind::Function => self.fail("'await' outside async function", expr),
            BlockKind::AsyncFunction | BlockKind::Comprehension(_) | BlockKind::GeneratorExpression => {}
        }
    }

    fn comprehension<'e>(
        &mut self,
        expr: &Expr,
        kind: BlockKind,
        clauses: &[ast::Comprehension],
        results: impl IntoIterator<Item = &'e Expr>,
    ) {
        let iterable = |this: &mut Self, clause: &ast::Comprehension| {
            this.moved(Position { in_iterable: true, ..this.at }, |this| this.expression(&clause.iter));
        };
        clauses.iter().take(1).for_each(|first| iterable(self, first));
        let block = self.add_block(kind, expr, Part::Body);
        self.inside(block, |this| {
            for (index, clause) in clauses.iter().enumerate() {
                this.block().awaits |= clause.is_async;
                this.moved(Position { in_target: true, ..this.at }, |this| this.expression(&clause.target));
                if index > 0 {
                    iterable(this, clause);
                }
                clause.ifs.iter().for_each(|test| this.expression(test));
            }
            results.into_iter().for_each(|result| this.expression(result));
        });
        let makes_host_await = self.table[block].awaits && kind != BlockKind::GeneratorExpression;
        if makes_host_await && !self.allow_await() && !self.block().kind.is_comprehension() {
            self.fail("asynchronous comprehension outside of an asynchronous function", expr);
        }
    }
}
