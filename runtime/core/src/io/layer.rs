//! Calls on a stream of any class. Where the class is built in and the method is its own, they stay in Rust.

use super::buffered::Buffered;
use super::common::{closed_error, retrying, unsupported};
use super::file::FileIo;
use super::text::TextIo;
use crate::buffer::{Buffer, BytesLike, flags};
use crate::memory::Payload;
use crate::memory::try_reserve;
use crate::object::instance;
use crate::prelude::*;
use crate::types::bytearray::BYTEARRAY;
use crate::types::bytes::Bytes;

/// The stream, if its class is built in and the instance has no attribute that hides the method.
#[inline]
pub fn plain<'a, T: Payload>(stream: &'a Value, method: &Obj<Str>) -> Option<&'a Obj<T>> {
    stream.downcast().filter(|_| stream.class().is_native() && instance::get(stream, method).is_none())
}

/// Layers can be stacked without end, or in a ring.
fn check_depth() -> PyResult<()> {
    crate::exec::stack::check(" in a stream")
}

/// Passes a call without arguments down to the next layer.
pub fn ask(stream: &Value, method: &Obj<Str>) -> PyResult {
    check_depth()?;
    ops::call_method(stream, method, [])
}

pub fn attribute(stream: &Value, name: &Obj<Str>) -> PyResult {
    check_depth()?;
    ops::get_attr(stream, name)
}

pub fn is_closed(stream: &Value) -> PyResult<bool> {
    check_depth()?;
    let name = name!("closed");
    if let Some(file) = plain::<FileIo>(stream, name) {
        Ok(file.is_closed())
    } else if let Some(buffered) = plain::<Buffered>(stream, name) {
        is_closed(&buffered.raw()?)
    } else if let Some(text) = plain::<TextIo>(stream, name) {
        is_closed(&text.buffer()?)
    } else {
        ops::find_attr(stream, name)?.map_or(Ok(false), |closed| ops::truth(&closed))
    }
}

pub fn check_open(stream: &Value) -> PyResult<()> {
    if is_closed(stream)? { Err(closed_error()) } else { Ok(()) }
}

#[derive(Clone, Copy)]
pub enum Ability {
    Read,
    Write,
    Seek,
}

impl Ability {
    pub fn method(self) -> &'static Obj<Str> {
        match self {
            Ability::Read => name!("readable"),
            Ability::Write => name!("writable"),
            Ability::Seek => name!("seekable"),
        }
    }
}

pub fn can(stream: &Value, ability: Ability) -> PyResult<bool> {
    check_depth()?;
    if let Some(file) = plain::<FileIo>(stream, ability.method()) {
        file.can(ability)
    } else if let Some(buffered) = plain::<Buffered>(stream, ability.method()) {
        Ok(buffered.offers(ability) && can(&buffered.raw()?, ability)?)
    } else {
        ops::truth(&ops::call_method(stream, ability.method(), [])?)
    }
}

pub fn require(stream: &Value, ability: Ability) -> PyResult<()> {
    if can(stream, ability)? {
        Ok(())
    } else {
        Err(unsupported(&format!("File or stream is not {}.", ability.method())))
    }
}

/// `stream.flush()`
pub fn flush(stream: &Value) -> PyResult<()> {
    check_depth()?;
    let name = name!("flush");
    if let Some(text) = plain::<TextIo>(stream, name) {
        text.flush()
    } else if let Some(buffered) = plain::<Buffered>(stream, name) {
        buffered.flush()
    } else if plain::<FileIo>(stream, name).is_some_and(|file| !file.is_closed()) {
        Ok(())
    } else {
        ops::call_method(stream, name, []).map(drop)
    }
}

pub fn close(stream: &Value) -> PyResult<()> {
    check_depth()?;
    let name = name!("close");
    if let Some(text) = plain::<TextIo>(stream, name) {
        text.close()
    } else if let Some(buffered) = plain::<Buffered>(stream, name) {
        buffered.close()
    } else if let Some(file) = plain::<FileIo>(stream, name) {
        file.close()
    } else {
        ops::call_method(stream, name, []).map(drop)
    }
}

/// Warns about `source` if a descriptor that should have been closed lies beneath `stream`.
pub fn warn_unclosed(stream: &Value, source: &Value) -> PyResult<()> {
    check_depth()?;
    if let Some(text) = stream.downcast::<TextIo>() {
        warn_unclosed(&text.buffer()?, source)
    } else if let Some(buffered) = stream.downcast::<Buffered>() {
        warn_unclosed(&buffered.raw()?, source)
    } else if stream.downcast::<FileIo>().is_some_and(|file| file.owns_descriptor()) {
        exceptions::warn(&exc::ResourceWarning, format!("unclosed file {}", ops::repr(source)?), 1)
    } else {
        Ok(())
    }
}

/// Says whether a layer above will close the stream. The collector finalises in no particular order, and a lower layer
/// that closed itself first would lose what the upper one still holds.
pub fn set_wrapped(stream: &Value, is_wrapped: bool) {
    if let Some(file) = stream.downcast::<FileIo>() {
        file.is_wrapped.set(is_wrapped);
    } else if let Some(buffered) = stream.downcast::<Buffered>() {
        buffered.is_wrapped.set(is_wrapped);
    }
}

pub fn seek(stream: &Value, offset: i64, whence: i64) -> PyResult<i64> {
    check_depth()?;
    let name = name!("seek");
    if let Some(file) = plain::<FileIo>(stream, name) {
        file.seek(offset, whence)
    } else if let Some(buffered) = plain::<Buffered>(stream, name) {
        buffered.seek(offset, whence)
    } else {
        position(&ops::call_method(stream, name, [&offset.into(), &whence.into()])?)
    }
}

pub fn tell(stream: &Value) -> PyResult<i64> {
    check_depth()?;
    let name = name!("tell");
    if let Some(file) = plain::<FileIo>(stream, name) {
        file.seek(0, crate::os::file::SEEK_CUR.into())
    } else if let Some(buffered) = plain::<Buffered>(stream, name) {
        buffered.tell()
    } else {
        position(&ops::call_method(stream, name, [])?)
    }
}

fn position(returned: &Value) -> PyResult<i64> {
    match ops::to_index(returned, Some(&exc::ValueError))? {
        invalid @ ..0 => fail!(OSError, "Raw stream returned invalid position {invalid}"),
        position => Ok(position),
    }
}

/// Appends at most `most` bytes with one call of a raw stream's `readinto`. `None` if that would block.
pub fn read_raw(raw: &Value, bytes: &mut Vec<u8>, most: usize) -> PyResult<Option<usize>> {
    try_reserve(bytes, most)?;
    if let Some(file) = plain::<FileIo>(raw, name!("readinto")) {
        return file.read(bytes, most);
    }
    let room = ops::call(BYTEARRAY.class().as_value(), [&most.into()])?;
    let view = Value::from(Buffer::find(&room, flags::WRITABLE)?);
    let count = transferred(&retrying(|| ops::call_method(raw, name!("readinto"), [&view]))?, most, "readinto")?;
    bytes.extend(BytesLike::of(&room)?.bytes().iter().take(count.unwrap_or(0)));
    Ok(count)
}

/// One call of a raw stream's `write`. `None` if that would block.
pub fn write_raw(raw: &Value, bytes: &[u8]) -> PyResult<Option<usize>> {
    if let Some(file) = plain::<FileIo>(raw, name!("write")) {
        return file.write(bytes);
    }
    let view = Value::from(Buffer::of_bytes(&Bytes::from_slice(bytes)));
    transferred(&retrying(|| ops::call_method(raw, name!("write"), [&view]))?, bytes.len(), "write")
}

fn transferred(returned: &Value, most: usize, method: &str) -> PyResult<Option<usize>> {
    if returned.is_none() {
        return Ok(None);
    }
    let count = ops::to_index(returned, Some(&exc::ValueError)).map_err(|raised| {
        let failure = Exception::new(&exc::OSError, &[format!("raw {method}() failed").into()]);
        failure.set_cause(Some(raised.catch()));
        exceptions::raise(failure)
    })?;
    if !(0..=most as i64).contains(&count) {
        fail!(OSError, "raw {method}() returned invalid length {count} (should have been between 0 and {most})");
    }
    Ok(Some(count as usize))
}

/// Gives all the bytes to the layer beneath a text stream.
pub fn write(stream: &Value, mut bytes: &[u8]) -> PyResult<()> {
    let name = name!("write");
    if let Some(buffered) = plain::<Buffered>(stream, name).filter(|buffered| buffered.offers(Ability::Write)) {
        return buffered.write(bytes);
    }
    if let Some(file) = plain::<FileIo>(stream, name) {
        while !bytes.is_empty() {
            bytes = &bytes[file.write(bytes)?.ok_or_else(|| would_block(0))?..];
        }
        return Ok(());
    }
    let bytes = Value::from(Bytes::from_slice(bytes));
    retrying(|| ops::call_method(stream, name, [&bytes])).map(drop)
}

#[cold]
pub fn would_block(written: usize) -> Raised {
    let args = [crate::os::errno::EAGAIN.into(), "write could not complete without blocking".into(), written.into()];
    exceptions::raise_with(&exc::BlockingIOError, &args)
}
