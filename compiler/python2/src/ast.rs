//! The syntax tree.

use std::ops::Range;

use ophid_frontend::hir::{BinaryOp, CompareOp, Constant, Line, UnaryOp};

/// Byte offsets into the text.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl From<Span> for Range<usize> {
    fn from(span: Span) -> Self {
        span.start..span.end
    }
}

/// Names something that has variables of its own, by an offset that no other has.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct BlockKey(pub usize);

pub(crate) struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
    pub line: Line,
    /// The levels of nesting from here down.
    pub height: usize,
}

pub(crate) type Child<'a> = Box<Expr<'a>>;

pub(crate) enum ExprKind<'a> {
    Name(&'a str),
    Constant(Constant),
    Long(i64),
    /// Encoded as [`Constant::Str`].
    Unicode(Vec<u8>),
    Attribute(Child<'a>, &'a str),
    Item(Child<'a>, Child<'a>),
    /// `object[start:stop]`, with one colon.
    SimpleSlice(Child<'a>, [Option<Child<'a>>; 2]),
    /// Any other slice, as a key.
    Slice([Option<Child<'a>>; 3]),
    Unary(UnaryOp, Child<'a>),
    Not(Child<'a>),
    Repr(Child<'a>),
    Binary(Child<'a>, BinaryOp, Child<'a>),
    Compare(Child<'a>, Vec<(CompareOp, Expr<'a>)>),
    And(Vec<Expr<'a>>),
    Or(Vec<Expr<'a>>),
    /// The test, then the two outcomes.
    Conditional([Child<'a>; 3]),
    Call(Child<'a>, Box<Arguments<'a>>),
    Tuple(Vec<Expr<'a>>),
    List(Vec<Expr<'a>>),
    Set(Vec<Expr<'a>>),
    Dict(Vec<(Expr<'a>, Expr<'a>)>),
    Comprehension(Box<Comprehension<'a>>),
    Lambda(BlockKey, Box<Parameters<'a>>, Child<'a>),
    Yield(Option<Child<'a>>),
}

/// In the order of evaluation.
#[derive(Default)]
pub(crate) struct Arguments<'a> {
    pub positional: Vec<Expr<'a>>,
    pub keywords: Vec<(&'a str, Expr<'a>)>,
    pub star: Option<Expr<'a>>,
    pub double_star: Option<Expr<'a>>,
}

#[derive(Default)]
pub(crate) struct Parameters<'a> {
    /// Each is a name, or a tuple to unpack into.
    pub positional: Vec<Expr<'a>>,
    pub defaults: Vec<Expr<'a>>,
    pub star: Option<&'a str>,
    pub double_star: Option<&'a str>,
}

pub(crate) struct Comprehension<'a> {
    pub block: BlockKey,
    pub product: Product<'a>,
    /// For a dict, the value.
    pub element: Expr<'a>,
    /// At least one.
    pub clauses: Vec<Clause<'a>>,
}

pub(crate) enum Product<'a> {
    List,
    Generator,
    Set,
    /// With the key.
    Dict(Expr<'a>),
}

pub(crate) struct Clause<'a> {
    pub target: Expr<'a>,
    pub iterable: Expr<'a>,
    pub tests: Vec<Expr<'a>>,
}

impl<'a> Comprehension<'a> {
    pub fn key(&self) -> Option<&Expr<'a>> {
        if let Product::Dict(key) = &self.product { Some(key) } else { None }
    }
}

impl<'a> ExprKind<'a> {
    pub fn each_child<'s>(&'s self, mut visit: impl FnMut(&'s Expr<'a>)) {
        match self {
            Self::Name(_) | Self::Constant(_) | Self::Long(_) | Self::Unicode(_) => {}
            Self::Attribute(child, _) | Self::Unary(_, child) | Self::Not(child) | Self::Repr(child) => visit(child),
            Self::Item(left, right) | Self::Binary(left, _, right) => [&**left, right].into_iter().for_each(visit),
            Self::SimpleSlice(object, bounds) => {
                [object].into_iter().chain(bounds.iter().flatten()).for_each(|child| visit(child));
            }
            Self::Slice(parts) => parts.iter().flatten().for_each(|part| visit(part)),
            Self::Compare(first, rest) => [&**first].into_iter().chain(rest.iter().map(|link| &link.1)).for_each(visit),
            Self::And(all) | Self::Or(all) | Self::Tuple(all) | Self::List(all) | Self::Set(all) => {
                all.iter().for_each(visit);
            }
            Self::Conditional(parts) => parts.iter().for_each(|part| visit(part)),
            Self::Call(callee, arguments) => {
                visit(callee);
                let named = arguments.keywords.iter().map(|keyword| &keyword.1);
                arguments
                    .positional
                    .iter()
                    .chain(named)
                    .chain(&arguments.star)
                    .chain(&arguments.double_star)
                    .for_each(visit);
            }
            Self::Dict(pairs) => pairs.iter().flat_map(|(key, value)| [value, key]).for_each(visit),
            Self::Comprehension(node) => {
                for clause in &node.clauses {
                    [&clause.iterable, &clause.target].into_iter().chain(&clause.tests).for_each(&mut visit);
                }
                [&node.element].into_iter().chain(node.key()).for_each(visit);
            }
            Self::Lambda(_, parameters, body) => {
                parameters.defaults.iter().chain(&parameters.positional).chain([&**body]).for_each(visit);
            }
            Self::Yield(value) => value.iter().for_each(|value| visit(value)),
        }
    }
}

pub(crate) struct Stmt<'a> {
    pub kind: StmtKind<'a>,
    /// A simple statement whole, a compound one up to its colon.
    pub span: Span,
    pub line: Line,
}

pub(crate) type Body<'a> = Vec<Stmt<'a>>;

pub(crate) enum StmtKind<'a> {
    Pass,
    Expr(Expr<'a>),
    /// The whole of a text for `eval`.
    Evaluate(Expr<'a>),
    Assign(Vec<Expr<'a>>, Expr<'a>),
    AugAssign(Expr<'a>, BinaryOp, Expr<'a>),
    Delete(Vec<Expr<'a>>),
    Print {
        stream: Option<Expr<'a>>,
        items: Vec<Expr<'a>>,
        ends_line: bool,
    },
    /// The code, and up to two namespaces.
    Exec(Vec<Expr<'a>>),
    Assert(Expr<'a>, Option<Expr<'a>>),
    Raise(Vec<Expr<'a>>),
    Return(Option<Expr<'a>>),
    Break,
    Continue,
    Global(Vec<&'a str>),
    Import(Vec<Alias<'a>>),
    From {
        module: String,
        level: u32,
        names: Vec<Alias<'a>>,
    },
    /// `elif` is an `If` alone in `orelse`.
    If {
        test: Expr<'a>,
        body: Body<'a>,
        orelse: Body<'a>,
    },
    While {
        test: Expr<'a>,
        body: Body<'a>,
        orelse: Body<'a>,
    },
    For {
        target: Expr<'a>,
        iterable: Expr<'a>,
        body: Body<'a>,
        orelse: Body<'a>,
    },
    Try {
        body: Body<'a>,
        handlers: Vec<Handler<'a>>,
        orelse: Body<'a>,
        cleanup: Body<'a>,
    },
    With(Vec<(Expr<'a>, Option<Expr<'a>>)>, Body<'a>),
    Function(Definition<'a>, Parameters<'a>),
    /// With the bases.
    Class(Definition<'a>, Vec<Expr<'a>>),
}

pub(crate) struct Definition<'a> {
    pub block: BlockKey,
    pub decorators: Vec<Expr<'a>>,
    pub name: &'a str,
    /// The line of `def` or `class` itself.
    pub header_line: Line,
    pub body: Body<'a>,
}

pub(crate) struct Handler<'a> {
    pub class: Option<Expr<'a>>,
    pub target: Option<Expr<'a>>,
    pub body: Body<'a>,
    pub span: Span,
    pub line: Line,
}

pub(crate) struct Alias<'a> {
    /// May be dotted, or `*`.
    pub name: String,
    pub rename: Option<&'a str>,
    pub span: Span,
}

impl Alias<'_> {
    pub fn bound_name(&self) -> &str {
        self.rename.or(self.name.split('.').next()).unwrap_or_default()
    }
}

/// The first statement that passes the test, at any depth.
pub(crate) fn find<'s, 'a>(body: &'s [Stmt<'a>], test: &dyn Fn(&Stmt) -> bool) -> Option<&'s Stmt<'a>> {
    body.iter().find_map(|stmt| match &stmt.kind {
        _ if test(stmt) => Some(stmt),
        StmtKind::If { body, orelse, .. }
        | StmtKind::While { body, orelse, .. }
        | StmtKind::For { body, orelse, .. } => find(body, test).or_else(|| find(orelse, test)),
        StmtKind::Try { body, handlers, orelse, cleanup } => {
            let handlers = handlers.iter().map(|handler| &handler.body);
            [body].into_iter().chain(handlers).chain([orelse, cleanup]).find_map(|body| find(body, test))
        }
        StmtKind::With(_, body) => find(body, test),
        StmtKind::Function(definition, _) | StmtKind::Class(definition, _) => find(&definition.body, test),
        _ => None,
    })
}

pub(crate) fn split_docstring<'s, 'a>(body: &'s [Stmt<'a>]) -> (Option<&'s Expr<'a>>, &'s [Stmt<'a>]) {
    match body {
        [Stmt { kind: StmtKind::Expr(doc), .. }, rest @ ..] if doc.text().is_some() => (Some(doc), rest),
        _ => (None, body),
    }
}

impl Expr<'_> {
    /// The value of a string literal of either type.
    pub fn text(&self) -> Option<&[u8]> {
        match &self.kind {
            ExprKind::Constant(Constant::Str(text)) | ExprKind::Unicode(text) => Some(text),
            _ => None,
        }
    }
}
