//! Syntax trees in the shape of Python's `ast` module: made from text, and lowered in its place.

mod export;
mod import;
mod optimize;
mod signature;

pub use crate::hir::Position;
use crate::hir::{self, Constant};
use crate::{Diagnostic, Options, parse, warnings};
pub use optimize::optimize;
pub use signature::parse_signature;

#[derive(Debug)]
pub struct Node {
    /// The name of its class.
    pub kind: &'static str,
    pub position: Option<Position>,
    /// In the order of the class's `_fields`.
    pub fields: Vec<Item>,
}

#[derive(Debug)]
pub enum Item {
    Missing,
    Node(Node),
    List(Vec<Item>),
    Name(String),
    Constant(Constant),
}

/// A diagnostic whose span means nothing, since there is no text.
pub type Located = (Diagnostic, Position);

/// Why a tree was refused.
#[derive(Debug)]
pub enum Refusal {
    /// No text would give such a tree.
    Malformed(String),
    Syntax(Located),
}

/// Checks only the grammar.
pub fn parse(text: &str, options: Options, warnings: &mut Vec<Diagnostic>) -> Result<Node, Diagnostic> {
    parse::parse(text, options, Some(warnings), export::root)
}

/// The tree is at most [`MAX_NESTING`](crate::MAX_NESTING) nodes deep.
pub fn lower(root: &Node, options: Options, warnings: &mut Vec<Located>) -> Result<hir::Module, Refusal> {
    parse::with_stack(crate::MAX_NESTING, || {
        let (root, text, marks) = import::root(root).map_err(Refusal::Malformed)?;
        let source = parse::Source::built(&text, root, &marks, options);
        let locate = |diagnostic: Diagnostic| {
            let position = parse::marked(&marks, diagnostic.span.start);
            (diagnostic, position)
        };
        let module = parse::check_nesting(&source).and_then(|_| crate::lower_source(&source));
        let module = module.map_err(|error| Refusal::Syntax(locate(error)))?;
        warnings.extend(warnings::in_tree(&source).into_iter().map(locate));
        Ok(module)
    })
}

/// The classes of the parser's operators.
mod operators {
    use ruff_python_ast::{BoolOp, CmpOp, ExprContext, Operator, UnaryOp};

    pub type Table<T> = &'static [(T, &'static str)];

    pub const BOOLEAN: Table<BoolOp> = &[(BoolOp::And, "And"), (BoolOp::Or, "Or")];
    pub const CONTEXTS: Table<ExprContext> =
        &[(ExprContext::Load, "Load"), (ExprContext::Store, "Store"), (ExprContext::Del, "Del")];
    pub const UNARY: Table<UnaryOp> =
        &[(UnaryOp::Invert, "Invert"), (UnaryOp::Not, "Not"), (UnaryOp::UAdd, "UAdd"), (UnaryOp::USub, "USub")];

    macro_rules! same_names {
        ($type:ident: $($name:ident)*) => { &[$(($type::$name, stringify!($name))),*] };
    }

    pub const BINARY: Table<Operator> =
        same_names!(Operator: Add Sub Mult MatMult Div Mod Pow LShift RShift BitOr BitXor BitAnd FloorDiv);
    pub const COMPARISONS: Table<CmpOp> = same_names!(CmpOp: Eq NotEq Lt LtE Gt GtE Is IsNot In NotIn);
}
