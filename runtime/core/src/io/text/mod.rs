//! `TextIOWrapper`: text on a stream of bytes.

mod methods;
mod position;
mod read;
mod transcoder;
mod write;

use std::cell::{Cell, RefCell};

pub use read::read_line;
pub use write::Printer;

use self::transcoder::Transcoder;
use super::base::TEXT_BASE;
use super::buffered::Buffered;
use super::common::{self, Stage, closed_error, finally};
use super::file::FileIo;
use super::layer::{self, Ability};
use super::newlines::Newline;
use crate::memory::Hooks;
use crate::prelude::*;

pub static WRAPPER: TypeDef = TypeDef::of::<TextIo>("_io.TextIOWrapper")
    .doc("A stream of text on a stream of bytes.")
    .base(&TEXT_BASE)
    .members(&[methods::members::MEMBERS, super::base::iteration::MEMBERS, common::unpicklable::MEMBERS])
    .iterator::<TextIo>()
    .subclassable();

/// How many bytes pass to or from the buffer at a time. A program that also uses the buffer directly can tell.
const CHUNK_SIZE: usize = 8192;

#[derive(Clone, Copy, Default)]
pub struct Settings {
    pub newline: Newline,
    pub line_buffering: bool,
    pub write_through: bool,
}

#[derive(Default, Trace, Payload)]
#[payload(WRAPPER, hooks)]
pub struct TextIo {
    buffer: Slot<Option<Value>>,
    /// The file at the bottom, if all three layers are exactly the built-in types.
    file: Slot<Option<Obj<FileIo>>>,
    transcoder: Slot<Option<Obj<Transcoder>>>,
    stage: Cell<Stage>,
    settings: Cell<Settings>,
    chunk_size: Cell<usize>,
    is_seekable: Cell<bool>,
    /// `next` has been used, which keeps no snapshots and so rules out `tell`.
    is_iterating: Cell<bool>,
    /// A string without surrogates is written as its own bytes, and nothing has been read that a write must discard.
    writes_verbatim: Cell<bool>,
    /// Encoded, but not yet given to the buffer.
    output: RefCell<Vec<u8>>,
    /// The text of the latest chunk.
    decoded: Slot<Option<Obj<Str>>>,
    /// How many of its bytes have been read.
    used: Cell<usize>,
    #[untraced]
    snapshot: RefCell<Option<Box<Snapshot>>>,
}

/// What gives the latest chunk's text again. The input ends at the buffer's position.
#[derive(Clone)]
struct Snapshot {
    flags: u128,
    input: Vec<u8>,
}

impl Hooks for TextIo {
    fn needs_finalizing(&self) -> bool {
        self.buffer.is_some() && self.file.peek(|file| file.as_ref().is_none_or(|file| !file.is_closed()))
    }

    fn finalize(this: &Value) {
        common::finalize_native(this);
    }
}

impl Drop for TextIo {
    fn drop(&mut self) {
        self.buffer.get().inspect(|buffer| layer::set_wrapped(buffer, false));
    }
}

impl TextIo {
    pub fn buffer(&self) -> PyResult {
        self.buffer.get().ok_or_else(|| self.stage.get().refuse("underlying buffer"))
    }

    fn transcoder(&self) -> PyResult<Obj<Transcoder>> {
        self.transcoder.get().ok_or_else(|| Stage::Uninitialized.refuse(""))
    }

    #[inline]
    fn is_plainly_open(&self) -> bool {
        self.file.peek(|file| file.as_ref().is_some_and(|file| !file.is_closed()))
    }

    fn forget_input(&self) {
        self.decoded.take();
        self.used.set(0);
        self.snapshot.take();
    }

    fn release_buffer(&self, stage: Stage) -> Option<Value> {
        self.stage.set(stage);
        self.writes_verbatim.set(false);
        self.file.take();
        self.buffer.take().inspect(|buffer| layer::set_wrapped(buffer, false))
    }

    /// Makes the transcoder for the current settings. It writes no byte order mark in the middle of a file.
    fn use_codec(
        &self,
        buffer: &Value,
        encoding: Option<&str>,
        errors: Option<&str>,
        newline: Newline,
    ) -> PyResult<()> {
        let abilities = (layer::can(buffer, Ability::Read)?, layer::can(buffer, Ability::Write)?);
        let transcoder = Transcoder::create(encoding, errors.unwrap_or("strict"), newline, abilities)?;
        if transcoder.may_write_mark() && self.is_seekable.get() && layer::tell(buffer)? != 0 {
            transcoder.reset_encoder(false)?;
        }
        self.writes_verbatim.set(false);
        self.transcoder.set(Some(transcoder));
        Ok(())
    }
}

impl Obj<TextIo> {
    pub fn attach(
        &self,
        buffer: &Value,
        encoding: Option<&str>,
        errors: Option<&str>,
        settings: Settings,
    ) -> PyResult<()> {
        self.release_buffer(Stage::Uninitialized);
        self.forget_input();
        self.output.take();
        self.is_seekable.set(layer::can(buffer, Ability::Seek)?);
        self.use_codec(buffer, encoding, errors, settings.newline)?;
        self.settings.set(settings);
        self.chunk_size.set(CHUNK_SIZE);
        self.is_iterating.set(false);
        self.stage.set(Stage::Ready);
        if self.as_value().class().is_native() && buffer.class().is_native() {
            self.file
                .set(buffer.downcast::<Buffered>().map_or(buffer.downcast().cloned(), |buffer| buffer.exact_file()));
        }
        self.buffer.set(Some(buffer.clone()));
        layer::set_wrapped(buffer, true);
        Ok(())
    }

    #[inline]
    fn check_open(&self) -> PyResult<()> {
        if self.is_plainly_open() {
            return Ok(());
        }
        self.buffer()?;
        if layer::is_closed(self.as_value())? { Err(closed_error()) } else { Ok(()) }
    }

    pub fn close(&self) -> PyResult<()> {
        let buffer = self.buffer()?;
        if layer::is_closed(&buffer)? {
            return Ok(());
        }
        finally(layer::flush(self.as_value()), || layer::close(&buffer))
    }
}
