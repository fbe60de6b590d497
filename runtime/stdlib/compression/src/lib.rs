//! `zlib`, `_bz2` and `_lzma`.

pub mod _bz2;
pub mod _lzma;
pub mod engine;
mod os;
pub mod stream;
pub mod zlib;
