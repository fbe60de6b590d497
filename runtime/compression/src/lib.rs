//! `zlib`, `_bz2` and `_lzma`.

pub mod _bz2;
pub mod _lzma;
mod engine;
mod os;
mod stream;
pub mod zlib;
