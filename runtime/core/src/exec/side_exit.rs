//! What becomes of a compiled function that stops: it raises, or a guard has failed and the evaluator finishes the call.

use ophid_bytecode::{Exit, Reg};

use super::generator::Step;
use super::locals::{Cursor, Loop};
use super::progress::Progress;
use super::token::{self, Flow, Owned, Stop};
use super::tracing::{self, Trail};
use super::{Frame, Shared};
use crate::memory::{Ref, Trace, short_vec_of};
use crate::prelude::*;
use crate::types::code::{CodeKind, Def, Fallback, Flavor};
use crate::types::function::Function;
use crate::types::range::RANGE;

/// Every guard starts with this.
#[cfg(not(feature = "failing-guards"))]
#[inline(always)]
pub(crate) fn holds() -> Option<()> {
    Some(())
}

/// Fails at random: for a while often, and then seldom enough for long loops to get somewhere.
#[cfg(feature = "failing-guards")]
#[inline(never)]
pub(crate) fn holds() -> Option<()> {
    use std::cell::Cell;
    static STATE: crate::memory::Locked<Cell<(u64, u32)>> = crate::memory::Locked::new(Cell::new((1, 3)));
    let (state, rarity) = STATE.get();
    let state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    let fails = state >> (u64::BITS - rarity) == 0;
    STATE.set((state, if fails { 1 + (state >> 32) as u32 % 7 } else { rarity }));
    (!fails).then_some(())
}

/// Takes what a generator expression yields, and tells whether it wants no more.
pub(super) type Consumer<'a> = &'a mut dyn FnMut(Value) -> bool;

/// The description of a function, and how many of its slots are variables rather than loops.
#[derive(Clone, Copy)]
pub(super) struct Compiled {
    pub def: &'static Def,
    pub variables: usize,
}

/// The result of a call that compiled code has made. If that has turned tracing on, the evaluator may take over.
#[inline(always)]
pub(crate) fn called(result: PyResult) -> Flow {
    let value = result?;
    if tracing::is_on() { after_traced_call(value) } else { Ok(Owned::new(value)) }
}

#[cold]
#[inline(never)]
fn after_traced_call(result: Value) -> Flow {
    let Some(exit) = handover() else { return Ok(Owned::new(result)) };
    token::hand_over(result);
    Err(exit)
}

/// The exit for tracers at the place of the innermost frame, which is compiled, if it has one and is watched.
#[cold]
pub(crate) fn handover() -> Option<Stop> {
    super::thread::with_frame(|frame| {
        let (frame, code) = frame.map(|frame| (frame, frame.running_function().code()))?;
        let def = code.def.filter(|_| tracing::diverts(&code))?;
        let handovers = &def.fallback().map_err(Raised::catch).ok()?.handovers;
        let exit = handovers.iter().find(|handover| handover.place == frame.place())?.exit;
        frame.object().trail.set(Trail::at(frame));
        Some(Stop::side_exit(exit))
    })
}

/// What a compiled function has given in place of a result of its own type.
#[cold]
#[inline(never)]
pub(crate) fn result_of(stop: Stop) -> PyResult {
    if stop == Stop::UNTYPED { Ok(token::take_over()) } else { Err(Raised::already()) }
}

/// Likewise for a direct call.
#[cold]
#[inline(never)]
pub(super) fn after_stop(stop: Stop) -> Flow {
    called(result_of(stop))
}

/// A direct call looks for a tracer only if it does not end as usual.
#[cold]
#[inline(never)]
pub(super) fn for_caller(result: PyResult) -> Flow {
    let value = result?;
    if !tracing::is_on() {
        return Ok(Owned::new(value));
    }
    token::hand_over(value);
    Err(Stop::UNTYPED)
}

/// Why a compiled body is not to run.
#[derive(Clone, Copy)]
pub(super) enum Detour {
    Raised,
    Traced,
}

#[cold]
#[inline(never)]
pub(super) fn detour(function: Ref<Obj<Function>>) -> Option<Detour> {
    if super::frame::check_limits().is_err() {
        return Some(Detour::Raised);
    }
    // A generator that is entered is fused, and only became so because nothing was traced.
    let code = function.code();
    (code.kind != CodeKind::Function(Flavor::Generator) && tracing::diverts(&code)).then_some(Detour::Traced)
}

#[cold]
#[inline(never)]
pub(super) fn take_detour(
    detour: Detour,
    function: Ref<Obj<Function>>,
    arguments: Vec<Value>,
    def: &'static Def,
) -> PyResult {
    match detour {
        Detour::Raised => Err(Raised::already()),
        Detour::Traced => evaluate_call(function, Args::new(&arguments), def),
    }
}

/// Ends the frame of a plain function that has stopped, and gives the result of the call.
///
/// # Safety
/// The frame is the innermost, and has the slots and words of that function.
#[cold]
#[inline(never)]
pub(super) unsafe fn finish_stopped(frame: &Frame, compiled: Compiled, stop: Stop, consumer: Consumer) -> PyResult {
    frame.own_variables();
    let result = match stop.exit_number() {
        // SAFETY: the caller's promise.
        Some(exit) => match unsafe { leave_compiled_code(frame, compiled, exit) } {
            Ok((fallback, registers, start)) => {
                // SAFETY: as above, and the old slots are empty.
                return unsafe { evaluate(frame, fallback, registers, start, consumer) };
            }
            Err(raised) => Err(raised),
        },
        None if stop == Stop::UNTYPED => Ok(token::take_over()),
        None => Err(Raised::already()),
    };
    if result.is_err() {
        unwind(frame, compiled.def);
        frame.record_exception();
    }
    finish(frame);
    result
}

/// Leaves a frame that borrows no slot, and empties it.
#[cold]
#[inline(never)]
pub(super) fn finish(frame: &Frame) {
    frame.leave();
    let count = frame.running_function().code().variables.len().min(frame.slots().len());
    frame.slots()[count..].iter().rev().for_each(Shared::release);
    frame.retire(|| short_vec_of(count, |index| frame.take_variable(index)));
    frame.slots()[..count].iter().rev().for_each(Shared::release);
}

/// Ends what the statements that an exception has left were doing.
#[cold]
pub(super) fn unwind(frame: &Frame, def: &'static Def) {
    token::release_abandoned();
    let slots = frame.slots();
    let outer = def.handlers.iter().filter_map(|slot| slots.get(*slot)).map(Shared::unbind);
    outer.filter(|outer| !outer.is_unbound()).for_each(super::thread::end_handling);
    slots.iter().skip(def.code().variables.len()).rev().for_each(Shared::release);
}

/// Moves the state of compiled code to the evaluator's registers. Also gives the instruction to start with.
///
/// # Safety
/// The frame borrows no slot, and has the slots and words of that function.
pub(super) unsafe fn leave_compiled_code(
    frame: &Frame,
    Compiled { def, variables }: Compiled,
    exit: usize,
) -> PyResult<(&'static Fallback, Vec<Shared>, u32)> {
    let fallback = def.fallback()?;
    let Exit { instruction, operands, slots, loops } = &fallback.exits[exit];
    let registers = short_vec_of(fallback.registers, |_| Shared::unbound());
    let register = |register: Reg| &registers[usize::from(register.0)];
    let operands: Vec<_> =
        operands.iter().rev().map(|to| (registers.get(usize::from(to.0)), token::take_over())).collect();
    for place in loops {
        // SAFETY: the caller's promise.
        if let Some((source, cursor)) = unsafe { frame.take_loop(variables, place.number.into()) } {
            let (source, index) = for_evaluator(source, cursor)?;
            register(place.source).set(source);
            register(place.index).set(index);
        }
    }
    slots.iter().for_each(|slot| register(slot.to).set(frame.take_variable(slot.from.into())));
    for (index, to) in registers.iter().enumerate().take(fallback.code.variables.len()) {
        to.set(frame.take_variable(index));
    }
    // An operand may be on its way into a variable, whose old value goes when the frame is in order again.
    for (to, value) in operands {
        token::let_go(if let Some(to) = to { to.0.replace(value) } else { value });
    }
    frame.slots().iter().for_each(|slot| token::let_go(slot.unbind()));
    Ok((fallback, registers, *instruction))
}

/// The evaluator counts only through lists, tuples and plain ranges. For anything else it wants an iterator.
fn for_evaluator(source: Value, Cursor { position, limit, step }: Cursor) -> PyResult<(Value, Value)> {
    if source.is(&Loop::RANGE) {
        if let (Some(position), Some(limit), 1) = (Value::small_int(position), Value::small_int(limit), step) {
            return Ok((limit, position));
        }
        let range = ops::call(RANGE.class().as_value(), [&position.into(), &limit.into(), &step.into()])?;
        return Ok((ops::iter(&range)?, Value::NONE));
    } else if step != 0 && (source.exact::<List>().is_some() || source.exact::<Tuple>().is_some()) {
        return Ok((source, position.into()));
    }
    let mut iterator = source;
    let list = iterator
        .downcast::<List>()
        .filter(|_| iterator.special(Special::Next).is_none())
        .map(crate::types::list::iterator);
    if list.is_some() || ops::is_counted_through(&iterator) {
        iterator = list.map_or_else(|| ops::iter(&iterator), Ok)?;
        ops::call_method(&iterator, name!("__setstate__"), [&position.into()])?;
    }
    if step == 0 {
        iterator = crate::types::iterators::enumerated(iterator, limit + position);
    }
    Ok((iterator, Value::NONE))
}

/// Has the evaluator run the rest of a call, and ends the frame.
///
/// # Safety
/// The frame is the innermost, and its slots are empty. The registers are what the instruction expects.
unsafe fn evaluate(
    frame: &Frame,
    fallback: &Fallback,
    registers: Vec<Shared>,
    start: u32,
    consumer: Consumer,
) -> PyResult {
    let progress = Progress::new(fallback.body, None);
    // SAFETY: the caller's promises, and the frame ends before the progress does.
    let result = unsafe {
        progress.hand_over(fallback.body, &fallback.code, registers, start);
        frame.share(&progress.variables);
        token::release_abandoned();
        loop {
            match progress.advance(frame, Value::NONE) {
                Ok(Step::Yielded(item)) => {
                    if consumer(item) {
                        break Ok(Value::NONE);
                    }
                }
                Ok(Step::Returned(result)) => break Ok(result),
                Err(raised) => break Err(raised),
            }
        }
    };
    if result.is_err() {
        frame.record_exception();
    }
    finish(frame);
    result
}

/// Has the evaluator run a whole call, whose arguments have been bound.
#[inline(never)]
pub(super) fn evaluate_call(function: Ref<Obj<Function>>, mut args: Args, def: &'static Def) -> PyResult {
    let (fallback, given) = (def.fallback()?, args.words().len());
    // SAFETY: the caller holds the function, and `evaluate` leaves and retires the frame.
    unsafe {
        let frame = Frame::new(function);
        frame.enter((&raw const frame).addr())?;
        let register = |index| Shared(Slot::new(if index < given { args.take(index) } else { Value::UNBOUND }));
        evaluate(&frame, fallback, short_vec_of(fallback.registers, register), 0, &mut |_| true)
    }
}
