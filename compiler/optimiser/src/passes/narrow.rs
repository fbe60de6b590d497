//! Lets arithmetic wrap where its result is masked, and works a product out in 128 bits where it is reduced at once. Hashes
//! and generators of random numbers then never overflow.

use std::collections::HashMap;

use ophid_frontend::hir::BinaryOp;

use crate::mir::{Failure, Function, Instruction, Op, Operand, Operation, Region, Symbol, Type, Value};

struct Narrower<'a> {
    function: &'a mut Function,
    uses: Vec<u32>,
    out: Vec<Instruction>,
    /// Where in `out` each value is defined.
    places: HashMap<Value, usize>,
}

pub fn run(function: &mut Function) {
    let (uses, mut body) = (function.count_uses(), std::mem::take(&mut function.body));
    let mut narrower = Narrower { function, uses, out: Vec::new(), places: HashMap::new() };
    body.for_each_region(&mut |region| narrower.region(region));
    function.body = body;
}

fn operator(operation: &Operation) -> Option<BinaryOp> {
    let Operand::Symbol(Symbol::Operator(op)) = operation.operands.get(1)? else { return None };
    matches!(operation.op, Op::Checked | Op::Native).then_some(*op)
}

fn turn_into(operation: &mut Operation, op: Op) {
    (operation.op, operation.effects) = (op, op.row().effects);
    if !operation.effects.is_guard {
        operation.failure = Failure::Never;
    }
}

impl Narrower<'_> {
    fn region(&mut self, region: &mut Region) {
        self.places.clear();
        for mut instruction in std::mem::take(&mut region.instructions) {
            if let Instruction::Operation(operation) = &mut instruction
                && operation
                    .results
                    .first()
                    .is_some_and(|it| matches!(self.function.types[it.0 as usize], Type::Int | Type::Wide))
            {
                match (operator(operation), operation.operands.last()) {
                    (Some(BinaryOp::And), _) => self.mask(operation),
                    (Some(BinaryOp::Mod), Some(Operand::Int(divisor))) if *divisor > 0 && divisor.count_ones() == 1 => {
                        _ = self.wrap(&operation.operands[0]);
                    }
                    (Some(BinaryOp::Mod), _) => _ = self.reduce(operation),
                    _ => {}
                }
            }
            self.places.extend(instruction.results().iter().map(|result| (*result, self.out.len())));
            self.out.push(instruction);
        }
        region.instructions = std::mem::take(&mut self.out);
        region.instructions.retain(|it| !matches!(it, Instruction::Source(span) if span.is_empty()));
    }

    /// The operation that gives an operand which nothing else uses.
    fn sole_source(&self, operand: &Operand) -> Option<(usize, &Operation)> {
        let value = operand.value().filter(|value| self.uses.get(value.0 as usize) == Some(&1))?;
        self.places.get(&value).and_then(|place| Some((*place, self.out[*place].as_operation()?)))
    }

    /// The way out of a guard among those that [`Narrower::wrap`] would change, if no effect has come since.
    fn way_out(&self, operand: &Operand) -> Option<Failure> {
        let (place, source) = self.sole_source(operand)?;
        let is_calm = self.out[place..].iter().all(|it| !it.any(&|operation| !operation.effects.is_repeatable()));
        match (source.op, operator(source).filter(|_| is_calm)?) {
            (Op::Checked, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::LShift) => {
                Some(source.failure.clone())
            }
            (Op::Native, _) => self.way_out(&source.operands[0]).or_else(|| self.way_out(&source.operands[2])),
            _ => None,
        }
    }

    fn mask(&mut self, and: &mut Operation) {
        for (masked, mask) in [(0, 2), (2, 0)] {
            let is_sure = matches!(and.operands[mask], Operand::Int(0..));
            let is_plain = |failure: &Failure| !matches!(failure, Failure::Exit(exit) if !exit.operands.is_empty());
            let failure =
                self.way_out(&and.operands[masked]).filter(|it| is_plain(it) && and.operands[mask].value().is_some());
            if let Some(failure) = failure {
                // A negative mask would keep the bits that wrapping loses.
                let operands = vec![and.operands[mask].clone(), Symbol::Word("non_negative").into()];
                let guard = Operation { failure, ..self.function.operation(Op::CheckedMethod, operands, 0, and.at) };
                and.operands[mask] = guard.results[0].into();
                self.out.push(Instruction::Operation(guard));
            } else if !is_sure {
                continue;
            }
            self.wrap(&and.operands[masked]);
            return;
        }
    }

    /// Only the low bits of the operand matter.
    fn wrap(&mut self, operand: &Operand) -> Option<()> {
        let (place, source) = self.sole_source(operand)?;
        let (op, kind, operands) = (source.op, operator(source)?, source.operands.clone());
        let Instruction::Operation(source) = &mut self.out[place] else { return None };
        match (op, kind) {
            (Op::Checked, BinaryOp::LShift) => {
                turn_into(source, Op::WrappingLeft);
                source.operands.remove(1);
                return self.wrap(&operands[0]);
            }
            (Op::Checked, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul) => turn_into(source, Op::Wrapping),
            (Op::Native, _) => {}
            _ => return None,
        }
        self.wrap(&operands[0]);
        self.wrap(&operands[2])
    }

    /// `(a * b + c) % m`
    fn reduce(&mut self, modulo: &mut Operation) -> Option<()> {
        let checked =
            |operand, op| self.sole_source(operand).filter(|(_, it)| it.op == Op::Checked && operator(it) == Some(op));
        let sum = checked(&modulo.operands[0], BinaryOp::Add);
        let (product, term) = match sum {
            Some((_, sum)) => [(0, 2), (2, 0)].into_iter().find_map(|(product, term)| {
                Some((checked(&sum.operands[product], BinaryOp::Mul)?, sum.operands[term].clone()))
            })?,
            None => (checked(&modulo.operands[0], BinaryOp::Mul)?, Operand::Int(0)),
        };
        let places: Vec<_> = sum.iter().chain([&product]).map(|(place, _)| *place).collect();
        modulo.operands =
            vec![product.1.operands[0].clone(), product.1.operands[2].clone(), term, modulo.operands[2].clone()];
        turn_into(modulo, Op::ProductModulo);
        // Empty quotations stand in their places until the region is done.
        places.into_iter().for_each(|place| self.out[place] = Instruction::Source(0..0));
        Some(())
    }
}
