//! Bytes that can change, and that count the buffers which look at them.

use std::cell::{Cell, Ref, RefCell, RefMut};

use super::Item;
use crate::memory::{try_reserve, try_vec};
use crate::prelude::*;
use crate::types::slice::Span;

/// The payload of a type that lends its bytes.
pub trait Exporter: crate::memory::Payload {
    /// Always the same one.
    fn store(&self) -> &Store;
}

/// A change while the bytes are being read is a `BufferError`. Run no Python code while they are borrowed for writing.
#[derive(Default, Trace)]
pub struct Store {
    bytes: RefCell<Vec<u8>>,
    /// How many of the first bytes have been deleted, so that a queue need not move the others each time.
    skipped: Cell<usize>,
    exports: Cell<usize>,
    /// The identity of its object, while a mirror points to the bytes.
    pub(crate) watched_as: Cell<u64>,
    /// The message for a refused change of size, if it is not that of `bytearray`.
    refusal: Option<&'static str>,
    #[untraced]
    pub(crate) items: Item,
}

impl Store {
    pub fn new(bytes: Vec<u8>) -> Store {
        Store { bytes: RefCell::new(bytes), ..Store::default() }
    }

    pub fn refusing_with(self, message: &'static str) -> Store {
        Store { refusal: Some(message), ..self }
    }

    /// Its items are these, rather than bytes.
    pub fn of_items(self, items: Item) -> Store {
        Store { items, ..self }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.bytes.borrow().len() - self.skipped.get()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn capacity(&self) -> usize {
        self.bytes.borrow().capacity()
    }

    pub(super) fn pin(&self) {
        self.exports.update(|count| count + 1);
    }

    pub(super) fn unpin(&self) {
        self.exports.update(|count| count - 1);
    }

    pub fn is_exported(&self) -> bool {
        self.exports.get() > 0
    }

    #[inline]
    pub fn read(&self) -> Ref<'_, [u8]> {
        Ref::map(self.bytes.borrow(), |bytes| &bytes[self.skipped.get()..])
    }

    /// The vector and how many of its bytes are skipped, if nothing borrows it now.
    #[inline(always)]
    pub(crate) fn idle(&self) -> Option<(*mut Vec<u8>, usize)> {
        let is_idle = self.bytes.try_borrow_mut().is_ok();
        is_idle.then(|| (self.bytes.as_ptr(), self.skipped.get()))
    }

    /// Where the bytes are until the size changes. If it can, it puts a zero after them, as C expects.
    pub fn terminated(&self) -> *mut u8 {
        if let Ok(mut bytes) = self.bytes.try_borrow_mut()
            && (bytes.len() < bytes.capacity() || !self.is_exported() && bytes.try_reserve(1).is_ok())
        {
            bytes.spare_capacity_mut()[0].write(0);
        }
        self.read().as_ptr().cast_mut()
    }

    /// `None` while the bytes are being read.
    #[inline(always)]
    pub fn try_write(&self) -> Option<RefMut<'_, [u8]>> {
        self.bytes.try_borrow_mut().ok().map(|bytes| RefMut::map(bytes, |bytes| &mut bytes[self.skipped.get()..]))
    }

    #[inline]
    pub fn write(&self) -> PyResult<RefMut<'_, [u8]>> {
        self.try_write().ok_or_else(|| error!(BufferError, "cannot modify a buffer while it is being read"))
    }

    /// The vector, with the bytes that are skipped. Fails while a buffer is exported.
    #[inline]
    fn vector(&self) -> PyResult<RefMut<'_, Vec<u8>>> {
        if self.watched_as.get() != 0 {
            (crate::object::foreign::bridge().will_change)(self.watched_as.take(), 0..0);
        }
        let bytes = self.bytes.try_borrow_mut().ok().filter(|_| !self.is_exported());
        let refusal = self.refusal.unwrap_or("Existing exports of data: object cannot be re-sized");
        bytes.ok_or_else(|| error!(BufferError, "{refusal}"))
    }

    /// The vector, with room for `more` bytes. Fails while a buffer is exported.
    #[inline]
    pub fn resize(&self, more: usize) -> PyResult<RefMut<'_, Vec<u8>>> {
        let mut bytes = self.vector()?;
        if self.skipped.get() > 0 {
            bytes.drain(..self.skipped.take());
        }
        try_reserve(&mut bytes, more).map(|()| bytes)
    }

    #[inline]
    pub fn append(&self, more: &[u8]) -> PyResult<()> {
        if !more.is_empty() {
            let mut bytes = self.vector()?;
            try_reserve(&mut bytes, more.len())?;
            bytes.extend_from_slice(more);
        }
        Ok(())
    }

    /// Replaces a range of the bytes, which must exist.
    pub fn splice(&self, range: std::ops::Range<usize>, new: &[u8]) -> PyResult<()> {
        if range.len() == new.len() {
            self.write()?[range].copy_from_slice(new);
            return Ok(());
        }
        let (mut bytes, skipped) = (self.vector()?, self.skipped.get());
        let end = skipped + range.end;
        if range.start == 0 && new.len() < range.len() {
            bytes[end - new.len()..end].copy_from_slice(new);
            self.skipped.set(end - new.len());
        } else {
            try_reserve(&mut bytes, new.len().saturating_sub(range.len()))?;
            bytes.splice(skipped + range.start..end, new.iter().copied());
        }
        if self.skipped.get() > bytes.len() / 2 {
            bytes.drain(..self.skipped.take());
        }
        if bytes.len() < bytes.capacity() / 4 {
            let enough = bytes.len() * 2;
            bytes.shrink_to(enough.max(64));
        }
        Ok(())
    }

    /// `*=`
    pub fn repeat(&self, times: usize) -> PyResult<()> {
        let size = self.len();
        if times == 0 {
            return self.splice(0..size, &[]);
        }
        if times > 1 && size > 0 {
            let total = size.saturating_mul(times);
            fill_by_doubling(&mut *self.resize(total - size)?, total);
        }
        Ok(())
    }

    /// Assigns to a slice of items that are `size` bytes long. With a step, `new` has as many items or none, which
    /// deletes them.
    pub fn assign(&self, span: Span, size: usize, new: &[u8]) -> PyResult<()> {
        if let Some(range) = span.as_range() {
            return self.splice(range.start * size..range.end * size, new);
        }
        if new.is_empty() {
            return self.delete(span, size);
        }
        let mut bytes = self.write()?;
        match size {
            1 => span.positions().zip(new).for_each(|(at, byte)| bytes[at] = *byte),
            _ => span.positions().zip(new.chunks(size)).for_each(|(at, item)| {
                bytes[at * size..][..size].copy_from_slice(item);
            }),
        }
        Ok(())
    }

    fn delete(&self, span: Span, size: usize) -> PyResult<()> {
        let (Some(first), Some(last)) = (span.positions().next(), span.positions().next_back()) else { return Ok(()) };
        let (doomed, step) = (first.min(last)..=first.max(last), span.step.unsigned_abs() as usize);
        let mut items = (0..).map(|offset| offset / size);
        let is_doomed = |item: usize| doomed.contains(&item) && (item - doomed.start()).is_multiple_of(step);
        self.resize(0)?.retain(|_| !items.next().is_some_and(is_doomed));
        Ok(())
    }

    /// A copy of a slice of items that are `size` bytes long.
    pub fn select(bytes: &[u8], span: Span, size: usize) -> PyResult<Vec<u8>> {
        let mut selected = try_vec(span.count * size)?;
        match span.as_range() {
            Some(range) => selected.extend_from_slice(&bytes[range.start * size..range.end * size]),
            None if size == 1 => selected.extend(span.positions().map(|at| bytes[at])),
            None => selected.extend(span.positions().flat_map(|at| &bytes[at * size..][..size])),
        }
        Ok(selected)
    }

    /// `bytes * times`
    pub fn repeated(bytes: &[u8], times: usize) -> PyResult<Vec<u8>> {
        let total = bytes.len().saturating_mul(times);
        let mut result = try_vec(total)?;
        if total > 0 {
            result.extend_from_slice(bytes);
            fill_by_doubling(&mut result, total);
        }
        Ok(result)
    }
}

fn fill_by_doubling(bytes: &mut Vec<u8>, total: usize) {
    while bytes.len() < total {
        bytes.extend_from_within(..bytes.len().min(total - bytes.len()));
    }
}
