//! Statements.

use ophid_frontend::Mode;
use ophid_frontend::hir::{Expr, ExprKind, Intrinsic, ScopeKind, Stmt, StmtKind, Variable};

use super::{Enclosure, Lowerer, dialect, discard};
use crate::ast::{self, Span, StmtKind as Node};

impl Lowerer<'_> {
    pub fn body(&mut self, nodes: &[ast::Stmt]) -> Vec<Stmt> {
        let mut body = Vec::with_capacity(nodes.len());
        for node in nodes {
            let first = body.len();
            self.unit.line = node.line;
            self.statement(node, &mut body);
            if body.len() == first {
                let at = if let Node::Pass = node.kind { self.at() } else { self.at().unseen() };
                body.push(at.stmt(StmtKind::Pass));
            }
            body[first].source = Some(node.span.into());
        }
        body
    }

    /// A body that may not run.
    pub fn branch(&mut self, nodes: &[ast::Stmt]) -> Vec<Stmt> {
        self.reaching(self.sometimes(), |this| this.body(nodes))
    }

    fn statement(&mut self, node: &ast::Stmt, out: &mut Vec<Stmt>) {
        let span = node.span;
        match &node.kind {
            Node::Pass | Node::Global(_) => {}
            Node::Expr(value) => {
                let value = self.expr(value);
                if self.mode == Mode::Single && self.block().kind == ScopeKind::Module {
                    out.push(self.at().run(Intrinsic::Display, [value]));
                } else if !matches!(value.kind, ExprKind::Constant(_)) {
                    out.push(discard(value));
                }
            }
            Node::Evaluate(value) => out.push(self.give(Some(value))),
            Node::Assign(targets, value) => self.assign(targets, value, out),
            Node::AugAssign(target, op, value) => self.augment(target, *op, value, out),
            Node::Delete(targets) => targets.iter().for_each(|target| self.delete(target, out)),
            Node::Print { stream, items, ends_line } => self.print(stream.as_ref(), items, *ends_line, out),
            Node::Exec(parts) => self.exec(parts, out),
            Node::Assert(test, message) => out.push(self.assert(test, message.as_ref())),
            Node::Raise(parts) => {
                let parts = self.exprs(parts);
                out.push(self.raise(parts));
            }
            Node::Return(value) => {
                if !self.block().is_function() {
                    self.errors.report("'return' outside function", span);
                }
                out.push(self.give(value.as_ref()));
            }
            Node::Break => out.push(self.break_statement(span)),
            Node::Continue => out.push(self.continue_statement(span)),
            Node::Import(aliases) => out.extend(aliases.iter().map(|alias| self.import(alias))),
            Node::From { module, level, names } => self.import_from(module, *level, names, span, out),
            Node::If { test, body, orelse } => {
                let (test, at) = (self.expr(test), self.at());
                out.push(at.stmt(StmtKind::If { test, body: self.branch(body), orelse: self.branch(orelse) }));
            }
            Node::While { test, body, orelse } => {
                let (test, at, body) = (self.expr(test), self.at(), self.loop_body(body, span));
                out.push(at.stmt(StmtKind::While { test, body, orelse: self.branch(orelse) }));
            }
            Node::For { target, iterable, body: nodes, orelse } => {
                let (iterable, at, mut body) = (self.expr(iterable), self.at(), Vec::new());
                let target = self.landing(target, &mut body);
                body.extend(self.loop_body(nodes, span));
                out.push(at.stmt(StmtKind::For { target, iterable, body, orelse: self.branch(orelse) }));
            }
            Node::Try { body, handlers, orelse, cleanup } => {
                out.extend(self.try_finally(|this| this.try_except(body, handlers, orelse, span), cleanup, span));
            }
            Node::With(items, body) => out.extend(self.with(items, body, span)),
            Node::Function(definition, parameters) => {
                out.push(self.function_definition(definition, parameters, node.line))
            }
            Node::Class(definition, bases) => out.push(self.class_definition(definition, bases, node.line)),
        }
    }

    fn loop_body(&mut self, nodes: &[ast::Stmt], span: Span) -> Vec<Stmt> {
        self.enclosed(Enclosure::Loop, span, |this| this.branch(nodes))
    }

    fn give(&mut self, value: Option<&ast::Expr>) -> Stmt {
        let value = self.or_none(value);
        self.at().give(value)
    }

    fn break_statement(&mut self, span: Span) -> Stmt {
        if !self.unit.enclosures.contains(&Enclosure::Loop) {
            self.errors.report("'break' outside loop", span);
        }
        self.at().stmt(StmtKind::Break)
    }

    fn continue_statement(&mut self, span: Span) -> Stmt {
        match self.unit.enclosures.iter().rfind(|&&enclosure| enclosure != Enclosure::Other) {
            Some(Enclosure::Loop) => {}
            Some(_) => self.errors.report("'continue' not supported inside 'finally' clause", span),
            None => self.errors.report("'continue' not properly in loop", span),
        }
        self.at().stmt(StmtKind::Continue)
    }

    fn raise(&self, parts: Vec<Expr>) -> Stmt {
        self.at().raise(dialect(self.at(), "raise", parts))
    }

    fn assert(&mut self, test: &ast::Expr, message: Option<&ast::Expr>) -> Stmt {
        let (test, at) = (self.expr(test), self.at());
        let class = at.load(Variable::Global("AssertionError".to_owned()));
        let exception = match message.map(|message| self.expr(message)) {
            Some(message) => self.at().call(class, [message]),
            None => class,
        };
        at.when(at.not(test), vec![self.raise(vec![exception])])
    }

    fn print(&mut self, stream: Option<&ast::Expr>, items: &[ast::Expr], ends_line: bool, out: &mut Vec<Stmt>) {
        let mut stream = self.or_none(stream);
        let mut held = None;
        if items.len() + usize::from(ends_line) > 1 && !matches!(stream.kind, ExprKind::Constant(_)) {
            stream = self.at().load(*held.insert(self.hold("stream", stream, out)));
        }
        for item in items {
            let item = self.expr(item);
            out.push(discard(dialect(self.at(), "print", [stream.clone(), item])));
        }
        out.extend(ends_line.then(|| discard(dialect(self.at(), "newline", [stream]))));
        out.extend(held.map(|held| self.at().reset(held)));
    }

    fn with(&mut self, items: &[(ast::Expr, Option<ast::Expr>)], nodes: &[ast::Stmt], span: Span) -> Vec<Stmt> {
        let Some(((manager, target), rest)) = items.split_first() else { return self.body(nodes) };
        let (manager, at, mut body) = (self.expr(manager), self.at(), Vec::new());
        let target = target.as_ref().map(|target| self.landing(target, &mut body));
        body.extend(self.enclosed(Enclosure::Other, span, |this| this.with(rest, nodes, span)));
        vec![at.stmt(StmtKind::With { manager, target, body: self.catching_in_passing(body), is_async: false })]
    }
}
