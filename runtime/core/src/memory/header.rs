//! The sixteen bytes that start every heap object.

use std::cell::Cell;

use super::ShapeId;

/// The types that fast paths test for. Each number is both the kind of the payload and the shape of the exact type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u16)]
pub enum Core {
    Object = 1,
    Type,
    Tuple,
    Str,
    Dict,
    List,
    Int,
    Bool,
    Float,
    NoneType,
    NotImplementedType,
    EllipsisType,
    Function,
    Method,
    Builtin,
    MethodDescriptor,
    Cell,
    Slice,
    Range,
    ListIterator,
    RangeIterator,
    Generator,
}

impl Core {
    pub(crate) const COUNT: usize = Core::Generator as usize;

    #[inline(always)]
    pub const fn shape(self) -> ShapeId {
        ShapeId(self as u32)
    }

    /// The number of attribute words before an object of exactly this type.
    #[inline(always)]
    pub(super) const fn words(self) -> usize {
        matches!(self, Core::Function) as usize
    }
}

#[derive(Clone, Copy)]
#[repr(i64)]
pub(crate) enum Flag {
    /// Its finaliser has run, and will not run again.
    Finalized = 1 << 16,
    /// The table of weak references has an entry for it.
    WeaklyReferenced = 1 << 17,
    /// A string that is in the table of interned strings.
    Interned = 1 << 18,
    /// An interned string for which a cache has found a builtin.
    CachedBuiltin = 1 << 19,
    /// A C extension has seen it, and may hold references that are not in its count.
    Mirrored = 1 << 20,
    /// A list whose mirror must hear of each change.
    Watched = 1 << 21,
}

const COUNT_SHIFT: u32 = 24;
const ONE_REFERENCE: i64 = 1 << COUNT_SHIFT;

#[repr(C)]
pub(super) struct Header {
    /// From the top: the reference count less one (40 bits, so that it cannot overflow, and the last release shows
    /// as the sign), the flags (8 bits), the kind of the payload (16 bits).
    bits: Cell<i64>,
    pub shape: Cell<ShapeId>,
    /// The object's place in the collector's lists; zero if it is not tracked.
    pub tracked: Cell<u32>,
}

const _: () = assert!(size_of::<Header>() == 16);

impl Header {
    #[inline(always)]
    pub fn new(kind: u16, shape: ShapeId) -> Self {
        Header { bits: Cell::new(kind.into()), shape: Cell::new(shape), tracked: Cell::new(0) }
    }

    #[inline(always)]
    pub fn kind(&self) -> u16 {
        self.bits.get() as u16
    }

    #[inline(always)]
    pub fn count(&self) -> i64 {
        (self.bits.get() >> COUNT_SHIFT) + 1
    }

    #[inline(always)]
    pub fn retain(&self) {
        self.bits.set(self.bits.get().wrapping_add(ONE_REFERENCE));
    }

    /// Whether that was the last reference.
    #[inline(always)]
    pub fn release(&self) -> bool {
        let bits = self.bits.get().wrapping_sub(ONE_REFERENCE);
        self.bits.set(bits);
        bits < 0
    }

    /// Whether it did.
    #[inline(always)]
    pub fn release_unless_last(&self) -> bool {
        (self.bits.get() >= ONE_REFERENCE).then(|| self.bits.set(self.bits.get() - ONE_REFERENCE)).is_some()
    }

    #[inline(always)]
    pub fn has(&self, flag: Flag) -> bool {
        self.bits.get() & flag as i64 != 0
    }

    #[inline(always)]
    pub fn set(&self, flag: Flag, on: bool) {
        self.bits.set(self.bits.get() & !(flag as i64) | if on { flag as i64 } else { 0 });
    }
}
