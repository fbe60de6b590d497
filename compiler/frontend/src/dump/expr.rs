//! Prints expressions. Every operation inside another is in parentheses.

use super::{Printer, indented, list};
use crate::hir::{Argument, BinaryOp, CellRef, CompareOp, DictItem, Element, Expr, ExprKind, Function, TextPart};
use crate::hir::{UnaryOp, Variable};
use crate::repr::quoted;

impl Printer<'_> {
    pub fn expr(&self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Constant(constant) => constant.to_string(),
            ExprKind::Load { variable, checked } => self.load(variable, *checked),
            ExprKind::Take(local) => format!("take({})", self.local(*local)),
            ExprKind::Cell(cell) => self.cell(*cell),
            ExprKind::Assign { variable, value } => format!("{} := {}", self.variable(variable), self.operand(value)),
            ExprKind::Block { body, value } => format!("do {{\n{}}}", indented(&(self.body(body) + &self.expr(value)))),
            ExprKind::Attribute { object, name } => format!("{}.{name}", self.operand(object)),
            ExprKind::Item { object, key } => format!("{}[{}]", self.operand(object), self.expr(key)),
            ExprKind::Slice { start, stop, step } => [start, stop, step].map(|part| self.operand(part)).join(":"),
            ExprKind::Unary { op, operand } => format!("{}{}", op.symbol(), self.operand(operand)),
            ExprKind::Not(operand) => format!("not {}", self.operand(operand)),
            ExprKind::Binary { left, op, right } => {
                format!("{} {} {}", self.operand(left), op.symbol(), self.operand(right))
            }
            ExprKind::Compare { first, rest } => rest.iter().fold(self.operand(first), |text, (op, operand)| {
                format!("{text} {} {}", op.symbol(), self.operand(operand))
            }),
            ExprKind::And(operands) => Vec::from_iter(operands.iter().map(|one| self.operand(one))).join(" and "),
            ExprKind::Or(operands) => Vec::from_iter(operands.iter().map(|one| self.operand(one))).join(" or "),
            ExprKind::Conditional { test, then, otherwise } => {
                format!("{} if {} else {}", self.operand(then), self.operand(test), self.operand(otherwise))
            }
            ExprKind::Call { callee, arguments } => {
                format!("{}({})", self.operand(callee), list(arguments.iter().map(|argument| self.argument(argument))))
            }
            ExprKind::Tuple(elements) => format!("tuple({})", self.elements(elements)),
            ExprKind::List(elements) => format!("[{}]", self.elements(elements)),
            ExprKind::Set(elements) => format!("set({})", self.elements(elements)),
            ExprKind::Dict(items) => format!("{{{}}}", list(items.iter().map(|item| self.dict_item(item)))),
            ExprKind::Text(parts) => format!("text({})", list(parts.iter().map(|part| self.text_part(part)))),
            ExprKind::Function(function) => self.function(function),
            ExprKind::Yield(value) => format!("yield {}", self.operand(value)),
            ExprKind::YieldFrom(value) => format!("yield from {}", self.operand(value)),
            ExprKind::Await(value) => format!("await {}", self.operand(value)),
            ExprKind::Intrinsic(intrinsic, operands) => {
                format!("@{}({})", intrinsic.name(), list(operands.iter().map(|operand| self.expr(operand))))
            }
        }
    }

    pub fn operand(&self, expr: &Expr) -> String {
        use ExprKind::*;
        match expr.kind {
            Assign { .. }
            | Unary { .. }
            | Not(_)
            | Binary { .. }
            | Compare { .. }
            | And(_)
            | Or(_)
            | Conditional { .. }
            | Yield(_)
            | YieldFrom(_)
            | Await(_) => format!("({})", self.expr(expr)),
            _ => self.expr(expr),
        }
    }

    pub fn after(&self, prefix: &str, expr: Option<&Expr>) -> String {
        expr.map(|expr| format!("{prefix}{}", self.expr(expr))).unwrap_or_default()
    }

    pub fn variable(&self, variable: &Variable) -> String {
        match variable {
            Variable::Local(local) => self.local(*local),
            Variable::Free(free) => format!("^{}", self.scope.free[free.0 as usize]),
            Variable::Global(name) => format!("global.{name}"),
            Variable::Name(name) => format!("name.{name}"),
        }
    }

    pub fn load(&self, variable: &Variable, checked: bool) -> String {
        self.variable(variable) + if checked && matches!(variable, Variable::Local(_)) { "?" } else { "" }
    }

    fn cell(&self, cell: CellRef) -> String {
        match cell {
            CellRef::Local(local) => format!("&{}", self.local(local)),
            CellRef::Free(free) => format!("&{}", self.variable(&Variable::Free(free))),
        }
    }

    fn argument(&self, argument: &Argument) -> String {
        match argument {
            Argument::Positional(value) => self.expr(value),
            Argument::Star(value) => format!("*{}", self.operand(value)),
            Argument::Keyword(name, value) => format!("{name}={}", self.expr(value)),
            Argument::DoubleStar(value) => format!("**{}", self.operand(value)),
        }
    }

    fn elements(&self, elements: &[Element]) -> String {
        list(elements.iter().map(|element| match element {
            Element::One(value) => self.expr(value),
            Element::Star(value) => format!("*{}", self.operand(value)),
        }))
    }

    fn dict_item(&self, item: &DictItem) -> String {
        match item {
            DictItem::Pair(key, value) => format!("{}: {}", self.expr(key), self.expr(value)),
            DictItem::DoubleStar(mapping) => format!("**{}", self.operand(mapping)),
        }
    }

    fn text_part(&self, part: &TextPart) -> String {
        match part {
            TextPart::Literal(text) => quoted(text),
            TextPart::Field { value, conversion, spec, .. } => {
                let conversion = conversion.map(|conversion| format!("!{}", conversion.letter())).unwrap_or_default();
                format!("{{{}{conversion}{}}}", self.operand(value), self.after(":", spec.as_ref()))
            }
        }
    }

    fn function(&self, function: &Function) -> String {
        let mut words = vec![format!("{} {}", function.scope.0, self.module.scope(function.scope).name)];
        words.extend(function.defaults.iter().map(|value| format!("={}", self.operand(value))));
        words.extend(function.keyword_defaults.iter().map(|(name, value)| format!("{name}={}", self.operand(value))));
        words.extend(function.annotate.iter().map(|annotate| self.expr(annotate)));
        words.extend(function.closure.iter().map(|&cell| self.cell(cell)));
        format!("<{}>", words.join(" "))
    }
}

impl UnaryOp {
    fn symbol(self) -> &'static str {
        match self {
            Self::Neg => "-",
            Self::Pos => "+",
            Self::Invert => "~",
        }
    }
}

impl BinaryOp {
    pub(super) fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::MatMul => "@",
            Self::TrueDiv => "/",
            Self::FloorDiv => "//",
            Self::Mod => "%",
            Self::Pow => "**",
            Self::LShift => "<<",
            Self::RShift => ">>",
            Self::And => "&",
            Self::Or => "|",
            Self::Xor => "^",
        }
    }
}

impl CompareOp {
    fn symbol(self) -> &'static str {
        match self {
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::Gt => ">",
            Self::Ge => ">=",
            Self::Is => "is",
            Self::IsNot => "is not",
            Self::In => "in",
            Self::NotIn => "not in",
        }
    }
}
