//! Reading through a buffer. `None` says that nothing could be read without blocking.

use super::{Buffered, Held};
use crate::exec::interrupt;
use crate::io::common::{UNLIMITED, optional_bytes};
use crate::io::file::FileIo;
use crate::io::{base, layer};
use crate::memory::try_reserve;
use crate::prelude::*;
use crate::types::bytes::Bytes;

impl Held {
    /// Replaces the input, all of which has been read, with one call of the raw stream.
    fn refill(&mut self, raw: &Value, size: usize) -> PyResult<Option<usize>> {
        interrupt::poll()?;
        self.drain(raw)?;
        self.discard_input();
        layer::read_raw(raw, &mut self.input, size)
    }

    fn read_all(&mut self, raw: &Value) -> PyResult<Option<Vec<u8>>> {
        self.drain(raw)?;
        let mut all = self.take(UNLIMITED).to_vec();
        self.discard_input();
        let reached_end = match layer::plain::<FileIo>(raw, name!("readall")) {
            Some(file) => file.read_all(&mut all)?,
            None => read_rest(raw, &mut all)?,
        };
        Ok((reached_end || !all.is_empty()).then_some(all))
    }
}

/// Tells whether it reached the end.
fn read_rest(raw: &Value, all: &mut Vec<u8>) -> PyResult<bool> {
    let is_whole = ops::find_attr(raw, name!("readall"))?.is_some();
    let method = if is_whole { name!("readall") } else { name!("read") };
    loop {
        let data = ops::call_method(raw, method, [])?;
        let Some(data) = optional_bytes(data, |_| error!(TypeError, "{method}() should return bytes"))? else {
            return Ok(false);
        };
        try_reserve(all, data.as_slice().len())?;
        all.extend_from_slice(data.as_slice());
        if is_whole || data.as_slice().is_empty() {
            return Ok(true);
        }
        interrupt::poll()?;
    }
}

impl Obj<Buffered> {
    /// Less than `limit` only at the end, or where the raw stream would block.
    pub fn read(&self, limit: usize, doing: &str) -> PyResult<Option<Obj<Bytes>>> {
        let (raw, mut held) = self.begin(doing)?;
        if limit <= held.unread().len() {
            return Ok(Some(Bytes::from_slice(held.take(limit))));
        }
        if limit == UNLIMITED {
            return Ok(held.read_all(&raw)?.map(Bytes::from_vec));
        }
        held.drain(&raw)?;
        let (mut bytes, size) = (crate::memory::try_vec(limit)?, self.size.get());
        bytes.extend_from_slice(held.take(limit));
        held.discard_input();
        while bytes.len() < limit {
            // Whole buffers go straight to the result.
            let missing = limit - bytes.len();
            let count = match missing - missing % size {
                0 => held.refill(&raw, size)?,
                whole => layer::read_raw(&raw, &mut bytes, whole)?,
            };
            bytes.extend_from_slice(held.take(missing));
            match count {
                None if bytes.is_empty() => return Ok(None),
                None | Some(0) => break,
                Some(_) => {}
            }
        }
        Ok(Some(Bytes::from_vec(bytes)))
    }

    /// Calls the raw stream at most once, and only if nothing is buffered.
    pub fn read_once(&self, limit: usize, doing: &str) -> PyResult<Option<Obj<Bytes>>> {
        let (raw, mut held) = self.begin(doing)?;
        let limit = if limit == UNLIMITED { self.size.get() } else { limit };
        // A file is read a whole buffer at a time. Any other stream is asked for just what the caller asked.
        let size = if self.file.is_some() { limit.max(self.size.get()) } else { limit };
        if limit > 0 && held.unread().is_empty() && held.refill(&raw, size)?.is_none() {
            return Ok(None);
        }
        Ok(Some(Bytes::from_slice(held.take(limit))))
    }

    pub fn peek(&self) -> PyResult<Obj<Bytes>> {
        let (raw, mut held) = self.begin("peek of")?;
        if held.unread().is_empty() {
            held.refill(&raw, self.size.get())?;
        }
        Ok(Bytes::from_slice(held.unread()))
    }

    pub fn read_line(&self, limit: usize) -> PyResult<Obj<Bytes>> {
        let (raw, mut held) = self.begin("readline of")?;
        let mut line = Vec::new();
        loop {
            let (unread, room) = (held.unread(), limit - line.len());
            let end = memchr::memchr(b'\n', &unread[..room.min(unread.len())]).map(|newline| newline + 1);
            let is_complete = end.is_some() || unread.len() >= room;
            let piece = held.take(end.unwrap_or(room));
            if is_complete && line.is_empty() {
                return Ok(Bytes::from_slice(piece));
            }
            try_reserve(&mut line, piece.len())?;
            line.extend_from_slice(piece);
            if is_complete || held.refill(&raw, self.size.get())?.unwrap_or(0) == 0 {
                return Ok(Bytes::from_vec(line));
            }
        }
    }
}

impl Iterate for Buffered {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        if !this.as_value().class().is_native() {
            return base::next_line(this.as_value());
        }
        let line = this.read_line(UNLIMITED)?;
        Ok((!line.as_slice().is_empty()).then(|| line.into()))
    }
}
