//! `_lzma`: the streams behind `lzma`.

mod filters;

use liblzma_sys as sys;
use ophid_runtime::buffer::BytesLike;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::str::intern;

use crate::engine::{Action, Engine, Status};
use crate::os::lzma::{self, Code, Filter, Kind, Stream};
use crate::stream::{self, CInt, Compressor, Decompressor};

pub static MODULE: NativeModule = NativeModule {
    name: "_lzma",
    doc: "Compression with LZMA.",
    functions: &[functions::MEMBERS],
    types: &[&COMPRESSOR, &DECOMPRESSOR, &ERROR],
    init: |globals| {
        CONSTANTS.iter().for_each(|&(name, value)| globals.set_name(&intern::text(name), value.into()));
        Ok(())
    },
};

const AUTO: i32 = 0;
const XZ: i32 = 1;
const ALONE: i32 = 2;
const RAW: i32 = 3;
const CHECK_UNKNOWN: u32 = 16;

#[rustfmt::skip]
const CONSTANTS: &[(&str, u64)] = &[
    ("FORMAT_AUTO", AUTO as u64), ("FORMAT_XZ", XZ as u64), ("FORMAT_ALONE", ALONE as u64), ("FORMAT_RAW", RAW as u64),
    ("CHECK_NONE", 0), ("CHECK_CRC32", 1), ("CHECK_CRC64", 4), ("CHECK_SHA256", 10), ("CHECK_ID_MAX", 15),
    ("CHECK_UNKNOWN", CHECK_UNKNOWN as u64),
    ("FILTER_LZMA1", sys::LZMA_FILTER_LZMA1), ("FILTER_LZMA2", sys::LZMA_FILTER_LZMA2), ("FILTER_DELTA", 3),
    ("FILTER_X86", 4), ("FILTER_POWERPC", 5), ("FILTER_IA64", 6), ("FILTER_ARM", 7), ("FILTER_ARMTHUMB", 8),
    ("FILTER_SPARC", 9),
    ("MF_HC3", 3), ("MF_HC4", 4), ("MF_BT2", 18), ("MF_BT3", 19), ("MF_BT4", 20), ("MODE_FAST", 1), ("MODE_NORMAL", 2),
    ("PRESET_DEFAULT", 6), ("PRESET_EXTREME", 1 << 31),
];

static ERROR: TypeDef = TypeDef::of::<Exception>("_lzma.LZMAError")
    .doc("Compression or decompression failed.")
    .base(&exc::Exception)
    .subclassable();
static COMPRESSOR: TypeDef = TypeDef::of::<Compressor>("_lzma.LZMACompressor")
    .doc("Compresses data that comes in parts.")
    .members(&[stream::compressor::MEMBERS, compressor::MEMBERS]);
static DECOMPRESSOR: TypeDef = TypeDef::of::<Decompressor>("_lzma.LZMADecompressor")
    .doc("Decompresses one stream that comes in parts.")
    .members(&[stream::decompressor::MEMBERS, decompressor::MEMBERS]);

fn problem(message: &str) -> Raised {
    exceptions::raise_with(&ERROR, &[message.into()])
}

fn failure(code: Code) -> Raised {
    problem(match code {
        sys::LZMA_MEM_ERROR => return exceptions::memory_error(),
        sys::LZMA_UNSUPPORTED_CHECK => "Unsupported integrity check",
        sys::LZMA_MEMLIMIT_ERROR => "Memory usage limit exceeded",
        sys::LZMA_FORMAT_ERROR => "Input format not supported by decoder",
        sys::LZMA_OPTIONS_ERROR => "Invalid or unsupported options",
        sys::LZMA_DATA_ERROR => "Corrupt input data",
        _ => "Internal error",
    })
}

impl Engine for Stream {
    fn step(&mut self, input: &[u8], output: &mut Vec<u8>, room: usize, action: Action) -> (usize, Status) {
        self.code(input, output, room, action)
    }

    fn failure(&self, code: i32) -> Raised {
        failure(code as Code)
    }

    fn check(&self) -> Option<u32> {
        self.check
    }
}

#[builtins("LZMACompressor")]
mod compressor {
    use super::*;

    #[def("__new__(cls, /, format=1, check=-1, preset=None, filters=None)")]
    fn new(
        class: &Obj<Class>,
        CInt(format): CInt,
        CInt(check): CInt,
        preset: Option<&Value>,
        chain: Option<&Value>,
    ) -> PyResult<Obj<Compressor>> {
        if format != XZ && !matches!(check, -1 | 0) {
            return Err(problem("Integrity checks are only supported by FORMAT_XZ"));
        }
        let chain = match (preset, chain) {
            (Some(_), Some(_)) => fail!(ValueError, "Cannot specify both preset and filter chain"),
            (_, Some(chain)) => filters::parse_chain(chain)?,
            _ if format == RAW => fail!(ValueError, "Must specify filters for FORMAT_RAW"),
            _ => {
                let id = if format == ALONE { sys::LZMA_FILTER_LZMA1 } else { sys::LZMA_FILTER_LZMA2 };
                vec![filters::preset(id, preset.map_or(Ok(sys::LZMA_PRESET_DEFAULT), filters::unsigned)?)?]
            }
        };
        let kind = match (format, &chain[..]) {
            (XZ, _) => Kind::XzEncoder(&chain, if check == -1 { sys::LZMA_CHECK_CRC64 } else { check as u32 }),
            (ALONE, [filter]) if filter.id() == sys::LZMA_FILTER_LZMA1 => Kind::AloneEncoder(filter),
            (ALONE, _) => fail!(ValueError, "Invalid filter chain for FORMAT_ALONE - must be a single LZMA1 filter"),
            (RAW, _) => Kind::RawEncoder(&chain),
            _ => fail!(ValueError, "Invalid container format: {format}"),
        };
        Compressor::create(class, Stream::new(kind).map_err(failure)?)
    }
}

#[builtins("LZMADecompressor")]
mod decompressor {
    use super::*;

    #[def("__new__(cls, /, format=0, memlimit=None, filters=None)")]
    fn new(
        class: &Obj<Class>,
        CInt(format): CInt,
        memory: Option<&Value>,
        chain: Option<&Value>,
    ) -> PyResult<Obj<Decompressor>> {
        let limit = memory.map_or(Ok(u64::MAX), filters::unsigned)?;
        let stream = match (format, chain) {
            (RAW, _) if memory.is_some() => fail!(ValueError, "Cannot specify memory limit with FORMAT_RAW"),
            (RAW, None) => fail!(ValueError, "Must specify filters for FORMAT_RAW"),
            (RAW, Some(chain)) => Stream::new(Kind::RawDecoder(&filters::parse_chain(chain)?)),
            (_, Some(_)) => fail!(ValueError, "Cannot specify filters except with FORMAT_RAW"),
            (AUTO, _) => Stream::new(Kind::AnyDecoder(limit)),
            (XZ, _) => Stream::new(Kind::XzDecoder(limit)),
            (ALONE, _) => Stream::new(Kind::AloneDecoder(limit)),
            _ => fail!(ValueError, "Invalid container format: {format}"),
        };
        Decompressor::create(class, stream.map_err(failure)?)
    }

    /// The kind of integrity check that the stream has.
    #[getter("check")]
    fn check(this: &Obj<Decompressor>) -> PyResult<u32> {
        Ok(this.check()?.unwrap_or(CHECK_UNKNOWN))
    }
}

#[builtins("_lzma")]
mod functions {
    use super::*;

    /// Whether this kind of integrity check can be used.
    #[def("is_check_supported(check_id, /)")]
    fn is_check_supported(CInt(check): CInt) -> bool {
        lzma::supports_check(check as u32)
    }

    /// The bytes that stand for a filter's settings in a header.
    #[def("_encode_filter_properties(filter, /)")]
    fn encode_properties(description: &Value) -> PyResult<Obj<Bytes>> {
        filters::parse(description)?.properties().map(Bytes::from_vec).map_err(failure)
    }

    /// The filter that such bytes stand for.
    #[def("_decode_filter_properties(filter_id, encoded_props, /)")]
    fn decode_properties(id: &Value, properties: BytesLike) -> PyResult<Obj<Dict>> {
        filters::describe(Filter::from_properties(filters::unsigned(id)?, &properties.bytes()).map_err(failure)?)
    }
}
