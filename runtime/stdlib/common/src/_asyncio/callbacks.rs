//! Who waits for a future. Most have one callback and one task, which need no allocation.

use std::cell::RefCell;

use ophid_runtime::prelude::*;
use ophid_runtime::types::set::{FROZENSET, Set};

/// A function and the context to call it in.
type Callback = (Value, Value);

#[derive(Default, Trace)]
pub struct Callbacks {
    first: Slot<Option<Value>>,
    first_context: Slot<Value>,
    later: RefCell<Vec<Callback>>,
}

impl Callbacks {
    pub fn push(&self, function: Value, context: Value) {
        if self.first.is_some() || !self.later.borrow().is_empty() {
            return self.later.borrow_mut().push((function, context));
        }
        self.first.set(Some(function));
        self.first_context.set(context);
    }

    pub fn take(&self) -> impl Iterator<Item = Callback> + use<> {
        let context = self.first_context.take();
        self.first.take().map(|function| (function, context)).into_iter().chain(self.later.take())
    }

    pub fn to_vec(&self) -> Vec<Callback> {
        let first = self.first.get().map(|function| (function, self.first_context.get()));
        first.into_iter().chain(self.later.borrow().iter().cloned()).collect()
    }

    /// Removes those that equal `function`, and counts them. A comparison may itself add or remove some.
    pub fn remove(&self, function: &Value) -> PyResult<usize> {
        let mut equal = Vec::new();
        for (known, _) in self.to_vec() {
            if ops::equal(&known, function)? {
                equal.push(known);
            }
        }
        if equal.is_empty() {
            return Ok(0);
        }
        equal.sort_unstable_by_key(Value::identity);
        let is_equal = |(known, _): &Callback| equal.binary_search_by_key(&known.identity(), Value::identity).is_ok();
        let (removed, kept): (Vec<_>, Vec<_>) = self.take().partition(is_equal);
        kept.into_iter().for_each(|(function, context)| self.push(function, context));
        Ok(removed.len())
    }
}

/// The futures that wait for one, as `asyncio.capture_call_graph` shows them.
#[derive(Default, Trace)]
pub struct Waiters {
    /// Unused once there is a set.
    only: Slot<Option<Value>>,
    several: Slot<Option<Obj<Set>>>,
}

impl Waiters {
    pub fn add(&self, waiter: &Value) -> PyResult<()> {
        if let Some(several) = self.several.get() {
            return several.add(waiter);
        }
        let Some(earlier) = self.only.replace(Some(waiter.clone())) else { return Ok(()) };
        let several = Obj::new(Set::default());
        self.only.take();
        self.several.set(Some(several.clone()));
        several.add(&earlier).and_then(|()| several.add(waiter))
    }

    pub fn discard(&self, waiter: &Value) -> PyResult<()> {
        if self.only.get().is_some_and(|only| only.is(waiter)) {
            self.only.take();
        }
        self.several.get().map_or(Ok(()), |several| several.discard(waiter).map(drop))
    }

    /// A frozen set, or `None`.
    pub fn to_value(&self) -> PyResult {
        let all = self.several.get().map(Value::from).or_else(|| Some(vec![self.only.get()?].into()));
        all.map_or(Ok(Value::NONE), |all| ops::call(FROZENSET.class().as_value(), [&all]))
    }
}
