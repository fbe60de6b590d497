//! Starts a program without a copy of this process, and asks how a child ended.

use std::ffi::{CStr, CString, c_int};
use std::io;
use std::mem::zeroed;

use ophid_runtime::os::checked;

use super::calls::checked_code;
use super::process::TextArray;

pub enum Action {
    Open { file: c_int, path: CString, flags: c_int, mode: c_int },
    Close(c_int),
    Duplicate(c_int, c_int),
}

pub struct Settings {
    pub searches_path: bool,
    pub actions: Vec<Action>,
    /// The `POSIX_SPAWN_` flags, which say which of the following count.
    pub flags: c_int,
    pub process_group: libc::pid_t,
    pub blocked_signals: libc::sigset_t,
    pub default_signals: libc::sigset_t,
    /// The policy and the priority.
    #[cfg(target_os = "linux")]
    pub scheduling: Option<(c_int, libc::sched_param)>,
}

pub fn spawn(path: &CStr, arguments: &TextArray, environment: &TextArray, settings: &Settings) -> io::Result<c_int> {
    let start = if settings.searches_path { libc::posix_spawnp } else { libc::posix_spawn };
    // SAFETY: both structures are set up before their use and destroyed after it, and everything outlives the calls.
    unsafe {
        let (mut actions, mut attributes, mut process) = (zeroed(), zeroed(), 0);
        libc::posix_spawn_file_actions_init(&mut actions);
        libc::posix_spawnattr_init(&mut attributes);
        libc::posix_spawnattr_setpgroup(&mut attributes, settings.process_group);
        libc::posix_spawnattr_setsigmask(&mut attributes, &settings.blocked_signals);
        libc::posix_spawnattr_setsigdefault(&mut attributes, &settings.default_signals);
        let added = settings.actions.iter().try_for_each(|action| {
            checked_code(match action {
                Action::Open { file, path, flags, mode } => {
                    libc::posix_spawn_file_actions_addopen(&mut actions, *file, path.as_ptr(), *flags, *mode as _)
                }
                Action::Close(file) => libc::posix_spawn_file_actions_addclose(&mut actions, *file),
                Action::Duplicate(from, to) => libc::posix_spawn_file_actions_adddup2(&mut actions, *from, *to),
            })
        });
        let outcome = added.and_then(|()| {
            #[cfg(target_os = "linux")]
            if let Some((policy, parameters)) = &settings.scheduling {
                checked_code(libc::posix_spawnattr_setschedpolicy(&mut attributes, *policy))?;
                checked_code(libc::posix_spawnattr_setschedparam(&mut attributes, parameters))?;
            }
            checked_code(libc::posix_spawnattr_setflags(&mut attributes, settings.flags as _))?;
            let (arguments, environment) = (arguments.pointers.as_ptr().cast(), environment.pointers.as_ptr().cast());
            checked_code(start(&mut process, path.as_ptr(), &actions, &attributes, arguments, environment))
        });
        libc::posix_spawn_file_actions_destroy(&mut actions);
        libc::posix_spawnattr_destroy(&mut attributes);
        outcome.map(|()| process)
    }
}

/// The child's number, its user, the signal, the status and the kind of change. The number is zero if none changed.
pub fn wait_for_change(kind: c_int, identifier: c_int, options: c_int) -> io::Result<[i64; 5]> {
    // SAFETY: the structure is plain data, and this call fills the fields that are read.
    unsafe {
        let mut change: libc::siginfo_t = zeroed();
        checked(libc::waitid(kind as _, identifier as _, &mut change, options))?;
        let (process, user, status) = (change.si_pid().into(), change.si_uid().into(), change.si_status().into());
        Ok([process, user, change.si_signo.into(), status, change.si_code.into()])
    }
}
