//! Scope analysis: which block binds each name, and which variables inner scopes capture.
//!
//! A [`Block`] is a region with names of its own. Most become a scope of the HIR; an inlined comprehension keeps its
//! variables in the scope of its host.

mod collect;
mod definitions;
mod expressions;
mod future;
pub(crate) mod outline;
mod resolve;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use ruff_text_size::{Ranged, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Result;
use crate::parse::Source;
pub(crate) use future::Future;
pub(crate) use resolve::Place;

/// The cells that a class body offers to the scopes inside it.
pub(crate) const CLASS_CELL: &str = "__class__";
pub(crate) const NAMESPACE_CELL: &str = "__classdict__";
/// The numbers of the annotations that were reached. In a module it is a global.
pub(crate) const REACHED_ANNOTATIONS: &str = "__conditional_annotations__";
/// Carries the type parameters of a generic class into its body.
pub(crate) const TYPE_PARAMETERS: &str = ".type_params";

pub(crate) fn analyse(source: &Source) -> Result<Table> {
    let mut table = collect::collect(source, Future::read(source)?)?;
    table.capture()?;
    Ok(table)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BlockId(usize);

impl BlockId {
    pub const MODULE: Self = Self(0);
}

pub(crate) struct Table {
    blocks: Vec<Block>,
    by_node: FxHashMap<(TextRange, Part), BlockId>,
    pub future: Future,
}

/// Tells apart the blocks of one node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Body,
    Signature,
    TypeParameters,
    /// The node is the expression that is evaluated on demand.
    Lazy,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BlockKind {
    Module,
    Class,
    Function,
    AsyncFunction,
    /// Inlined. Holds what messages call it.
    Comprehension(&'static str),
    GeneratorExpression,
    /// Annotations, type parameters, or a lazy alias, bound or default. Holds what messages call it.
    Annotation(&'static str),
}

pub(crate) struct Block {
    pub kind: BlockKind,
    /// Where its name stands. Empty, at its start, if it has none.
    name: TextRange,
    parent: Option<BlockId>,
    /// The block whose scope holds this one's variables: itself, unless it is inlined.
    pub host: BlockId,
    symbols: FxHashMap<String, Symbol>,
    /// The names in its `global` and `nonlocal` statements, in order.
    declarations: Vec<(String, TextRange)>,
    /// Its variables that live in cells.
    pub captured: FxHashSet<String>,
    /// The cells that it takes from outside, each with the block that binds it.
    pub free: BTreeMap<String, BlockId>,
    /// The class whose namespace this annotation block reads.
    pub visible_class: Option<BlockId>,
    privacy: Option<Rc<Privacy>>,
    /// False inside annotations that never run, which capture nothing.
    evaluated: bool,
    /// The block of its variables' annotations.
    pub annotations: Option<BlockId>,
    /// Whether it keeps [`REACHED_ANNOTATIONS`].
    pub tracks_annotations: bool,
    pub yields: bool,
    pub awaits: bool,
}

/// What one block does with one name.
#[derive(Clone, Copy, Default)]
struct Symbol {
    /// How many names the block had met before.
    order: usize,
    used: bool,
    bound: bool,
    /// Bound, other than by an import or as a parameter.
    assigned: bool,
    imported: bool,
    deleted: bool,
    parameter: bool,
    type_parameter: bool,
    annotated: bool,
    global: bool,
    nonlocal: bool,
    /// In a comprehension: stands in the target of a `for`.
    iterated: bool,
    /// In a comprehension: the target of `:=`, which binds further out.
    exported: bool,
}

/// How private names are mangled.
struct Privacy {
    class: String,
    /// Around the body of a generic class, only its type parameters are.
    only: Option<Vec<String>>,
}

impl Table {
    fn ids(&self) -> impl DoubleEndedIterator<Item = BlockId> + ExactSizeIterator + use<> {
        (0..self.blocks.len()).map(BlockId)
    }

    pub fn block_of(&self, node: impl Ranged, part: Part) -> BlockId {
        self.by_node[&(node.range(), part)]
    }
}

impl Index<BlockId> for Table {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id.0]
    }
}

impl IndexMut<BlockId> for Table {
    fn index_mut(&mut self, id: BlockId) -> &mut Block {
        &mut self.blocks[id.0]
    }
}

impl BlockKind {
    fn is_comprehension(self) -> bool {
        matches!(self, Self::Comprehension(_) | Self::GeneratorExpression)
    }

    /// Whether its variables are slots rather than the entries of a namespace.
    pub fn is_function_like(self) -> bool {
        !matches!(self, Self::Module | Self::Class)
    }
}

impl Block {
    fn new(kind: BlockKind, host: BlockId) -> Self {
        Self {
            kind,
            name: TextRange::default(),
            parent: None,
            host,
            symbols: FxHashMap::default(),
            declarations: Vec::new(),
            captured: FxHashSet::default(),
            free: BTreeMap::new(),
            visible_class: None,
            privacy: None,
            evaluated: true,
            annotations: None,
            tracks_annotations: false,
            yields: false,
            awaits: false,
        }
    }

    fn symbol(&self, name: &str) -> Symbol {
        self.symbols.get(name).copied().unwrap_or_default()
    }

    /// In no particular order.
    pub fn bound_names(&self) -> impl Iterator<Item = &str> {
        self.symbols.iter().filter(|(_, symbol)| symbol.bound).map(|(name, _)| name.as_str())
    }

    pub fn deletes(&self, mangled: &str) -> bool {
        self.symbol(mangled).deleted
    }

    pub fn declares_global(&self, name: &str) -> bool {
        self.symbol(&self.mangle(name)).global
    }

    /// `__x` becomes `_Class__x` inside a class.
    pub fn mangle<'a>(&self, name: &'a str) -> Cow<'a, str> {
        let Some(privacy) = &self.privacy else { return name.into() };
        let class = privacy.class.trim_start_matches('_');
        let private = name.starts_with("__") && !name.ends_with("__") && !name.contains('.');
        if private && !class.is_empty() && privacy.only.as_ref().is_none_or(|only| only.iter().any(|n| n == name)) {
            format!("_{class}{name}").into()
        } else {
            name.into()
        }
    }
}
