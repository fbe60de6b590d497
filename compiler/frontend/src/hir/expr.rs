//! Expressions. Operands are evaluated in the order of their fields.

use super::{CellRef, Intrinsic, Line, LocalId, ScopeId, Stmt, Variable};

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    /// The line that a traceback shows if this operation itself fails.
    pub line: Line,
    pub extent: super::Extent,
}

impl Expr {
    pub fn position(&self) -> super::Position {
        self.extent.from_line(self.line)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Constant(Constant),
    /// `checked` is false only for a local, not a cell, that is bound on every path to here.
    Load {
        variable: Variable,
        checked: bool,
    },
    /// Moves the value out of a bound temporary.
    Take(LocalId),
    Cell(CellRef),
    /// `:=`
    Assign {
        variable: Variable,
        value: Box<Expr>,
    },
    /// Runs statements, then gives `value`. Nothing jumps out of it. Comprehensions and patterns lower to this.
    Block {
        body: Vec<Stmt>,
        value: Box<Expr>,
    },
    Attribute {
        object: Box<Expr>,
        name: String,
    },
    Item {
        object: Box<Expr>,
        key: Box<Expr>,
    },
    /// A missing part is the constant `None`.
    Slice {
        start: Box<Expr>,
        stop: Box<Expr>,
        step: Box<Expr>,
    },
    Unary {
        op: UnaryOp,
        operand: Box<Expr>,
    },
    Not(Box<Expr>),
    Binary {
        left: Box<Expr>,
        op: BinaryOp,
        right: Box<Expr>,
    },
    /// A chain if `rest` has more than one link.
    Compare {
        first: Box<Expr>,
        rest: Vec<(CompareOp, Expr)>,
    },
    /// Two operands or more.
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Conditional {
        test: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    /// Positional and `*` arguments come before keyword and `**` ones, which is the order of evaluation.
    Call {
        callee: Box<Expr>,
        arguments: Vec<Argument>,
    },
    Tuple(Vec<Element>),
    List(Vec<Element>),
    Set(Vec<Element>),
    Dict(Vec<DictItem>),
    /// An f-string.
    Text(Vec<TextPart>),
    Function(Box<Function>),
    /// In an async generator too.
    Yield(Box<Expr>),
    YieldFrom(Box<Expr>),
    Await(Box<Expr>),
    Intrinsic(Intrinsic, Vec<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    None,
    Ellipsis,
    Bool(bool),
    Int(i64),
    /// Outside `i64`: an optional `-`, then decimal digits, or `0x` and hexadecimal ones.
    BigInt(String),
    Float(f64),
    Imaginary(f64),
    /// UTF-8 in which each surrogate stands for itself, in three bytes.
    Str(Vec<u8>),
    Bytes(Vec<u8>),
    Tuple(Vec<Constant>),
}

/// Makes a function object.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub scope: ScopeId,
    /// For the last positional parameters.
    pub defaults: Vec<Expr>,
    pub keyword_defaults: Vec<(String, Expr)>,
    /// The function's `__annotate__`.
    pub annotate: Option<Expr>,
    /// One cell for each of the scope's free names.
    pub closure: Vec<CellRef>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Argument {
    Positional(Expr),
    Star(Expr),
    Keyword(String, Expr),
    DoubleStar(Expr),
}

impl Argument {
    pub fn value(&self) -> &Expr {
        let (Self::Positional(value) | Self::Star(value) | Self::Keyword(_, value) | Self::DoubleStar(value)) = self;
        value
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Element {
    One(Expr),
    Star(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub enum DictItem {
    Pair(Expr, Expr),
    DoubleStar(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub enum TextPart {
    /// Encoded as [`Constant::Str`].
    Literal(Vec<u8>),
    /// `spec` gives a `str`.
    Field { value: Expr, conversion: Option<Conversion>, spec: Option<Expr>, at: super::Position },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conversion {
    Str,
    Repr,
    Ascii,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Neg,
    Pos,
    Invert,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    MatMul,
    TrueDiv,
    FloorDiv,
    Mod,
    Pow,
    LShift,
    RShift,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompareOp {
    Lt,
    Le,
    Eq,
    Ne,
    Gt,
    Ge,
    Is,
    IsNot,
    In,
    NotIn,
}
