//! `BufferedRWPair`: one stream to read and another to write, as one.

use super::{Buffered, READER, WRITER};
use crate::io::base::BUFFERED_BASE;
use crate::io::common::{Stage, finally};
use crate::io::{DEFAULT_BUFFER_SIZE, layer};
use crate::prelude::*;

pub static PAIR: TypeDef = TypeDef::of::<Pair>("_io.BufferedRWPair")
    .doc("Buffers on two raw streams, of which one is read and the other written.")
    .base(&BUFFERED_BASE)
    .members(&[methods::MEMBERS])
    .subclassable();

/// It needs no finaliser, since each side has its own.
#[derive(Default, Trace, Payload)]
#[payload(PAIR)]
struct Pair {
    reader: Slot<Option<Obj<Buffered>>>,
    writer: Slot<Option<Obj<Buffered>>>,
}

fn side(slot: &Slot<Option<Obj<Buffered>>>) -> PyResult {
    slot.get().map(Value::from).ok_or_else(|| Stage::Uninitialized.refuse(""))
}

fn forward(slot: &Slot<Option<Obj<Buffered>>>, method: &Obj<Str>, args: &[Value]) -> PyResult {
    ops::call_args(&layer::attribute(&side(slot)?, method)?, Args::new(args))
}

#[builtins("_io.BufferedRWPair")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Pair>> {
        Obj::with_class(class, Pair::default())
    }

    #[def("__init__(self, reader, writer, buffer_size=..., /)")]
    fn init(this: &Obj<Pair>, reader: &Value, writer: &Value, size: Option<i64>) -> PyResult<()> {
        layer::require(reader, layer::Ability::Read)?;
        layer::require(writer, layer::Ability::Write)?;
        let size = size.unwrap_or(DEFAULT_BUFFER_SIZE as i64);
        this.reader.set(Some(Buffered::on(reader, &READER, size)?));
        this.writer.set(Some(Buffered::on(writer, &WRITER, size)?));
        Ok(())
    }

    /// As the reader's.
    #[def("read(self, /, *args)")]
    fn read(this: &Obj<Pair>, args: &[Value]) -> PyResult {
        forward(&this.reader, name!("read"), args)
    }

    /// As the reader's.
    #[def("peek(self, /, *args)")]
    fn peek(this: &Obj<Pair>, args: &[Value]) -> PyResult {
        forward(&this.reader, name!("peek"), args)
    }

    /// As the reader's.
    #[def("read1(self, /, *args)")]
    fn read1(this: &Obj<Pair>, args: &[Value]) -> PyResult {
        forward(&this.reader, name!("read1"), args)
    }

    /// As the reader's.
    #[def("readinto(self, /, *args)")]
    fn readinto(this: &Obj<Pair>, args: &[Value]) -> PyResult {
        forward(&this.reader, name!("readinto"), args)
    }

    /// As the reader's.
    #[def("readinto1(self, /, *args)")]
    fn readinto1(this: &Obj<Pair>, args: &[Value]) -> PyResult {
        forward(&this.reader, name!("readinto1"), args)
    }

    /// As the reader's.
    #[def("readable(self, /, *args)")]
    fn readable(this: &Obj<Pair>, args: &[Value]) -> PyResult {
        forward(&this.reader, name!("readable"), args)
    }

    /// As the writer's.
    #[def("write(self, /, *args)")]
    fn write(this: &Obj<Pair>, args: &[Value]) -> PyResult {
        forward(&this.writer, name!("write"), args)
    }

    /// As the writer's.
    #[def("flush(self, /, *args)")]
    fn flush(this: &Obj<Pair>, args: &[Value]) -> PyResult {
        forward(&this.writer, name!("flush"), args)
    }

    /// As the writer's.
    #[def("writable(self, /, *args)")]
    fn writable(this: &Obj<Pair>, args: &[Value]) -> PyResult {
        forward(&this.writer, name!("writable"), args)
    }

    /// Closes the writer, then the reader.
    #[def("close(self, /)")]
    fn close(this: &Obj<Pair>) -> PyResult<()> {
        finally(layer::close(&side(&this.writer)?), || layer::close(&side(&this.reader)?))
    }

    /// Whether either stream is a terminal.
    #[def("isatty(self, /)")]
    fn is_terminal(this: &Obj<Pair>) -> PyResult<bool> {
        let is_terminal = |side| ops::truth(&forward(side, name!("isatty"), &[])?);
        Ok(is_terminal(&this.writer)? || is_terminal(&this.reader)?)
    }

    #[getter("closed")]
    fn closed(this: &Obj<Pair>) -> PyResult<bool> {
        layer::is_closed(&side(&this.writer)?)
    }
}
