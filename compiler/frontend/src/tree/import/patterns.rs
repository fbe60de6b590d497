//! The cases of `match`.

use ruff_python_ast::{self as ast, Expr, Pattern, Singleton};
use ruff_text_size::{Ranged, TextRange};

use super::{Importer, Result, build, require, unexpected};
use crate::hir::Constant;
use crate::tree::{Item, Node};

impl Importer {
    pub fn case(&mut self, item: &Item) -> Result<ast::MatchCase> {
        let node = item.node("case")?;
        let (pattern, guard) = (self.pattern(node.field(0))?, self.optional(node.field(1))?);
        Ok(build!(MatchCase, pattern.range(), pattern, guard, body: self.body(node, 2)?))
    }

    fn pattern(&mut self, item: &Item) -> Result<Pattern> {
        let pattern = self.pattern_or_star(item)?;
        require(!pattern.is_match_star(), "can't use MatchStar here").map(|()| pattern)
    }

    fn pattern_or_star(&mut self, item: &Item) -> Result<Pattern> {
        let node = item.node("pattern")?;
        let (range, field, count) =
            (self.mark(node), |index| node.field(index), |index| node.field(index).items().len());
        Ok(match node.kind {
            "MatchValue" => build!(PatternMatchValue, range, value: self.pattern_value(field(0))?.into()).into(),
            "MatchSingleton" => {
                let value = match field(0) {
                    Item::Constant(Constant::None) => Singleton::None,
                    Item::Constant(Constant::Bool(truth)) => (*truth).into(),
                    _ => return Err("MatchSingleton can only contain None, True and False".to_owned()),
                };
                build!(PatternMatchSingleton, range, value).into()
            }
            "MatchSequence" => {
                build!(PatternMatchSequence, range, patterns: self.each(field(0), Self::pattern_or_star)?).into()
            }
            "MatchMapping" => {
                require(count(0) == count(1), "MatchMapping doesn't have the same number of keys as patterns")?;
                let (keys, patterns) = (self.each(field(0), Self::pattern_value)?, self.each(field(1), Self::pattern)?);
                build!(PatternMatchMapping, range, keys, patterns, rest: capture(field(2), range)?).into()
            }
            "MatchClass" => self.class_pattern(node, range)?.into(),
            "MatchStar" => build!(PatternMatchStar, range, name: capture(field(0), range)?).into(),
            "MatchAs" => {
                let (pattern, name) = (self.maybe(field(0), Self::pattern)?.map(Box::new), capture(field(1), range)?);
                require(
                    pattern.is_none() || name.is_some(),
                    "MatchAs must specify a target name if a pattern is given",
                )?;
                build!(PatternMatchAs, range, pattern, name).into()
            }
            "MatchOr" => {
                require(count(0) >= 2, "MatchOr requires at least 2 patterns")?;
                build!(PatternMatchOr, range, patterns: self.each(field(0), Self::pattern)?).into()
            }
            _ => return Err(unexpected(node)),
        })
    }

    fn pattern_value(&mut self, item: &Item) -> Result<Expr> {
        let value = self.expr(item)?;
        let is_allowed =
            value.is_literal_expr() || matches!(value, Expr::Attribute(_) | Expr::UnaryOp(_) | Expr::BinOp(_));
        require(is_allowed, "patterns may only match literals and attribute lookups").map(|()| value)
    }

    fn class_pattern(&mut self, node: &Node, range: TextRange) -> Result<ast::PatternMatchClass> {
        let (cls, names, named) = (self.boxed(node.field(0))?, node.field(2).items(), node.field(3).items());
        let is_dotted = cls.is_name_expr() || cls.is_attribute_expr();
        require(is_dotted, "MatchClass cls field can only contain Name or Attribute nodes.")?;
        require(
            names.len() == named.len(),
            "MatchClass doesn't have the same number of keyword attributes as patterns",
        )?;
        let patterns = self.each(node.field(1), Self::pattern)?;
        let keyword = |(name, pattern): (&Item, _)| {
            Ok(build!(PatternKeyword, range, attr: name.name(range)?, pattern: self.pattern(pattern)?))
        };
        let keywords = names.iter().zip(named).map(keyword).collect::<Result<_>>()?;
        Ok(build!(PatternMatchClass, range, cls, arguments: build!(PatternArguments, range, patterns, keywords)))
    }
}

fn capture(name: &Item, range: TextRange) -> Result<Option<ast::Identifier>> {
    let name = name.optional_name(range)?;
    require(name.as_ref().is_none_or(|name| name != "_"), "can't capture name '_' in patterns").map(|()| name)
}
