//! Marks a process that the program starts from its own executable, whose arguments are then a Python command line.

use std::ffi::{CString, OsStr};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::path::executable;

/// Its value tells which executable is meant, since a shell in between hands it to other programs too.
const VARIABLE: &str = "OPHID_RELAUNCHED";

fn identity(path: &Path) -> Option<String> {
    path.metadata().ok().map(|status| format!("{}.{}", status.dev(), status.ino()))
}

fn mark() -> Option<String> {
    identity(executable().as_ref())
}

fn names_executable(text: &CString) -> bool {
    memchr::memmem::find(text.as_bytes(), executable().as_bytes()).is_some()
}

/// Whether this process has the mark, which it does not pass on. Call it before there is a second thread.
pub(crate) fn take_mark() -> bool {
    let Some(value) = std::env::var_os(VARIABLE) else { return false };
    // SAFETY: no other thread exists.
    unsafe { std::env::remove_var(VARIABLE) };
    mark().is_some_and(|own| *own == value)
}

fn entry(name: &OsStr, value: &OsStr) -> Option<CString> {
    CString::new([name.as_bytes(), b"=", value.as_bytes()].concat()).ok()
}

/// As `execve` takes it.
pub fn own_environment() -> Vec<CString> {
    std::env::vars_os().filter_map(|(name, value)| entry(&name, &value)).collect()
}

/// The environment for a program that is looked for at `paths`. `None` stands for this process's own.
pub fn environment(paths: &[CString], arguments: &[CString], variables: Option<Vec<CString>>) -> Option<Vec<CString>> {
    let Some(mark) = mark() else { return variables };
    // A relative path may start from another folder than the current one.
    let may_be_own = |path: &CString| {
        let path = Path::new(OsStr::from_bytes(path.as_bytes()));
        path.is_relative() && path.file_name() == Path::new(executable()).file_name()
            || identity(path).as_ref() == Some(&mark)
    };
    if !paths.iter().any(may_be_own) && !arguments.iter().any(names_executable) {
        return variables;
    }
    let mut variables = variables.unwrap_or_else(own_environment);
    variables.extend(entry(VARIABLE.as_ref(), mark.as_ref()));
    Some(variables)
}

/// The command for `system`, which takes no environment.
pub fn shell_command(command: CString) -> CString {
    let Some(mark) = mark().filter(|_| names_executable(&command)) else { return command };
    CString::new([format!("export {VARIABLE}={mark}; ").as_bytes(), command.as_bytes()].concat()).unwrap_or(command)
}

/// Whether a script's name is what `sys.argv[0]` is in this executable, even when a search of `PATH` found it.
pub(crate) fn is_executable(name: &OsStr) -> bool {
    match identity(name.as_ref()) {
        Some(identity) if Some(&identity) == mark().as_ref() => true,
        _ => Path::new(name).file_name() == Path::new(executable()).file_name() && !name.as_bytes().ends_with(b".py"),
    }
}
