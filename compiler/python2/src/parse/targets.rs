//! What may be assigned to or deleted.

use ophid_frontend::hir::UnaryOp;

use super::Parser;
use super::expressions::Part;
use crate::ast::{Expr, ExprKind, Product, Span};
use crate::errors::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Assign,
    Delete,
}

impl<'a> Parser<'a> {
    pub fn target(&mut self, part: Part<'a>) -> Result<Expr<'a>> {
        part(self).inspect(|target| self.check_target(target, Action::Assign))
    }

    pub fn bound_name(&mut self) -> Result<&'a str> {
        let span = self.token().span;
        self.name().inspect(|name| self.check_bindable(name, span))
    }

    pub fn check_bindable(&mut self, name: &str, span: Span) {
        if matches!(name, "None" | "__debug__") {
            self.errors.report(format!("cannot assign to {name}"), span);
        }
    }

    pub fn check_target(&mut self, target: &Expr, action: Action) {
        use ExprKind as Node;
        let what = match &target.kind {
            Node::Name(name) | Node::Attribute(_, name) if action == Action::Assign => {
                return self.check_bindable(name, target.span);
            }
            Node::Name(_) | Node::Attribute(..) | Node::Item(..) | Node::SimpleSlice(..) => return,
            Node::Tuple(items) if items.is_empty() => "()",
            Node::Tuple(items) | Node::List(items) => {
                return items.iter().for_each(|item| self.check_target(item, action));
            }
            Node::Constant(_) | Node::Long(_) | Node::Unicode(_) | Node::Set(_) | Node::Dict(_) | Node::Slice(_) => {
                "literal"
            }
            Node::Unary(UnaryOp::Neg, operand) if matches!(operand.kind, Node::Constant(_)) => "literal",
            Node::Unary(..) | Node::Not(_) | Node::Binary(..) | Node::And(_) | Node::Or(_) => "operator",
            Node::Repr(_) => "repr",
            Node::Compare(..) => "comparison",
            Node::Conditional(_) => "conditional expression",
            Node::Call(..) => "function call",
            Node::Lambda(..) => "lambda",
            Node::Yield(_) => "yield expression",
            Node::Comprehension(node) => match node.product {
                Product::List => "list comprehension",
                Product::Generator => "generator expression",
                Product::Set => "set comprehension",
                Product::Dict(_) => "dict comprehension",
            },
        };
        let verb = if action == Action::Assign { "assign to" } else { "delete" };
        self.errors.report(format!("can't {verb} {what}"), target.span);
    }
}
