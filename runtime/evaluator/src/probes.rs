//! Watches a body run, by putting a *probe* in place of the handler of each of its instructions.
//!
//! So code that nothing watches pays nothing, and a frame that is already under way meets the probes at once.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::sync::OnceLock;

use ophid_bytecode::positions::{self, Row};
use ophid_bytecode::{HelperId, Op, Src, Srcs};
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::Code;

use crate::link::Program;
use crate::machine::{Machine, Operand};
use crate::recording::Record;
use crate::stream::{At, Cursor, Exit, Handler};
use crate::{load, tracing};

pub static PROBE: Handler<()> = probe;

/// Set in a program that records a profile, which probes all its code for good.
pub static RECORDER: OnceLock<Recorder> = OnceLock::new();

pub struct Recorder {
    pub begin: fn(&Code, &Rc<Probes>),
    /// The instruction with this number is about to run.
    pub step: fn(Machine, &Probes, usize),
}

/// What watching a body takes. Each table has a row for each instruction.
pub struct Probes {
    pub instructions: Vec<Op>,
    pub rows: Vec<Row>,
    /// Those that the probes have displaced.
    handlers: Vec<Cell<Handler<()>>>,
    operands: Vec<Src>,
    /// The helper that makes a call with `*` or `**`.
    pub spreading_call: Option<HelperId>,
    are_in_place: Cell<bool>,
    pub record: OnceCell<Record>,
}

impl Probes {
    fn of<'a>(program: &'a Program, code: &Code) -> Option<&'a Rc<Probes>> {
        if program.probes.get().is_none() {
            let body = load::body(code).map_err(Raised::catch).ok()?;
            let rows = Vec::from_iter(positions::decode(body.positions));
            (rows.len() == body.instructions.len()).then_some(())?;
            let probes = Probes {
                handlers: vec![Cell::new(PROBE); rows.len()],
                rows,
                spreading_call: body
                    .helpers
                    .iter()
                    .position(|name| *name == "call")
                    .map(|index| HelperId(index as u16)),
                instructions: body.instructions,
                operands: body.operands,
                are_in_place: Cell::new(false),
                record: OnceCell::new(),
            };
            _ = program.probes.set(Rc::new(probes));
        }
        program.probes.get()
    }

    #[expect(unsafe_code, reason = "a handler must fit its instruction")]
    fn put_in_place(&self, program: &Program, are_wanted: bool) {
        let exchange = |index: usize, present| {
            if are_wanted { (self.handlers[index].set(present), PROBE).1 } else { self.handlers[index].get() }
        };
        if self.are_in_place.replace(are_wanted) != are_wanted {
            // SAFETY: each handler goes back to the instruction that it came from.
            unsafe { program.stream.replace_handlers(exchange) }
        }
    }

    pub fn operands(&self, program: &Program, list: Srcs) -> Vec<Operand> {
        self.operands[list.first as usize..][..list.count.into()].iter().map(|it| program.tables.operand(*it)).collect()
    }
}

/// For code of the evaluator's. The probes remove themselves once nothing wants them.
pub fn insert(code: &Code) {
    if let Ok(program) = load::program(code).map_err(Raised::catch) {
        Probes::of(program, code).inspect(|probes| probes.put_in_place(program, true));
    }
}

pub fn on_load(program: &Program, code: &Code) {
    if let Some((recorder, probes)) = RECORDER.get().and_then(|recorder| Some((recorder, Probes::of(program, code)?))) {
        (recorder.begin)(code, probes);
        probes.put_in_place(program, true);
    }
}

enum Next {
    Run(Handler<()>),
    /// The instruction has been dealt with, or a debugger has jumped.
    GoTo(Cursor),
}

fn probe(at: At<()>, m: Machine) -> Exit {
    match observe(at, m) {
        Ok(Next::Run(handler)) => handler(at, m),
        Ok(Next::GoTo(cursor)) => cursor.run_afresh(),
        Err(raised) => raised.into(),
    }
}

#[inline(never)]
fn observe(at: At<()>, m: Machine) -> PyResult<Next> {
    let (program, recorder) = (m.program(), RECORDER.get());
    let (probes, index) = program.probes.get().zip(program.stream.index_at(at.place())).expect("it has been probed");
    recorder.inspect(|recorder| (recorder.step)(m, probes, index));
    let code = m.frame().running_function().code();
    if tracing::watches(&code) {
        if let Some(cursor) = tracing::step(m, probes, index)? {
            return Ok(Next::GoTo(cursor));
        }
    } else if recorder.is_some() {
        m.note(at);
    } else if !tracing::may_watch(&code) {
        probes.put_in_place(program, false);
    }
    Ok(Next::Run(probes.handlers[index].get()))
}
