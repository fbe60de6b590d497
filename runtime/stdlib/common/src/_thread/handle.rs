//! The life of a thread, and the handles through which others wait for its end.

use std::cell::{Cell, RefCell};
use std::time::Duration;

use ophid_runtime::exec::mutex::Mutex;
use ophid_runtime::exec::thread;
use ophid_runtime::memory::{ArgBuffer, Locked};
use ophid_runtime::prelude::*;

use super::{STACK_SIZE, local};
use crate::system;

pub static HANDLE: TypeDef = TypeDef::of::<ThreadHandle>("_thread._ThreadHandle").members(&[methods::MEMBERS]);
static TASK: TypeDef = TypeDef::of::<Task>("_thread._Task");

/// How many threads have begun their task and not finished it.
pub static RUNNING: Locked<Cell<usize>> = Locked::new(Cell::new(0));
static UNFINISHED: Locked<RefCell<Vec<Obj<ThreadHandle>>>> = Locked::new(RefCell::new(Vec::new()));

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    New,
    Running,
    Done,
}

#[derive(Default, Trace, Payload)]
#[payload(HANDLE)]
pub struct ThreadHandle {
    identifier: Cell<u64>,
    state: Cell<State>,
    is_awaited_at_exit: Cell<bool>,
    /// Held while the thread runs.
    #[untraced]
    running: Mutex,
}

impl ThreadHandle {
    pub fn adopt(identifier: u64) -> Obj<ThreadHandle> {
        let handle = Obj::new(ThreadHandle::default());
        ThreadHandle::begin(&handle, identifier);
        handle
    }

    fn begin(this: &Obj<ThreadHandle>, identifier: u64) {
        this.identifier.set(identifier);
        this.state.set(State::Running);
        this.running.try_acquire();
        UNFINISHED.borrow_mut().push(this.clone());
    }

    fn finish(this: &Obj<ThreadHandle>) {
        if this.state.replace(State::Done) == State::Running {
            UNFINISHED.borrow_mut().retain(|other| !other.is(this));
            this.running.release();
        }
    }

    fn join(&self, timeout: Option<Duration>) -> PyResult<()> {
        match self.state.get() {
            State::New => fail!(RuntimeError, "thread not started"),
            State::Done => return Ok(()),
            State::Running if self.identifier.get() == thread::identifier() => {
                fail!(RuntimeError, "Cannot join current thread")
            }
            State::Running if ophid_runtime::is_finalizing() => {
                fail!(PythonFinalizationError, "cannot join thread at interpreter shutdown")
            }
            State::Running => {}
        }
        if self.running.acquire(timeout)? {
            self.running.release();
        }
        Ok(())
    }
}

#[derive(Trace, Payload)]
#[payload(TASK)]
pub struct Task {
    pub function: Value,
    pub arguments: Obj<Tuple>,
    pub keywords: Option<Obj<Dict>>,
    pub handle: Obj<ThreadHandle>,
}

impl Task {
    /// Gives the new thread's identifier.
    pub fn start(self, is_daemon: bool) -> PyResult<u64> {
        let handle = self.handle.clone();
        if ophid_runtime::is_finalizing() {
            fail!(PythonFinalizationError, "can't create new thread at interpreter shutdown");
        }
        if handle.state.get() != State::New {
            fail!(RuntimeError, "thread already started");
        }
        let Ok(identifier) = thread::spawn(STACK_SIZE.get(), run, Value::new(self)) else {
            fail!(RuntimeError, "can't start new thread");
        };
        handle.is_awaited_at_exit.set(!is_daemon);
        ThreadHandle::begin(&handle, identifier);
        Ok(identifier)
    }

    fn call(&self) -> PyResult {
        let mut arguments = ArgBuffer::default();
        self.arguments.iter().for_each(|argument| arguments.push(argument.clone()));
        for item in self.keywords.iter().flat_map(|keywords| keywords.items()) {
            let name = item.key.into_obj().map_err(|_| error!(TypeError, "keywords must be strings"))?;
            arguments.push_keyword(name, item.value);
        }
        arguments.pass(|arguments| ops::call_args(&self.function, arguments))
    }
}

fn run(task: Value) {
    let Ok(task) = task.into_obj::<Task>() else { return };
    RUNNING.set(RUNNING.get() + 1);
    if let Err(raised) = task.call().unless(&exc::SystemExit) {
        exceptions::report_unraisable(raised, "in thread started by", &task.function);
    }
    // Whoever joins the thread finds its objects gone.
    let handle = task.handle.clone();
    drop(task);
    local::leave_all();
    thread::release_objects();
    RUNNING.set(RUNNING.get().saturating_sub(1));
    ThreadHandle::finish(&handle);
}

pub fn join_all() -> PyResult<()> {
    let is_awaited = |handle: &&Obj<ThreadHandle>| {
        handle.is_awaited_at_exit.get() && handle.identifier.get() != thread::identifier()
    };
    let next = || UNFINISHED.borrow().iter().find(is_awaited).cloned();
    while let Some(handle) = next() {
        handle.join(None)?;
    }
    Ok(())
}

#[cfg(unix)]
pub(crate) fn are_others_running() -> bool {
    RUNNING.get() > 0
}

/// In the child of a fork, every other thread counts as finished.
#[cfg(unix)]
pub(crate) fn forget_other_threads() {
    RUNNING.set(0);
    let handles = UNFINISHED.borrow().clone();
    for handle in handles.iter().filter(|handle| handle.identifier.get() != thread::identifier()) {
        handle.running.reset();
        ThreadHandle::finish(handle);
    }
}

#[builtins("_thread._ThreadHandle")]
mod methods {
    use super::*;

    #[def("__new__(cls, /)")]
    fn new(_: &Value) -> Value {
        Value::new(ThreadHandle::default())
    }

    /// The thread's identifier.
    #[getter("ident")]
    fn ident(this: &Obj<ThreadHandle>) -> u64 {
        this.identifier.get()
    }

    /// Whether the thread has finished.
    #[def("is_done(self, /)")]
    fn is_done(this: &Obj<ThreadHandle>) -> bool {
        this.state.get() == State::Done
    }

    /// Waits until the thread has finished, or the time has run out.
    #[def("join(self, timeout=None, /)")]
    fn join(this: &Obj<ThreadHandle>, timeout: Option<&Value>) -> PyResult<()> {
        let timeout = timeout.map(system::nanoseconds).transpose()?;
        this.join(timeout.and_then(|timeout| timeout.try_into().ok()).map(Duration::from_nanos))
    }

    /// Lets those who wait for the thread go on.
    #[def("_set_done(self, /)")]
    fn set_done(this: &Obj<ThreadHandle>) -> PyResult<()> {
        if this.state.get() == State::New {
            fail!(RuntimeError, "thread not started");
        }
        ThreadHandle::finish(this);
        Ok(())
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<ThreadHandle>) -> String {
        format!("<_thread._ThreadHandle object: ident={}>", this.identifier.get())
    }
}
