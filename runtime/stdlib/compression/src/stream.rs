//! The incremental compressors and decompressors, which are alike for every format.

use std::cell::RefCell;

use ophid_runtime::buffer::{Borrowed, BytesLike};
use ophid_runtime::call::Member;
use ophid_runtime::exec::mutex::Mutex;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::engine::{self, Action, Engine, Status};

/// State that threads take turns at, since its user may let go of the global lock.
pub struct Guarded<T> {
    turn: Mutex,
    state: RefCell<T>,
}

impl<T> Guarded<T> {
    pub fn new(state: T) -> Self {
        Guarded { turn: Mutex::default(), state: state.into() }
    }

    /// `work` must run no Python code.
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> PyResult<R>) -> PyResult<R> {
        self.turn.acquire(None)?;
        let result = work(&mut self.state.borrow_mut());
        self.turn.release();
        result
    }
}

/// An argument that C takes as an `int`.
#[derive(Clone, Copy)]
pub struct CInt(pub i32);

impl FromArg<'_> for CInt {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        ophid_runtime::os::c_int(ops::to_i64(value)?).map(CInt)
    }
}

pub const DECOMPRESSOR_MEMBERS: &[Member] = decompressor::MEMBERS;

// The payloads need a type each; the objects have those of their modules.
static COMPRESSOR: TypeDef = TypeDef::of::<Compressor>("Compressor");
static DECOMPRESSOR: TypeDef = TypeDef::of::<Decompressor>("Decompressor");

/// The engine goes when it is flushed.
#[derive(Trace, Payload)]
#[payload(COMPRESSOR)]
pub struct Compressor(#[untraced] Guarded<Option<Box<dyn Engine>>>);

#[derive(Trace, Payload)]
#[payload(DECOMPRESSOR)]
pub struct Decompressor(#[untraced] Guarded<Decompression>);

struct Decompression {
    engine: Box<dyn Engine>,
    /// Input, of which the engine has read the bytes before `start`.
    pending: Vec<u8>,
    start: usize,
    status: Status,
    needs_input: bool,
}

impl Compressor {
    pub fn create(class: &Obj<Class>, engine: impl Engine + 'static) -> PyResult<Obj<Self>> {
        Obj::with_class(class, Compressor(Guarded::new(Some(Box::new(engine)))))
    }
}

impl Decompressor {
    pub fn create(class: &Obj<Class>, engine: impl Engine + 'static) -> PyResult<Obj<Self>> {
        let engine = Box::new(engine);
        let state = Decompression { engine, pending: Vec::new(), start: 0, status: Status::Going, needs_input: true };
        Obj::with_class(class, Decompressor(Guarded::new(state)))
    }

    pub fn check(&self) -> PyResult<Option<u32>> {
        self.0.with(|state| Ok(state.engine.check()))
    }
}

impl Decompression {
    fn feed(&mut self, data: &Borrowed, limit: usize) -> PyResult<Vec<u8>> {
        match self.status {
            Status::Ended => fail!(EOFError, "End of stream already reached"),
            Status::Failed(code) => return Err(self.engine.failure(code)),
            Status::Going => {}
        }
        let progress;
        if self.start == self.pending.len() {
            progress = engine::drive(&mut *self.engine, data, Action::Run, limit)?;
            (self.pending, self.start) = (data[progress.read..].to_vec(), 0);
        } else {
            if !data.is_empty() {
                self.pending.drain(..std::mem::take(&mut self.start));
                self.pending.extend_from_slice(data);
            }
            let input = Borrowed::Plain(&self.pending[self.start..]);
            progress = engine::drive(&mut *self.engine, &input, Action::Run, limit)?;
            self.start += progress.read;
        }
        self.status = progress.status;
        self.needs_input =
            self.status == Status::Going && self.start == self.pending.len() && progress.output.len() < limit;
        if let Status::Failed(code) = self.status { Err(self.engine.failure(code)) } else { Ok(progress.output) }
    }
}

#[builtins]
pub mod compressor {
    use super::*;

    /// Takes more data, and gives whatever compressed data is ready.
    #[def("compress(self, data, /)")]
    fn compress(this: &Obj<Compressor>, data: BytesLike) -> PyResult<Obj<Bytes>> {
        this.0.with(|engine| {
            let Some(engine) = engine else { fail!(ValueError, "Compressor has been flushed") };
            Ok(Bytes::from_vec(engine::run(&mut **engine, &data.bytes(), Action::Run, usize::MAX)?.output))
        })
    }

    /// Ends the stream, and gives the rest of it.
    #[def("flush(self, /)")]
    fn flush(this: &Obj<Compressor>) -> PyResult<Obj<Bytes>> {
        this.0.with(|engine| {
            let Some(mut engine) = engine.take() else { fail!(ValueError, "Repeated call to flush()") };
            Ok(Bytes::from_vec(engine::run(&mut *engine, &Borrowed::Plain(&[]), Action::Finish, usize::MAX)?.output))
        })
    }
}

#[builtins]
pub mod decompressor {
    use super::*;

    /// Takes more data, and gives up to `max_length` bytes, if that is not negative. Keeps the input that is left.
    #[def("decompress(self, /, data, max_length=-1)")]
    fn decompress(this: &Obj<Decompressor>, data: BytesLike, limit: i64) -> PyResult<Obj<Bytes>> {
        this.0.with(|state| state.feed(&data.bytes(), limit.try_into().unwrap_or(usize::MAX))).map(Bytes::from_vec)
    }

    /// Whether the stream has ended.
    #[getter("eof")]
    fn eof(this: &Obj<Decompressor>) -> PyResult<bool> {
        this.0.with(|state| Ok(state.status == Status::Ended))
    }

    /// Whether more output takes more input.
    #[getter("needs_input")]
    fn needs_input(this: &Obj<Decompressor>) -> PyResult<bool> {
        this.0.with(|state| Ok(state.needs_input))
    }

    /// What came after the end of the stream.
    #[getter("unused_data")]
    fn unused_data(this: &Obj<Decompressor>) -> PyResult<Obj<Bytes>> {
        this.0.with(|state| {
            Ok(Bytes::from_slice(if state.status == Status::Ended { &state.pending[state.start..] } else { &[] }))
        })
    }
}
