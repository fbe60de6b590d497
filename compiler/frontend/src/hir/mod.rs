//! The structured intermediate form of a module.
//!
//! Names are resolved and mangled, and whatever can be said with simpler nodes has been. `if`, loops, `try`
//! and `with` stay as they are, so that the generated Rust has the shape of the Python.

mod describe;
mod expr;
mod intrinsic;
mod stmt;
pub mod survey;
pub mod visit;

pub use describe::NameLists;
pub use expr::{Argument, BinaryOp, CompareOp, Constant, Conversion, DictItem, Element, Expr, ExprKind, Function};
pub use expr::{TextPart, UnaryOp};
pub use intrinsic::Intrinsic;
pub use stmt::{Handler, Stmt, StmtKind, Target};

/// A line of the source, counted from 1.
pub type Line = u32;

pub use ophid_bytecode::{Position, features};

/// What a node's [`Position`] has beside its line.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    column: u32,
    end_line: Line,
    end_column: u32,
}

impl Extent {
    pub fn of(Position { column, end_line, end_column, .. }: Position) -> Self {
        Extent { column, end_line, end_column }
    }

    pub fn from_line(self, line: Line) -> Position {
        Position { line, column: self.column, end_line: self.end_line, end_column: self.end_column }
    }
}

/// Two nodes on one line that say the same are equal.
impl PartialEq for Extent {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// An index into [`Module::scopes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ScopeId(pub u32);

/// An index into [`Scope::locals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub u32);

/// An index into [`Scope::free`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FreeId(pub u32);

#[derive(Clone, Debug, PartialEq)]
pub struct Module {
    /// The module's body first, then the scopes inside it in source order.
    pub scopes: Vec<Scope>,
    /// Every import statement, wherever it stands, for the import graph.
    pub imports: Vec<Import>,
    /// Of [`features`].
    pub features: u8,
}

impl Module {
    pub fn scope(&self, id: ScopeId) -> &Scope {
        &self.scopes[id.0 as usize]
    }
}

/// One module named by an import statement.
#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    /// The dotted name as written; empty in `from . import x`.
    pub module: String,
    /// The number of leading dots.
    pub level: u32,
    /// The names after `from … import`, any of which may be a submodule. May be `*`.
    pub names: Vec<String>,
    /// Byte offsets into the decoded source.
    pub span: std::ops::Range<usize>,
    pub reach: Reach,
}

/// How sure an import is to run, and to matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// Runs whenever its module does.
    Always,
    /// Inside a function, a branch or a loop.
    Sometimes,
    /// Inside a `try` that catches `ImportError` and goes on, or under `if TYPE_CHECKING`.
    Guarded,
}

/// What becomes one code object.
#[derive(Clone, Debug, PartialEq)]
pub struct Scope {
    /// `co_name`: `total`, `<module>`, `<lambda>`, `<genexpr>`, `__annotate__`.
    pub name: String,
    pub qualname: String,
    pub kind: ScopeKind,
    pub flavor: Flavor,
    /// `co_firstlineno`: the line of the first decorator, if there is one.
    pub first_line: Line,
    /// The line of `def`, `class` or `lambda` itself.
    pub header_line: Line,
    /// A function's docstring, without its indentation. Modules and classes assign `__doc__` in their body.
    pub doc: Option<Vec<u8>>,
    pub parameters: Parameters,
    /// The parameters first: positional, keyword-only, `*args`, `**kwargs`. Then the rest, in order of first use.
    pub locals: Vec<Local>,
    /// The names of the cells taken from enclosing scopes, sorted.
    pub free: Vec<String>,
    /// Falling off the end returns `None`.
    pub body: Vec<Stmt>,
}

impl Scope {
    pub fn local(&self, id: LocalId) -> &Local {
        &self.locals[id.0 as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    Module,
    /// Runs with a namespace, and returns its `__class__` cell if it has one.
    Class,
    /// A `def` or a `lambda`.
    Function,
    /// Takes one parameter, `.0`: the iterator of its first `for`.
    GeneratorExpression,
    /// A function that the language defines: `__annotate__`, type parameters, a lazy alias or bound.
    Annotation,
}

/// What a call of the scope gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flavor {
    Plain,
    Generator,
    Coroutine,
    AsyncGenerator,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Parameters {
    /// Includes the positional-only ones.
    pub positional: u32,
    pub positional_only: u32,
    pub keyword_only: u32,
    pub star_args: bool,
    pub star_kwargs: bool,
}

impl Parameters {
    pub fn count(&self) -> usize {
        (self.positional + self.keyword_only) as usize + usize::from(self.star_args) + usize::from(self.star_kwargs)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Local {
    /// Not unique: each comprehension has locals of its own.
    pub name: String,
    pub role: Role,
    /// An inner scope captures it, so the slot holds a cell, made when the scope is entered.
    pub is_cell: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Variable,
    /// The target of an inlined list, set or dict comprehension.
    Comprehension,
    /// Made by desugaring and invisible to Python. Its name says what it holds: `subject`, `items`.
    Temporary,
}

/// Where a name lives.
#[derive(Clone, Debug, PartialEq)]
pub enum Variable {
    /// A slot of this scope; the content of its cell if it [is one](Local::is_cell).
    Local(LocalId),
    /// The content of a cell of an enclosing scope.
    Free(FreeId),
    /// The module's globals, then the builtins.
    Global(String),
    /// The namespace of a class body, or of code from `compile`; reading falls back to [`Variable::Global`].
    Name(String),
}

/// A cell itself, rather than its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellRef {
    Local(LocalId),
    Free(FreeId),
}
