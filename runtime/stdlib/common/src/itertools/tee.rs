//! `tee`: iterators that follow one chain of items at their own pace. What all have passed is freed.

use std::cell::Cell;

use ophid_runtime::memory::try_vec;
use ophid_runtime::prelude::*;

pub static TEE: TypeDef = TypeDef::of::<Tee>("itertools._tee")
    .doc("An iterator that can be copied.")
    .members(&[methods::MEMBERS])
    .iterator::<Tee>()
    .has_weakrefs();
static LINK: TypeDef = TypeDef::of::<Link>("itertools._tee_dataobject");

#[derive(Trace, Payload)]
#[payload(LINK)]
struct Link {
    iterator: Value,
    item: Slot<Value>,
    /// Absent until the item has been read.
    next: Slot<Option<Obj<Link>>>,
    is_reading: Cell<bool>,
}

impl Link {
    fn unread(iterator: Value) -> Obj<Link> {
        Obj::new(Link { iterator, item: Slot::default(), next: Slot::new(None), is_reading: Cell::new(false) })
    }
}

#[derive(Trace, Payload)]
#[payload(TEE)]
struct Tee(Slot<Obj<Link>>);

impl Tee {
    fn of(iterable: &Value) -> PyResult<Tee> {
        let iterator = ops::iter(iterable)?.into_obj::<Tee>();
        Ok(Tee(Slot::new(iterator.map_or_else(Link::unread, |tee| tee.0.get()))))
    }

    fn copy(&self) -> Value {
        Value::new(Tee(Slot::new(self.0.get())))
    }
}

impl Iterate for Tee {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let link = this.0.get();
        if !link.next.is_some() {
            if link.is_reading.replace(true) {
                fail!(RuntimeError, "cannot re-enter the tee iterator");
            }
            let item = ops::next(&link.iterator);
            link.is_reading.set(false);
            let Some(item) = item? else { return Ok(None) };
            link.item.set(item);
            link.next.set(Some(Link::unread(link.iterator.clone())));
        }
        Ok(link.next.get().map(|next| {
            this.0.set(next);
            link.item.get()
        }))
    }
}

#[builtins("itertools._tee")]
mod methods {
    use super::*;

    #[def("__new__(cls, iterable, /)")]
    fn new(_: &Value, iterable: &Value) -> PyResult {
        Tee::of(iterable).map(Value::new)
    }

    /// An independent iterator at the same place.
    #[def("__copy__(self, /)")]
    fn copy(this: &Obj<Tee>) -> Value {
        this.copy()
    }
}

#[builtins("itertools")]
pub(super) mod functions {
    use super::*;

    /// A tuple of n independent iterators over one iterable.
    #[def("tee(iterable, n=2, /)")]
    fn tee(iterable: &Value, count: i64) -> PyResult<Obj<Tuple>> {
        let Ok(count) = usize::try_from(count) else { fail!(ValueError, "n must be >= 0") };
        let mut copies = try_vec(count)?;
        if count > 0 {
            let original = Tee::of(iterable)?;
            copies.resize_with(count, || original.copy());
        }
        Ok(Tuple::from_vec(copies))
    }
}
