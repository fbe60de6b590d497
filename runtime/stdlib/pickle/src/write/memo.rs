//! The objects that a pickler has written, with the numbers under which the reader keeps them.

use std::cell::RefCell;

use hashbrown::HashTable;
use ophid_runtime::memory::{Trace, Visitor};
use ophid_runtime::prelude::*;

static MEMO: TypeDef = TypeDef::of::<Memo>("_pickle.PicklerMemoProxy").members(&[methods::MEMBERS]).unhashable();

#[derive(Default, Trace, Payload)]
#[payload(MEMO)]
pub struct Memo(RefCell<Entries>);

/// It keeps the objects alive, so that no other takes the identity of one.
#[derive(Clone, Default)]
struct Entries(HashTable<(Value, u32)>);

impl Trace for Entries {
    fn trace(&self, visit: &mut Visitor) {
        self.0.iter().for_each(|(object, _)| visit(object));
    }
}

#[inline]
fn hash(object: &Value) -> u64 {
    let product = u128::from(object.identity()) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}

impl Entries {
    #[inline]
    fn set(&mut self, object: &Value, index: u32) {
        let entry = self.0.entry(hash(object), |(known, _)| known.is(object), |(known, _)| hash(known));
        entry.or_insert_with(|| (object.clone(), index)).get_mut().1 = index;
    }
}

impl Memo {
    #[inline]
    pub fn find(&self, object: &Value) -> Option<u32> {
        self.0.borrow().0.find(hash(object), |(known, _)| known.is(object)).map(|(_, index)| *index)
    }

    #[inline]
    pub fn add(&self, object: &Value) -> u32 {
        let mut entries = self.0.borrow_mut();
        let index = entries.0.len() as u32;
        entries.set(object, index);
        index
    }

    pub fn clear(&self) {
        drop(self.0.take());
    }

    /// Takes the content of another memo, or of what its `copy` gives.
    pub fn assign(&self, source: &Value) -> PyResult<()> {
        let mut entries = Entries::default();
        if let Some(other) = source.downcast::<Memo>() {
            entries = other.0.borrow().clone();
        } else if let Some(dict) = source.downcast::<Dict>() {
            for item in dict.items() {
                let Some([index, object]) = item.value.downcast::<Tuple>().map(|pair| pair.as_slice()) else {
                    fail!(TypeError, "'memo' values must be 2-item tuples")
                };
                let index = u32::try_from(ops::to_i64(index)?);
                entries.set(object, index.map_err(|_| error!(OverflowError, "memo id out of range"))?);
            }
        } else {
            fail!(TypeError, "'memo' attribute must be a PicklerMemoProxy object or dict, not {}", source.type_name());
        }
        drop(self.0.replace(entries));
        Ok(())
    }
}

#[builtins("_pickle.PicklerMemoProxy")]
mod methods {
    use super::*;

    /// Forgets every object.
    #[def("clear(self, /)")]
    fn clear(this: &Obj<Memo>) {
        this.clear();
    }

    /// A dict from the `id` of each object to its number and itself.
    #[def("copy(self, /)")]
    fn copy(this: &Obj<Memo>) -> PyResult<Obj<Dict>> {
        let (dict, entries) = (Dict::new(), this.0.borrow().clone());
        for (object, index) in entries.0 {
            dict.insert(&object.identity().into(), (index, object).into())?;
        }
        Ok(dict)
    }

    /// It is pickled as a dict.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Memo>) -> PyResult {
        let dict = Value::from(copy(this)?);
        Ok((dict.class(), Tuple::of([dict])).into())
    }
}
