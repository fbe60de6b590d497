//! Writing text.

use super::TextIo;
use crate::io::common::{retrying, unsupported};
use crate::io::layer;
use crate::io::memory::StringIo;
use crate::prelude::*;

/// Writes to a file of any class, having found out once whether that needs Python-level calls.
pub struct Printer<'a> {
    file: &'a Value,
    text: Option<&'a Obj<TextIo>>,
}

impl<'a> Printer<'a> {
    #[inline]
    pub fn of(file: &'a Value) -> Self {
        Printer { file, text: layer::plain(file, name!("write")) }
    }

    #[inline]
    pub fn write(&self, text: &Obj<Str>) -> PyResult<()> {
        match self.text {
            Some(stream) => stream.write(text),
            None if let Some(stream) = layer::plain::<StringIo>(self.file, name!("write")) => stream.write_text(text),
            None => retrying(|| ops::call_method(self.file, name!("write"), [text.as_value()])).map(drop),
        }
    }
}

impl Obj<TextIo> {
    #[inline]
    pub(super) fn write(&self, text: &Obj<Str>) -> PyResult<()> {
        if self.writes_verbatim.get() && self.is_plainly_open() && text.as_str().is_some() {
            return self.accept(text.as_bytes(), text);
        }
        self.encode_and_write(text)
    }

    #[inline(never)]
    fn encode_and_write(&self, text: &Obj<Str>) -> PyResult<()> {
        self.check_open()?;
        let (transcoder, newline) = (self.transcoder()?, self.settings.get().newline.in_files());
        if !transcoder.writes {
            return Err(unsupported("not writable"));
        }
        self.accept(&transcoder.encode(&newline.for_output(text))?, text)?;
        self.forget_input();
        transcoder.reset_decoder()?;
        // Anything above may have run Python code that reconfigured the stream.
        self.writes_verbatim
            .set(self.transcoder()?.is_utf8() && !self.settings.get().newline.in_files().changes_output());
        Ok(())
    }

    /// `bytes` are `text`, encoded.
    #[inline]
    fn accept(&self, bytes: &[u8], text: &Str) -> PyResult<()> {
        let (settings, chunk_size) = (self.settings.get(), self.chunk_size.get());
        let must_flush = settings.line_buffering && memchr::memchr2(b'\n', b'\r', text.as_bytes()).is_some();
        if bytes.len() >= chunk_size {
            self.pass_on()?;
            layer::write(&self.buffer()?, bytes)?;
        } else {
            let mut output = self.output.borrow_mut();
            output.extend_from_slice(bytes);
            if output.len() >= chunk_size || must_flush || settings.write_through {
                drop(output);
                self.pass_on()?;
            }
        }
        if must_flush { layer::flush(&self.buffer()?) } else { Ok(()) }
    }

    /// Gives the buffer what has been written.
    pub(super) fn pass_on(&self) -> PyResult<()> {
        if self.output.borrow().is_empty() {
            return Ok(());
        }
        let mut bytes = self.output.take();
        layer::write(&self.buffer()?, &bytes)?;
        // The allocation serves again, unless the buffer has written to this stream meanwhile.
        let mut output = self.output.borrow_mut();
        if output.is_empty() {
            bytes.clear();
            *output = bytes;
        }
        Ok(())
    }

    pub fn flush(&self) -> PyResult<()> {
        self.check_open()?;
        self.is_iterating.set(false);
        self.pass_on()?;
        layer::flush(&self.buffer()?)
    }
}
