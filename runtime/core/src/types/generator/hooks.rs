//! How an event loop learns of asynchronous generators, and of where coroutines come from.

use crate::exec::generator::Generator;
use crate::exec::thread::THREAD;
use crate::exec::{Frame, thread};
use crate::prelude::*;
use crate::types::tuple::record;

static HOOKS: TypeDef = crate::record!(HOOKS, "asyncgen_hooks", ["firstiter", "finalizer"], [])
    .doc("The hooks for asynchronous generators.");

/// Shows an asynchronous generator to the hooks, unless they have seen it.
pub(super) fn introduce(generator: &Obj<Generator>) -> PyResult<()> {
    if generator.extras.attachment.is_some() {
        return Ok(());
    }
    generator.extras.attachment.set(Some(THREAD.finalizer_hook.get()));
    let hook = THREAD.first_iteration_hook.get();
    if hook.is_none() { Ok(()) } else { ops::call(&hook, [generator.as_value()]).map(drop) }
}

/// Gives a new coroutine its `cr_origin`, if the program has asked for that.
#[inline]
pub(crate) fn track_origin(coroutine: &Generator) {
    if THREAD.origin_depth.get() > 0 {
        coroutine.extras.attachment.set(Some(callers(THREAD.origin_depth.get())));
    }
}

#[cold]
fn callers(most: usize) -> Value {
    let place = |frame: &Frame| {
        let code = frame.running_function().code.get();
        Value::from((code.filename.clone(), i64::from(frame.current_line()), code.name.clone()))
    };
    thread::with_frame(|innermost| {
        Tuple::from_vec(std::iter::successors(innermost, |frame| frame.back()).take(most).map(place).collect()).into()
    })
}

pub(super) fn warn_never_awaited(coroutine: &Obj<Generator>) -> PyResult<()> {
    // The function in `warnings` also lists the origin, with its source.
    let warnings = crate::import::module("warnings").unless(&exc::ImportError)?;
    if let Some(warn) =
        warnings.map_or(Ok(None), |module| ops::find_attr(&module, name!("_warn_unawaited_coroutine")))?
    {
        match ops::call(&warn, [coroutine.as_value()]) {
            Err(raised) if !raised.is(&exc::RuntimeWarning) => {
                exceptions::report_unraisable(raised, "while finalizing coroutine", coroutine.as_value());
            }
            outcome => return outcome.map(drop),
        }
    }
    exceptions::warn(&exc::RuntimeWarning, format_args!("coroutine '{}' was never awaited", coroutine.qualname()), 1)
}

/// Functions of `sys`.
#[builtins("sys")]
pub(crate) mod functions {
    use super::*;

    /// Sets what is called when an asynchronous generator is first iterated, and when it is about to die.
    #[def("set_asyncgen_hooks(firstiter=..., finalizer=...)")]
    fn set_hooks(first_iteration: Option<&Value>, finalizer: Option<&Value>) -> PyResult<()> {
        for (name, hook) in [("finalizer", finalizer), ("firstiter", first_iteration)] {
            if let Some(hook) = hook.filter(|hook| !hook.is_none() && !ops::is_callable(hook)) {
                fail!(TypeError, "callable {name} expected, got {}", hook.type_name());
            }
        }
        finalizer.into_iter().for_each(|hook| THREAD.finalizer_hook.set(hook.clone()));
        first_iteration.into_iter().for_each(|hook| THREAD.first_iteration_hook.set(hook.clone()));
        Ok(())
    }

    /// The hooks for asynchronous generators.
    #[def("get_asyncgen_hooks()")]
    fn hooks() -> PyResult {
        record::new(&HOOKS, &[THREAD.first_iteration_hook.get(), THREAD.finalizer_hook.get()])
    }

    /// Sets how many frames each new coroutine records in its cr_origin.
    #[def("set_coroutine_origin_tracking_depth(depth)")]
    fn set_origin_depth(depth: i64) -> PyResult<()> {
        let Ok(depth) = depth.try_into() else { fail!(ValueError, "depth must be >= 0") };
        THREAD.origin_depth.set(depth);
        Ok(())
    }

    /// How many frames each new coroutine records in its cr_origin.
    #[def("get_coroutine_origin_tracking_depth()")]
    fn origin_depth() -> usize {
        THREAD.origin_depth.get()
    }
}
