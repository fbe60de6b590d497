//! The life of the process: from `main` to the exit status.

mod finalize;
mod launch;

use std::cell::Cell;
use std::convert::Infallible;

use crate::exec::stack;
use crate::import::Program;
use crate::io::standard;
use crate::memory::Locked;
use crate::modules::sys;
use crate::os::process;
use crate::prelude::*;
use crate::types::int::IntRef;

/// The program ran, but some of its output is lost.
const FLUSH_FAILED: i32 = 120;

enum Ending {
    Status(i32),
    Interrupted,
}

/// Runs the program, and never returns.
pub fn run(program: &'static Program) -> ! {
    crate::memory::note_global_lock(true);
    let starter = crate::os::relaunch::starter();
    let Err(error) = stack::run_on_large_stack::<Infallible>(move || {
        process::handle_signals();
        crate::object::bootstrap();
        let ending =
            launch::start(program, starter).map_or_else(|raised| uncaught(&raised.catch()), |()| Ending::Status(0));
        let is_flushed = finalize::finalize();
        last_words();
        match ending {
            Ending::Interrupted => process::exit_interrupted(),
            Ending::Status(status) => process::exit(if is_flushed { status } else { FLUSH_FAILED }),
        }
    });
    eprintln!("cannot make a stack for the program: {error}");
    std::process::exit(1)
}

type Hook = fn();

static AT_THE_END: Locked<Cell<Option<Hook>>> = Locked::new(Cell::new(None));

/// Has this called as the process ends, even if that is through `os._exit`. It must run no Python code.
pub fn at_the_end(finish: fn()) {
    AT_THE_END.set(Some(finish));
}

/// What is done however the program ends.
pub fn last_words() {
    AT_THE_END.take().inspect(|finish| finish());
    crate::os::copies::remove();
}

fn uncaught(exception: &Obj<Exception>) -> Ending {
    standard::flush_quietly();
    if exception.as_value().is_instance(&exc::SystemExit) {
        return Ending::Status(requested_status(exception));
    }
    sys::record_uncaught(exception);
    if let Some(exit) = exceptions::report_uncaught(exception) {
        return Ending::Status(requested_status(&exit));
    }
    if exception.as_value().class().is(exc::KeyboardInterrupt.class()) {
        Ending::Interrupted
    } else {
        Ending::Status(1)
    }
}

/// A code that is not an integer is a message.
fn requested_status(exit: &Obj<Exception>) -> i32 {
    let code = ops::get_attr(exit.as_value(), name!("code")).map_err(Raised::catch).unwrap_or_else(|_| exit.to_value());
    if code.is_none() {
        return 0;
    }
    if let Some(status) = IntRef::of(&code) {
        return status.to_i64().unwrap_or(-1) as i32;
    }
    let message = ops::str(&code).map_err(Raised::catch).unwrap_or_else(|_| Str::empty().clone());
    standard::write_error(&message);
    standard::write_error(name!("\n"));
    1
}
