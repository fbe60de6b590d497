//! Statements, and the parts of definitions.

use ruff_python_ast::{self as ast, ExprContext, Stmt, TypeParam};
use ruff_text_size::TextRange;

use super::{Importer, Result, build, require, unexpected};
use crate::tree::operators::BINARY;
use crate::tree::{Item, Node};

impl Importer {
    pub fn stmt(&mut self, item: &Item) -> Result<Stmt> {
        let node = item.node("statement")?;
        let range = self.mark(node);
        let field = |index| node.field(index);
        let names = || node.filled(0, "names")?.items().iter().map(|name| name.name(range)).collect::<Result<_>>();
        Ok(match node.kind {
            "FunctionDef" | "AsyncFunctionDef" => self.function(node, range)?.into(),
            "ClassDef" => self.class(node, range)?.into(),
            "Return" => build!(StmtReturn, range, value: self.optional(field(0))?).into(),
            "Delete" => {
                let targets =
                    self.each(node.filled(0, "targets")?, |this, item| this.expr_in(item, ExprContext::Del))?;
                build!(StmtDelete, range, targets).into()
            }
            "Assign" => {
                let targets = self.each(node.filled(0, "targets")?, Self::target)?;
                build!(StmtAssign, range, targets, value: self.boxed(field(1))?).into()
            }
            "TypeAlias" => {
                let (name, type_params) = (Box::new(self.target(field(0))?), self.type_parameters(node, 1)?);
                require(name.is_name_expr(), "TypeAlias with non-Name name")?;
                build!(StmtTypeAlias, range, name, type_params, value: self.boxed(field(2))?).into()
            }
            "AugAssign" => {
                let (target, op) = (self.target(field(0))?.into(), field(1).operator(BINARY)?);
                build!(StmtAugAssign, range, target, op, value: self.boxed(field(2))?).into()
            }
            "AnnAssign" => {
                let (target, simple) = (Box::new(self.target(field(0))?), field(3).int() != 0);
                require(!simple || target.is_name_expr(), "AnnAssign with simple non-Name target")?;
                let (annotation, value) = (self.boxed(field(1))?, self.optional(field(2))?);
                build!(StmtAnnAssign, range, target, annotation, value, simple).into()
            }
            "Raise" => {
                let (exc, cause) = (self.optional(field(0))?, self.optional(field(1))?);
                require(exc.is_some() || cause.is_none(), "Raise with cause but no exception")?;
                build!(StmtRaise, range, exc, cause).into()
            }
            "Assert" => build!(StmtAssert, range, test: self.boxed(field(0))?, msg: self.optional(field(1))?).into(),
            "Import" => {
                let names = self.each(node.filled(0, "names")?, Self::alias)?;
                build!(StmtImport, range, names, is_lazy: false).into()
            }
            "ImportFrom" => {
                let level = field(2).int().try_into().map_err(|_| "Negative ImportFrom level")?;
                let names = self.each(node.filled(1, "names")?, Self::alias)?;
                build!(StmtImportFrom, range, module: field(0).optional_name(range)?, names, level, is_lazy: false)
                    .into()
            }
            "Global" => build!(StmtGlobal, range, names: names()?).into(),
            "Nonlocal" => build!(StmtNonlocal, range, names: names()?).into(),
            "Expr" => build!(StmtExpr, range, value: self.boxed(field(0))?).into(),
            "Pass" => build!(StmtPass, range).into(),
            "Break" => build!(StmtBreak, range).into(),
            "Continue" => build!(StmtContinue, range).into(),
            _ => self.compound(node, range)?,
        })
    }

    fn compound(&mut self, node: &Node, range: TextRange) -> Result<Stmt> {
        let (field, is_async) = (|index| node.field(index), node.kind.starts_with("Async"));
        Ok(match node.kind {
            "For" | "AsyncFor" => {
                let (target, iter) = (self.target(field(0))?.into(), self.boxed(field(1))?);
                build!(StmtFor, range, is_async, target, iter, body: self.body(node, 2)?, orelse: self.suite(field(3))?)
                    .into()
            }
            "While" => {
                let test = self.boxed(field(0))?;
                build!(StmtWhile, range, test, body: self.body(node, 1)?, orelse: self.suite(field(2))?).into()
            }
            "If" => {
                let (test, body, orelse) = (self.boxed(field(0))?, self.body(node, 1)?, self.suite(field(2))?);
                let clause = (!orelse.is_empty()).then(|| build!(ElifElseClause, range, test: None, body: orelse));
                build!(StmtIf, range, test, body, elif_else_clauses: clause.into_iter().collect()).into()
            }
            "With" | "AsyncWith" => {
                let items = self.each(node.filled(0, "items")?, Self::with_item)?;
                build!(StmtWith, range, is_async, items, body: self.body(node, 1)?).into()
            }
            "Match" => {
                let subject = self.boxed(field(0))?;
                build!(StmtMatch, range, subject, cases: self.each(node.filled(1, "cases")?, Self::case)?).into()
            }
            "Try" | "TryStar" => self.attempt(node, range)?.into(),
            _ => return Err(unexpected(node)),
        })
    }

    pub fn body(&mut self, node: &Node, index: usize) -> Result<ast::Suite> {
        self.suite(node.filled(index, "body")?)
    }

    fn alias(&mut self, item: &Item) -> Result<ast::Alias> {
        let node = item.node("alias")?;
        let range = self.mark(node);
        Ok(build!(Alias, range, name: node.field(0).name(range)?, asname: node.field(1).optional_name(range)?))
    }

    fn with_item(&mut self, item: &Item) -> Result<ast::WithItem> {
        let node = item.node("withitem")?;
        let (context_expr, target) = (self.expr(node.field(0))?, self.maybe(node.field(1), Self::target)?);
        Ok(build!(WithItem, self.mark(node), context_expr, optional_vars: target.map(Box::new)))
    }

    fn attempt(&mut self, node: &Node, range: TextRange) -> Result<ast::StmtTry> {
        let (body, handlers): (_, Vec<_>) = (self.body(node, 0)?, self.each(node.field(1), Self::handler)?);
        let (orelse, finalbody, kind) = (self.suite(node.field(2))?, self.suite(node.field(3))?, node.kind);
        if handlers.is_empty() {
            require(!finalbody.is_empty(), &format!("{kind} has neither except handlers nor finalbody"))?;
            require(orelse.is_empty(), &format!("{kind} has orelse but no except handlers"))?;
        }
        Ok(build!(StmtTry, range, body, handlers, orelse, finalbody, is_star: kind == "TryStar"))
    }

    fn handler(&mut self, item: &Item) -> Result<ast::ExceptHandler> {
        let node = item.node("handler")?;
        let range = self.mark(node);
        let (type_, name) = (self.optional(node.field(0))?, node.field(1).optional_name(range)?);
        Ok(build!(ExceptHandlerExceptHandler, range, type_, name, body: self.body(node, 2)?).into())
    }

    fn function(&mut self, node: &Node, range: TextRange) -> Result<ast::StmtFunctionDef> {
        let (decorator_list, whole) = (self.each(node.field(3), Self::decorator)?, self.decorated(node, 3));
        Ok(build!(StmtFunctionDef, whole,
            is_async: node.kind == "AsyncFunctionDef",
            decorator_list,
            name: node.field(0).name(range)?,
            type_params: self.type_parameters(node, 6)?,
            parameters: self.parameters(node.field(1))?.into(),
            returns: self.optional(node.field(4))?,
            body: self.body(node, 2)?
        ))
    }

    fn class(&mut self, node: &Node, range: TextRange) -> Result<ast::StmtClassDef> {
        let (decorator_list, whole) = (self.each(node.field(4), Self::decorator)?, self.decorated(node, 4));
        Ok(build!(StmtClassDef, whole,
            decorator_list,
            name: node.field(0).name(range)?,
            type_params: self.type_parameters(node, 5)?,
            arguments: Some(self.arguments(node, range)?.into()),
            body: self.body(node, 3)?
        ))
    }

    /// A definition starts at its first decorator.
    fn decorated(&mut self, node: &Node, decorators: usize) -> TextRange {
        let first = node.field(decorators).items().first().and_then(|first| first.node("expression").ok());
        self.mark(first.unwrap_or(node))
    }

    fn decorator(&mut self, item: &Item) -> Result<ast::Decorator> {
        Ok(build!(Decorator, self.mark(item.node("expression")?), expression: self.expr(item)?))
    }

    fn parameter(&mut self, item: &Item) -> Result<ast::Parameter> {
        let node = item.node("argument")?;
        let range = self.mark(node);
        Ok(build!(Parameter, range, name: node.field(0).name(range)?, annotation: self.optional(node.field(1))?))
    }

    pub fn parameters(&mut self, item: &Item) -> Result<ast::Parameters> {
        let node = item.node("arguments")?;
        let [only, positional, keyword, keyword_defaults, defaults] =
            [0, 1, 3, 4, 6].map(|index| node.field(index).items());
        let required = (only.len() + positional.len()).checked_sub(defaults.len());
        let required = required.ok_or("more positional defaults than args on arguments")?;
        require(
            keyword.len() == keyword_defaults.len(),
            "length of kwonlyargs is not the same as kw_defaults on arguments",
        )?;
        defaults.iter().try_for_each(|default| default.node("expression").map(drop))?;
        let mut defaults = std::iter::repeat_n(&Item::Missing, required).chain(defaults).chain(keyword_defaults);
        let mut group = |items: &[Item]| {
            let one = |(item, default)| {
                let parameter = self.parameter(item)?;
                Ok(build!(ParameterWithDefault, parameter.range, parameter, default: self.optional(default)?))
            };
            items.iter().zip(&mut defaults).map(one).collect::<Result<_>>()
        };
        let (posonlyargs, args, kwonlyargs) = (group(only)?, group(positional)?, group(keyword)?);
        let vararg = self.maybe(node.field(2), Self::parameter)?.map(Box::new);
        let kwarg = self.maybe(node.field(5), Self::parameter)?.map(Box::new);
        Ok(build!(Parameters, self.mark(node), posonlyargs, args, vararg, kwonlyargs, kwarg))
    }

    fn type_parameters(&mut self, owner: &Node, index: usize) -> Result<Option<Box<ast::TypeParams>>> {
        let type_params: Vec<_> = self.each(owner.field(index), Self::type_parameter)?;
        Ok((!type_params.is_empty()).then(|| build!(TypeParams, self.mark(owner), type_params).into()))
    }

    fn type_parameter(&mut self, item: &Item) -> Result<TypeParam> {
        let node = item.node("type parameter")?;
        let range = self.mark(node);
        let (name, second) = (node.field(0).name(range)?, self.optional(node.field(1))?);
        Ok(match node.kind {
            "TypeVar" => {
                build!(TypeParamTypeVar, range, name, bound: second, default: self.optional(node.field(2))?).into()
            }
            "TypeVarTuple" => build!(TypeParamTypeVarTuple, range, name, default: second).into(),
            "ParamSpec" => build!(TypeParamParamSpec, range, name, default: second).into(),
            _ => return Err(unexpected(node)),
        })
    }
}
