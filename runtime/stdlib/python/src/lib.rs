//! The part of Python's standard library that is written in Python. Paths are relative to its folder, with `/`.

use std::ops::Range;

/// The notice that must accompany the library, and any executable that holds a part of it.
pub const LICENCE: &str = include_str!(concat!(env!("OUT_DIR"), "/licence"));

static PACKED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/packed"));
/// Sorted by path.
static INDEX: &[(&str, Range<usize>)] = include!(concat!(env!("OUT_DIR"), "/index.rs"));

fn place(path: &str) -> Option<Range<usize>> {
    INDEX.binary_search_by_key(&path, |(path, _)| path).ok().map(|row| INDEX[row].1.clone())
}

pub fn paths() -> impl Iterator<Item = &'static str> {
    INDEX.iter().map(|(path, _)| *path)
}

pub fn contains(path: &str) -> bool {
    place(path).is_some()
}

pub fn read(path: &str) -> Option<Vec<u8>> {
    lz4_flex::decompress_size_prepended(&PACKED[place(path)?]).ok()
}
