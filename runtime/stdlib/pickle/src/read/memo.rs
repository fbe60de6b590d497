//! The objects that a pickle has asked its reader to keep, by number.

use std::cell::RefCell;
use std::collections::BTreeMap;

use ophid_runtime::memory::{Trace, Visitor};
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;

use crate::errors::unpickling;

static MEMO: TypeDef = TypeDef::of::<Memo>("_pickle.UnpicklerMemoProxy").members(&[methods::MEMBERS]).unhashable();

#[derive(Default, Trace, Payload)]
#[payload(MEMO)]
pub struct Memo(RefCell<Entries>);

#[derive(Clone, Default)]
struct Entries {
    dense: Vec<Option<Value>>,
    /// For numbers far beyond the count, which would make `dense` huge.
    sparse: BTreeMap<usize, Value>,
    count: usize,
}

impl Entries {
    fn iter(&self) -> impl Iterator<Item = (usize, &Value)> {
        let dense = self.dense.iter().enumerate().filter_map(|(index, object)| Some((index, object.as_ref()?)));
        dense.chain(self.sparse.iter().map(|(index, object)| (*index, object)))
    }

    /// Gives what it replaces, whose finalizer must not find the memo borrowed.
    #[inline]
    fn set(&mut self, index: usize, object: Value) -> Option<Value> {
        let old = if index == self.dense.len() && self.sparse.is_empty() {
            self.dense.push(Some(object));
            None
        } else {
            self.set_out_of_order(index, object)
        };
        self.count += usize::from(old.is_none());
        old
    }

    fn set_out_of_order(&mut self, index: usize, object: Value) -> Option<Value> {
        if index > 2 * self.count + 256 {
            return self.sparse.insert(index, object);
        }
        self.dense.resize(self.dense.len().max(index + 1), None);
        self.dense[index].replace(object).or_else(|| self.sparse.remove(&index))
    }
}

impl Trace for Entries {
    fn trace(&self, visit: &mut Visitor) {
        self.iter().for_each(|(_, object)| visit(object));
    }
}

#[cold]
pub fn missing(index: impl std::fmt::Display) -> Raised {
    unpickling(format_args!("Memo value not found at index {index}"))
}

impl Memo {
    #[inline]
    pub fn get(&self, index: usize) -> PyResult {
        let entries = self.0.borrow();
        let found = entries.dense.get(index).and_then(Option::as_ref).or_else(|| entries.sparse.get(&index));
        found.cloned().ok_or_else(|| missing(index))
    }

    /// Without a number, it takes the next.
    #[inline]
    pub fn put(&self, index: Option<usize>, object: &Value) {
        let mut entries = self.0.borrow_mut();
        let index = index.unwrap_or(entries.count);
        let old = entries.set(index, object.clone());
        drop(entries);
        drop(old);
    }

    pub fn clear(&self) {
        drop(self.0.take());
    }

    /// Takes the content of another memo, or of a dict.
    pub fn assign(&self, source: &Value) -> PyResult<()> {
        let mut entries = Entries::default();
        if let Some(other) = source.downcast::<Memo>() {
            entries = other.0.borrow().clone();
        } else if let Some(dict) = source.downcast::<Dict>() {
            for item in dict.items() {
                if IntRef::of(&item.key).is_none() {
                    fail!(TypeError, "memo key must be integers");
                }
                let index = usize::try_from(ops::to_i64(&item.key)?);
                entries.set(index.map_err(|_| error!(ValueError, "memo key must be positive integers."))?, item.value);
            }
        } else {
            fail!(
                TypeError,
                "'memo' attribute must be an UnpicklerMemoProxy object or dict, not {}",
                source.type_name()
            );
        }
        drop(self.0.replace(entries));
        Ok(())
    }
}

#[builtins("_pickle.UnpicklerMemoProxy")]
mod methods {
    use super::*;

    /// Forgets every object.
    #[def("clear(self, /)")]
    fn clear(this: &Obj<Memo>) {
        this.clear();
    }

    /// A dict from the numbers to the objects.
    #[def("copy(self, /)")]
    fn copy(this: &Obj<Memo>) -> PyResult<Obj<Dict>> {
        let dict = Dict::new();
        this.0.borrow().iter().try_for_each(|(index, object)| dict.insert(&index.into(), object.clone()))?;
        Ok(dict)
    }

    /// It is pickled as a dict.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Memo>) -> PyResult {
        let dict = Value::from(copy(this)?);
        Ok((dict.class(), Tuple::of([dict])).into())
    }
}
