//! The functions of `sys`.

use crate::exec::{Frame, lock, thread};
use crate::io::standard::{self, Stream};
use crate::memory::{Flag, collector};
use crate::prelude::*;
use crate::types::int::{IntRef, MAX_STR_DIGITS, STR_DIGITS_THRESHOLD};
use crate::types::str::intern;

/// What CPython reports for an object that it never frees.
const IMMORTAL_COUNT: usize = 3 << 30;

fn with_caller<R>(depth: i64, read: impl FnOnce(&Frame) -> R) -> Option<R> {
    thread::with_frame(|frame| std::iter::successors(frame, |frame| frame.back()).nth(depth.max(0) as usize).map(read))
}

fn size_of(object: &Value) -> PyResult<i64> {
    /// The collector's record of the object.
    const TRACKING: i64 = 16;
    let Some(method) = object.class().lookup(name!("__sizeof__")) else {
        fail!(TypeError, "Type {} doesn't define __sizeof__", object.type_name());
    };
    let size = ops::call_unbound(method, Args::new(std::slice::from_ref(object)))?;
    match IntRef::of(&size).map(IntRef::to_i64) {
        None => fail!(TypeError, "an integer is required"),
        Some(None) => fail!(OverflowError, "Python int too large to convert to C ssize_t"),
        Some(Some(..0)) => fail!(ValueError, "__sizeof__() should return >= 0"),
        Some(Some(size)) => {
            let is_container = collector::is_tracked(object) || object.downcast::<Tuple>().is_some();
            Ok(size.saturating_add(if is_container { TRACKING } else { 0 }))
        }
    }
}

#[builtins("sys")]
pub(super) mod members {
    use super::*;

    /// Ends the program, by raising SystemExit.
    #[def("exit(status=None, /)")]
    fn exit(status: Option<&Value>) -> PyResult<()> {
        Err(match status {
            Some(exit) if exit.is_instance(&exc::SystemExit) => exceptions::raise_value(exit, &[]),
            Some(status) => {
                let args = status.downcast::<Tuple>().map_or(std::slice::from_ref(status), |args| args.as_slice());
                exceptions::raise_with(&exc::SystemExit, args)
            }
            None => exceptions::raise_with(&exc::SystemExit, &[]),
        })
    }

    /// The exception that is being handled, or None.
    #[def("exception()")]
    fn exception() -> Option<Obj<Exception>> {
        thread::handled_exception()
    }

    /// The type, value and traceback of the exception that is being handled.
    #[def("exc_info()")]
    fn exc_info() -> (Value, Value, Value) {
        let Some(handled) = thread::handled_exception() else { return Default::default() };
        (handled.as_value().class().into(), handled.to_value(), handled.traceback.get().into())
    }

    /// The frame that is this many calls from the top of the stack.
    #[def("_getframe(depth=0, /)")]
    fn frame(depth: i64) -> PyResult {
        with_caller(depth, |frame| frame.object().into())
            .ok_or_else(|| error!(ValueError, "call stack is not deep enough"))
    }

    /// The name of the module whose code runs this many calls from the top of the stack, or None.
    #[def("_getframemodulename(depth=0)")]
    fn frame_module_name(depth: i64) -> Option<Value> {
        with_caller(depth, |frame| frame.running_function().module.get())
    }

    /// How many Python calls may be nested.
    #[def("getrecursionlimit()")]
    fn recursion_limit() -> isize {
        thread::recursion_limit()
    }

    /// Sets how many Python calls may be nested.
    #[def("setrecursionlimit(limit, /)")]
    fn set_recursion_limit(limit: i64) -> PyResult<()> {
        let limit = crate::os::c_int(limit)? as isize;
        let depth = thread::depth();
        if limit < 1 {
            fail!(ValueError, "recursion limit must be greater or equal than 1");
        } else if depth >= limit {
            fail!(
                RecursionError,
                "cannot set the recursion limit to {limit} at the recursion depth {depth}: the limit is too low"
            );
        }
        thread::set_recursion_limit(limit);
        Ok(())
    }

    /// The most decimal digits that an integer may have as text, or zero for any number.
    #[def("get_int_max_str_digits()")]
    fn most_digits() -> usize {
        MAX_STR_DIGITS.get()
    }

    /// Sets the most decimal digits that an integer may have as text.
    #[def("set_int_max_str_digits(maxdigits)")]
    fn set_most_digits(most: i64) -> PyResult<()> {
        if most != 0 && most < STR_DIGITS_THRESHOLD as i64 {
            fail!(ValueError, "maxdigits must be >= {STR_DIGITS_THRESHOLD} or 0 for unlimited");
        }
        MAX_STR_DIGITS.set(crate::os::c_int(most)? as usize);
        Ok(())
    }

    /// The one shared string with this text.
    #[def("intern(string, /)")]
    fn intern_text(text: &Obj<Str>) -> PyResult<Obj<Str>> {
        if text.as_value().exact::<Str>().is_none() {
            fail!(TypeError, "can't intern subclass of string");
        }
        Ok(intern::object(text))
    }

    /// Whether this very string is the shared one.
    #[def("_is_interned(string, /)")]
    fn is_interned(text: &Obj<Str>) -> bool {
        text.as_value().has_flag(Flag::Interned)
    }

    /// The number of references to the object.
    #[def("getrefcount(object, /)")]
    fn reference_count(object: &Value) -> usize {
        object.reference_count().unwrap_or(IMMORTAL_COUNT)
    }

    /// Whether the object is never freed.
    #[def("_is_immortal(op, /)")]
    fn is_immortal(object: &Value) -> bool {
        object.reference_count().is_none()
    }

    /// Zero, which means that the allocator does not count its blocks.
    #[def("getallocatedblocks()")]
    fn allocated_blocks() -> usize {
        0
    }

    /// The bytes that the object takes, without those of the objects that it refers to.
    #[def("getsizeof(object, default=...)")]
    fn size(object: &Value, default: Option<&Value>) -> PyResult {
        let size = size_of(object).map(Value::from);
        let Some(default) = default else { return size };
        Ok(size.unless(&exc::TypeError)?.unwrap_or_else(|| default.clone()))
    }

    /// The encoding that Python uses when none is named.
    #[def("getdefaultencoding()")]
    #[def("getfilesystemencoding()")]
    fn encoding() -> &'static str {
        "utf-8"
    }

    /// The error handler for file names.
    #[def("getfilesystemencodeerrors()")]
    fn file_name_errors() -> &'static str {
        crate::os::path::ERRORS
    }

    /// Whether the program has ended, and its objects are being released.
    #[def("is_finalizing()")]
    fn is_finalizing() -> bool {
        crate::exec::thread::is_finalizing()
    }

    /// Whether threads run under one lock, which they always do.
    #[def("_is_gil_enabled()")]
    fn is_gil_enabled() -> bool {
        true
    }

    /// The innermost frame of each thread, by its identifier.
    #[def("_current_frames()")]
    fn current_frames() -> PyResult<Obj<Dict>> {
        let frames = Dict::new();
        for (identifier, frame) in thread::current_frames() {
            frames.insert(&identifier.into(), frame.into())?;
        }
        Ok(frames)
    }

    /// The exception that each thread is handling, or None, by its identifier.
    #[def("_current_exceptions()")]
    fn current_exceptions() -> PyResult<Obj<Dict>> {
        let handled = Dict::new();
        for (identifier, exception) in thread::current_exceptions() {
            handled.insert(&identifier.into(), exception.into())?;
        }
        Ok(handled)
    }

    /// The seconds that a thread runs before another gets its turn.
    #[def("getswitchinterval()")]
    fn switch_interval() -> f64 {
        lock::switch_interval().as_secs_f64()
    }

    /// Sets the seconds that a thread runs before another gets its turn.
    #[def("setswitchinterval(interval, /)")]
    fn set_switch_interval(interval: f64) -> PyResult<()> {
        if interval <= 0.0 {
            fail!(ValueError, "switch interval must be strictly positive");
        }
        lock::set_switch_interval(interval);
        Ok(())
    }

    /// Makes every attribute be looked up afresh.
    #[def("_clear_type_cache()")]
    #[def("_clear_internal_caches()")]
    fn clear_caches() {
        crate::cache::forget_all_attributes();
    }

    /// Takes `__dict__` and `__weakref__` from a class that is about to be replaced, as they refer back to it.
    #[def("_clear_type_descriptors(type, /)")]
    fn clear_descriptors(class: &Obj<Class>) -> PyResult<()> {
        if class.is_native() {
            fail!(TypeError, "argument is immutable");
        }
        class.set_own(name!("__dict__"), None);
        class.set_own(name!("__weakref__"), None);
        Ok(())
    }

    /// Prints a result other than None, and keeps it as builtins._.
    #[def("displayhook(object, /)")]
    fn display(object: &Value) -> PyResult<()> {
        if !object.is_none() {
            let builtins = crate::modules::builtins::dict();
            builtins.set_name(name!("_"), Value::NONE);
            let output = standard::required(Stream::Output, "")?;
            crate::io::write_text(&output, &ops::repr(object)?)?;
            crate::io::write_text(&output, name!("\n"))?;
            builtins.set_name(name!("_"), object.clone());
        }
        Ok(())
    }

    /// Calls the function that PYTHONBREAKPOINT names, or else pdb.set_trace.
    #[def("breakpointhook(*args, **kwargs)")]
    fn breakpoint(args: &[Value], keywords: Keywords) -> PyResult {
        let chosen = std::env::var("PYTHONBREAKPOINT").ok().filter(|chosen| !chosen.is_empty());
        let chosen = chosen.as_deref().unwrap_or("pdb.set_trace");
        if chosen == "0" {
            return Ok(Value::NONE);
        }
        let (module, name) = chosen.rsplit_once('.').unwrap_or(("builtins", chosen));
        let module = if module.is_empty() { None } else { crate::import::module(module).unless(&exc::ImportError)? };
        match module.map_or(Ok(None), |module| ops::find_attr(&module, &intern::text(name)))? {
            Some(hook) => crate::memory::ArgBuffer::from_parts(args, keywords).pass(|args| ops::call_args(&hook, args)),
            None => {
                let message = format!("Ignoring unimportable $PYTHONBREAKPOINT: \"{chosen}\"");
                exceptions::warn(&exc::RuntimeWarning, message, 1).map(Value::from)
            }
        }
    }

    /// The number of processors that `os` should report, or -1 for as many as there are.
    #[def("_get_cpu_count_config()")]
    fn cpu_count_config() -> i64 {
        -1
    }
}
