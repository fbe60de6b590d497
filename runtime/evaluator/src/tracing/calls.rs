//! Makes the calls of a frame whose calls are watched, so as to tell of each before it and after it.

use ophid_bytecode::{Op, Target};
use ophid_runtime::constructs::calls::call_spread;
use ophid_runtime::exec::{Frame, tracing};
use ophid_runtime::prelude::*;
use ophid_runtime::types::function::Function;
use ophid_runtime::types::method::Method;

use super::{Event, monitoring, report};
use crate::machine::{FEW, Gathered, MANY, Machine};
use crate::probes::Probes;
use crate::stream::Cursor;

/// The callee and its first argument, as tools are told them.
fn details(callee: &Value, first: Option<&Value>) -> [Value; 2] {
    match callee.downcast::<Method>() {
        Some(method) => [method.function.clone(), method.receiver.clone()],
        None => [callee.clone(), first.unwrap_or(monitoring::missing()).clone()],
    }
}

/// A Python function tells of its own end.
fn around(frame: &Frame, details: [Value; 2], call: impl FnOnce() -> PyResult) -> PyResult {
    report(frame, Event::Call, &details)?;
    let result = call();
    if details[0].downcast::<Function>().is_none() {
        report(frame, if result.is_ok() { Event::NativeReturn } else { Event::NativeRaise }, &details)?;
    }
    result
}

fn call(frame: &Frame, callee: &Value, args: Args) -> PyResult {
    let first = args.positional().first().or(args.keywords().iter().next().map(|(_, value)| value));
    around(frame, details(callee, first), || ops::call_args(callee, args))
}

/// If the instruction is a call that something watches, runs it and gives the next.
pub fn observe(m: Machine, probes: &Probes, index: usize) -> PyResult<Option<Cursor>> {
    let (frame, op) = (m.frame(), probes.instructions[index]);
    let (to, operands) = match op {
        Op::Call { to, operands, .. } | Op::CallFound { to, operands, .. } | Op::CallMethod { to, operands, .. } => {
            (to, operands)
        }
        Op::Helper { to, helper, operands } if Some(helper) == probes.spreading_call => (to, operands),
        _ => return Ok(None),
    };
    if !tracing::observers().profile.is_some()
        && monitoring::wanted(&frame.running_function().code()) & Event::Call.bit() == 0
    {
        return Ok(None);
    }
    let work = |operands: Gathered| match op {
        Op::Call { has_keywords, .. } | Op::CallFound { has_keywords, .. } => {
            let lacks_receiver = matches!(op, Op::CallFound { .. }) && operands.values()[1].is_unbound();
            let (callee, args) = operands.split(1 + usize::from(lacks_receiver), has_keywords);
            call(frame, &callee[0], args)
        }
        Op::CallMethod { name, has_keywords, .. } => {
            let found = m.program().tables.attribute(name).method(operands.values()[0].borrowed());
            let (callee, takes_object) = found.map_err(|raised| m.blame_part(raised))?;
            call(frame, &callee, operands.split(usize::from(!takes_object), has_keywords).1)
        }
        _ => {
            let [callee, iterable, mapping @ ..] = operands.values() else { fail!(SystemError, "bad bytecode") };
            let first = iterable.exact::<Tuple>().and_then(|tuple| tuple.first().cloned());
            let first = first.or_else(|| iterable.exact::<List>()?.get(0));
            // As in CPython, such a call does not take a bound method apart.
            let details = [callee.clone(), first.unwrap_or_else(|| monitoring::missing().clone())];
            around(frame, details, || call_spread(callee, iterable, mapping.first()))
        }
    };
    let result = m.gather::<FEW, MANY, _>(&probes.operands(m.program(), operands), work)?;
    m.slot(to).set(result);
    Ok(Some(m.program().stream.cursor(Target(index as u32 + 1))))
}
