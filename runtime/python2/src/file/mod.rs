//! Python 2's `file`, which holds one of the runtime's binary streams, and the statements and functions that print.

mod methods;
mod open;
mod print;
mod read;

use std::cell::{Cell, RefCell};

use ophid_runtime::call::Member;
use ophid_runtime::io::{Buffered, layer};
use ophid_runtime::memory::Hooks;
use ophid_runtime::prelude::*;
pub use print::finish_line;

use crate::errors::{IO_ERROR, as_io_error};
use crate::text;

pub static FILE: TypeDef = TypeDef::of::<File>("file")
    .doc("file(name[, mode[, buffering]])\n\nAn open file, which reads and writes strings of bytes.")
    .members(&[methods::members::MEMBERS])
    .iterator::<File>()
    .has_weakrefs()
    .subclassable();

/// For `__builtin__`.
pub const FUNCTIONS: &[Member] = print::functions::MEMBERS;

pub fn install() -> PyResult<()> {
    open::install_standard_streams()
}

/// When what has been written goes on to the system.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Flushing {
    #[default]
    WhenFull,
    AfterLines,
    Always,
}

#[derive(Default, Trace, Payload)]
#[payload(FILE, hooks)]
struct File {
    /// `None` once it is closed.
    stream: Slot<Option<Value>>,
    /// Called after the stream has been closed, for the result of `close`.
    closer: Slot<Option<Value>>,
    name: Slot<Option<Value>>,
    mode_text: Slot<Option<Value>>,
    encoding: Slot<Option<Obj<Str>>>,
    errors: Slot<Option<Obj<Str>>>,
    #[untraced]
    mode: Cell<open::Mode>,
    #[untraced]
    flushing: Cell<Flushing>,
    /// The runtime itself flushes a standard stream at the end.
    is_standard: Cell<bool>,
    soft_space: Cell<i32>,
    #[untraced]
    newlines: RefCell<read::Newlines>,
}

impl Hooks for File {
    fn needs_finalizing(&self) -> bool {
        self.stream.is_some() && !self.is_standard.get()
    }

    fn finalize(this: &Value) {
        let Some(file) = this.downcast::<File>() else { return };
        exceptions::keeping_pending(|| {
            if let Err(raised) = file.close() {
                exceptions::report_unraisable(raised, "while closing", this);
            }
        });
    }
}

/// Gives a failure of the system the class that it has in Python 2.
#[inline]
fn checked<T>(result: PyResult<T>) -> PyResult<T> {
    result.map_err(|raised| if raised.is(&exc::OSError) { as_io_error(raised) } else { raised })
}

/// The stream, if its methods are known to be the runtime's own.
#[inline]
fn as_buffered(stream: &Value) -> Option<&Obj<Buffered>> {
    stream.downcast().filter(|_| stream.class().is_native())
}

impl File {
    #[inline]
    fn stream(&self) -> PyResult {
        self.stream.get().ok_or_else(|| error!(ValueError, "I/O operation on closed file"))
    }

    #[inline]
    fn stream_for(&self, is_allowed: bool, doing: &str) -> PyResult {
        let stream = self.stream()?;
        if !is_allowed {
            return Err(exceptions::raise_message(&IO_ERROR, format_args!("File not open for {doing}")));
        }
        Ok(stream)
    }

    fn output(&self) -> PyResult {
        self.stream_for(self.mode.get().writes, "writing")
    }

    fn write(&self, bytes: &[u8]) -> PyResult<()> {
        let stream = self.output()?;
        let has_crlf = cfg!(windows) && self.mode.get().has_crlf;
        let translated = has_crlf.then(|| bytes.split(|byte| *byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]));
        let bytes = translated.as_deref().unwrap_or(bytes);
        checked(as_buffered(&stream).map_or_else(|| layer::write(&stream, bytes), |buffered| buffered.write(bytes)))?;
        match self.flushing.get() {
            Flushing::WhenFull => Ok(()),
            Flushing::AfterLines if !bytes.contains(&b'\n') => Ok(()),
            _ => checked(layer::flush(&stream)),
        }
    }

    /// A `unicode` goes out in the file's encoding, or else in the default one.
    fn write_text(&self, text: &Obj<Str>) -> PyResult<()> {
        if !text::is_unicode(text.as_value()) {
            return self.write(&text::narrow_bytes(text));
        }
        let (encoding, errors) = (self.encoding.get(), self.errors.get());
        let [encoding, errors] = [&encoding, &errors].map(|name| name.as_ref().and_then(|name| name.as_str()));
        self.write(&text::narrow_bytes(&*text::encode_text(text, encoding, errors)?))
    }

    fn close(&self) -> PyResult {
        let Some(stream) = self.stream.take() else { return Ok(Value::NONE) };
        self.newlines.borrow_mut().discard();
        layer::set_wrapped(&stream, false);
        let closed = checked(layer::close(&stream)).map_err(Raised::catch);
        let result = self.closer.take().map_or(Ok(Value::NONE), |closer| ops::call(&closer, []))?;
        closed.map(|()| result).map_err(exceptions::restore)
    }
}

impl Iterate for File {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let line = this.read_line(usize::MAX)?;
        Ok((!line.is_empty()).then(|| line.into()))
    }
}
