//! The patterns of `match`.

use ruff_python_ast::{Pattern, Singleton};

use super::{Exporter, list, name, optional_name};
use crate::hir::Constant;
use crate::tree::Item;

impl Exporter<'_> {
    pub fn pattern(&self, pattern: &Pattern) -> Item {
        let patterns = |patterns: &[Pattern]| list(patterns, |pattern| self.pattern(pattern));
        let (kind, fields) = match pattern {
            Pattern::MatchValue(node) => ("MatchValue", vec![self.expr(&node.value)]),
            Pattern::MatchSingleton(node) => {
                let value = match node.value {
                    Singleton::None => Constant::None,
                    truth => Constant::Bool(truth == Singleton::True),
                };
                ("MatchSingleton", vec![Item::Constant(value)])
            }
            Pattern::MatchSequence(node) => ("MatchSequence", vec![patterns(&node.patterns)]),
            Pattern::MatchMapping(node) => {
                ("MatchMapping", vec![self.exprs(&node.keys), patterns(&node.patterns), optional_name(&node.rest)])
            }
            Pattern::MatchClass(node) => {
                let names = list(&node.arguments.keywords, |keyword| name(&keyword.attr));
                let named = list(&node.arguments.keywords, |keyword| self.pattern(&keyword.pattern));
                ("MatchClass", vec![self.expr(&node.cls), patterns(&node.arguments.patterns), names, named])
            }
            Pattern::MatchStar(node) => ("MatchStar", vec![optional_name(&node.name)]),
            Pattern::MatchAs(node) => {
                let inner = node.pattern.as_ref().map_or(Item::Missing, |inner| self.pattern(inner));
                ("MatchAs", vec![inner, optional_name(&node.name)])
            }
            Pattern::MatchOr(node) => ("MatchOr", vec![patterns(&node.patterns)]),
        };
        self.node(kind, pattern, fields)
    }
}
