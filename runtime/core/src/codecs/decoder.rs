//! The state of decoding, what happens at an error, and the decoders of UTF-8, ASCII and Latin-1.

use std::borrow::Cow;

use super::handlers::{self, Standard};
use super::registry;
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::str::TextBuffer;

pub(super) struct Decoder<'a> {
    /// An error handler can replace it.
    pub input: Cow<'a, [u8]>,
    pub position: usize,
    pub output: TextBuffer,
    pub encoding: &'static str,
    pub is_final: bool,
    errors: &'a str,
    /// One serves all errors, since it holds a copy of the input.
    exception: Option<Value>,
}

impl<'a> Decoder<'a> {
    pub fn new(input: &'a [u8], encoding: &'static str, errors: &'a str, is_final: bool) -> Self {
        let output = TextBuffer::with_capacity(input.len());
        Decoder { input: input.into(), position: 0, output, encoding, is_final, errors, exception: None }
    }

    pub fn rest(&self) -> &[u8] {
        &self.input[self.position..]
    }

    /// Takes `size` bytes as one character.
    #[inline]
    pub fn accept(&mut self, point: u32, size: usize) {
        self.output.push(point);
        self.position += size;
    }

    /// Takes bytes that are UTF-8 already.
    fn copy(&mut self, size: usize) {
        self.output.push_bytes(&self.input[self.position..][..size]);
        self.position += size;
    }

    pub fn finish(self) -> (Obj<Str>, usize) {
        (self.output.finish(), self.position)
    }

    /// Has the error handler deal with the next `size` bytes, and moves to where it says.
    pub fn reject(&mut self, size: usize, reason: &str) -> PyResult<()> {
        let (start, end) = (self.position, self.position + size);
        if let Some(handler) = Standard::named(self.errors)
            && let Some(used) = handler.decode(&self.input[start..], size, self.encoding, &mut self.output)
        {
            self.position += used;
            return Ok(());
        }
        let handler = registry::error_handler(self.errors)?;
        let whole = || Bytes::from_slice(&self.input).into();
        let class = &exc::UnicodeDecodeError;
        let exception = handlers::describe(&mut self.exception, class, self.encoding, whole, start..end, reason)?;
        let before = ops::get_attr(&exception, name!("object"))?;
        let answer = ops::call(&handler, [&exception])?;
        let Some((text, resume)) = handlers::pair(&answer).and_then(|(text, at)| Some((text.downcast::<Str>()?, at)))
        else {
            fail!(TypeError, "decoding error handler must return (str, int) tuple");
        };
        let input = handlers::subject::<Bytes>(&exception)?;
        if !input.is(&before) {
            self.input = input.as_slice().to_vec().into();
        }
        self.position = handlers::resume_position(resume, self.input.len())?;
        self.output.push_str(text);
        Ok(())
    }

    pub fn utf8(&mut self) -> PyResult<()> {
        while let Err(error) = str::from_utf8(self.rest()) {
            self.copy(error.valid_up_to());
            match (self.rest(), error.error_len()) {
                // The start of a surrogate, which `surrogatepass` takes once it is whole.
                (_, None) | ([0xED, 0xA0..=0xBF], _) if !self.is_final => return Ok(()),
                (rest, None) => self.reject(rest.len(), "unexpected end of data")?,
                ([0xC2..=0xF4, ..], Some(size)) => self.reject(size, "invalid continuation byte")?,
                (_, Some(size)) => self.reject(size, "invalid start byte")?,
            }
        }
        self.copy(self.rest().len());
        Ok(())
    }

    pub fn ascii(&mut self) -> PyResult<()> {
        while let Some(valid) = self.rest().iter().position(|byte| !byte.is_ascii()) {
            self.copy(valid);
            self.reject(1, "ordinal not in range(128)")?;
        }
        self.copy(self.rest().len());
        Ok(())
    }

    pub fn latin1(&mut self) {
        while let Some(&byte) = self.rest().first() {
            self.accept(byte.into(), 1);
        }
    }
}
