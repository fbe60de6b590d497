//! `posix_spawn` and `posix_spawnp`.

use std::ffi::{CStr, CString, OsStr, c_int};
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::{copies, path, relaunch};
use ophid_runtime::prelude::*;

use super::path::Path;
use super::portable::{argument_array, environment_array};
use super::processes::prepare;
use crate::os::calls::{self, Plain};
use crate::os::spawn::{self, Action, Settings};
use crate::system::{Int, encode};

pub const ACTIONS: [(&str, i64); 3] = [("POSIX_SPAWN_OPEN", 0), ("POSIX_SPAWN_CLOSE", 1), ("POSIX_SPAWN_DUP2", 2)];
const STARTS_SESSION: c_int = if cfg!(target_os = "linux") { 0x80 } else { 0x400 };

fn action(given: &Value) -> PyResult<Action> {
    let Some([kind, rest @ ..]) = given.downcast::<Tuple>().map(|items| items.as_slice()) else {
        fail!(TypeError, "Each file_actions element must be a non-empty tuple");
    };
    Ok(match (Int::of(kind)?, rest) {
        (0, [file, path, flags, mode]) => Action::Open {
            file: Int::of(file)?,
            path: if Int::of(flags)? & libc::O_ACCMODE == libc::O_RDONLY {
                copies::for_reading(path)
            } else {
                path::resolve(path)
            }?,
            flags: Int::of(flags)?,
            mode: Int::of(mode)?,
        },
        (1, [file]) => Action::Close(Int::of(file)?),
        (2, [from, to]) => Action::Duplicate(Int::of(from)?, Int::of(to)?),
        (0..=2, _) => fail!(TypeError, "A file_actions element has the wrong number of items"),
        _ => fail!(TypeError, "Unknown file_actions identifier"),
    })
}

fn settings(function: &str, options: Keywords) -> PyResult<Settings> {
    let (blocked_signals, default_signals) = (Plain::zeroed(), Plain::zeroed());
    let (searches_path, actions) = (function == "posix_spawnp", Vec::new());
    let mut settings = Settings {
        searches_path,
        actions,
        flags: 0,
        process_group: 0,
        blocked_signals,
        default_signals,
        #[cfg(target_os = "linux")]
        scheduling: None,
    };
    for (name, value) in options.iter() {
        settings.flags |= match name.as_bytes() {
            b"file_actions" | b"setpgroup" | b"scheduler" if value.is_none() => 0,
            b"file_actions" => {
                settings.actions = ops::to_vec(value)?.iter().map(action).collect::<PyResult<_>>()?;
                0
            }
            b"setpgroup" => {
                settings.process_group = Int::of(value)?;
                libc::POSIX_SPAWN_SETPGROUP
            }
            b"setsigmask" => {
                settings.blocked_signals = crate::_signal::to_set(value)?;
                libc::POSIX_SPAWN_SETSIGMASK
            }
            b"setsigdef" => {
                settings.default_signals = crate::_signal::to_set(value)?;
                libc::POSIX_SPAWN_SETSIGDEF
            }
            b"resetids" => libc::POSIX_SPAWN_RESETIDS * c_int::from(ops::truth(value)?),
            b"setsid" => STARTS_SESSION * c_int::from(ops::truth(value)?),
            #[cfg(target_os = "linux")]
            b"scheduler" => {
                let Some([policy, given]) = value.downcast::<Tuple>().map(|pair| pair.as_slice()) else {
                    fail!(TypeError, "{function}: scheduler must be a tuple or None")
                };
                let policy = (!policy.is_none()).then(|| Int::of(policy)).transpose()?;
                settings.scheduling = Some((policy.unwrap_or(0), super::scheduling::parameters(given)?));
                libc::POSIX_SPAWN_SETSCHEDPARAM | policy.map_or(0, |_| libc::POSIX_SPAWN_SETSCHEDULER)
            }
            #[cfg(not(target_os = "linux"))]
            b"scheduler" => fail!(NotImplementedError, "The scheduler option is not supported in this system."),
            _ => fail!(TypeError, "{function}() got an unexpected keyword argument '{name}'"),
        };
    }
    Ok(settings)
}

/// What `posix_spawnp` would find by a bare name. It may be a link to this executable, which must then be told so.
fn search_path(name: &CStr) -> Option<CString> {
    let folders = std::env::var_os("PATH").filter(|_| !name.to_bytes().contains(&b'/'))?;
    let files = std::env::split_paths(&folders).map(|folder| folder.join(OsStr::from_bytes(name.to_bytes())));
    let mut files =
        files.filter(|file| file.is_file()).filter_map(|file| CString::new(file.into_os_string().into_vec()).ok());
    files.find(|file| calls::faccessat(libc::AT_FDCWD, file, libc::X_OK, 0).is_ok())
}

fn start(function: &str, path: Path, arguments: &Value, variables: &Value, options: Keywords) -> PyResult<c_int> {
    let (array, settings) = (argument_array(function, ": argv", arguments)?, settings(function, options)?);
    let environment = (!variables.is_none()).then(|| environment_array(variables)).transpose()?;
    audit("os.posix_spawn", &[path.object.clone(), arguments.clone(), variables.clone()])?;
    let name = encode(&path.object)?;
    let found = settings.searches_path.then(|| search_path(&name)).flatten();
    let (mut program, array, environment) = prepare(found.unwrap_or(name), array, environment)?;
    if !settings.searches_path || program.as_bytes().contains(&b'/') {
        relaunch::keep_running_code(&mut program, None);
    }
    spawn::spawn(&program, &array, &environment, &settings)
        .map_err(|error| exceptions::os_error(&error, &[&path.object]))
}

#[builtins("posix")]
pub(super) mod functions {
    use super::*;

    /// Starts a program, and gives its process's number. The options are file_actions, setpgroup, resetids, setsid,
    /// setsigmask, setsigdef and scheduler.
    #[def("posix_spawn(path, argv, env, /, **options)")]
    fn posix_spawn(path: Path, arguments: &Value, variables: &Value, options: Keywords) -> PyResult<c_int> {
        start("posix_spawn", path, arguments, variables, options)
    }

    /// Like posix_spawn, but looks for the program in PATH.
    #[def("posix_spawnp(path, argv, env, /, **options)")]
    fn posix_spawnp(path: Path, arguments: &Value, variables: &Value, options: Keywords) -> PyResult<c_int> {
        start("posix_spawnp", path, arguments, variables, options)
    }
}
