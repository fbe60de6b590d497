//! `_zstd`, on a bundled Zstandard.

pub mod _zstd;
mod dictionary;
mod os;
mod streams;
