//! The iterators that gather neighbouring items: `batched`, `pairwise` and `groupby`.

use std::cell::Cell;

use ophid_runtime::exec::interrupt;
use ophid_runtime::prelude::*;
use ophid_runtime::types::iterators::{or_end, refuse_keywords};

use super::{Source, define};

pub static BATCHED: TypeDef = define::<Batched>("itertools.batched", &[batched::MEMBERS]).doc(
    "The items in tuples of n. The last may be shorter, unless strict is true.\n\n\
        >>> from itertools import batched\n>>> list(batched(range(5), 2))\n[(0, 1), (2, 3), (4,)]",
);
pub static PAIRWISE: TypeDef =
    define::<Pairwise>("itertools.pairwise", &[pairwise::MEMBERS]).doc("Each item paired with the one after it.");
pub static GROUP_BY: TypeDef = define::<GroupBy>("itertools.groupby", &[group_by::MEMBERS])
    .doc("A key and an iterator for each run of items that have the same key.");
pub static GROUPER: TypeDef = TypeDef::of::<Grouper>("itertools._grouper").iterator::<Grouper>();

#[derive(Trace, Payload)]
#[payload(BATCHED)]
struct Batched {
    source: Source,
    size: usize,
    is_strict: bool,
}

impl Iterate for Batched {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let mut batch = Vec::with_capacity(this.size.min(1024));
        while batch.len() < this.size
            && let Some(item) = this.source.next()?
        {
            batch.push(item);
            interrupt::poll()?;
        }
        if this.is_strict && (1..this.size).contains(&batch.len()) {
            fail!(ValueError, "batched(): incomplete batch");
        }
        Ok((!batch.is_empty()).then(|| Tuple::from_vec(batch).into()))
    }
}

#[builtins("itertools.batched")]
mod batched {
    use super::*;

    #[def("__new__(cls, iterable, n, *, strict=False)")]
    fn new(class: &Obj<Class>, iterable: &Value, size: i64, is_strict: bool) -> PyResult<Obj<Batched>> {
        if size < 1 {
            fail!(ValueError, "n must be at least one");
        }
        Obj::with_class(class, Batched { source: Source::new(iterable)?, size: size as usize, is_strict })
    }
}

#[derive(Trace, Payload)]
#[payload(PAIRWISE)]
struct Pairwise {
    source: Source,
    previous: Slot<Option<Value>>,
}

impl Iterate for Pairwise {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        if this.source.is_open() && !this.previous.is_some() {
            this.previous.set(this.source.next()?);
        }
        let (first, second) = (this.previous.get(), this.source.next());
        this.previous.set(second.as_ref().ok().cloned().flatten());
        Ok(first.zip(second?).map(Value::from))
    }
}

#[builtins("itertools.pairwise")]
mod pairwise {
    use super::*;

    #[def("__new__(cls, iterable, /, **kwargs)")]
    fn new(class: &Obj<Class>, iterable: &Value, keywords: Keywords) -> PyResult<Obj<Pairwise>> {
        refuse_keywords(keywords, class, &PAIRWISE, Special::Init)?;
        Obj::with_class(class, Pairwise { source: Source::new(iterable)?, previous: Slot::new(None) })
    }
}

#[derive(Trace, Payload)]
#[payload(GROUP_BY)]
struct GroupBy {
    iterator: Value,
    function: Option<Value>,
    group_key: Slot<Option<Value>>,
    /// The item that has been read ahead, and its key.
    item: Slot<Option<Value>>,
    item_key: Slot<Option<Value>>,
    /// Only the newest group gives items.
    group_number: Cell<u64>,
}

impl GroupBy {
    /// Tells whether there was another item.
    fn read_ahead(&self) -> PyResult<bool> {
        let Some(item) = ops::next(&self.iterator)? else { return Ok(false) };
        let key = self.function.as_ref().map_or_else(|| Ok(item.clone()), |function| ops::call(function, [&item]));
        let Some(key) = or_end(key)? else { return Ok(false) };
        drop((self.item.replace(Some(item)), self.item_key.replace(Some(key))));
        Ok(true)
    }
}

impl Iterate for GroupBy {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        this.group_number.set(this.group_number.get() + 1);
        loop {
            if let Some(key) = this.item_key.get()
                && !this.group_key.get().map_or(Ok(false), |old| ops::equal(&old, &key))?
            {
                this.group_key.set(Some(key.clone()));
                let group = Grouper { parent: this.clone(), key: key.clone(), number: this.group_number.get() };
                return Ok(Some((key, Value::new(group)).into()));
            }
            if !this.read_ahead()? {
                return Ok(None);
            }
            interrupt::poll()?;
        }
    }
}

#[derive(Trace, Payload)]
#[payload(GROUPER)]
struct Grouper {
    parent: Obj<GroupBy>,
    key: Value,
    number: u64,
}

impl Iterate for Grouper {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let parent = &this.parent;
        let belongs = parent.group_number.get() == this.number
            && (parent.item.is_some() || parent.read_ahead()?)
            && parent.item_key.get().map_or(Ok(false), |key| ops::equal(&this.key, &key))?;
        Ok(if belongs { (parent.item.take(), parent.item_key.take()).0 } else { None })
    }
}

#[builtins("itertools.groupby")]
mod group_by {
    use super::*;

    #[def("__new__(cls, iterable, key=None)")]
    fn new(class: &Obj<Class>, iterable: &Value, function: Option<&Value>) -> PyResult<Obj<GroupBy>> {
        let (iterator, function) = (ops::iter(iterable)?, function.cloned());
        let (group_key, item, item_key, group_number) = Default::default();
        Obj::with_class(class, GroupBy { iterator, function, group_key, item, item_key, group_number })
    }
}
