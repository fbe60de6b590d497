//! `msvcrt`: the descriptors of the C runtime of Windows, and single keys from the console.

use std::ffi::c_int;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::exec::lock;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::{failure, path};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use windows_sys::Win32::System::Diagnostics::Debug::*;

use crate::os::{console, files, process};
use crate::system::{self, Constants, Int, attempt, named};

pub static MODULE: NativeModule = NativeModule {
    name: "msvcrt",
    doc: "The descriptors of the C runtime, and single keys from the console.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |globals| {
        system::define(globals, system::each_constant(CONSTANTS));
        Ok(())
    },
};

const CONSTANTS: &[Constants] = &[
    ("LK_UNLCK LK_LOCK LK_NBLCK LK_RLCK LK_NBRLCK", &[0, 1, 2, 3, 4]),
    named!(SEM_FAILCRITICALERRORS SEM_NOALIGNMENTFAULTEXCEPT SEM_NOGPFAULTERRORBOX SEM_NOOPENFILEERRORBOX),
];

/// A `bytes` of length 1.
struct Byte(c_int);

impl FromArg<'_> for Byte {
    fn from_arg(value: &Value, place: Place) -> PyResult<Self> {
        match BytesLike::find(value)?.map(|bytes| bytes.bytes().to_vec()).as_deref() {
            Some([byte]) => Ok(Byte((*byte).into())),
            _ => Err(place.wrong_type("a byte string of length 1", value)),
        }
    }
}

/// A `str` of length 1.
struct Character(u16);

impl FromArg<'_> for Character {
    fn from_arg(value: &Value, place: Place) -> PyResult<Self> {
        match value.downcast::<Str>().map(|text| text.code_points().take(2).collect::<Vec<_>>()).as_deref() {
            Some([point]) => Ok(Character(*point as u16)),
            _ => Err(place.wrong_type("a unicode character", value)),
        }
    }
}

fn pushed_back(has_failed: bool) -> PyResult<()> {
    if has_failed { Err(failure(ophid_runtime::os::last_errno())) } else { Ok(()) }
}

#[builtins("msvcrt")]
mod functions {
    use super::*;

    /// The system's handle behind a descriptor.
    #[def("get_osfhandle(fd, /)")]
    fn get_handle(Int(file): Int) -> PyResult<usize> {
        audit("msvcrt.get_osfhandle", &[file.into()])?;
        files::handle_number(file).map_err(failure)
    }

    /// A descriptor that takes over a handle.
    #[def("open_osfhandle(handle, flags, /)")]
    fn open_handle(handle: i64, Int(flags): Int) -> PyResult<c_int> {
        audit("msvcrt.open_osfhandle", &[handle.into(), flags.into()])?;
        files::adopt_handle(handle as usize, flags).map_err(failure)
    }

    /// Chooses os.O_TEXT or os.O_BINARY for a descriptor, and gives the mode before.
    #[def("setmode(fd, mode, /)")]
    fn setmode(Int(file): Int, Int(mode): Int) -> PyResult<c_int> {
        files::set_mode(file, mode).map_err(failure)
    }

    /// Locks or unlocks so many bytes from the position on.
    #[def("locking(fd, mode, nbytes, /)")]
    fn locking(Int(file): Int, Int(mode): Int, Int(length): Int) -> PyResult<()> {
        audit("msvcrt.locking", &[file.into(), mode.into(), length.into()])?;
        attempt(|| files::lock(file, mode, length)).map(drop)
    }

    /// Gives the C runtime's unused memory back to the system.
    #[def("heapmin()")]
    fn heapmin() -> PyResult<()> {
        console::shrink_heap().map(drop).map_err(failure)
    }

    /// Not zero if a key is waiting to be read.
    #[def("kbhit()")]
    fn kbhit() -> c_int {
        console::_kbhit()
    }

    /// Waits for a key, and gives its byte.
    #[def("getch()")]
    fn getch() -> Obj<Bytes> {
        Bytes::from_slice(&[lock::released(|| console::_getch()) as u8])
    }

    /// Like getch, and shows the key.
    #[def("getche()")]
    fn getche() -> Obj<Bytes> {
        Bytes::from_slice(&[lock::released(|| console::_getche()) as u8])
    }

    /// Waits for a key, and gives its character.
    #[def("getwch()")]
    fn getwch() -> Obj<Str> {
        path::decode_wide(&[lock::released(|| console::_getwch())])
    }

    /// Like getwch, and shows the key.
    #[def("getwche()")]
    fn getwche() -> Obj<Str> {
        path::decode_wide(&[lock::released(|| console::_getwche())])
    }

    /// Writes a byte to the console.
    #[def("putch(char, /)")]
    fn putch(Byte(byte): Byte) {
        console::_putch(byte);
    }

    /// Writes a character to the console.
    #[def("putwch(unicode_char, /)")]
    fn putwch(Character(unit): Character) {
        console::_putwch(unit);
    }

    /// Makes a byte the next that getch gives.
    #[def("ungetch(char, /)")]
    fn ungetch(Byte(byte): Byte) -> PyResult<()> {
        pushed_back(console::_ungetch(byte) == libc::EOF)
    }

    /// Makes a character the next that getwch gives.
    #[def("ungetwch(unicode_char, /)")]
    fn ungetwch(Character(unit): Character) -> PyResult<()> {
        pushed_back(console::_ungetwch(unit) == u16::MAX)
    }

    /// Which errors the system leaves to the process, instead of showing a box.
    #[def("GetErrorMode()")]
    fn error_mode() -> u32 {
        process::error_mode()
    }

    /// Sets which errors the system leaves to the process, and gives those before.
    #[def("SetErrorMode(mode, /)")]
    fn set_error_mode(mode: i64) -> u32 {
        process::set_error_mode(mode as u32)
    }
}
