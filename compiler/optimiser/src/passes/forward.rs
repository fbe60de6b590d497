//! Reads an unboxed variable from its register, without a guard, where no Python code can have changed its slot.

use std::collections::{BTreeSet, HashMap};

use crate::mir::{Failure, Function, Instruction, Jump, Label, Op, Operation, Region, Slot};

/// The variables whose registers are up to date. `None` where control does not reach.
type Known = Option<BTreeSet<Slot>>;

fn meet(first: Known, second: Known) -> Known {
    match (first, second) {
        (Some(first), Some(second)) => Some(&first & &second),
        (first, second) => first.or(second),
    }
}

#[derive(Default)]
struct Forwarder {
    /// What is known at the breaks to each label.
    breaks: HashMap<Label, Known>,
}

pub fn run(function: &mut Function) {
    let parameters = (0..function.parameters as u32).map(Slot).filter(|slot| function.slot(*slot).content.is_numeric());
    let known = Some(parameters.collect());
    Forwarder::default().region(&mut function.body, known);
}

impl Forwarder {
    fn leave(&mut self, label: Label, known: Known) {
        let earlier = self.breaks.remove(&label).flatten();
        self.breaks.insert(label, meet(earlier, known));
    }

    fn operation(&mut self, operation: &mut Operation, known: &mut BTreeSet<Slot>) {
        let slot = operation.operands.first().and_then(|operand| operand.slot());
        let quicker = match (operation.op, slot) {
            (Op::LoadNumber | Op::LoadNumberChecked, Some(slot)) => (!known.insert(slot)).then_some(Op::GetNumber),
            (Op::SetNumber, Some(slot)) => (!known.insert(slot)).then_some(Op::UpdateNumber),
            (Op::ClearNumber, Some(slot)) => (known.remove(&slot), None).1,
            _ if operation.effects.runs_python => (known.clear(), None).1,
            _ => None,
        };
        if let Some(op) = quicker {
            (operation.op, operation.effects, operation.failure) = (op, op.row().effects, Failure::Never);
        } else if let Failure::Break(label) = operation.failure {
            self.leave(label, Some(known.clone()));
        }
    }

    fn region(&mut self, region: &mut Region, mut known: Known) -> Known {
        for instruction in &mut region.instructions {
            known = match instruction {
                Instruction::Operation(operation) => {
                    known.iter_mut().for_each(|known| self.operation(operation, known));
                    known
                }
                Instruction::Source(_) | Instruction::Checkpoint { .. } => known,
                Instruction::Jump(Jump::Break(label)) => (self.leave(*label, known), None).1,
                Instruction::Jump(_) | Instruction::Return(_) => None,
                Instruction::If { then, otherwise, .. } => {
                    meet(self.region(then, known.clone()), self.region(otherwise, known))
                }
                Instruction::Loop { label, body, .. } => {
                    let mut is_disturbed = false;
                    body.for_each_recurring(&mut |it| {
                        is_disturbed |= it.effects.runs_python || it.op == Op::ClearNumber
                    });
                    self.region(body, known.map(|known| if is_disturbed { BTreeSet::new() } else { known }));
                    self.breaks.remove(label).flatten()
                }
                Instruction::Block { label, body } => {
                    meet(self.region(body, known), self.breaks.remove(label).flatten())
                }
                Instruction::Try { .. } | Instruction::Apart(_) | Instruction::Section { .. } => {
                    instruction
                        .regions_mut()
                        .into_iter()
                        .for_each(|region| _ = self.region(region, Some(BTreeSet::new())));
                    Some(BTreeSet::new())
                }
            };
        }
        known
    }
}
