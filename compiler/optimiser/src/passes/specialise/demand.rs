//! Looks ahead: who uses each value, and which are wanted as numbers. Unboxing one where it is made spares its reference.

use std::collections::{HashMap, HashSet};

use ophid_frontend::hir::{BinaryOp, Constant};

use super::arithmetic::{numeric, operand_types};
use super::{builtins, objects};
use crate::Form;
use crate::build::Built;
use crate::mir::{Instruction, Op, Operand, Operation, Region, SlotInfo, Symbol, Type, Value};
use crate::passes::Surroundings;
use crate::types::{Kinds, Object, Type as Guess, constant_type};

pub struct Demand<'a> {
    built: &'a Built,
    around: &'a Surroundings<'a>,
    wanted: HashMap<Value, Type>,
    /// The operation that consumes each.
    users: HashMap<Value, &'a Operation>,
    /// Those that are stored in more than one place.
    shared: HashSet<Value>,
    /// The iterables whose loops take two items at a time.
    paired: HashSet<Value>,
    /// By depth, how the loop that comes next takes its items.
    steps: HashMap<u32, Op>,
}

pub fn guess(built: &Built, operand: &Operand) -> Guess {
    match operand {
        Operand::Value(value) | Operand::Kept(value) => built.guesses[value.0 as usize].clone(),
        Operand::Int(_) => Kinds::INT.into(),
        Operand::Float(_) => Kinds::FLOAT.into(),
        Operand::Bool(_) => Kinds::BOOL.into(),
        Operand::Constant(Constant::Float(_)) => Kinds::OTHER.into(),
        Operand::Constant(constant) => constant_type(constant),
        _ => Guess::unknown(),
    }
}

impl<'a> Demand<'a> {
    pub fn of(built: &'a Built, around: &'a Surroundings<'a>, slots: &[SlotInfo]) -> Self {
        let (wanted, users, shared, paired, steps) = Default::default();
        let mut demand = Demand { built, around, wanted, users, shared, paired, steps };
        if around.may_guard {
            demand.region(&built.function.body, slots);
        }
        demand
    }

    pub fn wanted(&self, value: Value) -> Option<Type> {
        self.wanted.get(&value).copied()
    }

    pub fn user(&self, value: Value) -> Option<&'a Operation> {
        self.users.get(&value).copied()
    }

    pub fn is_shared(&self, value: Value) -> bool {
        self.shared.contains(&value)
    }

    pub fn is_paired(&self, value: Value) -> bool {
        self.paired.contains(&value)
    }

    fn want(&mut self, operand: &Operand, number: Option<Type>) {
        self.wanted.extend(operand.value().zip(number.filter(|it| it.is_numeric())));
    }

    fn region(&mut self, region: &'a Region, slots: &[SlotInfo]) {
        for instruction in region.instructions.iter().rev() {
            for inner in instruction.regions().into_iter().rev() {
                for (given, result) in inner.results.iter().zip(instruction.results()) {
                    self.want(
                        given,
                        self.wanted(*result).map(|merged| numeric(&guess(self.built, given)).unwrap_or(merged)),
                    );
                }
                self.region(inner, slots);
            }
            if let Instruction::Operation(operation) = instruction {
                self.operation(operation, slots);
            }
        }
    }

    fn operation(&mut self, operation: &'a Operation, slots: &[SlotInfo]) {
        let (built, operands) = (self.built, &operation.operands[..]);
        let guess = |operand| guess(built, operand);
        for operand in operands {
            match (operand, operation.op) {
                (Operand::Value(value), _) => _ = self.users.insert(*value, operation),
                (
                    Operand::Kept(value),
                    Op::Store | Op::Init | Op::StoreAttribute | Op::StoreItem | Op::StoreGlobal | Op::StoreCell,
                ) => {
                    self.shared.insert(*value);
                }
                _ => {}
            }
        }
        match (operation.op, operands) {
            (Op::Own, [source]) => self.want(source, self.wanted(operation.results[0])),
            (Op::Binary | Op::InPlace | Op::Test | Op::Compare, [left, Operand::Symbol(op), right]) => {
                self.operator(left, op, right)
            }
            (Op::Unary, [operand, _]) => self.want(operand, numeric(&guess(operand))),
            (Op::Store | Op::Init, [Operand::Symbol(Symbol::Slot(slot)), value]) => {
                let content = slots[slot.0 as usize].content;
                self.want(value, content.is_numeric().then(|| numeric(&guess(value)).unwrap_or(content)));
            }
            (Op::Item | Op::StoreItem, [object, key, ..])
                if objects::indexing(&guess(object), &guess(key)).is_some() =>
            {
                self.want(key, Some(Type::Int));
            }
            (Op::Call, [callee, arguments @ ..]) => self.call(&guess(callee), arguments),
            (Op::Next | Op::NextPair, [Operand::Symbol(Symbol::Loop(depth))]) => {
                _ = self.steps.insert(*depth, operation.op)
            }
            (Op::Begin, [Operand::Symbol(Symbol::Loop(depth)), source])
                if self.steps.get(depth) == Some(&Op::NextPair) =>
            {
                self.paired.extend(source.value());
            }
            _ => {}
        }
    }

    fn operator(&mut self, left: &Operand, op: &Symbol, right: &Operand) {
        let types = operand_types(op, [&guess(self.built, left), &guess(self.built, right)], self.around.types);
        [left, right]
            .into_iter()
            .zip(types.into_iter().flatten())
            .for_each(|(operand, of)| self.want(operand, Some(of)));
    }

    fn call(&mut self, callee: &Guess, arguments: &[Operand]) {
        if let Some(builtin) = callee.external().and_then(builtins::named) {
            if let [left, right] = arguments
                && builtins::is_division(builtin)
            {
                return self.operator(left, &Symbol::Operator(BinaryOp::FloorDiv), right);
            }
            return arguments
                .iter()
                .for_each(|it| self.want(it, builtins::parameter(builtin, &guess(self.built, it), arguments.len())));
        }
        let (unit, skipped) = match callee.sole_object() {
            Some(Object::Function(unit)) => (*unit, 0),
            Some(Object::Bound(unit)) => (*unit, 1),
            _ => return,
        };
        let pure = (unit.module == self.around.unit.module).then(|| self.around.callees.pure(unit)).flatten();
        if let Some(Form::Pure(signature)) = pure.as_ref().map(|pure| &pure.form) {
            arguments
                .iter()
                .zip(signature.parameters.iter().skip(skipped))
                .for_each(|(argument, of)| self.want(argument, Some(*of)));
        }
    }
}
