//! The trace function and the profile function that each thread may have.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use ophid_runtime::call::{Builtin, MethodDescriptor};
use ophid_runtime::exec::tracing::{self, Observers};
use ophid_runtime::exec::{Frame, FrameObject, thread};
use ophid_runtime::memory::Locked;
use ophid_runtime::modules::{NativeModule, sys};
use ophid_runtime::object::descriptor;
use ophid_runtime::prelude::*;

use super::{Event, monitoring, unobserved};

pub static MODULE: NativeModule =
    NativeModule { name: "sys", doc: "", functions: &[members::MEMBERS], types: &[], init: |_| Ok(()) };

/// Those of the threads that have been given either function.
static OBSERVING: Locked<RefCell<Vec<Weak<Observers>>>> = Locked::new(RefCell::new(Vec::new()));

pub fn is_any_set() -> bool {
    OBSERVING.borrow().iter().filter_map(Weak::upgrade).any(|observers| observers.has_any())
}

type Choice = fn(&Observers) -> &Slot<Option<Value>>;
const TRACE: (&str, Choice) = ("sys.settrace", |observers| &observers.trace);
const PROFILE: (&str, Choice) = ("sys.setprofile", |observers| &observers.profile);

fn set(threads: Vec<Rc<Observers>>, (audited_as, choose): (&str, Choice), function: &Value) -> PyResult<()> {
    sys::audit(audited_as, &[])?;
    let function = Some(function.clone()).filter(|function| !function.is_none());
    let _old = Vec::from_iter(threads.iter().map(|observers| choose(observers).replace(function.clone())));
    let is_other =
        |known: &Weak<Observers>| known.upgrade().is_some_and(|known| !threads.iter().any(|it| Rc::ptr_eq(it, &known)));
    OBSERVING.borrow_mut().retain(is_other);
    OBSERVING.borrow_mut().extend(threads.iter().map(Rc::downgrade));
    super::watch_running_frames();
    Ok(())
}

/// A function that raises is not called again.
fn call(
    function: &Value,
    frame: &Obj<FrameObject>,
    event: &Obj<Str>,
    argument: &Value,
    owner: &Slot<Option<Value>>,
) -> PyResult {
    unobserved(|| {
        ops::call(function, [frame.as_value(), event.as_value(), argument])
            .inspect_err(|_| exceptions::keeping_pending(|| owner.set(None)))
    })
}

fn trace(observers: &Observers, frame: &Obj<FrameObject>, event: Event, details: &[Value]) -> PyResult<()> {
    let first = || details.first().cloned().unwrap_or_default();
    let (name, argument) = match event {
        Event::Start | Event::Resume | Event::Throw => (name!("call"), Value::NONE),
        _ if frame.tracer.get().is_none() => return Ok(()),
        Event::Return | Event::Yield => (name!("return"), first()),
        Event::Unwind => (name!("return"), Value::NONE),
        Event::Line if frame.traces_lines.get() => (name!("line"), Value::NONE),
        Event::Instruction if frame.traces_instructions.get() => (name!("opcode"), Value::NONE),
        Event::Raise | Event::StopIteration => {
            let traceback: Value =
                first().downcast::<Exception>().and_then(|exception| exception.traceback.get()).into();
            (name!("exception"), (first().class(), first(), traceback).into())
        }
        _ => return Ok(()),
    };
    let function = if name.is(name!("call")) { observers.trace.get().unwrap_or_default() } else { frame.tracer.get() };
    let result = call(&function, frame, name, &argument, &observers.trace);
    exceptions::keeping_pending(|| match &result {
        Ok(next) if next.is_none() => {}
        next => frame.tracer.set(next.as_ref().ok().cloned().unwrap_or_default()),
    });
    result.map(drop)
}

/// A built-in function, or a method with its receiver. `None` for any other callee.
fn as_builtin(details: &[Value]) -> PyResult<Option<Value>> {
    let [callee, receiver] = details else { return Ok(None) };
    match callee.downcast::<MethodDescriptor>() {
        Some(method) if !method.native.is_slot() && !receiver.is(monitoring::missing()) => {
            unobserved(|| descriptor::get(callee.clone(), Some(receiver), &receiver.class())).map(Some)
        }
        _ => Ok(callee.downcast::<Builtin>().filter(|builtin| !builtin.native.is_slot()).map(Obj::to_value)),
    }
}

fn profile(observers: &Observers, frame: &Obj<FrameObject>, event: Event, details: &[Value]) -> PyResult<()> {
    let (name, argument) = match event {
        Event::Start | Event::Resume | Event::Throw => (name!("call"), Some(Value::NONE)),
        Event::Return | Event::Yield => (name!("return"), details.first().cloned()),
        Event::Unwind => (name!("return"), Some(Value::NONE)),
        Event::Call => (name!("c_call"), as_builtin(details)?),
        Event::NativeReturn => (name!("c_return"), as_builtin(details)?),
        Event::NativeRaise => (name!("c_exception"), as_builtin(details)?),
        _ => return Ok(()),
    };
    let called = observers
        .profile
        .get()
        .zip(argument)
        .map(|(function, it)| call(&function, frame, name, &it, &observers.profile));
    called.transpose().map(drop)
}

pub(super) fn report(frame: &Frame, event: Event, details: &[Value]) -> PyResult<()> {
    let observers = tracing::observers();
    if observers.trace.is_some() {
        trace(&observers, &frame.object(), event, details)?;
    }
    if observers.profile.is_some() {
        profile(&observers, &frame.object(), event, details)?;
    }
    Ok(())
}

#[builtins("sys")]
mod members {
    use super::*;

    /// Has a function told of each call in this thread. What it returns is told of that call's lines, exceptions and end.
    #[def("settrace(function, /)")]
    fn set_trace(function: &Value) -> PyResult<()> {
        set(vec![tracing::observers()], TRACE, function)
    }

    /// Has a function told of each call and return in this thread, of built-in functions too.
    #[def("setprofile(function, /)")]
    fn set_profile(function: &Value) -> PyResult<()> {
        set(vec![tracing::observers()], PROFILE, function)
    }

    /// Does settrace for every running thread.
    #[def("_settraceallthreads(function, /)")]
    fn set_all_traces(function: &Value) -> PyResult<()> {
        set(thread::all_observers(), TRACE, function)
    }

    /// Does setprofile for every running thread.
    #[def("_setprofileallthreads(function, /)")]
    fn set_all_profiles(function: &Value) -> PyResult<()> {
        set(thread::all_observers(), PROFILE, function)
    }

    /// What settrace was given in this thread.
    #[def("gettrace()")]
    fn get_trace() -> Option<Value> {
        tracing::observers().trace.get()
    }

    /// What setprofile was given in this thread.
    #[def("getprofile()")]
    fn get_profile() -> Option<Value> {
        tracing::observers().profile.get()
    }

    /// Calls a function with a tuple of arguments, and traces it even from within a trace function.
    #[def("call_tracing(func, args, /)")]
    fn call_tracing(function: &Value, args: &Obj<Tuple>) -> PyResult {
        super::super::reporting(false, || ops::call_args(function, Args::new(args)))
    }
}
