//! Statements, and the parts of definitions.

use ruff_python_ast::token::TokenKind;
use ruff_python_ast::{self as ast, Stmt, TypeParam};
use ruff_text_size::{Ranged, TextRange};

use super::{Exporter, int, list, name, operator, optional_name, unplaced};
use crate::Diagnostic;
use crate::tree::Item::{self, Missing};
use crate::tree::operators::BINARY;

impl Exporter<'_> {
    pub fn stmt(&self, stmt: &Stmt) -> Item {
        let (expr, optional) = (|expr| self.expr(expr), |expr: &Option<Box<_>>| self.optional(expr.as_deref()));
        let (kind, fields) = match stmt {
            Stmt::FunctionDef(node) => return self.function(node),
            Stmt::ClassDef(node) => return self.class(node),
            Stmt::Return(node) => ("Return", vec![optional(&node.value)]),
            Stmt::Delete(node) => ("Delete", vec![self.exprs(&node.targets)]),
            Stmt::TypeAlias(node) => {
                ("TypeAlias", vec![expr(&node.name), self.type_parameters(&node.type_params), expr(&node.value)])
            }
            Stmt::Assign(node) => {
                ("Assign", vec![self.exprs(&node.targets), expr(&node.value), self.type_comment(node.end(), &[])])
            }
            Stmt::AugAssign(node) => {
                ("AugAssign", vec![expr(&node.target), operator(BINARY, node.op), expr(&node.value)])
            }
            Stmt::AnnAssign(node) => {
                ("AnnAssign", vec![expr(&node.target), expr(&node.annotation), optional(&node.value), int(node.simple)])
            }
            Stmt::For(node) => (
                if node.is_async { "AsyncFor" } else { "For" },
                vec![
                    expr(&node.target),
                    expr(&node.iter),
                    self.body(&node.body),
                    self.body(&node.orelse),
                    self.header_comment(node, node.body.first(), &[]),
                ],
            ),
            Stmt::While(node) => ("While", vec![expr(&node.test), self.body(&node.body), self.body(&node.orelse)]),
            Stmt::If(node) => ("If", vec![expr(&node.test), self.body(&node.body), self.else_branch(node)]),
            Stmt::With(node) => {
                let items = list(&node.items, |item| {
                    unplaced("withitem", vec![expr(&item.context_expr), optional(&item.optional_vars)])
                });
                let comment = self.header_comment(node, node.body.first(), &[]);
                (if node.is_async { "AsyncWith" } else { "With" }, vec![items, self.body(&node.body), comment])
            }
            Stmt::Match(node) => {
                let cases = list(&node.cases, |case| {
                    unplaced(
                        "match_case",
                        vec![self.pattern(&case.pattern), optional(&case.guard), self.body(&case.body)],
                    )
                });
                ("Match", vec![expr(&node.subject), cases])
            }
            Stmt::Raise(node) => ("Raise", vec![optional(&node.exc), optional(&node.cause)]),
            Stmt::Try(node) => {
                let handlers = list(&node.handlers, |ast::ExceptHandler::ExceptHandler(clause)| {
                    let fields = vec![optional(&clause.type_), optional_name(&clause.name), self.body(&clause.body)];
                    self.node("ExceptHandler", clause, fields)
                });
                let fields = vec![self.body(&node.body), handlers, self.body(&node.orelse), self.body(&node.finalbody)];
                (if node.is_star { "TryStar" } else { "Try" }, fields)
            }
            Stmt::Assert(node) => ("Assert", vec![expr(&node.test), optional(&node.msg)]),
            Stmt::Import(node) => ("Import", vec![self.aliases(&node.names)]),
            Stmt::ImportFrom(node) => {
                ("ImportFrom", vec![optional_name(&node.module), self.aliases(&node.names), int(node.level)])
            }
            Stmt::Global(node) => ("Global", vec![list(&node.names, name)]),
            Stmt::Nonlocal(node) => ("Nonlocal", vec![list(&node.names, name)]),
            Stmt::Expr(node) => ("Expr", vec![expr(&node.value)]),
            Stmt::Pass(_) => ("Pass", Vec::new()),
            Stmt::Break(_) => ("Break", Vec::new()),
            Stmt::Continue(_) => ("Continue", Vec::new()),
            Stmt::IpyEscapeCommand(_) => return self.fail(Diagnostic::syntax("invalid syntax", stmt)),
        };
        self.node(kind, stmt, fields)
    }

    /// Each `elif` is an `if` inside the `else` of the one before.
    fn else_branch(&self, node: &ast::StmtIf) -> Item {
        node.elif_else_clauses.iter().rfold(Item::List(Vec::new()), |orelse, clause| {
            let Some(test) = &clause.test else { return self.body(&clause.body) };
            let range = TextRange::new(clause.start(), node.end());
            Item::List(vec![self.node("If", range, vec![self.expr(test), self.body(&clause.body), orelse])])
        })
    }

    fn aliases(&self, aliases: &[ast::Alias]) -> Item {
        list(aliases, |alias| self.node("alias", alias, vec![name(&alias.name), optional_name(&alias.asname)]))
    }

    fn function(&self, node: &ast::StmtFunctionDef) -> Item {
        let fields = vec![
            name(&node.name),
            self.parameters(&node.parameters),
            self.body(&node.body),
            self.decorators(&node.decorator_list),
            self.optional(node.returns.as_deref()),
            self.header_comment(node, node.body.first(), &[TokenKind::Newline, TokenKind::NonLogicalNewline]),
            self.type_parameters(&node.type_params),
        ];
        let kind = if node.is_async { "AsyncFunctionDef" } else { "FunctionDef" };
        self.node(kind, self.undecorated(node.range, &node.decorator_list), fields)
    }

    fn class(&self, node: &ast::StmtClassDef) -> Item {
        let fields = vec![
            name(&node.name),
            self.exprs(node.bases()),
            self.keywords(node.keywords()),
            self.body(&node.body),
            self.decorators(&node.decorator_list),
            self.type_parameters(&node.type_params),
        ];
        self.node("ClassDef", self.undecorated(node.range, &node.decorator_list), fields)
    }

    fn decorators(&self, decorators: &[ast::Decorator]) -> Item {
        list(decorators, |decorator| self.expr(&decorator.expression))
    }

    fn undecorated(&self, definition: TextRange, decorators: &[ast::Decorator]) -> TextRange {
        let after = self.source.tokens_around(decorators.last().map_or(definition.start(), Ranged::end)).1;
        let keyword =
            after.iter().find(|token| matches!(token.kind(), TokenKind::Def | TokenKind::Async | TokenKind::Class));
        TextRange::new(keyword.map_or(definition.start(), Ranged::start), definition.end())
    }

    pub fn parameters(&self, node: &ast::Parameters) -> Item {
        let ending_at = |parameter: &ast::Parameter, end| {
            let comment = self.type_comment(end, &[TokenKind::Comma, TokenKind::NonLogicalNewline]);
            let fields = vec![name(&parameter.name), self.optional(parameter.annotation()), comment];
            self.node("arg", TextRange::new(parameter.name.start(), parameter.end()), fields)
        };
        let one = |parameter: &ast::Parameter| ending_at(parameter, parameter.end());
        let group = |group: &[ast::ParameterWithDefault]| list(group, |each| ending_at(&each.parameter, each.end()));
        let defaults = node.posonlyargs.iter().chain(&node.args).filter_map(ast::ParameterWithDefault::default);
        let fields = vec![
            group(&node.posonlyargs),
            group(&node.args),
            node.vararg.as_deref().map_or(Missing, one),
            group(&node.kwonlyargs),
            list(&node.kwonlyargs, |each| self.optional(each.default())),
            node.kwarg.as_deref().map_or(Missing, one),
            list(defaults, |default| self.expr(default)),
        ];
        unplaced("arguments", fields)
    }

    fn type_parameters(&self, parameters: &Option<Box<ast::TypeParams>>) -> Item {
        list(parameters.iter().flat_map(|parameters| parameters.iter()), |parameter| {
            let (name, default) = (name(parameter.name()), self.optional(parameter.default()));
            let (kind, fields) = match parameter {
                TypeParam::TypeVar(node) => ("TypeVar", vec![name, self.optional(node.bound.as_deref()), default]),
                TypeParam::TypeVarTuple(_) => ("TypeVarTuple", vec![name, default]),
                TypeParam::ParamSpec(_) => ("ParamSpec", vec![name, default]),
            };
            self.node(kind, parameter, fields)
        })
    }
}
