//! The types, arguments and small functions that are the same in `posix` and `nt`.

use std::ffi::CString;
use std::io;

use ophid_runtime::memory::try_vec;
use ophid_runtime::object::instance;
use ophid_runtime::os::{self, bundle, failure, file};
use ophid_runtime::prelude::*;
use ophid_runtime::record;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::float;
use ophid_runtime::types::tuple::record;

use super::path::Path;
use crate::os::process;
use crate::system::{Int, attempt, decode, encode};

pub static TIMES_RESULT: TypeDef = record!(
    TIMES_RESULT,
    if cfg!(windows) { "nt.times_result" } else { "posix.times_result" },
    ["user", "system", "children_user", "children_system", "elapsed"],
    []
)
.doc("The seconds that the process and its children have used.");
pub static TERMINAL_SIZE: TypeDef =
    record!(TERMINAL_SIZE, "os.terminal_size", ["columns", "lines"], []).doc("The size of a terminal in characters.");

const BILLION: i64 = 1_000_000_000;

fn pair(value: &Value) -> Option<&[Value; 2]> {
    value.exact::<Tuple>()?.as_slice().try_into().ok()
}

fn from_seconds(seconds: &Value) -> PyResult<(i64, i64)> {
    let Some(whole) = crate::time::to_ticks(seconds, 1, f64::floor)? else {
        fail!(OverflowError, "timestamp out of range for platform time_t");
    };
    let part = float::of(seconds).map_or(0, |seconds| ((seconds - seconds.floor()) * 1e9) as i64);
    Ok((whole, part.min(BILLION - 1)))
}

fn from_nanoseconds(nanoseconds: &Value) -> PyResult<(i64, i64)> {
    let part = |op| ops::to_i64(&ops::binary(op, nanoseconds, &BILLION.into())?);
    Ok((part(BinaryOp::FloorDiv)?, part(BinaryOp::Mod)?))
}

/// The seconds and nanoseconds that `utime` is to set. `None` is the present.
pub fn file_times(seconds: Option<&Value>, nanoseconds: Option<&Value>) -> PyResult<Option<[(i64, i64); 2]>> {
    match (seconds.map(pair), nanoseconds.map(pair)) {
        (Some(_), Some(_)) => fail!(ValueError, "utime: you may specify either 'times' or 'ns' but not both"),
        (Some(None), _) => fail!(TypeError, "utime: 'times' must be either a tuple of two ints or None"),
        (_, Some(None)) => fail!(TypeError, "utime: 'ns' must be a tuple of two ints"),
        (Some(Some([accessed, modified])), _) => Ok(Some([from_seconds(accessed)?, from_seconds(modified)?])),
        (_, Some(Some([accessed, modified]))) => Ok(Some([from_nanoseconds(accessed)?, from_nanoseconds(modified)?])),
        (None, None) => Ok(None),
    }
}

/// The content of a `str` or a `bytes`.
pub fn spelling(path: &Value) -> &[u8] {
    let bytes = || path.downcast::<Bytes>().map_or(&[][..], |bytes| bytes.as_slice());
    path.downcast::<Str>().map_or_else(bytes, |text| text.as_bytes())
}

pub fn spelled_like(path: &Value, text: &[u8]) -> Value {
    if path.downcast::<Str>().is_some() { Str::from_bytes(text).into() } else { Bytes::from_slice(text).into() }
}

fn current_folder() -> PyResult<Vec<u8>> {
    bundle::current_folder()
        .map_or_else(|| Ok(attempt(std::env::current_dir)?.into_os_string().into_encoded_bytes()), Ok)
}

pub fn argument_array(function: &str, which: &str, arguments: &Value) -> PyResult<Vec<CString>> {
    if arguments.downcast::<List>().is_none() && arguments.downcast::<Tuple>().is_none() {
        fail!(TypeError, "{function}{which} must be a tuple or list");
    }
    let texts: Vec<CString> = ops::to_vec(arguments)?.iter().map(encode).collect::<PyResult<_>>()?;
    match texts.first() {
        None => fail!(ValueError, "{function}{which} must not be empty"),
        Some(first) if first.is_empty() => fail!(ValueError, "{function}{which} first element cannot be empty"),
        Some(_) => Ok(texts),
    }
}

pub fn environment_array(variables: &Value) -> PyResult<Vec<CString>> {
    let mut texts = Vec::new();
    let is_mapping = ophid_runtime::types::dict::for_each_item(variables, |name, value| {
        let (name, value) = (encode(&name)?, encode(&value)?);
        if name.as_bytes().get(1..).is_none_or(|rest| rest.contains(&b'=')) {
            fail!(ValueError, "illegal environment variable name");
        }
        texts.extend(CString::new([name.as_bytes(), b"=", value.as_bytes()].concat()));
        Ok(())
    })?;
    if !is_mapping {
        fail!(TypeError, "execve: environment must be a mapping object");
    }
    Ok(texts)
}

#[builtins("os.stat_result")]
pub(super) mod status_constructor {
    use super::*;

    /// Times that are not given as floats are the whole seconds among the items.
    #[def("__new__(cls, sequence, dict=...)")]
    fn create(class: &Obj<Class>, sequence: &Value, extra: Option<&Value>) -> PyResult {
        let status = record::construct(class, sequence, extra)?;
        for time in (0..3).filter(|time| record::field(&status, 10 + time).is_none()) {
            instance::set_field(&status, time as u32, Some(record::field(&status, 7 + time)));
        }
        Ok(status)
    }
}

#[cfg_attr(unix, builtins("posix"))]
#[cfg_attr(windows, builtins("nt"))]
pub(super) mod functions {
    use super::*;

    /// The string or bytes that a path-like object stands for.
    #[def("fspath(path)")]
    fn fspath(path: &Value) -> PyResult {
        os::path::fspath(path)
    }

    /// A path that leads other programs to the same file or folder: a copy if that is embedded in the executable.
    #[def("_real_path(path, /)")]
    fn real_path(path: Path) -> PyResult {
        path.alike(os::copies::for_reading(&path.object)?.as_bytes())
    }

    /// The current folder.
    #[def("getcwd()")]
    fn getcwd() -> PyResult {
        decode(&current_folder()?)
    }

    /// The current folder, as bytes.
    #[def("getcwdb()")]
    fn getcwdb() -> PyResult<Obj<Bytes>> {
        current_folder().map(Bytes::from_vec)
    }

    /// The message for an error's number.
    #[def("strerror(code, /)")]
    fn strerror(Int(code): Int) -> PyResult {
        decode(&process::describe_error(code))
    }

    /// Random bytes that are fit for cryptography.
    #[def("urandom(size, /)")]
    fn urandom(size: i64) -> PyResult<Obj<Bytes>> {
        let Ok(size) = usize::try_from(size) else { fail!(ValueError, "negative argument not allowed") };
        let mut bytes = try_vec(size)?;
        bytes.resize(size, 0);
        let filled: io::Result<()> = bytes.chunks_mut(256).try_for_each(|part| process::fill_randomly(part).map(drop));
        filled.map(|()| Bytes::from_vec(bytes)).map_err(failure)
    }

    /// Ends the process at once, with no clean-up.
    #[def("_exit(status)")]
    fn exit(Int(status): Int) {
        ophid_runtime::process::last_words();
        process::exit_at_once(status)
    }

    /// Whether a descriptor is a terminal.
    #[def("isatty(fd, /)")]
    fn isatty(Int(file): Int) -> bool {
        file::is_terminal(file)
    }
}
