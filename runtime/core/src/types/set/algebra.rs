//! Operations on whole sets. Which operand each one walks decides the order of its result, and is as in CPython.

use super::Set;
use super::storage::hash_element;
use super::table::Table;
use crate::prelude::*;

type Visit<'a> = &'a mut dyn FnMut(Value, i64) -> PyResult<bool>;

/// Shows each item with its hash to `visit`, for as long as that gives `true`. Tells whether it always did.
fn walk(iterable: &Value, visit: Visit) -> PyResult<bool> {
    if let Some(set) = iterable.downcast::<Set>() {
        return set.walk(visit);
    }
    for item in ops::items(iterable)? {
        let item = item?;
        let hash = hash_element(&item)?;
        if !visit(item, hash)? {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Set {
    pub fn of(iterable: &Value) -> PyResult<Set> {
        if let Some(tuple) = iterable.exact::<Tuple>() {
            return Set::of_items(tuple);
        }
        let set = Set::default();
        set.update(iterable).map(|()| set)
    }

    #[inline(always)]
    pub(super) fn of_items(items: &[Value]) -> PyResult<Set> {
        let mut set = Set::default();
        items.iter().try_for_each(|item| set.gather(item.clone())).map(|()| set)
    }

    pub fn copy(&self) -> PyResult<Set> {
        let copy = Set::default();
        copy.merge(self).map(|()| copy)
    }

    fn walk(&self, visit: Visit) -> PyResult<bool> {
        for (key, hash) in self.entries() {
            if !visit(key, hash)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_same(&self, other: &Value) -> bool {
        other.downcast::<Set>().is_some_and(|other| std::ptr::eq(self, &**other))
    }

    /// The keys of `self` that `keep` takes.
    fn select(&self, keep: impl Fn(&Value, i64) -> PyResult<bool>) -> PyResult<Set> {
        let mut kept = Set::default();
        for (key, hash) in self.entries() {
            if keep(&key, hash)? {
                kept.gather_hashed(key, hash)?;
            }
        }
        Ok(kept)
    }

    fn reserve(&self, additional: usize) -> PyResult<()> {
        self.read(|table| table.ensure_room_for(additional)).map(|()| self.change(|table| table.reserve(additional)))
    }

    fn merge(&self, other: &Set) -> PyResult<()> {
        if std::ptr::eq(self, other) || other.is_empty() {
            return Ok(());
        }
        self.read(|table| table.ensure_room_for(other.len()))?;
        if self.change(|table| other.read(|other| table.try_copy(other))) {
            return Ok(());
        }
        self.reserve(other.len())?;
        other.entries().try_for_each(|(key, hash)| self.add_hashed(key, hash))
    }

    pub fn update(&self, iterable: &Value) -> PyResult<()> {
        if let Some(other) = iterable.downcast::<Set>() {
            self.merge(other)
        } else if let Some(dict) = iterable.exact::<Dict>() {
            self.reserve(dict.len())?;
            dict.items().try_for_each(|item| self.add_hashed(item.key, item.hash))
        } else {
            ops::items(iterable)?.try_for_each(|item| self.add(&item?))
        }
    }

    pub fn intersection(&self, other: &Value) -> PyResult<Set> {
        if self.is_same(other) {
            return self.copy();
        } else if let Some(other) = other.downcast::<Set>() {
            let (small, large) = if other.len() > self.len() { (self, &**other) } else { (&**other, self) };
            return small.select(|key, hash| large.has_hashed(key, hash));
        }
        let common = Set::default();
        walk(other, &mut |key, hash| {
            Ok(!self.has_hashed(&key, hash)? || common.add_hashed(key, hash).map(|()| common.len() < self.len())?)
        })?;
        Ok(common)
    }

    pub(super) fn difference(&self, other: &Value) -> PyResult<Set> {
        // Removing a few keys from a copy is quicker than adding all the others.
        let is_many = |count: usize| count >= self.len() / 4;
        if let Some(other) = other.downcast::<Set>().filter(|other| is_many(other.len())) {
            self.select(|key, hash| Ok(!other.has_hashed(key, hash)?))
        } else if let Some(other) = other.exact::<Dict>().filter(|other| is_many(other.len())) {
            self.select(|key, hash| Ok(other.get_hashed(key, hash)?.is_none()))
        } else {
            let rest = self.copy()?;
            rest.subtract(other).map(|()| rest)
        }
    }

    fn subtract(&self, other: &Value) -> PyResult<()> {
        let discard = &mut |key, hash| self.discard_hashed(&key, hash).map(|_| true);
        if self.is_same(other) {
            self.clear();
        } else if other.downcast::<Set>().is_some_and(|other| other.len() / 8 > self.len()) {
            self.intersection(other)?.walk(discard)?;
        } else {
            walk(other, discard)?;
        }
        self.change(Table::tidy);
        Ok(())
    }

    pub(super) fn symmetric_difference(&self, other: &Value) -> PyResult<Set> {
        let result = Set::of(other)?;
        self.entries().try_for_each(|(key, hash)| result.toggle(key, hash))?;
        Ok(result)
    }

    fn toggle_all(&self, other: &Value) -> PyResult<()> {
        let toggle_each = |set: &Set| set.entries().try_for_each(|(key, hash)| self.toggle(key, hash));
        if self.is_same(other) {
            self.clear();
            Ok(())
        } else if let Some(dict) = other.exact::<Dict>() {
            dict.items().try_for_each(|item| self.toggle(item.key, item.hash))
        } else if let Some(other) = other.downcast::<Set>() {
            toggle_each(other)
        } else {
            toggle_each(&Set::of(other)?)
        }
    }

    /// `&=`, `-=`, `^=` or `|=`, with any iterable.
    pub fn apply(&self, op: BinaryOp, other: &Value) -> PyResult<()> {
        match op {
            BinaryOp::And => self.intersection(other).map(|common| self.become_like(common)),
            BinaryOp::Sub => self.subtract(other),
            BinaryOp::Xor => self.toggle_all(other),
            _ => self.update(other),
        }
    }

    pub(super) fn is_subset(&self, other: &Set) -> PyResult<bool> {
        Ok(self.len() <= other.len() && self.walk(&mut |key, hash| other.has_hashed(&key, hash))?)
    }

    pub(super) fn is_superset(&self, other: &Value) -> PyResult<bool> {
        match other.downcast::<Set>() {
            Some(other) => other.is_subset(self),
            None => walk(other, &mut |key, hash| self.has_hashed(&key, hash)),
        }
    }

    pub(super) fn is_disjoint(&self, other: &Value) -> PyResult<bool> {
        match Set::plain(other) {
            Some(other) if other.len() > self.len() => self.walk(&mut |key, hash| Ok(!other.has_hashed(&key, hash)?)),
            _ => walk(other, &mut |key, hash| Ok(!self.has_hashed(&key, hash)?)),
        }
    }
}
