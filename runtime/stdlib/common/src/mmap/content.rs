//! Reading and changing a map, as a file and as a sequence.

use std::cell::RefMut;

use memchr::memmem;
use ophid_runtime::buffer::{BytesLike, Exporter, Store};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::sequence::Subscript;

use super::Map;

impl Map {
    fn writable(&self) -> PyResult<RefMut<'_, [u8]>> {
        self.size()?;
        if !self.is_writable() {
            fail!(TypeError, "mmap can't modify a readonly memory map.");
        }
        self.store().write()
    }

    /// Moves past as many of the remaining bytes as `count` chooses, and gives them.
    fn take(&self, count: impl FnOnce(&[u8]) -> usize) -> PyResult<Obj<Bytes>> {
        self.size()?;
        let bytes = self.store().read();
        let rest = bytes.get(self.position.get()..).unwrap_or_default();
        let taken = &rest[..count(rest).min(rest.len())];
        self.position.update(|position| position + taken.len());
        Ok(Bytes::from_slice(taken))
    }

    fn put(&self, data: &[u8], refusal: &str) -> PyResult<usize> {
        let (mut bytes, start) = (self.writable()?, self.position.get());
        let Some(target) = bytes.get_mut(start..start + data.len()) else { fail!(ValueError, "{refusal}") };
        target.copy_from_slice(data);
        self.position.set(start + data.len());
        Ok(data.len())
    }

    fn search(&self, start: Option<i64>, end: Option<i64>, find: impl Fn(&[u8]) -> Option<usize>) -> PyResult<i64> {
        let size = self.size()? as i64;
        let fit = |bound: i64| if bound < 0 { (bound + size).max(0) } else { bound.min(size) } as usize;
        let (start, end) = (fit(start.unwrap_or(self.position.get() as i64)), fit(end.unwrap_or(size)));
        Ok(self.store().read().get(start..end).and_then(find).map_or(-1, |found| (start + found) as i64))
    }

    fn index(&self, index: i64) -> PyResult<usize> {
        let size = self.size()? as i64;
        if !(-size..size).contains(&index) {
            fail!(IndexError, "mmap index out of range");
        }
        Ok(index.rem_euclid(size) as usize)
    }
}

fn subscript(key: &Value) -> PyResult<Subscript> {
    Subscript::find(key)?.ok_or_else(|| error!(TypeError, "mmap indices must be integers"))
}

#[builtins("mmap.mmap")]
pub(super) mod methods {
    use super::*;

    /// So many bytes from the position on, or all.
    #[def("read(self, n=None, /)")]
    fn read(this: &Obj<Map>, count: Option<i64>) -> PyResult<Obj<Bytes>> {
        this.take(|_| count.and_then(|count| count.try_into().ok()).unwrap_or(usize::MAX))
    }

    /// The byte at the position.
    #[def("read_byte(self, /)")]
    fn read_byte(this: &Obj<Map>) -> PyResult<u32> {
        this.take(|_| 1)?.get(0).map(u32::from).ok_or_else(|| error!(ValueError, "read byte out of range"))
    }

    /// The bytes from the position to the end of the line.
    #[def("readline(self, /)")]
    fn readline(this: &Obj<Map>) -> PyResult<Obj<Bytes>> {
        this.take(|rest| memchr::memchr(b'\n', rest).map_or(usize::MAX, |end| end + 1))
    }

    /// Overwrites bytes from the position on.
    #[def("write(self, bytes, /)")]
    fn write(this: &Obj<Map>, data: BytesLike) -> PyResult<usize> {
        this.put(&crate::system::stable(&data), "data out of range")
    }

    /// Overwrites the byte at the position.
    #[def("write_byte(self, byte, /)")]
    fn write_byte(this: &Obj<Map>, byte: i64) -> PyResult<()> {
        let Ok(byte) = u8::try_from(byte) else { fail!(OverflowError, "unsigned byte integer is out of range") };
        this.put(&[byte], "write byte out of range").map(drop)
    }

    /// Moves to an offset from the start (0), the position (1) or the end (2).
    #[def("seek(self, pos, whence=0, /)")]
    fn seek(this: &Obj<Map>, offset: i64, whence: i64) -> PyResult<usize> {
        let Some(base) = [0, this.position.get(), this.size()?].get(whence as usize).copied() else {
            fail!(ValueError, "unknown seek type");
        };
        let Some(range) = this.range(offset.saturating_add(base as i64), 0)? else {
            fail!(ValueError, "seek out of range")
        };
        this.position.set(range.start);
        Ok(range.start)
    }

    /// True.
    #[def("seekable(self, /)")]
    fn seekable(_: &Obj<Map>) -> bool {
        true
    }

    /// The position.
    #[def("tell(self, /)")]
    fn tell(this: &Obj<Map>) -> PyResult<usize> {
        this.size().map(|_| this.position.get())
    }

    /// Where the bytes first occur, from the position on, or -1.
    #[def("find(self, sub, start=..., end=..., /)")]
    fn find(this: &Obj<Map>, wanted: BytesLike, start: Option<i64>, end: Option<i64>) -> PyResult<i64> {
        this.search(start, end, |bytes| memmem::find(bytes, &wanted.bytes()))
    }

    /// Where the bytes last occur, from the position on, or -1.
    #[def("rfind(self, sub, start=..., end=..., /)")]
    fn rfind(this: &Obj<Map>, wanted: BytesLike, start: Option<i64>, end: Option<i64>) -> PyResult<i64> {
        this.search(start, end, |bytes| memmem::rfind(bytes, &wanted.bytes()))
    }

    /// Copies bytes within the map.
    #[def("move(self, dest, src, count, /)")]
    fn copy(this: &Obj<Map>, to: i64, from: i64, count: i64) -> PyResult<()> {
        let (Some(to), Some(from)) = (this.range(to, count)?, this.range(from, count)?) else {
            fail!(ValueError, "source, destination, or count out of range");
        };
        this.writable().map(|mut bytes| bytes.copy_within(from, to.start))
    }

    #[def("__len__(self, /)")]
    fn length(this: &Obj<Map>) -> PyResult<usize> {
        this.size()
    }

    /// Unlike indexing, this gives each byte as bytes.
    #[def("__iter__(self, /)")]
    fn iterate(this: &Obj<Map>) -> PyResult {
        this.size()?;
        let view = Value::from(ophid_runtime::buffer::Buffer::of_bytes(&Bytes::from_slice(&this.store().read())));
        ops::iter(&ops::call_method(&view, name!("cast"), [&"c".into()])?)
    }

    #[def("__getitem__(self, key, /)")]
    fn get(this: &Obj<Map>, key: &Value) -> PyResult {
        Ok(match subscript(key)? {
            Subscript::Index(index) => this.index(index).map(|index| u32::from(this.store().read()[index]))?.into(),
            Subscript::Slice(bounds) => {
                let span = bounds.fit(this.size()?);
                Bytes::from_vec(Store::select(&this.store().read(), span, 1)?).into()
            }
        })
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set(this: &Obj<Map>, key: &Value, value: &Value) -> PyResult<()> {
        this.writable()?;
        match subscript(key)? {
            Subscript::Index(index) => {
                let Some(byte) = ops::find_index(value)? else { fail!(TypeError, "mmap item value must be an int") };
                let Ok(byte) = u8::try_from(ops::to_index(&byte, None)?) else {
                    fail!(ValueError, "mmap item value must be in range(0, 256)");
                };
                let index = this.index(index)?;
                this.writable()?[index] = byte;
            }
            Subscript::Slice(bounds) => {
                let data = BytesLike::of(value)?;
                let (data, span) = (crate::system::stable(&data), bounds.fit(this.size()?));
                if data.len() != span.count {
                    fail!(IndexError, "mmap slice assignment is wrong size");
                }
                let mut bytes = this.writable()?;
                match span.as_range() {
                    Some(range) => bytes[range].copy_from_slice(&data),
                    None => span.positions().zip(data.iter()).for_each(|(at, byte)| bytes[at] = *byte),
                }
            }
        }
        Ok(())
    }

    #[def("__delitem__(self, key, /)")]
    fn delete(_: &Obj<Map>, key: &Value) -> PyResult<()> {
        match subscript(key)? {
            Subscript::Index(_) => fail!(TypeError, "mmap doesn't support item deletion"),
            Subscript::Slice(_) => fail!(TypeError, "mmap object doesn't support slice deletion"),
        }
    }
}
