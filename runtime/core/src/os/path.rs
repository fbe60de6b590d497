//! Paths between Python and the system, and the virtual folder in which the program's files appear.
//!
//! A *native* path is what `os.fsencode` gives.

use std::borrow::Cow;
use std::ffi::{CStr, CString, OsStr, OsString};
use std::path::{MAIN_SEPARATOR_STR, Path};

#[cfg(target_os = "linux")]
pub use super::system::RUNNING_FILE;
use super::system::path as system;
pub use super::system::path::{ERRORS, LIST_SEPARATOR, SEPARATOR, is_absolute, is_separator, to_os};
pub(super) use super::system::started_as;
#[cfg(windows)]
pub use super::windows::path::{decode_wide, from_wide, resolve_wide, wide};
use crate::codecs::Codec;
use crate::import::Folder;
use crate::prelude::*;
use crate::types::bytes::Bytes;

static EXECUTABLE: Lazy<OsString> = Lazy::new();

/// Where the executable is, or was. Empty if the system cannot tell.
pub fn executable() -> &'static OsStr {
    EXECUTABLE.get(super::system::find_executable).as_os_str()
}

/// Has no effect once [`executable`] has answered.
#[cfg(target_os = "linux")]
pub(super) fn assume_executable(path: &OsStr) {
    EXECUTABLE.get(|| path.to_owned());
}

/// The virtual folder, beside the executable.
pub fn bundle() -> &'static str {
    static PATH: Lazy<String> = Lazy::new();
    PATH.get(|| format!("{}.bundle", executable().to_string_lossy())).as_str()
}

/// Where the modules of this kind appear.
pub fn folder(folder: Folder) -> &'static str {
    static LIBRARIES: Lazy<[String; 2]> = Lazy::new();
    let library = |name| format!("{}.lib{SEPARATOR}{name}", executable().to_string_lossy());
    let libraries = || LIBRARIES.get(|| ["python3.14", "site-packages"].map(library));
    match folder {
        Folder::Program => bundle(),
        Folder::Standard => &libraries()[0],
        Folder::Packages => &libraries()[1],
    }
}

/// The full name of something embedded. The archive spells `place` with slashes on every platform.
pub fn in_folder(folder: Folder, place: &str) -> String {
    let place = if SEPARATOR == '/' { Cow::Borrowed(place) } else { place.replace('/', MAIN_SEPARATOR_STR).into() };
    format!("{}{SEPARATOR}{place}", self::folder(folder))
}

/// A quick test of whether [`in_folder`] may have made this.
#[inline]
pub(crate) fn ends_with_place(native: &[u8], place: &str) -> bool {
    native.len().checked_sub(place.len()).is_some_and(|start| system::is_same_place(&native[start..], place.as_bytes()))
}

#[inline]
pub fn as_path(native: &[u8]) -> Cow<'_, Path> {
    match to_os(native) {
        Cow::Borrowed(path) => Cow::Borrowed(Path::new(path)),
        Cow::Owned(path) => Cow::Owned(path.into()),
    }
}

pub fn joined(folder: &[u8], name: &[u8]) -> Vec<u8> {
    [folder, MAIN_SEPARATOR_STR.as_bytes(), name].concat()
}

/// Where the last name's separator is.
pub fn last_separator(native: &[u8]) -> Option<usize> {
    native.iter().rposition(|byte| is_separator(*byte))
}

/// `os.fsdecode`
pub fn decode(native: &OsStr) -> PyResult<Obj<Str>> {
    decode_native(native.as_encoded_bytes())
}

pub fn decode_native(native: &[u8]) -> PyResult<Obj<Str>> {
    if let Some(dialect) = crate::dialect::current() {
        return Ok((dialect.decode_path)(native));
    }
    Codec::Utf8.decode(native, ERRORS, true).map(|(text, _)| text)
}

/// `os.fsencode`
pub fn encode(text: &Obj<Str>) -> PyResult<Vec<u8>> {
    crate::dialect::current().map_or_else(|| Codec::Utf8.encode(text, ERRORS), |dialect| (dialect.encode_path)(text))
}

/// `os.fspath`: a `str` or a `bytes`.
pub fn fspath(path: &Value) -> PyResult {
    let is_plain = |path: &Value| path.downcast::<Str>().is_some() || path.downcast::<Bytes>().is_some();
    if is_plain(path) {
        return Ok(path.clone());
    }
    let Some(method) = path.class().lookup(name!("__fspath__")).filter(|method| !method.is_none()) else {
        fail!(TypeError, "expected str, bytes or os.PathLike object, not {}", path.class().name());
    };
    let plain = ops::call_unbound(method, Args::new(std::slice::from_ref(path)))?;
    if !is_plain(&plain) {
        let (class, actual) = (path.class().name(), plain.class().name());
        fail!(TypeError, "expected {class}.__fspath__() to return str or bytes, not {actual}");
    }
    Ok(plain)
}

/// The bytes of a path as the program spells it.
pub fn native(path: &Value) -> PyResult<Vec<u8>> {
    let path = fspath(path)?;
    match path.downcast::<Str>() {
        Some(text) => encode(text),
        None => Ok(path.downcast::<Bytes>().map(|bytes| bytes.as_slice().to_vec()).unwrap_or_default()),
    }
}

/// An absolute path without `.`, `..` or empty parts. That is sound in a virtual folder, which has no links.
pub fn normalized(native: &[u8]) -> Vec<u8> {
    let (drive, rest) = native.split_at(system::drive_length(native));
    normalized_under(drive, rest)
}

fn normalized_under(root: &[u8], rest: &[u8]) -> Vec<u8> {
    let mut parts = vec![root];
    for part in rest.split(|byte| is_separator(*byte)).filter(|part| !matches!(part, [] | [b'.'])) {
        match part {
            b".." if matches!(parts[..], [_, .., last] if last != b"..") => drop(parts.pop()),
            part => parts.push(part),
        }
    }
    parts.join(&(SEPARATOR as u8))
}

/// What to give the system for a path that a program names, unless it is [embedded](super::bundle::find).
///
/// A path in the virtual folder leads to the executable's real one, so that a file "beside the script" is found.
pub fn resolve(path: &Value) -> PyResult<CString> {
    let native = native(path)?;
    let refuse = |_| {
        if cfg!(windows) {
            error!(ValueError, "embedded null character")
        } else {
            error!(ValueError, "embedded null byte")
        }
    };
    CString::new(behind(&native).unwrap_or(native)).map_err(refuse)
}

/// The plain spelling of a relative path that may lead into a virtual folder, as one from `os.path.relpath` does.
pub(super) fn made_absolute(native: &[u8]) -> Option<Vec<u8>> {
    let may_be_virtual = |part: &[u8]| part.ends_with(b".bundle") || part.ends_with(b".lib");
    (!is_absolute(native) && native.split(|byte| is_separator(*byte)).any(may_be_virtual)).then_some(())?;
    Some(normalized(&joined(std::env::current_dir().ok()?.as_os_str().as_encoded_bytes(), native)))
}

/// The real path for one in the script's virtual folder.
pub(super) fn behind(native: &[u8]) -> Option<Vec<u8>> {
    let absolute = made_absolute(native);
    let native = system::respelled(absolute.as_deref().unwrap_or(native));
    let rest = native.strip_prefix(bundle().as_bytes())?;
    let folder = Path::new(executable()).parent().unwrap_or(".".as_ref());
    let is_inside = rest.first().is_none_or(|first| is_separator(*first));
    is_inside.then(|| normalized_under(folder.as_os_str().as_encoded_bytes(), rest))
}

/// Whether the system has anything at a path that comes from [`resolve`].
pub fn exists(real: &CStr) -> bool {
    as_path(real.to_bytes()).exists()
}
