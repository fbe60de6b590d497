//! The events that come between one instruction and the next.

use ophid_bytecode::positions::Role;
use ophid_bytecode::{Op, Target};
use ophid_runtime::exec::tracing::{self, Trail};
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::Spot;

use super::{Event, calls, jumps, report};
use crate::machine::{ANY, Machine};
use crate::probes::Probes;
use crate::stream::Cursor;

/// Tells of the instruction that is about to run. Gives where to go on, if that is elsewhere.
pub fn step(m: Machine, probes: &Probes, index: usize) -> PyResult<Option<Cursor>> {
    let (frame, object, op, row) = (m.frame(), m.frame().object(), probes.instructions[index], probes.rows[index]);
    if frame.place() == 0 && !frame.is_resumable() {
        super::report_start(frame)?;
    }
    let mut trail = object.trail.get();
    if trail.place != frame.place() || trail.spot.is_none() {
        trail = Trail { is_new: frame.place() == 0, ..Trail::at(frame) };
    }
    let previous = trail.instruction.map(|previous| previous as usize);
    let stop = tracing::observers().stop.replace(None);
    previous.map(|previous| report_transfer(m, probes.instructions[previous], [previous, index], stop)).transpose()?;

    // Each round of a loop is a step, even on one line. The instruction before a loop's body leads to its first round.
    let goes_round = match op {
        Op::Next { target, .. } | Op::NextPair { target, .. } => previous.is_some_and(|it| it + 1 != target.0 as usize),
        _ => matches!(op, Op::Repeat { .. }),
    };
    let is_silent = row.role == Role::Silent;
    let is_step =
        !is_silent && (trail.spot.is_none_or(|spot| spot.line != row.position.line) || trail.is_new || goes_round);
    m.note(m.program().stream.cursor(Target(index as u32)).at());
    let trail = Trail {
        place: frame.place(),
        spot: if is_silent { trail.spot } else { Some(Spot::of_instruction(row.position.line, index)) },
        instruction: Some(index as u32),
        is_new: is_silent && (trail.is_new || goes_round),
        jump: None,
    };
    object.trail.set(Trail { jump: is_step.then_some(None), ..trail });
    if is_step {
        let outcome = report(frame, Event::Line, &[]);
        let jump = object.trail.replace(trail).jump.flatten();
        if let Some(target) = outcome.map(|()| jump)? {
            return Ok(Some(jumps::make(m, probes, index, target as usize)));
        }
    }
    report(frame, Event::Instruction, &[])?;
    if let (Op::Return { value }, false) = (op, frame.is_resumable()) {
        report(frame, Event::Return, &[Value::clone(&m.peek::<ANY>(&m.program().tables.operand(value)))])?;
    }
    calls::observe(m, probes, index)
}

/// Tells how control has come from one instruction, where the frame still stands, to another.
fn report_transfer(m: Machine, mut op: Op, [from, to]: [usize; 2], stop: Option<Value>) -> PyResult<()> {
    // A part takes no room, so what leads to one leads to the instruction after it.
    let leads_to = |index: usize| {
        m.program().stream.cursor(Target(index as u32)).at().place()
            == m.program().stream.cursor(Target(to as u32)).at().place()
    };
    let target = op.target_mut().map(|target| target.0 as usize);
    let is_taken = target.is_some_and(leads_to);
    let event = match op {
        Op::Delegate { to: result, .. } if leads_to(from + 1) => {
            return report(m.frame(), Event::StopIteration, &[super::stop_iteration(&Value::clone(&m.read(result)))]);
        }
        Op::Jump { .. } | Op::Repeat { .. } if is_taken => Event::Jump,
        // Going on with a loop is its left branch.
        Op::Next { .. } | Op::NextPair { .. } if is_taken => Event::BranchLeft,
        Op::Next { .. } | Op::NextPair { .. } if leads_to(from + 1) => {
            stop.map(|stop| report(m.frame(), Event::Raise, &[stop])).transpose()?;
            Event::BranchRight
        }
        _ if is_taken => Event::BranchRight,
        _ if target.is_some() && leads_to(from + 1) => Event::BranchLeft,
        _ => return Ok(()),
    };
    report(m.frame(), event, &[Spot::offset(to).into()])
}
