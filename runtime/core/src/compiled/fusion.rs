//! A generator expression that goes straight into a builtin such as `sum` runs as a plain function, which hands each
//! item to a sink. It keeps its frame, so tracebacks look the same.

use super::make::made;
use super::{Callee, Flow, Known, Layout, Method, Object, Owned, Py, Running, Slots, loops};
use crate::exec::token::{self, Stop};
use crate::exec::{Held, Operand, tracing};
use crate::memory::Ref;
use crate::prelude::*;
use crate::types::code::Flavor;
use crate::types::function::Function;
use crate::types::generator;

/// What a builtin does with the items.
pub trait Sink: Default {
    fn stands_for(callee: &Value) -> bool;

    /// Tells whether it needs no more.
    fn take(&mut self, item: Value) -> PyResult<bool>;

    /// `call` passes one argument to the callee.
    fn finish(self, callee: &Value, call: impl FnOnce(Value) -> PyResult) -> PyResult;
}

/// A sink as the fused body sees it. What the sink raises waits here, and so stays out of that body's traceback.
pub struct Outlet<S> {
    sink: S,
    failure: Option<Obj<Exception>>,
}

impl<S: Sink> Outlet<S> {
    /// Tells whether the body should stop.
    #[inline(always)]
    pub fn give(&mut self, item: impl Operand, _: &mut Py) -> bool {
        self.take(item.hold().into_value())
    }

    #[inline(always)]
    fn take(&mut self, item: Value) -> bool {
        self.sink.take(item).unwrap_or_else(|raised| {
            self.failure = Some(raised.catch());
            true
        })
    }
}

/// What a generator expression is passed to.
pub trait Consumer {
    fn target(&self) -> &Value;
    fn call_on(self, argument: Value) -> PyResult;
    fn discard(self);
}

impl Consumer for Owned {
    fn target(&self) -> &Value {
        self.value()
    }

    fn call_on(self, argument: Value) -> PyResult {
        ops::call(&self.into_value(), [&argument])
    }

    fn discard(self) {
        drop(self.into_value());
    }
}

impl<R: Object, const IS_HOT: bool> Consumer for Method<R, IS_HOT> {
    fn target(&self) -> &Value {
        self.target.value()
    }

    fn call_on(self, argument: Value) -> PyResult {
        self.pass((argument,), None)
    }

    fn discard(self) {
        drop((self.receiver.hold(), self.target.into_value()));
    }
}

impl<const V: usize, const L: usize> Layout<V, L> {
    /// `callee(function(iter(iterable)))`, where this is the layout of `function`, a generator expression.
    #[inline(always)]
    pub fn consume<S: Sink>(
        self,
        (callee, function, iterable): (impl Consumer, Owned, Owned),
        py: &mut Py,
        body: impl FnOnce(&mut Running, Slots, &mut Outlet<S>) -> Flow,
    ) -> Flow {
        let (function, iterable) = (function.into_value(), iterable.into_value());
        let Some(this) =
            function.downcast::<Function>().filter(|_| S::stands_for(callee.target()) && !tracing::is_on())
        else {
            return made(callee.call_on(unfused(function.borrowed(), iterable)?));
        };
        let source = Owned::new(if loops::needs_no_iterator(&iterable) { iterable } else { ops::iter(&{ iterable })? });
        let mut outlet = Outlet { sink: S::default(), failure: None };
        match self.enter_with(py, Callee(this.borrowed()), (source,), &mut outlet, Outlet::take, body) {
            Ok(none) => none.release(py),
            Err(Stop::UNTYPED) => drop(token::take_over()),
            Err(_) => generator::escaped(Flavor::Generator, Raised::already())?,
        }
        made(match outlet.failure {
            Some(exception) => Err(exceptions::restore(exception)),
            None => {
                let (target, mut callee) = (callee.target().clone(), Some(callee));
                let result =
                    outlet.sink.finish(&target, |items| callee.take().map_or(Ok(Value::NONE), |it| it.call_on(items)));
                callee.into_iter().for_each(Consumer::discard);
                result
            }
        })
    }
}

#[cold]
fn unfused(function: Ref, iterable: Value) -> PyResult {
    ops::call(&function, [&ops::iter(&{ iterable })?])
}

pub mod sink {
    pub use super::super::python2::{OldSorted, PlainSum};
    use super::*;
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

        fn finish(self, _: &Value, _: impl FnOnce(Value) -> PyResult) -> PyResult {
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

        fn finish(self, _: &Value, _: impl FnOnce(Value) -> PyResult) -> PyResult {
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

        fn finish(self, _: &Value, call: impl FnOnce(Value) -> PyResult) -> PyResult {
            self.0.map_or_else(|| call(Tuple::empty().to_value()), Ok)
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

        fn finish(self, _: &Value, _: impl FnOnce(Value) -> PyResult) -> PyResult {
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
            [Known::StrJoin, Known::List, Known::Tuple, Known::Sorted].iter().any(|known| known.is(callee))
        }

        #[inline(always)]
        fn take(&mut self, item: Value) -> PyResult<bool> {
            crate::memory::try_push(&mut self.0, item).map(|()| false)
        }

        fn finish(self, callee: &Value, call: impl FnOnce(Value) -> PyResult) -> PyResult {
            if Known::Tuple.is(callee) {
                return Tuple::try_from_vec(self.0).map(Value::from);
            }
            let list = Value::from(self.0);
            if Known::List.is(callee) { Ok(list) } else { call(list) }
        }
    }
}
