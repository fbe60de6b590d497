//! Code objects: what all the functions made from one `def` have in common.

mod attributes;
mod contents;
mod def;
mod description;
mod placeholder;
mod positions;
mod replace;
mod shortcut;

use crate::memory::Ref;
use crate::prelude::*;
use crate::types::function::Function;
pub use contents::Inspector;
pub(crate) use def::Fallback;
pub use def::{Def, Stored};
pub use description::Description;
pub use ophid_bytecode::features;
pub use placeholder::{described, placeholder};
pub use positions::Spot;
pub use shortcut::StoredFields;

pub static CODE: TypeDef = TypeDef::of::<Code>("code")
    .doc("The compiled body of a function, class or module.")
    .members(&[attributes::MEMBERS, contents::MEMBERS, positions::MEMBERS, replace::MEMBERS])
    .on_missing(attributes::missing)
    .has_weakrefs();

pub type Entry = fn(Ref<Obj<Function>>, Args) -> PyResult;

#[derive(Clone, Trace, Payload)]
#[payload(CODE)]
pub struct Code {
    /// Runs a call that has exactly one positional argument for each parameter, and has any other bound first.
    #[untraced]
    pub entry: Entry,
    #[untraced]
    pub kind: CodeKind,
    #[untraced]
    pub parameters: Parameters,
    #[untraced]
    pub name: Obj<Str>,
    #[untraced]
    pub qualname: Obj<Str>,
    #[untraced]
    pub filename: Obj<Str>,
    pub first_line: u32,
    /// What tools have asked of `sys.monitoring` for this code. Only the evaluator knows its type.
    #[untraced]
    pub monitored: std::cell::OnceCell<std::rc::Rc<dyn std::any::Any>>,
    /// Its generators can be awaited, which `types.coroutine` asks for.
    pub is_iterable_coroutine: bool,
    /// The [`features`] that it was compiled with, which `compile` inherits.
    pub features: u8,
    /// A module's body that gives a coroutine.
    pub awaits_at_top_level: bool,
    /// Empty until it is asked for, if the evaluator has it. Read it with [`Code::doc`].
    #[untraced]
    pub doc: std::cell::OnceCell<Value>,
    /// The slots of a frame: first the parameters, in the order positional, keyword-only, `*args`, `**kwargs`.
    #[untraced]
    pub variables: Box<[Variable]>,
    /// The names of the cells in a function's closure.
    #[untraced]
    pub free: Box<[Obj<Str>]>,
    /// What describes it, if it is compiled.
    #[untraced]
    pub def: Option<&'static Def>,
    /// What the evaluator runs, unless the code is compiled.
    #[untraced]
    pub script: Option<std::rc::Rc<dyn std::any::Any>>,
    /// The evaluator's pointer into `script`, once that has been loaded.
    pub loaded: std::cell::Cell<Option<std::ptr::NonNull<()>>>,
    #[untraced]
    pub inspector: Option<&'static Inspector>,
    #[untraced]
    pub shortcut: Option<Box<shortcut::Shortcut>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeKind {
    /// What `compile` makes has the namespace as its one parameter; other modules have none.
    Module,
    /// Its one parameter is the namespace.
    Class,
    Function(Flavor),
}

/// What a call gives.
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
    #[inline]
    pub fn count(self) -> usize {
        (self.positional + self.keyword_only) as usize + usize::from(self.star_args) + usize::from(self.star_kwargs)
    }
}

#[derive(Clone)]
pub struct Variable {
    /// Not unique, since each comprehension has variables of its own.
    pub name: Obj<Str>,
    /// The slot holds a cell, once the body has started.
    pub is_cell: bool,
    /// The compiler's own, which Python must not see.
    pub is_hidden: bool,
}

impl Code {
    #[inline]
    pub fn has_future_annotations(&self) -> bool {
        self.features & features::ANNOTATIONS != 0
    }

    #[inline]
    pub fn is_python2(&self) -> bool {
        self.features & features::PYTHON2 != 0
    }

    /// Where a call of a function with this code starts.
    #[inline]
    pub fn entry_for_calls(&self) -> Entry {
        let is_all_positional = self.parameters.count() == self.parameters.positional as usize;
        if is_all_positional { self.entry } else { crate::call::bind_and_call }
    }
}
