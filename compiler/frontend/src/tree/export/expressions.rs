//! Expressions.

use ruff_python_ast::{self as ast, Expr};
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::{Exporter, int, list, name, operator, optional_name, unplaced};
use crate::Diagnostic;
use crate::hir::Constant;
use crate::parse::strings::{Field, Piece};
use crate::tree::Item;
use crate::tree::operators::{BINARY, BOOLEAN, COMPARISONS, CONTEXTS, UNARY};

impl Exporter<'_> {
    pub fn expr(&self, whole: &Expr) -> Item {
        self.expr_at(whole, whole.range())
    }

    fn expr_at(&self, whole: &Expr, range: TextRange) -> Item {
        let (expr, optional) = (|expr| self.expr(expr), |expr: &Option<Box<_>>| self.optional(expr.as_deref()));
        let context = |context| operator(CONTEXTS, context);
        let (kind, fields) = match whole {
            Expr::BoolOp(node) => ("BoolOp", vec![operator(BOOLEAN, node.op), self.exprs(&node.values)]),
            Expr::Named(node) => ("NamedExpr", vec![expr(&node.target), expr(&node.value)]),
            Expr::BinOp(node) => ("BinOp", vec![expr(&node.left), operator(BINARY, node.op), expr(&node.right)]),
            Expr::UnaryOp(node) => ("UnaryOp", vec![operator(UNARY, node.op), expr(&node.operand)]),
            Expr::Lambda(node) => {
                let none = ast::Parameters::default();
                ("Lambda", vec![self.parameters(node.parameters.as_deref().unwrap_or(&none)), expr(&node.body)])
            }
            Expr::If(node) => ("IfExp", vec![expr(&node.test), expr(&node.body), expr(&node.orelse)]),
            Expr::Dict(node) => {
                let keys = list(&node.items, |item| self.optional(item.key.as_ref()));
                ("Dict", vec![keys, list(&node.items, |item| expr(&item.value))])
            }
            Expr::Set(node) => ("Set", vec![self.exprs(&node.elts)]),
            Expr::ListComp(node) => ("ListComp", vec![expr(&node.elt), self.clauses(&node.generators)]),
            Expr::SetComp(node) => ("SetComp", vec![expr(&node.elt), self.clauses(&node.generators)]),
            Expr::DictComp(node) => {
                ("DictComp", vec![optional(&node.key), expr(&node.value), self.clauses(&node.generators)])
            }
            Expr::Generator(node) => ("GeneratorExp", vec![expr(&node.elt), self.clauses(&node.generators)]),
            Expr::Await(node) => ("Await", vec![expr(&node.value)]),
            Expr::Yield(node) => ("Yield", vec![optional(&node.value)]),
            Expr::YieldFrom(node) => ("YieldFrom", vec![expr(&node.value)]),
            Expr::Compare(node) => {
                let operators = list(&node.ops, |op| operator(COMPARISONS, *op));
                ("Compare", vec![expr(&node.left), operators, self.exprs(&node.comparators)])
            }
            Expr::Call(ast::ExprCall { func, arguments, .. }) => {
                let positional = list(&arguments.args, |argument| match argument {
                    Expr::Generator(only) if !only.parenthesized => self.expr_at(argument, arguments.range),
                    _ => expr(argument),
                });
                ("Call", vec![expr(func), positional, self.keywords(&arguments.keywords)])
            }
            Expr::FString(node) => ("JoinedStr", vec![self.pieces(self.source.f_string_pieces(node), false)]),
            Expr::TString(node) => ("TemplateStr", vec![self.pieces(self.source.t_string_pieces(node), true)]),
            Expr::StringLiteral(node) => return self.constant(Constant::Str(self.source.string(node)), range),
            Expr::BytesLiteral(node) => return self.constant(Constant::Bytes(node.value.bytes().collect()), range),
            Expr::NumberLiteral(node) => {
                return crate::lower::number(node, self.source.options)
                    .map_or_else(|error| self.fail(error), |value| self.constant(value, range));
            }
            Expr::BooleanLiteral(node) => return self.constant(Constant::Bool(node.value), range),
            Expr::NoneLiteral(_) => return self.constant(Constant::None, range),
            Expr::EllipsisLiteral(_) => return self.constant(Constant::Ellipsis, range),
            Expr::Attribute(node) => ("Attribute", vec![expr(&node.value), name(&node.attr), context(node.ctx)]),
            Expr::Subscript(node) => ("Subscript", vec![expr(&node.value), expr(&node.slice), context(node.ctx)]),
            Expr::Starred(node) => ("Starred", vec![expr(&node.value), context(node.ctx)]),
            Expr::Name(node) => ("Name", vec![Item::Name(node.id.to_string()), context(node.ctx)]),
            Expr::List(node) => ("List", vec![self.exprs(&node.elts), context(node.ctx)]),
            Expr::Tuple(node) => ("Tuple", vec![self.exprs(&node.elts), context(node.ctx)]),
            Expr::Slice(node) => ("Slice", vec![optional(&node.lower), optional(&node.upper), optional(&node.step)]),
            Expr::IpyEscapeCommand(_) => return self.fail(Diagnostic::syntax("invalid syntax", whole)),
        };
        self.node(kind, range, fields)
    }

    fn constant(&self, value: Constant, at: TextRange) -> Item {
        let is_prefixed = self.source.slice(at).strip_prefix('u').is_some_and(|rest| rest.starts_with(['"', '\'']));
        let kind = if is_prefixed { Item::Name("u".to_owned()) } else { Item::Missing };
        self.node("Constant", at, vec![Item::Constant(value), kind])
    }

    pub fn keywords(&self, keywords: &[ast::Keyword]) -> Item {
        list(keywords, |keyword| {
            self.node("keyword", keyword, vec![optional_name(&keyword.arg), self.expr(&keyword.value)])
        })
    }

    fn clauses(&self, clauses: &[ast::Comprehension]) -> Item {
        list(clauses, |ast::Comprehension { target, iter, ifs, is_async, .. }| {
            unplaced("comprehension", vec![self.expr(target), self.expr(iter), self.exprs(ifs), int(*is_async)])
        })
    }

    fn pieces(&self, pieces: Vec<Piece>, is_template: bool) -> Item {
        list(pieces, |piece| match piece {
            Piece::Text(text, range) => self.constant(Constant::Str(text), range),
            Piece::Field(field) => self.field(field, is_template),
        })
    }

    fn field(&self, Field { node, conversion, spec }: Field, is_template: bool) -> Item {
        let conversion = int(conversion.map_or(-1, |conversion| i64::from(conversion.letter().as_bytes()[0])));
        let spec = spec.zip(node.format_spec.as_ref()).map_or(Item::Missing, |(pieces, spec)| {
            self.node("JoinedStr", spec.range.sub_start(TextSize::of(':')), vec![self.pieces(pieces, false)])
        });
        let value = self.expr(&node.expression);
        if !is_template {
            return self.node("FormattedValue", node, vec![value, conversion, spec]);
        }
        let text = Item::Constant(Constant::Str(self.source.field_expression(node).into()));
        self.node("Interpolation", node, vec![value, text, conversion, spec])
    }
}
