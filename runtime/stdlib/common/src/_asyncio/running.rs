//! The loop that each thread runs, and the task that each loop runs.

use std::cell::RefCell;

use ophid_runtime::exec::thread;
use ophid_runtime::memory::Locked;
use ophid_runtime::prelude::*;

use super::library::EVENT_LOOP_POLICY;

/// Has an entry only while something runs, so it is short.
struct Table(Locked<RefCell<Vec<(u64, Value)>>>);

/// By the thread's serial number.
static LOOPS: Table = Table(Locked::new(RefCell::new(Vec::new())));
/// By the loop's identity.
static TASKS: Table = Table(Locked::new(RefCell::new(Vec::new())));

impl Table {
    fn get(&self, key: u64) -> Option<Value> {
        self.0.borrow().iter().find(|(known, _)| *known == key).map(|(_, value)| value.clone())
    }

    /// `None` removes the entry.
    fn replace(&self, key: u64, value: &Value) -> Option<Value> {
        let mut entries = self.0.borrow_mut();
        let old = entries.iter().position(|(known, _)| *known == key).map(|index| entries.swap_remove(index).1);
        if !value.is_none() {
            entries.push((key, value.clone()));
        }
        old
    }
}

/// The running loop, or else the policy's.
pub fn event_loop() -> PyResult {
    match LOOPS.get(thread::serial()) {
        Some(running) => Ok(running),
        None => ops::call_method(&EVENT_LOOP_POLICY.call([])?, name!("get_event_loop"), []),
    }
}

pub fn given_or_running(event_loop: &Value) -> PyResult {
    if event_loop.is_none() { functions::require_loop() } else { Ok(event_loop.clone()) }
}

fn require_running(event_loop: &Value) -> PyResult<()> {
    if !LOOPS.get(thread::serial()).is_some_and(|running| running.is(event_loop)) {
        fail!(RuntimeError, "loop {} is not the running loop", ops::repr(event_loop)?);
    }
    Ok(())
}

#[builtins("_asyncio")]
pub mod functions {
    use super::*;

    /// The event loop that this thread is running, or None.
    #[def("_get_running_loop()")]
    fn find_loop() -> Option<Value> {
        LOOPS.get(thread::serial())
    }

    /// The event loop that this thread is running. Raises RuntimeError if there is none.
    #[def("get_running_loop()")]
    pub fn require_loop() -> PyResult {
        find_loop().ok_or_else(|| error!(RuntimeError, "no running event loop"))
    }

    /// Records the event loop that this thread is running.
    #[def("_set_running_loop(loop, /)")]
    fn set_loop(event_loop: &Value) {
        LOOPS.replace(thread::serial(), event_loop);
    }

    /// The running event loop, or else the one that has been set for this thread.
    #[def("get_event_loop()")]
    fn any_loop() -> PyResult {
        event_loop()
    }

    /// The task that a loop is running, or None.
    #[def("current_task(loop=None)")]
    fn current_task(event_loop: &Value) -> PyResult<Option<Value>> {
        Ok(TASKS.get(given_or_running(event_loop)?.identity()))
    }

    /// Makes a task the current one, where there is none.
    #[def("_enter_task(loop, task)")]
    pub fn enter(event_loop: &Value, task: &Value) -> PyResult<()> {
        require_running(event_loop)?;
        if let Some(other) = TASKS.get(event_loop.identity()) {
            let (task, other) = (ops::repr(task)?, ops::repr(&other)?);
            fail!(RuntimeError, "Cannot enter into task {task} while another task {other} is being executed.");
        }
        TASKS.replace(event_loop.identity(), task);
        Ok(())
    }

    /// Undoes _enter_task.
    #[def("_leave_task(loop, task)")]
    pub fn leave(event_loop: &Value, task: &Value) -> PyResult<()> {
        require_running(event_loop)?;
        let current = TASKS.get(event_loop.identity()).unwrap_or_default();
        if !current.is(task) {
            let (task, current) = (ops::repr(task)?, ops::repr(&current)?);
            fail!(RuntimeError, "Invalid attempt to leave task {task} while task {current} is entered.");
        }
        TASKS.replace(event_loop.identity(), &Value::NONE);
        Ok(())
    }

    /// Makes a task, or None, the current one, and gives the one that was.
    #[def("_swap_current_task(loop, task)")]
    pub fn swap(event_loop: &Value, task: &Value) -> PyResult {
        require_running(event_loop)?;
        Ok(TASKS.replace(event_loop.identity(), task).unwrap_or_default())
    }
}
