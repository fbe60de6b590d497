//! For each attribute name, the ways that are known for it, by shape. All its sites share them.

use std::cell::{Cell, RefCell, UnsafeCell};
use std::collections::HashMap;

use foldhash::fast::FixedState;

use super::resolve::Way;
use super::{AttributeCache, Site};
use crate::memory::{Locked, ShapeId};
use crate::prelude::*;

const FEWEST_ROWS: usize = 4;
const MOST_ROWS: usize = 1024;

/// Direct-mapped, and doubled on a collision, so that a site which sees many classes still finds each at once.
#[derive(Default)]
pub(super) struct Ways(UnsafeCell<Box<[(ShapeId, Way)]>>);

impl Ways {
    #[inline(always)]
    pub fn get(&self, shape: ShapeId) -> Option<Way> {
        // SAFETY: no borrow of the rows outlives a method, and none of those runs other code.
        let rows = unsafe { &*self.0.get() };
        rows.get(shape.index() & rows.len().wrapping_sub(1)).filter(|row| row.0 == shape).map(|row| row.1)
    }

    pub fn set(&self, shape: ShapeId, way: Way) {
        // SAFETY: as in `get`.
        let rows = unsafe { &mut *self.0.get() };
        let is_free = |row: &(ShapeId, Way)| row.0 == ShapeId::NONE || row.0 == shape;
        while rows.len() < MOST_ROWS && !rows.get(shape.index() & rows.len().wrapping_sub(1)).is_some_and(is_free) {
            let length = FEWEST_ROWS.max(rows.len() * 2);
            let old = std::mem::replace(rows, vec![(ShapeId::NONE, Way::Generic); length].into());
            old.iter().filter(|row| row.0 != ShapeId::NONE).for_each(|row| rows[row.0.index() & (length - 1)] = *row);
        }
        rows[shape.index() & (rows.len() - 1)] = (shape, way);
    }

    fn clear(&self) {
        // SAFETY: as in `get`.
        unsafe { &mut *self.0.get() }.fill((ShapeId::NONE, Way::Generic));
    }
}

#[derive(Default)]
pub(super) struct NameCache {
    pub loads: Ways,
    pub stores: Ways,
    pub is_used: Cell<bool>,
    sites: RefCell<Vec<&'static Site>>,
    /// Those of the rows that are filled in the tables of this name.
    pub tags: RefCell<Vec<&'static Cell<ShapeId>>>,
}

impl NameCache {
    fn clear(&self) {
        if self.is_used.replace(false) {
            self.loads.clear();
            self.stores.clear();
            self.sites.borrow().iter().for_each(|site| site.clear());
            self.tags.borrow_mut().drain(..).for_each(|tag| tag.set(ShapeId::NONE));
        }
    }
}

/// By the identity of the name, which its sites keep alive.
static CACHES: Locked<RefCell<HashMap<u64, &'static NameCache, FixedState>>> =
    Locked::new(RefCell::new(HashMap::with_hasher(FixedState::with_seed(0))));

pub(super) fn register(site: &'static Site) -> &'static NameCache {
    let key = site.name().as_value().identity();
    let cache = *CACHES.borrow_mut().entry(key).or_insert_with(|| Box::leak(Box::default()));
    cache.sites.borrow_mut().push(site);
    cache
}

/// # Safety
/// The site is not used again.
pub(super) unsafe fn unregister(site: &Site, name: &Obj<Str>) {
    let (key, caches) = (name.as_value().identity(), &mut *CACHES.borrow_mut());
    let Some(&cache) = caches.get(&key) else { return };
    let mut sites = cache.sites.borrow_mut();
    sites.iter().rposition(|known| std::ptr::eq(*known, site)).map(|place| sites.swap_remove(place));
    if sites.is_empty() {
        drop(sites);
        caches.remove(&key);
        // SAFETY: the box was leaked by `register`, and only sites lead to it.
        drop(unsafe { Box::from_raw(std::ptr::from_ref(cache).cast_mut()) });
    }
}

/// `name` is interned.
pub(crate) fn forget_attribute(name: &Obj<Str>) {
    if let Some(cache) = CACHES.borrow().get(&name.as_value().identity()) {
        cache.clear();
    }
}

pub(crate) fn forget_all_attributes() {
    CACHES.borrow().values().for_each(|cache| cache.clear());
}
