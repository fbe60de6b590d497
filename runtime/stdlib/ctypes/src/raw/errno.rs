//! Each thread's private copy of `errno`, which the runtime's own system calls leave alone.

use std::cell::Cell;

thread_local! {
    pub static PRIVATE: Cell<i32> = const { Cell::new(0) };
}

fn exchange() {
    // SAFETY: the C library gives each thread a place that lasts as long as the thread.
    unsafe {
        let real = crate::os::errno_location();
        *real = PRIVATE.replace(*real);
    }
}

/// Runs `cross` with the real `errno` and the private one exchanged, if that is wanted.
pub fn exchanged<T>(is_wanted: bool, cross: impl FnOnce() -> T) -> T {
    if !is_wanted {
        return cross();
    }
    exchange();
    let result = cross();
    exchange();
    result
}
