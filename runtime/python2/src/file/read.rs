//! Reading a `file`, and translating its line ends.

use std::collections::VecDeque;

use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::{File, as_buffered, checked};
use crate::errors::IO_ERROR;
use crate::text;

const ENDS: [&str; 3] = ["\r", "\n", "\r\n"];

#[derive(Default)]
pub(super) struct Newlines {
    /// Whole lines that have been taken from the stream, but not yet translated.
    ahead: VecDeque<u8>,
    /// Which of [`ENDS`] have been read.
    seen: [bool; 3],
}

impl Newlines {
    pub fn unread(&self) -> usize {
        self.ahead.len()
    }

    pub fn discard(&mut self) {
        self.ahead.clear();
    }

    /// The attribute `newlines`.
    pub fn to_value(&self) -> Value {
        let mut seen: Vec<Value> =
            ENDS.into_iter().zip(self.seen).filter(|end| end.1).map(|end| end.0.into()).collect();
        if seen.len() > 1 { Tuple::from_vec(seen).into() } else { seen.pop().into() }
    }

    /// Moves bytes to `out`, and tells whether that is now complete.
    fn translate(&mut self, out: &mut Vec<u8>, limit: usize, is_line: bool, is_universal: bool) -> bool {
        while out.len() < limit {
            let end = match self.ahead.pop_front() {
                None => return false,
                Some(b'\r') if self.ahead.front() == Some(&b'\n') => self.ahead.pop_front().map_or(0, |_| 2),
                Some(b'\r') if is_universal => 0,
                Some(b'\n') => 1,
                Some(byte) => {
                    out.push(byte);
                    continue;
                }
            };
            self.seen[end] |= is_universal;
            out.push(b'\n');
            if is_line {
                break;
            }
        }
        true
    }
}

fn size_argument(limit: usize) -> Value {
    i64::try_from(limit).unwrap_or(-1).into()
}

fn line_of(stream: &Value, limit: usize) -> PyResult<Obj<Bytes>> {
    checked(match as_buffered(stream) {
        Some(buffered) => buffered.read_line(limit),
        None => text::to_bytes(&checked(ops::call_method(stream, name!("readline"), [&size_argument(limit)]))?)
            .map(Bytes::from_vec),
    })
}

/// Fewer than `limit` bytes only at the end, or where the stream would block.
fn bytes_of(stream: &Value, limit: usize) -> PyResult<Obj<Bytes>> {
    let would_block = || exceptions::raise_with(&IO_ERROR, &[11.into(), "Resource temporarily unavailable".into()]);
    if let Some(buffered) = as_buffered(stream) {
        return checked(buffered.read(limit, "read of"))?.ok_or_else(would_block);
    }
    let mut bytes = Vec::new();
    while bytes.len() < limit {
        let wanted = if limit == usize::MAX { limit } else { limit - bytes.len() };
        match checked(ops::call_method(stream, name!("read"), [&size_argument(wanted)]))? {
            nothing if nothing.is_none() && bytes.is_empty() => return Err(would_block()),
            nothing if !ops::truth(&nothing)? => break,
            more => bytes.extend(text::to_bytes(&more)?),
        }
    }
    Ok(Bytes::from_vec(bytes))
}

impl File {
    fn input(&self) -> PyResult {
        self.stream_for(self.mode.get().reads, "reading")
    }

    fn read_translated(&self, stream: &Value, limit: usize, is_line: bool) -> PyResult<Obj<Bytes>> {
        let (mut out, is_universal) = (Vec::new(), self.mode.get().is_universal);
        while !self.newlines.borrow_mut().translate(&mut out, limit, is_line, is_universal) {
            let line = line_of(stream, usize::MAX)?;
            if line.as_slice().is_empty() {
                break;
            }
            self.newlines.borrow_mut().ahead.extend(line.as_slice());
        }
        Ok(Bytes::from_vec(out))
    }

    pub(super) fn read(&self, limit: usize) -> PyResult<Obj<Bytes>> {
        let stream = self.input()?;
        if self.mode.get().translates_input() {
            self.read_translated(&stream, limit, false)
        } else {
            bytes_of(&stream, limit)
        }
    }

    pub(super) fn read_line(&self, limit: usize) -> PyResult<Obj<Str>> {
        let stream = self.input()?;
        let translates = self.mode.get().translates_input();
        let line = if translates { self.read_translated(&stream, limit, true)? } else { line_of(&stream, limit)? };
        Ok(text::from_bytes(line.as_slice()))
    }
}
