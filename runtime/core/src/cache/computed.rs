//! The caches of the names that `getattr` and its kin have been given lately.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::NameCache;
use crate::memory::Locked;
use crate::object::attribute;
use crate::prelude::*;

struct Recent {
    cache: RefCell<Option<Rc<NameCache>>>,
    /// The hash of the last name that missed. A name gets the place when it comes twice.
    applicant: Cell<i64>,
}

static RECENT: Locked<[Recent; 512]> =
    Locked::new([const { Recent { cache: RefCell::new(None), applicant: Cell::new(0) } }; _]);

#[inline]
fn cache_of(name: &Obj<Str>) -> Option<Rc<NameCache>> {
    let hash = name.as_value().exact::<Str>()?.hash();
    let recent = &RECENT[hash as usize % RECENT.len()];
    let known = recent.cache.borrow().clone().filter(|cache| cache.name().is(name) || **cache.name() == **name);
    known.or_else(|| (recent.applicant.replace(hash) == hash).then(|| admit(recent, name)))
}

#[cold]
fn admit(recent: &Recent, name: &Obj<Str>) -> Rc<NameCache> {
    let cache = NameCache::of(name);
    recent.applicant.set(0);
    recent.cache.replace(Some(cache.clone()));
    cache
}

/// [`ops::get_attr`]
pub fn get_attr(object: &Value, name: &Obj<Str>) -> PyResult {
    cache_of(name).map_or_else(|| ops::get_attr(object, name), |cache| cache.load(object.borrowed()))
}

/// [`ops::find_attr`]
pub fn find_attr(object: &Value, name: &Obj<Str>) -> PyResult<Option<Value>> {
    cache_of(name).map_or_else(|| ops::find_attr(object, name), |cache| cache.find(object))
}

/// [`ops::set_attr`]
pub fn set_attr(object: &Value, name: &Obj<Str>, value: &Value) -> PyResult<()> {
    match cache_of(name) {
        Some(cache) => cache.store(object.borrowed(), value.clone()),
        None => ops::set_attr(object, name, value),
    }
}

/// `object.__setattr__`, for what is no class.
pub(crate) fn set_plain_attr(object: &Value, name: &Obj<Str>, value: &Value) -> PyResult<()> {
    match cache_of(name) {
        Some(cache) => cache.store_plainly(object, value.clone()),
        None => attribute::store_on_instance(object, name, Some(value)),
    }
}
