//! `_thread`, on which `threading` is built.

mod handle;
mod local;
mod locks;

use std::cell::Cell;

use handle::{HANDLE, Task, ThreadHandle};
#[cfg(unix)]
pub(crate) use handle::{are_others_running, forget_other_threads};
use ophid_runtime::exec::{interrupt, signals, thread};
use ophid_runtime::memory::Locked;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::os::signal;
use ophid_runtime::prelude::*;

use crate::_signal::Signal;

pub static MODULE: NativeModule = NativeModule {
    name: "_thread",
    doc: "Threads and locks. Use them through threading.",
    functions: &[functions::MEMBERS, native::MEMBERS],
    types: &[&HANDLE, &local::LOCAL, &locks::LOCK, &locks::REENTRANT_LOCK],
    init: |globals| {
        globals.set_name(name!("LockType"), locks::LOCK.class().to_value());
        globals.set_name(name!("error"), exc::RuntimeError.class().to_value());
        globals.set_name(name!("TIMEOUT_MAX"), ((i64::MAX / 1_000_000_000) as f64).into());
        globals.set_name(name!("_NAME_MAXLEN"), native::LONGEST_NAME.into());
        Ok(())
    },
};

const SMALLEST_STACK: i64 = 32 << 10;
static STACK_SIZE: Locked<Cell<usize>> = Locked::new(Cell::new(0));

#[builtins("_thread")]
mod functions {
    use super::*;

    /// Calls a function in a new thread, and gives the thread's identifier.
    #[def("start_new_thread(function, args, kwargs=..., /)")]
    #[def("start_new(function, args, kwargs=..., /)")]
    fn start_new_thread(function: &Value, arguments: &Value, keywords: Option<&Value>) -> PyResult<u64> {
        if !ops::is_callable(function) {
            fail!(TypeError, "first arg must be callable");
        }
        let Some(arguments) = arguments.downcast().cloned() else { fail!(TypeError, "2nd arg must be a tuple") };
        let not_dict = || error!(TypeError, "optional 3rd arg must be a dictionary");
        let keywords = keywords.map(|keywords| keywords.downcast().cloned().ok_or_else(not_dict)).transpose()?;
        let handle = Obj::new(ThreadHandle::default());
        Task { function: function.clone(), arguments, keywords, handle }.start(true)
    }

    /// Calls a function in a new thread, and gives a handle that can be joined.
    #[def("start_joinable_thread(function, handle=None, daemon=True)")]
    fn start_joinable_thread(function: &Value, handle: Option<&Value>, is_daemon: bool) -> PyResult<Obj<ThreadHandle>> {
        if !ops::is_callable(function) {
            fail!(TypeError, "thread function must be callable");
        }
        let handle = handle.map_or_else(|| Some(Obj::new(ThreadHandle::default())), |given| given.downcast().cloned());
        let Some(handle) = handle else { fail!(TypeError, "'handle' must be a _ThreadHandle") };
        let task = Task {
            function: function.clone(),
            arguments: Tuple::empty().clone(),
            keywords: None,
            handle: handle.clone(),
        };
        task.start(is_daemon).map(|_| handle)
    }

    /// A handle for a thread that is running already.
    #[def("_make_thread_handle(ident, /)")]
    fn make_thread_handle(identifier: i64) -> Obj<ThreadHandle> {
        ThreadHandle::adopt(identifier as u64)
    }

    /// Waits for every thread that is not a daemon.
    #[def("_shutdown()")]
    fn shutdown() -> PyResult<()> {
        handle::join_all()
    }

    /// A new lock.
    #[def("allocate_lock()")]
    #[def("allocate()")]
    fn allocate_lock() -> Value {
        Value::new(locks::Lock::default())
    }

    /// Ends the thread, by raising SystemExit.
    #[def("exit()")]
    #[def("exit_thread()")]
    fn exit() -> PyResult<()> {
        Err(exceptions::raise_with(&exc::SystemExit, &[]))
    }

    /// Runs the handler of a signal in the main thread, as if the signal had come.
    #[def("interrupt_main(signum=2, /)")]
    fn interrupt_main(Signal(number): Signal) -> PyResult<()> {
        let handler = signals::handlers().get(number as usize);
        if handler.map_or(number == libc::SIGINT, |handler| ops::is_callable(&handler)) {
            signal::note(number);
        }
        interrupt::poll()
    }

    /// A number that no other running thread has.
    #[def("get_ident()")]
    fn get_ident() -> u64 {
        thread::identifier()
    }

    /// The identifier of the main thread.
    #[def("_get_main_thread_ident()")]
    fn get_main_thread_ident() -> u64 {
        thread::main_identifier()
    }

    /// How many threads run beside the main one.
    #[def("_count()")]
    fn count() -> usize {
        handle::RUNNING.get()
    }

    /// Always true, since there is one interpreter.
    #[def("_is_main_interpreter()")]
    #[def("daemon_threads_allowed()")]
    fn is_main_interpreter() -> bool {
        true
    }

    /// Sets the least size of the stacks of new threads, and gives the one before.
    #[def("stack_size(size=0, /)")]
    fn stack_size(size: i64) -> PyResult<usize> {
        match size {
            ..=-1 => fail!(ValueError, "size must be 0 or a positive value"),
            1..SMALLEST_STACK => fail!(ValueError, "size not valid: {size} bytes"),
            _ => Ok(STACK_SIZE.replace(size as usize)),
        }
    }
}

#[builtins("_thread")]
mod native {
    use std::ffi::CString;

    use ophid_runtime::os::{failure, path};

    use super::*;
    use crate::os::process;

    pub const LONGEST_NAME: usize = if cfg!(windows) {
        32766
    } else if cfg!(target_os = "macos") {
        63
    } else {
        15
    };

    #[cfg(unix)]
    fn shortened(name: impl Iterator<Item = u8>) -> Vec<u8> {
        name.take(LONGEST_NAME).collect()
    }

    /// The limit is in units of UTF-16, of which a character of four bytes takes two.
    #[cfg(windows)]
    fn shortened(name: impl Iterator<Item = u8>) -> Vec<u8> {
        let mut units = 0;
        let fits = |byte: &u8| {
            units += usize::from(byte & 0xC0 != 0x80) + usize::from(*byte >= 0xF0);
            units <= LONGEST_NAME
        };
        name.take_while(fits).collect()
    }

    /// The kernel's number for the thread.
    #[def("get_native_id()")]
    fn get_native_id() -> PyResult<i64> {
        // To the program, its main thread is the first of the process.
        process::thread_number().map_err(failure)
    }

    /// Sets the name that the system shows for the thread.
    #[def("set_name(name)")]
    fn set_name(name: &Obj<Str>) -> PyResult<()> {
        let native = path::encode(name).unless(&exc::UnicodeEncodeError)?.unwrap_or_else(|| b"?".to_vec());
        let native: Vec<u8> = shortened(native.into_iter().take_while(|byte| *byte != 0));
        process::set_thread_name(&CString::new(native).unwrap_or_default()).map_err(failure)
    }

    /// The name that the system shows for the thread.
    #[def("_get_name()")]
    fn get_name() -> PyResult {
        crate::system::decode(&process::thread_name().map_err(failure)?)
    }
}
