//! Streams of zlib.

use std::ffi::{CStr, c_uint, c_void};
use std::ptr::null_mut;

use libz_sys as sys;
pub use sys::{Z_BUF_ERROR, Z_DATA_ERROR, Z_FINISH, Z_MEM_ERROR, Z_NEED_DICT, Z_OK, Z_STREAM_END, Z_STREAM_ERROR};

const STREAM_SIZE: i32 = size_of::<sys::z_stream>() as i32;

pub struct Stream {
    /// The library keeps its address.
    raw: Box<sys::z_stream>,
    pub deflates: bool,
}

// SAFETY: a stream owns its state, which is tied to no thread.
unsafe impl Send for Stream {}

extern "C" fn allocate(_: *mut c_void, count: c_uint, size: c_uint) -> *mut c_void {
    // SAFETY: any size may be asked for.
    unsafe { libc::malloc(count as usize * size as usize) }
}

unsafe extern "C" fn free(_: *mut c_void, address: *mut c_void) {
    // SAFETY: the library frees only what `allocate` gave it.
    unsafe { libc::free(address) }
}

impl Stream {
    fn start(deflates: bool, initialise: impl FnOnce(&mut sys::z_stream) -> i32) -> Result<Self, i32> {
        let mut raw = Box::new(sys::z_stream {
            next_in: null_mut(),
            avail_in: 0,
            total_in: 0,
            next_out: null_mut(),
            avail_out: 0,
            total_out: 0,
            msg: null_mut(),
            state: null_mut(),
            zalloc: allocate,
            zfree: free,
            opaque: null_mut(),
            data_type: 0,
            adler: 0,
            reserved: 0,
        });
        match initialise(&mut raw) {
            Z_OK => Ok(Stream { raw, deflates }),
            code => Err(code),
        }
    }

    pub fn deflater(level: i32, method: i32, window: i32, memory: i32, strategy: i32) -> Result<Self, i32> {
        // SAFETY: the stream is blank, and the library checks the numbers.
        Stream::start(true, |raw| unsafe {
            sys::deflateInit2_(raw, level, method, window, memory, strategy, sys::zlibVersion(), STREAM_SIZE)
        })
    }

    pub fn inflater(window: i32) -> Result<Self, i32> {
        // SAFETY: as above.
        Stream::start(false, |raw| unsafe { sys::inflateInit2_(raw, window, sys::zlibVersion(), STREAM_SIZE) })
    }

    pub fn copy(&mut self) -> Result<Self, i32> {
        let copy = if self.deflates { sys::deflateCopy } else { sys::inflateCopy };
        // SAFETY: the source is initialised for this direction.
        Stream::start(self.deflates, |raw| unsafe { copy(raw, &mut *self.raw) })
    }

    pub fn set_dictionary(&mut self, dictionary: &[u8]) -> i32 {
        let set = if self.deflates { sys::deflateSetDictionary } else { sys::inflateSetDictionary };
        let Ok(size) = dictionary.len().try_into() else { return Z_STREAM_ERROR };
        // SAFETY: the stream is initialised for this direction, and copies what it needs.
        unsafe { set(&mut *self.raw, dictionary.as_ptr(), size) }
    }

    pub fn code(&mut self, input: &[u8], output: &mut Vec<u8>, room: usize, mode: i32) -> (usize, i32) {
        let code = if self.deflates { sys::deflate } else { sys::inflate };
        // SAFETY: the stream is initialised for this direction, and points to the buffers.
        super::transfer!(self.raw, input, output, room, unsafe { code(&mut *self.raw, mode) })
    }

    /// Why the last call failed.
    pub fn message(&self) -> Option<&str> {
        // SAFETY: a message is a static C string.
        (!self.raw.msg.is_null()).then(|| unsafe { CStr::from_ptr(self.raw.msg) })?.to_str().ok()
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        let end = if self.deflates { sys::deflateEnd } else { sys::inflateEnd };
        // SAFETY: the stream is initialised for this direction.
        unsafe { end(&mut *self.raw) };
    }
}

pub fn adler32(start: u32, data: &[u8]) -> u32 {
    // SAFETY: each part is readable, and its length fits.
    data.chunks(1 << 30)
        .fold(start, |sum, part| unsafe { sys::adler32(sum.into(), part.as_ptr(), part.len() as _) } as u32)
}

pub fn version() -> &'static str {
    // SAFETY: the version is a static C string.
    unsafe { CStr::from_ptr(sys::zlibVersion()) }.to_str().unwrap_or_default()
}
