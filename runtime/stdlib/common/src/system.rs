//! What the modules that wrap system calls share: arguments in C's types, errors and constants.

use std::borrow::Cow;
use std::ffi::{CString, c_int};
use std::io;
use std::time::{Duration, Instant};

use ophid_runtime::buffer::{Borrowed, BytesLike, Writable};
use ophid_runtime::os::{self, path};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::str::intern;

/// Names from the C library as one text, which costs no relocations, and their values.
pub type Constants = (&'static str, &'static [i64]);

macro_rules! constants {
    ($($name:ident)*) => {
        (concat!($(stringify!($name), " "),*), &[$(libc::$name as i64),*])
    };
}
pub(crate) use constants;

/// The same for names that are in scope.
#[cfg(windows)]
macro_rules! named {
    ($($name:ident)*) => {
        (concat!($(stringify!($name), " "),*), &[$($name as i64),*])
    };
}
#[cfg(windows)]
pub(crate) use named;

pub fn each_constant(tables: &[Constants]) -> impl Iterator<Item = (&'static str, i64)> {
    tables.iter().flat_map(|(names, values)| names.split(' ').zip(values.iter().copied()))
}

pub fn define(globals: &Obj<Dict>, constants: impl IntoIterator<Item = (&'static str, i64)>) {
    constants.into_iter().for_each(|(name, value)| globals.set_name(&intern::text(name), value.into()));
}

/// Makes a call while other threads run, again if a signal interrupts it, and raises its error.
pub fn attempt<T>(call: impl FnMut() -> io::Result<T> + Send) -> PyResult<T> {
    os::blocking(call)?.map_err(os::failure)
}

/// [`attempt`] for a call whose result means nothing. The error names the files.
pub fn perform(files: &[&Value], call: &mut (dyn FnMut() -> io::Result<i64> + Send)) -> PyResult<()> {
    os::blocking(call)?.map(drop).map_err(|error| exceptions::os_error(&error, files))
}

/// Bytes for a call during which other threads run. Those that they could change are copied.
pub fn stable<'a>(data: &'a BytesLike) -> Cow<'a, [u8]> {
    match data.bytes() {
        Borrowed::Plain(bytes) => Cow::Borrowed(bytes),
        shared => Cow::Owned(shared.to_vec()),
    }
}

/// The bytes of several buffers, one after another.
#[cfg(unix)]
pub fn gather(buffers: &Value) -> PyResult<Vec<u8>> {
    let mut bytes = Vec::new();
    for buffer in ops::to_vec(buffers)? {
        bytes.extend_from_slice(&BytesLike::of(&buffer)?.bytes());
    }
    Ok(bytes)
}

#[cfg(unix)]
pub fn writables(buffers: &Value) -> PyResult<Vec<Writable>> {
    ops::to_vec(buffers)?.iter().map(|buffer| Writable::from_arg(buffer, Place::Attribute("buffers"))).collect()
}

/// Spreads bytes over buffers in turn, and gives their number.
pub fn scatter(bytes: &[u8], buffers: &[Writable]) -> PyResult<usize> {
    let mut rest = bytes;
    for buffer in buffers {
        let part = rest.split_off(..buffer.size().min(rest.len())).unwrap_or_default();
        buffer.modify(|target| target[..part.len()].copy_from_slice(part))?;
    }
    Ok(bytes.len())
}

/// When a wait ends, however often a signal cuts it short.
#[derive(Clone, Copy)]
pub struct Deadline(Option<Instant>);

impl Deadline {
    /// `None` is never.
    pub fn after(timeout: Option<Duration>) -> Deadline {
        Deadline(timeout.and_then(|timeout| Instant::now().checked_add(timeout)))
    }

    pub fn left(self) -> Option<Duration> {
        self.0.map(|end| end.saturating_duration_since(Instant::now()))
    }

    /// As `poll` takes it.
    pub fn milliseconds(self) -> c_int {
        self.left().map_or(-1, |left| left.as_nanos().div_ceil(1_000_000).try_into().unwrap_or(c_int::MAX))
    }
}

/// Raises the `OSError` that has this number.
pub fn numbered_error(code: c_int) -> Raised {
    os::failure(os::errno_error(code))
}

/// `os.fsdecode`
pub fn decode(native: &[u8]) -> PyResult {
    path::decode_native(native).map(Value::from)
}

/// `os.fsencode`, for a text that is not the name of a file to open.
pub fn encode(text: &Value) -> PyResult<CString> {
    let text = path::fspath(text)?;
    let native = match text.downcast::<Str>() {
        Some(text) => path::encode(text)?,
        None => text.downcast::<Bytes>().map(|bytes| bytes.as_slice().to_vec()).unwrap_or_default(),
    };
    CString::new(native).map_err(|_| error!(ValueError, "embedded null byte"))
}

/// An argument that C takes as an `int`.
#[derive(Clone, Copy)]
pub struct Int(pub c_int);

impl Int {
    pub fn of(value: &Value) -> PyResult<c_int> {
        os::c_int(ops::to_index(value, None)?)
    }
}

impl FromArg<'_> for Int {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        Int::of(value).map(Int)
    }
}

/// A string, for a call that takes UTF-16.
#[cfg(windows)]
impl FromArg<'_> for crate::os::wide::Wide {
    fn from_arg(value: &Value, place: Place) -> PyResult<Self> {
        match value.downcast::<Str>().ok_or_else(|| place.wrong_type("str", value))?.as_bytes() {
            text if text.contains(&0) => fail!(ValueError, "embedded null character"),
            text => Ok(Self::new(text)),
        }
    }
}

/// A descriptor, or an object with a `fileno` method.
#[derive(Clone, Copy)]
pub struct File(pub c_int);

impl File {
    pub fn of(object: &Value) -> PyResult<c_int> {
        if object.as_bool().is_some() {
            exceptions::warn(&exc::RuntimeWarning, "bool is used as a file descriptor", 1)?;
        }
        let number = if IntRef::of(object).is_some() {
            object.clone()
        } else if let Some(method) = ops::find_attr(object, name!("fileno"))? {
            ops::call(&method, [])?
        } else {
            fail!(TypeError, "argument must be an int, or have a fileno() method.")
        };
        if IntRef::of(&number).is_none() {
            fail!(TypeError, "fileno() returned a non-integer");
        }
        match Int::of(&number)? {
            file @ 0.. => Ok(file),
            file => fail!(ValueError, "file descriptor cannot be a negative integer ({file})"),
        }
    }
}

impl FromArg<'_> for File {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        File::of(value).map(File)
    }
}

/// The number of a user or a group, as `kind` says. The largest stands for -1.
#[cfg(unix)]
pub fn owner(value: &Value, kind: &str) -> PyResult<u32> {
    let Some(index) = ops::find_index(value)? else {
        fail!(TypeError, "{kind} should be integer, not {}", value.class().name());
    };
    match ops::to_index(&index, None)? {
        ..-1 => fail!(OverflowError, "{kind} is less than minimum"),
        0xFFFF_FFFF.. => fail!(OverflowError, "{kind} is greater than maximum"),
        number => Ok(number as u32),
    }
}

#[cfg(unix)]
pub fn owner_value(number: u32) -> Value {
    if number == u32::MAX { (-1).into() } else { number.into() }
}

/// Seconds as nanoseconds, rounded away from zero.
pub fn nanoseconds(seconds: &Value) -> PyResult<i64> {
    let ticks = crate::time::to_ticks(seconds, 1_000_000_000, |ticks| ticks.abs().ceil().copysign(ticks))?;
    ticks.ok_or_else(|| error!(OverflowError, "timestamp out of range for C PyTime_t"))
}

#[cfg(unix)]
pub fn seconds(time: libc::timeval) -> f64 {
    time.tv_sec as f64 + time.tv_usec as f64 / 1e6
}

/// The exception class of a module, made as a `class` statement would make it.
pub fn exception_class(module: &str, name: &str, base: &'static TypeDef) -> PyResult {
    let (namespace, bases) = (Dict::new(), Tuple::of([base.class().to_value()]));
    namespace.set_name(name!("__module__"), module.into());
    ops::call(base.class().as_value().class().as_value(), [&name.into(), &bases.into(), &namespace.into()])
}

/// A set of small numbers.
pub fn number_set(numbers: impl Iterator<Item = i64>) -> PyResult {
    let numbers: Vec<Value> = numbers.map(Value::from).collect();
    ops::call(ophid_runtime::types::set::SET.class().as_value(), [&numbers.into()])
}
