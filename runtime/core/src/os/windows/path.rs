//! How Windows spells paths: in UTF-16, with a drive, with either slash and in any case.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::fs::OpenOptions;
use std::os::windows::ffi::OsStringExt;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsRawHandle;
use std::path::Path;

use crate::import::Folder;
use crate::os::{file, path};
use crate::prelude::*;
use crate::types::str::{TextBuffer, code_points};

/// The error handler, with which a name that is not UTF-16 survives being bytes.
pub const ERRORS: &str = "surrogatepass";
pub const SEPARATOR: char = '\\';
/// Between the folders of a variable such as `PATH`.
pub const LIST_SEPARATOR: u8 = b';';
pub const LONGEST: usize = 4096;

pub fn is_separator(byte: u8) -> bool {
    byte == b'\\' || byte == b'/'
}

/// Whether the current folder has no say in where it leads, but for its drive.
pub fn is_absolute(native: &[u8]) -> bool {
    matches!(native, [b'\\' | b'/', ..] | [_, b':', ..])
}

/// Of `C:` or of `\\server\share`.
pub fn drive_length(native: &[u8]) -> usize {
    match native {
        [b'\\' | b'/', b'\\' | b'/', ..] => {
            (0..native.len()).filter(|index| is_separator(native[*index])).nth(3).unwrap_or(native.len())
        }
        [_, b':', ..] => 2,
        _ => 0,
    }
}

/// UTF-16 with a zero at the end. A byte that is no part of a character becomes U+FFFD.
pub fn wide(mut native: &[u8]) -> Vec<u16> {
    let mut units = Vec::with_capacity(native.len() + 1);
    while let Some(chunk) = native.utf8_chunks().next() {
        units.extend(chunk.valid().encode_utf16());
        native = &native[chunk.valid().len()..];
        let skipped = match native {
            [] => 0,
            [0xED, 0xA0..=0xBF, 0x80..=0xBF, ..] => {
                units.extend(code_points(&native[..3]).map(|surrogate| surrogate as u16));
                3
            }
            _ => {
                units.push(char::REPLACEMENT_CHARACTER as u16);
                chunk.invalid().len()
            }
        };
        native = &native[skipped..];
    }
    units.push(0);
    units
}

pub fn from_wide(units: &[u16]) -> Vec<u8> {
    let mut text = TextBuffer::with_capacity(units.len());
    for unit in char::decode_utf16(units.iter().copied()) {
        text.push(unit.map_or_else(|error| error.unpaired_surrogate().into(), u32::from));
    }
    text.into_bytes()
}

pub fn decode_wide(units: &[u16]) -> Obj<Str> {
    Str::from_bytes(&from_wide(units))
}

/// [`resolve`](path::resolve), for a call that takes UTF-16.
pub fn resolve_wide(given: &Value) -> PyResult<Vec<u16>> {
    let real = path::resolve(given)?;
    path::decode_native(real.as_bytes()).map(|_| wide(real.as_bytes()))
}

pub fn to_os(native: &[u8]) -> Cow<'_, OsStr> {
    match str::from_utf8(native) {
        Ok(text) => Cow::Borrowed(text.as_ref()),
        Err(_) => Cow::Owned(OsString::from_wide(wide(native).split_last().unwrap_or((&0, &[])).1)),
    }
}

pub fn without_verbatim_prefix(native: &[u8]) -> Cow<'_, [u8]> {
    match native.strip_prefix(br"\\?\") {
        Some([b'U', b'N', b'C', share @ ..]) => [b"\\", share].concat().into(),
        Some(rest @ [_, b':', ..]) => rest.into(),
        _ => native.into(),
    }
}

/// Spells the virtual folder at the start of a path as the runtime does.
pub fn respelled(native: &[u8]) -> Cow<'_, [u8]> {
    let plain = without_verbatim_prefix(native);
    let libraries = path::folder(Folder::Standard).rsplit_once(SEPARATOR).unwrap_or_default().0;
    let respell = |root: &str| {
        let (start, rest) = plain.split_at_checked(root.len())?;
        is_same_place(start, root.as_bytes()).then(|| [root.as_bytes(), rest].concat())
    };
    Folder::ALL.map(path::folder).into_iter().chain([libraries]).find_map(respell).map_or(native.into(), Cow::Owned)
}

/// Whether a part of a native path is a place as the archive spells it.
pub fn is_same_place(native: &[u8], place: &[u8]) -> bool {
    let folded = |byte: &u8| if *byte == b'\\' { b'/' } else { byte.to_ascii_lowercase() };
    native.len() == place.len() && native.iter().rev().map(folded).eq(place.iter().rev().map(folded))
}

/// What two names of one file have in common.
pub fn identity(path: &Path) -> Option<(u64, u64)> {
    let opened = OpenOptions::new().access_mode(0).open(path).ok()?;
    let facts = file::information(opened.as_raw_handle()).ok()?;
    Some((facts.dwVolumeSerialNumber.into(), u64::from(facts.nFileIndexHigh) << 32 | u64::from(facts.nFileIndexLow)))
}
