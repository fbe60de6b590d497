//! Reports the exceptions that nothing catches, through the hooks in `sys`.

mod anchors;
mod colors;
mod excerpt;
mod frames;
mod hints;
mod layout;
mod summary;

pub(super) use frames::source_line;

use super::Traceback;
use crate::exec::thread;
use crate::io::standard::{self, Stream};
use crate::modules::sys;
use crate::prelude::*;
use crate::types::tuple::record;

static UNRAISABLE: TypeDef = crate::record!(
    UNRAISABLE,
    "UnraisableHookArgs",
    ["exc_type", "exc_value", "exc_traceback", "err_msg", "object"],
    []
)
.doc("What sys.unraisablehook is told.");

/// Gives the `SystemExit` with which the hook asks for another exit status, if it does.
pub fn report_uncaught(exception: &Obj<Exception>) -> Option<Obj<Exception>> {
    let Some(hook) = sys::get("excepthook") else {
        print_error(&format!("sys.excepthook is missing\n{}", layout::render(exception)));
        return None;
    };
    let (class, traceback) = (exception.as_value().class(), exception.traceback.get().into());
    let failure = ops::call(&hook, [class.as_value(), exception.as_value(), &traceback]).err()?.catch();
    if failure.as_value().is_instance(&exc::SystemExit) {
        return Some(failure);
    }
    let (failure, original) = (layout::render(&failure), layout::render(exception));
    print_error(&format!("Error in sys.excepthook:\n{failure}\nOriginal exception was:\n{original}"));
    None
}

/// For an exception that has no caller to go to. `context` continues "Exception ignored", and `object` follows it
/// unless it is `None`.
pub fn report_unraisable(raised: Raised, context: &str, object: &Value) {
    let exception = raised.catch();
    if !exception.traceback.is_some() {
        let here = thread::with_frame(|frame| frame.map(|frame| Traceback::create(None, frame.object(), frame.spot())));
        exception.traceback.set(here);
    }
    let object = if object.is_none() { String::new() } else { format!(" {}", summary::repr_of(object, "object")) };
    let heading = format!("Exception ignored {context}{object}");
    let Some(hook) = sys::get("unraisablehook").filter(|hook| !hook.is_none()) else {
        return print_unraisable(&heading, &Value::NONE, &exception);
    };
    let (class, traceback) = (exception.as_value().class().into(), exception.traceback.get().into());
    let details = record::new(&UNRAISABLE, &[class, exception.into(), traceback, heading.into(), Value::NONE]);
    if let Err(raised) = details.and_then(|details| ops::call(&hook, [&details])) {
        print_unraisable("Exception ignored in sys.unraisablehook", &hook, &raised.catch());
    }
}

fn print_unraisable(heading: &str, object: &Value, exception: &Obj<Exception>) {
    let object = if object.is_none() { String::new() } else { format!(" {}", summary::repr_of(object, "object")) };
    let frames = frames::render(exception.traceback.get(), colors::Colors::default());
    let title = if frames.is_empty() { "" } else { "Traceback (most recent call last):\n" };
    let (class, message) = (exception.as_value().class(), summary::text_of(exception.as_value(), "exception"));
    print_error(&format!("{heading}:{object}\n{title}{frames}{}: {message}\n", summary::class_name(&class)));
}

/// A program that sets `sys.stderr` to `None` asks for silence.
pub fn print_error(text: &str) {
    let stream = sys::get("stderr");
    let is_silenced = stream.as_ref().is_some_and(Value::is_none) && !standard::original(Stream::Error).is_none();
    if !is_silenced {
        standard::write_error(&Str::from_text(text));
        stream.and_then(|stream| quietly(ops::call_method(&stream, name!("flush"), [])));
    }
}

/// A report goes on whatever the program's own methods raise.
fn quietly<T>(result: PyResult<T>) -> Option<T> {
    result.map_err(Raised::catch).ok()
}

/// Functions of `sys`.
#[builtins("sys")]
pub mod hooks {
    use super::*;

    /// Prints an exception with its traceback to sys.stderr.
    #[def("excepthook(exctype, value, traceback, /)")]
    fn except_hook(_: &Value, value: &Value, traceback: &Value) {
        let Some(exception) = value.downcast::<Exception>() else {
            let actual = value.type_name();
            return print_error(&format!(
                "TypeError: print_exception(): Exception expected for value, {actual} found\n"
            ));
        };
        if !exception.traceback.is_some() {
            exception.traceback.set(traceback.downcast().cloned());
        }
        print_error(&layout::render(exception));
    }

    /// Prints an exception that could not be raised to sys.stderr.
    #[def("unraisablehook(unraisable, /)")]
    fn unraisable_hook(details: &Value) -> PyResult<()> {
        let fields = details.downcast::<Tuple>().filter(|_| details.is_instance(&UNRAISABLE));
        let Some([_, exception, _, heading, object]) = fields.map(|fields| fields.as_slice()) else {
            fail!(TypeError, "sys.unraisablehook argument type must be UnraisableHookArgs")
        };
        let heading =
            if heading.is_none() { "Exception ignored in".to_owned() } else { ops::str(heading)?.to_string() };
        exception.downcast().into_iter().for_each(|exception| print_unraisable(&heading, object, exception));
        Ok(())
    }
}
