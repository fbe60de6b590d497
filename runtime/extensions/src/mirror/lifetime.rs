//! The end of a pair, and of an object that only C has seen.

use std::cell::{Cell, RefCell};

use ophid_runtime::memory::Locked;

use super::links::{self, Link};
use super::{containers, realize};
use crate::abi::allocation;
use crate::api::buffers;
use crate::boundary::finish_with;
use crate::classes;
use crate::prelude::*;

/// Deeper than this, an object waits until the stack has unwound, so that a long chain is freed in a loop.
const MOST_NESTED: usize = 100;

/// An object whose type's `tp_dealloc` is running.
struct Dying {
    address: usize,
    is_finalized: bool,
    /// The value that it has got since, if its type has shown it to Python.
    revived: Option<Value>,
}

static DYING: Locked<RefCell<Vec<Dying>>> = Locked::new(RefCell::new(Vec::new()));
static DEPTH: Locked<Cell<usize>> = Locked::new(Cell::new(0));
static POSTPONED: Locked<RefCell<Vec<(usize, bool)>>> = Locked::new(RefCell::new(Vec::new()));

/// # Safety
/// Its count has just reached zero.
#[inline]
pub unsafe fn last_reference_gone(object: &Object) {
    // SAFETY: the caller's promise.
    unsafe {
        match Link::of(object) {
            Some(link) if link.is_held() => links::change_roles(object, link),
            // C has dropped a reference that it did not own, and CPython would have crashed sooner or later.
            Some(_) => object.set_count(1),
            None => destroy(object, false),
        }
    }
}

pub(crate) fn adopt(value: &Value) -> bool {
    let object = links::existing_mirror(value).filter(|object| object.count() > 1);
    object.inspect(|object| links::let_mirror_hold(object, value)).is_some()
}

pub(crate) fn adopt_or_part(value: &Value) -> Option<usize> {
    let object = links::existing_mirror(value)?;
    if object.count() > 1 {
        links::let_mirror_hold(object, value);
        return None;
    }
    links::part(object, value);
    // The value's end may run any code, which must not find the mirror among those that the collector is to adopt.
    object.set_count(0);
    Some(object.address())
}

pub(crate) fn free(address: usize) {
    // SAFETY: `adopt_or_part` has given it, so nothing refers to it.
    let object = unsafe { Object::at(address) };
    if object.prefix().is_some() && object.as_capsule().is_none() {
        // SAFETY: as above.
        return unsafe { destroy(object, true) };
    }
    exceptions::keeping_pending(|| {
        // SAFETY: as above.
        if let Err(raised) = finish_with(|| unsafe { destroy(object, true) }) {
            exceptions::report_unraisable(raised, "while freeing an object of an extension", &Value::NONE);
        }
    });
}

/// # Safety
/// It has neither references nor a link.
#[inline]
unsafe fn destroy(object: &Object, is_finalized: bool) {
    // SAFETY: the caller's promise.
    unsafe {
        match (object.view(), object.prefix()) {
            (View::Int(_) | View::Float(_) | View::Bytes(_) | View::Plain, Some(prefix)) => {
                allocation::free_mirror(prefix)
            }
            (View::Str(text), Some(prefix)) if text.wide_parts().is_none() => allocation::free_mirror(prefix),
            _ => destroy_in_turn(object, is_finalized),
        }
    }
}

/// # Safety
/// As [`destroy`].
unsafe fn destroy_in_turn(object: &Object, is_finalized: bool) {
    if DEPTH.get() >= MOST_NESTED {
        object.tracking().inspect(|tracking| tracking.untrack());
        return POSTPONED.borrow_mut().push((object.address(), is_finalized));
    }
    DEPTH.set(DEPTH.get() + 1);
    deallocate(object, is_finalized);
    let next = || POSTPONED.borrow_mut().pop();
    while DEPTH.get() == 1
        && let Some((address, is_finalized)) = next()
    {
        // SAFETY: it has waited as it was.
        deallocate(unsafe { Object::at(address) }, is_finalized);
    }
    DEPTH.set(DEPTH.get() - 1);
}

fn deallocate(object: &Object, is_finalized: bool) {
    let (class, address) = (object.class(), object.address());
    if class.origin.get() == Origin::Runtime {
        return free_built_in(object);
    }
    object.tracking().filter(|_| is_finalized).inspect(|tracking| tracking.is_finalized.set(1));
    DYING.borrow_mut().push(Dying { address, is_finalized, revived: None });
    class.dealloc.get().unwrap_or(free_built_in)(object);
    // Another thread may have begun one of its own meanwhile.
    let place = DYING.borrow().iter().rposition(|dying| dying.address == address);
    let revived = place.and_then(|place| DYING.borrow_mut().remove(place).revived);
    if let Some(value) = revived {
        links::forget(address, true, &value);
    }
}

/// For an object that has just got a value. If that is while it is being freed, the pair ends with the mirror.
#[inline]
pub(super) fn note_revival(object: &Object, value: &Value) {
    if let Some(dying) = DYING.borrow_mut().iter_mut().rfind(|dying| dying.address == object.address()) {
        dying.revived = Some(value.clone());
        value.skip_finalizer();
    }
}

/// Runs a dying object's `tp_finalize`, unless its value has. Tells whether that has kept the object alive.
pub fn survives_finalizer(object: &Object) -> bool {
    let with_entry = |act: fn(&mut Dying) -> Option<Value>| {
        DYING.borrow_mut().iter_mut().rfind(|dying| dying.address == object.address()).and_then(act)
    };
    let has_run = with_entry(|dying| std::mem::replace(&mut dying.is_finalized, true).then_some(Value::NONE)).is_some();
    let has_run = has_run | object.tracking().is_some_and(|tracking| tracking.is_finalized.replace(1) != 0);
    let Some(finalize) = object.class().finalize.get().filter(|_| !has_run) else { return false };
    object.set_count(1);
    finalize(object);
    if let Some(value) = with_entry(|dying| dying.revived.take())
        && object.count() == 2
        && value.own_reference_count() == Some(1)
    {
        links::part(object, &value);
        object.release_shared();
    }
    object.release_shared();
    containers::catch_up();
    object.count() > 0
}

/// The `tp_dealloc` of the runtime's types, which those of their C subtypes end with.
pub extern "C" fn free_built_in(object: &Object) {
    match object.view() {
        View::Str(text) => {
            text.wide_parts().inspect(|parts| allocation::free_block(&parts.utf8));
            text.separate_data().into_iter().for_each(allocation::free_block);
        }
        View::List(list) => list.free_items(),
        View::Dict(dict) => drop(dict.loans.take()),
        View::MemoryView(view) => buffers::forget_memory_view(view),
        View::Capsule(capsule) if let Some(destructor) = capsule.destructor.get() => {
            object.set_count(1);
            destructor(object);
        }
        View::Exception(exception) => drop(exception.stop_value().and_then(Field::take)),
        View::Type(class) => return classes::free_type(class),
        _ => {}
    }
    object.view().references().iter().rev().for_each(|field| drop(field.take()));
    match object.prefix() {
        // SAFETY: this is its end.
        Some(prefix) => unsafe { allocation::free_mirror(prefix) },
        None => {
            object.class().free.get().into_iter().for_each(|free| free(std::ptr::from_ref(object).cast_mut().cast()))
        }
    }
}

/// The `tp_dealloc` of a heap type that has none of its own.
pub extern "C" fn free_derived(object: &Object) {
    let class = object.class();
    let is_derived = |class: &&Type| {
        class.dealloc.get().is_some_and(|it| std::ptr::fn_addr_eq(it, free_derived as extern "C" fn(&Object)))
    };
    let Some(base) = class.lineage().skip_while(|it| !is_derived(it)).find(|it| !is_derived(it)) else { return };
    if class.origin.get() == Origin::Foreign && survives_finalizer(object) {
        return;
    }
    classes::derived::fields(object).for_each(|field| drop(field.take()));
    if base.dict_offset.get() == 0 {
        realize::dict_field(object).and_then(Field::take);
    }
    // SAFETY: the instance has held this reference, and a base that is a heap type gives it up itself.
    let _class =
        (class.is_held_by_instances() && !base.is_held_by_instances()).then(|| unsafe { Owned::adopt(&class.head) });
    base.dealloc.get().unwrap_or(free_built_in)(object);
}
