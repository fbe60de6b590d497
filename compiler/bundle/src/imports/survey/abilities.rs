//! The ways in which code can come by a module that none of its statements imports.

use ophid_frontend::hir::{Argument, Constant, Expr, ExprKind, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ability {
    /// It needs the parser.
    Compile,
    /// By a name, or through source text.
    Import,
    /// It may ask for a codec or an error handler that is not part of the core.
    ChooseCodec,
    /// It may fetch an attribute or a builtin that it does not name, and so have any other ability.
    Reflect,
}

impl Ability {
    pub const ALL: [Self; 4] = [Self::Compile, Self::Import, Self::ChooseCodec, Self::Reflect];
}

const REFLECTING_BUILTINS: [&str; 4] = ["getattr", "globals", "locals", "vars"];
const REFLECTING_ATTRIBUTES: [&str; 7] =
    ["f_builtins", "f_globals", "f_locals", "meta_path", "modules", "mro", "path_hooks"];
/// Any other special name may lead into the object model.
const PLAIN_SPECIAL_NAMES: &str = "__all__ __cause__ __class__ __contains__ __context__ __debug__ __doc__ __enter__ \
    __eq__ __exit__ __file__ __getitem__ __hash__ __init__ __iter__ __len__ __lt__ __module__ __name__ __next__ \
    __qualname__ __repr__ __setitem__ __str__ __version__";

/// The core has these, and they import nothing.
const CORE_CODECS_AND_HANDLERS: &str = "ascii latin-1 latin1 utf-8 utf8 backslashreplace ignore replace strict \
    surrogateescape";

fn is_special(name: &str) -> bool {
    name.starts_with("__") && name.ends_with("__") && PLAIN_SPECIAL_NAMES.split(' ').all(|plain| plain != name)
}

pub fn global_name(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Load { variable: Variable::Global(name) | Variable::Name(name), .. } => Some(name),
        _ => None,
    }
}

pub fn attribute_name(expr: &Expr) -> Option<&str> {
    if let ExprKind::Attribute { name, .. } = &expr.kind { Some(name) } else { None }
}

/// The last part of a name that may be dotted.
pub fn last_name(expr: &Expr) -> Option<&str> {
    global_name(expr).or_else(|| attribute_name(expr))
}

pub fn literal(expr: &Expr) -> Option<&str> {
    if let ExprKind::Constant(Constant::Str(text)) = &expr.kind { str::from_utf8(text).ok() } else { None }
}

pub fn reflects(expr: &Expr) -> bool {
    global_name(expr).is_some_and(|name| REFLECTING_BUILTINS.contains(&name) || is_special(name))
        || attribute_name(expr).is_some_and(is_reflecting_member)
}

pub fn is_reflecting_member(name: &str) -> bool {
    REFLECTING_ATTRIBUTES.contains(&name) || is_special(name)
}

/// If the value may be a builtin that takes an encoding, the position of that among its arguments.
pub fn encoding_position(expr: &Expr) -> Option<usize> {
    match (global_name(expr), attribute_name(expr), &expr.kind) {
        (_, Some("decode" | "encode" | "reconfigure"), _) => Some(0),
        (Some("bytearray" | "bytes" | "str" | "type"), ..) | (_, Some("__class__"), _) => Some(1),
        (.., ExprKind::Call { callee, .. }) if global_name(callee) == Some("type") => Some(1),
        (Some("open"), ..) => Some(3),
        _ => None,
    }
}

pub fn chooses_codec(callee: &Expr, arguments: &[Argument]) -> bool {
    let is_core = |value: &Expr| {
        let is_listed = |name: &str| CORE_CODECS_AND_HANDLERS.split(' ').any(|core| core.eq_ignore_ascii_case(name));
        value.kind == ExprKind::Constant(Constant::None) || literal(value).is_some_and(is_listed)
    };
    let position = encoding_position(callee);
    arguments.iter().enumerate().any(|(index, argument)| match argument {
        Argument::Keyword(name, value) => (name == "encoding" || name == "errors") && !is_core(value),
        Argument::Positional(value) => position.is_some_and(|first| index >= first) && !is_core(value),
        Argument::Star(_) | Argument::DoubleStar(_) => position.is_some(),
    })
}

/// Whether the builtin that is called neither keeps the functions among its arguments nor gives them an encoding.
pub fn only_inspects(callee: &Expr, arguments: &[Argument]) -> bool {
    let is_pair = matches!(arguments, [Argument::Positional(_), Argument::Positional(_)]);
    match global_name(callee) {
        Some("isinstance" | "issubclass" | "print" | "repr") => true,
        Some("map") => is_pair && matches!(global_name(arguments[0].value()), Some("bytes" | "str")),
        _ => false,
    }
}
