//! `fcntl`: requests to descriptors and devices, and locks on files.

use std::ffi::c_int;
use std::io;

use ophid_runtime::buffer::{BytesLike, Writable};
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::os::calls::{self, Plain};
use crate::os::files::{self, Operand};
use crate::system::{self, Constants, File, Int, attempt, constants, perform};

pub static MODULE: NativeModule = NativeModule {
    name: "fcntl",
    doc: "Requests to descriptors and devices, and locks on files.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |globals| {
        system::define(globals, system::each_constant(CONSTANTS).chain([("FASYNC", libc::O_ASYNC.into())]));
        Ok(())
    },
};

const CONSTANTS: &[Constants] = &[
    constants!(
        FD_CLOEXEC F_DUPFD F_DUPFD_CLOEXEC F_GETFD F_GETFL F_GETLK F_GETOWN F_RDLCK F_SETFD F_SETFL F_SETLK F_SETLKW
        F_SETOWN F_UNLCK F_WRLCK LOCK_EX LOCK_NB LOCK_SH LOCK_UN
    ),
    #[cfg(target_os = "linux")]
    constants!(
        F_ADD_SEALS F_GETLEASE F_GETPIPE_SZ F_GET_SEALS F_NOTIFY F_OFD_GETLK F_OFD_SETLK F_OFD_SETLKW F_SEAL_GROW
        F_SEAL_SEAL F_SEAL_SHRINK F_SEAL_WRITE F_SETLEASE F_SETPIPE_SZ
    ),
    #[cfg(target_os = "macos")]
    constants!(F_FULLFSYNC F_GETPATH F_NOCACHE),
];

const LONGEST_OPERAND: usize = 1024;
/// The most that a request's number can say of its operand's size.
const SPARE_ROOM: usize = 1 << 14;

type Request<'a> = &'a (dyn Fn(Operand) -> io::Result<c_int> + Sync);

/// Gives the result, and the bytes as the system left them.
fn with_copy(mut bytes: Vec<u8>, request: Request) -> PyResult<(c_int, Vec<u8>)> {
    let length = bytes.len();
    bytes.resize(length + SPARE_ROOM, 0);
    let result = attempt(|| request(Operand::Bytes(&mut bytes)))?;
    if bytes.drain(length..).any(|byte| byte != 0) {
        fail!(SystemError, "buffer overflow");
    }
    Ok((result, bytes))
}

fn make_request(function: &str, operand: &Value, request: Request) -> PyResult {
    if let Some(number) = ops::find_index(operand)? {
        let number = ops::to_i64(&number)? as c_int;
        return attempt(|| request(Operand::Number(number))).map(Value::from);
    }
    let bytes = match (operand.downcast::<Str>(), BytesLike::find(operand)?) {
        (Some(text), _) => text.to_utf8()?.as_bytes().to_vec(),
        (_, Some(buffer)) => buffer.bytes().to_vec(),
        _ => {
            let actual = operand.type_name();
            fail!(
                TypeError,
                "{function}() argument 3 must be an integer, a bytes-like object, or a string, not {actual}"
            )
        }
    };
    if bytes.len() > LONGEST_OPERAND {
        fail!(ValueError, "{function} argument 3 is too long");
    }
    with_copy(bytes, request).map(|(_, bytes)| Bytes::from_vec(bytes).into())
}

#[builtins("fcntl")]
mod functions {
    use super::*;

    /// Makes a request about a descriptor. If the argument is bytes, so is the result.
    #[def("fcntl(fd, cmd, arg=0, /)")]
    fn fcntl(File(file): File, Int(command): Int, operand: &Value) -> PyResult {
        make_request("fcntl", operand, &|operand| files::control_freely(file, command, operand))
    }

    /// Makes a request to a device. A buffer that can be changed receives the answer, unless mutate_flag is false.
    #[def("ioctl(fd, request, arg=0, mutate_flag=True, /)")]
    fn ioctl(File(file): File, request: i64, operand: &Value, mutates: bool) -> PyResult {
        let request: Request = &|operand| files::control_device(file, request as u64, operand);
        match Writable::from_arg(operand, Place::Attribute("arg")).unless(&exc::TypeError)?.filter(|_| mutates) {
            Some(buffer) => {
                let (result, bytes) = with_copy(buffer.modify(|bytes| bytes.to_vec())?, request)?;
                system::scatter(&bytes, &[buffer]).map(|_| result.into())
            }
            None => make_request("ioctl", operand, request),
        }
    }

    /// Takes or releases a lock on a whole file.
    #[def("flock(fd, operation, /)")]
    fn flock(File(file): File, Int(operation): Int) -> PyResult<()> {
        perform(&[], &mut || calls::flock(file, operation))
    }

    /// Takes or releases a lock on part of a file.
    #[def("lockf(fd, cmd, len=0, start=0, whence=0, /)")]
    fn lockf(File(file): File, Int(command): Int, length: i64, start: i64, Int(whence): Int) -> PyResult<()> {
        let kind = match command {
            libc::LOCK_UN => libc::F_UNLCK,
            _ if command & libc::LOCK_SH != 0 => libc::F_RDLCK,
            _ if command & libc::LOCK_EX != 0 => libc::F_WRLCK,
            _ => fail!(ValueError, "unrecognized lockf argument"),
        };
        let mut range = libc::flock::zeroed();
        (range.l_type, range.l_whence, range.l_start, range.l_len) = (kind as _, whence as _, start, length);
        attempt(|| files::lock_range(file, &range, command & libc::LOCK_NB == 0)).map(drop)
    }
}
