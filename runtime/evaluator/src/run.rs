//! The entry points of evaluated functions, and where their exceptions go.
#![allow(unsafe_code)]

use std::mem::ManuallyDrop;

use ophid_bytecode::{Reg, Target};
use ophid_runtime::call::bind_and_call;
use ophid_runtime::constructs::control;
use ophid_runtime::exec::generator::{self, Room, Step};
use ophid_runtime::exec::progress::Progress;
use ophid_runtime::exec::{Frame, Shared, run_evaluated};
use ophid_runtime::memory::{Ref, short_vec_of};
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::{CodeKind, Entry};
use ophid_runtime::types::function::Function;

use crate::instructions::returns::Suspend;
use crate::machine::{Activation, Machine};
use crate::stream::{At, Cursor, Outcome};
use crate::{load, tracing};

/// As a number of parameters or of registers: more than the entry points are compiled for.
const MORE: usize = usize::MAX;

/// The entry point that sets up no more than this code uses.
pub fn entry(parameters: usize, registers: usize) -> Entry {
    fn with_room<const ROOM: usize>(parameters: usize) -> Entry {
        let entries = [call::<0, ROOM>, call::<1, ROOM>, call::<2, ROOM>, call::<3, ROOM>, call::<MORE, ROOM>];
        entries[parameters.min(entries.len() - 1)]
    }
    match registers {
        ..=8 => with_room::<8>(parameters),
        9..=16 => with_room::<16>(parameters),
        17..=32 => with_room::<32>(parameters),
        _ => call_large,
    }
}

#[inline(always)]
fn is_bound(args: &Args, count: usize) -> bool {
    !args.has_keywords() && args.positional().len() == count
}

/// A function made from a module's code runs with its globals as the namespace.
#[inline(never)]
fn bind(function: Ref<Obj<Function>>, args: Args) -> PyResult {
    if is_bound(&args, 0) && function.code().kind == CodeKind::Module {
        return ops::call(function.as_value(), [function.globals.as_value()]);
    }
    bind_and_call(function, args)
}

fn call<const COUNT: usize, const ROOM: usize>(function: Ref<Obj<Function>>, args: Args) -> PyResult {
    let count = if COUNT == MORE { function.code().parameters.count() } else { COUNT };
    if !is_bound(&args, count) {
        return bind(function, args);
    }
    // SAFETY: `entry` has chosen the room.
    unsafe { run(function, (args, count), &*ManuallyDrop::new([const { Shared::unbound() }; ROOM])) }
}

fn call_large(function: Ref<Obj<Function>>, args: Args) -> PyResult {
    let code = function.code();
    if !is_bound(&args, code.parameters.count()) {
        return bind(function, args);
    }
    let mut slots = short_vec_of(load::program(&code)?.registers, |_| Shared::unbound());
    // SAFETY: there is a slot for each register, and the vector forgets them.
    unsafe {
        let result = run(function, (args, code.parameters.count()), &slots);
        slots.set_len(0);
        result
    }
}

/// # Safety
/// The function's code is the evaluator's. There is an unbound slot for each register, and none is dropped.
#[inline(always)]
unsafe fn run(function: Ref<Obj<Function>>, args: (Args, usize), slots: &[Shared]) -> PyResult {
    let code = function.code();
    // SAFETY: the caller's promises. The frame holds the code, and loading has checked the layout.
    unsafe {
        let program = load::program_unchecked(&code)?;
        run_evaluated(function, args, (code, program.layout), slots, |frame| {
            let result = execute(&Activation::new(frame, program), slots, Ok(program.stream.start()));
            debug_assert!(slots[program.layout.variables..].iter().all(|slot| !slot.get().is_heap()));
            result
        })
    }
}

/// The entry point of a generator or a coroutine.
pub fn start(function: Ref<Obj<Function>>, args: Args) -> PyResult {
    let code = function.code();
    if !is_bound(&args, code.parameters.count()) {
        return bind(function, args);
    }
    let room = Room { slots: load::program(&code)?.registers, words: 0 };
    // SAFETY: the code is the evaluator's, and there is a slot for each register.
    Ok(unsafe { generator::start(function, args, room, advance, Some(code)) })
}

/// A point is zero, [an instruction](Progress::instruction_at), or the address of the one that has suspended the body.
///
/// # Safety
/// As [`Body`](ophid_runtime::exec::progress::Body): the frame has code of the evaluator's, and a slot for each register.
pub unsafe fn advance(frame: &Frame, progress: &Progress, input: Value) -> PyResult {
    let (slots, point) = (progress.slots(), progress.take_point());
    // SAFETY: the caller's promises, and the frame holds the code.
    unsafe {
        let program = load::program_unchecked(frame.evaluated().unwrap_unchecked())?;
        let go_on = |at: At<Suspend>, input: Value| {
            slots[usize::from(at.to.0)].set(input);
            at.next()
        };
        let mut next = match (point, Progress::instruction_at(point)) {
            (0, _) => Ok(program.stream.start()),
            (_, Some(instruction)) => {
                tracing::take_over(frame);
                Ok(program.stream.cursor(Target(instruction)))
            }
            _ if input.is_unbound() => Err(Progress::thrown()),
            _ => Ok(go_on(At::at_address(point), input)),
        };
        loop {
            let activation = Activation::new(frame, program);
            let output = execute(&activation, slots, next)?;
            let Some(at) = activation.suspension.get() else { return Ok(output) };
            next = match if at.is_delegation { progress.delegate_to(output) } else { Ok(Step::Yielded(output)) } {
                Ok(Step::Yielded(value)) => {
                    progress.suspend_at(at.address());
                    return Ok(value);
                }
                Ok(Step::Returned(value)) => Ok(go_on(at, value)),
                Err(raised) => Err(raised),
            };
        }
    }
}

/// Runs to a return or a suspension, from an instruction or from an exception where the frame stands.
///
/// # Safety
/// There is a slot for each register.
#[inline(always)]
unsafe fn execute(activation: &Activation, slots: &[Shared], start: PyResult<Cursor>) -> PyResult {
    // SAFETY: the caller's promise.
    let machine = unsafe { Machine::new(slots, activation) };
    let mut cursor = start.or_else(|raised| unwind(machine, raised))?;
    loop {
        cursor = match cursor.enter(machine).outcome() {
            Outcome::GoOn(earlier) => earlier,
            Outcome::Value(value) => return Ok(value),
            Outcome::Raised(raised) => unwind(machine, raised)?,
        };
    }
}

/// Finds the handler for an exception of the instruction where the frame stands.
#[cold]
#[inline(never)]
fn unwind(machine: Machine, raised: Raised) -> PyResult<Cursor> {
    let (frame, program) = (machine.frame(), machine.program());
    let raised = tracing::raised(frame, raised);
    let index = if program.regions.is_empty() { None } else { program.stream.index_at(frame.place()) };
    let covers =
        |region: &&ophid_bytecode::Region| index.is_some_and(|it| (region.start..region.end).contains(&(it as u32)));
    for region in program.regions.iter().filter(covers) {
        machine.clear_from(region.live.into());
        match region.handler {
            Some(handler) => {
                machine.slot(region.saved).set(frame.begin_handling(tracing::handled(frame, raised)));
                return Ok(program.stream.cursor(handler));
            }
            None => take_outer(machine, region.saved).into_iter().for_each(control::end_handling),
        }
    }
    machine.clear_from(program.layout.variables);
    Err(tracing::unwound(frame, raised))
}

/// What was being handled before, if the register stands for a handler that runs.
pub fn take_outer(machine: Machine, saved: Reg) -> Option<Value> {
    Some(machine.slot(saved).unbind()).filter(|saved| !saved.is_unbound())
}
