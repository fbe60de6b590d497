//! The abstract classes, whose methods are written in terms of the few that a subclass provides.

use super::DEFAULT_BUFFER_SIZE;
use super::common::{Limit, UNLIMITED, close_at_end, closed_error, optional_bytes, retrying, unsupported};
use super::layer::{self, Ability};
use crate::buffer::{BytesLike, Writable};
use crate::exec::interrupt;
use crate::memory::Hooks;
use crate::object::instance;
use crate::prelude::*;
use crate::types::bytearray::BYTEARRAY;
use crate::types::bytes::Bytes;

pub static IO_BASE: TypeDef = TypeDef::of::<Abstract>("_io._IOBase")
    .doc("The base class of all streams.")
    .members(&[stream::MEMBERS])
    .subclassable()
    .has_dict()
    .has_weakrefs();
pub static RAW_BASE: TypeDef = TypeDef::of::<Abstract>("_io._RawIOBase")
    .doc("The base class of streams of bytes without a buffer.")
    .base(&IO_BASE)
    .members(&[raw::MEMBERS])
    .subclassable();
pub static BUFFERED_BASE: TypeDef = TypeDef::of::<Abstract>("_io._BufferedIOBase")
    .doc("The base class of streams of bytes with a buffer.")
    .base(&IO_BASE)
    .members(&[buffered::MEMBERS])
    .subclassable();
pub static TEXT_BASE: TypeDef = TypeDef::of::<Abstract>("_io._TextIOBase")
    .doc("The base class of streams of text.")
    .base(&IO_BASE)
    .members(&[text::MEMBERS])
    .subclassable();

#[derive(Trace, Payload)]
#[payload(IO_BASE, hooks)]
struct Abstract;

impl Hooks for Abstract {
    fn needs_finalizing(&self) -> bool {
        true
    }

    fn finalize(this: &Value) {
        super::common::finalize_native(this);
    }
}

/// Whether `_IOBase.close` has run, whatever a subclass's `closed` says.
fn was_closed(stream: &Value) -> bool {
    match stream.downcast::<super::file::FileIo>() {
        Some(file) => file.is_closed(),
        None => instance::get(stream, name!("__IOBase_closed")).is_some(),
    }
}

/// Copies to the start of `target`, which has the room.
pub fn fill(target: &Writable, bytes: &[u8]) -> PyResult<usize> {
    target.modify(|target| target[..bytes.len()].copy_from_slice(bytes)).map(|()| bytes.len())
}

/// `__next__`, in terms of `readline`.
pub fn next_line(stream: &Value) -> PyResult<Option<Value>> {
    let line = ops::call_method(stream, name!("readline"), [])?;
    Ok((ops::len(&line)? > 0).then_some(line))
}

/// Calls a method that must return `bytes`.
fn read_with(stream: &Value, method: &Obj<Str>, size: usize) -> PyResult<Obj<Bytes>> {
    let data = retrying(|| ops::call_method(stream, method, [&size.into()]))?.into_obj();
    data.map_err(|other| error!(OSError, "{method}() should have returned a bytes object, not '{}'", other.type_name()))
}

#[builtins("_io._IOBase")]
mod stream {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Abstract>> {
        Obj::with_class(class, Abstract)
    }

    /// Closes the stream.
    #[def("__del__(self, /)")]
    fn finalize(this: &Value) {
        close_at_end(this);
    }

    /// Moves to an offset from the start (0), the current position (1) or the end (2).
    #[def("seek(self, offset, whence=0, /)")]
    fn seek(_: &Value, _offset: i64, _whence: i64) -> PyResult {
        Err(unsupported("seek"))
    }

    /// The current position.
    #[def("tell(self, /)")]
    fn tell(this: &Value) -> PyResult {
        ops::call_method(this, name!("seek"), [&0.into(), &crate::os::file::SEEK_CUR.into()])
    }

    /// Cuts the stream to a size, by default the current position.
    #[def("truncate(self, size=None, /)")]
    fn truncate(_: &Value, _size: &Value) -> PyResult {
        Err(unsupported("truncate"))
    }

    /// Passes on what has been written, if the stream holds any back.
    #[def("flush(self, /)")]
    fn flush(this: &Value) -> PyResult<()> {
        if was_closed(this) { Err(closed_error()) } else { Ok(()) }
    }

    /// Flushes and closes the stream, unless it is closed.
    #[def("close(self, /)")]
    fn close(this: &Value) -> PyResult<()> {
        if was_closed(this) {
            return Ok(());
        }
        let flushed = layer::flush(this);
        instance::set(this, name!("__IOBase_closed"), Value::TRUE);
        flushed
    }

    #[getter("closed")]
    fn closed(this: &Value) -> bool {
        was_closed(this)
    }

    /// Whether the stream supports this.
    #[def("seekable(self, /)")]
    #[def("readable(self, /)")]
    #[def("writable(self, /)")]
    fn is_able(_: &Value) -> bool {
        false
    }

    #[def("_checkClosed(self, /)")]
    fn check_open(this: &Value) -> PyResult<()> {
        layer::check_open(this)
    }

    #[def("_checkSeekable(self, /)")]
    fn check_seekable(this: &Value) -> PyResult<bool> {
        layer::require(this, Ability::Seek).map(|()| true)
    }

    #[def("_checkReadable(self, /)")]
    fn check_readable(this: &Value) -> PyResult<bool> {
        layer::require(this, Ability::Read).map(|()| true)
    }

    #[def("_checkWritable(self, /)")]
    fn check_writable(this: &Value) -> PyResult<bool> {
        layer::require(this, Ability::Write).map(|()| true)
    }

    /// The file descriptor beneath the stream.
    #[def("fileno(self, /)")]
    fn descriptor(_: &Value) -> PyResult {
        Err(unsupported("fileno"))
    }

    /// Whether the stream is a terminal.
    #[def("isatty(self, /)")]
    fn is_terminal(this: &Value) -> PyResult<bool> {
        layer::check_open(this).map(|()| false)
    }

    #[def("__enter__(self, /)")]
    #[def("__iter__(self, /)")]
    fn enter(this: &Value) -> PyResult {
        iteration::start(this)
    }

    #[def("__exit__(self, /, *args)")]
    fn exit(this: &Value, _: &[Value]) -> PyResult<()> {
        layer::close(this)
    }

    #[def("__next__(self, /)")]
    fn next(this: &Value) -> PyResult {
        next_line(this)?.ok_or_else(|| exceptions::raise_with(&exc::StopIteration, &[]))
    }

    /// Reads one line, or at most size bytes of it.
    #[def("readline(self, size=-1, /)")]
    fn read_line(this: &Value, Limit(limit): Limit) -> PyResult<Obj<Bytes>> {
        let can_peek = ops::find_attr(this, name!("peek"))?.is_some();
        let mut line = Vec::new();
        while line.len() < limit && !line.ends_with(b"\n") {
            interrupt::poll()?;
            let mut wanted = 1;
            if can_peek {
                let ahead = read_with(this, name!("peek"), 1)?;
                wanted = memchr::memchr(b'\n', ahead.as_slice()).map_or(ahead.as_slice().len(), |end| end + 1).max(1);
            }
            match read_with(this, name!("read"), wanted.min(limit - line.len()))?.as_slice() {
                [] => break,
                more => line.extend_from_slice(more),
            }
        }
        Ok(Bytes::from_slice(&line))
    }

    /// Reads lines, until their total size is over a positive hint.
    #[def("readlines(self, hint=-1, /)")]
    fn read_lines(this: &Value, Limit(hint): Limit) -> PyResult<Vec<Value>> {
        if hint == 0 || hint == UNLIMITED {
            return ops::to_vec(this);
        }
        let (mut lines, mut size) = (Vec::new(), 0);
        for line in ops::items(this)? {
            let line = line?;
            size += ops::len(&line)?;
            lines.push(line);
            // `BytesIO` alone stops on reaching the hint.
            if size > hint || size == hint && this.is_instance(&crate::io::memory::BYTES_IO) {
                break;
            }
        }
        Ok(lines)
    }

    /// Writes each item, and nothing between them.
    #[def("writelines(self, lines, /)")]
    fn write_lines(this: &Value, lines: &Value) -> PyResult<()> {
        layer::check_open(this)?;
        let printer = crate::io::Printer::of(this);
        ops::items(lines)?.try_for_each(|line| {
            let line = line?;
            interrupt::poll()?;
            match line.downcast() {
                Some(text) => printer.write(text),
                None => retrying(|| ops::call_method(this, name!("write"), [&line])).map(drop),
            }
        })
    }
}

/// For a type with an [`Iterate`] of its own, whose `__iter__` would otherwise not check that it is open.
#[builtins]
pub(super) mod iteration {
    use super::*;

    #[def("__iter__(self, /)")]
    pub fn start(this: &Value) -> PyResult {
        layer::check_open(this).map(|()| this.clone())
    }
}

#[builtins("_io._RawIOBase")]
mod raw {
    use super::*;

    /// Reads at most size bytes with one call of readinto(), or everything.
    #[def("read(self, size=-1, /)")]
    fn read(this: &Value, size: i64) -> PyResult {
        if size < 0 {
            return ops::call_method(this, name!("readall"), []);
        }
        let room = ops::call(BYTEARRAY.class().as_value(), [&size.into()])?;
        let count = ops::call_method(this, name!("readinto"), [&room])?;
        if count.is_none() {
            return Ok(count);
        }
        let (count, room) = (ops::to_index(&count, Some(&exc::ValueError))?, BytesLike::of(&room)?.bytes().to_vec());
        match usize::try_from(count).ok().and_then(|count| room.get(..count)) {
            Some(bytes) => Ok(Bytes::from_slice(bytes).into()),
            None => fail!(ValueError, "readinto returned {count} outside buffer size {}", room.len()),
        }
    }

    /// Reads to the end.
    #[def("readall(self, /)")]
    fn read_all(this: &Value) -> PyResult<Option<Obj<Bytes>>> {
        let mut all = Vec::new();
        loop {
            interrupt::poll()?;
            let data = retrying(|| ops::call_method(this, name!("read"), [&DEFAULT_BUFFER_SIZE.into()]))?;
            match optional_bytes(data, |_| error!(TypeError, "read() should return bytes"))? {
                None if all.is_empty() => return Ok(None),
                Some(more) if !more.as_slice().is_empty() => all.extend_from_slice(more.as_slice()),
                _ => return Ok(Some(Bytes::from_vec(all))),
            }
        }
    }

    /// For a subclass to provide.
    #[def("readinto(self, /, *args)")]
    #[def("write(self, /, *args)")]
    fn missing(_: &Value, _: &[Value]) -> PyResult {
        Err(exceptions::raise_with(&exc::NotImplementedError, &[]))
    }
}

#[builtins("_io._BufferedIOBase")]
mod buffered {
    use super::*;

    fn read_into_with(this: &Value, method: &Obj<Str>, target: &Writable) -> PyResult<usize> {
        let data = ops::call_method(this, method, [&target.size().into()])?;
        let Some(data) = data.downcast::<Bytes>() else { fail!(TypeError, "read() should return bytes") };
        let (requested, returned) = (target.size(), data.as_slice().len());
        if returned > requested {
            fail!(ValueError, "read() returned too much data: {requested} bytes requested, {returned} returned");
        }
        fill(target, data.as_slice())
    }

    /// Fills a buffer through read(), and returns the number of bytes.
    #[def("readinto(self, buffer, /)")]
    fn read_into(this: &Value, target: Writable) -> PyResult<usize> {
        read_into_with(this, name!("read"), &target)
    }

    /// Fills a buffer through read1(), and returns the number of bytes.
    #[def("readinto1(self, buffer, /)")]
    fn read_once_into(this: &Value, target: Writable) -> PyResult<usize> {
        read_into_with(this, name!("read1"), &target)
    }

    /// Gives up the raw stream, and returns it.
    #[def("detach(self, /)")]
    fn detach(_: &Value) -> PyResult {
        Err(unsupported("detach"))
    }

    /// Reads size bytes, or everything.
    #[def("read(self, size=-1, /)")]
    fn read(_: &Value, _size: i64) -> PyResult {
        Err(unsupported("read"))
    }

    /// Reads at most size bytes, with at most one call of the raw stream.
    #[def("read1(self, size=-1, /)")]
    fn read_once(_: &Value, _size: i64) -> PyResult {
        Err(unsupported("read1"))
    }

    /// Writes all the bytes.
    #[def("write(self, b, /)")]
    fn write(_: &Value, _bytes: &Value) -> PyResult {
        Err(unsupported("write"))
    }
}

#[builtins("_io._TextIOBase")]
mod text {
    use super::*;

    /// Gives up the stream of bytes, and returns it.
    #[def("detach(self, /)")]
    fn detach(_: &Value) -> PyResult {
        Err(unsupported("detach"))
    }

    /// Reads size characters, or everything.
    #[def("read(self, size=-1, /)")]
    fn read(_: &Value, _size: i64) -> PyResult {
        Err(unsupported("read"))
    }

    /// Reads one line, or at most size characters of it.
    #[def("readline(self, size=-1, /)")]
    fn read_line(_: &Value, _size: i64) -> PyResult {
        Err(unsupported("readline"))
    }

    /// Writes a string.
    #[def("write(self, s, /)")]
    fn write(_: &Value, _text: &Obj<Str>) -> PyResult {
        Err(unsupported("write"))
    }

    #[getter("encoding")]
    #[getter("newlines")]
    #[getter("errors")]
    fn unknown(_: &Value) {}
}
