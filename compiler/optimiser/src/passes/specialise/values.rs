//! What stands for each old value, how long it is good, and its conversions.

use ophid_bytecode::Reg;

use super::{Done, Specialiser};
use crate::mir::{Exit, Failure, Op, Operand, Operation, Passing, Type, Value};
use crate::types::Type as Guess;

/// All but the first exist only in the compiler, and so cost no allocation.
#[derive(Clone)]
pub enum Known {
    Plain(Operand),
    /// A function of a module has no receiver.
    Method {
        function: Operand,
        receiver: Option<Operand>,
    },
    Range([Operand; 3]),
    Enumerate {
        iterable: Operand,
        is_list: bool,
        start: Operand,
    },
    Tuple(Vec<Operand>),
}

impl Specialiser<'_> {
    pub(super) fn guess(&self, old: &Operand) -> Guess {
        super::demand::guess(self.built, old)
    }

    pub(super) fn type_of(&self, operand: &Operand) -> Type {
        self.function.type_of(operand)
    }

    pub(super) fn known(&self, old: &Operand) -> Known {
        old.value().map_or_else(|| Known::Plain(old.clone()), |value| self.known[&value].clone())
    }

    pub(super) fn is_stale(&self, operand: &Operand) -> bool {
        self.type_of(operand) == Type::Borrowed
            && operand.value().is_some_and(|value| self.epochs[&value] != self.epoch)
    }

    /// The new operand for an old one.
    pub(super) fn get(&mut self, old: &Operand) -> Operand {
        match self.known(old) {
            Known::Plain(operand) => {
                if self.is_stale(&operand) {
                    self.retreats.owned.extend(old.value());
                }
                if matches!(old, Operand::Kept(_)) { operand.kept() } else { operand }
            }
            Known::Method { function, receiver: None } => function,
            _ => {
                self.retreats.real.extend(old.value());
                Operand::NONE
            }
        }
    }

    pub(super) fn operands_for(&mut self, op: Op, old: &[Operand]) -> Vec<Operand> {
        let operand = |(index, old): (usize, &Operand)| {
            let operand = self.get(old);
            if op.row().passing(index) == Some(Passing::Lent)
                && op.row().effects.runs_python
                && self.type_of(&operand) == Type::Borrowed
            {
                self.retreats.owned.extend(old.value());
            }
            operand
        };
        old.iter().enumerate().map(operand).collect()
    }

    /// Whether it is an object that its user need not release.
    pub(super) fn is_lendable(&self, operand: &Operand) -> bool {
        match operand {
            Operand::Int(int) => i32::try_from(*int).is_ok(),
            Operand::Kept(_) if self.type_of(operand) == Type::Owned => true,
            _ => matches!(self.type_of(operand), Type::Borrowed | Type::Stable | Type::Bool),
        }
    }

    /// The new operand, if a guard can stand here and take it.
    pub(super) fn lent(&mut self, old: &Operand) -> Option<Operand> {
        Some(self.get(old)).filter(|operand| self.can_guard() && self.is_lendable(operand))
    }

    /// Likewise for what a guard stores, which may be a number too.
    pub(super) fn copied(&mut self, old: &Operand) -> Option<Operand> {
        Some(self.get(old)).filter(|operand| self.is_lendable(operand) || self.type_of(operand).is_numeric())
    }

    pub(super) fn define_all(&mut self, old: &Operation, results: Vec<Operand>) -> Done {
        old.results.iter().zip(results).for_each(|(old, new)| self.define(*old, new));
        Some(())
    }

    /// Gives an old operation's only result.
    pub(super) fn give(&mut self, old: &Operation, result: Operand) -> Done {
        self.define_all(old, vec![result])
    }

    /// Likewise for one that exists only in the compiler.
    pub(super) fn imagine(&mut self, old: &Operation, result: Known) -> Done {
        self.known.insert(old.results[0], result);
        Some(())
    }

    pub(super) fn define(&mut self, old: Value, mut operand: Operand) {
        // Two boxes of one NaN would differ.
        if matches!(self.type_of(&operand), Type::Float | Type::Number)
            && operand.value().is_some()
            && self.demand.is_shared(old)
        {
            operand = self.emit(if self.can_guard() { Op::Storable } else { Op::Own }, [operand]);
        }
        self.known.insert(old, Known::Plain(operand));
        if self.demand.wanted(old).is_some() {
            self.awaiting.push(old);
            self.settle();
        }
        if self.retreats.owned.contains(&old) {
            self.count(old, Type::Borrowed);
        }
    }

    /// Makes a counted reference of a value that is still of this type.
    fn count(&mut self, old: Value, of: Type) {
        let operand = self.get(&old.into());
        if self.type_of(&operand) == of && operand.value().is_some() {
            let owned = self.emit(Op::Own, [operand]);
            self.known.insert(old, Known::Plain(owned));
        }
    }

    pub(super) fn ownership(&mut self, old: &Operation) -> Done {
        let operand = self.get(&old.operands[0]);
        if old.op == Op::Release {
            return (!self.type_of(&operand).is_owned()).then_some(());
        }
        self.give(old, operand);
        self.count(old.results[0], Type::Stable);
        Some(())
    }

    /// Unboxes the values that await it, if a guard can stand here.
    pub(super) fn settle(&mut self) {
        let Some(checkpoint) = self.checkpoint.clone().filter(|_| !self.awaiting.is_empty()) else { return };
        for old in std::mem::take(&mut self.awaiting) {
            let (operand, Some(wanted)) = (self.get(&old.into()), self.demand.wanted(old)) else { continue };
            let place = checkpoint.operands.iter().position(|(it, _)| it.value() == Some(old));
            let number = match (self.type_of(&operand), place) {
                (Type::Borrowed | Type::Stable, _) => self.convert(operand, wanted),
                (Type::Owned, Some(place)) => {
                    let mut exit = checkpoint.clone();
                    exit.consumed = Some(exit.operands.remove(place).1);
                    let Some(exit) = self.translated(&exit) else { continue };
                    let op = by_type(wanted, [Op::IntoInt, Op::IntoWide, Op::IntoFloat, Op::IntoNumber]);
                    let unbox = self.function.operation(op, vec![operand], 0, self.at);
                    self.push(Operation { failure: Failure::Exit(exit.into()), ..unbox }).remove(0)
                }
                _ => continue,
            };
            self.known.insert(old, Known::Plain(number));
        }
    }

    pub(super) fn can_translate(&self, exit: &Exit) -> bool {
        /// A method takes two of the twelve that a guard can hand over.
        const MOST_OPERANDS: usize = 6;
        let is_real = |(old, _): &(Operand, Reg)| matches!(self.known(old), Known::Plain(_) | Known::Method { .. });
        exit.operands.len() <= MOST_OPERANDS && exit.operands.iter().all(is_real)
    }

    pub(super) fn translated(&mut self, exit: &Exit) -> Option<Exit> {
        let mut operands = Vec::new();
        for (old, register) in &exit.operands {
            match self.known(old) {
                Known::Plain(_) => operands.push((self.get(old), *register)),
                Known::Method { function, receiver } => {
                    if self.is_stale(&function) {
                        self.retreats.real.extend(old.value());
                    }
                    operands.push((function, *register));
                    operands.extend(receiver.map(|receiver| (receiver, Reg(register.0 + 1))));
                }
                _ => return None,
            }
        }
        Some(Exit { operands, ..exit.clone() })
    }

    /// Whether [`Specialiser::convert`] can make that type of it here, and is likely to succeed.
    pub(super) fn can_convert(&self, operand: &Operand, to: Type) -> bool {
        match (self.type_of(operand), to) {
            (from, _) if from == to => true,
            (Type::Int, Type::Wide | Type::Number) | (Type::Float, Type::Number) => true,
            (Type::Int | Type::Wide, Type::Float) | (Type::Float, _) | (Type::Bool, _) => false,
            (from, _) => {
                self.can_guard()
                    && (from.is_numeric()
                        || self.is_lendable(operand) && operand.value().is_some()
                        || big_literal(operand).is_some())
            }
        }
    }

    /// The same Python number, as another type.
    pub(super) fn convert(&mut self, operand: Operand, to: Type) -> Operand {
        let operand = big_literal(&operand).unwrap_or(operand);
        let op = match (self.type_of(&operand), to) {
            (from, _) if from == to => return operand,
            (Type::Int, Type::Wide) => Op::Widen,
            (Type::Int, _) => Op::IntAsNumber,
            (Type::Float, _) => Op::FloatAsNumber,
            (Type::Wide, _) => Op::Truncate,
            (Type::Number, Type::Float) => Op::NumberAsFloat,
            (Type::Number, _) => Op::NumberAsInt,
            _ => by_type(to, [Op::UnboxInt, Op::UnboxWide, Op::UnboxFloat, Op::UnboxNumber]),
        };
        let nearer = self.emit(op, [operand]);
        self.convert(nearer, to)
    }
}

/// An integer that is too large to be an operand of the general operations.
pub fn big_literal(operand: &Operand) -> Option<Operand> {
    let Operand::Constant(constant) = operand else { return None };
    crate::integer_of(constant).filter(|int| int.unsigned_abs() <= 1 << 65).map(Operand::Int)
}

fn by_type(number: Type, [int, wide, float, either]: [Op; 4]) -> Op {
    match number {
        Type::Int => int,
        Type::Wide => wide,
        Type::Float => float,
        _ => either,
    }
}
