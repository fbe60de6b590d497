//! `BytesIO`

use std::cell::Cell;

use super::{restore_attributes, saved_attributes, saved_position, state_items};
use crate::buffer::{Buffer, BytesLike, Exporter, Format, Store, Writable};
use crate::io::base::{BUFFERED_BASE, fill};
use crate::io::common::{Limit, UNLIMITED, closed_error, optional_integer};
use crate::memory::ensure_room;
use crate::prelude::*;
use crate::types::bytes::Bytes;

pub static BYTES_IO: TypeDef = TypeDef::of::<BytesIo>("_io.BytesIO")
    .doc("A stream of bytes in memory.")
    .base(&BUFFERED_BASE)
    .members(&[methods::MEMBERS])
    .iterator::<BytesIo>()
    .subclassable();

/// Below this, a copy is cheaper than sharing.
const LEAST_SHARED: usize = 512;

#[derive(Default, Trace, Payload)]
#[payload(BYTES_IO)]
struct BytesIo {
    /// Empty while the content is shared.
    content: Store,
    /// The `bytes` that it was made from or has given out, until it is changed.
    shared: Slot<Option<Obj<Bytes>>>,
    /// May be past the end.
    position: Cell<usize>,
    is_closed: Cell<bool>,
}

impl Exporter for BytesIo {
    fn store(&self) -> &Store {
        &self.content
    }
}

impl BytesIo {
    #[inline]
    fn check_open(&self) -> PyResult<()> {
        if self.is_closed.get() { Err(closed_error()) } else { Ok(()) }
    }

    fn len(&self) -> usize {
        self.shared.get().map_or_else(|| self.content.len(), |shared| shared.as_slice().len())
    }

    /// The content, for a change.
    fn own(&self) -> PyResult<&Store> {
        if let Some(shared) = self.shared.get() {
            let is_only_here = shared.as_value().reference_count() == Some(2);
            self.shared.set(Some(shared.clone()).filter(|_| !is_only_here));
            *self.content.resize(0)? = shared.into_vec()?;
            self.shared.set(None);
        }
        Ok(&self.content)
    }

    fn whole(&self) -> PyResult<Obj<Bytes>> {
        if self.content.len() >= LEAST_SHARED && !self.content.is_exported() {
            self.shared.set(Some(Bytes::from_vec(std::mem::take(&mut *self.content.resize(0)?))));
        }
        let copy = || ensure_room(self.content.len()).map(|()| Bytes::from_slice(&self.content.read()));
        self.shared.get().map_or_else(copy, Ok)
    }

    fn read(&self, limit: usize, stops_at_newline: bool) -> PyResult<Obj<Bytes>> {
        self.check_open()?;
        let (shared, own) = (self.shared.get(), self.content.read());
        let content = shared.as_ref().map_or(&*own, |shared| shared.as_slice());
        let rest = content.get(self.position.get()..).unwrap_or_default();
        let rest = &rest[..limit.min(rest.len())];
        let size = stops_at_newline.then(|| memchr::memchr(b'\n', rest)).flatten().map_or(rest.len(), |at| at + 1);
        let taken = if size == content.len() {
            drop(own);
            self.whole()?
        } else {
            ensure_room(size).map(|()| Bytes::from_slice(&rest[..size]))?
        };
        self.position.update(|position| position + size);
        Ok(taken)
    }

    fn write(&self, data: &Value) -> PyResult<usize> {
        self.check_open()?;
        let data = BytesLike::of(data)?;
        // Asking for the buffer can run Python code.
        self.check_open()?;
        let (bytes, start) = (data.bytes(), self.position.get());
        let end = if bytes.is_empty() { 0 } else { start.saturating_add(bytes.len()) };
        let mut content = self.own()?.resize(end.saturating_sub(self.len()))?;
        if bytes.is_empty() {
            return Ok(0);
        } else if start > content.len() {
            content.resize(start, 0);
        }
        let (overwriting, appended) = bytes.split_at(bytes.len().min(content.len() - start));
        content[start..][..overwriting.len()].copy_from_slice(overwriting);
        content.extend_from_slice(appended);
        self.position.set(end);
        Ok(bytes.len())
    }

    fn clear(&self) -> PyResult<()> {
        *self.content.resize(0)? = Vec::new();
        self.shared.set(None);
        self.position.set(0);
        Ok(())
    }
}

impl Iterate for BytesIo {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let line = this.read(UNLIMITED, true)?;
        Ok((!line.as_slice().is_empty()).then(|| line.into()))
    }
}

#[builtins("_io.BytesIO")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<BytesIo>> {
        Obj::with_class(class, BytesIo::default())
    }

    #[def("__init__(self, initial_bytes=None)")]
    fn init(this: &Obj<BytesIo>, initial: Option<&Value>) -> PyResult<()> {
        this.clear()?;
        match initial {
            Some(initial) if let Some(bytes) = initial.exact::<Bytes>() => {
                this.check_open().map(|()| this.shared.set(Some(bytes.clone())))?
            }
            Some(initial) => drop(this.write(initial)?),
            None => {}
        }
        this.position.set(0);
        Ok(())
    }

    /// Reads size bytes, or everything.
    #[def("read(self, size=-1, /)")]
    #[def("read1(self, size=-1, /)")]
    fn read(this: &Obj<BytesIo>, Limit(limit): Limit) -> PyResult<Obj<Bytes>> {
        this.read(limit, false)
    }

    /// Reads one line, or at most size bytes of it.
    #[def("readline(self, size=-1, /)")]
    fn read_line(this: &Obj<BytesIo>, Limit(limit): Limit) -> PyResult<Obj<Bytes>> {
        this.read(limit, true)
    }

    /// Fills a buffer, and returns the number of bytes.
    #[def("readinto(self, buffer, /)")]
    fn read_into(this: &Obj<BytesIo>, target: Writable) -> PyResult<usize> {
        fill(&target, this.read(target.size(), false)?.as_slice())
    }

    /// Writes at the current position, and returns the number of bytes.
    #[def("write(self, b, /)")]
    fn write(this: &Obj<BytesIo>, data: &Value) -> PyResult<usize> {
        this.write(data)
    }

    /// The whole content.
    #[def("getvalue(self, /)")]
    fn value(this: &Obj<BytesIo>) -> PyResult<Obj<Bytes>> {
        this.check_open().and_then(|()| this.whole())
    }

    /// A view of the content, which cannot be written through the stream or resized while the view exists.
    #[def("getbuffer(self, /)")]
    fn view(this: &Obj<BytesIo>) -> PyResult<Buffer> {
        this.check_open().and_then(|()| this.own()).map(|_| Buffer::export(this, Format::BYTE))
    }

    /// The current position.
    #[def("tell(self, /)")]
    fn tell(this: &Obj<BytesIo>) -> PyResult<usize> {
        this.check_open().map(|()| this.position.get())
    }

    /// Moves to an offset from the start (0), the current position (1) or the end (2).
    #[def("seek(self, pos, whence=0, /)")]
    fn seek(this: &Obj<BytesIo>, offset: i64, whence: i64) -> PyResult<usize> {
        this.check_open()?;
        let origin = match whence {
            0 if offset < 0 => fail!(ValueError, "negative seek value {offset}"),
            0 => 0,
            1 => this.position.get(),
            2 => this.len(),
            _ => fail!(ValueError, "invalid whence ({whence}, should be 0, 1 or 2)"),
        };
        let position =
            offset.checked_add(origin as i64).ok_or_else(|| error!(OverflowError, "new position too large"))?;
        this.position.set(position.max(0) as usize);
        Ok(this.position.get())
    }

    /// Cuts the content to a size, by default the current position.
    #[def("truncate(self, size=None, /)")]
    fn truncate(this: &Obj<BytesIo>, size: &Value) -> PyResult<i64> {
        let size = optional_integer(size)?.unwrap_or(this.position.get() as i64);
        this.check_open()?;
        if size < 0 {
            fail!(ValueError, "negative size value {size}");
        }
        if size == 0 {
            this.shared.set(None);
        }
        if !this.shared.is_some() || (size as usize) < this.len() {
            this.own()?.resize(0)?.truncate(size as usize);
        }
        Ok(size)
    }

    /// True, unless the stream is closed.
    #[def("readable(self, /)")]
    #[def("writable(self, /)")]
    #[def("seekable(self, /)")]
    fn is_able(this: &Obj<BytesIo>) -> PyResult<bool> {
        this.check_open().map(|()| true)
    }

    /// Has nothing to do.
    #[def("flush(self, /)")]
    fn flush(this: &Obj<BytesIo>) -> PyResult<()> {
        this.check_open()
    }

    /// Frees the content.
    #[def("close(self, /)")]
    fn close(this: &Obj<BytesIo>) -> PyResult<()> {
        this.clear().map(|()| this.is_closed.set(true))
    }

    #[getter("closed")]
    fn closed(this: &Obj<BytesIo>) -> bool {
        this.is_closed.get()
    }

    #[def("__sizeof__(self, /)")]
    fn size(this: &Obj<BytesIo>) -> usize {
        size_of::<BytesIo>() + this.content.capacity()
    }

    #[def("__getstate__(self, /)")]
    fn state(this: &Obj<BytesIo>) -> PyResult {
        Ok((value(this)?, this.position.get(), saved_attributes(this.as_value())).into())
    }

    #[def("__setstate__(self, state, /)")]
    fn set_state(this: &Obj<BytesIo>, state: &Value) -> PyResult<()> {
        let [content, position, attributes] = state_items(this.as_value(), state)?;
        init(this, Some(content))?;
        this.position.set(saved_position(position, "second")?);
        restore_attributes(this.as_value(), attributes, "third")
    }
}
