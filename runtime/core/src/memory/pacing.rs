//! When the collector runs by itself.
//!
//! A program that builds a large structure would have all of it examined in vain. So while collections find next to
//! nothing, each waits twice as long as the last.
//!
//! It waits for up to 64 times the threshold, or until 4 MB have gone into large blocks.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Locked;
use super::collector::{MIDDLE, OLD, YOUNG, count};
use crate::exec::interrupt::{self, Interrupt};

const USUAL_THRESHOLD: usize = 2000;
const LONGEST_WAIT: usize = 64 * USUAL_THRESHOLD;
/// A collection is in vain if it finds less than one in this many.
const FRUITLESS: usize = 64;
/// A longer wait ends after this much in large blocks, which a few dead cycles could hold.
const MOST_LARGE_BYTES: usize = 4 << 20;
const LEAST_OLD_LIMIT: usize = 10_000;

/// The least number of young objects that starts a collection; zero for never.
static THRESHOLD: Locked<Cell<usize>> = Locked::new(Cell::new(USUAL_THRESHOLD));
static IS_ENABLED: Locked<Cell<bool>> = Locked::new(Cell::new(true));
/// The number that starts the next one.
static YOUNG_LIMIT: Locked<Cell<usize>> = Locked::new(Cell::new(USUAL_THRESHOLD));
/// Full collections wait for this many old objects, which keeps their total cost linear.
static OLD_LIMIT: Locked<Cell<usize>> = Locked::new(Cell::new(LEAST_OLD_LIMIT));
/// The last full collection found much, so the young ones must not put off the next.
static OLD_OBJECTS_DIE: Locked<Cell<bool>> = Locked::new(Cell::new(false));
static LARGE_BYTES: AtomicUsize = AtomicUsize::new(0);

pub fn threshold() -> usize {
    THRESHOLD.get()
}

pub fn set_threshold(objects: usize) {
    THRESHOLD.set(objects);
    wait_for(objects);
}

pub fn is_enabled() -> bool {
    IS_ENABLED.get()
}

pub fn set_enabled(is_enabled: bool) {
    IS_ENABLED.set(is_enabled);
    wait_for(threshold());
}

#[inline(always)]
pub(super) fn young_limit() -> usize {
    YOUNG_LIMIT.get()
}

fn wait_for(objects: usize) {
    YOUNG_LIMIT.set(objects);
    // Allocation only notices the limit as it passes it.
    if is_due(objects) {
        interrupt::request(Interrupt::Collect);
    }
}

fn is_due(limit: usize) -> bool {
    is_enabled() && (1..=count(YOUNG)).contains(&limit)
}

/// Any thread may call this. A count that gets lost does no harm.
#[inline(always)]
pub(super) fn note_large_block(bytes: usize) {
    let total = LARGE_BYTES.load(Relaxed).saturating_add(bytes);
    LARGE_BYTES.store(total, Relaxed);
    if total > MOST_LARGE_BYTES {
        interrupt::request(Interrupt::Collect);
    }
}

pub(super) fn note_collection(generation: usize) {
    if generation >= OLD {
        OLD_LIMIT.set(LEAST_OLD_LIMIT.max(count(OLD) * 2));
    }
    LARGE_BYTES.store(0, Relaxed);
    wait_for(threshold());
}

pub(crate) fn collect_if_due() {
    let (wait, is_heavy) = (young_limit(), LARGE_BYTES.load(Relaxed) > MOST_LARGE_BYTES);
    if is_heavy {
        LARGE_BYTES.store(0, Relaxed);
    }
    if !is_due(if is_heavy { threshold() } else { wait }) {
        return;
    }
    let old = count(MIDDLE) + count(OLD);
    let is_full = old > OLD_LIMIT.get();
    let examined = count(YOUNG) + if is_full { old } else { 0 };
    let is_in_vain = crate::modules::gc::collect(if is_full { OLD } else { YOUNG }) < examined / FRUITLESS;
    if is_full {
        OLD_OBJECTS_DIE.set(!is_in_vain);
    }
    // A program that has chosen a threshold gets just that.
    if is_in_vain && !OLD_OBJECTS_DIE.get() && threshold() == USUAL_THRESHOLD {
        wait_for(LONGEST_WAIT.min(wait * 2));
    }
}
