//! For each attribute name, the ways that are known for it, by shape. All its uses share them.

use std::cell::{Cell, RefCell, UnsafeCell};
use std::collections::HashMap;
use std::rc::{Rc, Weak};

use foldhash::fast::FixedState;

use super::resolve::{self, Way};
use crate::memory::{Locked, ShapeId};
use crate::prelude::*;
use crate::types::str::intern;

const FEWEST_ROWS: usize = 4;

#[derive(Clone)]
pub(super) struct Row {
    shape: ShapeId,
    /// Where the name was last found, if the way leads to a dict.
    pub position: Cell<u32>,
    pub way: Way,
}

impl Row {
    const fn vacant() -> Row {
        Row { shape: ShapeId::NONE, position: Cell::new(0), way: Way::Generic }
    }
}

/// A hash table with linear probing, at most half full.
#[derive(Default)]
pub(super) struct Ways {
    rows: UnsafeCell<Box<[Row]>>,
    used: Cell<usize>,
}

impl Ways {
    /// The row must not be used once other code has run.
    #[inline(always)]
    pub fn row(&self, shape: ShapeId) -> Option<&Row> {
        // SAFETY: the contract above, which the callers in this folder keep.
        let rows = unsafe { &*self.rows.get() };
        let (mask, mut index) = (rows.len().checked_sub(1)?, shape.index());
        loop {
            let row = &rows[index & mask];
            if row.shape == shape {
                return Some(row);
            }
            std::hint::cold_path();
            if row.shape == ShapeId::NONE {
                return None;
            }
            index += 1;
        }
    }

    #[inline(always)]
    pub fn get(&self, shape: ShapeId) -> Option<Way> {
        self.row(shape).map(|row| row.way)
    }

    fn set(&self, shape: ShapeId, way: Way) {
        fn place(rows: &mut [Row], new: Row) {
            let mask = rows.len() - 1;
            let is_free = |index: &usize| [ShapeId::NONE, new.shape].contains(&rows[*index].shape);
            if let Some(index) = (new.shape.index()..).map(|index| index & mask).find(is_free) {
                rows[index] = new;
            }
        }
        // SAFETY: no row is borrowed, and nothing below runs other code.
        let rows = unsafe { &mut *self.rows.get() };
        if self.used.replace(self.used.get() + 1) * 2 >= rows.len() {
            let larger = vec![Row::vacant(); FEWEST_ROWS.max(rows.len() * 2)].into();
            let old = std::mem::replace(rows, larger);
            old.into_iter().filter(|row| row.shape != ShapeId::NONE).for_each(|row| place(rows, row));
        }
        place(rows, Row { shape, way, ..Row::vacant() });
    }

    fn clear(&self) {
        // SAFETY: as in `set`.
        let rows = unsafe { &mut *self.rows.get() };
        self.used.set(0);
        if rows.len() > FEWEST_ROWS { *rows = Box::default() } else { rows.fill(Row::vacant()) }
    }
}

pub struct NameCache {
    pub(super) loads: Ways,
    pub(super) stores: Ways,
    /// For `object.__setattr__`, whatever the class's own does.
    pub(super) plain_stores: Ways,
    name: Obj<Str>,
    is_used: Cell<bool>,
    pub(super) has_hinted: Cell<bool>,
    /// How many epochs a change to this name alone has ended.
    upsets: Cell<u8>,
    /// How often the tables of this name have missed.
    pub(super) misses: Cell<u8>,
    /// Those of the rows that are filled in the tables of this name.
    pub(super) tags: RefCell<Vec<&'static Cell<ShapeId>>>,
}

/// By the identity of the name.
static CACHES: Locked<RefCell<HashMap<u64, Weak<NameCache>, FixedState>>> =
    Locked::new(RefCell::new(HashMap::with_hasher(FixedState::with_seed(0))));

impl NameCache {
    pub fn of(name: &Obj<Str>) -> Rc<NameCache> {
        let name = intern::object(name);
        let caches = &mut *CACHES.borrow_mut();
        let known = caches.entry(name.as_value().identity()).or_default();
        known.upgrade().unwrap_or_else(|| {
            let ((loads, stores, plain_stores), (is_used, has_hinted, upsets, misses, tags)) = Default::default();
            let cache =
                Rc::new(NameCache { loads, stores, plain_stores, name, is_used, has_hinted, upsets, misses, tags });
            *known = Rc::downgrade(&cache);
            cache
        })
    }

    #[inline(always)]
    pub fn name(&self) -> &Obj<Str> {
        &self.name
    }

    #[inline(always)]
    pub(super) fn load_way(&self, object: &Value) -> Way {
        self.way(&self.loads, object, resolve::load)
    }

    #[inline(always)]
    pub(super) fn store_way(&self, object: &Value) -> Way {
        self.way(&self.stores, object, resolve::store)
    }

    #[inline(always)]
    pub(super) fn way(&self, ways: &Ways, object: &Value, resolve: fn(&Value, &Obj<Str>) -> Way) -> Way {
        ways.get(object.shape()).unwrap_or_else(|| self.learn(ways, object, resolve))
    }

    #[cold]
    #[inline(never)]
    fn learn(&self, ways: &Ways, object: &Value, resolve: fn(&Value, &Obj<Str>) -> Way) -> Way {
        let way = resolve(object, &self.name);
        ways.set(object.shape(), way);
        self.is_used.set(true);
        way
    }

    /// A class attribute that serves as a counter would end epoch after epoch.
    #[inline(always)]
    pub(super) fn may_hint(&self) -> bool {
        self.upsets.get() < 16
    }

    fn withdraw_hints(&self) {
        if self.has_hinted.replace(false) {
            super::hint::end_epoch();
        }
    }

    fn clear(&self) {
        if self.is_used.replace(false) {
            self.withdraw_hints();
            [&self.loads, &self.stores, &self.plain_stores].into_iter().for_each(Ways::clear);
            self.tags.borrow_mut().drain(..).for_each(|tag| tag.set(ShapeId::NONE));
        }
    }
}

impl Drop for NameCache {
    fn drop(&mut self) {
        self.withdraw_hints();
        CACHES.borrow_mut().remove(&self.name.as_value().identity());
    }
}

/// `name` is interned.
pub(crate) fn forget_attribute(name: &Obj<Str>) {
    if let Some(cache) = CACHES.borrow().get(&name.as_value().identity()).and_then(Weak::upgrade) {
        cache.upsets.set(cache.upsets.get() + u8::from(cache.has_hinted.get()));
        cache.clear();
    }
}

pub(crate) fn forget_all_attributes() {
    CACHES.borrow().values().filter_map(Weak::upgrade).for_each(|cache| cache.clear());
}
