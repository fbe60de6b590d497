//! Streams of bzip2.

use libbz2_rs_sys as sys;
pub use sys::{BZ_DATA_ERROR, BZ_DATA_ERROR_MAGIC, BZ_MEM_ERROR};

use crate::engine::{Action, Status};

pub struct Stream {
    /// The library keeps its address.
    raw: Box<sys::bz_stream>,
    compresses: bool,
}

// SAFETY: a stream owns its state, which is tied to no thread.
unsafe impl Send for Stream {}

impl Stream {
    /// Without a level, it decompresses.
    pub fn new(level: Option<i32>) -> Result<Self, i32> {
        // SAFETY: the library starts from a stream of zeros.
        let mut raw: Box<sys::bz_stream> = Box::new(unsafe { std::mem::zeroed() });
        // SAFETY: the stream is blank, and the library checks the level.
        let code = unsafe {
            match level {
                Some(level) => sys::BZ2_bzCompressInit(&mut *raw, level, 0, 0),
                None => sys::BZ2_bzDecompressInit(&mut *raw, 0, 0),
            }
        };
        if code == sys::BZ_OK { Ok(Stream { raw, compresses: level.is_some() }) } else { Err(code) }
    }

    pub fn code(&mut self, input: &[u8], output: &mut Vec<u8>, room: usize, action: Action) -> (usize, Status) {
        let mode = if action == Action::Finish { sys::BZ_FINISH } else { sys::BZ_RUN };
        // SAFETY: the stream is initialised for this direction, and points to the buffers.
        let (read, code) = super::transfer!(self.raw, input, output, room, unsafe {
            if self.compresses {
                sys::BZ2_bzCompress(&mut *self.raw, mode)
            } else {
                sys::BZ2_bzDecompress(&mut *self.raw)
            }
        });
        let status = match code {
            sys::BZ_STREAM_END => Status::Ended,
            // A compressor answers so when it has nothing to do.
            sys::BZ_PARAM_ERROR if self.compresses && input.is_empty() => Status::Going,
            0.. => Status::Going,
            _ => Status::Failed(code),
        };
        (read, status)
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        let end = if self.compresses { sys::BZ2_bzCompressEnd } else { sys::BZ2_bzDecompressEnd };
        // SAFETY: the stream is initialised for this direction.
        unsafe { end(&mut *self.raw) };
    }
}
