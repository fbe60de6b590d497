//! `sys.monitoring`: tools that choose their events, for all code or for one code object.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::rc::{Rc, Weak};

use ophid_runtime::exec::{Frame, tracing};
use ophid_runtime::memory::Locked;
use ophid_runtime::modules::{NativeModule, sys};
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::Code;
use ophid_runtime::types::namespace;
use ophid_runtime::types::object::OBJECT;
use ophid_runtime::types::str::intern;

use super::{Event, unobserved};

pub static MODULE: NativeModule = NativeModule {
    name: "sys.monitoring",
    doc: "Tells tools what a program does as it runs.",
    functions: &[functions::MEMBERS],
    types: &[],
    init,
};

/// In the order of their bits.
const NAMES: [&str; 19] = [
    "PY_START",
    "PY_RESUME",
    "PY_RETURN",
    "PY_YIELD",
    "CALL",
    "LINE",
    "INSTRUCTION",
    "JUMP",
    "BRANCH_LEFT",
    "BRANCH_RIGHT",
    "STOP_ITERATION",
    "RAISE",
    "EXCEPTION_HANDLED",
    "PY_UNWIND",
    "PY_THROW",
    "RERAISE",
    "C_RETURN",
    "C_RAISE",
    "BRANCH",
];
/// Those that belong to one instruction, and so can be asked of one code object, and turned off there.
const LOCAL: u32 = Event::Raise.bit() - 1;
const ENDS_OF_CALLS: u32 = Event::NativeReturn.bit() | Event::NativeRaise.bit();
/// An older name for both of the others.
const BRANCH: u32 = 1 << 18;
const BRANCHES: u32 = Event::BranchLeft.bit() | Event::BranchRight.bit();
const TOOL_COUNT: usize = 6;

struct Tool {
    name: Slot<Option<Value>>,
    events: Cell<u32>,
    /// By event.
    callbacks: [Slot<Option<Value>>; NAMES.len()],
}

static TOOLS: Locked<[Tool; TOOL_COUNT]> = Locked::new(
    [const { Tool { name: Slot::new(None), events: Cell::new(0), callbacks: [const { Slot::new(None) }; NAMES.len()] } };
        TOOL_COUNT],
);

/// What tools have asked of one code object.
#[derive(Default)]
struct Local {
    events: [Cell<u32>; TOOL_COUNT],
    /// The tool, the event and the offset of each that a callback has turned off.
    disabled: RefCell<HashSet<(usize, Event, i32)>>,
    /// A bit for each tool that has done that for the start.
    disabled_starts: Cell<u32>,
}

static LOCALS: Locked<RefCell<Vec<Weak<Local>>>> = Locked::new(RefCell::new(Vec::new()));

impl Local {
    fn peek(code: &Code) -> Option<&Local> {
        code.monitored.get()?.downcast_ref()
    }

    fn of(code: &Code) -> &Local {
        let made = code.monitored.get_or_init(|| {
            let (local, all) = (Rc::new(Local::default()), &mut *LOCALS.borrow_mut());
            if all.len() == all.capacity() {
                all.retain(|known| known.strong_count() > 0);
            }
            all.push(Rc::downgrade(&local));
            local
        });
        made.downcast_ref().expect("only this module stores there")
    }

    fn all() -> Vec<Rc<Local>> {
        LOCALS.borrow().iter().filter_map(Weak::upgrade).collect()
    }
}

fn marker(place: &'static Lazy<Value>) -> &'static Value {
    place.get(|| ops::call(OBJECT.class().as_value(), []).map_err(Raised::catch).unwrap_or_default())
}

/// In place of the first argument of a call that has none.
pub fn missing() -> &'static Value {
    static MISSING: Lazy<Value> = Lazy::new();
    marker(&MISSING)
}

fn disable() -> &'static Value {
    static DISABLE: Lazy<Value> = Lazy::new();
    marker(&DISABLE)
}

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    for (name, id) in [("DEBUGGER_ID", 0), ("COVERAGE_ID", 1), ("PROFILER_ID", 2), ("OPTIMIZER_ID", 5)] {
        globals.set_name(&intern::text(name), id.into());
    }
    globals.set_name(name!("DISABLE"), disable().clone());
    globals.set_name(name!("MISSING"), missing().clone());
    let events = Dict::new();
    NAMES.iter().zip(0..).for_each(|(name, bit)| events.set_name(&intern::text(name), (1_i64 << bit).into()));
    events.set_name(name!("NO_EVENTS"), 0.into());
    globals.set_name(name!("events"), namespace::create(events));
    Ok(())
}

fn wanted_by(id: usize, local: Option<&Local>) -> u32 {
    let (own, off) =
        local.map_or((0, 0), |local| (local.events[id].get(), local.disabled_starts.get() >> id & Event::Start.bit()));
    (TOOLS[id].events.get() | own) & !off
}

/// The events that any tool wants of this code.
pub fn wanted(code: &Code) -> u32 {
    let local = Local::peek(code);
    (0..TOOL_COUNT).fold(0, |all, id| all | wanted_by(id, local))
}

pub fn watches(code: &Code) -> bool {
    wanted(code) != 0
}

pub(super) fn report(frame: &Frame, event: Event, details: &[Value]) -> PyResult<()> {
    let asked_as = if event.bit() & ENDS_OF_CALLS != 0 { Event::Call } else { event };
    let code = frame.running_function().code();
    if wanted(&code) & asked_as.bit() == 0 {
        return Ok(());
    }
    let offset = code.offset_of(frame.spot());
    for (id, tool) in
        TOOLS.iter().enumerate().rev().filter(|(id, _)| wanted_by(*id, Local::peek(&code)) & asked_as.bit() != 0)
    {
        let is_disabled =
            Local::peek(&code).is_some_and(|local| local.disabled.borrow().contains(&(id, asked_as, offset)));
        let Some(callback) = tool.callbacks[event as usize].get().filter(|_| !is_disabled) else { continue };
        let place = if event == Event::Line { frame.object().line().into() } else { offset.into() };
        let arguments = [&[code.to_value(), place], details].concat();
        if !unobserved(|| ops::call_args(&callback, Args::new(&arguments)).map(|answer| answer.is(disable())))? {
            continue;
        } else if event.bit() & LOCAL == 0 {
            tool.callbacks[event as usize].take();
            fail!(ValueError, "Cannot disable {} events. Callback removed.", NAMES[event as usize]);
        }
        let local = Local::of(&code);
        local.disabled.borrow_mut().insert((id, event, offset));
        local.disabled_starts.set(local.disabled_starts.get() | u32::from(event == Event::Start) << id);
    }
    Ok(())
}

fn number(id: i64) -> PyResult<usize> {
    let found = usize::try_from(id).ok().filter(|id| *id < TOOL_COUNT);
    found.ok_or_else(|| error!(ValueError, "invalid tool {id} (must be between 0 and {})", TOOL_COUNT - 1))
}

fn code_of(code: &Value) -> PyResult<&Obj<Code>> {
    code.downcast().ok_or_else(|| error!(TypeError, "code must be a code object"))
}

/// The events that a tool asks for, as they are kept. `allowed` are those that it may.
fn checked(id: usize, events: i64, allowed: u32, scope: &str) -> PyResult<u32> {
    let invalid = || error!(ValueError, "invalid {scope}event set {:#x}", events as u32);
    let events = u32::try_from(events).ok().filter(|events| *events < 1 << NAMES.len()).ok_or_else(invalid)?;
    let of_calls = ENDS_OF_CALLS | Event::Call.bit();
    if events & ENDS_OF_CALLS != 0 && events & of_calls != of_calls {
        fail!(ValueError, "cannot set C_RETURN or C_RAISE events independently");
    }
    let events = events & !(ENDS_OF_CALLS | BRANCH) | if events & BRANCH != 0 { BRANCHES } else { 0 };
    if events & !allowed != 0 {
        return Err(invalid());
    } else if !TOOLS[id].name.is_some() {
        fail!(ValueError, "tool {id} is not in use");
    }
    Ok(events)
}

/// An event that is asked for anew is on again wherever it had been turned off.
fn set_events(id: usize, kept: &Cell<u32>, events: u32, affected: &[&Local]) {
    let new = events & !kept.replace(events);
    for local in affected.iter().filter(|_| new != 0) {
        local.disabled.borrow_mut().retain(|(tool, event, _)| *tool != id || event.bit() & new == 0);
        local.disabled_starts.set(local.disabled_starts.get() & !((new & Event::Start.bit()) << id));
    }
    let has_any = |events: &Cell<u32>| events.get() != 0;
    let is_monitored = events != 0
        || TOOLS.iter().any(|tool| has_any(&tool.events))
        || Local::all().iter().any(|local| local.events.iter().any(has_any));
    tracing::set_monitored(is_monitored);
    super::watch_running_frames();
}

#[builtins("sys.monitoring")]
mod functions {
    use super::*;

    /// Claims an identifier for a tool.
    #[def("use_tool_id(tool_id, name, /)")]
    fn claim(id: i64, name: &Value) -> PyResult<()> {
        let tool = &TOOLS[number(id)?];
        if name.downcast::<Str>().is_none() {
            fail!(ValueError, "tool name must be a str");
        } else if tool.name.is_some() {
            fail!(ValueError, "tool {id} is already in use");
        }
        tool.name.set(Some(name.clone()));
        Ok(())
    }

    /// Forgets a tool's events and callbacks.
    #[def("clear_tool_id(tool_id, /)")]
    fn clear(id: i64) -> PyResult<()> {
        let id = number(id)?;
        Local::all().iter().for_each(|local| local.events[id].set(0));
        set_events(id, &TOOLS[id].events, 0, &[]);
        TOOLS[id].callbacks.iter().for_each(|callback| callback.set(None));
        Ok(())
    }

    /// Forgets a tool altogether.
    #[def("free_tool_id(tool_id, /)")]
    fn free(id: i64) -> PyResult<()> {
        TOOLS[number(id)?].name.take();
        clear(id)
    }

    /// The name of the tool that has this identifier, or None.
    #[def("get_tool(tool_id, /)")]
    fn name_of(id: i64) -> PyResult<Option<Value>> {
        Ok(TOOLS[number(id)?].name.get())
    }

    /// Sets a tool's callback for an event, and returns the one before.
    #[def("register_callback(tool_id, event, func, /)")]
    fn register(id: i64, event: i64, callback: &Value) -> PyResult<Option<Value>> {
        let (tool, index) = (&TOOLS[number(id)?], event.trailing_zeros() as usize);
        if event.count_ones() != 1 {
            fail!(ValueError, "The callback can only be set for one event at a time");
        } else if index >= NAMES.len() {
            fail!(ValueError, "invalid event {event}");
        }
        sys::audit("sys.monitoring.register_callback", std::slice::from_ref(callback))?;
        let set = |index: usize| tool.callbacks[index].replace(Some(callback.clone()).filter(|it| !it.is_none()));
        Ok(if event == BRANCH.into() {
            (set(Event::BranchLeft as usize), set(Event::BranchRight as usize)).0
        } else {
            set(index)
        })
    }

    /// The events that a tool gets from all code.
    #[def("get_events(tool_id, /)")]
    fn events(id: i64) -> PyResult<u32> {
        Ok(TOOLS[number(id)?].events.get())
    }

    /// The events that a tool gets from this code in particular.
    #[def("get_local_events(tool_id, code, /)")]
    fn local_events(id: i64, code: &Value) -> PyResult<u32> {
        let (code, id) = (code_of(code)?, number(id)?);
        Ok(Local::peek(code).map_or(0, |local| local.events[id].get()))
    }

    /// Chooses the events that a tool gets from all code.
    #[def("set_events(tool_id, event_set, /)")]
    fn choose_events(id: i64, events: i64) -> PyResult<()> {
        let (id, all) = (number(id)?, Local::all());
        set_events(
            id,
            &TOOLS[id].events,
            checked(id, events, u32::MAX, "")?,
            &Vec::from_iter(all.iter().map(Rc::as_ref)),
        );
        Ok(())
    }

    /// Chooses further events that a tool gets from this code.
    #[def("set_local_events(tool_id, code, event_set, /)")]
    fn choose_local_events(id: i64, code: &Value, events: i64) -> PyResult<()> {
        let (local, id) = (Local::of(code_of(code)?), number(id)?);
        set_events(id, &local.events[id], checked(id, events, LOCAL, "local ")?, &[local]);
        Ok(())
    }

    /// Turns on the events that callbacks have turned off.
    #[def("restart_events()")]
    fn restart() {
        for local in Local::all() {
            local.disabled.take();
            local.disabled_starts.set(0);
        }
        super::super::watch_running_frames();
    }

    /// A bit for each tool that gets it from all code, by the name of each event that any does.
    #[def("_all_events()")]
    fn all_events() -> Obj<Dict> {
        let tools = |bit: usize| (0..TOOL_COUNT).map(|id| (TOOLS[id].events.get() >> bit & 1) << id).sum::<u32>();
        let all = Dict::new();
        (0..NAMES.len())
            .filter(|bit| tools(*bit) != 0)
            .for_each(|bit| all.set_name(&intern::text(NAMES[bit]), tools(bit).into()));
        all
    }
}
