//! Operators on unboxed numbers.

use ophid_frontend::hir::{BinaryOp, CompareOp};

use super::values::big_literal;
use super::{Done, Specialiser};
use crate::mir::{Instruction, Op, Operand, Operation, Symbol, Type};
use crate::types::{Kinds, Type as Guess, Types};

/// The type that holds whatever has been seen, but for `None`, which programs test for before they use a value.
pub fn numeric(guess: &Guess) -> Option<Type> {
    let kinds = guess.kinds.without(Kinds::NONE);
    let types = [
        (Kinds::INT, Type::Int),
        (Kinds::FLOAT, Type::Float),
        (Kinds::NUMBER, Type::Number),
        (Kinds::INT | Kinds::WIDE, Type::Wide),
    ];
    types.into_iter().find(|(known, _)| *known == kinds).map(|(_, number)| number)
}

fn is_bitwise(op: &Symbol) -> bool {
    matches!(op, Symbol::Operator(BinaryOp::And | BinaryOp::Or | BinaryOp::Xor | BinaryOp::LShift | BinaryOp::RShift))
}

/// Likewise where some numbers have been seen, and the rest is unknown.
pub fn likely_numeric(guess: &Guess) -> Option<Type> {
    let is_likely = guess.kinds.has(Kinds::NUMBER) && may_be(guess, Kinds::NUMBER);
    numeric(guess).or(is_likely.then_some(Type::Number))
}

/// Whether nothing speaks against its being one of these.
pub fn may_be(guess: &Guess, kinds: Kinds) -> bool {
    guess.kinds.is_only(kinds | Kinds::UNKNOWN) && guess.objects.is_empty()
}

/// What the two operands of an operator are to be unboxed as, if the evidence is strong.
pub fn operand_types(op: &Symbol, guesses: [&Guess; 2], types: &Types) -> Option<[Type; 2]> {
    let is_equality = matches!(op, Symbol::Comparison(CompareOp::Eq | CompareOp::Ne));
    // What meets a number is likely to be one too, unless it is only tested for equality, or is a format.
    let side = |index: usize| match (guesses[index], numeric(guesses[index]), likely_numeric(guesses[1 - index])) {
        (own, ..) if is_equality && own.kinds.has(Kinds::NONE) => None,
        (own, None, _) if own.kinds == Kinds::BOOL => Some(Type::Bool),
        (own, None, Some(other)) if is_bitwise(op) => {
            may_be(own, Kinds::INT).then_some(if other == Type::Wide { other } else { Type::Int })
        }
        (own, None, Some(_))
            if types.has_other_numbers() || is_equality || index == 0 && *op == Symbol::Operator(BinaryOp::Mod) =>
        {
            likely_numeric(own).filter(|_| !types.has_other_numbers() && !is_equality)
        }
        (own, None, Some(_)) => may_be(own, Kinds::NUMBER).then_some(Type::Number),
        (own, None, None) => likely_numeric(own)
            .filter(|_| !types.has_other_numbers())
            .map(|of| if is_bitwise(op) { Type::Int } else { of }),
        (_, known, _) => known,
    };
    let found = [side(0)?, side(1)?];
    domain(op, found).map(|_| found)
}

/// The type that the operator works on.
fn domain(op: &Symbol, types: [Type; 2]) -> Option<Type> {
    let has = |wanted| types.contains(&wanted);
    Some(match op {
        Symbol::Operator(BinaryOp::MatMul) => return None,
        Symbol::Operator(BinaryOp::And | BinaryOp::Or | BinaryOp::Xor) | Symbol::Comparison(_)
            if types == [Type::Bool; 2] =>
        {
            Type::Bool
        }
        _ if has(Type::Float) => return (!is_bitwise(op)).then_some(Type::Float),
        _ if has(Type::Number) && !is_bitwise(op) => return (!has(Type::Wide)).then_some(Type::Number),
        _ if has(Type::Wide) => Type::Wide,
        _ => Type::Int,
    })
}

impl Specialiser<'_> {
    /// An operand that is a number or a `bool` already, or else can be unboxed as `expected`.
    pub(super) fn scalar(&mut self, old: &Operand, expected: Option<Type>) -> Option<(Operand, Type)> {
        let operand = self.get(old);
        let operand = big_literal(&operand).unwrap_or(operand);
        match self.type_of(&operand) {
            of if of.is_numeric() || of == Type::Bool => Some((operand, of)),
            _ => expected.filter(|of| of.is_numeric() && self.can_convert(&operand, *of)).map(|of| (operand, of)),
        }
    }

    /// Both operands as numbers, and the type that the operator works on.
    fn operands(&mut self, old: &[Operand]) -> Option<([Operand; 2], Type)> {
        let [left, Operand::Symbol(op), right] = old else { return None };
        let expected =
            operand_types(op, [&self.guess(left), &self.guess(right)], self.types).filter(|_| self.can_guard());
        let (left, right) =
            (self.scalar(left, expected.map(|it| it[0]))?, self.scalar(right, expected.map(|it| it[1]))?);
        let domain = domain(op, [left.1, right.1]).filter(|_| self.can_guard())?;
        let is_division = matches!(op, Symbol::Operator(BinaryOp::TrueDiv | BinaryOp::FloorDiv | BinaryOp::Mod));
        if is_division && self.expects_errors && right.0.value().is_some() {
            return None;
        }
        let unboxed = [left, right].map(|(operand, of)| match of {
            Type::Bool if domain != Type::Bool => self.emit(Op::CountBool, [operand]),
            _ => self.convert(operand, of),
        });
        Some((unboxed, domain))
    }

    /// As a float: the nearest one, or if it `is_exact` only an equal one.
    pub(super) fn real(&mut self, number: Operand, is_exact: bool) -> Operand {
        match (&number, self.type_of(&number)) {
            (_, Type::Float) => number,
            (Operand::Int(int), _) if int.abs() < 1 << 53 => Operand::Float(*int as f64),
            _ => self.emit(if is_exact { Op::Exact } else { Op::Real }, [number]),
        }
    }

    /// Rust gives a literal on the right the type of the left.
    fn in_domain(&mut self, [left, right]: [Operand; 2], domain: Type, is_exact: bool) -> [Operand; 2] {
        match (domain, &right) {
            (Type::Float, _) => [left, right].map(|operand| self.real(operand, is_exact)),
            (Type::Wide, Operand::Int(_)) => [self.convert(left, domain), right],
            _ => [left, right].map(|operand| self.convert(operand, domain)),
        }
    }

    pub(super) fn method_of(
        &mut self,
        number: Operand,
        name: &'static str,
        more: impl IntoIterator<Item = Operand>,
    ) -> Operand {
        self.emit(Op::CheckedMethod, Vec::from_iter([number, Symbol::Word(name).into()].into_iter().chain(more)))
    }

    pub(super) fn arithmetic(&mut self, operands: [Operand; 2], op: BinaryOp, domain: Type) -> Operand {
        let is_square = op == BinaryOp::Pow && operands[1] == Operand::Int(2);
        let [left, right] = self.in_domain(operands, domain, false);
        match (op, domain) {
            _ if is_square => self.method_of(left, "squared", []),
            (BinaryOp::TrueDiv, _) => self.emit(Op::Divide, [left, right]),
            (BinaryOp::And | BinaryOp::Or | BinaryOp::Xor, _)
            | (BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul, Type::Float) => {
                self.emit(Op::Native, [left, Symbol::Operator(op).into(), right])
            }
            _ => self.emit(Op::Checked, [left, Symbol::Operator(op).into(), right]),
        }
    }

    pub(super) fn binary(&mut self, old: &Operation) -> Done {
        let Operand::Symbol(Symbol::Operator(op)) = old.operands[1] else { return None };
        let (operands, domain) = self.operands(&old.operands)?;
        let mut result = self.arithmetic(operands, op, domain);
        if self.type_of(&result) == Type::Wide
            && matches!(op, BinaryOp::And | BinaryOp::Mod)
            && numeric(&self.guess(&old.results[0].into())) == Some(Type::Int)
        {
            result = self.convert(result, Type::Int);
        }
        self.give(old, result)
    }

    /// A call that stands for Python 2's `/`, which rounds down unless it meets a float.
    pub(super) fn classic_division(&mut self, old: &Operation) -> Done {
        let [_, left, right] = &old.operands[..] else { return None };
        let (operands, domain) =
            self.operands(&[left.clone(), Symbol::Operator(BinaryOp::FloorDiv).into(), right.clone()])?;
        let result = match domain {
            Type::Float => self.arithmetic(operands, BinaryOp::TrueDiv, domain),
            Type::Number => {
                let [left, right] = self.in_domain(operands, domain, false);
                self.method_of(left, "divided", [right])
            }
            _ => self.arithmetic(operands, BinaryOp::FloorDiv, domain),
        };
        self.give(old, result)
    }

    pub(super) fn unary(&mut self, old: &Operation) -> Done {
        let expected = numeric(&self.guess(&old.operands[0]));
        let (operand, of) =
            self.scalar(&old.operands[0], expected).filter(|(_, of)| of.is_numeric() && self.can_guard())?;
        let is_inverted = old.operands[1] == Symbol::Word("invert").into();
        if is_inverted && !matches!(of, Type::Int | Type::Wide) || old.operands[1] == Symbol::Word("pos").into() {
            return None;
        }
        let number = self.convert(operand, of);
        let result = if is_inverted { self.emit(Op::Invert, [number]) } else { self.method_of(number, "negated", []) };
        self.give(old, result)
    }

    pub(super) fn compare_numbers(&mut self, old: &Operation) -> Done {
        let (operands, domain) = self.operands(&old.operands)?;
        let [left, right] = self.in_domain(operands, domain, true);
        let answer = self.emit(
            if domain == Type::Number { Op::NumberTest } else { Op::NativeTest },
            [left, old.operands[1].clone(), right],
        );
        self.give(old, answer)
    }

    /// `not` turns the test for zero that has just been added around.
    pub(super) fn negation(&mut self, old: &Operation) -> Done {
        let truth = self.get(&old.operands[0]);
        let Instruction::Operation(test) = self.out.last_mut()? else { return None };
        let is_inequality = test.op == Op::NativeTest && test.operands[1] == Symbol::Comparison(CompareOp::Ne).into();
        (is_inequality && truth == test.results[0].into())
            .then(|| test.operands[1] = Symbol::Comparison(CompareOp::Eq).into())?;
        self.give(old, truth)
    }

    /// Whether a number is other than zero.
    pub(super) fn truth_of_number(&mut self, number: Operand) -> Operand {
        let (number, zero) = match self.type_of(&number) {
            Type::Int | Type::Wide => (number, Operand::Int(0)),
            _ => (self.real(number, false), Operand::Float(0.0)),
        };
        self.emit(Op::NativeTest, [number, Symbol::Comparison(CompareOp::Ne).into(), zero])
    }
}
