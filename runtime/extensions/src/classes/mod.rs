//! Classes and types: the mirrors of Python's classes, and the classes for the types that C defines.
#![allow(unsafe_code)]

pub mod derived;
pub mod describe;
mod export;
pub mod functions;
pub mod instance_method;
pub mod members;
pub mod ready;
pub mod slots;
pub mod spec;
mod trampolines;
mod wrappers;

use std::cell::RefCell;
use std::collections::BTreeSet;

pub use export::{class_changed, export, export_statics, retyped};
use ophid_runtime::memory::Locked;

use crate::abi::allocation;
use crate::mirror::{self, text};
use crate::prelude::*;

/// The address of each type that is ready.
static KNOWN: Locked<RefCell<BTreeSet<usize>>> = Locked::new(RefCell::new(BTreeSet::new()));

pub fn is_known_type(address: usize) -> bool {
    KNOWN.borrow().contains(&address)
}

fn link_type(mirror: &Type, class: &Obj<Class>) {
    KNOWN.borrow_mut().insert(mirror.head.address());
    mirror.link.set(0);
    mirror::link(&mirror.head, class.as_value());
}

#[inline]
pub fn type_of(class: &Obj<Class>) -> &Type {
    if !class.as_value().is_mirrored() {
        export(class);
    }
    mirror::existing_mirror(class.as_value()).and_then(Object::as_type).expect("a class keeps its mirror")
}

/// Makes a type from C ready if it is not.
#[inline]
pub fn class_of(mirror: &Type) -> PyResult<Obj<Class>> {
    if mirror.link.get() == 0 {
        ready::ready(mirror)?;
    }
    mirror::linked_class(mirror).ok_or_else(bad_call)
}

/// `PyType_GenericAlloc`, but the object is not tracked. `None` if there is no memory.
pub fn allocate(class: &Type, items: usize) -> Option<Owned> {
    let (basic_size, item_size) = (class.basic_size.get() as usize, class.item_size.get() as usize);
    // One more item holds the zero after a text, or the end of a table.
    let size = item_size.checked_mul(items.checked_add(1)?)?.checked_add(basic_size.max(size_of::<Object>()))?;
    let object = if class.origin.get() == Origin::Runtime && class.kind.get() != Kind::Type {
        text::ensure_room(size, 1).map_err(Raised::catch).ok()?;
        allocation::mirror(class, size, size)
    } else {
        allocation::foreign(class, size.next_multiple_of(size_of::<usize>()))?
    };
    if item_size > 0 {
        // SAFETY: an object that has items has their number after its head.
        unsafe { object.part::<std::cell::Cell<usize>>(size_of::<Object>() as isize) }.set(items);
    }
    Some(object)
}

/// Only the mirror of one of the program's classes is ever freed, and a type that C has failed to make ready.
pub fn free_type(mirror: &Type) {
    let Some(heap) = mirror.as_heap().filter(|_| mirror.has(flag::READY)) else { return };
    KNOWN.borrow_mut().remove(&mirror.head.address());
    mirror.dict.peek().and_then(Object::as_dict).inspect(|dict| dict.owner.set(0));
    for field in [&mirror.dict, &mirror.mro, &mirror.bases, &mirror.base, &heap.name, &heap.qualname] {
        field.take();
    }
    allocation::free_block(&heap.name_storage);
    // SAFETY: `allocate` has made it, as an instance of a type that is collected.
    unsafe { allocation::free_collected(std::ptr::from_ref(mirror).cast_mut().cast()) };
}
