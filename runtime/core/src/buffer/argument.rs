//! Bytes-like objects as the arguments of built-in functions.

use std::cell::Ref;
use std::ops::Deref;

use super::{Buffer, flags};
use crate::prelude::*;
use crate::types::bytes::Bytes;

/// Bytes on loan. Python code that runs meanwhile cannot change them, so give them back soon.
pub enum Borrowed<'a> {
    Plain(&'a [u8]),
    Shared(Ref<'a, [u8]>),
}

impl Deref for Borrowed<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Borrowed::Plain(bytes) => bytes,
            Borrowed::Shared(bytes) => bytes,
        }
    }
}

/// Any object with a contiguous buffer.
pub struct BytesLike<'a>(Source<'a>);

enum Source<'a> {
    Plain(&'a [u8]),
    Exported(Box<Buffer>),
}

impl<'a> BytesLike<'a> {
    /// `None` if the object has no buffer.
    #[inline]
    pub fn find(object: &'a Value) -> PyResult<Option<Self>> {
        match object.exact::<Bytes>() {
            Some(bytes) => Ok(Some(bytes.as_slice().into())),
            None => Ok(contiguous(object, flags::SIMPLE)?.map(|buffer| BytesLike(Source::Exported(Box::new(buffer))))),
        }
    }

    #[inline]
    pub fn of(object: &'a Value) -> PyResult<Self> {
        let refuse = || error!(TypeError, "a bytes-like object is required, not '{}'", object.type_name());
        Self::find(object)?.ok_or_else(refuse)
    }

    #[inline]
    pub fn bytes(&self) -> Borrowed<'_> {
        match &self.0 {
            Source::Plain(bytes) => Borrowed::Plain(bytes),
            Source::Exported(buffer) => buffer.read(buffer.layout.range()),
        }
    }

    /// The size of the items that the bytes make up.
    pub fn item_size(&self) -> usize {
        match &self.0 {
            Source::Plain(_) => 1,
            Source::Exported(buffer) => buffer.format().size(),
        }
    }
}

impl<'a> From<&'a [u8]> for BytesLike<'a> {
    #[inline]
    fn from(bytes: &'a [u8]) -> Self {
        BytesLike(Source::Plain(bytes))
    }
}

impl<'a> FromArg<'a> for BytesLike<'a> {
    #[inline]
    fn from_arg(value: &'a Value, _: Place) -> PyResult<Self> {
        BytesLike::of(value)
    }
}

fn contiguous(object: &Value, flags: i64) -> PyResult<Option<Buffer>> {
    match Buffer::find(object, flags)? {
        Some(buffer) if !buffer.is_contiguous() => {
            fail!(BufferError, "memoryview: underlying buffer is not C-contiguous")
        }
        buffer => Ok(buffer),
    }
}

/// Any object with a contiguous buffer that can be changed, as `readinto` takes it.
pub struct Writable(Buffer);

impl Writable {
    /// In bytes.
    pub fn size(&self) -> usize {
        self.0.size()
    }

    /// `change` must run no Python code, and let no other thread run.
    pub fn modify<R>(&self, change: impl FnOnce(&mut [u8]) -> R) -> PyResult<R> {
        Ok(change(&mut self.0.write()?[self.0.layout.range()]))
    }
}

impl FromArg<'_> for Writable {
    fn from_arg(value: &Value, place: Place) -> PyResult<Self> {
        let buffer = contiguous(value, flags::WRITABLE).unless(&exc::BufferError)?.flatten();
        let buffer = buffer.filter(|buffer| !buffer.layout.is_readonly);
        buffer.map(Writable).ok_or_else(|| place.wrong_type("read-write bytes-like object", value))
    }
}
