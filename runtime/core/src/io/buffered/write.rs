//! Writing through a buffer.

use super::{Buffered, Held};
use crate::io::layer::{self, would_block};
use crate::prelude::*;

/// Writes until at most `keep` bytes are left, and moves `bytes` past what was written, even if that then fails.
/// Tells whether it got that far without blocking.
fn write_down_to(raw: &Value, bytes: &mut &[u8], keep: usize) -> PyResult<bool> {
    while bytes.len() > keep {
        let Some(count) = layer::write_raw(raw, bytes)? else { return Ok(false) };
        *bytes = &bytes[count..];
        if bytes.len() > keep {
            // A signal is the usual cause of a short write.
            crate::exec::interrupt::poll()?;
        }
    }
    Ok(true)
}

impl Held {
    /// Tells whether all the output could be written without blocking.
    fn try_drain(&mut self, raw: &Value) -> PyResult<bool> {
        let mut rest = &self.output[..];
        let outcome = write_down_to(raw, &mut rest, 0);
        self.output.drain(..self.output.len() - rest.len());
        outcome
    }

    pub(super) fn drain(&mut self, raw: &Value) -> PyResult<()> {
        if self.try_drain(raw)? { Ok(()) } else { Err(would_block(0)) }
    }

    /// Moves the raw stream back to where the reader has got to.
    #[inline]
    fn rewind(&mut self, raw: &Value) -> PyResult<()> {
        if !self.unread().is_empty() {
            layer::seek(raw, -(self.unread().len() as i64), crate::os::file::SEEK_CUR.into())?;
        }
        self.discard_input();
        Ok(())
    }
}

impl Obj<Buffered> {
    pub fn write(&self, bytes: &[u8]) -> PyResult<()> {
        let (raw, mut held) = self.begin("write to")?;
        held.rewind(&raw)?;
        let (mut rest, size) = (bytes, self.size.get());
        if held.output.len() + rest.len() >= size && held.try_drain(&raw)? {
            write_down_to(&raw, &mut rest, size - 1)?;
        }
        let (kept, refused) = rest.split_at(rest.len().min(size - held.output.len()));
        held.output.extend_from_slice(kept);
        if refused.is_empty() { Ok(()) } else { Err(would_block(bytes.len() - refused.len())) }
    }

    pub fn flush(&self) -> PyResult<()> {
        if !self.writes.get() {
            return layer::flush(&self.raw()?);
        }
        let (raw, mut held) = self.begin("flush of")?;
        held.drain(&raw)?;
        held.rewind(&raw)
    }
}
