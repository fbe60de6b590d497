//! Loops whose rounds run wholly on the quick path, with their variables unboxed from one round to the next.

use super::Peek;
use crate::exec::interrupt;

/// Runs quick rounds, and gives what the variables hold after them. `None` if not even the first was done.
#[inline(always)]
pub fn quick_rounds<T>(run: impl FnOnce() -> Option<T>) -> Option<T> {
    run()
}

/// One round, which changes nothing if it gives up. Interrupts are left to a general round.
#[inline(always)]
pub fn quick_round<T>(round: impl FnOnce() -> Option<T>) -> Option<T> {
    if interrupt::is_requested() { None } else { round() }
}

/// The items that a `for` loop will give, by how many come before them. `None` at the end, or if it cannot tell.
pub trait Ahead {
    fn int_at(&self, ahead: i64) -> Option<i64>;

    /// [`Ahead::int_at`] for a range that is expected to count in ones.
    fn unit_int_at(&self, ahead: i64) -> Option<i64>;

    fn item_at(&self, ahead: i64) -> Option<Peek<'_>>;

    /// What the `enumerate` that the loop stands in for pairs the item with.
    #[inline(always)]
    fn count_at(&self, _: i64) -> Option<i64> {
        None
    }

    /// That many items have been used.
    fn pass(&mut self, count: i64);
}
