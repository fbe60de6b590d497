//! The unfinished tasks of all loops. Being listed does not keep a task alive.

use ophid_runtime::memory::weak;
use ophid_runtime::prelude::*;
use ophid_runtime::types::set::Set;

use super::future::Future;
use super::library::{self, WEAK_SET};
use super::{TASK, running};

/// Tasks of other classes: a `WeakSet` of the scheduled ones, and a set of those that are starting eagerly.
static SCHEDULED: Lazy<Value> = Lazy::new();
static EAGER: Lazy<Obj<Set>> = Lazy::new();

/// Such a task is [listed](weak::list).
fn native(task: &Value) -> Option<&Obj<Future>> {
    task.downcast().filter(|_| task.is_instance(&TASK))
}

fn scheduled() -> PyResult<&'static Value> {
    if let Some(tasks) = SCHEDULED.peek() {
        return Ok(tasks);
    }
    let tasks = WEAK_SET.call([])?;
    Ok(SCHEDULED.get(|| tasks))
}

fn eager() -> &'static Obj<Set> {
    EAGER.get(|| Obj::new(Set::default()))
}

fn is_pending_in(task: &Value, event_loop: &Value) -> PyResult<bool> {
    if let Some(task) = Future::plain(task) {
        return Ok(task.is_pending() && task.event_loop.get().is_some_and(|own| own.is(event_loop)));
    }
    Ok(!ops::truth(&ops::call_method(task, name!("done"), [])?)? && library::loop_of(task)?.is(event_loop))
}

#[builtins("_asyncio")]
pub mod functions {
    use super::*;

    /// Lists a task that a loop will run.
    #[def("_register_task(task)")]
    fn register(task: &Value) -> PyResult<()> {
        match native(task) {
            Some(task) => weak::list(task),
            None => drop(ops::call_method(scheduled()?, name!("add"), [task])?),
        }
        Ok(())
    }

    /// Undoes _register_task.
    #[def("_unregister_task(task)")]
    fn unregister(task: &Value) -> PyResult<()> {
        match native(task) {
            Some(task) => weak::unlist(task),
            None => drop(ops::call_method(scheduled()?, name!("discard"), [task])?),
        }
        Ok(())
    }

    /// Lists a task that is about to start eagerly.
    #[def("_register_eager_task(task)")]
    fn register_eager(task: &Value) -> PyResult<()> {
        if native(task).is_some() { register(task) } else { eager().add(task) }
    }

    /// Undoes _register_eager_task.
    #[def("_unregister_eager_task(task)")]
    fn unregister_eager(task: &Value) -> PyResult<()> {
        if native(task).is_some() { unregister(task) } else { eager().discard(task).map(drop) }
    }

    /// The set of a loop's unfinished tasks.
    #[def("all_tasks(loop=None)")]
    fn all_tasks(event_loop: &Value) -> PyResult<Obj<Set>> {
        let (event_loop, found) = (running::given_or_running(event_loop)?, Obj::new(Set::default()));
        let mut tasks = weak::listed();
        tasks.retain(|task| native(task).is_some());
        tasks.extend(eager().entries().map(|(task, _)| task));
        if let Some(scheduled) = SCHEDULED.peek() {
            tasks.extend(ops::to_vec(scheduled)?);
        }
        for task in tasks {
            if is_pending_in(&task, &event_loop)? {
                found.add(&task)?;
            }
        }
        Ok(found)
    }
}
