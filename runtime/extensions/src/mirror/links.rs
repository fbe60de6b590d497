//! How each half of a pair finds the other.

use std::cell::Cell;
use std::mem::ManuallyDrop;

use ophid_runtime::memory::Locked;

use super::address_map::AddressMap;
use crate::prelude::*;

/// The address of each mirror, by the identity of its value.
static MIRRORS: Locked<AddressMap> = Locked::new(AddressMap::new());
/// The link of each object that has no room for one, by its address. C may have put such an object anywhere.
static FOREIGN: Locked<AddressMap> = Locked::new(AddressMap::new());

/// The identity of a mirror's value, and in the lowest bit whether the mirror holds that.
#[derive(Clone, Copy)]
pub(super) struct Link(u64);

const HELD: u64 = 1;

#[inline(always)]
fn own_place(object: &Object) -> Option<&Cell<u64>> {
    object.prefix().map(|prefix| &prefix.link).or_else(|| object.as_type().map(|class| &class.link))
}

impl Link {
    /// Not for `True` or `False`.
    #[inline(always)]
    pub fn of(object: &Object) -> Option<Link> {
        let word = own_place(object).map_or_else(|| FOREIGN.get(object.address()), Cell::get);
        (word != 0).then_some(Link(word))
    }

    #[inline(always)]
    pub fn of_type(class: &Type) -> Option<Link> {
        Some(Link(class.link.get())).filter(|link| link.0 != 0)
    }

    #[inline(always)]
    fn store(self, object: &Object) {
        match own_place(object) {
            Some(place) => place.set(self.0),
            None => FOREIGN.set(object.address(), self.0),
        }
    }

    pub fn is_held(self) -> bool {
        self.0 & HELD != 0
    }

    /// Not to be kept while the mirror may go.
    #[inline(always)]
    pub fn peek(self) -> ManuallyDrop<Value> {
        // SAFETY: a value is parted from its mirror before it dies.
        unsafe { Value::from_identity(self.0 & !HELD) }
    }

    #[inline(always)]
    pub fn value(self) -> Value {
        Value::clone(&self.peek())
    }
}

pub fn is_linked(object: &Object) -> bool {
    super::immediate(object).is_none() && Link::of(object).is_some()
}

#[inline(always)]
pub fn existing_mirror(value: &Value) -> Option<&Object> {
    if value.is_mirrored() { find(value.identity()) } else { None }
}

/// The mirror of the value that has this identity now, if there is one. It is borrowed from that value.
#[inline(always)]
pub(super) fn find<'a>(identity: u64) -> Option<&'a Object> {
    let address = MIRRORS.get(identity as usize);
    // SAFETY: the map has only the mirrors of live pairs.
    (address != 0).then(|| unsafe { Object::at(address as usize) })
}

/// Makes a pair of two that are in none, in which the value holds the mirror.
#[inline]
pub fn link(object: &Object, value: &Value) {
    value.set_mirrored(true);
    MIRRORS.set(value.identity() as usize, object.address() as u64);
    Link(value.identity()).store(object);
    object.retain();
}

/// Ends a pair. The caller accounts for the reference that one half has held.
#[inline]
pub(super) fn part(object: &Object, value: &Value) {
    if let Some(place) = own_place(object) {
        place.set(0);
    }
    if matches!(object.class().kind.get(), Kind::List | Kind::Dict | Kind::Set | Kind::ByteArray) {
        value.watch(false);
    }
    forget(object.address(), own_place(object).is_none(), value);
}

/// [`part`] for a mirror that may have been freed.
#[inline]
pub(super) fn forget(address: usize, is_foreign: bool, value: &Value) {
    value.set_mirrored(false);
    MIRRORS.set(value.identity() as usize, 0);
    if is_foreign {
        FOREIGN.set(address, 0);
    }
}

/// For a mirror that C has references to, and whose value has lost its last.
pub(super) fn let_mirror_hold(object: &Object, value: &Value) {
    std::mem::forget(value.clone());
    Link(value.identity() | HELD).store(object);
    object.release_shared();
}

/// Turns that round again, if the mirror holds the value. The value may die of it.
pub(super) fn let_value_hold(object: &Object) {
    if let Some(link) = Link::of(object).filter(|link| link.is_held()) {
        change_roles(object, link);
    }
}

/// [`let_value_hold`] for a link that is known to be held.
#[inline]
pub(super) fn change_roles(object: &Object, link: Link) {
    Link(link.0 & !HELD).store(object);
    object.retain();
    drop(ManuallyDrop::into_inner(link.peek()));
}
