//! Where the objects that C sees come from.
//!
//! A mirror of one of the runtime's types has a [`Prefix`]. Any other object comes from the C library, with a
//! [`Tracking`] before it if its type is collected, unless an extension has put it somewhere else.

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::ffi::c_void;
use std::ptr;

use ophid_runtime::memory::Locked;

use super::{Kind, Object, Origin, Owned, Type, flag};

const WORD: usize = size_of::<usize>();

#[repr(C)]
pub struct Prefix {
    pub link: Cell<u64>,
    words: u32,
    /// It is a tuple with a list somewhere inside.
    pub has_lists: Cell<bool>,
}

#[repr(C)]
pub struct Tracking {
    /// Its neighbours among the objects that the collector has not been told of.
    previous: Cell<*const Tracking>,
    next: Cell<*const Tracking>,
    pub is_tracked: Cell<usize>,
    pub is_finalized: Cell<usize>,
}

static NEWEST: Locked<Cell<*const Tracking>> = Locked::new(Cell::new(ptr::null()));

impl Object {
    /// `None` unless its type is the runtime's, and it is neither a type nor one of the statics.
    #[inline(always)]
    pub(crate) fn prefix(&self) -> Option<&Prefix> {
        let class = self.class();
        let has_one =
            class.origin.get() == Origin::Runtime && !matches!(class.kind.get(), Kind::Type | Kind::Singleton);
        // SAFETY: `mirror` has made it. `True` and `False` are turned into values before anyone asks.
        has_one.then(|| unsafe { self.part(-(size_of::<Prefix>() as isize)) })
    }

    pub(crate) fn tracking(&self) -> Option<&Tracking> {
        let class = self.class();
        let has_one = class.has(flag::COLLECTED) && class.origin.get() != Origin::Runtime && !self.is_immortal();
        // SAFETY: `foreign` has made it, since the API has no other way to make such an object.
        has_one.then(|| unsafe { self.part(-(size_of::<Tracking>() as isize)) })
    }
}

/// A mirror of `size` bytes, of which the first `zeroed` and the last word are zero.
#[inline]
pub fn mirror(class: &Type, size: usize, zeroed: usize) -> Owned {
    let words = (size_of::<Prefix>() + size).div_ceil(WORD);
    let layout = Layout::array::<usize>(words).expect("the size was checked");
    // SAFETY: the block has room for the prefix and the object, and the reference is the first.
    unsafe {
        let block = alloc::alloc(layout);
        if block.is_null() {
            alloc::handle_alloc_error(layout);
        }
        block.cast::<usize>().add(words - 1).write(0);
        block.cast::<Prefix>().write(Prefix { link: Cell::new(0), words: words as u32, has_lists: Cell::new(false) });
        let object = block.add(size_of::<Prefix>());
        object.write_bytes(0, zeroed);
        let object = Object::at(object.expose_provenance());
        object.set_count(1);
        object.set_class(class);
        Owned::adopt(object)
    }
}

/// The most that [`mirror`] takes.
pub const LARGEST_MIRROR: usize = (u32::MAX as usize - 4) * WORD;

/// # Safety
/// It is the prefix of a mirror that is not used again.
#[inline]
pub unsafe fn free_mirror(prefix: &Prefix) {
    // SAFETY: the caller's promise, and `mirror` has noted the size.
    unsafe {
        let layout = Layout::from_size_align_unchecked(prefix.words as usize * WORD, WORD);
        alloc::dealloc(ptr::with_exposed_provenance_mut(ptr::from_ref(prefix).addr()), layout);
    }
}

/// A zeroed object from the C library. `None` if there is no memory.
pub fn foreign(class: &Type, size: usize) -> Option<Owned> {
    let before = if class.has(flag::COLLECTED) { size_of::<Tracking>() } else { 0 };
    // SAFETY: the block has room for both parts, and the reference is the first.
    unsafe {
        // Unlike `calloc`, this has a cache for small blocks.
        let block = ptr::NonNull::new(libc::malloc(before.checked_add(size)?))?.cast::<u8>();
        std::hint::black_box(block).write_bytes(0, before + size);
        let object = Object::at(block.add(before).as_ptr().expose_provenance());
        object.initialize(class);
        Some(Owned::adopt(object))
    }
}

/// # Safety
/// [`foreign`] has made it for a type that is collected, and it is not used again.
pub unsafe fn free_collected(object: *mut c_void) {
    // SAFETY: the caller's promise.
    unsafe {
        let block = object.cast::<Tracking>().sub(1);
        (*block).untrack();
        libc::free(block.cast());
    }
}

impl Tracking {
    pub fn track(&self) {
        if self.is_tracked.replace(1) == 0 {
            self.next.set(NEWEST.replace(self));
            // SAFETY: an object leaves the list before it is freed.
            unsafe { self.next.get().as_ref() }.inspect(|next| next.previous.set(self));
        }
    }

    pub fn untrack(&self) {
        self.is_tracked.set(0);
        self.unlist();
    }

    fn unlist(&self) {
        let (previous, next) = (self.previous.replace(ptr::null()), self.next.replace(ptr::null()));
        // SAFETY: as in `track`.
        unsafe {
            next.as_ref().inspect(|next| next.previous.set(previous));
            match previous.as_ref() {
                Some(previous) => previous.next.set(next),
                None if ptr::eq(NEWEST.get(), self) => NEWEST.set(next),
                None => {}
            }
        }
    }
}

/// Takes one of the tracked objects that this has not given before, and that are not dying.
pub fn next_tracked() -> Option<Owned> {
    loop {
        // SAFETY: as in `track`, and the object follows.
        let object = unsafe {
            let tracking = NEWEST.get().as_ref()?;
            tracking.unlist();
            Object::at(ptr::from_ref(tracking).addr() + size_of::<Tracking>())
        };
        if object.count() > 0 {
            return Some(object.to_owned());
        }
    }
}

/// A zeroed block from the C library, which [`free_block`] or C frees.
pub fn block(size: usize) -> *mut u8 {
    // SAFETY: any size will do.
    let block = unsafe { libc::calloc(1, size.max(1)) };
    if block.is_null() {
        alloc::handle_alloc_error(Layout::new::<u8>());
    }
    block.cast()
}

/// The bytes and a zero, in a [`block`].
pub fn copy_text(text: &[u8]) -> *mut u8 {
    let copy = block(text.len() + 1);
    // SAFETY: the block has room.
    unsafe { copy.copy_from_nonoverlapping(text.as_ptr(), text.len()) };
    copy
}

/// Frees the [`block`] that a field of a mirror owns, if it has one.
pub fn free_block(field: &Cell<*mut u8>) {
    // SAFETY: such fields hold nothing else.
    unsafe { libc::free(field.replace(ptr::null_mut()).cast()) };
}
