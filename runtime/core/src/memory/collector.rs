//! Finds the garbage that reference counts miss: cycles.
//!
//! An object is garbage when all its references come from other garbage. Subtracting the references that a
//! generation's objects hold to each other leaves those from outside, so no roots need to be known. Collection runs
//! only where a program polls, never inside an allocation.

use std::cell::{Cell, UnsafeCell};
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

use super::header::{Flag, Header};
use super::{Handle, Locked, Value, Visitor, destroy, pacing, shapes, weak};
use crate::exec::interrupt::{self, Interrupt};
use crate::object::foreign;

pub(super) const YOUNG: usize = 0;
/// Survivors of one young collection. Only the program asks to examine them short of a full collection, so they
/// cost no more than old ones.
pub(super) const MIDDLE: usize = 1;
pub const OLD: usize = 2;
/// Never examined: `gc.freeze`.
pub const PERMANENT: usize = 3;
/// The objects under examination, of any age.
const SUSPECTS: usize = 4;

/// `Header::tracked` is `(index + 1) << LIST_BITS | list`.
static LISTS: Locked<[UnsafeCell<Vec<NonNull<Header>>>; 5]> = Locked::new([const { UnsafeCell::new(Vec::new()) }; 5]);
const LIST_BITS: u32 = 3;
const LIST_MASK: usize = (1 << LIST_BITS) - 1;
const MOST_TRACKED: usize = (1 << (u32::BITS - LIST_BITS)) - 1;

static RUNNING: Locked<Cell<bool>> = Locked::new(Cell::new(false));
const LONG_LIST: usize = 10_000;

/// `change` must not reach the lists again.
#[inline(always)]
fn with_list<R>(list: usize, change: impl FnOnce(&mut Vec<NonNull<Header>>) -> R) -> R {
    // SAFETY: the contract above; `list` is one of the five constants, here and in every header.
    change(unsafe { &mut *LISTS.get_unchecked(list).get() })
}

/// Returns the new length of the list.
#[inline(always)]
unsafe fn enlist(object: NonNull<Header>, list: usize) -> usize {
    with_list(list, |objects| {
        // An object that finds no room stays untracked, which only keeps its cycle alive.
        let place = if objects.len() < MOST_TRACKED {
            objects.push(object);
            objects.len() << LIST_BITS | list
        } else {
            0
        };
        // SAFETY: the caller passes a live object.
        unsafe { object.as_ref() }.tracked.set(place as u32);
        objects.len()
    })
}

/// # Safety
/// The object is live and untracked.
#[inline(always)]
pub(super) unsafe fn track(object: NonNull<Header>) {
    // SAFETY: the caller's promise.
    if unsafe { enlist(object, YOUNG) } == pacing::young_limit() {
        interrupt::request(Interrupt::Collect);
    }
}

/// Whether [`track`] would have nothing to call.
#[inline(always)]
pub(super) fn has_room() -> bool {
    with_list(YOUNG, |objects| objects.len() != objects.capacity() && objects.len() < MOST_TRACKED)
}

#[inline(always)]
pub(super) fn untrack(header: &Header) {
    let place = header.tracked.get();
    if place != 0 {
        with_list(place as usize & LIST_MASK, |objects| {
            let index = (place as usize >> LIST_BITS) - 1;
            // SAFETY: the object is at that index, so the list is not empty, and every object in it is live.
            unsafe {
                let last = objects.pop().unwrap_unchecked();
                if index < objects.len() {
                    *objects.get_unchecked_mut(index) = last;
                    last.as_ref().tracked.set(place);
                }
            }
        });
        header.tracked.set(0);
    }
}

#[inline(always)]
pub fn is_tracked(value: &Value) -> bool {
    value.header().is_some_and(|header| header.tracked.get() != 0)
}

fn move_all(from: usize, to: usize) {
    let objects = with_list(from, std::mem::take);
    let emptied = enlist_all(objects, to);
    if from == YOUNG {
        with_list(from, |list| *list = emptied);
    }
}

/// Gives an empty vector back. An empty list takes over the storage of a long one, rather than a copy of it.
fn enlist_all(mut objects: Vec<NonNull<Header>>, to: usize) -> Vec<NonNull<Header>> {
    if with_list(to, |list| list.is_empty()) && objects.len() > LONG_LIST {
        for (index, object) in objects.iter().enumerate() {
            // SAFETY: a listed object is live.
            unsafe { object.as_ref() }.tracked.set(((index + 1) << LIST_BITS | to) as u32);
        }
        return with_list(to, |list| std::mem::replace(list, objects));
    }
    for object in objects.drain(..) {
        // SAFETY: a listed object is live.
        unsafe { enlist(object, to) };
    }
    objects
}

fn lend(object: NonNull<Header>) -> ManuallyDrop<Value> {
    // SAFETY: a listed object is live, and the value is never dropped.
    ManuallyDrop::new(unsafe { Value::from_header(object) })
}

/// Visits everything that `object` refers to.
pub fn trace_object(object: &Value, visit: &mut Visitor) {
    let Some(shape) = object.heap_shape() else { return };
    let info = shapes::info(shape);
    object
        .attribute_words()
        .for_each(|word| word.peek(|content| content.iter().filter(|it| it.is_heap()).for_each(&mut *visit)));
    (info.layout.trace)(object, visit);
    if info.counts_class {
        visit(info.class().as_value());
    }
}

/// With what its mirror refers to.
#[inline(always)]
fn trace_all(object: &Value, visit: &mut Visitor) {
    trace_object(object, visit);
    if object.is_mirrored() {
        (foreign::bridge().trace)(object, visit);
    }
}

/// Moves the suspects that something outside them can reach to another list.
fn acquit_reachable(to: usize) {
    let mut suspects = with_list(SUSPECTS, std::mem::take);
    let index_of = |value: &Value| {
        let place = value.header()?.tracked.get() as usize;
        (place & LIST_MASK == SUSPECTS).then(|| (place >> LIST_BITS) - 1)
    };
    // A count that does not fit stays at the most, and so keeps its object alive.
    let count =
        |object: &NonNull<Header>| u32::try_from(lend(*object).reference_count().unwrap_or(0)).unwrap_or(u32::MAX);
    let mut outside: Vec<u32> = suspects.iter().map(count).collect();
    for object in &suspects {
        trace_all(&lend(*object), &mut |child| {
            if let Some(count) = index_of(child).map(|index| &mut outside[index]) {
                *count = count.wrapping_sub((*count != u32::MAX).into());
            }
        });
    }
    let mut pending: Vec<u32> = (0..suspects.len() as u32).filter(|index| outside[*index as usize] != 0).collect();
    let mut unreached = suspects.len() - pending.len();
    while unreached > 0
        && let Some(index) = pending.pop()
    {
        trace_all(&lend(suspects[index as usize]), &mut |child| {
            if let Some(index) = index_of(child).filter(|index| outside[*index] == 0) {
                outside[index] = 1;
                unreached -= 1;
                pending.push(index as u32);
            }
        });
    }
    let mut references = outside.into_iter();
    let garbage = suspects.extract_if(.., |_| references.next() == Some(0)).collect();
    enlist_all(suspects, to);
    enlist_all(garbage, SUSPECTS);
}

/// The objects of a generation.
pub fn listed(list: usize) -> Vec<Value> {
    assert!(list <= SUSPECTS);
    with_list(list, |objects| objects.iter().map(|object| Value::clone(&lend(*object))).collect())
}

/// Every tracked object that is not frozen.
pub fn tracked_objects() -> Vec<Value> {
    [OLD, MIDDLE, YOUNG].into_iter().flat_map(listed).collect()
}

pub fn freeze() {
    [OLD, MIDDLE, YOUNG].into_iter().for_each(|list| move_all(list, PERMANENT));
}

pub fn unfreeze() {
    move_all(PERMANENT, OLD);
}

/// Whether `test`, which must run no Python code, holds for a tracked object.
pub(crate) fn any_tracked(test: fn(&Value) -> bool) -> bool {
    let at = |list, index| with_list(list, |objects| objects.get(index).copied());
    (YOUNG..=PERMANENT).any(|list| (0..).map_while(|index| at(list, index)).any(|object| test(&lend(object))))
}

/// The number of objects in a generation.
pub fn count(generation: usize) -> usize {
    assert!(generation <= PERMANENT);
    with_list(generation, |objects| objects.len())
}

/// Runs weak reference callbacks and finalisers. Tells whether any ran, and so may have resurrected something.
fn say_farewell(garbage: &[Value]) -> bool {
    let is_garbage =
        |value: &Value| value.header().is_some_and(|header| header.tracked.get() as usize & LIST_MASK == SUSPECTS);
    let mut references = Vec::new();
    for object in garbage.iter().filter(|object| object.has_flag(Flag::WeaklyReferenced)) {
        references.extend(weak::detach(object.pointer()).into_iter().filter(|weak| !is_garbage(weak.as_value())));
    }
    // A callback that is garbage itself must never run: it would find its objects emptied.
    let callbacks: Vec<_> =
        garbage.iter().filter_map(|object| object.downcast::<weak::Weak>()?.callback.take()).collect();
    drop(callbacks);
    weak::notify(references);
    garbage.iter().filter(|object| destroy::finalize(object)).count() > 0
}

/// Collects the young objects, or all. Returns how many were garbage.
pub fn collect(full: bool) -> usize {
    collect_generation(if full { OLD } else { YOUNG }, |_| false)
}

/// Collects a generation and the younger ones. `spares` sees the garbage, and tells whether to leave it whole.
pub fn collect_generation(generation: usize, spares: fn(&[Value]) -> bool) -> usize {
    if RUNNING.replace(true) {
        return 0;
    }
    foreign::installed().inspect(|bridge| (bridge.before_collection)());
    let next = OLD.min(generation + 1);
    (YOUNG..=generation.min(OLD)).rev().for_each(|list| move_all(list, SUSPECTS));
    acquit_reachable(next);
    let set_aside = crate::dialect::current().map(|dialect| (dialect.set_aside)(&listed(SUSPECTS)));
    set_aside.iter().for_each(|_| acquit_reachable(next));
    if say_farewell(&listed(SUSPECTS)) {
        acquit_reachable(next);
    }
    let garbage = listed(SUSPECTS);
    move_all(SUSPECTS, next);
    if !spares(&garbage) {
        take_apart(&garbage);
    }
    let found = garbage.len();
    drop(garbage);
    let found = found + set_aside.map_or(0, |settle| settle());
    RUNNING.set(false);
    pacing::note_collection(generation);
    found
}

fn take_apart(garbage: &[Value]) {
    for object in garbage.iter().filter(|object| object.has_flag(Flag::WeaklyReferenced)) {
        weak::detach(object.pointer());
    }
    for object in garbage.iter().filter(|object| object.is_mirrored()) {
        (foreign::bridge().release)(object);
    }
    for object in garbage {
        object.attribute_words().for_each(|word| drop(word.take()));
        (shapes::info(object.shape()).layout.release)(object);
    }
}
