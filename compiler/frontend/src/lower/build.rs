//! Short ways to make HIR nodes.

use std::ops::Range;

use crate::hir::{Argument, CompareOp, Constant, Element, Expr, ExprKind, Handler, Intrinsic, Line, LocalId};
use crate::hir::{Extent, Position, Stmt, StmtKind, Target, Variable};

/// Makes nodes at one place.
#[derive(Clone, Copy)]
pub struct At(pub Position);

impl At {
    pub fn line(line: Line) -> At {
        At(Position::of_line(line))
    }

    /// For what the compiler adds, which a tracer does not see.
    pub fn unseen(self) -> At {
        At::line(self.0.line)
    }

    /// From the keyword of a definition, which may follow decorators, to its end.
    pub fn definition(self, name: Position) -> At {
        At(Position { line: name.line, ..self.0 })
    }

    /// Without the lines before that of a part.
    pub fn starting_on_line_of(self, part: Position) -> At {
        if part.line == self.0.line { self } else { At(Position { line: part.line, column: part.column, ..self.0 }) }
    }

    pub fn expr(self, kind: ExprKind) -> Expr {
        Expr { kind, line: self.0.line, extent: Extent::of(self.0) }
    }

    pub fn constant(self, constant: Constant) -> Expr {
        self.expr(ExprKind::Constant(constant))
    }

    pub fn none(self) -> Expr {
        self.constant(Constant::None)
    }

    pub fn bool(self, value: bool) -> Expr {
        self.constant(Constant::Bool(value))
    }

    pub fn int(self, value: usize) -> Expr {
        self.constant(Constant::Int(value as i64))
    }

    pub fn str(self, text: &str) -> Expr {
        self.constant(Constant::Str(text.into()))
    }

    /// Definite assignment clears `checked` afterwards.
    pub fn load(self, variable: impl Into<Variable>) -> Expr {
        self.expr(ExprKind::Load { variable: variable.into(), checked: true })
    }

    pub fn take(self, temporary: LocalId) -> Expr {
        self.expr(ExprKind::Take(temporary))
    }

    pub fn intrinsic<const N: usize>(self, intrinsic: Intrinsic, operands: [Expr; N]) -> Expr {
        self.expr(ExprKind::Intrinsic(intrinsic, operands.into()))
    }

    pub fn call(self, callee: Expr, positional: impl IntoIterator<Item = Expr>) -> Expr {
        let arguments = positional.into_iter().map(Argument::Positional).collect();
        self.expr(ExprKind::Call { callee: callee.into(), arguments })
    }

    pub fn compare(self, left: Expr, op: CompareOp, right: Expr) -> Expr {
        self.expr(ExprKind::Compare { first: left.into(), rest: vec![(op, right)] })
    }

    pub fn not(self, operand: Expr) -> Expr {
        self.expr(ExprKind::Not(operand.into()))
    }

    pub fn block(self, body: Vec<Stmt>, value: Expr) -> Expr {
        self.expr(ExprKind::Block { body, value: value.into() })
    }

    /// Tests each in turn; true if there is none.
    pub fn all(self, mut tests: Vec<Expr>) -> Expr {
        if tests.len() > 1 { self.expr(ExprKind::And(tests)) } else { tests.pop().unwrap_or(self.bool(true)) }
    }

    pub fn tuple(self, items: impl IntoIterator<Item = Expr>) -> Expr {
        self.tuple_of(items.into_iter().map(Element::One).collect())
    }

    /// A constant if every element is one.
    pub fn tuple_of(self, elements: Vec<Element>) -> Expr {
        let constant = |element: &Element| match element {
            Element::One(Expr { kind: ExprKind::Constant(constant), .. }) => Some(constant.clone()),
            _ => None,
        };
        match elements.iter().map(constant).collect() {
            Some(constants) => self.constant(Constant::Tuple(constants)),
            None => self.expr(ExprKind::Tuple(elements)),
        }
    }

    pub fn stmt(self, kind: StmtKind) -> Stmt {
        Stmt { kind, line: self.0.line, extent: Extent::of(self.0), source: None }
    }

    /// Calls an intrinsic for its effect.
    pub fn run<const N: usize>(self, intrinsic: Intrinsic, operands: [Expr; N]) -> Stmt {
        self.stmt(StmtKind::Expr(self.intrinsic(intrinsic, operands)))
    }

    pub fn store(self, target: Target, value: Expr) -> Stmt {
        self.stmt(StmtKind::Assign { targets: vec![target], value })
    }

    pub fn assign(self, variable: impl Into<Variable>, value: Expr) -> Stmt {
        self.store(Target::Variable(variable.into()), value)
    }

    pub fn unpack(self, locals: &[LocalId], star: Option<usize>, value: Expr) -> Stmt {
        let targets = locals.iter().map(|&local| Target::Variable(local.into())).collect();
        self.store(Target::Unpack { targets, star, at: self.0 }, value)
    }

    pub fn reset(self, local: LocalId) -> Stmt {
        self.stmt(StmtKind::Reset(local))
    }

    pub fn when(self, test: Expr, body: Vec<Stmt>) -> Stmt {
        self.stmt(StmtKind::If { test, body, orelse: Vec::new() })
    }

    pub fn raise(self, exception: Expr) -> Stmt {
        self.stmt(StmtKind::Raise { exception, cause: None })
    }

    pub fn give(self, value: Expr) -> Stmt {
        self.stmt(StmtKind::Return(value))
    }

    pub fn handler(self, class: Option<Expr>, name: Option<Variable>, body: Vec<Stmt>) -> Handler {
        Handler { class, name, body, line: self.0.line, source: None }
    }

    pub fn attempt(self, body: Vec<Stmt>, handler: Handler) -> Stmt {
        self.stmt(StmtKind::Try { body, handlers: vec![handler], orelse: Vec::new() })
    }
}

impl Stmt {
    pub fn standing_for(self, source: impl Into<Range<usize>>) -> Self {
        Self { source: Some(source.into()), ..self }
    }
}

impl From<LocalId> for Variable {
    fn from(local: LocalId) -> Self {
        Self::Local(local)
    }
}
