//! A generator expression that goes straight into a builtin such as `sum` runs as a plain function, which hands each
//! item to a sink. It keeps its frame, so tracebacks look the same.

use super::{Known, loops};
use crate::exec::{self, Frame};
use crate::prelude::*;
use crate::types::code::Flavor;
use crate::types::function::Function;
use crate::types::generator;

/// What a builtin does with the items.
pub trait Sink: Default {
    fn stands_for(callee: &Value) -> bool;

    /// Tells whether it needs no more.
    fn take(&mut self, item: Value) -> PyResult<bool>;

    fn finish(self, callee: &Value) -> PyResult;
}

/// A sink as the fused body sees it. What the sink raises waits here, and so stays out of that body's traceback.
pub struct Outlet<S> {
    sink: S,
    failure: Option<Obj<Exception>>,
}

impl<S: Sink> Outlet<S> {
    /// Tells whether the body should stop.
    #[inline(always)]
    pub fn give(&mut self, item: Value) -> bool {
        self.sink.take(item).unwrap_or_else(|raised| {
            self.failure = Some(raised.catch());
            true
        })
    }
}

/// The body of a generator expression with `L` variables.
pub trait Fused<S, const L: usize>: FnOnce(&Frame, &[Value; 1], &mut [Value; L], &mut Outlet<S>) -> PyResult {}

impl<S, const L: usize, F> Fused<S, L> for F where
    F: FnOnce(&Frame, &[Value; 1], &mut [Value; L], &mut Outlet<S>) -> PyResult
{
}

#[inline(never)]
pub(super) fn consume<S: Sink, const L: usize>(
    callee: &Value,
    function: Value,
    iterable: Value,
    body: impl Fused<S, L>,
) -> PyResult {
    let Some(function) = function.downcast::<Function>().filter(|_| S::stands_for(callee)) else {
        return call_unfused(callee, &function, iterable);
    };
    let source = [if loops::needs_no_iterator(&iterable) { iterable } else { ops::iter(&{ iterable })? }];
    let mut outlet = Outlet { sink: S::default(), failure: None };
    exec::run::<1, 1, L>(function.borrowed(), Args::new(&source), |frame, source, variables| {
        body(frame, source, variables, &mut outlet)
    })
    .map_err(|raised| generator::escaped(Flavor::Generator, raised))?;
    match outlet.failure {
        Some(exception) => Err(exceptions::restore(exception)),
        None => outlet.sink.finish(callee),
    }
}

#[cold]
fn call_unfused(callee: &Value, function: &Value, iterable: Value) -> PyResult {
    let generator = ops::call(function, [&ops::iter(&{ iterable })?])?;
    ops::call(callee, [&generator])
}

/// `outer(inner(keys, values))`. For `dict(zip(…))` of a record, whose keys are a few strings, that needs no iterators.
#[inline(never)]
pub(super) fn call_zipped(outer: &Value, inner: Value, sequences: [Value; 2]) -> PyResult {
    fn items(sequence: &Value) -> Option<&[Value]> {
        sequence.exact::<List>().map(|list| list.lend_slice()).or_else(|| Some(sequence.exact::<Tuple>()?.as_slice()))
    }
    if let [Some(keys), Some(values)] = sequences.each_ref().map(items)
        && Known::Dict.is(outer)
        && Known::Zip.is(&inner)
    {
        let dict = Dict::new();
        if dict.start_with_names(keys, values) == keys.len().min(values.len()) {
            return Ok(dict.into());
        }
    }
    loops::call(outer.borrowed(), [loops::call(inner, sequences)?])
}

pub mod sink {
    pub use super::Outlet;
    use super::*;
    use crate::call::Builtin;
    use crate::memory::short_vec;
    use crate::types::set;

    pub struct Sum(ops::Sum);

    impl Default for Sum {
        #[inline(always)]
        fn default() -> Self {
            Sum(ops::Sum::Int(0))
        }
    }

    impl Sink for Sum {
        fn stands_for(callee: &Value) -> bool {
            Known::Sum.is(callee)
        }

        #[inline(always)]
        fn take(&mut self, item: Value) -> PyResult<bool> {
            self.0.add(item).map(|()| false)
        }

        fn finish(self, _: &Value) -> PyResult {
            Ok(self.0.total())
        }
    }

    /// Looks for an item whose truth is `WANTED`.
    #[derive(Default)]
    pub struct Search<const WANTED: bool>(bool);
    pub type Any = Search<true>;
    pub type All = Search<false>;

    impl<const WANTED: bool> Sink for Search<WANTED> {
        fn stands_for(callee: &Value) -> bool {
            if WANTED { Known::Any } else { Known::All }.is(callee)
        }

        #[inline(always)]
        fn take(&mut self, item: Value) -> PyResult<bool> {
            self.0 = ops::truth(&item)? == WANTED;
            Ok(self.0)
        }

        fn finish(self, _: &Value) -> PyResult {
            Ok((self.0 == WANTED).into())
        }
    }

    #[derive(Default)]
    pub struct Extreme<const IS_MAX: bool>(Option<Value>);
    pub type Min = Extreme<false>;
    pub type Max = Extreme<true>;

    impl<const IS_MAX: bool> Sink for Extreme<IS_MAX> {
        fn stands_for(callee: &Value) -> bool {
            if IS_MAX { Known::Max } else { Known::Min }.is(callee)
        }

        #[inline(always)]
        fn take(&mut self, item: Value) -> PyResult<bool> {
            let op = if IS_MAX { CompareOp::Gt } else { CompareOp::Lt };
            if self.0.as_ref().map_or(Ok(true), |best| ops::compare_truth(op, &item, best))? {
                self.0 = Some(item);
            }
            Ok(false)
        }

        fn finish(self, callee: &Value) -> PyResult {
            self.0.map_or_else(|| ops::call(callee, [Tuple::empty().as_value()]), Ok)
        }
    }

    #[derive(Default)]
    pub struct Set(set::Set);

    impl Sink for Set {
        fn stands_for(callee: &Value) -> bool {
            Known::Set.is(callee)
        }

        #[inline(always)]
        fn take(&mut self, item: Value) -> PyResult<bool> {
            self.0.gather(item).map(|()| false)
        }

        fn finish(self, _: &Value) -> PyResult {
            Ok(Value::new(self.0))
        }
    }

    /// For `list`, `tuple`, `sorted` and `str.join`, which take every item before they look at any.
    pub struct Gather(Vec<Value>);

    impl Default for Gather {
        #[inline(always)]
        fn default() -> Self {
            Gather(short_vec(8))
        }
    }

    impl Sink for Gather {
        fn stands_for(callee: &Value) -> bool {
            let is_join = |method: &Obj<Builtin>| method.native.name == "join" && method.this.exact::<Str>().is_some();
            [Known::List, Known::Tuple, Known::Sorted].iter().any(|known| known.is(callee))
                || callee.downcast().is_some_and(is_join)
        }

        #[inline(always)]
        fn take(&mut self, item: Value) -> PyResult<bool> {
            crate::memory::try_push(&mut self.0, item).map(|()| false)
        }

        fn finish(self, callee: &Value) -> PyResult {
            if Known::Tuple.is(callee) {
                return Tuple::try_from_vec(self.0).map(Value::from);
            }
            let list = Value::from(self.0);
            if Known::List.is(callee) { Ok(list) } else { ops::call(callee, [&list]) }
        }
    }
}
