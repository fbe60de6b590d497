//! Copying the process, and the hooks around that.

use std::ffi::c_int;

use ophid_runtime::exec::thread;
use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::{failure, file};
use ophid_runtime::prelude::*;

use crate::os::{calls, files};

#[derive(Clone, Copy)]
enum Moment {
    Before,
    InChild,
    InParent,
}

fn hooks(moment: Moment) -> &'static Obj<List> {
    static HOOKS: Lazy<[Obj<List>; 3]> = Lazy::new();
    &HOOKS.get(|| std::array::from_fn(|_| List::from_vec(Vec::new())))[moment as usize]
}

fn run_hooks(moment: Moment) {
    let mut hooks = hooks(moment).to_vec();
    if matches!(moment, Moment::Before) {
        hooks.reverse();
    }
    for hook in hooks {
        if let Err(raised) = ops::call(&hook, []) {
            exceptions::report_unraisable(raised, "in atfork callback", &hook);
        }
    }
}

/// Forks a child that goes on to run Python code. Gives its number, or zero in the child.
pub(crate) fn with_hooks() -> PyResult<i64> {
    if ophid_runtime::is_finalizing() {
        fail!(PythonFinalizationError, "can't fork at interpreter shutdown");
    }
    run_hooks(Moment::Before);
    let child = calls::fork();
    if matches!(child, Ok(0)) {
        thread::become_only();
        crate::_thread::forget_other_threads();
        run_hooks(Moment::InChild);
    } else {
        run_hooks(Moment::InParent);
    }
    child.map_err(failure)
}

fn fork_with_warning(function: &str) -> PyResult<i64> {
    audit(&format!("os.{function}"), &[])?;
    let child = with_hooks()?;
    if child != 0 && crate::_thread::are_others_running() {
        let process = std::process::id();
        let message = format!(
            "This process (pid={process}) is multi-threaded, use of {function}() may lead to deadlocks in the child."
        );
        // The child exists, so its number must be returned even if warnings are errors.
        _ = exceptions::warn(&exc::DeprecationWarning, message, 1).map_err(Raised::catch);
    }
    Ok(child)
}

#[builtins("posix")]
pub(super) mod functions {
    use super::*;

    /// Copies the process. Gives the child's number, or 0 in the child.
    #[def("fork()")]
    fn fork() -> PyResult<i64> {
        fork_with_warning("fork")
    }

    /// Forks a child on a new pseudo-terminal, and also gives the controlling end.
    #[def("forkpty()")]
    fn forkpty() -> PyResult<(i64, c_int)> {
        let [controller, terminal] = files::open_terminal().map_err(failure)?;
        let child = fork_with_warning("forkpty");
        if !matches!(child, Ok(1..)) {
            _ = file::close(controller);
        }
        if matches!(child, Ok(0)) {
            return calls::login_tty(terminal).map(|_| (0, -1)).map_err(failure);
        }
        _ = file::close(terminal);
        Ok((child?, controller))
    }

    /// Adds functions to call around each fork.
    #[def("register_at_fork(*, before=..., after_in_child=..., after_in_parent=...)")]
    fn register_at_fork(before: Option<&Value>, in_child: Option<&Value>, in_parent: Option<&Value>) -> PyResult<()> {
        let given = [
            ("before", Moment::Before, before),
            ("after_in_child", Moment::InChild, in_child),
            ("after_in_parent", Moment::InParent, in_parent),
        ];
        let given = given.into_iter().filter_map(|(name, moment, hook)| Some((name, moment, hook?)));
        if given.clone().next().is_none() {
            fail!(TypeError, "At least one argument is required.");
        }
        if let Some((name, _, hook)) = given.clone().find(|(_, _, hook)| !ops::is_callable(hook)) {
            fail!(TypeError, "'{name}' must be callable, not {}", hook.class().name());
        }
        given.for_each(|(_, moment, hook)| hooks(moment).push(hook.clone()));
        Ok(())
    }
}
