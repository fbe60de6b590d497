//! `_queue`: an unbounded queue between threads, whose `put` is safe even in a finaliser or a signal's handler.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::time::Duration;

use ophid_runtime::exec::mutex::Mutex;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::class;

use crate::error_class::ErrorClass;
use crate::system::{self, Deadline};

pub static MODULE: NativeModule = NativeModule {
    name: "_queue",
    doc: "The native part of queue.",
    functions: &[],
    types: &[&QUEUE],
    init: |globals| EMPTY.add_to(globals),
};

static EMPTY: ErrorClass = ErrorClass::new("_queue", "Empty", &exc::Exception);
static QUEUE: TypeDef = TypeDef::of::<Queue>("_queue.SimpleQueue")
    .doc("A first-in, first-out queue without a limit.")
    .members(&[methods::MEMBERS])
    .has_weakrefs()
    .subclassable();

#[derive(Default, Trace, Payload)]
#[payload(QUEUE)]
struct Queue {
    items: RefCell<VecDeque<Value>>,
    /// Those who find no item wait for this. It is released whenever there may be one.
    #[untraced]
    gate: Mutex,
}

impl Queue {
    fn take(&self, timeout: Option<Duration>) -> PyResult {
        let deadline = Deadline::after(timeout);
        loop {
            let item = self.items.borrow_mut().pop_front();
            if let Some(item) = item {
                if !self.items.borrow().is_empty() {
                    self.gate.release();
                }
                return Ok(item);
            }
            if !self.gate.acquire(deadline.left())? {
                return Err(EMPTY.raise_with(&[]));
            }
        }
    }
}

#[builtins("_queue.SimpleQueue")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, positional: &[Value], keywords: Keywords) -> PyResult<Obj<Queue>> {
        if class.is(QUEUE.class()) && !(positional.is_empty() && keywords.is_empty()) {
            fail!(
                TypeError,
                "SimpleQueue() takes no {} arguments",
                if keywords.is_empty() { "positional" } else { "keyword" }
            );
        }
        Obj::with_class(class, Queue::default())
    }

    /// Adds an item. It never waits, so the other arguments mean nothing.
    #[def("put(self, /, item, block=True, timeout=None)")]
    fn put(this: &Obj<Queue>, item: &Value, _blocks: bool, _timeout: &Value) {
        put_nowait(this, item);
    }

    /// Adds an item.
    #[def("put_nowait(self, /, item)")]
    fn put_nowait(this: &Obj<Queue>, item: &Value) {
        this.items.borrow_mut().push_back(item.clone());
        this.gate.release();
    }

    /// Removes the oldest item, or raises Empty if none comes in time.
    #[def("get(self, /, block=True, timeout=None)")]
    fn get(this: &Obj<Queue>, blocks: bool, timeout: Option<&Value>) -> PyResult {
        if !blocks {
            return get_nowait(this);
        }
        match timeout.map(system::nanoseconds).transpose()? {
            Some(..0) => fail!(ValueError, "'timeout' must be a non-negative number"),
            timeout => this.take(timeout.map(|timeout| Duration::from_nanos(timeout as u64))),
        }
    }

    /// Removes the oldest item, or raises Empty.
    #[def("get_nowait(self, /)")]
    fn get_nowait(this: &Obj<Queue>) -> PyResult {
        this.take(Some(Duration::ZERO))
    }

    /// Whether there is no item now.
    #[def("empty(self, /)")]
    fn empty(this: &Obj<Queue>) -> bool {
        this.items.borrow().is_empty()
    }

    /// The type with its parameter, as in SimpleQueue[int].
    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        class::generic_alias(class, key)
    }

    /// How many items there are now.
    #[def("qsize(self, /)")]
    fn size(this: &Obj<Queue>) -> usize {
        this.items.borrow().len()
    }
}
