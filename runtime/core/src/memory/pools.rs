//! Where small blocks come from: pools that each hold blocks of one size. Any thread may come here.
//!
//! A general allocator would do, but none that we measured starts as quickly or holds as little in reserve.
//!
//! A pool is 32 KB. Those beyond the first 12 MB use huge pages. On the way there, the process lets go of the pages of its
//! own executable, of which it has needed most only to start. An empty pool serves any size, and goes back to the system when
//! a large block would otherwise raise the peak, or when 32 MB are empty.

use std::cell::UnsafeCell;
use std::ptr::NonNull;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Release};

use crate::os::pages;

pub(super) const LARGEST_WORDS: usize = 64;
const POOL_SIZE: usize = 32 << 10;
const REGION_SIZE: usize = pages::HUGE;
/// A huge page saves many faults and misses of the TLB, but a small program would leave most of it unused.
const REGIONS_OF_SMALL_PAGES: usize = 6;
/// Beyond this many, an empty pool gives its memory back at once.
const MOST_EMPTY: usize = 1024;

/// A block that is not in use starts with the address of the next.
pub(super) type Link = Option<NonNull<u8>>;

/// The start of a pool, which is aligned to its size.
#[repr(C, align(64))]
struct Pool {
    free: Link,
    /// The offset of the blocks that were never used, whose pages may not exist yet.
    fresh: usize,
    used: usize,
    /// Among the pools of its size that have room, or else among the empty ones.
    next: Option<NonNull<Pool>>,
    previous: Option<NonNull<Pool>>,
    is_listed: bool,
}

/// The first blocks lie here side by side whatever their size, so that a start touches few pages. They never come back.
#[repr(C, align(4096))]
struct Nursery(UnsafeCell<[u8; NURSERY_SIZE]>);

const NURSERY_SIZE: usize = 128 << 10;

pub(super) struct Pools {
    nursery_used: usize,
    with_room: [Option<NonNull<Pool>>; LARGEST_WORDS + 1],
    empty: Option<NonNull<Pool>>,
    empty_count: usize,
    /// Empty pools that hold only their first page.
    released: Option<NonNull<Pool>>,
    /// What is left of the last region.
    unused: (*mut u8, usize),
    regions: usize,
    /// How far below its peak the process is, going by the large blocks that it has freed.
    slack: usize,
}

struct Guarded {
    is_taken: AtomicBool,
    pools: UnsafeCell<Pools>,
}

// SAFETY: `is_taken` lets one thread at a time reach the pools.
unsafe impl Sync for Guarded {}
// SAFETY: only the pools hand out its bytes, each once.
unsafe impl Sync for Nursery {}

// SAFETY: zero is a number, `false`, a null pointer or `None` in every field.
static STATE: Guarded = unsafe { std::mem::zeroed() };
static NURSERY: Nursery = Nursery(UnsafeCell::new([0; NURSERY_SIZE]));

/// Keeps other threads out until [`unlock`]. Nearly every caller holds the global lock, so a wait is rare.
pub(super) extern "C" fn lock() {
    while STATE.is_taken.swap(true, Acquire) {
        std::thread::yield_now();
    }
}

pub(super) extern "C" fn unlock() {
    STATE.is_taken.store(false, Release);
}

/// `work` must not allocate.
#[inline(always)]
pub(super) fn with<R>(work: impl FnOnce(&mut Pools) -> R) -> R {
    lock();
    // SAFETY: the lock is held.
    let result = work(unsafe { &mut *STATE.pools.get() });
    unlock();
    result
}

impl Pools {
    /// A chain of at most `most` blocks, and its length. It is empty only if the system has no more memory.
    #[inline]
    pub fn take(&mut self, words: usize, most: usize) -> (Link, usize) {
        let size = words * 8;
        // SAFETY: a listed pool is mapped and has room; the blocks that are linked here are in use nowhere.
        unsafe {
            if self.nursery_used + size <= NURSERY_SIZE {
                let block = NonNull::new_unchecked(NURSERY.0.get().cast::<u8>().add(self.nursery_used));
                self.nursery_used += size;
                return chain(block, size, 1);
            }
            let Some(place) = self.with_room[words].or_else(|| self.add_pool(words)) else { return (None, 0) };
            let pool = place.as_ptr();
            let (first, count) = match (*pool).free {
                Some(first) => {
                    let (mut last, mut count) = (first.cast::<Link>(), 1);
                    while let Some(next) = last.read().filter(|_| count < most) {
                        (last, count) = (next.cast(), count + 1);
                    }
                    (*pool).free = last.replace(None);
                    (Some(first), count)
                }
                None => {
                    let count = ((POOL_SIZE - (*pool).fresh) / size).min(most).min(4096 / size);
                    let block = place.cast::<u8>().add((*pool).fresh);
                    (*pool).fresh += count * size;
                    chain(block, size, count)
                }
            };
            (*pool).used += count;
            if (*pool).free.is_none() && (*pool).fresh + size > POOL_SIZE {
                self.unlist(place, words);
            }
            (first, count)
        }
    }

    /// # Safety
    /// `block` came from [`Pools::take`] for this size, and is not used again.
    #[inline(always)]
    pub unsafe fn put(&mut self, block: NonNull<u8>, words: usize) {
        if block.addr().get().wrapping_sub(NURSERY.0.get().addr()) < NURSERY_SIZE {
            return;
        }
        // SAFETY: outside the nursery a block lies in a pool, which stays mapped.
        unsafe {
            let place = block.sub(block.addr().get() % POOL_SIZE).cast::<Pool>();
            let pool = place.as_ptr();
            block.cast().write((*pool).free.replace(block));
            (*pool).used -= 1;
            if (*pool).used == 0 {
                self.retire(place, words);
            } else if !(*pool).is_listed {
                self.list(place, words);
            }
        }
    }

    /// A large block is coming. The C library cannot use what small objects have left, so that goes instead, and the
    /// process grows no more.
    pub fn make_room(&mut self, bytes: usize) {
        self.release(bytes.saturating_sub(self.slack));
        self.slack = self.slack.saturating_sub(bytes);
    }

    /// A large block has gone.
    pub fn note_room(&mut self, bytes: usize) {
        self.slack = self.slack.saturating_add(bytes);
    }

    /// Gives the memory of empty pools back to the system, up to about this many bytes.
    fn release(&mut self, bytes: usize) {
        for _ in 0..self.empty_count.min(bytes / POOL_SIZE) {
            let Some(pool) = self.empty else { break };
            // SAFETY: an empty pool is mapped, and nothing in it but its start is in use.
            unsafe {
                self.empty = std::mem::replace(&mut (*pool.as_ptr()).next, self.released.replace(pool));
                pages::discard(pool.cast::<u8>().add(size_of::<Pool>()), POOL_SIZE - size_of::<Pool>());
            }
            self.empty_count -= 1;
        }
    }

    /// Gives up even the addresses of the empty pools. Tells whether there were any.
    pub fn unmap_empty(&mut self) -> bool {
        // A larger page would hold other pools too.
        if pages::size() > POOL_SIZE {
            return false;
        }
        let lists = [self.empty.take(), self.released.take()];
        self.empty_count = 0;
        for mut next in lists {
            while let Some(pool) = next {
                // SAFETY: an empty pool is mapped, and nothing else leads to it.
                unsafe {
                    next = pool.as_ref().next;
                    pages::unmap(pool.cast(), POOL_SIZE);
                }
            }
        }
        lists != [None; 2]
    }

    #[inline(never)]
    fn add_pool(&mut self, words: usize) -> Option<NonNull<Pool>> {
        self.empty_count = self.empty_count.saturating_sub(1);
        self.slack = self.slack.saturating_sub(if self.empty.is_some() { 0 } else { POOL_SIZE });
        let spare = if self.empty.is_some() { &mut self.empty } else { &mut self.released };
        // SAFETY: a spare pool is mapped and unused, and so is a new one.
        unsafe {
            let place = spare.inspect(|pool| *spare = pool.as_ref().next).or_else(|| self.map_pool())?;
            let fresh = size_of::<Pool>();
            place.write(Pool { free: None, fresh, used: 0, next: None, previous: None, is_listed: false });
            self.list(place, words);
            Some(place)
        }
    }

    fn map_pool(&mut self) -> Option<NonNull<Pool>> {
        if self.unused.1 == 0 {
            let region = pages::map_aligned(REGION_SIZE)?;
            self.regions += 1;
            if self.regions > 2 && self.regions <= REGIONS_OF_SMALL_PAGES {
                pages::release_executable();
            }
            pages::choose_size(region, REGION_SIZE, self.regions > REGIONS_OF_SMALL_PAGES);
            self.unused = (region.as_ptr(), REGION_SIZE);
        }
        let (start, size) = self.unused;
        self.unused = (start.wrapping_add(POOL_SIZE), size - POOL_SIZE);
        let pool = NonNull::new(start)?;
        if self.regions <= REGIONS_OF_SMALL_PAGES {
            // One call costs less than a fault for each page.
            pages::populate(pool, POOL_SIZE);
        }
        Some(pool.cast())
    }

    /// # Safety
    /// The pool has blocks of this size, of which none is in use.
    #[inline(never)]
    unsafe fn retire(&mut self, pool: NonNull<Pool>, words: usize) {
        // SAFETY: the caller's promise.
        unsafe {
            if pool.as_ref().is_listed {
                self.unlist(pool, words);
            }
            (*pool.as_ptr()).next = self.empty.replace(pool);
        }
        self.empty_count += 1;
        self.release(self.empty_count.saturating_sub(MOST_EMPTY) * POOL_SIZE);
    }

    /// # Safety
    /// The pool has room for a block of this size, and is in no list.
    unsafe fn list(&mut self, place: NonNull<Pool>, words: usize) {
        let (pool, next) = (place.as_ptr(), self.with_room[words].replace(place));
        // SAFETY: every pool in a list is mapped.
        unsafe {
            ((*pool).next, (*pool).previous, (*pool).is_listed) = (next, None, true);
            next.inspect(|next| (*next.as_ptr()).previous = Some(place));
        }
    }

    /// # Safety
    /// The pool is in the list for this size.
    unsafe fn unlist(&mut self, place: NonNull<Pool>, words: usize) {
        // SAFETY: every pool in a list is mapped.
        unsafe {
            let Pool { next, previous, .. } = *place.as_ptr();
            (*place.as_ptr()).is_listed = false;
            next.inspect(|next| (*next.as_ptr()).previous = previous);
            *previous.map_or(&mut self.with_room[words], |previous| &mut (*previous.as_ptr()).next) = next;
        }
    }
}

/// Links blocks that lie in a row, of which there is at least one.
///
/// # Safety
/// They are in use nowhere.
#[inline(always)]
unsafe fn chain(first: NonNull<u8>, size: usize, count: usize) -> (Link, usize) {
    // SAFETY: the caller's promise.
    unsafe {
        (1..count).for_each(|index| first.add((index - 1) * size).cast().write(Some(first.add(index * size))));
        first.add((count - 1) * size).cast::<Link>().write(None);
    }
    (Some(first), count)
}

#[cfg(test)]
mod tests {
    use std::thread;

    /// The pools are the global allocator here too.
    #[test]
    fn blocks_keep_their_content_while_threads_take_and_return_others() {
        let churn = |seed: u64| {
            let (mut state, mut held) = (seed, vec![Vec::new(); 5000]);
            for _ in 0..200_000 {
                state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                let (place, size) = ((state >> 40) as usize % held.len(), (state >> 20) as usize % 700);
                let old = std::mem::replace(&mut held[place], vec![size as u8; size]);
                assert!(old.first().into_iter().chain(old.last()).all(|byte| *byte == old.len() as u8));
            }
            held
        };
        let threads: Vec<_> = (1..=4).map(|seed| thread::spawn(move || churn(seed))).collect();
        let held: Vec<_> = threads.into_iter().flat_map(|thread| thread.join().unwrap()).step_by(300).collect();
        super::with(|pools| pools.release(usize::MAX));
        churn(5);
        assert!(held.iter().all(|block| block.iter().all(|byte| *byte == block.len() as u8)));
    }
}
