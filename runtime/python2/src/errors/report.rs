//! What is printed for an exception that nothing catches.

use ophid_runtime::call::{Builtin, Member};
use ophid_runtime::import;
use ophid_runtime::modules::sys;
use ophid_runtime::prelude::*;

use super::visible;

/// The runtime's own hook, for when not even `traceback` can be imported.
static LAST_RESORT: Lazy<Value> = Lazy::new();

pub(super) fn install() {
    LAST_RESORT.get(|| sys::get("excepthook").unwrap_or_default());
    for member in hooks::MEMBERS {
        if let Member::Native(native) = member {
            let hook = Builtin::unbound(native, sys::module().clone());
            sys::set(&format!("__{}__", native.name), hook.clone());
            sys::set(native.name, hook);
        }
    }
}

/// Calls `sys.excepthook` with Python 2's view of the exception. Gives the `SystemExit` that ends the program.
pub fn print_uncaught(exception: &Obj<Exception>) -> Raised {
    let (seen, traceback) = (visible(exception), Value::from(exception.traceback.get()));
    let details = [seen.class().into(), seen, traceback];
    ["last_type", "last_value", "last_traceback"]
        .iter()
        .zip(&details)
        .for_each(|(name, it)| sys::set(name, it.clone()));
    let print = |hook, details: &[Value]| ops::call_args(&sys::get(hook).unwrap_or_default(), Args::new(details));
    match print("excepthook", &details) {
        Err(raised) if raised.is(&exc::SystemExit) => return raised,
        Err(raised) => {
            let failure = raised.catch();
            let failure = [failure.as_value().class().into(), failure.to_value(), failure.traceback.get().into()];
            for (heading, details) in
                [("Error in sys.excepthook:\n", &failure), ("\nOriginal exception was:\n", &details)]
            {
                exceptions::print_error(heading);
                if print("__excepthook__", details).map_err(Raised::catch).is_err() {
                    _ = ops::call_args(LAST_RESORT.get(Value::default), Args::new(details)).map_err(Raised::catch);
                }
            }
        }
        Ok(_) => {}
    }
    exceptions::raise_with(&exc::SystemExit, &[1.into()])
}

#[builtins("sys")]
mod hooks {
    use super::*;

    /// Prints an exception with its traceback to sys.stderr.
    #[def("excepthook(exctype, value, traceback, /)")]
    fn except_hook(class: &Value, value: &Value, traceback: &Value) -> PyResult {
        let seen = value.downcast().map_or_else(|| value.clone(), visible);
        let class = if value.downcast::<Exception>().is_some() { seen.class().into() } else { class.clone() };
        ops::call_method(&import::module("_python2.traceback")?, name!("_print_uncaught"), [&class, &seen, traceback])
    }

    /// Prints an exception that could not be raised to sys.stderr.
    #[def("unraisablehook(unraisable, /)")]
    fn unraisable_hook(details: &Value) -> PyResult<()> {
        let value = ops::get_attr(details, name!("exc_value"))?;
        let of_runtime = value.downcast::<Exception>().filter(|exception| !exception.suppress_context.get());
        let seen = value.downcast().map_or_else(|| value.clone(), visible);
        // Python 2 has then made no instance yet, and shows only the message.
        let message = of_runtime.map(|it| it.args()).filter(|it| it.len() == 1).and_then(|it| it.first().cloned());
        let context = ops::str(&ops::get_attr(details, name!("err_msg"))?)?.to_string();
        let place = context.split_once('<').map_or_else(|| context.clone(), |(_, object)| format!("<{object}"));
        let shown = ops::repr(message.as_ref().unwrap_or(&seen)).unless(&exc::Exception)?;
        let (class, shown) = (seen.class().name(), shown.unwrap_or_else(|| name!("<exception repr() failed>").clone()));
        exceptions::print_error(&format!("Exception {class}: {shown} in {place} ignored\n"));
        Ok(())
    }
}
