//! The iterators that leave items out.

use std::cell::Cell;

use ophid_runtime::exec::interrupt;
use ophid_runtime::object::Adapt;
use ophid_runtime::ops::End;
use ophid_runtime::prelude::*;
use ophid_runtime::types::iterators::{holds, next_matching, refuse_keywords};

use super::{Source, define};

pub static COMPRESS: TypeDef = define::<Compress>("itertools.compress", &[compress::MEMBERS])
    .doc("The items of data whose partners in selectors are true.");
pub static DROP_WHILE: TypeDef = define::<Sieve>("itertools.dropwhile", &[drop_while::MEMBERS])
    .doc("The items from the first for which a predicate is false.");
pub static TAKE_WHILE: TypeDef = define::<Sieve>("itertools.takewhile", &[take_while::MEMBERS])
    .doc("The items before the first for which a predicate is false.");
pub static FILTER_FALSE: TypeDef = define::<Sieve>("itertools.filterfalse", &[filter_false::MEMBERS])
    .doc("The items for which a function is false, or with None for it, those that are false themselves.");
pub static SLICE: TypeDef = define::<Slice>("itertools.islice", &[slice::MEMBERS])
    .doc("The items of an iterable at the positions that start, stop and step select.");

#[derive(Trace, Payload)]
#[payload(COMPRESS)]
struct Compress {
    data: Value,
    selectors: Value,
}

impl Adapt for Compress {
    fn step<E: End>(this: &Obj<Self>) -> PyResult<Option<Value>> {
        while let Some(item) = E::next(&this.data)?
            && let Some(selector) = E::next(&this.selectors)?
        {
            if ops::truth(&selector)? {
                return Ok(Some(item));
            }
            interrupt::poll()?;
        }
        Ok(None)
    }
}

#[builtins("itertools.compress")]
mod compress {
    use super::*;

    #[def("__new__(cls, data, selectors)")]
    fn new(class: &Obj<Class>, data: &Value, selectors: &Value) -> PyResult<Obj<Compress>> {
        Obj::with_class(class, Compress { data: ops::iter(data)?, selectors: ops::iter(selectors)? })
    }
}

#[derive(Clone, Copy)]
enum Phase {
    Dropping,
    Passing,
    Taking,
    Finished,
    Rejecting,
}

#[derive(Trace, Payload)]
#[payload(FILTER_FALSE)]
struct Sieve {
    predicate: Value,
    iterator: Value,
    phase: Cell<Phase>,
}

impl Adapt for Sieve {
    fn step<E: End>(this: &Obj<Self>) -> PyResult<Option<Value>> {
        loop {
            let phase = match this.phase.get() {
                Phase::Rejecting => return next_matching::<E>(&this.iterator, &this.predicate, false),
                Phase::Passing => return E::next(&this.iterator),
                Phase::Finished => return Ok(None),
                testing => testing,
            };
            let Some(item) = E::next(&this.iterator)? else { return Ok(None) };
            match (phase, E::result(holds(&this.predicate, &item))?) {
                (_, None) => return Ok(None),
                (Phase::Taking, Some(true)) => return Ok(Some(item)),
                (Phase::Taking, Some(false)) => this.phase.set(Phase::Finished),
                (_, Some(true)) => interrupt::poll()?,
                (_, Some(false)) => {
                    this.phase.set(Phase::Passing);
                    return Ok(Some(item));
                }
            }
        }
    }
}

macro_rules! sieves {
    ($($module:ident $name:tt $def:ident $phase:ident,)*) => {$(
        #[builtins($name)]
        mod $module {
            use super::*;

            #[def("__new__(cls, predicate, iterable, /, **kwargs)")]
            fn new(class: &Obj<Class>, predicate: &Value, iterable: &Value, keywords: Keywords) -> PyResult<Obj<Sieve>> {
                refuse_keywords(keywords, class, &$def, Special::Init)?;
                let (predicate, phase) = (predicate.clone(), Cell::new(Phase::$phase));
                Obj::with_class(class, Sieve { predicate, iterator: ops::iter(iterable)?, phase })
            }
        }
    )*};
}

sieves! {
    drop_while "itertools.dropwhile" DROP_WHILE Dropping,
    take_while "itertools.takewhile" TAKE_WHILE Taking,
    filter_false "itertools.filterfalse" FILTER_FALSE Rejecting,
}

#[derive(Trace, Payload)]
#[payload(SLICE)]
struct Slice {
    source: Source,
    consumed: Cell<u64>,
    wanted: Cell<u64>,
    stop: u64,
    step: u64,
}

impl Adapt for Slice {
    fn step<E: End>(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let take = || this.source.step::<E>().inspect(|_| this.consumed.set(this.consumed.get() + 1));
        while this.consumed.get() < this.wanted.get() && take()?.is_some() {
            interrupt::poll()?;
        }
        if this.consumed.get() >= this.stop {
            this.source.close();
        }
        this.wanted.set(this.wanted.get().saturating_add(this.step).min(this.stop));
        take()
    }
}

#[builtins("itertools.islice")]
mod slice {
    use super::*;

    /// `None` for what is no integer of the size of a word.
    fn number(value: &Value, default: i64) -> PyResult<Option<i64>> {
        if value.is_none() { Ok(Some(default)) } else { ops::to_i64(value).unless(&exc::Exception) }
    }

    #[def("__new__(cls, iterable, start, stop=..., step=None, /, **kwargs)")]
    fn new(
        class: &Obj<Class>,
        iterable: &Value,
        first: &Value,
        stop: Option<&Value>,
        step: &Value,
        keywords: Keywords,
    ) -> PyResult<Obj<Slice>> {
        const LIMITS: &str = "for islice() must be None or an integer: 0 <= x <= sys.maxsize.";
        refuse_keywords(keywords, class, &SLICE, Special::Init)?;
        let (start, stop) = stop.map_or((Value::none_ref(), first), |stop| (first, stop));
        let (start, stop) = (number(start, 0)?, number(stop, i64::MAX)?);
        let Some(stop) = stop.filter(|stop| *stop != -1) else { fail!(ValueError, "Stop argument {LIMITS}") };
        let (Ok(start), Ok(stop)) = (start.unwrap_or(-1).try_into(), stop.try_into()) else {
            fail!(ValueError, "Indices {LIMITS}")
        };
        let Some(step @ 1..) = number(step, 1)? else {
            fail!(ValueError, "Step for islice() must be a positive integer or None.")
        };
        let (consumed, wanted) = (Cell::new(0), Cell::new(start));
        Obj::with_class(class, Slice { source: Source::new(iterable)?, consumed, wanted, stop, step: step as u64 })
    }
}
