//! `posix`, on which `os` is built.

mod descriptors;
mod entries;
mod environment;
mod folders;
pub(crate) mod fork;
mod identity;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "macos")]
mod macos;
mod path;
mod paths;
mod portable;
mod processes;
#[cfg(target_os = "linux")]
mod scheduling;
mod spawn;
mod status;
mod terminals;
#[cfg(target_os = "linux")]
mod timers;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

use crate::system::{self, Constants, constants};

pub static MODULE: NativeModule = NativeModule {
    name: "posix",
    doc: "The operating system's calls. Use them through os.",
    functions: &[
        descriptors::functions::MEMBERS,
        environment::functions::MEMBERS,
        folders::functions::MEMBERS,
        fork::functions::MEMBERS,
        identity::functions::MEMBERS,
        paths::functions::MEMBERS,
        portable::functions::MEMBERS,
        descriptors::unix::MEMBERS,
        processes::functions::MEMBERS,
        spawn::functions::MEMBERS,
        status::functions::MEMBERS,
        terminals::functions::MEMBERS,
        #[cfg(target_os = "linux")]
        descriptors::linux::MEMBERS,
        #[cfg(target_os = "linux")]
        environment::linux::MEMBERS,
        #[cfg(target_os = "linux")]
        linux::functions::MEMBERS,
        #[cfg(target_os = "linux")]
        scheduling::functions::MEMBERS,
        #[cfg(target_os = "linux")]
        timers::functions::MEMBERS,
        #[cfg(target_os = "macos")]
        macos::functions::MEMBERS,
    ],
    types: &[
        &folders::ENTRY,
        &status::STAT_RESULT,
        &status::STATVFS_RESULT,
        &portable::TERMINAL_SIZE,
        &portable::TIMES_RESULT,
        &processes::WAITID_RESULT,
        &environment::UNAME_RESULT,
        #[cfg(target_os = "linux")]
        &scheduling::PARAMETERS,
    ],
    init,
};

const CONSTANTS: &[Constants] = &[
    constants!(
        F_OK R_OK W_OK X_OK F_LOCK F_TEST F_TLOCK F_ULOCK O_ACCMODE O_APPEND O_ASYNC O_CLOEXEC O_CREAT O_DIRECTORY O_DSYNC
        O_EXCL O_NDELAY O_NOCTTY O_NOFOLLOW O_NONBLOCK O_RDONLY O_RDWR O_SYNC O_TRUNC O_WRONLY PRIO_PGRP PRIO_PROCESS
        PRIO_USER RTLD_GLOBAL RTLD_LAZY RTLD_LOCAL RTLD_NODELETE RTLD_NOLOAD RTLD_NOW SEEK_DATA SEEK_HOLE ST_NOSUID
        ST_RDONLY WCONTINUED WEXITED WNOHANG WNOWAIT WSTOPPED WUNTRACED CLD_CONTINUED CLD_DUMPED CLD_EXITED CLD_KILLED
        CLD_STOPPED CLD_TRAPPED P_ALL P_PGID P_PID TMP_MAX
    ),
    #[cfg(target_os = "linux")]
    constants!(
        O_DIRECT O_LARGEFILE O_NOATIME O_PATH O_RSYNC O_TMPFILE MFD_ALLOW_SEALING MFD_CLOEXEC ST_APPEND ST_MANDLOCK
        ST_NOATIME ST_NODEV ST_NODIRATIME ST_NOEXEC ST_SYNCHRONOUS ST_WRITE EFD_CLOEXEC EFD_NONBLOCK EFD_SEMAPHORE GRND_NONBLOCK
        GRND_RANDOM POSIX_FADV_DONTNEED POSIX_FADV_NOREUSE POSIX_FADV_NORMAL POSIX_FADV_RANDOM POSIX_FADV_SEQUENTIAL
        POSIX_FADV_WILLNEED P_PIDFD XATTR_CREATE XATTR_REPLACE CLONE_FILES CLONE_FS CLONE_NEWCGROUP CLONE_NEWIPC CLONE_NEWNET
        CLONE_NEWNS CLONE_NEWPID CLONE_NEWTIME CLONE_NEWUSER CLONE_NEWUTS CLONE_SIGHAND CLONE_SYSVSEM CLONE_THREAD CLONE_VM
        MFD_HUGETLB PIDFD_NONBLOCK RWF_APPEND RWF_DSYNC RWF_HIPRI RWF_NOWAIT RWF_SYNC SCHED_BATCH SCHED_DEADLINE SCHED_FIFO
        SCHED_IDLE SCHED_NORMAL SCHED_OTHER SCHED_RESET_ON_FORK SCHED_RR SPLICE_F_MORE SPLICE_F_MOVE SPLICE_F_NONBLOCK
        TFD_CLOEXEC TFD_NONBLOCK TFD_TIMER_ABSTIME TFD_TIMER_CANCEL_ON_SET
    ),
    #[cfg(target_os = "linux")]
    ("XATTR_SIZE_MAX", &[crate::os::linux::LARGEST_ATTRIBUTE as i64]),
    #[cfg(target_os = "macos")]
    constants!(O_EVTONLY O_EXLOCK O_FSYNC O_NOFOLLOW_ANY O_SHLOCK O_SYMLINK),
    #[cfg(target_os = "macos")]
    macos::CONSTANTS,
];

/// The exit statuses of `sysexits.h`, from 64 on.
const EXIT_STATUSES: &str = "EX_USAGE EX_DATAERR EX_NOINPUT EX_NOUSER EX_NOHOST EX_UNAVAILABLE EX_SOFTWARE EX_OSERR \
    EX_OSFILE EX_CANTCREAT EX_IOERR EX_TEMPFAIL EX_PROTOCOL EX_NOPERM EX_CONFIG";

/// From these, `os` learns which functions take a descriptor, `dir_fd` and `follow_symlinks`.
const ABILITIES: &str = "FACCESSAT FCHDIR FCHMOD FCHMODAT FCHOWN FCHOWNAT FDOPENDIR FPATHCONF FSTATAT FSTATVFS FTRUNCATE \
    FUTIMENS LCHOWN LINKAT LSTAT MKDIRAT MKFIFOAT MKNODAT OPENAT READLINKAT RENAMEAT SYMLINKAT UNLINKAT UTIMENSAT";

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    system::define(globals, system::each_constant(CONSTANTS).chain(spawn::ACTIONS));
    system::define(globals, EXIT_STATUSES.split(' ').zip(64..).chain([("EX_OK", 0)]));
    let abilities: Vec<Value> = ABILITIES.split(' ').map(|name| format!("HAVE_{name}").into()).collect();
    globals.set_name(name!("_have_functions"), abilities.into());
    globals.set_name(name!("error"), exc::OSError.class().to_value());
    environment::define(globals)
}
