//! Streams and filters of liblzma.

use std::ffi::c_void;
use std::ptr::{null, null_mut};

use liblzma_sys as sys;

use crate::engine::{Action, Status};

pub type Code = sys::lzma_ret;

/// The library's `lzma_options_delta`, with its reserved part.
#[repr(C)]
#[derive(Default)]
pub struct DeltaOptions {
    kind: u32,
    pub distance: u32,
    reserved: [u64; 4],
}

enum Options {
    Lzma(sys::lzma_options_lzma),
    Delta(DeltaOptions),
    Branches(sys::lzma_options_bcj),
}

/// Its options are of the kind that its number asks for.
pub struct Filter {
    id: u64,
    options: Options,
}

pub enum Settings<'a> {
    Lzma(&'a mut sys::lzma_options_lzma),
    Distance(&'a mut u32),
    StartOffset(&'a mut u32),
}

fn checked(code: Code) -> Result<(), Code> {
    if code == sys::LZMA_OK { Ok(()) } else { Err(code) }
}

impl Filter {
    /// `None` if the number or the preset is unknown.
    pub fn new(id: u64, preset: u32) -> Option<Self> {
        let options = match id {
            sys::LZMA_FILTER_LZMA1 | sys::LZMA_FILTER_LZMA2 => {
                // SAFETY: the options are numbers and pointers.
                let mut options = unsafe { std::mem::zeroed() };
                // SAFETY: the library only fills the options.
                (unsafe { sys::lzma_lzma_preset(&mut options, preset) } == 0).then_some(Options::Lzma(options))?
            }
            sys::LZMA_FILTER_DELTA => Options::Delta(DeltaOptions { distance: 1, ..Default::default() }),
            sys::LZMA_FILTER_X86..=sys::LZMA_FILTER_RISCV => {
                Options::Branches(sys::lzma_options_bcj { start_offset: 0 })
            }
            _ => return None,
        };
        Some(Filter { id, options })
    }

    pub fn id(&self) -> u64 {
        self.id
    }

    pub fn settings(&mut self) -> Settings<'_> {
        match &mut self.options {
            Options::Lzma(options) => Settings::Lzma(options),
            Options::Delta(options) => Settings::Distance(&mut options.distance),
            Options::Branches(options) => Settings::StartOffset(&mut options.start_offset),
        }
    }

    fn raw(&self) -> sys::lzma_filter {
        let options: *const c_void = match &self.options {
            Options::Lzma(options) => (&raw const *options).cast(),
            Options::Delta(options) => (&raw const *options).cast(),
            Options::Branches(options) => (&raw const *options).cast(),
        };
        sys::lzma_filter { id: self.id, options: options.cast_mut() }
    }

    pub fn properties(&self) -> Result<Vec<u8>, Code> {
        let (raw, mut size) = (self.raw(), 0);
        // SAFETY: the options match the filter's number.
        checked(unsafe { sys::lzma_properties_size(&mut size, &raw) })?;
        let mut properties = vec![0; size as usize];
        // SAFETY: as above, and there is the room that the library asked for.
        checked(unsafe { sys::lzma_properties_encode(&raw, properties.as_mut_ptr()) })?;
        Ok(properties)
    }

    pub fn from_properties(id: u64, properties: &[u8]) -> Result<Self, Code> {
        let mut filter = Filter::new(id, sys::LZMA_PRESET_DEFAULT).ok_or(sys::LZMA_OPTIONS_ERROR)?;
        let mut raw = sys::lzma_filter { id, options: null_mut() };
        // SAFETY: the library reads the slice, and allocates the options with `malloc`.
        checked(unsafe { sys::lzma_properties_decode(&mut raw, null(), properties.as_ptr(), properties.len()) })?;
        // SAFETY: the options are of the kind that the number asks for. Only the fields that were decoded are read.
        unsafe {
            match filter.settings() {
                _ if raw.options.is_null() => {}
                Settings::Lzma(options) => {
                    let decoded = raw.options.cast::<sys::lzma_options_lzma>();
                    options.dict_size = (*decoded).dict_size;
                    if id == sys::LZMA_FILTER_LZMA1 {
                        (options.lc, options.lp, options.pb) = ((*decoded).lc, (*decoded).lp, (*decoded).pb);
                    }
                }
                Settings::Distance(distance) => *distance = (*raw.options.cast::<DeltaOptions>()).distance,
                Settings::StartOffset(offset) => *offset = (*raw.options.cast::<sys::lzma_options_bcj>()).start_offset,
            }
            libc::free(raw.options);
        }
        Ok(filter)
    }
}

pub enum Kind<'a> {
    XzEncoder(&'a [Filter], u32),
    AloneEncoder(&'a Filter),
    RawEncoder(&'a [Filter]),
    /// Each of these three has a limit on memory.
    AnyDecoder(u64),
    XzDecoder(u64),
    AloneDecoder(u64),
    RawDecoder(&'a [Filter]),
}

pub struct Stream {
    raw: sys::lzma_stream,
    /// Unknown until the header has been read.
    pub check: Option<u32>,
}

// SAFETY: a stream owns its state, which is tied to no thread.
unsafe impl Send for Stream {}

impl Stream {
    pub fn new(kind: Kind) -> Result<Self, Code> {
        const TELL_CHECK: u32 = sys::LZMA_TELL_ANY_CHECK | sys::LZMA_TELL_NO_CHECK;
        let end = || sys::lzma_filter { id: sys::LZMA_VLI_UNKNOWN, options: null_mut() };
        let chain = |filters: &[Filter]| filters.iter().map(Filter::raw).chain([end()]).collect::<Vec<_>>();
        let check = matches!(kind, Kind::AloneDecoder(_) | Kind::RawDecoder(_)).then_some(0);
        // SAFETY: the library starts from a stream of zeros.
        let mut stream = Stream { raw: unsafe { std::mem::zeroed() }, check };
        let raw = &mut stream.raw;
        // SAFETY: the stream is blank, each chain has its end, and the library copies the options.
        checked(unsafe {
            match kind {
                Kind::XzEncoder(filters, check) => sys::lzma_stream_encoder(raw, chain(filters).as_ptr(), check),
                Kind::AloneEncoder(Filter { options: Options::Lzma(options), .. }) => {
                    sys::lzma_alone_encoder(raw, options)
                }
                Kind::AloneEncoder(_) => sys::LZMA_OPTIONS_ERROR,
                Kind::RawEncoder(filters) => sys::lzma_raw_encoder(raw, chain(filters).as_ptr()),
                Kind::AnyDecoder(memory) => sys::lzma_auto_decoder(raw, memory, TELL_CHECK),
                Kind::XzDecoder(memory) => sys::lzma_stream_decoder(raw, memory, TELL_CHECK),
                Kind::AloneDecoder(memory) => sys::lzma_alone_decoder(raw, memory),
                Kind::RawDecoder(filters) => sys::lzma_raw_decoder(raw, chain(filters).as_ptr()),
            }
        })?;
        Ok(stream)
    }

    pub fn code(&mut self, input: &[u8], output: &mut Vec<u8>, room: usize, action: Action) -> (usize, Status) {
        let mode = if action == Action::Finish { sys::LZMA_FINISH } else { sys::LZMA_RUN };
        // SAFETY: the stream is initialised, and points to the buffers.
        let (read, code) = super::transfer!(self.raw, input, output, room, unsafe {
            let mut code = sys::lzma_code(&mut self.raw, mode);
            if let sys::LZMA_GET_CHECK | sys::LZMA_NO_CHECK = code {
                self.check = Some(sys::lzma_get_check(&self.raw));
                code = sys::lzma_code(&mut self.raw, mode);
            }
            code
        });
        let status = match code {
            sys::LZMA_OK | sys::LZMA_BUF_ERROR => Status::Going,
            sys::LZMA_STREAM_END => Status::Ended,
            _ => Status::Failed(code as i32),
        };
        (read, status)
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        // SAFETY: the stream is blank or initialised.
        unsafe { sys::lzma_end(&mut self.raw) }
    }
}

pub fn supports_check(check: u32) -> bool {
    // SAFETY: any number may be asked about.
    unsafe { sys::lzma_check_is_supported(check) != 0 }
}
