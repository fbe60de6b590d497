//! Type parameters and `type` aliases.

use ruff_python_ast::{self as ast, TypeParam};

use super::Lowerer;
use super::unit::Heading;
use crate::diagnostic::{Diagnostic, Result};
use crate::hir::{Expr, Function, Intrinsic, Stmt};
use crate::scopes::Part;

/// `annotationlib.Format.VALUE`
const VALUE_FORMAT: usize = 1;

impl<'a> Lowerer<'a> {
    /// Calls a function that binds the type parameters and goes on with `define`.
    ///
    /// `passed` is evaluated outside. `define` gets those values as they are seen inside, and the parameters' tuple.
    pub fn generic(
        &mut self,
        node: &'a ast::TypeParams,
        name: &str,
        passed: Vec<Expr>,
        define: impl FnOnce(&mut Self, Vec<Expr>, Expr) -> Result<Vec<Stmt>>,
    ) -> Result<Expr> {
        let at = self.at(node);
        if let Some(late) = node.iter().skip_while(|p| p.default().is_none()).find(|p| p.default().is_none()) {
            let message = format!("non-default type parameter '{}' follows default type parameter", late.name());
            return Err(Diagnostic::syntax(message, late));
        }
        let name = format!("<generic parameters of {name}>");
        let function =
            self.scope(Heading::new(self.table.block_of(node, Part::TypeParameters), &name, at), |this| {
                let passed =
                    (0..passed.len()).map(|index| at.load(this.hidden_parameter(&format!(".{index}")))).collect();
                let mut body: Vec<_> =
                    node.iter().map(|parameter| this.type_parameter(parameter)).collect::<Result<_>>()?;
                let parameters = at.tuple(node.iter().map(|parameter| at.load(this.variable(parameter.name()))));
                body.extend(define(this, passed, parameters)?);
                Ok(body)
            })?;
        Ok(at.call(at.function(function), passed))
    }

    fn type_parameter(&mut self, node: &'a TypeParam) -> Result<Stmt> {
        let (at, name) = (self.at(node), node.name());
        let (kind, limit) = match node {
            TypeParam::TypeVar(node) => ("TypeVar", node.bound.as_deref()),
            TypeParam::TypeVarTuple(_) => ("TypeVarTuple", None),
            TypeParam::ParamSpec(_) => ("ParamSpec", None),
        };
        let mut lazy = |value: Option<&'a ast::Expr>| value.map_or(Ok(at.none()), |value| self.lazy(name, value));
        let bound = lazy(limit.filter(|limit| !limit.is_tuple_expr()))?;
        let constraints = lazy(limit.filter(|limit| limit.is_tuple_expr()))?;
        let operands = [at.str(kind), at.str(name), bound, constraints, lazy(node.default())?];
        Ok(at.assign(self.variable(name), at.intrinsic(Intrinsic::TypeParameter, operands)))
    }

    fn lazy(&mut self, name: &str, value: &'a ast::Expr) -> Result<Expr> {
        let at = self.at(value);
        let heading = Heading::new(self.table.block_of(value, Part::Lazy), name, at);
        let function = self.evaluator(heading, ".format", |this| this.type_expr(value))?;
        Ok(at.function(Function { defaults: vec![at.int(VALUE_FORMAT)], ..function }))
    }

    pub fn type_alias(&mut self, node: &'a ast::StmtTypeAlias) -> Result<Stmt> {
        let at = self.at(node);
        let name = &node.name.as_name_expr().ok_or_else(|| Diagnostic::syntax("invalid syntax", node))?.id;
        let alias = |this: &mut Self, parameters| {
            Ok(at.intrinsic(Intrinsic::TypeAlias, [at.str(name), parameters, this.lazy(name, &node.value)?]))
        };
        let value = match &node.type_params {
            None => alias(self, at.tuple([]))?,
            Some(parameters) => self.generic(parameters, name, Vec::new(), |this, _, parameters| {
                Ok(vec![at.give(alias(this, parameters)?)])
            })?,
        };
        Ok(at.assign(self.variable(name), value))
    }
}
