//! What happens when the last reference to an object goes.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

use super::attribute_words::word_at;
use super::header::{Flag, Header};
use super::object::{Internal, body_words};
use super::{Core, Handle, List, Locked, Payload, Str, Tuple, Value, alloc, collector, shapes, weak};
use crate::exec::thread::THREAD;
use crate::object::{foreign, lifecycle};

/// Deeper than this, an object waits until the stack has unwound, so that a long chain is freed in a loop.
const MOST_NESTED: u32 = 200;

static POSTPONED: Locked<RefCell<Vec<NonNull<Header>>>> = Locked::new(RefCell::new(Vec::new()));
static ANY_POSTPONED: Locked<Cell<bool>> = Locked::new(Cell::new(false));

/// # Safety
/// The object's count has just reached zero.
#[inline(never)]
pub(super) unsafe fn destroy(object: NonNull<Header>) {
    // SAFETY: the shape names the payload and its own routine. A plain string needs no more than its block freed.
    unsafe {
        let header = object.as_ref();
        if header.has(Flag::Mirrored) {
            return destroy_mirrored(object);
        } else if header.shape.get() == Core::Str.shape()
            && !header.has(Flag::Interned)
            && let Some(words) = object.add(1).cast::<Str>().as_ref().plain_words()
        {
            return alloc::free(object.cast(), words);
        }
        (shapes::info(header.shape.get()).layout.destroy)(object)
    }
}

/// # Safety
/// As [`destroy`].
#[cold]
#[inline(never)]
unsafe fn destroy_mirrored(object: NonNull<Header>) {
    // SAFETY: the object is whole until it is parted from its mirror, and is not used after that.
    unsafe {
        let (value, bridge) = (ManuallyDrop::new(Value::from_header(object)), foreign::bridge());
        if awaits_finalizer(&value) && ((bridge.adopt)(&value) || survives_finalizer(object)) {
            return;
        }
        if let Some(mirror) = (bridge.adopt_or_part)(&value) {
            value.set_mirrored(false);
            destroy(object);
            (bridge.free)(mirror);
        }
    }
}

/// The routine for objects with this payload.
pub(super) const fn routine<T: Payload>() -> unsafe fn(NonNull<Header>) {
    match T::CORE {
        Some(Core::Object) => destroy_instance::<T>,
        Some(Core::Tuple) => destroy_tuple,
        Some(Core::List) => destroy_list,
        _ if !T::HOLDS_OBJECTS => destroy_leaf::<T>,
        _ => destroy_as::<T>,
    }
}

// Most instances, tuples and lists take nothing with them. Their routines call nothing, and so save no registers. At the
// first thing that they cannot do, they leave what remains to `destroy_as`.

/// # Safety
/// As [`destroy_as`], and a `T` needs no drop.
unsafe fn destroy_instance<T: Payload>(object: NonNull<Header>) {
    // SAFETY: as in `destroy_as`. A word is emptied when its reference goes, so that none is dropped twice.
    unsafe {
        let header = object.as_ref();
        let info = shapes::info(header.shape.get());
        let words = info.words as usize;
        if !info.counts_class || info.class().may_have_finalizer() || header.has(Flag::WeaklyReferenced) {
            return destroy_as::<T>(object);
        }
        for index in 0..words {
            let word = word_at(object, index).cast::<Option<Value>>();
            if let Some(value) = word.as_ref().as_ref().filter(|value| value.is_heap()) {
                if !value.release_unless_last() {
                    return destroy_as::<T>(object);
                }
                word.write(None);
            }
        }
        if !info.class().as_value().release_unless_last() {
            return destroy_as::<T>(object);
        }
        collector::untrack(header);
        alloc::free(object.cast::<u64>().sub(words).cast(), words + body_words::<T>());
    }
}

/// # Safety
/// As [`destroy_as`], and a `T` holds no objects.
unsafe fn destroy_leaf<T: Payload>(object: NonNull<Header>) {
    // SAFETY: as in `destroy_as`. An instance of a built-in class that has no words is not tracked.
    unsafe {
        let (header, payload) = (object.as_ref(), object.add(1).cast::<T>());
        let info = shapes::info(header.shape.get());
        if info.counts_class
            || info.words > 0
            || header.has(Flag::WeaklyReferenced)
            || payload.as_ref().needs_finalizing()
        {
            return destroy_as::<T>(object);
        }
        T::forget(&ManuallyDrop::new(Value::from_header(object)), Internal(()));
        let size = body_words::<T>() + payload.as_ref().tail_words(Internal(()));
        payload.drop_in_place();
        alloc::free(object.cast(), size);
    }
}

/// # Safety
/// As [`destroy`], and the payload is a tuple.
unsafe fn destroy_tuple(object: NonNull<Header>) {
    // SAFETY: as in `destroy_instance`. A plain tuple has no words, no finaliser and no weak references.
    unsafe {
        let (header, tuple) = (object.as_ref(), object.add(1).cast::<Tuple>().as_ref());
        if header.shape.get() != Core::Tuple.shape() || !tuple.release_shared_items() {
            return destroy_as::<Tuple>(object);
        }
        collector::untrack(header);
        alloc::free(object.cast(), body_words::<Tuple>() + tuple.len());
    }
}

/// # Safety
/// As [`destroy`], and the payload is a list.
unsafe fn destroy_list(object: NonNull<Header>) {
    // SAFETY: as in `destroy_tuple`.
    unsafe {
        let (header, list) = (object.as_ref(), object.add(1).cast::<List>());
        if header.shape.get() != Core::List.shape() || !list.as_ref().release_shared_items() {
            return destroy_as::<List>(object);
        }
        collector::untrack(header);
        let items = list.as_ref().swap(Vec::new());
        alloc::free(object.cast(), body_words::<List>());
        super::recycle(items);
    }
}

/// # Safety
/// As [`destroy`], and the payload is a `T`.
#[inline(always)]
unsafe fn destroy_as<T: Payload>(object: NonNull<Header>) {
    // SAFETY: the caller's promise.
    unsafe {
        match T::CORE {
            Some(core) if object.as_ref().shape.get() == core.shape() => take_apart::<T, true>(object),
            _ => take_apart::<T, false>(object),
        }
    }
}

/// # Safety
/// As [`destroy_as`]. If `IS_CORE`, the object has the core shape of its payload.
#[inline(never)]
unsafe fn take_apart<T: Payload, const IS_CORE: bool>(object: NonNull<Header>) {
    // SAFETY: nothing else refers to the object, and each part of it is dropped once before its block is freed.
    unsafe {
        let (header, payload) = (object.as_ref(), object.add(1).cast::<T>());
        let mut info = shapes::info(header.shape.get());
        if payload.as_ref().needs_finalizing() || !IS_CORE && info.counts_class && info.class().may_have_finalizer() {
            if survives_finalizer(object) {
                return;
            }
            // The finaliser may have set attributes, or even the class.
            info = shapes::info(header.shape.get());
        }
        collector::untrack(header);
        T::forget(&ManuallyDrop::new(Value::from_header(object)), Internal(()));
        if header.has(Flag::WeaklyReferenced) {
            weak::notify(weak::detach(object));
        }
        let words = T::CORE.filter(|_| IS_CORE).map_or(info.words as usize, Core::words);
        let nests = T::HOLDS_OBJECTS || words > 0;
        if nests {
            if THREAD.destructions.get() >= MOST_NESTED {
                return postpone(object);
            }
            THREAD.destructions.set(THREAD.destructions.get() + 1);
        }
        let size = words + body_words::<T>() + payload.as_ref().tail_words(Internal(()));
        for index in 0..words {
            word_at(object, index).drop_in_place();
        }
        payload.drop_in_place();
        alloc::free(object.cast::<u64>().sub(words).cast(), size);
        if !IS_CORE && info.counts_class {
            drop(std::ptr::read(info.class()));
        }
        if nests {
            if ANY_POSTPONED.get() && THREAD.destructions.get() == 1 {
                destroy_postponed();
            }
            THREAD.destructions.set(THREAD.destructions.get() - 1);
        }
    }
}

/// Lends the object to its finaliser, which may keep it.
#[inline(never)]
unsafe fn survives_finalizer(object: NonNull<Header>) -> bool {
    // SAFETY: the object is whole, and the reference added here is taken back below rather than dropped.
    let (header, value) = unsafe { (object.as_ref(), ManuallyDrop::new(Value::from_header(object))) };
    header.retain();
    finalize(&value);
    // Python 2 calls `__del__` each time.
    if value.with_class(|class| class.style.get() != 0) {
        value.set_flag(Flag::Finalized, false);
    }
    !header.release()
}

fn has_del(object: &Value) -> bool {
    let info = shapes::info(object.shape());
    info.counts_class && lifecycle::has_finalizer(info.class())
}

/// Whether the object has a finaliser that has not run.
pub(crate) fn awaits_finalizer(object: &Value) -> bool {
    !object.has_flag(Flag::Finalized)
        && (has_del(object) || (shapes::info(object.shape()).layout.needs_finalizing)(object))
}

/// Runs the object's finalisers, unless they have run. Tells whether any did.
pub(super) fn finalize(object: &Value) -> bool {
    if !awaits_finalizer(object) {
        return false;
    }
    let (info, has_del) = (shapes::info(object.shape()), has_del(object));
    object.set_flag(Flag::Finalized, true);
    // What a finaliser frees must be gone when it returns, however deep the destruction around it is.
    let nesting = THREAD.destructions.replace(0);
    crate::exceptions::keeping_pending(|| {
        if has_del {
            lifecycle::call_finalizer(object);
        }
        if (info.layout.needs_finalizing)(object) {
            (info.layout.finalize)(object);
        }
    });
    THREAD.destructions.set(nesting);
    true
}

#[cold]
fn postpone(object: NonNull<Header>) {
    POSTPONED.borrow_mut().push(object);
    ANY_POSTPONED.set(true);
}

#[cold]
fn destroy_postponed() {
    let next = || POSTPONED.borrow_mut().pop();
    while let Some(object) = next() {
        // SAFETY: its count was zero when it was postponed, and nothing could reach it since.
        unsafe { destroy(object) }
    }
    ANY_POSTPONED.set(false);
}
