//! Asks for memory before it is needed. A hint changes nothing, and any address will do.

use super::{List, Value};

#[inline(always)]
fn fetch(_address: u64) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and every x86-64 processor has it.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::without_provenance(_address as usize));
    }
}

/// For a walk over a structure, which tends to meet the parts in about the order in which they were made.
#[inline(always)]
pub(crate) fn successors_of(object: &Value) {
    const DISTANCE: u64 = 1024;
    if object.is_heap() {
        fetch(object.identity() + DISTANCE);
    }
}

/// For a loop that looks inside each item, and would otherwise wait for one after the other.
#[inline(always)]
pub(crate) fn first_items_of(list: &List) {
    const MOST: usize = 4;
    list.scan(|items| items.iter().take(MOST).for_each(|item| fetch(item.identity().wrapping_add(16))));
}
