//! The methods and attributes of `file`.

use ophid_runtime::buffer::{Buffer, Writable};
use ophid_runtime::io::layer;
use ophid_runtime::prelude::*;
use ophid_runtime::types::float;
use ophid_runtime::types::int::IntRef;

use super::open::Mode;
use super::{File, checked};
use crate::errors::IO_ERROR;
use crate::numbers::{c_int, c_long};
use crate::text;

/// `readlines` with a size reads at least so much, which is one buffer of Python 2.
const LEAST_HINT: usize = 8192;

/// A negative size sets no limit.
fn limit(size: &Value) -> PyResult<usize> {
    Ok(usize::try_from(c_long(size)?).unwrap_or(usize::MAX))
}

fn or_uninitialized(attribute: &Slot<Option<Value>>) -> Value {
    attribute.get().unwrap_or_else(|| "<uninitialized file>".into())
}

fn system_error(code: i32, message: &str) -> Raised {
    exceptions::raise_with(&IO_ERROR, &[code.into(), message.into()])
}

impl File {
    fn seekable_stream(&self) -> PyResult {
        let stream = self.stream()?;
        if checked(layer::can(&stream, layer::Ability::Seek))? {
            Ok(stream)
        } else {
            Err(system_error(29, "Illegal seek"))
        }
    }

    fn write_object(&self, data: &Value, refuse: impl FnOnce() -> Raised) -> PyResult<()> {
        match data.downcast::<Str>() {
            Some(text) if !self.mode.get().is_binary || !text::is_unicode(data) => self.write_text(text),
            _ if Buffer::is_supported(data) => self.write(&text::to_bytes(data)?),
            _ => Err(refuse()),
        }
    }
}

#[builtins("file")]
pub(super) mod members {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _args: &[Value], _keywords: Keywords) -> PyResult<Obj<File>> {
        Obj::with_class(class, File::default())
    }

    #[def("__init__(self, /, name, mode='r', buffering=-1)")]
    fn init(this: &Obj<File>, name: &Value, mode: &str, buffering: &Value) -> PyResult<()> {
        this.open(name, mode, c_int(buffering)?)
    }

    /// Make a file that owns a descriptor or a binary stream. Its close method ends by calling close for the result.
    #[def("_wrap(stream, name, mode, close=None, buffering=-1)")]
    fn wrap(
        source: &Value,
        name: &Value,
        spelled: &str,
        closer: Option<&Value>,
        buffering: &Value,
    ) -> PyResult<Obj<File>> {
        let (file, mode, buffering) = (Obj::new(File::default()), Mode::parse(spelled)?, c_int(buffering)?);
        let stream = if IntRef::of(source).is_some() { mode.open(source, buffering)? } else { source.clone() };
        file.attach(stream, name, (mode, spelled), buffering);
        file.closer.set(closer.cloned());
        Ok(file)
    }

    /// Choose whether line ends are translated as Windows does, and tell whether they were.
    #[def("_set_crlf(self, flag, /)")]
    fn set_crlf(this: &Obj<File>, has_crlf: bool) -> bool {
        this.mode.replace(Mode { has_crlf, ..this.mode.get() }).has_crlf
    }

    /// Read at most size bytes, or all that are left.
    #[def("read(self, size=-1, /)")]
    fn read(this: &Obj<File>, size: &Value) -> PyResult<Obj<Str>> {
        Ok(text::from_bytes(this.read(limit(size)?)?.as_slice()))
    }

    /// Fill a buffer, and return the number of bytes.
    #[def("readinto(self, buffer, /)")]
    fn read_into(this: &Obj<File>, target: Writable) -> PyResult<usize> {
        let bytes = this.read(target.size())?;
        let bytes = bytes.as_slice();
        target.modify(|room| room.iter_mut().zip(bytes).map(|(place, byte)| *place = *byte).count())
    }

    /// Read one line, or at most size bytes of it.
    #[def("readline(self, size=-1, /)")]
    fn read_line(this: &Obj<File>, size: &Value) -> PyResult<Obj<Str>> {
        this.read_line(limit(size)?)
    }

    /// Read all lines, or whole lines of about size bytes.
    #[def("readlines(self, size=0, /)")]
    fn read_lines(this: &Obj<File>, size: &Value) -> PyResult<Vec<Value>> {
        let mut wanted = Some(limit(size)?).filter(|size| *size > 0).map_or(usize::MAX, |size| size.max(LEAST_HINT));
        let mut lines = Vec::new();
        while wanted > 0 {
            let line = this.read_line(usize::MAX)?;
            if line.is_empty() {
                break;
            }
            wanted = wanted.saturating_sub(line.len());
            ophid_runtime::memory::try_push(&mut lines, line.into())?;
        }
        Ok(lines)
    }

    /// Return the next line.
    #[def("next(self, /)")]
    fn next(this: &Obj<File>) -> PyResult {
        File::next(this)?.ok_or_else(|| exceptions::raise_with(&exc::StopIteration, &[]))
    }

    /// Return the file itself.
    #[def("__iter__(self, /)")]
    #[def("__enter__(self, /)")]
    #[def("xreadlines(self, /)")]
    fn itself(this: &Obj<File>) -> PyResult {
        this.stream().map(|_| this.to_value())
    }

    /// Close the file.
    #[def("__exit__(self, /, *args)")]
    fn exit(this: &Value, _args: &[Value]) -> PyResult<()> {
        ops::call_method(this, name!("close"), []).map(drop)
    }

    /// Write a string.
    #[def("write(self, str, /)")]
    fn write(this: &Obj<File>, data: &Value) -> PyResult<()> {
        this.soft_space.set(0);
        this.write_object(data, || match this.output() {
            Err(raised) => raised,
            Ok(_) if this.mode.get().is_binary => {
                error!(TypeError, "argument 1 must be string or buffer, not {}", data.type_name())
            }
            Ok(_) => error!(TypeError, "expected a string or other character buffer object"),
        })
    }

    /// Write each string, with nothing between them.
    #[def("writelines(self, sequence_of_strings, /)")]
    fn write_lines(this: &Obj<File>, lines: &Value) -> PyResult<()> {
        this.output()?;
        let Some(lines) = ops::items(lines).unless(&exc::TypeError)? else {
            fail!(TypeError, "writelines() requires an iterable argument")
        };
        for line in lines {
            this.soft_space.set(0);
            this.write_object(&line?, || error!(TypeError, "writelines() argument must be a sequence of strings"))?;
            ophid_runtime::exec::interrupt::poll()?;
        }
        Ok(())
    }

    /// Give the system what has been written.
    #[def("flush(self, /)")]
    fn flush(this: &Obj<File>) -> PyResult<()> {
        checked(layer::flush(&this.stream()?))
    }

    /// Move to an offset from the start (0), the current position (1) or the end (2).
    #[def("seek(self, offset, whence=0, /)")]
    fn seek(this: &Obj<File>, offset: &Value, whence: &Value) -> PyResult<()> {
        let stream = this.seekable_stream()?;
        let offset = float::of(offset).map_or_else(|| c_long(offset), |real| Ok(real as i64))?;
        let whence @ 0..=2 = c_long(whence)? else { return Err(system_error(22, "Invalid argument")) };
        let ahead = if whence == 1 { this.newlines.borrow().unread() as i64 } else { 0 };
        checked(layer::seek(&stream, offset.saturating_sub(ahead), whence))?;
        this.newlines.borrow_mut().discard();
        Ok(())
    }

    /// Return the current position.
    #[def("tell(self, /)")]
    fn tell(this: &Obj<File>) -> PyResult<i64> {
        let position = checked(layer::tell(&this.seekable_stream()?))?;
        Ok(position - this.newlines.borrow().unread() as i64)
    }

    /// Cut the file to a size, by default the current position.
    #[def("truncate(self, size=..., /)")]
    fn truncate(this: &Obj<File>, size: Option<&Value>) -> PyResult<()> {
        let stream = this.output()?;
        let size = size.map_or_else(|| tell(this), c_long)?;
        checked(ops::call_method(&stream, name!("truncate"), [&size.into()])).map(drop)
    }

    /// Close the file. For a pipe to a program, return its status unless that is zero.
    #[def("close(self, /)")]
    fn close(this: &Obj<File>) -> PyResult {
        this.close()
    }

    /// Return the file descriptor.
    #[def("fileno(self, /)")]
    fn descriptor(this: &Obj<File>) -> PyResult {
        checked(layer::ask(&this.stream()?, name!("fileno")))
    }

    /// Tell whether the file is a terminal.
    #[def("isatty(self, /)")]
    fn is_terminal(this: &Obj<File>) -> PyResult {
        checked(layer::ask(&this.stream()?, name!("isatty")))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<File>) -> PyResult<String> {
        let state = if this.stream.is_some() { "open" } else { "closed" };
        let (name, mode) = (ops::repr(&name(this))?, ops::str(&mode(this))?);
        Ok(format!("<{state} file {name}, mode '{mode}' at {:#x}>", this.as_value().identity()))
    }

    /// The name that it was opened with.
    #[read_only("name")]
    fn name(this: &Obj<File>) -> Value {
        or_uninitialized(&this.name)
    }

    /// The mode that it was opened with.
    #[read_only("mode")]
    fn mode(this: &Obj<File>) -> Value {
        or_uninitialized(&this.mode_text)
    }

    /// The encoding in which unicode is written, or None for the default one.
    #[read_only("encoding")]
    fn encoding(this: &Obj<File>) -> Option<Obj<Str>> {
        this.encoding.get()
    }

    /// The error handler of that encoding.
    #[read_only("errors")]
    fn errors(this: &Obj<File>) -> Option<Obj<Str>> {
        this.errors.get()
    }

    /// Whether it has been closed.
    #[getter("closed")]
    fn closed(this: &Obj<File>) -> bool {
        !this.stream.is_some()
    }

    /// The line ends that have been read in the mode U.
    #[getter("newlines")]
    fn newlines(this: &Obj<File>) -> Value {
        this.newlines.borrow().to_value()
    }

    /// Whether print owes a space before its next item.
    #[getter("softspace")]
    fn soft_space(this: &Obj<File>) -> i32 {
        this.soft_space.get()
    }

    #[setter("softspace")]
    fn set_soft_space(this: &Obj<File>, flag: Option<&Value>) -> PyResult<()> {
        let flag = flag.ok_or_else(|| error!(TypeError, "can't delete softspace attribute"))?;
        c_int(flag).map(|flag| this.soft_space.set(flag))
    }
}
