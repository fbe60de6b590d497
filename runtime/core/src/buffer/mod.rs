//! The buffer protocol: how one object lends its bytes to another.
//!
//! A function that reads bytes takes a [`BytesLike`], and one that fills them takes a [`Writable`]. A type that lends
//! its bytes keeps them in a [`Store`], implements [`Exporter`], and defines `__buffer__` with [`Buffer::export`].

mod argument;
mod format;
mod layout;
mod lease;
mod store;

use std::cell::{Ref, RefMut};
use std::ops::Range;
use std::rc::Rc;

pub use argument::{Borrowed, BytesLike, Writable};
pub use format::{Format, Item, Packed};
pub use layout::Dimension;
pub(crate) use layout::Layout;
use lease::Lease;
pub use lease::release_view;
pub use store::{Exporter, Store};

use crate::memory::Window;
use crate::prelude::*;
use crate::types::bytearray::ByteArray;
use crate::types::bytes::Bytes;
use crate::types::memoryview::MemoryView;

/// A view of the items of an object, which cannot change its size while the view exists.
#[derive(Trace)]
pub struct Buffer {
    /// A `bytes`, or an object in which `find_store` finds one.
    owner: Value,
    lease: Option<Obj<Lease>>,
    /// Shared with the `memoryview` that lent it, which refuses to be released meanwhile.
    #[untraced]
    pub(crate) loan: Option<Rc<()>>,
    #[untraced]
    find_store: fn(&Value) -> Option<&Store>,
    #[untraced]
    pub(crate) layout: Layout,
}

impl Buffer {
    /// All of an object's store, for writing too.
    pub fn export<T: Exporter>(object: &Obj<T>, format: Format) -> Buffer {
        object.store().pin();
        Buffer {
            owner: object.to_value(),
            lease: None,
            loan: None,
            find_store: |owner| owner.downcast::<T>().map(|owner| owner.store()),
            layout: Layout::whole(object.store().len(), format, false),
        }
    }

    /// Foreign memory, in which the item whose indices are all zero starts at `offset`.
    pub fn of_window(
        window: Window,
        offset: usize,
        dimensions: &[Dimension],
        format: Format,
        is_readonly: bool,
    ) -> Buffer {
        let mut buffer = Buffer::export(&Obj::new(window), Format::BYTE);
        buffer.layout = Layout::strided(offset, dimensions, format, is_readonly);
        buffer
    }

    pub fn of_bytes(bytes: &Obj<Bytes>) -> Buffer {
        let layout = Layout::whole(bytes.as_slice().len(), Format::BYTE, true);
        Buffer { owner: bytes.to_value(), lease: None, loan: None, find_store: |_| None, layout }
    }

    /// Whether the object's class takes part in the protocol.
    pub fn is_supported(object: &Value) -> bool {
        object.special(Special::Buffer).is_some()
    }

    /// `None` if the object takes no part in the protocol. Only a `__buffer__` written in Python sees `flags`.
    pub fn find(object: &Value, flags: i64) -> PyResult<Option<Buffer>> {
        if let Some(view) = object.downcast::<MemoryView>() {
            view.lend().map(Some)
        } else if let Some(bytes) = object.exact::<Bytes>() {
            Ok(Some(Buffer::of_bytes(bytes)))
        } else if let Some(array) = object.exact::<ByteArray>() {
            Ok(Some(Buffer::export(array, Format::BYTE)))
        } else {
            lease::request(object, flags)
        }
    }

    /// The object that was asked for the buffer.
    pub fn exporter(&self) -> &Value {
        let owner = self.owner.downcast::<Window>().map_or(&self.owner, |window| &window.exporter);
        self.lease.as_ref().map_or(owner, |lease| &lease.exporter)
    }

    /// Of the item whose indices are all zero. It holds for as long as the buffer exists.
    pub fn address(&self) -> *mut u8 {
        self.read(0..0).as_ptr().wrapping_add(self.layout.range().start).cast_mut()
    }

    pub fn dimensions(&self) -> impl Iterator<Item = Dimension> {
        self.layout.all_dimensions()
    }

    pub fn is_readonly(&self) -> bool {
        self.layout.is_readonly
    }

    /// Whether it is contiguous with the first index changing fastest.
    pub fn is_column_major(&self) -> bool {
        self.layout.is_column_major()
    }

    /// All its bytes in the order of memory, if it is contiguous in either way.
    pub fn into_raw(mut self) -> Option<Buffer> {
        (self.is_contiguous() || self.is_column_major()).then(|| {
            self.layout.cast(Format::BYTE);
            self
        })
    }

    /// In bytes.
    pub fn size(&self) -> usize {
        self.layout.range().len()
    }

    pub fn format(&self) -> Format {
        self.layout.format
    }

    pub fn is_contiguous(&self) -> bool {
        self.layout.is_contiguous()
    }

    /// May err towards `true`.
    pub(crate) fn shares_bytes_with(&self, other: &Buffer) -> bool {
        self.owner.is(&other.owner) || [self, other].iter().any(|buffer| buffer.owner.downcast::<Window>().is_some())
    }

    #[inline]
    fn store(&self) -> Option<&Store> {
        (self.find_store)(&self.owner)
    }

    #[inline]
    fn read(&self, range: Range<usize>) -> Borrowed<'_> {
        match self.store() {
            Some(store) => Borrowed::Shared(Ref::map(store.read(), |bytes| &bytes[range])),
            None => Borrowed::Plain(self.owner.downcast::<Bytes>().map_or(&[], |bytes| &bytes.as_slice()[range])),
        }
    }

    /// The item in these bytes.
    #[inline]
    pub(crate) fn get(&self, place: Range<usize>) -> PyResult {
        self.format().item.unpack(&self.read(place))
    }

    /// Stores a plain number that fits at an existing index of the only dimension. `None` in any other case.
    #[inline]
    pub(crate) fn set_simply(&self, index: usize, value: &Value) -> Option<()> {
        let mut bytes = self.store().filter(|_| !self.layout.is_readonly)?.try_write()?;
        self.format().item.set(&mut bytes[self.layout.row(index)], 0, value)
    }

    /// Lends the items one after another. They are copied only if they are not contiguous.
    pub(crate) fn scan<R>(&self, read: impl FnOnce(&[u8]) -> R) -> R {
        if self.is_contiguous() { read(&self.read(self.layout.range())) } else { read(&self.to_vec()) }
    }

    /// The items one after another.
    pub fn to_vec(&self) -> Vec<u8> {
        if self.is_contiguous() {
            return self.read(self.layout.range()).to_vec();
        }
        let mut bytes = Vec::with_capacity(self.size());
        self.layout.items().for_each(|item| bytes.extend_from_slice(&self.read(item)));
        bytes
    }

    fn write(&self) -> PyResult<RefMut<'_, [u8]>> {
        self.store().ok_or_else(|| error!(TypeError, "cannot modify read-only memory"))?.write()
    }

    /// Overwrites the item in these bytes.
    pub(crate) fn put(&self, place: Range<usize>, item: &Packed) -> PyResult<()> {
        self.write()?[place].copy_from_slice(&item[..self.format().size()]);
        Ok(())
    }

    /// Overwrites every item of the only dimension.
    pub(crate) fn fill(&self, items: &[u8]) -> PyResult<()> {
        let mut bytes = self.write()?;
        if self.is_contiguous() {
            bytes[self.layout.range()].copy_from_slice(items);
        } else {
            for (index, item) in items.chunks(self.format().size().max(1)).enumerate() {
                bytes[self.layout.row(index)].copy_from_slice(item);
            }
        }
        Ok(())
    }
}

impl Clone for Buffer {
    fn clone(&self) -> Buffer {
        self.store().inspect(|store| store.pin());
        let (owner, lease, loan) = (self.owner.clone(), self.lease.clone(), self.loan.clone());
        Buffer { owner, lease, loan, find_store: self.find_store, layout: self.layout.clone() }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        self.store().inspect(|store| store.unpin());
    }
}

/// A `memoryview`, as `__buffer__` returns it.
impl From<Buffer> for Value {
    fn from(buffer: Buffer) -> Value {
        Value::new(MemoryView::new(buffer))
    }
}

/// The values of `inspect.BufferFlags`.
pub mod flags {
    pub const SIMPLE: i64 = 0;
    pub const WRITABLE: i64 = 1;
    pub const FORMAT: i64 = 4;
    pub const SHAPE: i64 = 8;
    pub const STRIDES: i64 = 0x18;
    pub const C_CONTIGUOUS: i64 = 0x38;
    pub const F_CONTIGUOUS: i64 = 0x58;
    pub const ANY_CONTIGUOUS: i64 = 0x98;
    pub const FULL_READONLY: i64 = 0x11C;
}
