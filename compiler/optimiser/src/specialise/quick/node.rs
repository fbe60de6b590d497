//! The quick version of an expression, as a tree of calls into the runtime's `compiled::quick`.

use ophid_frontend::hir::{BinaryOp, CellRef, Constant};

use crate::specialise::Unit;

/// The bits, with the sign, of an integer that the runtime keeps in a word.
pub const SMALL_BITS: u32 = 51;

/// What a node gives, in Rust.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// An `i64` that fits in this many bits.
    Int(u32),
    /// Likewise an `i128`.
    Wide(u32),
    /// An `f64`, which is NaN after a failure.
    Float,
    /// An `int` or a `float`, which is likewise NaN after a failure.
    Number,
    Bool,
    /// A `Peek`.
    Borrowed(Lender),
    /// A tuple that has not been made: an array of `Peek`s.
    Parts(usize, Lender),
    /// A `Value`.
    Owned,
    /// No Python value.
    Other,
}

/// What keeps a borrowed value alive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lender {
    Program,
    /// An object that the quick path has made, and soon drops.
    Temporary,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Head<'a> {
    Int(i64),
    Float(f64),
    Bool(bool),
    Constant(&'a Constant),
    /// A variable of the function that the attempt stands in.
    Variable(CellRef),
    /// One of the attempt's own, or of the quick function's.
    Slot(usize),
    Global(&'a str),
    /// The cache for an attribute.
    Attribute(&'a str),
    Def(Unit),
    /// A variant or a constant of one of the runtime's types.
    Path(&'static str, &'static str),
    /// Of the first operand.
    Method(&'static str),
    /// A method that may give up.
    Attempt(&'static str),
    Infix(&'static str),
    Prefix(&'static str),
    /// A display in the runtime's `py`.
    Display(&'static str),
    Array,
    /// A Rust tuple.
    Group,
    Index(usize),
    /// A test and two branches.
    Choice,
    /// Puts each operand but the last into a slot, and gives the last.
    Block(Vec<usize>),
    /// Of the quick function with this number.
    Call(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node<'a> {
    pub head: Head<'a>,
    pub operands: Vec<Node<'a>>,
    pub form: Form,
    /// The arithmetic that it does on its two operands.
    pub operator: Option<BinaryOp>,
}

/// Values in slots, which an expression or a function goes on to use.
pub type Bindings<'a> = Vec<(usize, Node<'a>)>;

impl<'a> Node<'a> {
    pub fn new(head: Head<'a>, operands: impl Into<Vec<Node<'a>>>, form: Form) -> Self {
        Node { head, operands: operands.into(), form, operator: None }
    }

    pub fn leaf(head: Head<'a>, form: Form) -> Self {
        Node::new(head, [], form)
    }

    pub fn int(int: i64) -> Self {
        Node::leaf(Head::Int(int), Form::Int(65 - (if int < 0 { !int } else { int }).leading_zeros()))
    }

    pub fn float(float: f64) -> Self {
        Node::leaf(Head::Float(float), Form::Float)
    }

    pub fn none() -> Self {
        Node::leaf(Head::Path("Peek", "NONE"), Form::Borrowed(Lender::Program))
    }

    pub fn path(owner: &'static str, name: &'static str) -> Self {
        Node::leaf(Head::Path(owner, name), Form::Other)
    }

    /// The value of a [`Head::Global`].
    pub fn global(name: Head<'a>) -> Self {
        Node::leaf(name, Form::Other).attempt("peek", [], Form::Borrowed(Lender::Program))
    }

    pub fn attribute(name: &'a str) -> Self {
        Node::leaf(Head::Attribute(name), Form::Other)
    }

    pub fn def(unit: Unit) -> Self {
        Node::leaf(Head::Def(unit), Form::Other)
    }

    fn apply(self, head: Head<'a>, arguments: impl IntoIterator<Item = Node<'a>>, form: Form) -> Self {
        Node::new(head, [self].into_iter().chain(arguments).collect::<Vec<_>>(), form)
    }

    pub fn method(self, name: &'static str, arguments: impl IntoIterator<Item = Node<'a>>, form: Form) -> Self {
        self.apply(Head::Method(name), arguments, form)
    }

    pub fn attempt(self, name: &'static str, arguments: impl IntoIterator<Item = Node<'a>>, form: Form) -> Self {
        self.apply(Head::Attempt(name), arguments, form)
    }

    pub fn infix(self, symbol: &'static str, right: Node<'a>, form: Form) -> Self {
        self.apply(Head::Infix(symbol), [right], form)
    }

    pub fn prefix(self, symbol: &'static str, form: Form) -> Self {
        self.apply(Head::Prefix(symbol), [], form)
    }

    /// Borrows something that this object holds.
    pub fn read(self, name: &'static str, arguments: impl IntoIterator<Item = Node<'a>>) -> Self {
        let node = self.borrowed().attempt(name, arguments, Form::Other);
        Node { form: Form::Borrowed(Lender::of(&node.operands)), ..node }
    }

    /// Gives `result` if this guard, which is a method that gives an `Option`, holds.
    pub fn then(self, result: Node<'a>) -> Self {
        let (Head::Method(name) | Head::Attempt(name)) = self.head else { unreachable!("a guard is a method") };
        let form = result.form;
        Node { head: Head::Attempt(name), ..self }.method("then", [result], form)
    }

    pub fn block(bindings: Bindings<'a>, result: Node<'a>) -> Self {
        if bindings.is_empty() {
            return result;
        }
        let (result, (slots, mut operands)) = (result.lasting(), bindings.into_iter().unzip::<_, _, _, Vec<_>>());
        let form = result.form;
        operands.push(result);
        Node::new(Head::Block(slots), operands, form)
    }

    /// Using it twice costs nothing.
    pub fn is_trivial(&self) -> bool {
        match self.head {
            Head::Method("peek") | Head::Index(_) => self.operands[0].is_trivial(),
            Head::Call(_) | Head::Array | Head::Group => false,
            _ => self.operands.is_empty(),
        }
    }

    /// Itself and all that it is made of.
    pub fn descendants(&self) -> Vec<&Node<'a>> {
        let (mut found, mut next) = (vec![self], 0);
        while let Some(node) = found.get(next) {
            found.extend(&node.operands);
            next += 1;
        }
        found
    }
}

impl Lender {
    pub fn of(nodes: &[Node]) -> Lender {
        nodes.iter().map(|node| node.form.lender()).max().unwrap_or(Lender::Program)
    }
}

impl Form {
    pub fn lender(self) -> Lender {
        if let Form::Borrowed(lender) | Form::Parts(_, lender) = self { lender } else { Lender::Program }
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Form::Int(_) | Form::Float | Form::Number)
    }

    pub fn is_scalar(self) -> bool {
        self.is_numeric() || self == Form::Bool
    }
}
