//! `zip` and `map`, which take one item from each of several iterators.

use std::cell::Cell;

use super::NextPair;
use crate::memory::{recycle, short_vec};
use crate::object::Adapt;
use crate::ops::{End, Silently};
use crate::prelude::*;
use crate::types::list::ListIterator;

pub static ZIP: TypeDef = TypeDef::of::<Lockstep>("zip")
    .doc(
        "Tuples of one item from each iterable, until the shortest ends. With strict, all must end together.\n\n\
        >>> dict(zip('xyz', [3, 4]))\n{'x': 3, 'y': 4}",
    )
    .members(&[zip::MEMBERS, pickling::MEMBERS])
    .iterator::<Lockstep>()
    .subclassable();
pub static MAP: TypeDef = TypeDef::of::<Map>("map")
    .doc("A function's results for one item from each iterable, until the shortest ends.")
    .members(&[map::MEMBERS, pickling::MEMBERS])
    .iterator::<Map>()
    .subclassable();

#[derive(Trace, Payload)]
#[payload(ZIP)]
struct Lockstep {
    iterators: Vec<Value>,
    is_strict: Cell<bool>,
}

#[derive(Trace, Payload)]
#[payload(MAP)]
struct Map {
    function: Value,
    sources: Lockstep,
}

impl Drop for Lockstep {
    fn drop(&mut self) {
        self.iterators.reverse();
        recycle(std::mem::take(&mut self.iterators));
    }
}

impl Lockstep {
    fn new(iterables: &[Value], is_strict: bool) -> PyResult<Lockstep> {
        let mut iterators = short_vec(iterables.len());
        for iterable in iterables {
            iterators.push(ops::iter(iterable)?);
        }
        Ok(Lockstep { iterators, is_strict: Cell::new(is_strict) })
    }

    #[inline(always)]
    fn item<E: End>(&self, index: usize, title: &str) -> PyResult<Option<Value>> {
        let iterator = &self.iterators[index];
        let item = match iterator.exact() {
            Some(listed) => ListIterator::next(listed),
            None if self.is_strict.get() => ops::next(iterator),
            None => E::next(iterator),
        };
        match item? {
            None if self.is_strict.get() => self.check_ends(index, title).map(|()| None),
            item => Ok(item),
        }
    }

    fn row<E: End>(&self, title: &str) -> PyResult<Option<Vec<Value>>> {
        let mut row = Vec::with_capacity(self.iterators.len());
        for index in 0..self.iterators.len() {
            let Some(item) = self.item::<E>(index, title)? else { return Ok(None) };
            row.push(item);
        }
        Ok(Some(row).filter(|row| !row.is_empty()))
    }

    #[inline(always)]
    fn pair<E: End>(&self, title: &str) -> PyResult<Option<[Value; 2]>> {
        let Some(first) = self.item::<E>(0, title)? else { return Ok(None) };
        Ok(self.item::<E>(1, title)?.map(|second| [first, second]))
    }

    #[cold]
    fn check_ends(&self, ended: usize, title: &str) -> PyResult<()> {
        let uneven = |index: usize, how: &str| {
            let others = if index == 1 { " " } else { "s 1-" };
            fail!(ValueError, "{title}() argument {} is {how} than argument{others}{index}", index + 1)
        };
        if ended > 0 {
            return uneven(ended, "shorter");
        }
        for (index, iterator) in self.iterators.iter().enumerate().skip(1) {
            if ops::next(iterator)?.is_some() {
                return uneven(index, "longer");
            }
        }
        Ok(())
    }
}

impl Adapt for Lockstep {
    fn step<E: End>(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let tuple = match this.iterators.len() {
            2 => this.pair::<E>("zip")?.map(Tuple::of),
            _ => this.row::<E>("zip")?.map(Tuple::from_vec),
        };
        Ok(tuple.map(Value::from))
    }
}

/// Lends `take` the next pairs of a `zip` of two lists, as far as both reach now. It may refuse the rest.
#[inline(always)]
pub(crate) fn take_listed_pairs(iterator: &Value, take: impl FnOnce(&[Value], &[Value]) -> usize) -> Option<()> {
    let [first, second] = &iterator.exact::<Lockstep>()?.iterators[..] else { return None };
    let (first, second) = (first.exact::<ListIterator>()?, second.exact::<ListIterator>().filter(|it| !it.is(first))?);
    let count = first.scan_rest(|keys| second.scan_rest(|values| take(keys, values)))??;
    first.skip(count);
    second.skip(count);
    Some(())
}

pub(super) fn pair_maker(iterator: &Value) -> Option<NextPair> {
    iterator.downcast::<Lockstep>().filter(|zip| zip.iterators.len() == 2)?;
    Some(|this| this.downcast::<Lockstep>().map_or(Ok(None), |zip| zip.pair::<Silently>("zip")))
}

impl Adapt for Map {
    fn step<E: End>(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let apply = |args: &[Value]| E::result(ops::call_args(&this.function, Args::new(args)));
        match this.sources.iterators.len() {
            1 => this.sources.item::<E>(0, "map")?.map_or(Ok(None), |item| apply(&[item])),
            2 => this.sources.pair::<E>("map")?.map_or(Ok(None), |pair| apply(&pair)),
            _ => this.sources.row::<E>("map")?.map_or(Ok(None), |row| apply(&row)),
        }
    }
}

#[builtins("zip")]
mod zip {
    use super::*;

    #[def("__new__(cls, /, *iterables, strict=False)")]
    fn new(class: &Obj<Class>, iterables: &[Value], strict: bool) -> PyResult<Obj<Lockstep>> {
        Obj::with_class(class, Lockstep::new(iterables, strict)?)
    }
}

#[builtins("map")]
mod map {
    use super::*;

    #[def("__new__(cls, /, *args, strict=False)")]
    #[shown_as("(cls, function, iterable, /, *iterables, strict=False)")]
    fn new(class: &Obj<Class>, args: &[Value], strict: bool) -> PyResult<Obj<Map>> {
        let [function, _, ..] = args else { fail!(TypeError, "map() must have at least two arguments.") };
        Obj::with_class(class, Map { function: function.clone(), sources: Lockstep::new(&args[1..], strict)? })
    }
}

#[builtins]
mod pickling {
    use super::*;

    fn parts(this: &Value) -> PyResult<(Option<&Value>, &Lockstep)> {
        match this.downcast::<Map>() {
            Some(map) => Ok((Some(&map.function), &map.sources)),
            None => Ok((None, <&Obj<Lockstep>>::from_arg(this, Place::Attribute("self"))?)),
        }
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Value) -> PyResult {
        let (function, sources) = parts(this)?;
        let args = Tuple::from_vec(function.into_iter().chain(&sources.iterators).cloned().collect());
        Ok(if sources.is_strict.get() { (this.class(), args, true).into() } else { (this.class(), args).into() })
    }

    #[def("__setstate__(self, state, /)")]
    fn set_state(this: &Value, is_strict: bool) -> PyResult<()> {
        parts(this).map(|(_, sources)| sources.is_strict.set(is_strict))
    }
}
