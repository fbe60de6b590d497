//! Replaces operations on any objects with what inference expects them to come to.
//!
//! Strong evidence gives a guard, which leaves for the evaluator if it fails, and so lets what follows rely on it. Weak
//! evidence gives an operation that tests inline and does the general thing otherwise.
//!
//! It works forwards and hopefully. When a later operation shows that an earlier choice cannot stand, it notes a
//! [retreat](Retreats) and starts again.

mod arithmetic;
mod builtins;
mod calls;
mod demand;
mod inlining;
mod loops;
mod objects;
mod values;
mod variables;

use std::collections::{BTreeSet, HashMap};

use demand::Demand;
use loops::Source;
use values::Known;

use super::Surroundings;
use crate::build::Built;
use crate::mir::{Exit, Failure, Function, Instruction, Op, Operand, Operation, Region, Slot, Type, Value};
use crate::types::{Kinds, Types};
use ophid_frontend::hir::Position;

/// Values are those of the function before this pass.
#[derive(Clone, Default, PartialEq)]
struct Retreats {
    /// Borrowing these does not last until their use.
    owned: BTreeSet<Value>,
    /// These must be real objects.
    real: BTreeSet<Value>,
    /// These variables get something that is not a number of their type.
    boxed: BTreeSet<Slot>,
}

/// `None` if the old operation is to stay as it is. Nothing that cannot be done again has been added then.
type Done = Option<()>;

struct Specialiser<'a> {
    built: &'a Built,
    around: &'a Surroundings<'a>,
    types: &'a Types<'a>,
    demand: &'a Demand<'a>,
    retreats: Retreats,
    function: Function,
    /// The region that is being built.
    out: Vec<Instruction>,
    at: Position,
    /// What has become of each old value.
    known: HashMap<Value, Known>,
    /// The old values that are to be unboxed as soon as a guard can stand.
    awaiting: Vec<Value>,
    /// The earliest place since which nothing has happened that cannot be done again.
    checkpoint: Option<Exit>,
    /// Counts what cannot be done again.
    effects: u32,
    /// Counts the operations that may run Python code.
    epoch: u32,
    /// The epoch in which each new borrowed value is good.
    epochs: HashMap<Value, u32>,
    /// For each new value that is a method: what its receiver is likely to be, and its name.
    receivers: HashMap<Value, (Kinds, String)>,
    /// Of the `for` at each depth.
    sources: HashMap<u32, Source>,
    is_busy: bool,
    is_in_loop: bool,
    /// In a `try` in a loop, where an error may be routine, and so must not be left to the evaluator.
    expects_errors: bool,
}

pub fn run(built: &Built, around: &Surroundings) -> Function {
    let mut retreats = Retreats::default();
    loop {
        let slots = variables::slots(built, around, &retreats.boxed);
        let demand = Demand::of(built, around, &slots);
        let mut this = Specialiser {
            built,
            around,
            types: around.types,
            demand: &demand,
            retreats: retreats.clone(),
            function: Function { slots, ..built.function.header() },
            out: Vec::new(),
            at: crate::mir::NOWHERE,
            known: HashMap::new(),
            awaiting: Vec::new(),
            // A function without a frame misses, and its whole call is then made again.
            checkpoint: around.is_pure.then(Exit::default),
            effects: 0,
            epoch: 0,
            epochs: HashMap::new(),
            receivers: HashMap::new(),
            sources: HashMap::new(),
            is_busy: around.is_busy,
            is_in_loop: false,
            expects_errors: false,
        };
        this.function.body = this.region(&built.function.body);
        if this.retreats == retreats {
            return this.function;
        }
        retreats = this.retreats;
    }
}

impl Specialiser<'_> {
    fn can_guard(&self) -> bool {
        self.checkpoint.is_some()
    }

    /// Whether a guard may stand that fails where Python would raise.
    fn can_guard_errors(&self) -> bool {
        self.can_guard() && !self.expects_errors
    }

    fn way_out(&mut self) -> Failure {
        match self.checkpoint.clone() {
            Some(exit) if !self.around.is_pure => {
                self.translated(&exit).map_or(Failure::Miss, |exit| Failure::Exit(exit.into()))
            }
            _ => Failure::Miss,
        }
    }

    fn push(&mut self, mut operation: Operation) -> Vec<Operand> {
        if operation.effects.is_guard && operation.failure == Failure::Never {
            operation.failure = self.way_out();
        }
        if !operation.effects.is_repeatable() && operation.op != Op::Assign {
            self.checkpoint = None;
            self.effects += 1;
        }
        self.epoch += u32::from(operation.effects.runs_python);
        self.epochs.extend(operation.results.iter().map(|result| (*result, self.epoch)));
        let results = operation.results.iter().copied().map(Operand::from).collect();
        self.out.push(Instruction::Operation(operation));
        results
    }

    /// Adds an operation, and gives its result, or `None` if it has none.
    fn emit(&mut self, op: Op, operands: impl Into<Vec<Operand>>) -> Operand {
        let operation = self.function.operation(op, operands.into(), 0, self.at);
        self.push(operation).into_iter().next().unwrap_or(Operand::NONE)
    }

    /// [`Specialiser::emit`], for the last of the operations that stand for one without a result.
    fn finish(&mut self, op: Op, operands: impl Into<Vec<Operand>>) -> Done {
        self.emit(op, operands);
        Some(())
    }

    /// Adds an operation in place of an old one, with as many results and the same way out of its loop.
    fn replace(&mut self, old: &Operation, op: Op, operands: Vec<Operand>) -> Done {
        let operation = self.function.operation(op, operands, old.results.len(), self.at);
        let results = self.push(Operation { failure: old.failure.clone(), ..operation });
        self.define_all(old, results)
    }

    fn keep(&mut self, old: &Operation) {
        let operands = self.operands_for(old.op, &old.operands);
        self.replace(old, old.op, operands);
    }

    fn operation(&mut self, old: &Operation) {
        self.awaiting.clear();
        self.at = old.at;
        let done = match old.op {
            Op::Own | Op::Release => self.ownership(old),
            Op::Load | Op::LoadChecked | Op::Surrender | Op::Take => self.load(old),
            Op::Store | Op::Init | Op::Clear | Op::Update | Op::RebindToSum | Op::AppendText => self.store(old),
            Op::LoadCell | Op::LoadFree => self.load_cell(old),
            Op::LoadGlobal => self.load_global(old),
            Op::Binary | Op::InPlace => {
                self.binary(old).or_else(|| self.operator_method(old)).or_else(|| self.add_texts(old))
            }
            Op::Unary => self.unary(old),
            Op::Test | Op::Compare => self.compare_numbers(old).or_else(|| self.compare_objects(old)),
            Op::IsSame => self.identity(old),
            Op::Not => self.negation(old),
            Op::Truth => self.truth(old),
            Op::Attribute => self.attribute(old).or_else(|| self.named_attribute(old)),
            Op::StoreAttribute => self.store_attribute(old),
            Op::Item => self.item(old),
            Op::StoreItem => self.store_item(old),
            Op::Unpack => self.unpack(old),
            Op::Method => self.method(old),
            Op::Call | Op::CallWith => self.call(old),
            Op::Begin | Op::Follow => self.begin(old),
            Op::Next | Op::NextPair => self.next(old),
            Op::Miss => {
                // The call would be made again, so nothing may have changed by then.
                self.function.is_pure &= self.can_guard();
                None
            }
            _ => None,
        };
        if done.is_none() {
            self.keep(old);
            if old.op == Op::Method {
                self.note_method(old);
            }
        }
    }

    fn region_giving(&mut self, build: impl FnOnce(&mut Self) -> Vec<Operand>) -> Region {
        let outer = std::mem::take(&mut self.out);
        let results = build(self);
        Region { instructions: std::mem::replace(&mut self.out, outer), results }
    }

    fn region(&mut self, region: &Region) -> Region {
        self.region_giving(|this| {
            region.instructions.iter().for_each(|instruction| this.instruction(instruction));
            this.awaiting.clear();
            region.results.iter().map(|result| this.get(result)).collect()
        })
    }

    /// A region that control may enter from anywhere.
    fn separate(&mut self, region: &Region) -> Region {
        self.forget();
        let region = self.region(region);
        self.forget();
        region
    }

    fn forget(&mut self) {
        self.checkpoint = None;
        self.effects += 1;
        self.epoch += 1;
    }

    fn instruction(&mut self, instruction: &Instruction) {
        if !matches!(instruction, Instruction::Checkpoint { .. } | Instruction::Source(_)) {
            self.awaiting.clear();
        }
        let new = match instruction {
            Instruction::Operation(operation) => return self.operation(operation),
            Instruction::Checkpoint { exit, starts_statement } => {
                if *starts_statement || self.checkpoint.is_none() {
                    self.checkpoint = Some(exit.clone()).filter(|exit| self.can_translate(exit));
                }
                return self.settle();
            }
            Instruction::Source(_) | Instruction::Jump(_) => instruction.clone(),
            Instruction::Return(value) => Instruction::Return(self.get(value)),
            Instruction::If { test, then, otherwise, results } => return self.branch(test, [then, otherwise], results),
            Instruction::Loop { label, head, body } => {
                self.forget();
                let head = head.as_ref().filter(|head| self.can_translate(head)).and_then(|head| self.translated(head));
                let outer = std::mem::replace(&mut self.is_in_loop, true);
                let body = self.separate(body);
                self.is_in_loop = outer;
                Instruction::Loop { label: *label, head: head.map(Box::new), body }
            }
            Instruction::Block { label, body } => Instruction::Block { label: *label, body: self.separate(body) },
            Instruction::Try { body, handler, otherwise } => {
                let outer = self.expects_errors;
                self.expects_errors |= self.is_in_loop && handler.any(&|operation| operation.op == Op::Catches);
                let body = self.separate(body);
                self.expects_errors = outer;
                Instruction::Try { body, handler: self.separate(handler), otherwise: self.separate(otherwise) }
            }
            Instruction::Apart(body) => Instruction::Apart(self.separate(body)),
            Instruction::Section { is_busy, body } => {
                self.is_busy = *is_busy;
                Instruction::Section { is_busy: *is_busy, body: self.separate(body) }
            }
        };
        self.out.push(new);
    }

    fn branch(&mut self, test: &Operand, arms: [&Region; 2], old_results: &[Value]) {
        let (test, must_own) =
            (self.get(test), Vec::from_iter(old_results.iter().map(|old| self.retreats.owned.contains(old))));
        let results = self.choose(test, arms, Self::region, &must_own);
        old_results.iter().zip(results).for_each(|(old, new)| self.define(*old, new.into()));
    }

    /// Adds an `if`, and gives its results. `must_own` tells of each whether borrowing it is ruled out.
    fn choose<A>(
        &mut self,
        test: Operand,
        arms: [A; 2],
        build: impl Fn(&mut Self, A) -> Region,
        must_own: &[bool],
    ) -> Vec<Value> {
        let (checkpoint, effects, epoch) = (self.checkpoint.clone(), self.effects, self.epoch);
        let (mut is_calm, mut last_epoch) = (true, epoch);
        let mut arms = arms.map(|arm| {
            (self.checkpoint, self.effects, self.epoch) = (checkpoint.clone(), effects, epoch);
            let arm = build(self, arm);
            if !arm.diverges() {
                (is_calm, last_epoch) = (is_calm && self.effects == effects, last_epoch.max(self.epoch));
            }
            arm
        });
        (self.checkpoint, self.effects, self.epoch) =
            (checkpoint.filter(|_| is_calm), effects + u32::from(!is_calm), last_epoch);
        let results: Vec<_> =
            must_own.iter().enumerate().map(|(index, must_own)| self.merge(&mut arms, index, *must_own)).collect();
        let [then, otherwise] = arms;
        self.out.push(Instruction::If { test, then, otherwise, results: results.clone() });
        results
    }

    /// Makes a result of an `if`, of a type that holds what each arm gives.
    fn merge(&mut self, arms: &mut [Region; 2], index: usize, must_own: bool) -> Value {
        let [first, second] = arms.each_ref().map(|arm| self.function.type_of(&arm.results[index]));
        let is_lent = |arm: &Region| self.is_lendable(&arm.results[index]);
        let of = match (first, second) {
            _ if first == second && !first.is_object() => first,
            (Type::Int | Type::Float | Type::Number, Type::Int | Type::Float | Type::Number) => Type::Number,
            (Type::Int | Type::Wide, Type::Int | Type::Wide) => Type::Wide,
            _ if self.around.may_guard && arms.iter().all(is_lent) && !must_own => Type::Borrowed,
            _ => Type::Owned,
        };
        for arm in arms.iter_mut().filter(|_| of.is_numeric()) {
            std::mem::swap(&mut self.out, &mut arm.instructions);
            arm.results[index] = self.convert(arm.results[index].clone(), of);
            std::mem::swap(&mut self.out, &mut arm.instructions);
        }
        let result = self.function.new_value(of);
        self.epochs.insert(result, self.epoch);
        result
    }
}
