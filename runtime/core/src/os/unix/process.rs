//! The process's signals, its end, and the machine that it runs on.

use super::signal::{self, Disposition};
pub use super::unix::memory_size;

/// `sys.platform`
pub const PLATFORM: &str = if cfg!(target_os = "macos") { "darwin" } else { std::env::consts::OS };

/// Skips the C library's exit handlers, which would only give memory back. Valgrind needs them.
pub fn exit(status: i32) -> ! {
    if cfg!(feature = "system-allocator") {
        std::process::exit(status)
    }
    // SAFETY: no memory is involved.
    unsafe {
        // The system would close these only after freeing all memory, and a reader would wait for that.
        libc::close(libc::STDOUT_FILENO);
        libc::close(libc::STDERR_FILENO);
        libc::_exit(status)
    }
}

/// Makes exceptions of Ctrl-C, of a closed pipe and of a file that grows too large.
pub fn handle_signals() {
    signal::receive_here();
    _ = signal::set_disposition(libc::SIGPIPE, Disposition::Ignore);
    _ = signal::set_disposition(libc::SIGXFSZ, Disposition::Ignore);
    // A shell starts a background job with the signal ignored.
    if signal::disposition(libc::SIGINT) == Some(Disposition::Default) {
        _ = signal::set_disposition(libc::SIGINT, Disposition::Catch);
    }
}

/// Dies of SIGINT, which tells a shell to stop its script too.
pub fn exit_interrupted() -> ! {
    // SAFETY: no memory is involved.
    unsafe {
        libc::signal(libc::SIGINT, libc::SIG_DFL);
        libc::raise(libc::SIGINT);
    }
    std::process::exit(128 + libc::SIGINT)
}

/// What [`thread_identifier`](signal::thread_identifier) gives in that thread.
pub(crate) fn identifier_of(thread: &std::thread::JoinHandle<()>) -> u64 {
    std::os::unix::thread::JoinHandleExt::as_pthread_t(thread) as _
}

/// Has `before` run in the thread that forks, and `after` in both processes.
pub fn around_each_fork(before: extern "C" fn(), after: extern "C" fn()) {
    // SAFETY: the functions last as long as the process.
    unsafe { libc::pthread_atfork(Some(before), Some(after), Some(after)) };
}

/// Defines C's `main` for a program, which then starts without Rust's own preparations. Those look up the bounds of a
/// stack that the program leaves at once. Only with glibc does `std::env::args` work this way.
#[macro_export]
macro_rules! bare_main {
    ($main:path) => {
        // SAFETY: the crate is `no_main`, so nothing else has this name.
        #[unsafe(no_mangle)]
        extern "C" fn main() -> i32 {
            $main();
            0
        }
    };
}
