//! Joins an operator to the store that puts its result back where its left operand came from. A string or a large integer
//! that nothing else holds can then change in place, so that `text += piece` in a loop is not quadratic.

use std::collections::HashMap;

use ophid_frontend::hir::BinaryOp;

use crate::build::Built;
use crate::mir::{Instruction, Op, Operand, Operation, Region, Slot, Symbol, Value};
use crate::types::{Kinds, Type as Guess};

struct Joiner<'a> {
    guesses: &'a [Guess],
    /// The variable that each value is the content of.
    loads: HashMap<Value, Slot>,
    /// The operation that has given each.
    sources: HashMap<Value, Op>,
    /// Then what inference expects to be a number or an instance is left for specialising.
    may_guard: bool,
}

pub fn run(built: &mut Built, may_guard: bool) {
    let mut joiner = Joiner { guesses: &built.guesses, loads: HashMap::new(), sources: HashMap::new(), may_guard };
    built.function.body.for_each_operation(|operation| {
        joiner.sources.extend(operation.results.iter().map(|result| (*result, operation.op)));
        if let Op::Load | Op::LoadChecked = operation.op {
            joiner.loads.extend(operation.results.iter().copied().zip(operation.operands[0].slot()));
        }
    });
    built.function.body.for_each_region(&mut |region| joiner.region(region));
}

fn changed(operation: &Operation, op: Op, operands: Vec<Operand>) -> Operation {
    Operation { op, operands, effects: op.row().effects, ..operation.clone() }
}

impl Joiner<'_> {
    fn region(&self, region: &mut Region) {
        let is_between = |it: &Instruction| {
            matches!(it, Instruction::Checkpoint { .. }) || it.as_operation().is_some_and(|it| it.op == Op::Load)
        };
        let (mut out, mut last_operator) = (Vec::new(), None);
        for instruction in std::mem::take(&mut region.instructions) {
            let operator = if is_between(&instruction) { None } else { last_operator.take() };
            let joined = operator.zip(instruction.as_operation()).and_then(|(index, store)| {
                let operator: &Instruction = &out[index];
                Some((index, self.join(operator.as_operation()?, store)?))
            });
            if let Some((index, joined)) = joined {
                // The variables that the store reads are now read before the operator.
                let between = out.split_off(index).into_iter().skip(1);
                out.extend(between.filter(|it| it.as_operation().is_some()).collect::<Vec<_>>());
                out.extend(joined.into_iter().map(Instruction::Operation));
                continue;
            } else if instruction.as_operation().is_some_and(|it| matches!(it.op, Op::Binary | Op::InPlace)) {
                last_operator = Some(out.len());
            }
            out.push(instruction);
        }
        region.instructions = out;
    }

    fn variable(&self, operand: &Operand) -> Option<Slot> {
        self.loads.get(&operand.value()?).copied()
    }

    fn join(&self, operator: &Operation, store: &Operation) -> Option<Vec<Operation>> {
        let [left, symbol, right] = &operator.operands[..] else { return None };
        let (stored, place) = store.operands.split_last()?;
        let (kinds, is_sum) =
            (self.guesses[left.value()?.0 as usize].kinds, *symbol == Symbol::Operator(BinaryOp::Add).into());
        let is_left_alone = self.may_guard
            && (kinds.is_only(Kinds::NUMBER | Kinds::WIDE | Kinds::DEFINED)
                || kinds.without(Kinds::UNKNOWN).is_only(Kinds::NUMBER));
        let is_in_place = operator.op == Op::InPlace;
        if *stored != operator.results[0].into() || is_left_alone || !is_in_place && !is_sum {
            return None;
        }
        let operands = [left.clone(), right.clone(), Operand::Bool(is_in_place)];
        let op = match (store.op, self.sources.get(&left.value()?)?) {
            (Op::Store, _) if self.variable(left) == place[0].slot() && self.variable(right) != place[0].slot() => {
                let (slot, right) = (place[0].clone(), right.clone());
                let (op, operands) = match is_in_place {
                    _ if is_sum && kinds.is_only(Kinds::STR | Kinds::UNKNOWN) && kinds.has(Kinds::STR) => {
                        (Op::AppendText, vec![slot, right, Operand::Bool(is_in_place)])
                    }
                    true => (Op::Update, vec![slot, symbol.clone(), right]),
                    false => (Op::RebindToSum, vec![slot, right]),
                };
                return Some(vec![Operation { results: Vec::new(), ..changed(operator, op, operands) }]);
            }
            _ if !is_sum => return None,
            (Op::StoreAttribute, Op::Attribute) => Op::AddInAttribute,
            (Op::StoreItem, Op::Item) => Op::AddInItem,
            (Op::StoreCell, Op::LoadCell | Op::LoadFree) => Op::AddInCell,
            (Op::StoreGlobal, Op::LoadGlobal) => Op::AddInGlobal,
            _ => return None,
        };
        Some(vec![
            changed(operator, op, operands.into_iter().chain(place.iter().map(Operand::kept)).collect()),
            store.clone(),
        ])
    }
}
