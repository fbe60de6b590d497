//! The methods of `TextIOWrapper`.

use super::{Settings, TextIo};
use crate::codecs::Name;
use crate::io::common::{Limit, Stage, shown_attribute, unsupported};
use crate::io::layer;
use crate::io::newlines::Newline;
use crate::prelude::*;

impl Settings {
    pub fn newline(given: Option<Name>) -> PyResult<Newline> {
        let given = given.map(|given| given.0);
        Newline::parse(given.map(str::as_bytes))
            .ok_or_else(|| error!(ValueError, "illegal newline value: {}", given.unwrap_or_default()))
    }
}

#[builtins("_io.TextIOWrapper")]
pub(super) mod members {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<TextIo>> {
        Obj::with_class(class, TextIo::default())
    }

    #[def(
        "__init__(self, buffer, encoding=None, errors=None, newline=None, line_buffering=False, write_through=False)"
    )]
    fn init(
        this: &Obj<TextIo>,
        buffer: &Value,
        encoding: Option<Name>,
        errors: Option<Name>,
        newline: Option<Name>,
        line_buffering: bool,
        write_through: bool,
    ) -> PyResult<()> {
        this.release_buffer(Stage::Uninitialized);
        let settings = Settings { newline: Settings::newline(newline)?, line_buffering, write_through };
        this.attach(buffer, encoding.map(|name| name.0), errors.map(|name| name.0), settings)
    }

    /// Flushes, and changes the settings that are given.
    #[def("reconfigure(self, *, encoding=None, errors=None, newline=..., line_buffering=None, write_through=None)")]
    fn reconfigure(
        this: &Obj<TextIo>,
        encoding: Option<Name>,
        errors: Option<Name>,
        newline: Option<&Value>,
        line_buffering: Option<i64>,
        write_through: Option<i64>,
    ) -> PyResult<()> {
        let changes_codec = encoding.is_some() || errors.is_some() || newline.is_some();
        if changes_codec && this.decoded.is_some() {
            return Err(unsupported(
                "It is not possible to set the encoding or newline of stream after the first read",
            ));
        }
        let (old, transcoder) = (this.settings.get(), this.transcoder()?);
        let newline = match newline.map(|newline| (newline, newline.downcast::<Str>())) {
            None => old.newline,
            Some((_, Some(text))) => Settings::newline(Some(Name(text.to_utf8()?)))?,
            Some((none, None)) if none.is_none() => Newline::Universal,
            Some((other, None)) => {
                fail!(TypeError, "reconfigure() argument 'newline' must be str or None, not {}", other.type_name())
            }
        };
        layer::flush(this.as_value())?;
        if changes_codec {
            let errors = errors.map(|name| name.0).or(encoding.is_none().then_some(&transcoder.errors));
            let encoding = encoding.map_or(&*transcoder.encoding, |name| name.0);
            this.use_codec(&this.buffer()?, Some(encoding), errors, newline)?;
        }
        this.settings.set(Settings {
            newline,
            line_buffering: line_buffering.map_or(old.line_buffering, |given| given != 0),
            write_through: write_through.map_or(old.write_through, |given| given != 0),
        });
        Ok(())
    }

    /// Flushes, gives up the stream of bytes, and returns it.
    #[def("detach(self, /)")]
    fn detach(this: &Obj<TextIo>) -> PyResult<Option<Value>> {
        this.buffer()?;
        layer::flush(this.as_value())?;
        Ok(this.release_buffer(Stage::Detached))
    }

    /// Writes a string, and returns its length.
    #[def("write(self, text, /)")]
    fn write(this: &Obj<TextIo>, text: &Obj<Str>) -> PyResult<usize> {
        this.write(text).map(|()| text.len())
    }

    /// Reads size characters, or everything.
    #[def("read(self, size=-1, /)")]
    fn read(this: &Obj<TextIo>, Limit(limit): Limit) -> PyResult<Obj<Str>> {
        this.read(limit)
    }

    /// Reads one line, or at most size characters of it.
    #[def("readline(self, size=-1, /)")]
    fn read_line(this: &Obj<TextIo>, size: i64) -> PyResult<Obj<Str>> {
        this.read_line(size.try_into().unwrap_or(crate::io::common::UNLIMITED))
    }

    /// Passes what has been written on through the buffer.
    #[def("flush(self, /)")]
    fn flush(this: &Obj<TextIo>) -> PyResult<()> {
        this.flush()
    }

    /// Flushes, and closes the stream of bytes.
    #[def("close(self, /)")]
    fn close(this: &Obj<TextIo>) -> PyResult<()> {
        this.close()
    }

    /// Moves to the start, to the end, or to a position that tell() gave.
    #[def("seek(self, cookie, whence=0, /)")]
    fn seek(this: &Obj<TextIo>, target: &Value, whence: i64) -> PyResult {
        this.seek(target, whence)
    }

    /// The current position, as a number for seek().
    #[def("tell(self, /)")]
    fn tell(this: &Obj<TextIo>) -> PyResult {
        this.tell()
    }

    /// Flushes, and cuts the stream of bytes to a size.
    #[def("truncate(self, pos=None, /)")]
    fn truncate(this: &Obj<TextIo>, size: &Value) -> PyResult {
        this.buffer()?;
        layer::flush(this.as_value())?;
        ops::call_method(&this.buffer()?, name!("truncate"), [size])
    }

    /// As the buffer's.
    #[def("fileno(self, /)")]
    fn fileno(this: &Obj<TextIo>) -> PyResult {
        layer::ask(&this.buffer()?, name!("fileno"))
    }

    /// As the buffer's.
    #[def("seekable(self, /)")]
    fn seekable(this: &Obj<TextIo>) -> PyResult {
        layer::ask(&this.buffer()?, name!("seekable"))
    }

    /// As the buffer's.
    #[def("readable(self, /)")]
    fn readable(this: &Obj<TextIo>) -> PyResult {
        layer::ask(&this.buffer()?, name!("readable"))
    }

    /// As the buffer's.
    #[def("writable(self, /)")]
    fn writable(this: &Obj<TextIo>) -> PyResult {
        layer::ask(&this.buffer()?, name!("writable"))
    }

    /// As the buffer's.
    #[def("isatty(self, /)")]
    fn isatty(this: &Obj<TextIo>) -> PyResult {
        layer::ask(&this.buffer()?, name!("isatty"))
    }

    #[getter("buffer")]
    fn buffer(this: &Obj<TextIo>) -> Option<Value> {
        this.buffer.get()
    }

    #[getter("name")]
    fn name(this: &Obj<TextIo>) -> PyResult {
        layer::attribute(&this.buffer()?, name!("name"))
    }

    #[getter("closed")]
    fn closed(this: &Obj<TextIo>) -> PyResult<bool> {
        layer::is_closed(&this.buffer()?)
    }

    #[getter("encoding")]
    fn encoding(this: &Obj<TextIo>) -> Option<String> {
        this.transcoder.get().map(|transcoder| transcoder.encoding.clone())
    }

    #[getter("errors")]
    fn errors(this: &Obj<TextIo>) -> PyResult<String> {
        this.transcoder().map(|transcoder| transcoder.errors.clone())
    }

    /// The line endings that have been read.
    #[getter("newlines")]
    fn newlines(this: &Obj<TextIo>) -> PyResult<Option<Value>> {
        Ok(this.transcoder()?.scanner.as_ref().map(|scanner| scanner.seen()))
    }

    #[getter("line_buffering")]
    fn line_buffering(this: &Obj<TextIo>) -> bool {
        this.settings.get().line_buffering
    }

    #[getter("write_through")]
    fn write_through(this: &Obj<TextIo>) -> bool {
        this.settings.get().write_through
    }

    #[getter("_CHUNK_SIZE")]
    fn chunk_size(this: &Obj<TextIo>) -> PyResult<usize> {
        this.buffer().map(|_| this.chunk_size.get())
    }

    #[setter("_CHUNK_SIZE")]
    fn set_chunk_size(this: &Obj<TextIo>, size: Option<i64>) -> PyResult<()> {
        this.buffer()?;
        match size {
            None => fail!(AttributeError, "cannot delete attribute"),
            Some(..=0) => fail!(ValueError, "a strictly positive integer is required"),
            Some(size) => this.chunk_size.set(size as usize),
        }
        Ok(())
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<TextIo>) -> PyResult<String> {
        if this.stage.get() == Stage::Uninitialized {
            this.buffer()?;
        }
        let (encoding, this) = (ops::repr(&encoding(this).into())?, this.as_value());
        let (name, mode) = (shown_attribute(this, name!("name"))?, shown_attribute(this, name!("mode"))?);
        Ok(format!("<{}{name}{mode} encoding={encoding}>", this.type_name()))
    }
}
