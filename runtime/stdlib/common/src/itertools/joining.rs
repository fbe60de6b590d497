//! The iterators that combine items or iterables: `accumulate`, `chain`, `starmap` and `zip_longest`.

use std::cell::Cell;

use ophid_runtime::exec::interrupt;
use ophid_runtime::object::Adapt;
use ophid_runtime::ops::End;
use ophid_runtime::prelude::*;
use ophid_runtime::types::iterators::refuse_keywords;
use ophid_runtime::types::{class, tuple};

use super::{Source, define};

pub static ACCUMULATE: TypeDef = define::<Accumulate>("itertools.accumulate", &[accumulate::MEMBERS])
    .doc("The running totals of the items, by addition or by another function.");
pub static CHAIN: TypeDef =
    define::<Chain>("itertools.chain", &[chain::MEMBERS]).doc("The items of each iterable in turn.");
pub static STARMAP: TypeDef = define::<Starmap>("itertools.starmap", &[starmap::MEMBERS])
    .doc("The results of a function, with each item unpacked as its arguments.");
pub static ZIP_LONGEST: TypeDef = define::<ZipLongest>("itertools.zip_longest", &[zip_longest::MEMBERS])
    .doc("Like zip, but goes on with fillvalue until the longest iterable ends.");

#[derive(Trace, Payload)]
#[payload(ACCUMULATE)]
struct Accumulate {
    iterator: Value,
    function: Option<Value>,
    initial: Slot<Option<Value>>,
    total: Slot<Option<Value>>,
}

impl Adapt for Accumulate {
    fn step<E: End>(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let item = this.initial.take().map_or_else(|| E::next(&this.iterator), |initial| Ok(Some(initial)));
        let Some(item) = item? else { return Ok(None) };
        let total = E::result(match (this.total.get(), &this.function) {
            (None, _) => Ok(item),
            (Some(total), None) => ops::binary(BinaryOp::Add, &total, &item),
            (Some(total), Some(function)) => ops::call(function, [&total, &item]),
        })?;
        Ok(total.inspect(|total| this.total.set(Some(total.clone()))))
    }
}

#[builtins("itertools.accumulate")]
mod accumulate {
    use super::*;

    #[def("__new__(cls, iterable, func=None, *, initial=None)")]
    fn new(class: &Obj<Class>, iterable: &Value, function: Option<&Value>, initial: Option<&Value>) -> PyResult {
        let (iterator, function, initial) = (ops::iter(iterable)?, function.cloned(), Slot::new(initial.cloned()));
        Ok(Obj::with_class(class, Accumulate { iterator, function, initial, total: Slot::new(None) })?.into())
    }
}

#[derive(Trace, Payload)]
#[payload(CHAIN)]
struct Chain {
    iterables: Source,
    current: Slot<Option<Value>>,
}

impl Iterate for Chain {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        loop {
            if let Some(current) = this.current.get() {
                if let Some(item) = ops::next(&current)? {
                    return Ok(Some(item));
                }
                this.current.set(None);
                interrupt::poll()?;
            }
            let Some(iterable) = this.iterables.next()? else { return Ok(None) };
            this.current.set(Some(ops::iter(&iterable).inspect_err(|_| this.iterables.close())?));
        }
    }
}

#[builtins("itertools.chain")]
mod chain {
    use super::*;

    #[def("__new__(cls, /, *iterables, **kwargs)")]
    fn new(class: &Obj<Class>, iterables: &[Value], keywords: Keywords) -> PyResult<Obj<Chain>> {
        refuse_keywords(keywords, class, &CHAIN, Special::Init)?;
        from_iterable(class, Tuple::from_slice(iterables).as_value())
    }

    /// A chain of the iterables that one iterable gives, which is read only as far as needed.
    #[def("from_iterable(cls, iterable, /)")]
    fn from_iterable(class: &Obj<Class>, iterables: &Value) -> PyResult<Obj<Chain>> {
        Obj::with_class(class, Chain { iterables: Source::new(iterables)?, current: Slot::new(None) })
    }

    /// The type with its parameter, as in chain[int].
    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        class::generic_alias(class, key)
    }
}

#[derive(Trace, Payload)]
#[payload(STARMAP)]
struct Starmap {
    function: Value,
    iterator: Value,
}

impl Adapt for Starmap {
    fn step<E: End>(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let Some(args) = E::next(&this.iterator)? else { return Ok(None) };
        E::result(ops::call_args(&this.function, Args::new(&tuple::from_iterable(&args)?)))
    }
}

#[builtins("itertools.starmap")]
mod starmap {
    use super::*;

    #[def("__new__(cls, function, iterable, /, **kwargs)")]
    fn new(class: &Obj<Class>, function: &Value, iterable: &Value, keywords: Keywords) -> PyResult<Obj<Starmap>> {
        refuse_keywords(keywords, class, &STARMAP, Special::Init)?;
        Obj::with_class(class, Starmap { function: function.clone(), iterator: ops::iter(iterable)? })
    }
}

#[derive(Trace, Payload)]
#[payload(ZIP_LONGEST)]
struct ZipLongest {
    sources: Vec<Source>,
    filler: Value,
    has_failed: Cell<bool>,
}

impl Iterate for ZipLongest {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        if this.has_failed.get() {
            return Ok(None);
        }
        let (mut row, mut has_item) = (Vec::with_capacity(this.sources.len()), false);
        for source in &this.sources {
            let item = source.next().inspect_err(|_| this.has_failed.set(true))?;
            has_item |= item.is_some();
            row.push(item.unwrap_or_else(|| this.filler.clone()));
        }
        Ok(has_item.then(|| Tuple::from_vec(row).into()))
    }
}

#[builtins("itertools.zip_longest")]
mod zip_longest {
    use super::*;

    #[def("__new__(cls, /, *iterables, fillvalue=None, **kwargs)")]
    fn new(class: &Obj<Class>, iterables: &[Value], filler: &Value, others: Keywords) -> PyResult<Obj<ZipLongest>> {
        if !others.is_empty() {
            fail!(TypeError, "zip_longest() got an unexpected keyword argument");
        }
        let sources = iterables.iter().map(Source::new).collect::<PyResult<_>>()?;
        Obj::with_class(class, ZipLongest { sources, filler: filler.clone(), has_failed: Cell::new(false) })
    }
}
