//! Tracing, profiling and `sys.monitoring`. Compiled code reports no events, so asking for any is an error; tools can
//! still register, and say that they want none.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::memory::Locked;
use crate::modules::NativeModule;
use crate::prelude::*;
use crate::types::code::Code;
use crate::types::namespace;
use crate::types::str::intern;

pub static MODULE: NativeModule = NativeModule {
    name: "sys.monitoring",
    doc: "The registry of tools that watch a program run.",
    functions: &[functions::MEMBERS],
    types: &[],
    init,
};

/// In the order of their bits.
const EVENTS: &str = "PY_START PY_RESUME PY_RETURN PY_YIELD CALL LINE INSTRUCTION JUMP BRANCH_LEFT BRANCH_RIGHT \
    STOP_ITERATION RAISE EXCEPTION_HANDLED PY_UNWIND PY_THROW RERAISE C_RETURN C_RAISE BRANCH";
const TOOL_COUNT: usize = 6;

struct Tool {
    name: Slot<Option<Value>>,
    /// By event.
    callbacks: RefCell<BTreeMap<i64, Value>>,
}

static TOOLS: Locked<[Tool; TOOL_COUNT]> =
    Locked::new([const { Tool { name: Slot::new(None), callbacks: RefCell::new(BTreeMap::new()) } }; TOOL_COUNT]);

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    for (name, id) in [("DEBUGGER_ID", 0), ("COVERAGE_ID", 1), ("PROFILER_ID", 2), ("OPTIMIZER_ID", 5)] {
        globals.set_name(&intern::text(name), id.into());
    }
    for marker in [name!("DISABLE"), name!("MISSING")] {
        globals.set_name(marker, ops::call(crate::types::object::OBJECT.class().as_value(), [])?);
    }
    let events = Dict::new();
    for (bit, name) in EVENTS.split(' ').enumerate() {
        events.set_name(&intern::text(name), (1_i64 << bit).into());
    }
    events.set_name(name!("NO_EVENTS"), 0.into());
    globals.set_name(name!("events"), namespace::create(events));
    Ok(())
}

fn tool(id: i64) -> PyResult<&'static Tool> {
    let found = usize::try_from(id).ok().and_then(|index| TOOLS.get(index));
    found.ok_or_else(|| error!(ValueError, "invalid tool {id} (must be between 0 and {})", TOOL_COUNT - 1))
}

fn is_event_set(events: i64) -> bool {
    (0..1 << EVENTS.split(' ').count()).contains(&events)
}

fn check_code(code: &Value) -> PyResult<()> {
    code.downcast::<Code>().map(drop).ok_or_else(|| error!(TypeError, "code must be a code object"))
}

fn ask_for(id: i64, events: i64, scope: &str) -> PyResult<()> {
    let tool = tool(id)?;
    if !is_event_set(events) {
        fail!(ValueError, "invalid {scope}event set {:#x}", events as u32);
    } else if !tool.name.is_some() {
        fail!(ValueError, "tool {id} is not in use");
    }
    if events == 0 { Ok(()) } else { Err(unobservable()) }
}

fn unobservable() -> Raised {
    error!(NotImplementedError, "a compiled program cannot be traced or profiled from Python")
}

#[builtins("sys.monitoring")]
mod functions {
    use super::*;

    /// Claims an identifier for a tool.
    #[def("use_tool_id(tool_id, name, /)")]
    fn claim(id: i64, name: &Value) -> PyResult<()> {
        let tool = tool(id)?;
        if name.downcast::<Str>().is_none() {
            fail!(ValueError, "tool name must be a str");
        } else if tool.name.is_some() {
            fail!(ValueError, "tool {id} is already in use");
        }
        tool.name.set(Some(name.clone()));
        Ok(())
    }

    /// Forgets a tool's callbacks.
    #[def("clear_tool_id(tool_id, /)")]
    fn clear(id: i64) -> PyResult<()> {
        tool(id).map(|tool| drop(tool.callbacks.take()))
    }

    /// Forgets a tool and its callbacks.
    #[def("free_tool_id(tool_id, /)")]
    fn free(id: i64) -> PyResult<()> {
        tool(id)?.name.take();
        clear(id)
    }

    /// The name of the tool that has this identifier, or None.
    #[def("get_tool(tool_id, /)")]
    fn name_of(id: i64) -> PyResult<Option<Value>> {
        Ok(tool(id)?.name.get())
    }

    /// Sets a tool's callback for an event, and returns the one before.
    #[def("register_callback(tool_id, event, func, /)")]
    fn register(id: i64, event: i64, callback: &Value) -> PyResult<Option<Value>> {
        let tool = tool(id)?;
        if event.count_ones() != 1 {
            fail!(ValueError, "The callback can only be set for one event at a time");
        } else if !is_event_set(event) {
            fail!(ValueError, "invalid event {event}");
        }
        super::super::audit("sys.monitoring.register_callback", std::slice::from_ref(callback))?;
        Ok(tool.callbacks.borrow_mut().insert(event, callback.clone()))
    }

    /// The events that a tool receives, which are none.
    #[def("get_events(tool_id, /)")]
    fn events(id: i64) -> PyResult<i64> {
        tool(id).map(|_| 0)
    }

    /// The events that a tool receives from this code, which are none.
    #[def("get_local_events(tool_id, code, /)")]
    fn local_events(id: i64, code: &Value) -> PyResult<i64> {
        check_code(code).and_then(|()| events(id))
    }

    /// Takes only the empty set: compiled code reports no events.
    #[def("set_events(tool_id, event_set, /)")]
    fn set_events(id: i64, events: i64) -> PyResult<()> {
        ask_for(id, events, "")
    }

    /// Takes only the empty set: compiled code reports no events.
    #[def("set_local_events(tool_id, code, event_set, /)")]
    fn set_local_events(id: i64, code: &Value, events: i64) -> PyResult<()> {
        check_code(code).and_then(|()| ask_for(id, events, "local "))
    }

    /// Turns on the events that callbacks have turned off, which are none.
    #[def("restart_events()")]
    fn restart() {}

    /// The tools that receive each event in use.
    #[def("_all_events()")]
    fn all_events() -> Obj<Dict> {
        Dict::new()
    }
}

#[builtins("sys")]
pub(super) mod members {
    use super::*;

    /// None: compiled code cannot be traced or profiled from Python.
    #[def("gettrace()")]
    #[def("getprofile()")]
    fn tracer() {}

    /// Takes only None: compiled code cannot be traced or profiled from Python.
    #[def("settrace(function, /)")]
    #[def("setprofile(function, /)")]
    #[def("_settraceallthreads(function, /)")]
    #[def("_setprofileallthreads(function, /)")]
    fn set_tracer(function: &Value) -> PyResult<()> {
        if function.is_none() { Ok(()) } else { Err(unobservable()) }
    }

    /// Calls a function with a tuple of arguments.
    #[def("call_tracing(func, args, /)")]
    fn call_tracing(function: &Value, args: &Obj<Tuple>) -> PyResult {
        ops::call_args(function, Args::new(args))
    }

    /// False: neither is available.
    #[def("is_remote_debug_enabled()")]
    #[def("is_stack_trampoline_active()")]
    fn is_attached() -> bool {
        false
    }

    /// Fails: a profiler sees compiled functions without a trampoline.
    #[def("activate_stack_trampoline(backend, /)")]
    fn activate_trampoline(_backend: &str) -> PyResult<()> {
        fail!(ValueError, "perf trampoline not available")
    }

    /// Does nothing, as there is never a trampoline.
    #[def("deactivate_stack_trampoline()")]
    fn deactivate_trampoline() {}
}
