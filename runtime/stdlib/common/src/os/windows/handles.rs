//! Handles and the other types that calls of Windows take, and the objects that serve only to wait for.

use std::cell::Cell;
use std::io;
use std::ptr::{null, null_mut};

use ophid_runtime::os::windows::{succeeded, valid};
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;
use windows_sys::Win32::Foundation::{self as foundation, HANDLE};
use windows_sys::Win32::Storage::FileSystem::GetFileType;
use windows_sys::Win32::System::Console::GetStdHandle;
use windows_sys::Win32::System::Threading as threading;

use super::wide::{Wide, or_null};

fn low_bits(value: &Value) -> PyResult<u64> {
    match ops::find_index(value)? {
        Some(number) => Ok(IntRef::known(&number).low_bits()),
        None => fail!(TypeError, "'{}' object cannot be interpreted as an integer", value.type_name()),
    }
}

/// A handle or an address as the program has it: a number, which nothing closes.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Raw(pub usize);

impl Raw {
    pub const INVALID: Raw = Raw(usize::MAX);

    pub fn of(value: &Value) -> PyResult<Raw> {
        low_bits(value).map(|bits| Raw(bits as usize))
    }

    pub(super) fn get(self) -> HANDLE {
        self.0 as HANDLE
    }
}

impl FromArg<'_> for Raw {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        Raw::of(value)
    }
}

impl From<Raw> for Value {
    fn from(handle: Raw) -> Value {
        handle.0.into()
    }
}

/// A handle that is closed with its owner.
pub struct Owned(pub Raw);

impl Drop for Owned {
    fn drop(&mut self) {
        _ = close(self.0);
    }
}

/// An argument that C takes as a `DWORD`. Higher bits are dropped, so -1 is the largest.
#[derive(Clone, Copy)]
pub struct Word(pub u32);

impl Word {
    pub fn of(value: &Value) -> PyResult<u32> {
        low_bits(value).map(|bits| bits as u32)
    }
}

impl FromArg<'_> for Word {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        Word::of(value).map(Word)
    }
}

/// Fails if it has a zero, at which the system would stop.
pub fn whole_text(native: &[u8]) -> PyResult<Wide> {
    if native.contains(&0) {
        fail!(ValueError, "embedded null character");
    }
    Ok(Wide::new(native))
}

/// The name of an object, which may be `None`.
pub fn optional_name(name: &Value) -> PyResult<Option<Wide>> {
    (!name.is_none()).then(|| Wide::from_arg(name, Place::Attribute("name"))).transpose()
}

/// The number that Windows has for an error.
pub fn code_of(error: &io::Error) -> u32 {
    error.raw_os_error().map_or(foundation::ERROR_INVALID_FUNCTION, i32::cast_unsigned)
}

/// For a call that answers with the number of its error.
pub fn unless_code(code: u32) -> io::Result<()> {
    if code == 0 { Ok(()) } else { Err(io::Error::from_raw_os_error(code.cast_signed())) }
}

pub(super) fn made(handle: HANDLE) -> io::Result<Raw> {
    valid(handle).map(|handle| Raw(handle as usize))
}

thread_local! {
    static LAST_ERROR: Cell<u32> = const { Cell::new(0) };
}

/// For a call that tells, by the last error, whether a named object existed. The system's own copy does not last until
/// the program asks: every use of a thread's storage clears it.
pub fn made_or_found(call: impl FnOnce() -> HANDLE) -> io::Result<Raw> {
    // SAFETY: no memory is involved.
    unsafe { foundation::SetLastError(0) };
    let (handle, error) = (call(), io::Error::last_os_error());
    LAST_ERROR.set(code_of(&error));
    if handle.is_null() { Err(error) } else { Ok(Raw(handle as usize)) }
}

/// The last error of this thread's latest [`made_or_found`].
pub fn last_error() -> u32 {
    LAST_ERROR.get()
}

pub fn close(handle: Raw) -> io::Result<()> {
    // SAFETY: no memory is involved.
    succeeded(unsafe { foundation::CloseHandle(handle.get()) })
}

pub fn duplicate(from: Raw, handle: Raw, to: Raw, access: u32, inherits: bool, options: u32) -> io::Result<Raw> {
    let mut copy = null_mut();
    // SAFETY: the result outlives the call.
    succeeded(unsafe {
        foundation::DuplicateHandle(from.get(), handle.get(), to.get(), &mut copy, access, inherits.into(), options)
    })?;
    Ok(Raw(copy as usize))
}

/// `None` if the process has no such stream.
pub fn standard(which: u32) -> io::Result<Option<Raw>> {
    // SAFETY: no memory is involved.
    let handle = unsafe { GetStdHandle(which) };
    (!handle.is_null()).then(|| made(handle)).transpose()
}

pub fn file_type(handle: Raw) -> io::Result<u32> {
    // SAFETY: no memory is involved.
    match unsafe { (foundation::SetLastError(0), GetFileType(handle.get()), foundation::GetLastError()) } {
        ((), 0, code) => unless_code(code).map(|()| 0),
        ((), kind, _) => Ok(kind),
    }
}

pub fn create_event(is_manual: bool, is_set: bool, name: Option<&Wide>) -> io::Result<Raw> {
    // SAFETY: the name ends in a zero.
    made_or_found(|| unsafe { threading::CreateEventW(null(), is_manual.into(), is_set.into(), or_null(name)) })
}

/// One that is clear, and stays set once it is set.
pub fn unnamed_event() -> io::Result<Raw> {
    // SAFETY: no memory is involved.
    made(unsafe { threading::CreateEventW(null(), 1, 0, null()) })
}

pub fn open_event(access: u32, inherits: bool, name: &Wide) -> io::Result<Raw> {
    // SAFETY: the name ends in a zero.
    made(unsafe { threading::OpenEventW(access, inherits.into(), name.as_ptr()) })
}

pub fn set_event(event: Raw) -> io::Result<()> {
    // SAFETY: no memory is involved.
    succeeded(unsafe { threading::SetEvent(event.get()) })
}

pub fn reset_event(event: Raw) -> io::Result<()> {
    // SAFETY: no memory is involved.
    succeeded(unsafe { threading::ResetEvent(event.get()) })
}

pub fn create_mutex(is_owned: bool, name: Option<&Wide>) -> io::Result<Raw> {
    // SAFETY: the name ends in a zero.
    made_or_found(|| unsafe { threading::CreateMutexW(null(), is_owned.into(), or_null(name)) })
}

pub fn open_mutex(access: u32, inherits: bool, name: &Wide) -> io::Result<Raw> {
    // SAFETY: the name ends in a zero.
    made(unsafe { threading::OpenMutexW(access, inherits.into(), name.as_ptr()) })
}

pub fn release_mutex(mutex: Raw) -> io::Result<()> {
    // SAFETY: no memory is involved.
    succeeded(unsafe { threading::ReleaseMutex(mutex.get()) })
}
