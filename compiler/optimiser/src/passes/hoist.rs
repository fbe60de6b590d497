//! Takes what does not change out of a loop that runs no Python code.
//!
//! Each round must still notice a signal or a waiting thread, after which anything may have changed. So the loop becomes
//! two: the outer one serves the interrupt and repeats the invariant guards, and the inner one runs while none is waiting.

use std::collections::{BTreeSet, HashMap};

use crate::mir::{
    Alias, Exit, Failure, Function, Instruction, Jump, Label, NOWHERE, Op, Operand, Operation, Region, Slot, Type,
    Value,
};

pub fn run(function: &mut Function) {
    let mut body = std::mem::take(&mut function.body);
    body.for_each_region(&mut |region| {
        for instruction in &mut region.instructions {
            if let Instruction::Loop { label, head, body } = instruction
                && let Some(head) = head
                    .take()
                    .filter(|head| head.operands.iter().all(|(it, _)| function.type_of(it) != Type::Borrowed))
            {
                split(function, *label, &head, body);
            }
        }
    });
    function.body = body;
}

/// What the rounds of a loop change.
struct Changes {
    heap: Alias,
    slots: BTreeSet<Slot>,
    /// Those of the values from inside the loop that are not known to be invariant.
    values: BTreeSet<Value>,
}

struct Hoister<'a> {
    function: &'a mut Function,
    changes: Changes,
    head: &'a Exit,
    hoisted: Vec<Operation>,
    /// For the results of an operation that has been hoisted already.
    replaced: HashMap<Value, Value>,
}

fn split(function: &mut Function, outer: Label, head: &Exit, body: &mut Region) {
    let mut changes = Changes { heap: Alias::VOLATILE, slots: BTreeSet::new(), values: BTreeSet::new() };
    let mut runs_python = body.any(&|operation| operation.op == Op::Resume);
    let mut polls = 0;
    body.for_each_recurring(&mut |operation| match operation.op {
        Op::Poll => polls += 1,
        _ => {
            runs_python |= operation.effects.runs_python;
            changes.heap = changes.heap.or(operation.effects.writes.among(Alias::HEAP));
        }
    });
    if runs_python || polls > 1 {
        return;
    }
    let poll = body.instructions.remove(0);
    body.walk(&mut |instruction| changes.values.extend(instruction.results()));
    body.for_each_operation(|operation| changes.slots.extend(operation.written_slot()));
    let mut hoister = Hoister { function, changes, head, hoisted: Vec::new(), replaced: HashMap::new() };
    hoister.region(body, true);
    let hoisted = hoister.hoisted;
    // A variable that the loop changes is loaded once too, if it is bound by then.
    let (mut assigned, mut carried) = (BTreeSet::new(), BTreeSet::new());
    body.for_each_recurring(
        &mut |operation| match (operation.op, operation.operands.first().and_then(Operand::slot)) {
            (Op::LoadNumber, Some(slot)) if !assigned.contains(&slot) => _ = carried.insert(slot),
            (Op::SetNumber, Some(slot)) => _ = assigned.insert(slot),
            _ => {}
        },
    );
    if carried.is_empty() && hoisted.is_empty() {
        return body.instructions.insert(0, poll);
    }
    let mut before = vec![poll];
    let has_round = body.instructions.first().and_then(Instruction::as_operation).and_then(|next| match next.op {
        Op::NextInt => Some((Op::HasInt, next.operands.clone())),
        Op::NextItem | Op::NextCountedItem => Some((Op::HasItem, next.operands.clone())),
        _ => None,
    });
    // A loop without rounds must not fail the guards of its body.
    before.extend(has_round.into_iter().flat_map(|(op, operands)| break_unless(function, outer, op, operands)));
    let loads = carried.into_iter().map(|slot| function.operation(Op::LoadNumber, vec![slot.into()], 0, NOWHERE));
    let loads: Vec<_> = loads.map(|load| Operation { failure: Failure::Exit(head.clone().into()), ..load }).collect();
    before.extend(loads.into_iter().chain(hoisted).map(Instruction::Operation));
    let inner = function.new_label();
    body.for_each_region(&mut |region| {
        let continues = region.instructions.iter_mut().filter(|it| **it == Instruction::Jump(Jump::Continue(outer)));
        continues.for_each(|jump| *jump = Instruction::Jump(Jump::Continue(inner)));
    });
    body.instructions.splice(..0, break_unless(function, inner, Op::Undisturbed, Vec::new()));
    before.push(Instruction::Loop { label: inner, head: None, body: std::mem::take(body) });
    body.instructions = before;
}

fn break_unless(function: &mut Function, label: Label, op: Op, operands: Vec<Operand>) -> [Instruction; 2] {
    let test = function.operation(op, operands, 0, NOWHERE);
    let check = Operation {
        failure: Failure::Break(label),
        ..function.operation(Op::Check, vec![test.results[0].into()], 0, NOWHERE)
    };
    [test, check].map(Instruction::Operation)
}

impl Hoister<'_> {
    fn replace(&self, operand: &mut Operand) {
        if let Operand::Value(value) | Operand::Kept(value) = operand {
            *value = self.replaced.get(value).copied().unwrap_or(*value);
        }
    }

    fn rename(&self, region: &mut Region) {
        region.for_each_region(&mut |region| {
            let operands = region.instructions.iter_mut().flat_map(Instruction::operands_mut);
            operands.chain(&mut region.results).for_each(|operand| self.replace(operand));
        });
    }

    /// `is_sure` if each round gets here, unless it is the last.
    fn region(&mut self, region: &mut Region, mut is_sure: bool) {
        region.instructions.retain_mut(|instruction| {
            instruction.operands_mut().into_iter().for_each(|operand| self.replace(operand));
            if let Instruction::Operation(operation) = instruction {
                let stays = !self.hoist(operation, is_sure);
                if stays && is_sure && operation.op == Op::SureListAt {
                    self.hoist_type_test(operation);
                }
                return stays;
            }
            for inner in instruction.regions_mut() {
                // The last round may run Python code, after which nothing that was hoisted could be used.
                if inner.is_final() { self.rename(inner) } else { self.region(inner, false) }
            }
            is_sure &= instruction.regions().iter().all(|inner| !inner.diverges());
            true
        });
        region.results.iter_mut().for_each(|operand| self.replace(operand));
    }

    /// For an item of a list that stays the same one.
    fn hoist_type_test(&mut self, item: &mut Operation) {
        let test = self.function.operation(Op::AsList, vec![item.operands[0].clone()], 0, item.at);
        if self.hoist(&test, true) {
            (item.op, item.operands[0]) = (Op::At, test.results[0].into());
            self.replace(&mut item.operands[0]);
        }
    }

    fn is_invariant(&self, operation: &Operation) -> bool {
        let is_fixed = |operand: &Operand| {
            operand.value().is_none_or(|value| !self.changes.values.contains(&value))
                && operand.slot().is_none_or(|slot| !self.changes.slots.contains(&slot))
        };
        operation.effects.is_repeatable()
            && !matches!(operation.failure, Failure::Break(_))
            && !matches!(operation.op, Op::Own | Op::IntoInt | Op::IntoWide | Op::IntoFloat | Op::IntoNumber)
            && !operation.effects.reads.has(self.changes.heap)
            && operation.operands.iter().all(is_fixed)
    }

    fn hoist(&mut self, operation: &Operation, is_sure: bool) -> bool {
        if !self.is_invariant(operation) {
            return false;
        }
        if let Some(same) = self.hoisted.iter().find(|it| it.op == operation.op && it.operands == operation.operands) {
            self.replaced.extend(operation.results.iter().copied().zip(same.results.iter().copied()));
            return true;
        }
        // These do not fail just because the branch that they stand in is not taken.
        let is_harmless =
            matches!(operation.op, Op::LoadNumber | Op::PeekGlobal | Op::GlobalIsBuiltin | Op::MadeBy | Op::IsKnown);
        if operation.effects.is_guard && !is_sure && !is_harmless {
            return false;
        }
        let failure = if operation.effects.is_guard { Failure::Exit(self.head.clone().into()) } else { Failure::Never };
        operation.results.iter().for_each(|result| _ = self.changes.values.remove(result));
        self.hoisted.push(Operation { failure, ..operation.clone() });
        true
    }
}
