//! `sqlite3.Blob`: one value in a table, as a file of fixed size.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::sequence::Subscript;

use crate::arguments::CInt;
use crate::connection::Connection;
use crate::errors::misuse;
use crate::os;

pub static BLOB: TypeDef = TypeDef::of::<Blob>("sqlite3.Blob")
    .doc("One value in a table, as a file of fixed size.")
    .members(&[methods::MEMBERS])
    .fill(|namespace| namespace.set_name(name!("__iter__"), Value::NONE))
    .has_weakrefs();

#[derive(Trace, Payload)]
#[payload(BLOB)]
pub struct Blob {
    connection: Obj<Connection>,
    #[untraced]
    handle: RefCell<Option<Rc<os::Blob>>>,
    position: Cell<usize>,
}

/// The bytes that a subscript selects, as a range and a step through it.
struct Selection {
    start: usize,
    count: usize,
    step: usize,
    is_single: bool,
}

impl Selection {
    fn of(key: &Value, size: usize) -> PyResult<Self> {
        match Subscript::find(key)? {
            None => fail!(TypeError, "Blob indices must be integers"),
            Some(Subscript::Index(index)) => match ops::fast::position(index, size) {
                start if start < size => Ok(Selection { start, count: 1, step: 1, is_single: true }),
                _ => fail!(IndexError, "Blob index out of range"),
            },
            Some(Subscript::Slice(bounds)) => match bounds.fit(size) {
                span if span.count == 0 => Ok(Selection { start: 0, count: 0, step: 1, is_single: false }),
                span if span.step < 0 => fail!(ValueError, "Blob slices with a negative step are not supported"),
                span => Ok(Selection {
                    start: span.start as usize,
                    count: span.count,
                    step: span.step as usize,
                    is_single: false,
                }),
            },
        }
    }

    fn read_range(&self, blob: &os::Blob) -> PyResult<Vec<u8>> {
        blob.read(self.start, self.count.checked_sub(1).map_or(0, |gaps| gaps * self.step + 1))
    }
}

impl Blob {
    pub fn new(connection: &Obj<Connection>, handle: os::Blob) -> Self {
        Blob { connection: connection.clone(), handle: Some(handle.into()).into(), position: 0.into() }
    }

    fn handle(&self) -> PyResult<Rc<os::Blob>> {
        self.connection.database()?;
        self.handle.borrow().clone().map_or_else(|| misuse("Cannot operate on a closed blob."), Ok)
    }
}

#[builtins("sqlite3.Blob")]
mod methods {
    use super::*;

    /// Ends the access.
    #[def("close(self, /)")]
    fn close(this: &Obj<Blob>) -> PyResult<()> {
        this.connection.database().map(|_| drop(this.handle.take()))
    }

    /// Up to `length` bytes from the current position; all if it is negative.
    #[def("read(self, length=-1, /)")]
    fn read(this: &Obj<Blob>, CInt(length): CInt) -> PyResult<Obj<Bytes>> {
        let (blob, start) = (this.handle()?, this.position.get());
        let bytes = blob.read(start, usize::try_from(length).unwrap_or(usize::MAX).min(blob.size - start))?;
        this.position.set(start + bytes.len());
        Ok(Bytes::from_vec(bytes))
    }

    /// Overwrites bytes at the current position.
    #[def("write(self, data, /)")]
    fn write(this: &Obj<Blob>, data: BytesLike) -> PyResult<()> {
        let start = this.position.get();
        this.handle()?.write(start, &data.bytes())?;
        this.position.set(start + data.bytes().len());
        Ok(())
    }

    /// Moves the current position.
    #[def("seek(self, offset, origin=0, /)")]
    fn seek(this: &Obj<Blob>, CInt(offset): CInt, CInt(origin): CInt) -> PyResult<()> {
        let size = this.handle()?.size;
        let Some(&base) = [0, this.position.get(), size].get(origin as usize) else {
            fail!(ValueError, "'origin' should be os.SEEK_SET, os.SEEK_CUR, or os.SEEK_END")
        };
        match offset.checked_add(base as i32).map(usize::try_from) {
            None => fail!(OverflowError, "seek offset results in overflow"),
            Some(Ok(position)) if position <= size => this.position.set(position),
            Some(_) => fail!(ValueError, "offset out of blob range"),
        }
        Ok(())
    }

    /// The current position.
    #[def("tell(self, /)")]
    fn tell(this: &Obj<Blob>) -> PyResult<usize> {
        this.handle().map(|_| this.position.get())
    }

    #[def("__enter__(self, /)")]
    fn enter(this: &Obj<Blob>) -> PyResult<Obj<Blob>> {
        this.handle().map(|_| this.clone())
    }

    #[def("__exit__(self, type, val, tb, /)")]
    fn exit(this: &Obj<Blob>, _: &Value, _: &Value, _: &Value) -> PyResult<bool> {
        this.handle()?;
        close(this).map(|()| false)
    }

    #[def("__len__(self, /)")]
    fn len(this: &Obj<Blob>) -> PyResult<usize> {
        Ok(this.handle()?.size)
    }

    #[def("__getitem__(self, key, /)")]
    fn item(this: &Obj<Blob>, key: &Value) -> PyResult {
        let blob = this.handle()?;
        let selection = Selection::of(key, blob.size)?;
        let bytes: Vec<_> = selection.read_range(&blob)?.into_iter().step_by(selection.step).collect();
        Ok(if selection.is_single { i64::from(bytes[0]).into() } else { Bytes::from_vec(bytes).into() })
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set_item(this: &Obj<Blob>, key: &Value, value: &Value) -> PyResult<()> {
        let blob = this.handle()?;
        let selection = Selection::of(key, blob.size)?;
        if selection.is_single {
            let Ok(byte) = ops::to_index(value, None)?.try_into() else {
                fail!(ValueError, "byte must be in range(0, 256)")
            };
            return blob.write(selection.start, &[byte]);
        }
        let data = BytesLike::of(value)?;
        if data.bytes().len() != selection.count {
            fail!(IndexError, "Blob slice assignment is wrong size");
        } else if selection.step == 1 {
            return blob.write(selection.start, &data.bytes());
        }
        let mut range = selection.read_range(&blob)?;
        range.iter_mut().step_by(selection.step).zip(data.bytes().iter()).for_each(|(old, new)| *old = *new);
        blob.write(selection.start, &range)
    }

    #[def("__delitem__(self, key, /)")]
    fn delete_item(this: &Obj<Blob>, key: &Value) -> PyResult<()> {
        let what = if Selection::of(key, this.handle()?.size)?.is_single { "item" } else { "slice" };
        fail!(TypeError, "Blob doesn't support {what} deletion")
    }
}
