//! What Linux does in its own way: finding the executable, following its descendants, and describing the machine.

use std::ffi::{CStr, CString, OsStr, OsString};
use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io;
use std::mem::zeroed;
use std::os::fd::FromRawFd;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;

pub use libc::__errno_location as errno_location;

use crate::os::checked;
use crate::os::path::{self, executable};

/// Leads to the file that this process runs, even after that has been deleted.
pub const RUNNING_FILE: &CStr = c"/proc/self/exe";

pub fn running_file() -> &'static Path {
    Path::new(OsStr::from_bytes(RUNNING_FILE.to_bytes()))
}

pub fn find_executable() -> OsString {
    let without_proc = || std::fs::canonicalize(OsStr::from_bytes(started_as()?.to_bytes())).ok();
    let path = std::env::current_exe().ok().or_else(without_proc).unwrap_or_default();
    match path.as_os_str().as_bytes().strip_suffix(b" (deleted)") {
        Some(former) if !path.exists() => OsStr::from_bytes(former).to_owned(),
        _ => path.into_os_string(),
    }
}

/// Whether the running file has been deleted, replaced or moved.
fn is_executable_displaced() -> bool {
    std::env::current_exe().is_ok_and(|now| now != executable())
}

/// The path that the kernel was given.
pub fn started_as() -> Option<&'static CStr> {
    // SAFETY: the kernel's text ends in a zero, and lives as long as the process.
    Some(unsafe { CStr::from_ptr((libc::getauxval(libc::AT_EXECFN) as *const libc::c_char).as_ref()?) })
}

/// If `path`, from `folder`, is the executable's, but the running file is no longer there, makes it lead to that file.
pub fn keep_running_code(path: &mut CString, folder: Option<&CStr>) {
    let [folder, name] = [folder.unwrap_or(c"."), path].map(|it| Path::new(OsStr::from_bytes(it.to_bytes())));
    let absolute = std::path::absolute(folder.join(name)).unwrap_or_default().into_os_string().into_vec();
    if path::normalized(&absolute) == executable().as_bytes() && is_executable_displaced() {
        *path = RUNNING_FILE.into();
    }
}

/// For a process that [`keep_running_code`] has started.
pub fn follow_parent(parent: &OsStr) {
    if started_as() == Some(RUNNING_FILE) {
        take_place_of(parent);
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

pub fn is_descendant() -> bool {
    lock_limit().is_some_and(|limit| limit.rlim_cur != limit.rlim_max && limit.rlim_cur == lineage())
}

pub fn mark_descendants() {
    if let Some(limit) = lock_limit() {
        // SAFETY: the structure outlives the call.
        unsafe { libc::setrlimit(libc::RLIMIT_LOCKS, &libc::rlimit { rlim_cur: lineage(), ..limit }) };
    }
}

pub fn nameless_file() -> io::Result<File> {
    // SAFETY: the name ends in a zero, and nothing else owns the new descriptor. glibc has a function for this only
    // since 2.27.
    unsafe {
        let file = checked(libc::syscall(libc::SYS_memfd_create, c"bundle".as_ptr(), libc::MFD_CLOEXEC))?;
        Ok(File::from_raw_fd(file as libc::c_int))
    }
}

/// The bytes of memory and swap.
pub fn memory_size() -> Option<usize> {
    // SAFETY: the structure is plain data, and outlives the call.
    let machine = unsafe {
        let mut machine: libc::sysinfo = zeroed();
        checked(libc::sysinfo(&mut machine)).ok().map(|_| machine)?
    };
    (machine.totalram as usize).checked_add(machine.totalswap as usize)?.checked_mul(machine.mem_unit as usize)
}

/// The lowest address and the size of the stack that the system has given this thread.
pub fn thread_stack() -> Option<(usize, usize)> {
    let (mut attributes, mut base, mut size) = (std::mem::MaybeUninit::uninit(), std::ptr::null_mut(), 0);
    // SAFETY: the attributes are read only once they have been filled.
    unsafe {
        (libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) == 0).then(|| {
            libc::pthread_attr_getstack(attributes.as_ptr(), &raw mut base, &raw mut size);
            libc::pthread_attr_destroy(attributes.as_mut_ptr());
            (base.addr(), size)
        })
    }
}
