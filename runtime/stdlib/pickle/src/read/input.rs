//! Takes the bytes of a pickle from memory or from a file, and leaves the file just after them.

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::exec::interrupt;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::errors::{truncated, unpickling};

/// A length in a pickle may be wrong, so a file is never asked for more than this or than it has just given.
const TRUSTED_LENGTH: usize = 1 << 20;
/// A peek copies the file's whole buffer, which a pickle of one frame does not repay.
const READS_BEFORE_PEEKING: u32 = 8;
const PEEK_LENGTH: usize = 128 << 10;

#[derive(Trace)]
struct File {
    read: Value,
    read_line: Value,
    peek: Option<Value>,
    reads: u32,
}

#[derive(Trace)]
pub struct Input {
    window: Obj<Bytes>,
    position: usize,
    /// The end of the frame, or else of the window.
    limit: usize,
    is_in_frame: bool,
    /// Whether the file still stands at the start of the window.
    is_peeked: bool,
    file: Option<File>,
}

pub fn to_bytes(data: &Value) -> PyResult<Obj<Bytes>> {
    data.exact::<Bytes>()
        .map_or_else(|| Ok(Bytes::from_slice(&BytesLike::of(data)?.bytes())), |bytes| Ok(bytes.clone()))
}

impl File {
    /// It may give fewer bytes, at the end of the file.
    fn read(&self, length: usize) -> PyResult<Obj<Bytes>> {
        let read = |length: usize| to_bytes(&ops::call(&self.read, [&length.into()])?);
        if length <= TRUSTED_LENGTH {
            return read(length);
        }
        let mut bytes = Vec::new();
        while bytes.len() < length {
            let wanted = bytes.len().max(TRUSTED_LENGTH).min(length - bytes.len());
            let piece = read(wanted)?;
            bytes.try_reserve_exact(piece.as_slice().len()).map_err(|_| exceptions::memory_error())?;
            bytes.extend_from_slice(piece.as_slice());
            if piece.as_slice().len() < wanted {
                break;
            }
        }
        Ok(Bytes::from_vec(bytes))
    }

    fn peek(&mut self) -> PyResult<Option<Obj<Bytes>>> {
        self.reads = self.reads.saturating_add(1);
        let Some(peek) = self.peek.as_ref().filter(|_| self.reads > READS_BEFORE_PEEKING) else { return Ok(None) };
        let peeked = ops::call(peek, [&PEEK_LENGTH.into()]).unless(&exc::NotImplementedError)?;
        if peeked.is_none() {
            self.peek = None;
        }
        peeked.as_ref().map(to_bytes).transpose()
    }
}

impl Input {
    pub fn of_bytes(window: Obj<Bytes>) -> Input {
        Input { limit: window.as_slice().len(), window, position: 0, is_in_frame: false, is_peeked: false, file: None }
    }

    pub fn of_file(file: &Value) -> PyResult<Input> {
        let peek = ops::find_attr(file, name!("peek"))?;
        let methods = ops::find_attr(file, name!("read"))?.zip(ops::find_attr(file, name!("readline"))?);
        let Some((read, read_line)) = methods else {
            fail!(TypeError, "file must have 'read' and 'readline' attributes")
        };
        Ok(Input { file: Some(File { read, read_line, peek, reads: 0 }), ..Input::of_bytes(Bytes::from_slice(&[])) })
    }

    #[inline]
    fn available(&self) -> usize {
        self.limit - self.position
    }

    #[inline]
    fn advance(&mut self, length: usize) -> &[u8] {
        self.position += length;
        &self.window.as_slice()[self.position - length..self.position]
    }

    #[inline]
    pub fn opcode(&mut self) -> PyResult<u8> {
        if self.available() == 0 && !self.fetch(1)? {
            fail!(EOFError, "Ran out of input");
        }
        Ok(self.advance(1)[0])
    }

    #[inline]
    fn require(&mut self, length: usize) -> PyResult<()> {
        if length <= self.available() || self.fetch(length)? { Ok(()) } else { Err(truncated()) }
    }

    #[inline]
    pub fn take(&mut self, length: usize) -> PyResult<&[u8]> {
        self.require(length)?;
        Ok(self.advance(length))
    }

    #[inline]
    pub fn array<const N: usize>(&mut self) -> PyResult<[u8; N]> {
        let mut array = [0; N];
        array.copy_from_slice(self.take(N)?);
        Ok(array)
    }

    /// What a file gave for just this request is not copied.
    pub fn bytes(&mut self, length: usize) -> PyResult<Obj<Bytes>> {
        self.require(length)?;
        let whole = (length == self.window.as_slice().len()).then(|| self.window.clone());
        let taken = self.advance(length);
        Ok(whole.unwrap_or_else(|| Bytes::from_slice(taken)))
    }

    /// Without its end.
    pub fn line(&mut self) -> PyResult<&[u8]> {
        let search = |input: &Input| memchr::memchr(b'\n', &input.window.as_slice()[input.position..input.limit]);
        let mut length = search(self);
        if length.is_none() {
            self.leave_frame()?;
            length = search(self);
        }
        if length.is_none() {
            self.catch_up()?;
            if let Some(file) = &self.file {
                self.show(to_bytes(&ops::call(&file.read_line, [])?)?, false);
                length = search(self);
            }
        }
        let length = length.ok_or_else(truncated)?;
        Ok(&self.advance(length + 1)[..length])
    }

    pub fn enter_frame(&mut self, length: usize) -> PyResult<()> {
        if self.is_in_frame && self.available() > 0 {
            return Err(unpickling("beginning of a new frame before end of current frame"));
        }
        self.require(length)?;
        (self.limit, self.is_in_frame) = (self.position + length, true);
        Ok(())
    }

    fn leave_frame(&mut self) -> PyResult<()> {
        if self.is_in_frame && self.available() > 0 {
            return Err(unpickling("pickle exhausted before end of frame"));
        }
        (self.limit, self.is_in_frame) = (self.window.as_slice().len(), false);
        Ok(())
    }

    fn show(&mut self, window: Obj<Bytes>, is_peeked: bool) {
        *self = Input { is_peeked, file: self.file.take(), ..Input::of_bytes(window) };
    }

    /// Whether so many bytes could be made available.
    #[cold]
    fn fetch(&mut self, length: usize) -> PyResult<bool> {
        self.leave_frame()?;
        interrupt::poll()?;
        if length > self.available() {
            self.catch_up()?;
            let Some(file) = &mut self.file else { return Ok(false) };
            let peeked = if length <= PEEK_LENGTH { file.peek()? } else { None };
            let (window, is_peeked) = match peeked.filter(|peeked| peeked.as_slice().len() >= length) {
                Some(peeked) => (peeked, true),
                None => (file.read(length)?, false),
            };
            self.show(window, is_peeked);
        }
        Ok(length <= self.available())
    }

    /// Moves the file past what has been used of a peek.
    fn catch_up(&mut self) -> PyResult<()> {
        if self.is_peeked {
            let used = self.position;
            self.show(Bytes::from_slice(&[]), false);
            self.file.as_ref().map(|file| file.read(used)).transpose()?;
        }
        Ok(())
    }

    /// Forgets what a failed read may have left.
    pub fn begin(&mut self) {
        (self.limit, self.is_in_frame) = (self.window.as_slice().len(), false);
        if let Some(file) = &mut self.file {
            file.reads = 0;
        }
    }

    pub fn finish(&mut self) -> PyResult<()> {
        self.catch_up()
    }
}
