//! Terminals and pseudo-terminals.

use std::ffi::c_int;

use ophid_runtime::os::{failure, file};
use ophid_runtime::prelude::*;
use ophid_runtime::types::tuple::record;

use super::portable::TERMINAL_SIZE;
use crate::os::{calls, files};
use crate::system::{File, Int, decode, perform};

#[builtins("posix")]
pub(super) mod functions {
    use super::*;

    /// The encoding of a terminal, or None for any other file.
    #[def("device_encoding(fd)")]
    fn device_encoding(Int(file): Int) -> Option<&'static str> {
        file::is_terminal(file).then_some("utf-8")
    }

    /// The size of a terminal.
    #[def("get_terminal_size(fd=1, /)")]
    fn get_terminal_size(Int(file): Int) -> PyResult {
        let size = files::window_size(file).map_err(failure)?;
        record::new(&TERMINAL_SIZE, &[size.ws_col.into(), size.ws_row.into()])
    }

    /// The path of an open terminal.
    #[def("ttyname(fd, /)")]
    fn ttyname(Int(file): Int) -> PyResult {
        decode(&files::terminal_name(file).map_err(failure)?)
    }

    /// The path of the controlling terminal.
    #[def("ctermid()")]
    fn ctermid() -> &'static str {
        "/dev/tty"
    }

    /// The process group in a terminal's foreground.
    #[def("tcgetpgrp(fd, /)")]
    fn tcgetpgrp(Int(file): Int) -> PyResult<i64> {
        calls::tcgetpgrp(file).map_err(failure)
    }

    /// Puts a process group in a terminal's foreground.
    #[def("tcsetpgrp(fd, pgid, /)")]
    fn tcsetpgrp(Int(file): Int, Int(group): Int) -> PyResult<()> {
        perform(&[], &mut || calls::tcsetpgrp(file, group))
    }

    /// The controlling end and the terminal end of a new pseudo-terminal.
    #[def("openpty()")]
    fn openpty() -> PyResult<(c_int, c_int)> {
        let ends = files::open_terminal().map_err(failure)?;
        ends.into_iter().try_for_each(file::close_on_exec).map(|()| ends.into()).map_err(failure)
    }

    /// Starts a session on a terminal, which becomes the standard streams.
    #[def("login_tty(fd, /)")]
    fn login_tty(File(file): File) -> PyResult<()> {
        perform(&[], &mut || calls::login_tty(file))
    }

    /// The controlling end of a new pseudo-terminal.
    #[def("posix_openpt(oflag, /)")]
    fn posix_openpt(Int(flags): Int) -> PyResult<i64> {
        calls::posix_openpt(flags | libc::O_CLOEXEC).map_err(failure)
    }

    /// Gives the user the terminal end of a pseudo-terminal.
    #[def("grantpt(fd, /)")]
    fn grantpt(File(file): File) -> PyResult<()> {
        perform(&[], &mut || calls::grantpt(file))
    }

    /// Lets the terminal end of a pseudo-terminal be opened.
    #[def("unlockpt(fd, /)")]
    fn unlockpt(File(file): File) -> PyResult<()> {
        perform(&[], &mut || calls::unlockpt(file))
    }

    /// The path of the terminal end of a pseudo-terminal.
    #[def("ptsname(fd, /)")]
    fn ptsname(File(file): File) -> PyResult {
        decode(&files::peer_name(file).map_err(failure)?)
    }
}
