//! The environment's variables, and facts about the machine and its console.

use std::cell::Cell;

use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::path::encode;
use ophid_runtime::os::{copies, failure, file};
use ophid_runtime::prelude::*;
use ophid_runtime::types::tuple::record;

use super::on;
use super::path::Path;
use super::portable::TERMINAL_SIZE;
use crate::os::process::{self, LibraryFolder};
use crate::os::wide::Wide;
use crate::os::{console, files};
use crate::system::{Int, decode};

const LONGEST_VARIABLE: usize = 32767;

static COOKIE: TypeDef = TypeDef::of::<Cookie>("nt.DllDirectoryCookie");

#[derive(Trace, Payload)]
#[payload(COOKIE)]
struct Cookie(#[untraced] Cell<Option<LibraryFolder>>);

/// An empty value removes it.
fn set_variable(name: &Obj<Str>, value: &[u8]) -> PyResult<()> {
    // The hidden variables of the drives start with `=`.
    if name.as_bytes().get(1..).is_none_or(|rest| rest.contains(&b'=')) {
        fail!(ValueError, "illegal environment variable name");
    }
    let entry = Wide::new(&[&encode(name)?[..], b"=", value].concat());
    if entry.units().contains(&0) {
        fail!(ValueError, "embedded null character");
    }
    if entry.units().len() > LONGEST_VARIABLE {
        fail!(ValueError, "the environment variable is longer than {LONGEST_VARIABLE} characters");
    }
    process::put_variable(&entry).map(drop).map_err(failure)
}

#[builtins("nt")]
pub(super) mod functions {
    use super::*;

    /// The variables as they are now.
    #[def("_create_environ()")]
    pub fn create_environ() -> PyResult<Obj<Dict>> {
        let variables = Dict::new();
        for (name, value) in std::env::vars_os().filter(|(name, _)| !name.as_encoded_bytes().starts_with(b"=")) {
            variables.get_or_insert(&decode(name.as_encoded_bytes())?, &decode(value.as_encoded_bytes())?)?;
        }
        Ok(variables)
    }

    /// Sets a variable of the environment.
    #[def("putenv(name, value, /)")]
    fn putenv(name: &Obj<Str>, value: &Obj<Str>) -> PyResult<()> {
        audit("os.putenv", &[name.to_value(), value.to_value()])?;
        set_variable(name, &encode(value)?)
    }

    /// Removes a variable from the environment.
    #[def("unsetenv(name, /)")]
    fn unsetenv(name: &Obj<Str>) -> PyResult<()> {
        audit("os.unsetenv", &[name.to_value()])?;
        set_variable(name, b"")
    }

    /// The number of processors, or None if it is unknown.
    #[def("cpu_count()")]
    fn cpu_count() -> Option<u32> {
        process::processor_count()
    }

    /// The name of the user.
    #[def("getlogin()")]
    fn getlogin() -> PyResult {
        decode(&process::login_name().map_err(failure)?)
    }

    /// The encoding of a standard stream that is a console, or None for any other file.
    #[def("device_encoding(fd)")]
    fn device_encoding(Int(file): Int) -> Option<String> {
        console::code_page(file).filter(|_| file::is_terminal(file)).map(|page| format!("cp{page}"))
    }

    /// The size of the console behind a standard stream.
    #[def("get_terminal_size(fd=1, /)")]
    fn get_terminal_size(Int(file): Int) -> PyResult {
        if !(0..=2).contains(&file) {
            fail!(ValueError, "bad file descriptor");
        }
        record::new(&TERMINAL_SIZE, &console::size(file).map_err(failure)?.map(Value::from))
    }

    /// Whether the console acts on escape sequences.
    #[def("_supports_virtual_terminal()")]
    fn supports_virtual_terminal() -> bool {
        console::obeys_escapes()
    }

    /// Whether programs that this one starts get the handle.
    #[def("get_handle_inheritable(handle, /)")]
    fn get_handle_inheritable(handle: i64) -> PyResult<bool> {
        files::is_handle_inheritable(handle as usize).map_err(failure)
    }

    /// Sets whether programs that this one starts get the handle.
    #[def("set_handle_inheritable(handle, inheritable, /)")]
    fn set_handle_inheritable(handle: i64, is_inheritable: bool) -> PyResult<()> {
        files::set_handle_inheritable(handle as usize, is_inheritable).map_err(failure)
    }

    /// Has the system look for libraries in a folder too. The result is for _remove_dll_directory.
    #[def("_add_dll_directory(path)")]
    fn add_library_folder(mut path: Path) -> PyResult {
        audit("os.add_dll_directory", std::slice::from_ref(&path.object))?;
        path.native = copies::for_reading(&path.object)?;
        Ok(Value::new(Cookie(Some(on(&path, LibraryFolder::add)?).into())))
    }

    /// Undoes _add_dll_directory.
    #[def("_remove_dll_directory(cookie)")]
    fn remove_library_folder(cookie: &Value) -> PyResult<()> {
        let Some(folder) = cookie.downcast::<Cookie>().and_then(|cookie| cookie.0.take()) else {
            fail!(TypeError, "Provided cookie was not returned from os.add_dll_directory");
        };
        folder.remove().map_err(failure)
    }
}
