//! The `atexit` module: functions to call when the program ends.

use super::NativeModule;
use crate::memory::ArgBuffer;
use crate::prelude::*;
use crate::types::str::intern;

pub static MODULE: NativeModule = NativeModule {
    name: "atexit",
    doc: "Functions to call when the program ends.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};

/// Oldest first. Each is a tuple of the function, a tuple of arguments and a dict of keyword arguments.
fn registered() -> &'static Obj<List> {
    static CALLS: Lazy<Obj<List>> = Lazy::new();
    CALLS.get(|| List::from_vec(Vec::new()))
}

fn parts(call: &Value) -> Option<(&Value, &Obj<Tuple>, &Obj<Dict>)> {
    let [function, positional, keywords] = call.downcast::<Tuple>()?.as_slice() else { return None };
    Some((function, positional.downcast()?, keywords.downcast()?))
}

/// Newest first. One that is registered meanwhile is not called.
pub(crate) fn run_all() {
    for (function, positional, keywords) in registered().to_vec().iter().rev().filter_map(parts) {
        let mut args = ArgBuffer::from_parts(positional, Keywords::default());
        for item in keywords.items() {
            item.key.into_obj().into_iter().for_each(|name| args.push_keyword(name, item.value.clone()));
        }
        if let Err(raised) = args.pass(|args| ops::call_args(function, args)) {
            exceptions::report_unraisable(raised, "in atexit callback", function);
        }
    }
    registered().swap(Vec::new());
}

#[builtins("atexit")]
mod functions {
    use super::*;

    /// Has the function called with these arguments when the program ends, and returns it.
    #[def("register(func, /, *args, **kwargs)")]
    fn register(function: &Value, args: &[Value], keywords: Keywords) -> PyResult {
        if !ops::is_callable(function) {
            fail!(TypeError, "the first argument must be callable");
        }
        let named = Dict::new();
        keywords.iter().for_each(|(name, value)| named.set_name(&intern::object(name), value.clone()));
        registered().push((function.clone(), Tuple::from_slice(args), named).into());
        Ok(function.clone())
    }

    /// Takes back every registration of the function.
    #[def("unregister(func, /)")]
    fn unregister(function: &Value) -> PyResult<()> {
        for call in registered().to_vec() {
            if parts(&call).map_or(Ok(false), |(known, ..)| ops::equal(known, function))? {
                // The comparison may have changed the list.
                registered().iter().position(|other| other.is(&call)).and_then(|index| registered().remove(index));
            }
        }
        Ok(())
    }

    /// Calls the registered functions now, and forgets them.
    #[def("_run_exitfuncs()")]
    fn run() {
        run_all();
    }

    /// Forgets the registered functions.
    #[def("_clear()")]
    fn clear() {
        registered().swap(Vec::new());
    }

    /// The number of registrations.
    #[def("_ncallbacks()")]
    fn count() -> usize {
        registered().len()
    }
}
