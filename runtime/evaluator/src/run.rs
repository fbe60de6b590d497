//! The entry points of evaluated functions, and where their exceptions go.
#![allow(unsafe_code)]

use std::mem::ManuallyDrop;

use ophid_bytecode::Reg;
use ophid_runtime::call::bind_and_call;
use ophid_runtime::compiled::parts::Caught;
use ophid_runtime::exec::generator::{self, Delegation};
use ophid_runtime::exec::{Frame, Shared, run_evaluated};
use ophid_runtime::memory::{Ref, short_box, short_vec_of};
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::{CodeKind, Entry};
use ophid_runtime::types::function::Function;

use crate::link::Program;
use crate::load;
use crate::machine::{Activation, Machine};
use crate::stream::{Cursor, Outcome};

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
    // SAFETY: the code is the evaluator's, and the generator holds it.
    let program = unsafe { load::program_unchecked(&code) }?;
    generator::start_with(function, args, program.registers, |frame, slots| {
        Box::into_pin(short_box(resume_to_end(frame, program, slots)))
    })
}

async fn resume_to_end(frame: &Frame, program: &Program, slots: &[Shared]) -> PyResult {
    let mut next = Ok(program.stream.start());
    loop {
        let (result, suspension) = {
            let activation = Activation::new(frame, program);
            // SAFETY: `start` has asked for a slot for each register.
            (unsafe { execute(&activation, slots, next) }, activation.suspension.get())
        };
        let Some(at) = suspension else { return result };
        let value = result?;
        let input = if at.is_delegation { Delegation::to(value).await } else { frame.yield_value(value).await };
        next = input.map(|value| {
            slots[usize::from(at.to.0)].set(value);
            at.next()
        });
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
    let index = if program.regions.is_empty() { None } else { program.stream.index_at(frame.stated_line()) };
    let covers =
        |region: &&ophid_bytecode::Region| index.is_some_and(|it| (region.start..region.end).contains(&(it as u32)));
    for region in program.regions.iter().filter(covers) {
        machine.clear_from(region.live.into());
        match region.handler {
            Some(handler) => {
                machine.slot(region.saved).set(frame.begin_handling(raised).into_saved());
                return Ok(program.stream.cursor(handler));
            }
            None => drop(caught(machine, region.saved)),
        }
    }
    machine.clear_from(program.layout.variables);
    Err(raised)
}

/// Takes over the handling that a register stands for, if there is one.
pub fn caught(machine: Machine, saved: Reg) -> Option<Caught> {
    Some(machine.slot(saved).unbind()).filter(|saved| !saved.is_unbound()).map(Caught::from_saved)
}
