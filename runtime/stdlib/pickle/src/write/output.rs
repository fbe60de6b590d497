//! Collects the bytes of a pickle, cuts them into frames, and hands them to the file.

use ophid_runtime::exec::interrupt;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::opcode;

/// A frame ends once it is this long, and data this long stays outside of frames.
const FRAME_TARGET: usize = 64 << 10;
const FRAME_HEADER: usize = 9;
const SHORTEST_FRAME: usize = 4;

pub struct Output<'a> {
    bytes: Vec<u8>,
    write: Option<&'a Value>,
    has_frames: bool,
    /// Where the content of the open frame starts. Without frames, where the last pause was.
    start: usize,
}

impl<'a> Output<'a> {
    pub fn new(write: Option<&'a Value>, protocol: u8) -> Self {
        let mut out = Output { bytes: Vec::with_capacity(256), write, has_frames: protocol >= 4, start: 0 };
        if protocol >= 2 {
            out.op_with(opcode::PROTO, [protocol]);
        }
        out.open_frame();
        out
    }

    #[inline]
    pub fn op(&mut self, code: u8) {
        self.bytes.push(code);
    }

    #[inline]
    pub fn op_with<const N: usize>(&mut self, code: u8, argument: [u8; N]) {
        self.bytes.reserve(1 + N);
        self.bytes.push(code);
        self.bytes.extend_from_slice(&argument);
    }

    pub fn line(&mut self, code: u8, text: &[u8]) {
        self.op(code);
        self.more_line(text);
    }

    pub fn more_line(&mut self, text: &[u8]) {
        self.raw(text);
        self.bytes.push(b'\n');
    }

    #[inline]
    pub fn raw(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    /// An instruction with a length of `width` bytes and that much data. Long data goes to a file as `owner`, if given.
    #[inline]
    pub fn counted(&mut self, code: u8, width: usize, data: &[u8], owner: Option<&Value>) -> PyResult<()> {
        if data.len() >= FRAME_TARGET {
            return self.long(code, width, data, owner);
        }
        self.header(code, width, data.len());
        self.raw(data);
        Ok(())
    }

    #[inline]
    fn header(&mut self, code: u8, width: usize, length: usize) {
        self.op_with(code, (length as u64).to_le_bytes());
        self.bytes.truncate(self.bytes.len() - (8 - width));
    }

    #[inline(never)]
    fn long(&mut self, code: u8, width: usize, data: &[u8], owner: Option<&Value>) -> PyResult<()> {
        self.close_frame();
        self.header(code, width, data.len());
        if let Some(write) = self.write {
            self.flush()?;
            ops::call(write, [&owner.cloned().unwrap_or_else(|| Bytes::from_slice(data).into())])?;
        } else {
            self.make_room(data.len())?;
            self.raw(data);
        }
        self.open_frame();
        Ok(())
    }

    /// Comes before each object, where a frame may end.
    #[inline]
    pub fn boundary(&mut self) -> PyResult<()> {
        if self.bytes.len() - self.start < FRAME_TARGET { Ok(()) } else { self.pause() }
    }

    #[cold]
    fn pause(&mut self) -> PyResult<()> {
        if self.has_frames {
            self.close_frame();
            self.flush()?;
        }
        self.make_room(0)?;
        self.open_frame();
        interrupt::poll()
    }

    /// Also for all that can come before the next pause, so that running out of memory is an exception.
    fn make_room(&mut self, length: usize) -> PyResult<()> {
        self.bytes.try_reserve(length + 2 * FRAME_TARGET).map_err(|_| exceptions::memory_error())
    }

    fn open_frame(&mut self) {
        if self.has_frames {
            self.op_with(opcode::FRAME, [0; FRAME_HEADER - 1]);
        }
        self.start = self.bytes.len();
    }

    fn close_frame(&mut self) {
        let (start, length) = (self.start, self.bytes.len() - self.start);
        if self.has_frames && length < SHORTEST_FRAME {
            self.bytes.drain(start - FRAME_HEADER..start);
        } else if self.has_frames {
            self.bytes[start - (FRAME_HEADER - 1)..start].copy_from_slice(&(length as u64).to_le_bytes());
        }
    }

    fn flush(&mut self) -> PyResult<()> {
        if let Some(write) = self.write {
            ops::call(write, [Bytes::from_slice(&self.bytes).as_value()])?;
            self.bytes.clear();
        }
        Ok(())
    }

    /// What no file has taken.
    pub fn finish(mut self) -> PyResult<Vec<u8>> {
        self.close_frame();
        self.flush()?;
        self.bytes.shrink_to_fit();
        Ok(self.bytes)
    }
}
