//! Expressions other than literals.

use ruff_python_ast::{self as ast, Expr, ExprContext};
use ruff_text_size::TextRange;

use super::{Importer, Result, build, require, unexpected};
use crate::tree::operators::{BINARY, BOOLEAN, COMPARISONS, CONTEXTS, UNARY};
use crate::tree::{Item, Node, Position};

impl Importer {
    pub fn expr(&mut self, item: &Item) -> Result<Expr> {
        self.expr_in(item, ExprContext::Load)
    }

    pub fn target(&mut self, item: &Item) -> Result<Expr> {
        self.expr_in(item, ExprContext::Store)
    }

    pub fn boxed(&mut self, item: &Item) -> Result<Box<Expr>> {
        self.expr(item).map(Box::new)
    }

    pub fn optional(&mut self, item: &Item) -> Result<Option<Box<Expr>>> {
        self.maybe(item, Self::boxed)
    }

    pub fn expr_in(&mut self, item: &Item, ctx: ExprContext) -> Result<Expr> {
        let node = item.node("expression")?;
        let (range, field) = (self.mark(node), |index| node.field(index));
        let Some(actual) = node.fields.last().and_then(|last| last.operator(CONTEXTS).ok()) else {
            require(ctx.is_load(), &format!("expression which can't be assigned to in {ctx:?} context"))?;
            return self.operation(node, range);
        };
        require(actual == ctx, &format!("expression must have {ctx:?} context but has {actual:?} instead"))?;
        let mut elements = || field(0).items().iter().map(|element| self.expr_in(element, ctx)).collect::<Result<_>>();
        Ok(match node.kind {
            "List" => build!(ExprList, range, elts: elements()?, ctx).into(),
            "Tuple" => build!(ExprTuple, range, elts: elements()?, ctx, parenthesized: true).into(),
            "Name" => build!(ExprName, range, id: field(0).name(range)?.id, ctx).into(),
            "Starred" => build!(ExprStarred, range, value: self.expr_in(field(0), ctx)?.into(), ctx).into(),
            "Subscript" => {
                build!(ExprSubscript, range, value: self.boxed(field(0))?, slice: self.boxed(field(1))?, ctx).into()
            }
            "Attribute" => {
                let on_last_line = |whole: Position| Position { line: whole.end_line, ..whole };
                let attr = field(1).name(self.mark_text(node.position.map(on_last_line), " "))?;
                build!(ExprAttribute, range, value: self.boxed(field(0))?, attr, ctx).into()
            }
            _ => return Err(unexpected(node)),
        })
    }

    fn operation(&mut self, node: &Node, range: TextRange) -> Result<Expr> {
        let (field, count) = (|index| node.field(index), |index| node.field(index).items().len());
        Ok(match node.kind {
            "BoolOp" => {
                require(count(1) >= 2, "BoolOp with less than 2 values")?;
                build!(ExprBoolOp, range, op: field(0).operator(BOOLEAN)?, values: self.each(field(1), Self::expr)?)
                    .into()
            }
            "NamedExpr" => {
                build!(ExprNamed, range, target: self.target(field(0))?.into(), value: self.boxed(field(1))?).into()
            }
            "BinOp" => {
                let op = field(1).operator(BINARY)?;
                build!(ExprBinOp, range, left: self.boxed(field(0))?, op, right: self.boxed(field(2))?).into()
            }
            "UnaryOp" => {
                build!(ExprUnaryOp, range, op: field(0).operator(UNARY)?, operand: self.boxed(field(1))?).into()
            }
            "Lambda" => {
                let parameters = Some(self.parameters(field(0))?.into());
                build!(ExprLambda, range, parameters, body: self.boxed(field(1))?).into()
            }
            "IfExp" => {
                let test = self.boxed(field(0))?;
                build!(ExprIf, range, test, body: self.boxed(field(1))?, orelse: self.boxed(field(2))?).into()
            }
            "Await" => build!(ExprAwait, range, value: self.boxed(field(0))?).into(),
            "Yield" => build!(ExprYield, range, value: self.optional(field(0))?).into(),
            "YieldFrom" => build!(ExprYieldFrom, range, value: self.boxed(field(0))?).into(),
            "Compare" => {
                require(count(2) > 0, "Compare with no comparators")?;
                require(count(1) == count(2), "Compare has a different number of comparators and operands")?;
                let (left, ops) = (self.boxed(field(0))?, self.each(field(1), |_, op| op.operator(COMPARISONS))?);
                build!(ExprCompare, range, left, ops, comparators: self.each(field(2), Self::expr)?).into()
            }
            "Call" => {
                let (func, arguments) = (self.boxed(field(0))?, self.arguments(node, range)?);
                ast::ExprCall { node_index: Default::default(), range_start: range.start(), func, arguments }.into()
            }
            "Slice" => {
                let lower = self.optional(field(0))?;
                build!(ExprSlice, range, lower, upper: self.optional(field(1))?, step: self.optional(field(2))?).into()
            }
            _ => self.display(node, range)?,
        })
    }

    fn display(&mut self, node: &Node, range: TextRange) -> Result<Expr> {
        let field = |index| node.field(index);
        Ok(match node.kind {
            "Dict" => {
                let (keys, values) = (field(0).items(), field(1).items());
                require(keys.len() == values.len(), "Dict doesn't have the same number of keys as values")?;
                let item =
                    |(key, value)| Ok(ast::DictItem { key: self.maybe(key, Self::expr)?, value: self.expr(value)? });
                build!(ExprDict, range, items: keys.iter().zip(values).map(item).collect::<Result<_>>()?).into()
            }
            "Set" => build!(ExprSet, range, elts: self.each(field(0), Self::expr)?).into(),
            "ListComp" => {
                build!(ExprListComp, range, generators: self.clauses(field(1))?, elt: self.boxed(field(0))?).into()
            }
            "SetComp" => {
                build!(ExprSetComp, range, generators: self.clauses(field(1))?, elt: self.boxed(field(0))?).into()
            }
            "DictComp" => {
                let (key, value) = (self.optional(field(0))?, self.boxed(field(1))?);
                build!(ExprDictComp, range, key, value, generators: self.clauses(field(2))?).into()
            }
            "GeneratorExp" => {
                let generators = self.clauses(field(1))?;
                build!(ExprGenerator, range, generators, elt: self.boxed(field(0))?, parenthesized: true).into()
            }
            _ => self.literal(node, range)?,
        })
    }

    /// The second and third field, of a call or a class.
    pub fn arguments(&mut self, owner: &Node, range: TextRange) -> Result<ast::Arguments> {
        let args = self.each(owner.field(1), Self::expr)?;
        let keywords = self.each(owner.field(2), |this, item| {
            let node = item.node("keyword")?;
            let range = this.mark(node);
            Ok(build!(Keyword, range, arg: node.field(0).optional_name(range)?, value: this.expr(node.field(1))?))
        })?;
        Ok(build!(Arguments, range, args, keywords))
    }

    fn clauses(&mut self, list: &Item) -> Result<Vec<ast::Comprehension>> {
        require(!list.items().is_empty(), "comprehension with no generators")?;
        self.each(list, |this, item| {
            let node = item.node("comprehension")?;
            let (target, range) = (this.target(node.field(0))?, this.mark(node));
            let (iter, ifs) = (this.expr(node.field(1))?, this.each(node.field(2), Self::expr)?);
            Ok(build!(Comprehension, range, target, iter, ifs, is_async: node.field(3).int() != 0))
        })
    }
}
