//! Showing the frames when a signal of the program's choice arrives.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::c_int;

use ophid_runtime::exec::signals;
use ophid_runtime::memory::Locked;
use ophid_runtime::os::failure;
use ophid_runtime::os::signal::{self, Disposition};
use ophid_runtime::prelude::*;

use super::Output;
use crate::_signal::Signal;
use crate::os::faults;

static HANDLER: TypeDef = TypeDef::of::<Handler>("faulthandler.handler").members(&[handler::MEMBERS]);
static REGISTERED: Locked<RefCell<BTreeMap<c_int, Obj<Handler>>>> = Locked::new(RefCell::new(BTreeMap::new()));

/// Stands among the program's signal handlers.
#[derive(Trace, Payload)]
#[payload(HANDLER)]
struct Handler {
    output: Output,
    before: Value,
    chains: bool,
}

fn set_handler(number: c_int, handler: &Value) -> PyResult {
    let module = ophid_runtime::import::module("_signal")?;
    ops::call_method(&module, name!("signal"), [&number.into(), handler])
}

#[builtins("faulthandler.handler")]
mod handler {
    use super::*;

    #[def("__call__(self, signalnum, frame, /)")]
    fn call(this: &Obj<Handler>, Signal(number): Signal, frame: &Value) -> PyResult<()> {
        _ = this.output.dump();
        if this.chains && ops::is_callable(&this.before) {
            ops::call(&this.before, [&number.into(), frame])?;
        } else if this.chains && this.before.as_small_int() == Some(libc::SIG_DFL as i64) {
            signal::set_disposition(number, Disposition::Default).map_err(failure)?;
            crate::os::calls::raise(number).map_err(failure)?;
            signal::set_disposition(number, Disposition::Catch).map_err(failure)?;
        }
        Ok(())
    }
}

#[builtins("faulthandler")]
pub(super) mod functions {
    use super::*;

    /// Has a signal write the frames of this thread, or of all, and perhaps then do what it did before.
    #[def("register(signum, file=None, all_threads=True, chain=False)")]
    fn register(Signal(number): Signal, file: Option<&Value>, all_threads: bool, chains: bool) -> PyResult<()> {
        if faults::is_fatal(number) {
            fail!(RuntimeError, "signal {number} cannot be registered, use enable() instead");
        }
        let output = Output::new(file, all_threads)?;
        unregister(Signal(number))?;
        ophid_runtime::import::module("_signal")?;
        let before = signals::handlers().get(number as usize).filter(|before| !before.is_none());
        let handler = Obj::new(Handler { output, before: before.unwrap_or(libc::SIG_DFL.into()), chains });
        set_handler(number, handler.as_value())?;
        let replaced = REGISTERED.borrow_mut().insert(number, handler);
        drop(replaced);
        Ok(())
    }

    /// Undoes register, and tells whether that had been called.
    #[def("unregister(signum, /)")]
    fn unregister(Signal(number): Signal) -> PyResult<bool> {
        let registered = REGISTERED.borrow_mut().remove(&number);
        registered.map_or(Ok(false), |handler| set_handler(number, &handler.before).map(|_| true))
    }
}
