//! Paths between Python and the system, and the virtual folder in which the program's files appear.

use std::ffi::{CStr, CString, OsStr};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;

use crate::codecs::Codec;
use crate::import::Folder;
use crate::prelude::*;
use crate::types::bytes::Bytes;

/// The error handler, with which a name that is not UTF-8 survives being a string.
pub const ERRORS: &str = "surrogateescape";

/// Leads to the file that this process runs, even after that has been deleted.
pub const RUNNING_FILE: &CStr = c"/proc/self/exe";

static EXECUTABLE: Lazy<Vec<u8>> = Lazy::new();

/// Where the executable is, or was. Empty if the system cannot tell.
pub fn executable() -> &'static OsStr {
    OsStr::from_bytes(EXECUTABLE.get(|| {
        let without_proc = || std::fs::canonicalize(OsStr::from_bytes(started_as()?.to_bytes())).ok();
        let path = std::env::current_exe().ok().or_else(without_proc).unwrap_or_default();
        match path.as_os_str().as_bytes().strip_suffix(b" (deleted)") {
            Some(former) if !path.exists() => former.to_vec(),
            _ => path.into_os_string().into_vec(),
        }
    }))
}

/// Has no effect once [`executable`] has answered.
pub(super) fn assume_executable(path: &OsStr) {
    EXECUTABLE.get(|| path.as_bytes().to_vec());
}

/// Whether the running file has been deleted, replaced or moved.
pub(super) fn is_executable_displaced() -> bool {
    std::env::current_exe().is_ok_and(|now| now != executable())
}

/// The path that the kernel was given.
pub(super) fn started_as() -> Option<&'static CStr> {
    // SAFETY: the kernel's text ends in a zero, and lives as long as the process.
    Some(unsafe { CStr::from_ptr((libc::getauxval(libc::AT_EXECFN) as *const libc::c_char).as_ref()?) })
}

/// The virtual folder, beside the executable.
pub fn bundle() -> &'static str {
    static PATH: Lazy<String> = Lazy::new();
    PATH.get(|| format!("{}.bundle", executable().to_string_lossy())).as_str()
}

/// Where the modules of this kind appear.
pub fn folder(folder: Folder) -> &'static str {
    static LIBRARIES: Lazy<[String; 2]> = Lazy::new();
    let library = |name| format!("{}.lib/{name}", executable().to_string_lossy());
    let libraries = || LIBRARIES.get(|| ["python3.14", "site-packages"].map(library));
    match folder {
        Folder::Program => bundle(),
        Folder::Standard => &libraries()[0],
        Folder::Packages => &libraries()[1],
    }
}

pub(super) fn as_path(native: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(native))
}

/// `os.fsdecode`
pub fn decode(native: &OsStr) -> PyResult<Obj<Str>> {
    if let Some(dialect) = crate::dialect::current() {
        return Ok((dialect.decode_path)(native.as_bytes()));
    }
    Codec::Utf8.decode(native.as_bytes(), ERRORS, true).map(|(text, _)| text)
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
    let mut parts: Vec<&[u8]> = vec![b""];
    for part in native.split(|byte| *byte == b'/').filter(|part| !matches!(part, [] | [b'.'])) {
        match part {
            b".." if parts.last().is_some_and(|last| !matches!(*last, b"" | b"..")) => drop(parts.pop()),
            part => parts.push(part),
        }
    }
    parts.join(&b'/')
}

/// What to give the system for a path that a program names, unless it is [embedded](super::bundle::find).
///
/// A path in the virtual folder leads to the executable's real one, so that a file "beside the script" is found.
pub fn resolve(path: &Value) -> PyResult<CString> {
    let native = native(path)?;
    CString::new(behind(&native).unwrap_or(native)).map_err(|_| error!(ValueError, "embedded null byte"))
}

/// The real path for one in the script's virtual folder.
pub(super) fn behind(native: &[u8]) -> Option<Vec<u8>> {
    let rest = native.strip_prefix(bundle().as_bytes()).filter(|rest| matches!(rest, [] | [b'/', ..]))?;
    let folder = Path::new(executable()).parent().unwrap_or(".".as_ref());
    Some([folder.as_os_str().as_bytes(), &normalized(rest)].concat())
}

/// Whether the system has anything at a path that comes from [`resolve`].
pub fn exists(real: &CStr) -> bool {
    as_path(real.to_bytes()).exists()
}
