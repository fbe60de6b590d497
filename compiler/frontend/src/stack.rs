//! Room on the real stack for the passes, which recurse.

use std::cell::Cell;

thread_local! {
    /// The lowest address that may be used, on a stack that `stacker` does not know.
    static FLOOR: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Runs passes for a caller that has made its own stack, which reaches down to `floor`.
pub fn on_own<R>(floor: usize, passes: impl FnOnce() -> R) -> R {
    with_floor(Some(floor), passes)
}

fn with_floor<R>(floor: Option<usize>, passes: impl FnOnce() -> R) -> R {
    let outer = FLOOR.replace(floor);
    let result = passes();
    FLOOR.set(outer);
    result
}

/// Moves to a new stack of `size` bytes unless `needed` are left.
pub(crate) fn with_room<R>(needed: usize, size: usize, passes: impl FnOnce() -> R) -> R {
    match FLOOR.get() {
        Some(floor) if (&raw const needed).addr().saturating_sub(floor) >= needed => passes(),
        Some(_) => with_floor(None, || stacker::grow(size, passes)),
        None => stacker::maybe_grow(needed, size, passes),
    }
}
