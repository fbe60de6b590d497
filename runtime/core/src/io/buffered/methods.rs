//! The methods of the buffered streams.

use super::Buffered;
use crate::buffer::{BytesLike, Writable};
use crate::io::DEFAULT_BUFFER_SIZE;
use crate::io::base::fill;
use crate::io::common::{Stage, UNLIMITED, optional_integer, shown_attribute, unsupported};
use crate::io::layer;
use crate::prelude::*;
use crate::types::bytes::Bytes;

#[builtins("_io._Buffered")]
pub(super) mod shared {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Buffered>> {
        Obj::with_class(class, Buffered::default())
    }

    #[def("__init__(self, raw, buffer_size=...)")]
    fn init(this: &Obj<Buffered>, raw: &Value, size: Option<i64>) -> PyResult<()> {
        this.attach(raw, size.unwrap_or(DEFAULT_BUFFER_SIZE as i64))
    }

    /// Flushes, gives up the raw stream, and returns it.
    #[def("detach(self, /)")]
    fn detach(this: &Obj<Buffered>) -> PyResult<Option<Value>> {
        this.raw()?;
        layer::flush(this.as_value())?;
        Ok(this.release_raw(Stage::Detached))
    }

    /// Gives the raw stream what has been written.
    #[def("flush(self, /)")]
    fn flush(this: &Obj<Buffered>) -> PyResult<()> {
        this.flush()
    }

    /// Flushes, and closes the raw stream.
    #[def("close(self, /)")]
    fn close(this: &Obj<Buffered>) -> PyResult<()> {
        this.close()
    }

    /// Moves to an offset from the start (0), the current position (1) or the end (2).
    #[def("seek(self, target, whence=0, /)")]
    fn seek(this: &Obj<Buffered>, offset: &Value, whence: i64) -> PyResult<i64> {
        this.seek(ops::to_index(offset, Some(&exc::ValueError))?, whence)
    }

    /// The current position.
    #[def("tell(self, /)")]
    fn tell(this: &Obj<Buffered>) -> PyResult<i64> {
        this.tell()
    }

    /// Cuts the stream to a size, by default the current position.
    #[def("truncate(self, pos=None, /)")]
    fn truncate(this: &Obj<Buffered>, size: &Value) -> PyResult {
        let (raw, _) = this.begin("truncate of")?;
        if !this.writes.get() {
            return Err(unsupported("truncate"));
        }
        this.flush()?;
        ops::call_method(&raw, name!("truncate"), [size])
    }

    /// Whether the raw stream has a position.
    #[def("seekable(self, /)")]
    fn seekable(this: &Obj<Buffered>) -> PyResult {
        layer::ask(&this.raw()?, name!("seekable"))
    }

    /// The file descriptor of the raw stream.
    #[def("fileno(self, /)")]
    fn descriptor(this: &Obj<Buffered>) -> PyResult {
        layer::ask(&this.raw()?, name!("fileno"))
    }

    /// Whether the raw stream is a terminal.
    #[def("isatty(self, /)")]
    fn is_terminal(this: &Obj<Buffered>) -> PyResult {
        layer::ask(&this.raw()?, name!("isatty"))
    }

    #[getter("raw")]
    fn raw(this: &Obj<Buffered>) -> Option<Value> {
        this.raw.get()
    }

    #[getter("closed")]
    fn closed(this: &Obj<Buffered>) -> PyResult<bool> {
        layer::is_closed(&this.raw()?)
    }

    #[getter("name")]
    fn name(this: &Obj<Buffered>) -> PyResult {
        layer::attribute(&this.raw()?, name!("name"))
    }

    #[getter("mode")]
    fn mode(this: &Obj<Buffered>) -> PyResult {
        layer::attribute(&this.raw()?, name!("mode"))
    }

    #[def("__sizeof__(self, /)")]
    fn size(this: &Obj<Buffered>) -> PyResult<usize> {
        let held = this.lock()?;
        Ok(size_of::<Buffered>() + held.input.capacity() + held.output.capacity())
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> PyResult<String> {
        Ok(format!("<{}{}>", this.type_name(), shown_attribute(this, name!("name"))?))
    }
}

#[builtins("_io._Buffered")]
pub(super) mod reading {
    use super::*;
    use crate::io::common::Limit;

    /// Whether the raw stream can be read.
    #[def("readable(self, /)")]
    fn readable(this: &Obj<Buffered>) -> PyResult {
        layer::ask(&this.raw()?, name!("readable"))
    }

    /// Reads size bytes, or everything. None if nothing can be read without blocking.
    #[def("read(self, size=-1, /)")]
    fn read(this: &Obj<Buffered>, size: &Value) -> PyResult<Option<Obj<Bytes>>> {
        let limit = match optional_integer(size)? {
            None | Some(-1) => UNLIMITED,
            Some(..-1) => fail!(ValueError, "read length must be non-negative or -1"),
            Some(size) => size as usize,
        };
        this.read(limit, "read of")
    }

    /// Reads at most size bytes, with at most one call of the raw stream.
    #[def("read1(self, size=-1, /)")]
    fn read_once(this: &Obj<Buffered>, size: i64) -> PyResult<Obj<Bytes>> {
        Ok(this.read_once(size.try_into().unwrap_or(UNLIMITED), "read of")?.unwrap_or_else(|| Bytes::from_slice(&[])))
    }

    /// Fills a buffer, and returns the number of bytes.
    #[def("readinto(self, buffer, /)")]
    fn read_into(this: &Obj<Buffered>, target: Writable) -> PyResult<Option<usize>> {
        this.read(target.size(), "readinto of")?.map(|bytes| fill(&target, bytes.as_slice())).transpose()
    }

    /// Reads into a buffer with at most one call of the raw stream, and returns the number of bytes.
    #[def("readinto1(self, buffer, /)")]
    fn read_once_into(this: &Obj<Buffered>, target: Writable) -> PyResult<Option<usize>> {
        this.read_once(target.size(), "readinto of")?.map(|bytes| fill(&target, bytes.as_slice())).transpose()
    }

    /// Some of the next bytes, without moving past them.
    #[def("peek(self, size=0, /)")]
    fn peek(this: &Obj<Buffered>, _size: i64) -> PyResult<Obj<Bytes>> {
        this.peek()
    }

    /// Reads one line, or at most size bytes of it.
    #[def("readline(self, size=-1, /)")]
    fn read_line(this: &Obj<Buffered>, Limit(limit): Limit) -> PyResult<Obj<Bytes>> {
        this.read_line(limit)
    }
}

#[builtins("_io._Buffered")]
pub(super) mod writing {
    use super::*;

    /// Whether the raw stream can be written.
    #[def("writable(self, /)")]
    fn writable(this: &Obj<Buffered>) -> PyResult {
        layer::ask(&this.raw()?, name!("writable"))
    }

    /// Writes all the bytes, and returns their number.
    #[def("write(self, buffer, /)")]
    fn write(this: &Obj<Buffered>, data: BytesLike) -> PyResult<usize> {
        let bytes = data.bytes();
        this.write(&bytes).map(|()| bytes.len())
    }
}
