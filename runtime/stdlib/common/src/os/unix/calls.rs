//! System calls that take only numbers, texts and plain structures.

use std::ffi::{CStr, c_char, c_int, c_long, c_uint};
use std::io;

use libc::{dev_t, gid_t, id_t, mode_t, off_t, pid_t, sigset_t, uid_t};
use ophid_runtime::os::checked;

/// A C type for which any bytes are a value.
///
/// # Safety
/// It holds only integers.
pub unsafe trait Plain: Sized {
    fn zeroed() -> Self {
        // SAFETY: the trait's promise.
        unsafe { std::mem::zeroed() }
    }
}

/// How a safe parameter is passed to C.
trait Parameter {
    type C;
    fn to_c(self) -> Self::C;
}

macro_rules! plain {
    ($($type:ty),*) => {$(
        // SAFETY: each of these holds only integers.
        unsafe impl Plain for $type {}
    )*};
}

plain!(c_int, c_uint, libc::stat, libc::statvfs, libc::utsname, libc::rusage, libc::rlimit, libc::tms);
plain!(libc::itimerval, libc::termios, libc::winsize, libc::flock, libc::sockaddr_storage, libc::timespec);
#[cfg(target_os = "linux")]
plain!(libc::itimerspec, libc::sched_param, sigset_t);

macro_rules! by_value {
    ($($type:ty),*) => {$(
        impl Parameter for $type {
            type C = Self;
            fn to_c(self) -> Self {
                self
            }
        }
    )*};
}

by_value!(u16, i32, u32, i64, u64, usize);

impl Parameter for &CStr {
    type C = *const c_char;
    fn to_c(self) -> Self::C {
        self.as_ptr()
    }
}

impl<T: Plain> Parameter for &T {
    type C = *const T;
    fn to_c(self) -> Self::C {
        self
    }
}

impl<T: Plain> Parameter for &mut T {
    type C = *mut T;
    fn to_c(self) -> Self::C {
        self
    }
}

/// The access time and the modification time.
impl Parameter for &[libc::timespec; 2] {
    type C = *const libc::timespec;
    fn to_c(self) -> Self::C {
        self.as_ptr()
    }
}

/// Both ends of a pipe.
impl Parameter for &mut [c_int; 2] {
    type C = *mut c_int;
    fn to_c(self) -> Self::C {
        self.as_mut_ptr()
    }
}

/// Declares functions of the C library that return -1 when they fail.
macro_rules! calls {
    ($($name:ident($($parameter:ident: $type:ty),*);)*) => {$(
        pub fn $name($($parameter: $type),*) -> io::Result<i64> {
            // SAFETY: each pointer comes from a reference to all that the function reads or writes, and is not kept.
            checked(unsafe { libc::$name($($parameter.to_c()),*) } as i64)
        }
    )*};
}

// Paths
calls! {
    chdir(path: &CStr);
    chroot(path: &CStr);
    faccessat(folder: c_int, path: &CStr, mode: c_int, flags: c_int);
    fchmodat(folder: c_int, path: &CStr, mode: mode_t, flags: c_int);
    fchownat(folder: c_int, path: &CStr, user: uid_t, group: gid_t, flags: c_int);
    fstatat(folder: c_int, path: &CStr, status: &mut libc::stat, flags: c_int);
    linkat(from_folder: c_int, from: &CStr, to_folder: c_int, to: &CStr, flags: c_int);
    mkdirat(folder: c_int, path: &CStr, mode: mode_t);
    mkfifoat(folder: c_int, path: &CStr, mode: mode_t);
    mknodat(folder: c_int, path: &CStr, mode: mode_t, device: dev_t);
    openat(folder: c_int, path: &CStr, flags: c_int, mode: c_uint);
    pathconf(path: &CStr, name: c_int);
    renameat(from_folder: c_int, from: &CStr, to_folder: c_int, to: &CStr);
    statvfs(path: &CStr, status: &mut libc::statvfs);
    symlinkat(target: &CStr, folder: c_int, path: &CStr);
    truncate(path: &CStr, size: off_t);
    unlinkat(folder: c_int, path: &CStr, flags: c_int);
    utimensat(folder: c_int, path: &CStr, times: &[libc::timespec; 2], flags: c_int);
}

// Descriptors
calls! {
    dup2(from: c_int, to: c_int);
    fchdir(file: c_int);
    flock(file: c_int, operation: c_int);
    fchmod(file: c_int, mode: mode_t);
    fchown(file: c_int, user: uid_t, group: gid_t);
    fpathconf(file: c_int, name: c_int);
    fstat(file: c_int, status: &mut libc::stat);
    fstatvfs(file: c_int, status: &mut libc::statvfs);
    fsync(file: c_int);
    futimens(file: c_int, times: &[libc::timespec; 2]);
    lockf(file: c_int, command: c_int, length: off_t);
    pipe(ends: &mut [c_int; 2]);
}

// Memory that processes share
calls! {
    sem_unlink(name: &CStr);
    shm_open(name: &CStr, flags: c_int, mode: c_uint);
    shm_unlink(name: &CStr);
}

// Terminals
calls! {
    cfgetispeed(settings: &libc::termios);
    cfgetospeed(settings: &libc::termios);
    cfsetispeed(settings: &mut libc::termios, speed: libc::speed_t);
    cfsetospeed(settings: &mut libc::termios, speed: libc::speed_t);
    grantpt(file: c_int);
    login_tty(file: c_int);
    posix_openpt(flags: c_int);
    tcdrain(file: c_int);
    tcflow(file: c_int, action: c_int);
    tcflush(file: c_int, queue: c_int);
    tcgetattr(file: c_int, settings: &mut libc::termios);
    tcgetpgrp(file: c_int);
    tcsendbreak(file: c_int, duration: c_int);
    tcsetattr(file: c_int, when: c_int, settings: &libc::termios);
    tcsetpgrp(file: c_int, group: pid_t);
    unlockpt(file: c_int);
}

// Sockets
calls! {
    listen(socket: c_int, backlog: c_int);
    shutdown(socket: c_int, how: c_int);
    socket(family: c_int, kind: c_int, protocol: c_int);
    socketpair(family: c_int, kind: c_int, protocol: c_int, ends: &mut [c_int; 2]);
}

// Processes
calls! {
    fork();
    getegid();
    geteuid();
    getgid();
    getpgid(process: pid_t);
    getpid();
    getppid();
    getsid(process: pid_t);
    getuid();
    kill(process: pid_t, signal: c_int);
    killpg(group: pid_t, signal: c_int);
    sched_yield();
    setegid(group: gid_t);
    seteuid(user: uid_t);
    setgid(group: gid_t);
    setpgid(process: pid_t, group: pid_t);
    setregid(real: gid_t, effective: gid_t);
    setreuid(real: uid_t, effective: uid_t);
    setsid();
    setuid(user: uid_t);
    system(command: &CStr);
    times(times: &mut libc::tms);
    umask(mask: mode_t);
    uname(names: &mut libc::utsname);
    wait4(process: pid_t, status: &mut c_int, options: c_int, usage: &mut libc::rusage);
}

// The environment, which only the holder of the global lock reads or changes.
calls! {
    setenv(name: &CStr, value: &CStr, overwrites: c_int);
    unsetenv(name: &CStr);
}

// Signals
calls! {
    alarm(seconds: c_uint);
    getitimer(which: c_int, timer: &mut libc::itimerval);
    pause();
    raise(signal: c_int);
    setitimer(which: c_int, new: &libc::itimerval, old: &mut libc::itimerval);
    sigaddset(set: &mut sigset_t, signal: c_int);
    sigfillset(set: &mut sigset_t);
    sigismember(set: &sigset_t, signal: c_int);
    sigpending(set: &mut sigset_t);
    sigprocmask(how: c_int, new: &sigset_t, old: &mut sigset_t);
}

#[cfg(target_os = "linux")]
calls! {
    eventfd(initial: c_uint, flags: c_int);
    getresgid(real: &mut gid_t, effective: &mut gid_t, saved: &mut gid_t);
    getresuid(real: &mut uid_t, effective: &mut uid_t, saved: &mut uid_t);
    initgroups(user: &CStr, group: gid_t);
    posix_fadvise(file: c_int, offset: off_t, length: off_t, advice: c_int);
    posix_fallocate(file: c_int, offset: off_t, length: off_t);
    setresgid(real: gid_t, effective: gid_t, saved: gid_t);
    setresuid(real: uid_t, effective: uid_t, saved: uid_t);
    epoll_create1(flags: c_int);
    fdatasync(file: c_int);
    pipe2(ends: &mut [c_int; 2], flags: c_int);
    sched_get_priority_max(policy: c_int);
    sched_get_priority_min(policy: c_int);
    sched_rr_get_interval(process: pid_t, turn: &mut libc::timespec);
    setns(file: c_int, kind: c_int);
    timerfd_create(clock: c_int, flags: c_int);
    timerfd_gettime(file: c_int, timer: &mut libc::itimerspec);
    timerfd_settime(file: c_int, flags: c_int, new: &libc::itimerspec, old: &mut libc::itimerspec);
    unshare(flags: c_int);
}

/// Like `calls`, but straight to the kernel.
#[cfg(target_os = "linux")]
macro_rules! kernel_calls {
    ($($name:ident($($parameter:ident: $type:ty),*) = $number:ident;)*) => {$(
        pub fn $name($($parameter: $type),*) -> io::Result<i64> {
            // SAFETY: each pointer comes from a reference to all that the call reads or writes, and is not kept.
            checked(unsafe { libc::syscall(libc::$number $(, $parameter.to_c())*) })
        }
    )*};
}

// An old glibc lacks the first two, and musl refuses the others.
#[cfg(target_os = "linux")]
kernel_calls! {
    gettid() = SYS_gettid;
    memfd_create(name: &CStr, flags: c_uint) = SYS_memfd_create;
    sched_getparam(process: pid_t, parameters: &mut libc::sched_param) = SYS_sched_getparam;
    sched_getscheduler(process: pid_t) = SYS_sched_getscheduler;
    sched_setparam(process: pid_t, parameters: &libc::sched_param) = SYS_sched_setparam;
    sched_setscheduler(process: pid_t, policy: c_int, parameters: &libc::sched_param) = SYS_sched_setscheduler;
}

/// For the functions that return the error's number.
pub fn checked_code(code: c_int) -> io::Result<()> {
    if code == 0 { Ok(()) } else { Err(io::Error::from_raw_os_error(code)) }
}

/// For the functions whose -1 is an error only if they also set `errno`.
pub fn allowing_minus_one(call: impl FnOnce() -> io::Result<i64>) -> io::Result<i64> {
    ophid_runtime::os::signal::clear_errno();
    call().or_else(|error| if error.raw_os_error() == Some(0) { Ok(-1) } else { Err(error) })
}

calls! {
    nice(increment: c_int);
    sysconf(name: c_int);
}

pub fn priority(which: c_int, who: id_t) -> io::Result<i64> {
    // SAFETY: no memory is involved.
    allowing_minus_one(|| checked(c_long::from(unsafe { libc::getpriority(which as _, who) })))
}

pub fn set_priority(which: c_int, who: id_t, priority: c_int) -> io::Result<c_int> {
    // SAFETY: no memory is involved.
    checked(unsafe { libc::setpriority(which as _, who, priority) })
}

#[cfg(target_env = "gnu")]
type Resource = c_uint;
#[cfg(not(target_env = "gnu"))]
type Resource = c_int;

calls! {
    getrlimit(resource: Resource, limits: &mut libc::rlimit);
    getrusage(who: c_int, usage: &mut libc::rusage);
    setrlimit(resource: Resource, limits: &libc::rlimit);
}
