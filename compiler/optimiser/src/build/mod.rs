//! HIR in, MIR out, with the operations on any objects that each construct stands for.
//!
//! Where the function has bytecode too, a checkpoint before and after each node says where the evaluator could take over.
//! So both must evaluate the same nodes in the same order. Wherever they differ, this leaves no checkpoints.

mod assignments;
mod calls;
mod conditions;
mod control;
mod displays;
mod expressions;
pub mod fusion;
pub mod pieces;
mod statements;
mod variables;

use std::collections::{BTreeSet, HashMap};

use control::{Enclosure, Held};
pub use expressions::constant;
use ophid_bytecode::{LoopMove, SlotMove};
use ophid_frontend::bytecode::{Content, Marks, Moment};
use ophid_frontend::hir::{LocalId, Position, Scope, ScopeKind, survey};

use crate::Unit;
use crate::mir::{Exit, Function, Instruction, Op, Operand, Region, Slot, Value};
use crate::types::{Type as Guess, Types};

/// What to build of a scope.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub unit: Unit,
    /// Of its bytecode, if the evaluator can take over.
    pub marks: Option<&'a Marks>,
    /// Whether guards may leave for that.
    pub may_guard: bool,
    /// For a version without a frame, in which a `raise` is a miss.
    pub is_pure: bool,
    /// For a generator expression that hands its items to a builtin.
    pub is_fused: bool,
    /// Whether it may run often.
    pub is_busy: bool,
}

pub struct Built {
    pub function: Function,
    /// What inference expects of each value.
    pub guesses: Vec<Guess>,
    /// The generator expressions that it passes straight to builtins.
    pub fused: Vec<fusion::Fused>,
    /// Where a tracer can have the evaluator take over, by the position of a call or the line of a loop.
    pub handovers: Vec<(Position, Exit)>,
}

struct Builder<'a> {
    request: Request<'a>,
    types: &'a Types<'a>,
    scope: &'a Scope,
    function: Function,
    guesses: Vec<Guess>,
    fused: Vec<fusion::Fused>,
    handovers: Vec<(Position, Exit)>,
    /// The region that is being built.
    instructions: Vec<Instruction>,
    /// Of the next operation.
    at: Position,
    /// What has been evaluated and not yet used, under the name that the bytecode has for it.
    pending: Vec<(Operand, Content)>,
    /// What the statements around this one hold, and where the evaluator wants that.
    slot_moves: Vec<SlotMove>,
    loop_moves: Vec<LoopMove>,
    /// Above zero where there can be no checkpoints.
    opacity: usize,
    /// The `except` clauses around this place. They seldom run, and so are not worth guards.
    open_handlers: usize,
    /// The locals that the present statement changes within an expression, and so must not borrow.
    volatile: BTreeSet<LocalId>,
    /// The locals that an earlier store may have reached.
    maybe_bound: BTreeSet<LocalId>,
    written: BTreeSet<LocalId>,
    enclosures: Vec<Enclosure>,
    held: Held,
    suspensions: u32,
    /// Its long blocks are cut into pieces.
    is_large: bool,
}

pub fn build<'a>(types: &'a Types<'a>, request: Request<'a>) -> Built {
    let scope = types.units.scope(request.unit);
    let mut function = Function { name: scope.qualname.clone(), is_pure: request.is_pure, ..Function::default() };
    let namespace = (scope.kind == ScopeKind::Class).then_some("namespace");
    let names = scope.locals.iter().map(|local| if local.name == ".0" { "source" } else { &local.name });
    namespace.into_iter().chain(names).for_each(|name| _ = function.new_slot(name));
    (function.parameters, function.variables) = (scope.parameters.count(), function.slots.len());
    let mut builder = Builder {
        request,
        types,
        scope,
        function,
        guesses: Vec::new(),
        fused: Vec::new(),
        instructions: Vec::new(),
        at: Position::of_line(scope.first_line),
        pending: Vec::new(),
        slot_moves: Vec::new(),
        loop_moves: Vec::new(),
        opacity: 0,
        open_handlers: 0,
        handovers: Vec::new(),
        volatile: BTreeSet::new(),
        maybe_bound: (0..scope.parameters.count() as u32).map(LocalId).collect(),
        written: survey::written_locals(&scope.body),
        enclosures: Vec::new(),
        held: Held::default(),
        suspensions: 0,
        is_large: pieces::is_large(types.units, request.unit),
    };
    builder.function.body = builder.region(Builder::whole_body);
    builder.guesses.resize_with(builder.function.types.len(), Guess::unknown);
    let handovers = unambiguous(builder.handovers, &builder.function);
    Built { function: builder.function, guesses: builder.guesses, fused: builder.fused, handovers }
}

/// The runtime finds a handover by the frame's position, which sugar may have given to several calls.
fn unambiguous(mut handovers: Vec<(Position, Exit)>, function: &Function) -> Vec<(Position, Exit)> {
    let mut counts: HashMap<Position, usize> = HashMap::new();
    function.body.for_each_operation(|operation| match operation.op {
        Op::Poll => *counts.entry(Position::of_line(operation.at.line)).or_default() += 1,
        Op::Call | Op::CallWith | Op::CallStarred | Op::CallSpread | Op::Resume => {
            *counts.entry(operation.at).or_default() += 1
        }
        _ => {}
    });
    handovers.retain(|(at, _)| counts.get(at) == Some(&1));
    handovers
}

impl Builder<'_> {
    fn slot(&self, local: LocalId) -> Slot {
        Slot(local.0 + u32::from(self.scope.kind == ScopeKind::Class))
    }

    fn region(&mut self, build: impl FnOnce(&mut Self)) -> Region {
        self.region_giving(|this| (build(this), Vec::new()).1)
    }

    fn region_giving(&mut self, build: impl FnOnce(&mut Self) -> Vec<Operand>) -> Region {
        let (outer, pending) = (std::mem::take(&mut self.instructions), self.pending.clone());
        let results = build(self);
        self.pending = pending;
        Region { instructions: std::mem::replace(&mut self.instructions, outer), results }
    }

    fn consume(&mut self, operands: &[Operand]) {
        self.pending.retain(|(waiting, _)| waiting.value().is_none() || !operands.contains(waiting));
    }

    /// Adds an operation with `count` results, if its row leaves that open.
    fn emit_giving(&mut self, op: Op, operands: Vec<Operand>, count: usize) -> Vec<Value> {
        self.consume(&operands);
        let operation = self.function.operation(op, operands, count, self.at);
        let results = operation.results.clone();
        self.instructions.push(Instruction::Operation(operation));
        results
    }

    /// Adds an operation, and gives its result, or `None` if it has none.
    fn emit(&mut self, op: Op, operands: impl Into<Vec<Operand>>) -> Operand {
        self.emit_giving(op, operands.into(), 0).first().map_or(Operand::NONE, |result| (*result).into())
    }

    fn emit_at(&mut self, at: Position, op: Op, operands: impl Into<Vec<Operand>>) -> Operand {
        self.at = at;
        self.emit(op, operands)
    }

    fn release(&mut self, operand: Operand) {
        if operand.value().is_some() {
            self.emit(Op::Release, [operand]);
        }
    }

    /// A value that has its own reference, and so may be used more than once or wait across a store.
    fn owned(&mut self, operand: Operand) -> Operand {
        if operand.value().is_none() {
            return operand;
        }
        let (content, guess) =
            (self.pending.iter().find(|(it, _)| *it == operand).map(|it| it.1), self.guess(&operand));
        let owned = self.emit(Op::Own, [operand]);
        self.expect(&owned, guess);
        self.pending.extend(content.map(|content| (owned.clone(), content)));
        owned
    }

    fn expect(&mut self, operand: &Operand, guess: Guess) {
        self.guesses.resize_with(self.function.types.len(), Guess::unknown);
        operand.value().into_iter().zip([guess]).for_each(|(value, guess)| self.guesses[value.0 as usize] = guess);
    }

    fn guess(&self, operand: &Operand) -> Guess {
        operand.value().and_then(|value| self.guesses.get(value.0 as usize).cloned()).unwrap_or_else(Guess::unknown)
    }

    fn exit_at(&self, moment: Moment) -> Option<Exit> {
        let marks = self.request.marks.filter(|_| self.opacity == 0)?;
        let place = |(operand, content): &(Operand, Content)| Some((operand.kept(), *marks.registers.get(content)?));
        Some(Exit {
            number: 0,
            instruction: *marks.instructions.get(&moment)?,
            consumed: None,
            operands: self.pending.iter().filter_map(place).collect(),
            slots: self.slot_moves.clone(),
            loops: self.loop_moves.clone(),
        })
    }

    fn checkpoint(&mut self, moment: Moment) {
        let starts_statement = matches!(moment, Moment::Start(_));
        let exit = self.may_guard().then(|| self.exit_at(moment)).flatten();
        self.instructions.extend(exit.map(|exit| Instruction::Checkpoint { exit, starts_statement }));
    }

    fn may_guard(&self) -> bool {
        self.request.may_guard && self.open_handlers == 0
    }

    /// Nothing can be handed over but the result of a call, so the exit must want no more `results` than there are.
    fn note_handover(&mut self, at: Position, exit: Option<Exit>, results: usize) {
        let Some(mut exit) = exit.filter(|exit| exit.operands.len() == results) else { return };
        exit.consumed = exit.operands.pop().map(|(_, register)| register);
        self.handovers.push((at, exit));
    }

    fn opaquely<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        self.opacity += 1;
        let result = build(self);
        self.opacity -= 1;
        result
    }

    /// Adds an `if` whose arms each give one value of this type.
    fn choose(
        &mut self,
        test: Operand,
        of: crate::mir::Type,
        then: impl FnOnce(&mut Self) -> Operand,
        otherwise: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let (then, otherwise) =
            (self.region_giving(|this| vec![then(this)]), self.region_giving(|this| vec![otherwise(this)]));
        let result = self.function.new_value(of);
        self.instructions.push(Instruction::If { test, then, otherwise, results: vec![result] });
        result.into()
    }

    fn branch(&mut self, test: Operand, then: impl FnOnce(&mut Self), otherwise: impl FnOnce(&mut Self)) {
        let (then, otherwise) = (self.region(then), self.region(otherwise));
        self.instructions.push(Instruction::If { test, then, otherwise, results: Vec::new() });
    }

    fn has_diverged(&mut self) -> bool {
        let region = Region::of(std::mem::take(&mut self.instructions));
        let diverges = region.diverges();
        self.instructions = region.instructions;
        diverges
    }
}
