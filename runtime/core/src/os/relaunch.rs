//! Tells a process that the program starts from its own executable, whose arguments are then a Python command line,
//! from one that a user starts.

use std::ffi::{CStr, CString, OsStr};
use std::path::Path;

use super::path::{self, executable};
use super::system;
pub use super::system::keep_running_code;
pub(super) use super::system::mark_descendants;

/// Holds the executable's path, since a shell in between hands it to other programs too.
const VARIABLE: &str = "OPHID_RELAUNCHED";

/// Who started this process.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Starter {
    User,
    /// With a command that names the executable.
    Program,
    /// Something that the program started, such as a script. That may also use the executable as a user does.
    Descendant,
}

fn is_same_file(left: &OsStr, right: &OsStr) -> bool {
    let identity = |path| system::path::identity(Path::new(path));
    left == right || identity(left).is_some_and(|left| Some(left) == identity(right))
}

/// Call it before there is a second thread, and before anything asks for the executable's path.
pub(crate) fn starter() -> Starter {
    if let Some(mark) = std::env::var_os(VARIABLE) {
        // SAFETY: no other thread exists.
        unsafe { std::env::remove_var(VARIABLE) };
        system::follow_parent(&mark);
        if is_same_file(&mark, executable()) {
            return Starter::Program;
        }
    }
    if system::is_descendant() { Starter::Descendant } else { Starter::User }
}

/// A path in a virtual folder starts with the executable's, but does not name it.
pub(super) fn names_executable(text: &[u8]) -> bool {
    let name = executable().as_encoded_bytes();
    let goes_on = |end| {
        text.get(end)
            .is_some_and(|next: &u8| next.is_ascii_alphanumeric() || b"._-".contains(next) || path::is_separator(*next))
    };
    !name.is_empty() && memchr::memmem::find_iter(text, name).any(|start| !goes_on(start + name.len()))
}

fn entry(name: &OsStr, value: &OsStr) -> Option<CString> {
    CString::new([name.as_encoded_bytes(), b"=", value.as_encoded_bytes()].concat()).ok()
}

/// As `execve` takes it.
pub fn own_environment() -> Vec<CString> {
    std::env::vars_os().filter_map(|(name, value)| entry(&name, &value)).collect()
}

/// A relative path may start from another folder than the current one.
pub(super) fn may_be_own(program: &CStr) -> bool {
    let path = path::as_path(program.to_bytes());
    path == system::running_file()
        || path.is_relative() && path.file_name() == Path::new(executable()).file_name()
        || is_same_file(path.as_os_str(), executable())
}

/// The entry for the environment of a command that names the executable.
pub fn mark() -> Option<CString> {
    entry(VARIABLE.as_ref(), executable())
}

/// The same, to put before a line for a shell.
pub(super) fn mark_for_shell() -> Vec<u8> {
    if cfg!(windows) {
        return [b"set \"", VARIABLE.as_bytes(), b"=", executable().as_encoded_bytes(), b"\"& "].concat();
    }
    let quoted = executable().as_encoded_bytes().split(|byte| *byte == b'\'').collect::<Vec<_>>().join(&br"'\''"[..]);
    [b"export ", VARIABLE.as_bytes(), b"='", &quoted, b"'; "].concat()
}

/// Whether a script's name is what `sys.argv[0]` is in this executable, even when a search of `PATH` found it.
pub(crate) fn is_executable(name: &OsStr) -> bool {
    is_same_file(name, executable())
        || Path::new(name).file_name() == Path::new(executable()).file_name()
            && !name.as_encoded_bytes().ends_with(b".py")
}
