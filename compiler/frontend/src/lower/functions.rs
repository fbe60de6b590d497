//! `def`, `lambda` and decorators.

use ruff_python_ast as ast;

use super::unit::Heading;
use super::{At, Lowerer};
use crate::diagnostic::Result;
use crate::hir::{Expr, Function, Parameters, Stmt, Target};
use crate::scopes::Part;

impl<'a> Lowerer<'a> {
    pub fn function_definition(&mut self, node: &'a ast::StmtFunctionDef) -> Result<Stmt> {
        let at = self.at(node).definition(self.source.position(&node.name));
        let decorators = self.decorators(&node.decorator_list)?;
        let defaults = self.defaults(&node.parameters)?;
        let function = match &node.type_params {
            None => self.function(node, defaults)?,
            Some(parameters) => self.generic(parameters, &node.name, defaults, |this, defaults, parameters| {
                let function = this.temporary("function");
                let attribute =
                    Target::Attribute { object: at.load(function), name: "__type_params__".to_owned(), at: at.0 };
                Ok(vec![
                    at.assign(function, this.function(node, defaults)?),
                    at.store(attribute, parameters),
                    at.give(at.take(function)),
                ])
            })?,
        };
        Ok(at.assign(self.variable(&node.name), decorate(function, decorators)))
    }

    fn function(&mut self, node: &'a ast::StmtFunctionDef, defaults: Vec<Expr>) -> Result<Expr> {
        let at = self.at(node).definition(self.source.position(&node.name));
        let annotate = self.signature_annotations(node)?;
        let heading = Heading::new(self.table.block_of(node, Part::Body), &node.name, at);
        let function = self.scope(Heading { first_line: self.source.line(node), ..heading }, |this| {
            this.parameters(&node.parameters);
            let (doc, body) = this.split_docstring(&node.body);
            this.unit.scope.doc = doc.map(|doc| this.docstring(doc));
            this.body(body)
        })?;
        Ok(at.function(self.with_defaults(Function { annotate, ..function }, &node.parameters, defaults)))
    }

    pub fn lambda(&mut self, node: &'a ast::ExprLambda) -> Result<Expr> {
        let at = self.at(node);
        let parameters = node.parameters.as_deref();
        let defaults = parameters.map(|parameters| self.defaults(parameters)).transpose()?;
        let function = self.scope(Heading::new(self.table.block_of(node, Part::Body), "<lambda>", at), |this| {
            parameters.into_iter().for_each(|parameters| this.parameters(parameters));
            Ok(vec![this.at(&*node.body).give(this.expr(&node.body)?)])
        })?;
        Ok(at.function(match parameters.zip(defaults) {
            Some((parameters, defaults)) => self.with_defaults(function, parameters, defaults),
            None => function,
        }))
    }

    /// Of the positional parameters, then of the keyword-only ones.
    fn defaults(&mut self, parameters: &'a ast::Parameters) -> Result<Vec<Expr>> {
        self.exprs(parameters.iter_non_variadic_params().filter_map(ast::ParameterWithDefault::default))
    }

    fn with_defaults(&self, function: Function, parameters: &ast::Parameters, mut defaults: Vec<Expr>) -> Function {
        let keywords = parameters.kwonlyargs.iter().filter(|parameter| parameter.default.is_some());
        let names: Vec<_> = keywords.map(|parameter| self.mangled(parameter.name())).collect();
        let values = defaults.split_off(defaults.len() - names.len());
        Function { defaults, keyword_defaults: names.into_iter().zip(values).collect(), ..function }
    }

    fn parameters(&mut self, node: &ast::Parameters) {
        let named = node.iter_non_variadic_params().map(|parameter| &parameter.parameter);
        for parameter in named.chain(node.vararg.as_deref()).chain(node.kwarg.as_deref()) {
            self.variable(&parameter.name);
        }
        self.unit.scope.parameters = Parameters {
            positional: (node.posonlyargs.len() + node.args.len()) as u32,
            positional_only: node.posonlyargs.len() as u32,
            keyword_only: node.kwonlyargs.len() as u32,
            star_args: node.vararg.is_some(),
            star_kwargs: node.kwarg.is_some(),
        };
    }

    pub fn decorators(&mut self, nodes: &'a [ast::Decorator]) -> Result<Vec<Expr>> {
        self.exprs(nodes.iter().map(|decorator| &decorator.expression))
    }
}

pub(super) fn decorate(definition: Expr, decorators: Vec<Expr>) -> Expr {
    decorators.into_iter().rfold(definition, |inner, decorator| At(decorator.position()).call(decorator, [inner]))
}
