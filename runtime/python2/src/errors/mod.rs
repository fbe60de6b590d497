//! Exceptions: Python 2's classes, its messages, and its rules for raising and handling.

mod classes;
mod handling;
mod messages;
mod report;

pub use classes::{IO_ERROR, OS_ERROR, names};
pub use handling::{can_be_raised, carrier, catches, clear, exc_info, instantiate, statements};
pub use messages::wrong_count;
pub use report::print_uncaught;

use ophid_runtime::object::instance;
use ophid_runtime::prelude::*;

/// The fields of an `OSError`. Only a `BlockingIOError` uses the last, so in any other it can mark a failed `open`.
const FILENAME: u32 = 2;
const SECOND_FILENAME: u32 = 3;
const IS_FROM_OPEN: u32 = 4;
/// A further field, which exists only on Windows.
const WINDOWS_CODE: u32 = 5;

pub fn install() -> PyResult<()> {
    classes::install()?;
    report::install();
    crate::patch::add(&ophid_runtime::types::frame::FRAME, handling::of_frame::MEMBERS);
    Ok(())
}

/// Python 2 chains no exceptions, so this flag is free to say that one is as the program should see it.
fn settle(exception: &Exception) {
    exception.suppress_context.set(true);
}

/// For an exception whose message is Python 2's already.
pub fn settled(raised: Raised) -> Raised {
    raised.peek().inspect(|exception| settle(exception));
    raised
}

/// Whether it is one of the classes by which the runtime tells of a failed system call.
fn is_of_system_call(exception: &Obj<Exception>) -> bool {
    let class = exception.as_value().class();
    class.is_subclass(exc::OSError.class()) && exc::ALL.iter().any(|def| def.class().is(&class))
}

fn retype(exception: &Obj<Exception>, def: &'static TypeDef) {
    if instance::set_class(exception.as_value(), def.class()).map_err(Raised::catch).is_err() {
        let other = Exception::new(def, exception.args().as_slice());
        settle(&other);
        instance::set(exception.as_value(), name!(".seen"), other.into());
    }
}

/// The exception, or the one that stands for it because its layout did not fit its class in Python 2.
fn as_seen(exception: &Obj<Exception>) -> Value {
    instance::get(exception.as_value(), name!(".seen")).unwrap_or_else(|| exception.to_value())
}

pub fn as_io_error(raised: Raised) -> Raised {
    let exception = raised.catch();
    if is_of_system_call(&exception) {
        retype(&exception, &IO_ERROR);
    }
    exceptions::restore(exception)
}

/// The library still sees the exception as it is, and Python 2 code an `IOError`.
pub fn from_open(raised: Raised) -> Raised {
    raised.peek().filter(is_of_system_call).inspect(|exception| exception.set_field(IS_FROM_OPEN, Some(&Value::TRUE)));
    raised
}

/// Gives an exception of the runtime or the library Python 2's class and message. Returns what a handler gets.
pub fn visible(exception: &Obj<Exception>) -> Value {
    if let Some(instance) = handling::carried(exception) {
        return instance;
    }
    let (class, is_settled) = (exception.as_value().class(), exception.suppress_context.replace(true));
    if !class.is_native() {
        return exception.to_value();
    } else if is_of_system_call(exception) && !(is_settled && class.is(exc::OSError.class())) {
        if exception.field(SECOND_FILENAME).is_some() {
            [FILENAME, SECOND_FILENAME].into_iter().for_each(|field| exception.set_field(field, None));
        }
        let is_of_file = exception.field(IS_FROM_OPEN).is_some() || class.is(exc::BrokenPipeError.class());
        let is_of_windows = cfg!(windows) && exception.field(WINDOWS_CODE).is_some();
        let other = if is_of_windows { &classes::WINDOWS_ERROR } else { &OS_ERROR };
        retype(exception, if is_of_file { &IO_ERROR } else { other });
    } else if class.is(exc::ModuleNotFoundError.class()) {
        retype(exception, &exc::ImportError);
    } else if class.is(exc::RecursionError.class()) {
        retype(exception, &exc::RuntimeError);
    }
    if !is_settled {
        messages::reword(exception);
    }
    as_seen(exception)
}

/// For a `TypeError` from the call that makes a class.
pub fn blame_metaclass(raised: Raised) -> Raised {
    let exception = raised.catch();
    if exception.as_value().is_instance(&exc::TypeError) {
        visible(&exception);
        if let [message] = exception.args().as_slice()
            && let Some(message) = message.downcast::<Str>()
        {
            let message = format!("Error when calling the metaclass bases\n    {message}");
            exception.args.set(Some(Tuple::of([message.into()])));
        }
    }
    exceptions::restore(exception)
}
