//! `nt`, on which `os` is built on Windows.

mod entries;
mod environment;
mod paths;
mod processes;
mod spelling;
mod status;
mod volumes;

// These serve `posix` too.
#[path = "../posix/descriptors.rs"]
mod descriptors;
#[path = "../posix/folders.rs"]
mod folders;
#[path = "../posix/path.rs"]
mod path;
#[path = "../posix/portable.rs"]
mod portable;

use std::io;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use path::Path;

use crate::os::wide::Wide;
use crate::system::{self, Constants, constants, named};

pub static MODULE: NativeModule = NativeModule {
    name: "nt",
    doc: "The operating system's calls. Use them through os.",
    functions: &[
        descriptors::functions::MEMBERS,
        environment::functions::MEMBERS,
        folders::functions::MEMBERS,
        paths::functions::MEMBERS,
        portable::functions::MEMBERS,
        processes::functions::MEMBERS,
        spelling::functions::MEMBERS,
        status::functions::MEMBERS,
        volumes::functions::MEMBERS,
    ],
    types: &[&folders::ENTRY, &status::STAT_RESULT, &portable::TERMINAL_SIZE, &portable::TIMES_RESULT],
    init,
};

const CONSTANTS: &[Constants] = &[
    constants!(
        O_APPEND O_BINARY O_CREAT O_EXCL O_NOINHERIT O_RANDOM O_RDONLY O_RDWR O_SEQUENTIAL O_TEMPORARY O_TEXT O_TRUNC
        O_WRONLY TMP_MAX
    ),
    ("O_SHORT_LIVED EX_OK F_OK X_OK W_OK R_OK", &[libc::_O_SHORT_LIVED as i64, 0, 0, 1, paths::W_OK as i64, 4]),
    ("P_WAIT P_NOWAIT P_OVERLAY P_NOWAITO P_DETACH", &[0, 1, processes::P_OVERLAY as i64, 3, 4]),
];

const SEARCH_FLAGS: Constants = {
    use windows_sys::Win32::System::LibraryLoader::*;
    named!(
        LOAD_LIBRARY_SEARCH_APPLICATION_DIR LOAD_LIBRARY_SEARCH_DEFAULT_DIRS LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR
        LOAD_LIBRARY_SEARCH_SYSTEM32 LOAD_LIBRARY_SEARCH_USER_DIRS
    )
};

/// From these, `os` learns which functions take a descriptor and `follow_symlinks`.
const ABILITIES: [&str; 2] = ["HAVE_FTRUNCATE", "MS_WINDOWS"];

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    system::define(globals, system::each_constant(CONSTANTS));
    for (name, flag) in system::each_constant(&[SEARCH_FLAGS]) {
        globals.insert(&format!("_{name}").into(), flag.into())?;
    }
    globals.set_name(name!("_have_functions"), Vec::from(ABILITIES.map(Value::from)).into());
    globals.set_name(name!("error"), exc::OSError.class().to_value());
    globals.set_name(name!("environ"), environment::functions::create_environ()?.into());
    Ok(())
}

/// Makes a call about a path while other threads run. The error names the path.
fn on<T>(path: &Path, call: impl Fn(&Wide) -> io::Result<T> + Sync) -> PyResult<T> {
    let wide = path.wide();
    ophid_runtime::os::blocking(|| call(&wide))?.map_err(|error| exceptions::os_error(&error, &[&path.object]))
}

/// A name from the system, in the type of a path.
fn alike(path: &Path, name: &[u16]) -> PyResult {
    path.alike(&ophid_runtime::os::path::from_wide(name))
}
