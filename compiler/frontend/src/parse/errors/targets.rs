//! Says what it is that cannot be assigned to or deleted.

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, Stmt};
use ruff_python_parser::{ParseError, ParseErrorType};
use ruff_text_size::{Ranged, TextRange};

use crate::parse::Source;

pub(super) fn message(source: &Source, error: &ParseError) -> Option<String> {
    let mut finder = Finder { range: error.range(), found: None, is_sole_target: false };
    finder.visit_body(source.body());
    let target = finder.found?;
    let what = describe(target);
    // CPython suggests `==` where the statement would be a plain comparison with it.
    let could_compare = finder.is_sole_target
        && !matches!(
            what,
            "True" | "False" | "None" | "generator expression" | "comparison" | "conditional expression" | "lambda"
        );
    Some(match error.error {
        ParseErrorType::InvalidAssignmentTarget if could_compare => {
            format!("cannot assign to {what} here. Maybe you meant '==' instead of '='?")
        }
        ParseErrorType::InvalidAssignmentTarget => format!("cannot assign to {what}"),
        ParseErrorType::InvalidDeleteTarget => format!("cannot delete {what}"),
        ParseErrorType::InvalidNamedAssignmentTarget => format!("cannot use assignment expressions with {what}"),
        ParseErrorType::InvalidAugmentedAssignmentTarget => {
            format!("'{what}' is an illegal expression for augmented assignment")
        }
        _ => return None,
    })
}

struct Finder<'a> {
    range: TextRange,
    found: Option<&'a Expr>,
    is_sole_target: bool,
}

impl<'a> Visitor<'a> for Finder<'a> {
    fn visit_stmt(&mut self, stmt: &'a Stmt) {
        if let Stmt::Assign(node) = stmt {
            self.is_sole_target |= matches!(&node.targets[..], [only] if only.range() == self.range);
        }
        visitor::walk_stmt(self, stmt);
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        if expr.range() == self.range {
            self.found = Some(expr);
        } else {
            visitor::walk_expr(self, expr);
        }
    }
}

fn describe(expr: &Expr) -> &'static str {
    match expr {
        Expr::Attribute(_) => "attribute",
        Expr::Subscript(_) => "subscript",
        Expr::Starred(_) => "starred",
        Expr::Name(_) => "name",
        Expr::List(_) => "list",
        Expr::Tuple(_) => "tuple",
        Expr::Lambda(_) => "lambda",
        Expr::Call(_) => "function call",
        Expr::Generator(_) => "generator expression",
        Expr::Yield(_) | Expr::YieldFrom(_) => "yield expression",
        Expr::Await(_) => "await expression",
        Expr::ListComp(_) => "list comprehension",
        Expr::SetComp(_) => "set comprehension",
        Expr::DictComp(_) => "dict comprehension",
        Expr::Dict(_) => "dict literal",
        Expr::Set(_) => "set display",
        Expr::FString(_) => "f-string expression",
        Expr::TString(_) => "t-string expression",
        Expr::NoneLiteral(_) => "None",
        Expr::BooleanLiteral(literal) if literal.value => "True",
        Expr::BooleanLiteral(_) => "False",
        Expr::EllipsisLiteral(_) => "ellipsis",
        Expr::StringLiteral(_) | Expr::BytesLiteral(_) | Expr::NumberLiteral(_) => "literal",
        Expr::Compare(_) => "comparison",
        Expr::If(_) => "conditional expression",
        Expr::Named(_) => "named expression",
        Expr::BoolOp(_) | Expr::BinOp(_) | Expr::UnaryOp(_) | Expr::Slice(_) | Expr::IpyEscapeCommand(_) => {
            "expression"
        }
    }
}
