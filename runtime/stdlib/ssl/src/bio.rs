//! `ssl.MemoryBIO`: bytes on their way between TLS and a transport that the program runs itself.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

pub static BIO: TypeDef =
    TypeDef::of::<Bio>("_ssl.MemoryBIO").doc("A queue of bytes to or from TLS.").members(&[methods::MEMBERS]);

#[derive(Default, Trace, Payload)]
#[payload(BIO)]
pub struct Bio {
    #[untraced]
    bytes: RefCell<VecDeque<u8>>,
    has_ended: Cell<bool>,
}

impl Bio {
    pub fn take(&self, most: usize) -> Obj<Bytes> {
        let mut bytes = self.bytes.borrow_mut();
        let count = most.min(bytes.len());
        let (front, back) = bytes.as_slices();
        let taken = match front.get(..count) {
            Some(taken) => Bytes::from_slice(taken),
            None => Bytes::from_vec([front, &back[..count - front.len()]].concat()),
        };
        bytes.drain(..count);
        taken
    }

    pub fn put(&self, more: &[u8]) -> PyResult<usize> {
        if self.has_ended.get() {
            return Err(crate::errors::plain("cannot write() after write_eof()"));
        }
        self.bytes.borrow_mut().extend(more);
        Ok(more.len())
    }

    pub fn is_waiting(&self) -> bool {
        self.bytes.borrow().is_empty() && !self.has_ended.get()
    }
}

#[builtins("_ssl.MemoryBIO")]
mod methods {
    use super::*;

    #[def("__new__(cls, /)")]
    fn new(_: &Value) -> Value {
        Value::new(Bio::default())
    }

    /// Removes at most so many bytes, or all.
    #[def("read(self, size=-1, /)")]
    fn read(this: &Obj<Bio>, most: i64) -> Obj<Bytes> {
        this.take(most.try_into().unwrap_or(usize::MAX))
    }

    /// Adds bytes, and gives their number.
    #[def("write(self, b, /)")]
    fn write(this: &Obj<Bio>, data: BytesLike) -> PyResult<usize> {
        this.put(&data.bytes())
    }

    /// Says that no more bytes will come.
    #[def("write_eof(self, /)")]
    fn end(this: &Obj<Bio>) {
        this.has_ended.set(true);
    }

    /// How many bytes it holds.
    #[getter("pending")]
    fn pending(this: &Obj<Bio>) -> usize {
        this.bytes.borrow().len()
    }

    /// Whether it is empty, and will stay so.
    #[getter("eof")]
    fn is_exhausted(this: &Obj<Bio>) -> bool {
        pending(this) == 0 && this.has_ended.get()
    }
}
