//! Safe wrappers of the library's C interface. All of the crate's `unsafe` code is here.

#![allow(unsafe_code)]

use std::ffi::CStr;

use ophid_compression::engine::{Action, Engine, Status};
use ophid_runtime::memory::try_vec;
use ophid_runtime::prelude::*;
use zstd_sys::{
    self as sys, ZSTD_EndDirective as End, ZSTD_cParameter as Compression, ZSTD_dParameter::ZSTD_d_windowLogMax,
};

use crate::_zstd::problem;

pub const LEVEL: i32 = Compression::ZSTD_c_compressionLevel as i32;
pub const WINDOW_LOG_MAX: i32 = ZSTD_d_windowLogMax as i32;

macro_rules! parameters {
    ($($name:ident)*) => { &[$((stringify!($name), Compression::$name)),*] };
}

pub const PARAMETERS: &[(&str, Compression)] = parameters!(
    ZSTD_c_compressionLevel ZSTD_c_windowLog ZSTD_c_hashLog ZSTD_c_chainLog ZSTD_c_searchLog ZSTD_c_minMatch
    ZSTD_c_targetLength ZSTD_c_strategy ZSTD_c_enableLongDistanceMatching ZSTD_c_ldmHashLog ZSTD_c_ldmMinMatch
    ZSTD_c_ldmBucketSizeLog ZSTD_c_ldmHashRateLog ZSTD_c_contentSizeFlag ZSTD_c_checksumFlag ZSTD_c_dictIDFlag
    ZSTD_c_nbWorkers ZSTD_c_jobSize ZSTD_c_overlapLog
);

fn parameter(number: i32) -> Option<Compression> {
    PARAMETERS.iter().map(|(_, parameter)| *parameter).find(|parameter| *parameter as i32 == number)
}

fn is_error(result: usize) -> bool {
    // SAFETY: any number may be asked about.
    unsafe { sys::ZSTD_isError(result) != 0 }
}

fn failure(result: usize, doing: &str) -> Raised {
    // SAFETY: the name of any number is a static C string.
    let cause = unsafe { CStr::from_ptr(sys::ZSTD_getErrorName(result)) };
    problem(&format!("Unable to {doing}: {}", cause.to_string_lossy()))
}

fn checked(result: usize, doing: &str) -> PyResult<usize> {
    if is_error(result) { Err(failure(result, doing)) } else { Ok(result) }
}

#[derive(Clone, Copy)]
enum Raw {
    Compressor(*mut sys::ZSTD_CCtx),
    Decompressor(*mut sys::ZSTD_DCtx),
}

pub struct Context {
    raw: Raw,
    /// The library refers to it.
    prefix: Vec<u8>,
}

// SAFETY: a context owns its state, which is tied to no thread.
unsafe impl Send for Context {}

impl Context {
    pub fn new(compresses: bool) -> PyResult<Self> {
        // SAFETY: these only allocate.
        match unsafe {
            if compresses { Raw::Compressor(sys::ZSTD_createCCtx()) } else { Raw::Decompressor(sys::ZSTD_createDCtx()) }
        } {
            Raw::Compressor(raw) if raw.is_null() => Err(exceptions::memory_error()),
            Raw::Decompressor(raw) if raw.is_null() => Err(exceptions::memory_error()),
            raw => Ok(Context { raw, prefix: Vec::new() }),
        }
    }

    /// `false` if the library refuses.
    pub fn set(&mut self, number: i32, value: i32) -> bool {
        // SAFETY: the context is alive, and checks the value.
        !is_error(unsafe {
            match (self.raw, parameter(number)) {
                (Raw::Compressor(raw), Some(parameter)) => sys::ZSTD_CCtx_setParameter(raw, parameter, value),
                (Raw::Decompressor(raw), _) if number == WINDOW_LOG_MAX => {
                    sys::ZSTD_DCtx_setParameter(raw, ZSTD_d_windowLogMax, value)
                }
                _ => return false,
            }
        })
    }

    /// Only for a new context.
    pub fn with_dictionary(mut self, content: &[u8], is_prefix: bool) -> PyResult<Self> {
        if is_prefix && self.prefix.is_empty() {
            self.prefix = content.to_vec();
        }
        let content = if is_prefix { &self.prefix } else { content };
        let (start, size) = (content.as_ptr().cast(), content.len());
        // SAFETY: the context is alive. It copies a dictionary, and the prefix lives as long as it does.
        let result = unsafe {
            match self.raw {
                Raw::Compressor(raw) if is_prefix => sys::ZSTD_CCtx_refPrefix(raw, start, size),
                Raw::Compressor(raw) => sys::ZSTD_CCtx_loadDictionary(raw, start, size),
                Raw::Decompressor(raw) if is_prefix => sys::ZSTD_DCtx_refPrefix(raw, start, size),
                Raw::Decompressor(raw) => sys::ZSTD_DCtx_loadDictionary(raw, start, size),
            }
        };
        checked(result, "load Zstandard dictionary or prefix").map(|_| self)
    }

    /// Starts a compressor on a new frame, of this size if that is known.
    pub fn restart(&mut self, size: Option<u64>) {
        if let Raw::Compressor(raw) = self.raw {
            // SAFETY: the context is alive.
            unsafe {
                sys::ZSTD_CCtx_reset(raw, sys::ZSTD_ResetDirective::ZSTD_reset_session_only);
                sys::ZSTD_CCtx_setPledgedSrcSize(raw, size.unwrap_or(u64::MAX));
            }
        }
    }
}

impl Engine for Context {
    fn step(&mut self, input: &[u8], output: &mut Vec<u8>, room: usize, action: Action) -> (usize, Status) {
        let mut from = sys::ZSTD_inBuffer { src: input.as_ptr().cast(), size: input.len(), pos: 0 };
        let mut to =
            sys::ZSTD_outBuffer { dst: output.spare_capacity_mut()[..room].as_mut_ptr().cast(), size: room, pos: 0 };
        // SAFETY: the context is alive, and has filled the room up to the position that it reports.
        let (left, can_end) = unsafe {
            let outcome = match (self.raw, action) {
                (Raw::Decompressor(raw), _) => (sys::ZSTD_decompressStream(raw, &mut to, &mut from), true),
                (Raw::Compressor(raw), Action::Run) => {
                    (sys::ZSTD_compressStream2(raw, &mut to, &mut from, End::ZSTD_e_continue), false)
                }
                (Raw::Compressor(raw), _) => {
                    let end = if action == Action::Finish { End::ZSTD_e_end } else { End::ZSTD_e_flush };
                    (sys::ZSTD_compressStream2(raw, &mut to, &mut from, end), true)
                }
            };
            output.set_len(output.len() + to.pos);
            outcome
        };
        match left {
            0 if can_end => (from.pos, Status::Ended),
            _ if is_error(left) => (from.pos, Status::Failed(left as i32)),
            _ => (from.pos, Status::Going),
        }
    }

    fn failure(&self, code: i32) -> Raised {
        let doing =
            if let Raw::Compressor(_) = self.raw { "compress Zstandard data" } else { "decompress Zstandard data" };
        failure(code as usize, doing)
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: the context is alive, and not used again.
        unsafe {
            match self.raw {
                Raw::Compressor(raw) => sys::ZSTD_freeCCtx(raw),
                Raw::Decompressor(raw) => sys::ZSTD_freeDCtx(raw),
            }
        };
    }
}

/// `None` if there is no such parameter.
pub fn bounds(number: i32, compresses: bool) -> Option<(i32, i32)> {
    // SAFETY: these only look numbers up.
    let bounds = unsafe {
        match compresses {
            true => sys::ZSTD_cParam_getBounds(parameter(number)?),
            false => sys::ZSTD_dParam_getBounds((number == WINDOW_LOG_MAX).then_some(ZSTD_d_windowLogMax)?),
        }
    };
    Some((bounds.lowerBound, bounds.upperBound))
}

pub fn version() -> u32 {
    // SAFETY: it only gives a number.
    unsafe { sys::ZSTD_versionNumber() }
}

pub fn dictionary_id(content: &[u8]) -> u32 {
    // SAFETY: it only reads the slice.
    unsafe { sys::ZSTD_getDictID_fromDict(content.as_ptr().cast(), content.len()) }
}

pub fn frame_size(frame: &[u8]) -> PyResult<usize> {
    // SAFETY: it only reads the slice.
    checked(
        unsafe { sys::ZSTD_findFrameCompressedSize(frame.as_ptr().cast(), frame.len()) },
        "find the size of a Zstandard frame",
    )
}

/// The size of the content if the header tells it, and the number of the dictionary.
pub fn frame_header(frame: &[u8]) -> PyResult<(Option<u64>, u32)> {
    const UNREADABLE: u64 = u64::MAX - 1;
    let (start, size) = (frame.as_ptr().cast(), frame.len());
    // SAFETY: these only read the slice.
    match unsafe { (sys::ZSTD_getFrameContentSize(start, size), sys::ZSTD_getDictID_fromFrame(start, size)) } {
        (UNREADABLE, _) => Err(problem("Error when getting information from the header of a Zstandard frame.")),
        (size, id) => Ok(((size != u64::MAX).then_some(size), id)),
    }
}

/// A dictionary for the samples, which lie end to end. With a basis, from that content and for that level.
pub fn train(samples: &[u8], sizes: &[usize], capacity: usize, basis: Option<(&[u8], i32)>) -> PyResult<Vec<u8>> {
    if sizes.iter().try_fold(0usize, |total, size| total.checked_add(*size)) != Some(samples.len()) {
        fail!(ValueError, "The samples size tuple doesn't match the concatenation's size.");
    }
    let mut dictionary: Vec<u8> = try_vec(capacity)?;
    dictionary.resize(capacity, 0);
    let (to, samples, count) = (dictionary.as_mut_ptr().cast(), samples.as_ptr().cast(), sizes.len() as u32);
    // SAFETY: the sizes add up to that of the samples, and the dictionary has the capacity.
    let result = unsafe {
        match basis {
            None => sys::ZDICT_trainFromBuffer(to, capacity, samples, sizes.as_ptr(), count),
            Some((content, level)) => {
                let settings = sys::ZDICT_params_t { compressionLevel: level, notificationLevel: 0, dictID: 0 };
                sys::ZDICT_finalizeDictionary(
                    to,
                    capacity,
                    content.as_ptr().cast(),
                    content.len(),
                    samples,
                    sizes.as_ptr(),
                    count,
                    settings,
                )
            }
        }
    };
    dictionary.truncate(checked(result, "train the Zstandard dictionary")?);
    Ok(dictionary)
}
