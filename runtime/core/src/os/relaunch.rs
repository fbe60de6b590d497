//! Tells a process that the program starts from its own executable, whose arguments are then a Python command line,
//! from one that a user starts.

use std::ffi::{CStr, CString, OsStr};
use std::hash::{DefaultHasher, Hasher};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::path::{self, RUNNING_FILE, executable};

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
    let identity = |path| Path::new(path).metadata().ok().map(|status| (status.dev(), status.ino()));
    left == right || identity(left).is_some_and(|left| Some(left) == identity(right))
}

/// Call it before there is a second thread, and before anything asks for the executable's path.
pub(crate) fn starter() -> Starter {
    if let Some(mark) = std::env::var_os(VARIABLE) {
        // SAFETY: no other thread exists.
        unsafe { std::env::remove_var(VARIABLE) };
        if path::started_as() == Some(RUNNING_FILE) {
            take_place_of(&mark);
        }
        if is_same_file(&mark, executable()) {
            return Starter::Program;
        }
    }
    if lock_limit().is_some_and(|limit| limit.rlim_cur != limit.rlim_max && limit.rlim_cur == lineage()) {
        Starter::Descendant
    } else {
        Starter::User
    }
}

/// Gives this process the virtual folders of its parent, and its name in lists of processes.
#[cold]
fn take_place_of(parent: &OsStr) {
    path::assume_executable(parent);
    if let Ok(name) = CString::new(Path::new(parent).file_name().unwrap_or_default().as_bytes()) {
        // SAFETY: the name ends in a zero.
        unsafe { libc::prctl(libc::PR_SET_NAME, name.as_ptr()) };
    }
}

/// Descendants inherit this number as their limit on file locks, which Linux has not enforced since 2.4.25. Unlike a
/// variable, it survives `env -i`, and does not show in an environment that the program chose.
fn lineage() -> libc::rlim_t {
    let mut hasher = DefaultHasher::new();
    hasher.write(executable().as_bytes());
    (hasher.finish() >> 2 | 1 << 62) as libc::rlim_t
}

fn lock_limit() -> Option<libc::rlimit> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the structure outlives the call.
    (unsafe { libc::getrlimit(libc::RLIMIT_LOCKS, &mut limit) } == 0).then_some(limit)
}

pub(super) fn mark_descendants() {
    if let Some(limit) = lock_limit() {
        // SAFETY: the structure outlives the call.
        unsafe { libc::setrlimit(libc::RLIMIT_LOCKS, &libc::rlimit { rlim_cur: lineage(), ..limit }) };
    }
}

/// A path in a virtual folder starts with the executable's, but does not name it.
pub(super) fn names_executable(text: &[u8]) -> bool {
    let name = executable().as_bytes();
    let goes_on = |end| text.get(end).is_some_and(|next: &u8| next.is_ascii_alphanumeric() || b"._-/".contains(next));
    !name.is_empty() && memchr::memmem::find_iter(text, name).any(|start| !goes_on(start + name.len()))
}

fn entry(name: &OsStr, value: &OsStr) -> Option<CString> {
    CString::new([name.as_bytes(), b"=", value.as_bytes()].concat()).ok()
}

/// As `execve` takes it.
pub fn own_environment() -> Vec<CString> {
    std::env::vars_os().filter_map(|(name, value)| entry(&name, &value)).collect()
}

/// If `path`, from `folder`, is the executable's, but the running file is no longer there, makes it lead to that file.
pub fn keep_running_code(path: &mut CString, folder: Option<&CStr>) {
    let [folder, name] = [folder.unwrap_or(c"."), path].map(|it| Path::new(OsStr::from_bytes(it.to_bytes())));
    let absolute = std::path::absolute(folder.join(name)).unwrap_or_default().into_os_string().into_vec();
    if path::normalized(&absolute) == executable().as_bytes() && path::is_executable_displaced() {
        *path = RUNNING_FILE.into();
    }
}

/// A relative path may start from another folder than the current one.
pub(super) fn may_be_own(program: &CStr) -> bool {
    let path = path::as_path(program.to_bytes());
    program == RUNNING_FILE
        || path.is_relative() && path.file_name() == Path::new(executable()).file_name()
        || is_same_file(path.as_os_str(), executable())
}

/// The entry for the environment of a command that names the executable.
pub fn mark() -> Option<CString> {
    entry(VARIABLE.as_ref(), executable())
}

/// The same, to put before a line for a shell.
pub(super) fn mark_for_shell() -> Vec<u8> {
    let quoted = executable().as_bytes().split(|byte| *byte == b'\'').collect::<Vec<_>>().join(&br"'\''"[..]);
    [b"export ", VARIABLE.as_bytes(), b"='", &quoted, b"'; "].concat()
}

/// Whether a script's name is what `sys.argv[0]` is in this executable, even when a search of `PATH` found it.
pub(crate) fn is_executable(name: &OsStr) -> bool {
    is_same_file(name, executable())
        || Path::new(name).file_name() == Path::new(executable()).file_name() && !name.as_bytes().ends_with(b".py")
}
