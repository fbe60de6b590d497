//! Puts each value that waits across a suspension into a slot, where it outlives the Rust call and the collector sees it.

use std::collections::{HashMap, HashSet};

use crate::build::Built;
use crate::mir::{Exit, Function, Instruction, NOWHERE, Op, Operand, Region, Slot, Value};

struct Parking<'a> {
    function: &'a mut Function,
    parked: HashMap<Value, Slot>,
    /// The contents of variables, which are simply read again.
    loads: HashMap<Value, Slot>,
    /// Each value that has been parked, with one that stands for it afterwards.
    fetched: Vec<(Value, Value)>,
    free: Vec<Slot>,
    /// Each slot that has been filled, in order.
    log: Vec<Slot>,
}

pub fn run(built: &mut Built) {
    let mut body = std::mem::take(&mut built.function.body);
    let (parked, loads, fetched, free, log) = Default::default();
    let mut parking = Parking { function: &mut built.function, parked, loads, fetched, free, log };
    if body.any(&|operation| operation.op == Op::Resume) {
        parking.region(&mut body);
    }
    built.guesses.resize_with(parking.function.types.len(), crate::types::Type::unknown);
    parking.fetched.iter().for_each(|(old, new)| built.guesses[new.0 as usize] = built.guesses[old.0 as usize].clone());
    built.function.body = body;
}

/// The index of the last instruction that uses each value. The test of an `if` is used before that is entered.
fn last_uses(region: &Region) -> HashMap<Value, usize> {
    let mut last = HashMap::new();
    for (index, instruction) in region.instructions.iter().enumerate() {
        let place = if matches!(instruction, Instruction::If { .. }) { index.saturating_sub(1) } else { index };
        last.extend(instruction.operands().into_iter().filter_map(Operand::value).map(|value| (value, place)));
        instruction
            .regions()
            .into_iter()
            .for_each(|inner| inner.for_each_use(&mut |value| _ = last.insert(value, index)));
    }
    last.extend(region.results.iter().filter_map(Operand::value).map(|value| (value, usize::MAX)));
    last
}

impl Parking<'_> {
    fn operation(&mut self, op: Op, operands: Vec<Operand>) -> Instruction {
        Instruction::Operation(self.function.operation(op, operands, 0, NOWHERE))
    }

    fn fetch(&mut self, operand: &mut Operand, out: &mut Vec<Instruction>) {
        let Some((value, slot)) = operand.value().and_then(|value| Some((value, *self.parked.get(&value)?))) else {
            return;
        };
        let stays = matches!(operand, Operand::Kept(_)) || self.loads.contains_key(&value);
        let fetch = self.operation(if stays { Op::Load } else { Op::Take }, vec![slot.into()]);
        *operand = fetch.results()[0].into();
        self.fetched.push((value, fetch.results()[0]));
        out.push(fetch);
    }

    /// The evaluator would not find it.
    fn needs_parked(&self, exit: &Exit) -> bool {
        exit.operands.iter().filter_map(|(operand, _)| operand.value()).any(|value| self.parked.contains_key(&value))
    }

    fn region(&mut self, region: &mut Region) {
        let (last, mut out) = (last_uses(region), Vec::new());
        let (mut defined, mut own): (Vec<Value>, Vec<Value>) = Default::default();
        for (index, mut instruction) in std::mem::take(&mut region.instructions).into_iter().enumerate() {
            let waits_from = match &instruction {
                Instruction::Operation(operation) => {
                    matches!(operation.op, Op::Suspend | Op::Delegate).then_some(index + 1)
                }
                _ => instruction.suspends().then_some(index),
            };
            if let Some(start) = waits_from {
                for value in defined.drain(..).filter(|value| last.get(value).is_some_and(|last| *last >= start)) {
                    if let Some(variable) = self.loads.get(&value) {
                        self.parked.insert(value, *variable);
                        continue;
                    }
                    let slot = self.free.pop().unwrap_or_else(|| self.function.new_slot("waiting"));
                    out.push(self.operation(Op::Store, vec![slot.into(), value.into()]));
                    self.parked.insert(value, slot);
                    self.log.push(slot);
                    own.push(value);
                }
            }
            instruction.operands_mut().into_iter().for_each(|operand| self.fetch(operand, &mut out));
            match &mut instruction {
                Instruction::Checkpoint { exit, .. } if self.needs_parked(exit) => continue,
                Instruction::Loop { head, body, .. } => {
                    head.take_if(|exit| self.needs_parked(exit));
                    self.region(body);
                }
                Instruction::Try { body, handler, otherwise } => {
                    let start = self.log.len();
                    self.region(body);
                    let mut seen = HashSet::new();
                    let interrupted: Vec<_> =
                        self.log[start..].iter().copied().filter(|slot| seen.insert(*slot)).collect();
                    [&mut *handler, otherwise].into_iter().for_each(|region| self.region(region));
                    let clears: Vec<_> = interrupted
                        .into_iter()
                        .rev()
                        .map(|slot| self.operation(Op::Clear, vec![slot.into()]))
                        .collect();
                    handler.instructions.splice(..0, clears);
                }
                other => other.regions_mut().into_iter().for_each(|region| self.region(region)),
            }
            if let Some(load) = instruction.as_operation().filter(|it| it.op == Op::Load) {
                self.loads.extend(load.operands[0].slot().map(|slot| (load.results[0], slot)));
            }
            defined.extend(instruction.results());
            out.push(instruction);
            for value in own.extract_if(.., |value| last[value] <= index) {
                self.free.extend(self.parked.remove(&value));
            }
        }
        region.results.iter_mut().for_each(|operand| self.fetch(operand, &mut out));
        own.iter().for_each(|value| self.free.extend(self.parked.remove(value)));
        region.instructions = out;
    }
}
