//! `def`, `lambda`, `class`, and the bodies of scopes.

use ophid_frontend::hir::{Expr, ExprKind, Function, Intrinsic, Line, Parameters, Role, Stmt, Variable};

use super::{Lowerer, discard};
use crate::ast::{self, BlockKey, Definition};

impl Lowerer<'_> {
    /// The body of a module or a class.
    pub fn documented_body(&mut self, nodes: &[ast::Stmt]) -> Vec<Stmt> {
        let (doc, rest) = ast::split_docstring(nodes);
        let mut body = Vec::new();
        if let Some(doc) = doc {
            let text = self.expr(doc);
            body.push(self.at().assign(self.variable("__doc__"), text).standing_for(doc.span));
        }
        body.extend(self.whole_body(rest));
        body
    }

    pub fn function_definition(&mut self, node: &Definition, parameters: &ast::Parameters, line: Line) -> Stmt {
        let (decorators, defaults) = (self.exprs(&node.decorators), self.exprs(&parameters.defaults));
        let function = self.scope(node.block, line, |this| {
            let (doc, rest) = ast::split_docstring(&node.body);
            this.unit.scope.header_line = node.header_line;
            this.unit.scope.doc = doc.and_then(ast::Expr::text).map(Vec::from);
            let mut body = this.parameters(parameters);
            this.open(&mut body);
            body.extend(this.whole_body(rest));
            body
        });
        let function = self.at().expr(ExprKind::Function(Function { defaults, ..function }.into()));
        self.define(node.name, function, decorators)
    }

    pub fn lambda(&mut self, key: BlockKey, parameters: &ast::Parameters, result: &ast::Expr, line: Line) -> ExprKind {
        let defaults = self.exprs(&parameters.defaults);
        let function = self.scope(key, line, |this| {
            let mut body = this.parameters(parameters);
            let result = this.expr(result);
            body.push(if this.block().yields { discard(result) } else { this.at().give(result) });
            body
        });
        ExprKind::Function(Function { defaults, ..function }.into())
    }

    /// Gives the statements that unpack the tuple parameters.
    fn parameters(&mut self, node: &ast::Parameters) -> Vec<Stmt> {
        let mut tuples = Vec::new();
        for (index, pattern) in node.positional.iter().enumerate() {
            match pattern.kind {
                ast::ExprKind::Name(name) => _ = self.variable(name),
                _ => tuples.push((pattern, self.unit.add_local(&format!(".{index}"), Role::Variable, false))),
            }
        }
        node.star.iter().chain(&node.double_star).for_each(|name| _ = self.variable(name));
        self.unit.scope.parameters = Parameters {
            positional: node.positional.len() as u32,
            star_args: node.star.is_some(),
            star_kwargs: node.double_star.is_some(),
            ..Parameters::default()
        };
        let mut body = Vec::new();
        tuples.into_iter().for_each(|(pattern, tuple)| self.store(pattern, self.at().load(tuple), &mut body));
        body
    }

    pub fn class_definition(&mut self, node: &Definition, bases: &[ast::Expr], line: Line) -> Stmt {
        let decorators = self.exprs(&node.decorators);
        let body = self.scope(node.block, line, |this| {
            this.unit.scope.header_line = node.header_line;
            let (at, name) = (this.at(), |name: &str| Variable::Name(name.to_owned()));
            let mut body = vec![at.assign(name("__module__"), at.load(name("__name__")))];
            body.extend(this.documented_body(&node.body));
            body
        });
        let (bases, at) = (self.exprs(bases), self.at());
        let arguments = [at.expr(ExprKind::Function(body.into())), at.str(node.name)].into_iter().chain(bases);
        self.define(node.name, at.call(at.intrinsic(Intrinsic::ClassBuilder, []), arguments), decorators)
    }

    fn define(&mut self, name: &str, value: Expr, decorators: Vec<Expr>) -> Stmt {
        let at = self.at();
        at.assign(self.variable(name), decorators.into_iter().rfold(value, |inner, outer| at.call(outer, [inner])))
    }
}
