//! A word for any object, found from its address without hashing. It is a radix tree, as an allocator's page map is.
//!
//! A leaf is half as large as the memory that it covers, but only its pages that are written to take any room.

use std::cell::Cell;

use crate::abi::allocation;

/// No two objects begin within this many bits of each other, since none is smaller than two words.
const GRAIN: u32 = 4;
const LEAF_BITS: u32 = 16;
const BRANCH_BITS: u32 = 14;
/// With these, the tree covers the 48 bits of address that a value has room for.
const ROOT_BITS: u32 = 14;

type Leaf = [Cell<u64>; 1 << LEAF_BITS];
type Branch = [Cell<Option<&'static Leaf>>; 1 << BRANCH_BITS];

pub struct AddressMap([Cell<Option<&'static Branch>>; 1 << ROOT_BITS]);

fn path(address: usize) -> [usize; 3] {
    let bits = |from: u32, count: u32| address >> (GRAIN + from) & ((1 << count) - 1);
    [bits(LEAF_BITS + BRANCH_BITS, ROOT_BITS), bits(LEAF_BITS, BRANCH_BITS), bits(0, LEAF_BITS)]
}

/// # Safety
/// A `T` may be all zeros.
#[cold]
unsafe fn fill<T>(place: &Cell<Option<&'static T>>) -> &'static T {
    // SAFETY: the block is zeroed, large enough, and never freed.
    let node = unsafe { &*allocation::block(size_of::<T>()).cast() };
    place.set(Some(node));
    node
}

impl AddressMap {
    pub const fn new() -> AddressMap {
        AddressMap([const { Cell::new(None) }; 1 << ROOT_BITS])
    }

    /// Zero unless it has been set.
    #[inline]
    pub fn get(&self, address: usize) -> u64 {
        let [root, branch, leaf] = path(address);
        self.0[root].get().and_then(|node| node[branch].get()).map_or(0, |node| node[leaf].get())
    }

    #[inline]
    pub fn set(&self, address: usize, word: u64) {
        let [root, branch, leaf] = path(address);
        // SAFETY: zeros are empty places in a branch, and numbers in a leaf.
        let node = unsafe {
            let place = &self.0[root].get().unwrap_or_else(|| fill(&self.0[root]))[branch];
            place.get().unwrap_or_else(|| fill(place))
        };
        node[leaf].set(word);
    }
}
