//! The entry points of evaluated functions, and where their exceptions go.

use ophid_bytecode::Target;
use ophid_runtime::call::bind_and_call;
use ophid_runtime::compiled::parts::Caught;
use ophid_runtime::exec::generator::{self, Delegation};
use ophid_runtime::exec::{Frame, run_dynamic};
use ophid_runtime::memory::Ref;
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::{Code, CodeKind};
use ophid_runtime::types::function::Function;

use crate::load;
use crate::machine::{Stop, execute};
use crate::registers::{Cursor, Registers};

#[inline(always)]
fn is_bound(code: &Code, args: &Args) -> bool {
    !args.has_keywords() && args.positional().len() == code.parameters.count()
}

/// A function made from a module's code runs with its globals as the namespace.
#[inline(never)]
fn bind(function: Ref<Obj<Function>>, args: Args) -> PyResult {
    if function.code().kind == CodeKind::Module && !args.has_keywords() && args.positional().is_empty() {
        return ops::call(function.as_value(), [function.globals.as_value()]);
    }
    bind_and_call(function, args)
}

pub fn call(function: Ref<Obj<Function>>, args: Args) -> PyResult {
    let code = function.code();
    if !is_bound(&code, &args) {
        return bind(function, args);
    }
    let body = load::body(&code)?;
    run_dynamic(function, args, body.registers, |frame, slots| {
        let registers = Registers::new(body, slots);
        execute(frame, registers, &mut registers.cursor(Target(0)), &mut Stop::Return)
    })
}

pub fn start(function: Ref<Obj<Function>>, args: Args) -> PyResult {
    let code = function.code();
    if !is_bound(&code, &args) {
        return bind(function, args);
    }
    generator::start_with(function, args, load::body(&code)?.registers, |frame, slots| {
        Box::pin(async move {
            let registers = Registers::new(load::body(&code)?, slots);
            let mut cursor = registers.cursor(Target(0));
            loop {
                let mut stop = Stop::Return;
                let value = execute(frame, registers, &mut cursor, &mut stop)?;
                let (to, input) = match stop {
                    Stop::Return => return Ok(value),
                    Stop::Yield(to) => (to, frame.yield_value(value).await),
                    Stop::Delegate(to) => (to, Delegation::to(value).await),
                };
                match input {
                    Ok(value) => registers.set(to, value),
                    Err(raised) => cursor = unwind(frame, registers, cursor, raised)?,
                }
            }
        })
    })
}

/// Finds the handler for an exception of the instruction that the cursor has just passed.
#[cold]
#[inline(never)]
pub fn unwind(frame: &Frame, registers: Registers, cursor: Cursor, raised: Raised) -> PyResult<Cursor> {
    let position = registers.passed(cursor);
    for region in registers.body.regions.iter().filter(|region| (region.start..region.end).contains(&position)) {
        registers.clear_from(region.live);
        match region.handler {
            Some(handler) => {
                registers.set(region.saved, frame.begin_handling(raised).into_saved());
                return Ok(registers.cursor(handler));
            }
            None => drop(caught(registers, region.saved)),
        }
    }
    let code = frame.running_function().code();
    registers.clear_from((code.variables.len() + code.free.len()) as u16);
    Err(raised)
}

/// Takes over the handling that a register stands for, if there is one.
pub fn caught(registers: Registers, saved: ophid_bytecode::Reg) -> Option<Caught> {
    Some(registers.slot(saved).unbind()).filter(|saved| !saved.is_unbound()).map(Caught::from_saved)
}
