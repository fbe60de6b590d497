//! `ZstdCompressor` and `ZstdDecompressor`.

use std::cell::Cell;

use ophid_compression::engine::{self, Action};
use ophid_compression::stream::{CInt, DECOMPRESSOR_MEMBERS, Decompressor, Guarded};
use ophid_runtime::buffer::{Borrowed, BytesLike};
use ophid_runtime::os::c_int;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::dictionary;
use crate::os::{self, Context};

pub static COMPRESSOR: TypeDef = TypeDef::of::<Compressor>("compression.zstd.ZstdCompressor")
    .doc("Compresses data that comes in parts.")
    .members(&[compressor::MEMBERS])
    .fill(|namespace| {
        namespace.set_name(name!("CONTINUE"), CONTINUE.into());
        namespace.set_name(name!("FLUSH_BLOCK"), FLUSH_BLOCK.into());
        namespace.set_name(name!("FLUSH_FRAME"), FLUSH_FRAME.into());
    });
pub static DECOMPRESSOR: TypeDef = TypeDef::of::<Decompressor>("compression.zstd.ZstdDecompressor")
    .doc("Decompresses one frame that comes in parts.")
    .members(&[DECOMPRESSOR_MEMBERS, decompressor::MEMBERS]);

const CONTINUE: i32 = 0;
const FLUSH_BLOCK: i32 = 1;
const FLUSH_FRAME: i32 = 2;

#[derive(Trace, Payload)]
#[payload(COMPRESSOR)]
struct Compressor {
    #[untraced]
    context: Guarded<Context>,
    last_mode: Cell<i32>,
}

/// The enumeration of the parameters of compression, or of decompression.
pub fn parameter_class(compresses: bool) -> &'static Slot<Value> {
    static CLASSES: Lazy<[Slot<Value>; 2]> = Lazy::new();
    &CLASSES.get(|| [Slot::new(Value::NONE), Slot::new(Value::NONE)])[usize::from(compresses)]
}

fn set(context: &mut Context, compresses: bool, number: i32, value: i32) -> PyResult<()> {
    let direction = if compresses { "compression" } else { "decompression" };
    let is_level = compresses && number == os::LEVEL;
    match os::bounds(number, compresses) {
        None => fail!(ValueError, "invalid {direction} parameter 'unknown parameter (key {number})'"),
        Some((low, high)) if is_level && !(low..=high).contains(&value) => {
            fail!(ValueError, "illegal compression level {value}; the valid range is [{low}, {high}]")
        }
        Some((low, high)) if !context.set(number, value) => {
            fail!(
                ValueError,
                "{direction} parameter {number} received an illegal value {value}; the valid range is [{low}, {high}]"
            )
        }
        Some(_) => Ok(()),
    }
}

fn configured(compresses: bool, options: Option<&Obj<Dict>>) -> PyResult<Context> {
    let mut context = Context::new(compresses)?;
    for item in options.into_iter().flat_map(|options| options.items()) {
        if item.key.class().is(&parameter_class(!compresses).get()) {
            let direction = if compresses { "compression" } else { "decompression" };
            fail!(TypeError, "{direction} options dictionary key must not be a {} attribute", item.key.class().name());
        }
        set(&mut context, compresses, c_int(ops::to_i64(&item.key)?)?, c_int(ops::to_i64(&item.value)?)?)?;
    }
    Ok(context)
}

impl Compressor {
    fn run(&self, data: &Borrowed, mode: i32) -> PyResult<Obj<Bytes>> {
        let action = match mode {
            CONTINUE => Action::Run,
            FLUSH_BLOCK => Action::Flush(mode),
            FLUSH_FRAME => Action::Finish,
            _ => fail!(ValueError, "mode must be CONTINUE, FLUSH_BLOCK or FLUSH_FRAME of ZstdCompressor"),
        };
        self.context.with(|context| {
            let progress = engine::run(context, data, action, usize::MAX).inspect_err(|_| context.restart(None));
            self.last_mode.set(if progress.is_ok() { mode } else { FLUSH_FRAME });
            Ok(Bytes::from_vec(progress?.output))
        })
    }
}

#[builtins("ZstdCompressor")]
mod compressor {
    use super::*;

    #[def("__new__(cls, /, level=None, options=None, zstd_dict=None)")]
    fn new(
        class: &Obj<Class>,
        level: Option<CInt>,
        options: Option<&Obj<Dict>>,
        known: Option<&Value>,
    ) -> PyResult<Obj<Compressor>> {
        if level.is_some() && options.is_some() {
            fail!(TypeError, "Only one of level or options should be used.");
        }
        let mut context = configured(true, options)?;
        level.map_or(Ok(()), |level| set(&mut context, true, os::LEVEL, level.0))?;
        let context = Guarded::new(dictionary::load(context, known)?);
        Obj::with_class(class, Compressor { context, last_mode: FLUSH_FRAME.into() })
    }

    /// Takes more data, and gives whatever compressed data is ready.
    #[def("compress(self, /, data, mode=0)")]
    fn compress(this: &Obj<Compressor>, data: BytesLike, CInt(mode): CInt) -> PyResult<Obj<Bytes>> {
        this.run(&data.bytes(), mode)
    }

    /// Ends the frame or the block, and gives the rest of it.
    #[def("flush(self, /, mode=2)")]
    fn flush(this: &Obj<Compressor>, CInt(mode): CInt) -> PyResult<Obj<Bytes>> {
        if mode == CONTINUE {
            fail!(ValueError, "mode must be FLUSH_BLOCK or FLUSH_FRAME of ZstdCompressor");
        }
        this.run(&Borrowed::Plain(&[]), mode)
    }

    /// Promises the size of the next frame's content, for its header.
    #[def("set_pledged_input_size(self, size, /)")]
    fn pledge(this: &Obj<Compressor>, size: &Value) -> PyResult<()> {
        let size = (!size.is_none()).then(|| ops::to_i64(size)).transpose()?.map(u64::try_from).transpose();
        let Ok(size) = size else {
            fail!(ValueError, "size argument should be a positive int less than {}", u64::MAX - 1)
        };
        this.context.with(|context| {
            if this.last_mode.get() != FLUSH_FRAME {
                fail!(ValueError, "set_pledged_input_size() method must be called when last_mode == FLUSH_FRAME");
            }
            context.restart(size);
            Ok(())
        })
    }

    #[getter("last_mode")]
    fn last_mode(this: &Obj<Compressor>) -> i32 {
        this.last_mode.get()
    }
}

#[builtins("ZstdDecompressor")]
mod decompressor {
    use super::*;

    #[def("__new__(cls, /, zstd_dict=None, options=None)")]
    fn new(class: &Obj<Class>, known: Option<&Value>, options: Option<&Obj<Dict>>) -> PyResult<Obj<Decompressor>> {
        Decompressor::create(class, dictionary::load(configured(false, options)?, known)?)
    }
}
