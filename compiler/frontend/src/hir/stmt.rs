//! Statements and assignment targets.

use super::{BinaryOp, Expr, Line, LocalId, Position, Variable};

#[derive(Clone, Debug, PartialEq)]
pub struct Stmt {
    pub kind: StmtKind,
    pub line: Line,
    pub extent: super::Extent,
    /// The source that this statement stands for, as byte offsets: a simple statement whole, a compound one up to
    /// its colon. `None` for all but the first of the statements that one Python statement lowers to.
    pub source: Option<std::ops::Range<usize>>,
}

impl Stmt {
    pub fn position(&self) -> Position {
        self.extent.from_line(self.line)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum StmtKind {
    /// Also what a lone constant leaves behind, and without columns, `global`, `nonlocal` and a bare annotation.
    Pass,
    Expr(Expr),
    /// Evaluates `value`, then stores it to each target, left to right.
    Assign {
        targets: Vec<Target>,
        value: Expr,
    },
    /// The target is not [`Target::Unpack`]; its operands are evaluated once. `checked` is as in `ExprKind::Load`.
    AugAssign {
        target: Target,
        op: BinaryOp,
        value: Expr,
        checked: bool,
        target_at: Position,
    },
    /// The target is not [`Target::Unpack`].
    Delete(Target),
    /// Empties a slot, bound or not. A cell local gets a fresh, empty cell.
    Reset(LocalId),
    /// `elif` is an `If` alone in `orelse`.
    If {
        test: Expr,
        body: Vec<Stmt>,
        orelse: Vec<Stmt>,
    },
    While {
        test: Expr,
        body: Vec<Stmt>,
        orelse: Vec<Stmt>,
    },
    /// Only the plain `for`: `async for` is lowered to `While` and `Try`.
    For {
        target: Target,
        iterable: Expr,
        body: Vec<Stmt>,
        orelse: Vec<Stmt>,
    },
    Break,
    Continue,
    Return(Expr),
    Raise {
        exception: Expr,
        cause: Option<Expr>,
    },
    /// A bare `raise`.
    Reraise,
    /// Has at least one handler.
    Try {
        body: Vec<Stmt>,
        handlers: Vec<Handler>,
        orelse: Vec<Stmt>,
    },
    /// `try` with `finally`; with `except` too, `body` is one `Try`.
    Finally {
        body: Vec<Stmt>,
        cleanup: Vec<Stmt>,
    },
    /// One manager; several nest.
    With {
        manager: Expr,
        target: Option<Target>,
        body: Vec<Stmt>,
        is_async: bool,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Handler {
    /// `None` for a bare `except`.
    pub class: Option<Expr>,
    /// Bound to the exception, and unbound on every way out.
    pub name: Option<Variable>,
    pub body: Vec<Stmt>,
    pub line: Line,
    /// As [`Stmt::source`].
    pub source: Option<std::ops::Range<usize>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Variable(Variable),
    Attribute {
        object: Expr,
        name: String,
        at: Position,
    },
    Item {
        object: Expr,
        key: Expr,
        at: Position,
    },
    /// `star` is the position in `targets` of the one that takes the rest.
    Unpack {
        targets: Vec<Target>,
        star: Option<usize>,
        at: Position,
    },
}
