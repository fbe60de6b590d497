//! What the object model knows of C extensions. The layer that loads them is a crate of its own, which a program has
//! only if it needs it, and which the runtime reaches through the [`Bridge`].

use std::cell::Cell;
use std::ops::Range;

use crate::memory::{Locked, Visitor};
use crate::prelude::*;

/// Most of these are called only for an object that [has a mirror](Value::is_mirrored), which is how C sees it.
pub struct Bridge {
    /// The last reference from Python has gone. If C holds any, the mirror takes one, and this gives `true`.
    pub adopt: fn(&Value) -> bool,
    /// Likewise, but otherwise parts the object from its mirror, whose address it gives.
    pub adopt_or_part: fn(&Value) -> Option<usize>,
    /// Frees the mirror at this address, once the object has gone.
    pub free: fn(usize),
    /// How many references C holds, less the one that the mirror may hold.
    pub references: fn(&Value) -> isize,
    /// Visits what the mirror refers to.
    pub trace: fn(&Value, &mut Visitor),
    /// Drops what the mirror refers to, to break a cycle.
    pub release: fn(&Value),
    /// Makes the objects that only C has seen known to the collector.
    pub before_collection: fn(),
    /// A [watched](Value::watch) container, by identity, is about to change at these positions. Must not touch it.
    pub will_change: fn(u64, Range<usize>),
    /// Brings the mirrors of the containers that have changed up to date.
    pub catch_up: fn(),
    /// A class has another special method of this name, or without one other ancestors.
    pub class_changed: fn(&Obj<Class>, Option<Special>),
    /// An object has another class.
    pub retyped: fn(&Value),
    /// For a function, a method or a class that C has defined, and whose texts C may change at any time.
    pub describe: fn(&Value, Aspect) -> Value,
    pub set_module: fn(&Value, &Value) -> PyResult<()>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aspect {
    Doc,
    Signature,
    Module,
}

static BRIDGE: Locked<Cell<Option<&'static Bridge>>> = Locked::new(Cell::new(None));

pub fn install(bridge: &'static Bridge) {
    BRIDGE.set(Some(bridge));
}

#[inline]
pub(crate) fn installed() -> Option<&'static Bridge> {
    BRIDGE.get()
}

pub(crate) fn bridge() -> &'static Bridge {
    installed().expect("only the bridge makes foreign objects and mirrors")
}

/// What a C extension has said about a class that it defined.
pub struct ForeignClass {
    /// With its module.
    pub name: String,
    /// `__flags__`
    pub flags: Cell<u64>,
    pub basic_size: usize,
    pub item_size: usize,
    /// Its instances are larger than those of its base.
    pub adds_state: bool,
    /// Its instances must come from its own `__new__`.
    pub has_constructor: bool,
    /// Its `__getitem__` takes no positions, and so does not make it iterable.
    pub is_keyed: bool,
}

impl ForeignClass {
    pub const IMMUTABLE: u64 = 1 << 8;
    pub const HEAP_TYPE: u64 = 1 << 9;
    pub const SUBCLASSABLE: u64 = 1 << 10;

    pub fn has(&self, flag: u64) -> bool {
        self.flags.get() & flag != 0
    }
}

/// An attribute that lies in a C structure, or that C computes.
pub trait Accessor {
    fn get(&self, object: &Value) -> PyResult;

    /// `None` deletes.
    fn set(&self, object: &Value, value: Option<&Value>) -> PyResult<()>;

    fn doc(&self) -> Option<String>;

    /// Of its definition in C.
    fn address(&self) -> usize;
}

impl Obj<Class> {
    /// Whether `test` holds for a class that C has defined, along the line of bases.
    pub fn has_foreign_base(&self, test: fn(&ForeignClass) -> bool) -> bool {
        let bases = || std::iter::successors(Some(self.clone()), |class| class.base());
        installed().is_some() && bases().any(|class| class.foreign().is_some_and(test))
    }
}
