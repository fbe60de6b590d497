//! The buffer protocol: how one object lends its bytes to another.
//!
//! A function that reads bytes takes a [`BytesLike`], and one that fills them takes a [`Writable`]. A type that lends
//! its bytes keeps them in a [`Store`], implements [`Exporter`], and defines `__buffer__` with [`Buffer::export`].

mod argument;
mod format;
mod lease;
mod store;

use std::cell::Ref;
use std::ops::Range;

pub use argument::{Borrowed, BytesLike, Writable};
pub use format::{Format, Item, Packed};
use lease::Lease;
pub use lease::release_view;
pub use store::{Exporter, Store};

use crate::prelude::*;
use crate::types::bytearray::ByteArray;
use crate::types::bytes::Bytes;
use crate::types::memoryview::MemoryView;
use crate::types::slice::Span;

/// A view of the items of an object, which cannot change its size while the view exists.
#[derive(Trace)]
pub struct Buffer {
    /// A `bytes`, or an object in which `find_store` finds one.
    owner: Value,
    lease: Option<Obj<Lease>>,
    #[untraced]
    find_store: fn(&Value) -> Option<&Store>,
    #[untraced]
    pub(crate) layout: Layout,
}

#[derive(Clone, Copy)]
pub(crate) struct Layout {
    /// Where the first item starts.
    offset: usize,
    pub count: usize,
    /// The bytes from one item to the next.
    pub stride: i64,
    pub format: Format,
    pub is_readonly: bool,
}

impl Layout {
    fn whole(size: usize, format: Format, is_readonly: bool) -> Layout {
        Layout { offset: 0, count: size / format.size(), stride: format.size() as i64, format, is_readonly }
    }

    /// The bytes of an item, which must exist.
    #[inline]
    pub fn item(&self, index: usize) -> Range<usize> {
        let start = (self.offset as i64 + index as i64 * self.stride) as usize;
        start..start + self.format.size()
    }

    /// The bytes of all items, if they are contiguous.
    fn range(&self) -> Range<usize> {
        self.offset..self.offset + self.count * self.format.size()
    }

    pub fn select(&mut self, span: Span) {
        if span.count > 0 {
            self.offset = self.item(span.start as usize).start;
        }
        (self.count, self.stride) = (span.count, self.stride.saturating_mul(span.step));
    }

    /// Reads contiguous bytes as items of another format.
    pub fn cast(&mut self, format: Format) {
        *self = Layout { offset: self.offset, ..Layout::whole(self.range().len(), format, self.is_readonly) };
    }
}

impl Buffer {
    /// All of an object's store, for writing too.
    pub fn export<T: Exporter>(object: &Obj<T>, format: Format) -> Buffer {
        object.store().pin();
        Buffer {
            owner: object.to_value(),
            lease: None,
            find_store: |owner| owner.downcast::<T>().map(|owner| owner.store()),
            layout: Layout::whole(object.store().len(), format, false),
        }
    }

    pub fn of_bytes(bytes: &Obj<Bytes>) -> Buffer {
        let layout = Layout::whole(bytes.as_slice().len(), Format::BYTE, true);
        Buffer { owner: bytes.to_value(), lease: None, find_store: |_| None, layout }
    }

    /// Whether the object's class takes part in the protocol.
    pub fn is_supported(object: &Value) -> bool {
        object.special(Special::Buffer).is_some()
    }

    /// `None` if the object takes no part in the protocol. Only a `__buffer__` written in Python sees `flags`.
    pub fn find(object: &Value, flags: i64) -> PyResult<Option<Buffer>> {
        if let Some(view) = object.downcast::<MemoryView>() {
            view.buffer().map(Some)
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
        self.lease.as_ref().map_or(&self.owner, |lease| &lease.exporter)
    }

    /// In bytes.
    pub fn size(&self) -> usize {
        self.layout.range().len()
    }

    pub fn format(&self) -> Format {
        self.layout.format
    }

    pub fn is_contiguous(&self) -> bool {
        self.layout.count == 1 || self.layout.stride == self.format().size() as i64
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

    /// The item at an index, which must exist.
    #[inline]
    pub(crate) fn get(&self, index: usize) -> PyResult {
        self.format().item.unpack(&self.read(self.layout.item(index)))
    }

    /// Stores a plain number that fits at an index, which must exist. `None` in any other case.
    #[inline]
    pub(crate) fn set_simply(&self, index: usize, value: &Value) -> Option<()> {
        let mut bytes = self.store().filter(|_| !self.layout.is_readonly)?.try_write()?;
        self.format().item.set(&mut bytes[self.layout.item(index)], 0, value)
    }

    /// The items one after another.
    pub fn to_vec(&self) -> Vec<u8> {
        if self.is_contiguous() {
            return self.read(self.layout.range()).to_vec();
        }
        let mut bytes = Vec::with_capacity(self.size());
        (0..self.layout.count).for_each(|index| bytes.extend_from_slice(&self.read(self.layout.item(index))));
        bytes
    }

    /// Overwrites existing items, from `first` on.
    #[inline]
    pub(crate) fn put(&self, first: usize, items: &[u8]) -> PyResult<()> {
        let Some(store) = self.store() else { fail!(TypeError, "cannot modify read-only memory") };
        let mut bytes = store.write()?;
        if self.is_contiguous() {
            bytes[self.layout.item(first).start..][..items.len()].copy_from_slice(items);
        } else {
            for (index, item) in (first..).zip(items.chunks(self.format().size())) {
                bytes[self.layout.item(index)].copy_from_slice(item);
            }
        }
        Ok(())
    }
}

impl Clone for Buffer {
    fn clone(&self) -> Buffer {
        self.store().inspect(|store| store.pin());
        Buffer { owner: self.owner.clone(), lease: self.lease.clone(), ..*self }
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
    pub const STRIDES: i64 = 0x18;
    pub const FULL_READONLY: i64 = 0x11C;
}
