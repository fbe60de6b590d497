//! `_bz2`: the streams behind `bz2`.

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

use crate::engine::{Action, Engine, Status};
use crate::os::bzip2::{self, Stream};
use crate::stream::{self, CInt, Compressor, Decompressor};

pub static MODULE: NativeModule = NativeModule {
    name: "_bz2",
    doc: "Compression with bzip2.",
    functions: &[],
    types: &[&COMPRESSOR, &DECOMPRESSOR],
    init: |_| Ok(()),
};

static COMPRESSOR: TypeDef = TypeDef::of::<Compressor>("_bz2.BZ2Compressor")
    .doc("Compresses data that comes in parts.")
    .members(&[stream::compressor::MEMBERS, compressor::MEMBERS]);
static DECOMPRESSOR: TypeDef = TypeDef::of::<Decompressor>("_bz2.BZ2Decompressor")
    .doc("Decompresses one stream that comes in parts.")
    .members(&[stream::decompressor::MEMBERS, decompressor::MEMBERS]);

fn failure(code: i32) -> Raised {
    match code {
        bzip2::BZ_MEM_ERROR => exceptions::memory_error(),
        bzip2::BZ_DATA_ERROR | bzip2::BZ_DATA_ERROR_MAGIC => error!(OSError, "Invalid data stream"),
        _ => error!(OSError, "Unrecognized error from libbzip2: {code}"),
    }
}

impl Engine for Stream {
    fn step(&mut self, input: &[u8], output: &mut Vec<u8>, room: usize, action: Action) -> (usize, Status) {
        self.code(input, output, room, action)
    }

    fn failure(&self, code: i32) -> Raised {
        failure(code)
    }
}

#[builtins("BZ2Compressor")]
mod compressor {
    use super::*;

    #[def("__new__(cls, compresslevel=9, /)")]
    fn new(class: &Obj<Class>, CInt(level): CInt) -> PyResult<Obj<Compressor>> {
        if !(1..=9).contains(&level) {
            fail!(ValueError, "compresslevel must be between 1 and 9");
        }
        Compressor::create(class, Stream::new(Some(level)).map_err(failure)?)
    }
}

#[builtins("BZ2Decompressor")]
mod decompressor {
    use super::*;

    #[def("__new__(cls, /)")]
    fn new(class: &Obj<Class>) -> PyResult<Obj<Decompressor>> {
        Decompressor::create(class, Stream::new(None).map_err(failure)?)
    }
}
