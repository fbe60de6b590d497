//! Uses the result of a guard again, as long as nothing can have changed it: common subexpression elimination.

use std::collections::HashMap;

use crate::mir::{Alias, Failure, Function, Instruction, Op, Operand, Operation, Region, Type, Value};

/// An operation whose results still hold, with each operand as the first of the values that equal it.
#[derive(Clone)]
struct Available {
    op: Op,
    operands: Vec<Operand>,
    reads: Alias,
    results: Vec<Value>,
}

struct Sharer<'a> {
    types: &'a [Type],
    /// For each value that equals an earlier one: that, and whether its own operation has gone.
    earlier: HashMap<Value, (Value, bool)>,
}

pub fn run(function: &mut Function) {
    Sharer { types: &function.types, earlier: HashMap::new() }.region(&mut function.body, Vec::new());
}

fn forget_changed(available: &mut Vec<Available>, by: &Operation) {
    let (writes, slot) = (by.effects.writes.among(Alias::HEAP), by.written_slot().map(Operand::from));
    available.retain(|it| !by.effects.runs_python && !it.reads.has(writes) && it.operands.first() != slot.as_ref());
}

impl Sharer<'_> {
    fn rename(&self, operand: &mut Operand, only_if_gone: bool) {
        if let Operand::Value(value) | Operand::Kept(value) = operand
            && let Some((earlier, is_gone)) = self.earlier.get(value)
            && (*is_gone || !only_if_gone)
        {
            *value = *earlier;
        }
    }

    /// Tells whether the operation stays.
    fn operation(&mut self, operation: &Operation, available: &mut Vec<Available>) -> bool {
        let Operation { op, effects, .. } = *operation;
        let is_owned = |value: &Value| self.types[value.0 as usize].is_owned();
        let has_owned = operation
            .operands
            .iter()
            .filter_map(Operand::value)
            .chain(operation.results.iter().copied())
            .any(|it| is_owned(&it));
        if !effects.is_repeatable()
            || effects.reads.has(Alias::VOLATILE)
            || has_owned
            || matches!(operation.failure, Failure::Break(_))
        {
            forget_changed(available, operation);
            return true;
        }
        let mut operands = operation.operands.clone();
        operands.iter_mut().for_each(|operand| self.rename(operand, false));
        let Some(same) = available.iter().find(|it| it.op == op && it.operands == operands) else {
            available.push(Available { op, operands, reads: effects.reads, results: operation.results.clone() });
            return true;
        };
        // rustc shares arithmetic itself, and it reads better where it stands.
        let is_on_numbers = operands.iter().filter_map(Operand::value).any(|it| self.types[it.0 as usize].is_numeric())
            && effects.reads == Alias::default();
        let goes = effects.is_guard && !effects.reads.has(Alias::SLOT) && !is_on_numbers;
        self.earlier.extend(operation.results.iter().zip(&same.results).map(|(own, earlier)| (*own, (*earlier, goes))));
        !goes
    }

    fn region(&mut self, region: &mut Region, mut available: Vec<Available>) {
        region.instructions.retain_mut(|instruction| {
            instruction.operands_mut().into_iter().for_each(|operand| self.rename(operand, true));
            if let Instruction::Operation(operation) = instruction {
                return self.operation(operation, &mut available);
            } else if let Instruction::Loop { head: Some(head), .. } = instruction {
                head.operands.iter_mut().for_each(|(operand, _)| self.rename(operand, true));
            }
            let is_plain =
                matches!(instruction, Instruction::If { .. } | Instruction::Source(_)) && !instruction.suspends();
            available.retain(|_| is_plain);
            instruction.regions_mut().into_iter().for_each(|inner| self.region(inner, available.clone()));
            for arm in instruction.regions().into_iter().filter(|arm| !arm.diverges()) {
                arm.for_each_operation(|operation| forget_changed(&mut available, operation));
            }
            true
        });
        region.results.iter_mut().for_each(|operand| self.rename(operand, true));
    }
}
