//! The part that memory management has in *mirrors*, which are how C extensions see objects.

use std::mem::ManuallyDrop;
use std::ops::Range;

use super::header::{Flag, Header};
use super::{Dict, Value};
use crate::buffer::{Exporter, Store};
use crate::object::{TypeDef, foreign};
use crate::types::bytearray::ByteArray;
use crate::types::set::Set;
use crate::{Payload, Trace};

impl Value {
    #[inline(always)]
    pub fn is_mirrored(&self) -> bool {
        self.has_flag(Flag::Mirrored)
    }

    /// From now on, the bridge hears of the object's end, or does not.
    pub fn set_mirrored(&self, is_mirrored: bool) {
        self.set_flag(Flag::Mirrored, is_mirrored);
    }

    /// From now on, the bridge hears of changes to this list, or does not. Of a dict, a set or a `bytearray` it hears
    /// once, when the size may change.
    pub fn watch(&self, is_watched: bool) {
        if let Some(dict) = self.downcast::<Dict>() {
            dict.report_change(is_watched);
        } else if let Some(set) = self.downcast::<Set>() {
            set.is_watched.set(is_watched);
        } else if let Some(array) = self.downcast::<ByteArray>() {
            array.store().watched_as.set(if is_watched { self.identity() } else { 0 });
        } else {
            self.set_flag(Flag::Watched, is_watched);
        }
    }

    /// For an object that stands for one whose finaliser has run.
    pub fn skip_finalizer(&self) {
        self.set_flag(Flag::Finalized, true);
    }

    /// The references from Python's side alone, with the one that a mirror may hold.
    #[inline(always)]
    pub fn own_reference_count(&self) -> Option<usize> {
        self.header().map(|header| header.count() as usize)
    }

    /// The value with this [identity](Value::identity), on loan.
    ///
    /// # Safety
    /// There is such a value, and it lives for as long as the result is used.
    #[inline(always)]
    pub unsafe fn from_identity(identity: u64) -> ManuallyDrop<Value> {
        // SAFETY: a value is its identity.
        ManuallyDrop::new(unsafe { std::mem::transmute::<u64, Value>(identity) })
    }
}

/// Tells the bridge that the watched container with this payload is about to change.
#[cold]
#[inline(never)]
pub(crate) fn will_change(payload: usize, positions: Range<usize>) {
    (foreign::bridge().will_change)((payload - size_of::<Header>()) as u64, positions);
}

static WINDOW: TypeDef = TypeDef::of::<Window>("_foreign_memory");

/// Bytes that belong to foreign code, for a buffer to show.
#[derive(Trace, Payload)]
#[payload(WINDOW)]
pub struct Window {
    #[untraced]
    store: ManuallyDrop<Store>,
    pub(crate) exporter: Value,
    keeper: Value,
}

impl Window {
    /// `exporter` is what a `memoryview` shows as its object.
    ///
    /// # Safety
    /// There are `size` bytes at `address` for as long as `exporter` and `keeper` live.
    pub unsafe fn new(address: *mut u8, size: usize, exporter: Value, keeper: Value) -> Window {
        let address = if address.is_null() { std::ptr::dangling_mut() } else { address };
        // SAFETY: the caller's promise. The vector is never dropped, and no buffer lets it change its size.
        let bytes = unsafe { Vec::from_raw_parts(address, size, size) };
        Window { store: ManuallyDrop::new(Store::new(bytes)), exporter, keeper }
    }
}

impl Exporter for Window {
    fn store(&self) -> &Store {
        &self.store
    }
}
