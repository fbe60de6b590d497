//! A debugger's jump to another line, by an assignment to `f_lineno`.

use ophid_bytecode::positions::{self, Role};
use ophid_bytecode::{Body, Op, Region, Target};
use ophid_runtime::constructs::control;
use ophid_runtime::exec::FrameObject;
use ophid_runtime::exec::tracing::{self, Trail};
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::Spot;

use crate::machine::Machine;
use crate::probes::Probes;
use crate::run::take_outer;
use crate::stream::Cursor;

/// A statement that holds something in registers while the code inside it runs.
#[derive(Clone, Copy, PartialEq)]
struct Enclosure {
    start: usize,
    /// The first register after its own.
    top: usize,
    /// Why a jump cannot lead into it.
    refusal: Option<&'static str>,
}

fn covers(region: &Region, index: usize) -> bool {
    (region.start..region.end).contains(&(index as u32))
}

fn enclosures(instructions: &[Op], regions: &[Region], index: usize) -> Vec<Enclosure> {
    let of_region = |region: &Region| {
        let is_finally = instructions.get(region.end as usize) == Some(&Op::Propagate { saved: region.saved });
        let refusal = (region.handler.is_none() && !is_finally)
            .then_some("can't jump into an 'except' block as there's no exception");
        Enclosure { start: region.start as usize, top: region.live.into(), refusal }
    };
    let of_instruction = |(place, op): (usize, &Op)| match *op {
        Op::Next { index: last, target, .. } | Op::NextPair { index: last, target, .. } => {
            let (start, top, refusal) =
                (target.0 as usize, usize::from(last.0) + 1, Some("can't jump into the body of a for loop"));
            (start..=place).contains(&index).then_some(Enclosure { start, top, refusal })
        }
        Op::Enter { to, exit, .. } if place < index => {
            let ends = |op: &Op| matches!(op, Op::Exit { exit: own, .. } if own.index() == usize::from(exit.0));
            let (top, refusal) = (usize::from(to.0) + 1, Some("incompatible stacks"));
            (!instructions[place..index].iter().any(ends)).then_some(Enclosure { start: place, top, refusal })
        }
        _ => None,
    };
    let regions = regions.iter().filter(|region| covers(region, index)).map(of_region);
    instructions.iter().enumerate().filter_map(of_instruction).chain(regions).collect()
}

/// Checks a jump, which is made once the trace function has returned.
pub fn choose(frame: &Obj<FrameObject>, line: i64) -> PyResult<()> {
    let (trail, code) = (frame.trail.get(), frame.code());
    let from = match (trail.jump, trail.instruction) {
        _ if !tracing::observers().is_reporting.get() => {
            fail!(ValueError, "f_lineno can only be set in a trace function")
        }
        (Some(_), Some(from)) => from as usize,
        (_, None) if trail.is_new => fail!(ValueError, "can't jump from the 'call' trace event of a new frame"),
        _ => fail!(ValueError, "can only jump from a 'line' trace event"),
    };
    if i32::try_from(line).is_err() {
        fail!(ValueError, "lineno out of range");
    } else if line < code.first_line.into() {
        fail!(ValueError, "line {line} comes before the current code block");
    }
    let body = code.header().and_then(|header| Body::decode(&header).ok()).unwrap_or_default();
    let starts = positions::decode(body.positions).enumerate().filter(|(_, row)| row.role == Role::Statement);
    let later = starts.map(|(index, row)| (row.position.line, index)).filter(|(found, _)| i64::from(*found) >= line);
    let Some((line, target)) = later.min() else { fail!(ValueError, "line {line} comes after the current code block") };
    let [open, wanted] = [from, target].map(|index| enclosures(&body.instructions, &body.regions, index));
    if let Some(refusal) = wanted.iter().filter(|it| !open.contains(it)).find_map(|it| it.refusal) {
        fail!(ValueError, "{refusal}");
    }
    // The code there may count on stores that the jump leaves out.
    let unbound = Vec::from_iter(
        code.variables.iter().zip(frame.variables()).enumerate().filter(|(_, (_, value))| value.is_unbound()),
    );
    if let count @ 1.. = unbound.iter().filter(|(_, (variable, _))| !variable.is_hidden).count() {
        let message = format!("assigning None to {count} unbound local{}", if count == 1 { "" } else { "s" });
        exceptions::warn(&exc::RuntimeWarning, message, 1)?;
    }
    unbound.into_iter().for_each(|(index, _)| frame.set_variable(index, Value::NONE));
    frame.trail.set(Trail { spot: Some(Spot::of_instruction(line, target)), jump: Some(Some(target as u32)), ..trail });
    Ok(())
}

/// Lets go of what the statements hold that the jump leaves.
pub fn make(m: Machine, probes: &Probes, from: usize, target: usize) -> Cursor {
    let program = m.program();
    for region in program.regions.iter().filter(|it| it.handler.is_none() && covers(it, from) && !covers(it, target)) {
        take_outer(m, region.saved).into_iter().for_each(control::end_handling);
    }
    let [open, wanted] = [from, target].map(|index| enclosures(&probes.instructions, &program.regions, index));
    m.clear_from(
        wanted.iter().filter(|it| open.contains(it)).map(|it| it.top).fold(program.layout.variables, usize::max),
    );
    let cursor = program.stream.cursor(Target(target as u32));
    m.note(cursor.at());
    m.frame().object().trail.set(Trail::at(m.frame()));
    cursor
}
