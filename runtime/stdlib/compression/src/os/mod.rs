//! Safe wrappers of the libraries' C interfaces. All of the crate's `unsafe` code is here.

#![allow(unsafe_code)]

pub mod bzip2;
pub mod lzma;
pub mod zlib;

/// Lends buffers to a stream during `$call`. Gives the number of bytes read, and the call's result.
macro_rules! transfer {
    ($stream:expr, $input:ident, $output:ident, $room:ident, $call:expr) => {{
        let spare = &mut $output.spare_capacity_mut()[..$room];
        ($stream.next_in, $stream.avail_in) = ($input.as_ptr() as _, $input.len() as _);
        ($stream.next_out, $stream.avail_out) = (spare.as_mut_ptr().cast(), $room as _);
        let code = $call;
        // SAFETY: the library has filled the room up to what it left available.
        unsafe { $output.set_len($output.len() + $room - $stream.avail_out as usize) };
        ($input.len() - $stream.avail_in as usize, code)
    }};
}

use transfer;
