//! A tuple's storage: the items follow the payload in the same block.

use std::cell::Cell;
use std::ops::Deref;

use super::object::Internal;
use super::{Core, Handle, Hooks, Obj, Trace, Value, Visitor, collector};
use crate::object::Class;
use crate::{Lazy, Payload, PyResult};

#[derive(Payload)]
#[payload(crate::types::tuple::TUPLE, core = Tuple, hooks)]
pub struct Tuple {
    length: usize,
    /// Zero until it is computed.
    pub(crate) hash: Cell<i64>,
    /// Tells the compiler that what lies behind a shared reference to this is not read-only.
    items: [Cell<u64>; 0],
}

impl Tuple {
    #[inline(always)]
    fn head(length: usize) -> Tuple {
        Tuple { length, hash: Cell::new(0), items: [] }
    }

    pub fn empty() -> &'static Obj<Tuple> {
        static EMPTY: Lazy<Obj<Tuple>> = Lazy::new();
        EMPTY.get(|| Obj::allocate(Tuple::head(0), Core::Tuple.shape(), 0, false))
    }

    #[inline(always)]
    pub fn of<const N: usize>(items: [Value; N]) -> Obj<Tuple> {
        let items = std::mem::ManuallyDrop::new(items);
        // SAFETY: the array is never dropped.
        unsafe { Tuple::adopt(&*items) }
    }

    pub fn from_vec(mut items: Vec<Value>) -> Obj<Tuple> {
        // SAFETY: the vector forgets its items before it is dropped.
        unsafe {
            let tuple = Tuple::adopt(&items);
            items.set_len(0);
            super::recycle(items);
            tuple
        }
    }

    /// [`Tuple::from_vec`] for any number of items.
    #[inline]
    pub fn try_from_vec(items: Vec<Value>) -> PyResult<Obj<Tuple>> {
        super::ensure_room(size_of_val(&items[..])).map(|()| Tuple::from_vec(items))
    }

    pub fn from_slice(items: &[Value]) -> Obj<Tuple> {
        items.iter().for_each(|item| std::mem::forget(item.clone()));
        // SAFETY: each item has just gained the reference that the tuple takes.
        unsafe { Tuple::adopt(items) }
    }

    /// An instance of `tuple` or of a subclass.
    pub fn with_class(class: &Obj<Class>, items: &[Value]) -> PyResult<Obj<Tuple>> {
        let shape = Obj::<Tuple>::shape_for(class)?;
        if shape == Core::Tuple.shape() {
            return Ok(Tuple::from_slice(items));
        }
        let tuple = Obj::with_shape(shape, Tuple::head(items.len()));
        for (index, item) in items.iter().enumerate() {
            // SAFETY: the tail has room for every item.
            unsafe { Tuple::tail(&tuple).add(index).write(item.clone()) };
        }
        Ok(tuple)
    }

    /// # Safety
    /// The caller gives up one reference to each item.
    #[inline(always)]
    unsafe fn adopt(items: &[Value]) -> Obj<Tuple> {
        if items.is_empty() {
            return Tuple::empty().clone();
        }
        // What can be in a cycle is tracked from birth, so a tuple of untracked items never is in one.
        let track = items.iter().any(collector::is_tracked);
        let tuple = Obj::allocate(Tuple::head(items.len()), Core::Tuple.shape(), 0, track);
        // SAFETY: the tail has room for every item.
        unsafe { Tuple::tail(&tuple).copy_from_nonoverlapping(items.as_ptr(), items.len()) };
        tuple
    }

    #[inline(always)]
    fn tail(tuple: &Obj<Tuple>) -> *mut Value {
        tuple.as_value().pointer().as_ptr().wrapping_add(1).cast::<Tuple>().wrapping_add(1).cast()
    }

    /// The provenance of `self` ends with the payload; that of the whole block was exposed at allocation.
    #[inline(always)]
    fn items(&self) -> *mut [Value] {
        std::ptr::slice_from_raw_parts_mut(
            std::ptr::with_exposed_provenance_mut(self.items.as_ptr().addr()),
            self.length,
        )
    }

    /// Drops the items from the last on, up to one that would be destroyed. Tells whether that was all of them.
    ///
    /// # Safety
    /// The tuple is being destroyed.
    #[inline(always)]
    pub(super) unsafe fn release_shared_items(&self) -> bool {
        (0..self.length).rev().all(|index| {
            // SAFETY: nothing else can see the item, which is overwritten if its reference has gone.
            unsafe {
                let item = self.items().cast::<Value>().add(index);
                (*item).release_unless_last().then(|| item.write(Value::NONE)).is_some()
            }
        })
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[Value] {
        // SAFETY: a `Tuple` exists only inside an object, followed by its items, which never change.
        unsafe { &*self.items() }
    }
}

impl Deref for Tuple {
    type Target = [Value];

    #[inline(always)]
    fn deref(&self) -> &[Value] {
        self.as_slice()
    }
}

impl Hooks for Tuple {
    #[inline(always)]
    fn tail_words(&self, _: Internal) -> usize {
        self.length
    }
}

impl Trace for Tuple {
    fn trace(&self, visit: &mut Visitor) {
        self.iter().for_each(visit);
    }
}

impl Drop for Tuple {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the tuple owns its items, and is not read again. They go last first, as in CPython.
        self.iter().rev().for_each(|item| drop(unsafe { std::ptr::read(item) }));
    }
}
