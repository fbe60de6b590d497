//! `sys.settrace`, `sys.setprofile` and `sys.monitoring`. What they watch runs in the evaluator, under
//! [probes](crate::probes), and tells them of its [events](Event).

mod calls;
mod functions;
mod jumps;
mod monitoring;
mod steps;

use ophid_runtime::exec::generator::Step;
use ophid_runtime::exec::tracing::{self, Tracer, Trail};
use ophid_runtime::exec::{Frame, thread};
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::Code;
pub use steps::step;

use crate::probes;

pub const TRACER: Tracer = Tracer {
    sys: &functions::MODULE,
    monitoring: &monitoring::MODULE,
    watches,
    entered,
    resumes,
    stops,
    jump: jumps::choose,
};

/// In the order of their bits in `sys.monitoring`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Event {
    Start,
    Resume,
    Return,
    Yield,
    Call,
    Line,
    Instruction,
    Jump,
    BranchLeft,
    BranchRight,
    StopIteration,
    Raise,
    Handled,
    Unwind,
    Throw,
    Reraise,
    NativeReturn,
    NativeRaise,
}

impl Event {
    const fn bit(self) -> u32 {
        1 << self as u32
    }
}

/// Whether the running thread is to tell of this code now.
pub fn watches(code: &Obj<Code>) -> bool {
    tracing::is_on() && (tracing::observers().has_any() || monitoring::watches(code))
}

/// Whether any thread may be.
pub fn may_watch(code: &Obj<Code>) -> bool {
    functions::is_any_set() || monitoring::watches(code)
}

fn entered(frame: &Frame) {
    frame.evaluated().filter(|_| may_watch(&frame.running_function().code())).inspect(|code| probes::insert(code));
}

/// After a change to what is watched. Compiled frames find that out for themselves.
fn watch_running_frames() {
    thread::for_each_frame(entered);
    tracing::update();
}

/// The evaluator goes on with a frame that was compiled.
#[inline]
pub fn take_over(frame: &Frame) {
    if tracing::is_on() {
        entered(frame);
    }
}

/// Runs a callback, which is not traced itself. An exception that is in flight stays so, unless that raises another.
fn unobserved<T>(run: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    exceptions::keeping_pending(|| reporting(true, run).map_err(Raised::catch)).map_err(exceptions::restore)
}

fn reporting<T>(is_reporting: bool, run: impl FnOnce() -> T) -> T {
    let observers = tracing::observers();
    let before = observers.is_reporting.replace(is_reporting);
    tracing::update();
    let result = run();
    observers.is_reporting.set(before);
    tracing::update();
    result
}

/// `details` are what a callback of `sys.monitoring` gets after the code and the offset.
fn report(frame: &Frame, event: Event, details: &[Value]) -> PyResult<()> {
    if tracing::is_on() {
        functions::report(frame, event, details)?;
        monitoring::report(frame, event, details)?;
    }
    Ok(())
}

fn report_exception(frame: &Frame, event: Event, raised: Raised) -> Raised {
    report(frame, event, &[raised.peek().into()]).err().unwrap_or(raised)
}

fn is_watched(frame: &Frame) -> bool {
    tracing::is_on() && watches(&frame.running_function().code())
}

fn report_start(frame: &Frame) -> PyResult<()> {
    frame.object().trail.set(Trail { is_new: true, ..Trail::at(frame) });
    report(frame, Event::Start, &[])
}

fn resumes(frame: &Frame, input: PyResult, is_first: bool) -> PyResult {
    match input {
        _ if !is_watched(frame) => input,
        Ok(value) => if is_first { report_start(frame) } else { report(frame, Event::Resume, &[]) }.map(|()| value),
        Err(raised) => Err(report_exception(frame, Event::Throw, raised)),
    }
}

fn stops(frame: &Frame, step: PyResult<Step>) -> PyResult<Step> {
    match step {
        _ if !is_watched(frame) => step,
        Ok(Step::Yielded(ref value)) => report(frame, Event::Yield, std::slice::from_ref(value)).and(step),
        Ok(Step::Returned(ref value)) => {
            report(frame, Event::Return, std::slice::from_ref(value))?;
            tracing::observers().stop.set((!value.is_none()).then(|| stop_iteration(value)));
            step
        }
        Err(raised) => Err(report_exception(frame, Event::Unwind, raised)),
    }
}

/// An instruction has failed.
pub fn raised(frame: &Frame, raised: Raised) -> Raised {
    if !is_watched(frame) {
        return raised;
    }
    report_exception(frame, if frame.record_new_exception().is_some() { Event::Raise } else { Event::Reraise }, raised)
}

pub fn handled(frame: &Frame, raised: Raised) -> Raised {
    if is_watched(frame) { report_exception(frame, Event::Handled, raised) } else { raised }
}

/// The frame has no handler. A generator tells of that when it [stops].
pub fn unwound(frame: &Frame, raised: Raised) -> Raised {
    if !is_watched(frame) || frame.is_resumable() {
        return raised;
    }
    let raised = report_exception(frame, Event::Unwind, raised);
    let stop = raised.is(&exc::StopIteration).then(|| raised.peek().into());
    exceptions::keeping_pending(|| tracing::observers().stop.set(stop));
    raised
}

fn stop_iteration(result: &Value) -> Value {
    Exception::new(&exc::StopIteration, if result.is_none() { &[] } else { std::slice::from_ref(result) }).into()
}
