//! Room for the compiler's passes, which recurse as deep as the source is nested.

use std::thread;

/// Only the pages that are touched cost memory.
pub const SIZE: usize = 256 << 20;

/// Runs `work` on a thread with a large stack. If it panics, the error is the panic's message.
pub fn run<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, String> {
    thread::scope(|scope| {
        let thread = thread::Builder::new().name("compiler".to_owned()).stack_size(SIZE).spawn_scoped(scope, work);
        thread.map_err(|error| format!("cannot start a thread: {error}"))?.join().map_err(|panic| {
            let formatted = panic.downcast_ref::<String>().map(String::as_str);
            formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic without a message").to_owned()
        })
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_becomes_its_message() {
        let slot = 3;
        assert_eq!(super::run(|| panic!("no slot {slot}")), Err::<(), _>("no slot 3".to_owned()));
    }
}
