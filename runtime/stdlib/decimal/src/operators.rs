//! The operators, comparisons and hash of `Decimal`.

use ophid_runtime::import;
use ophid_runtime::prelude::*;
use ophid_runtime::types::complex::Complex;
use ophid_runtime::types::float;
use ophid_runtime::types::int::{HASH_MODULUS, IntRef};

use crate::arithmetic::status::{FLOAT_OPERATION, INVALID_OPERATION};
use crate::arithmetic::{Calculator, Kind, Number, Word};
use crate::convert::{self, Operand};
use crate::current;
use crate::decimal::Decimal;

pub fn on_words(op: BinaryOp, left: &Value, right: &Value) -> Option<Value> {
    if !matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul) {
        return None;
    }
    let (left, right) = (convert::word(left)?, convert::word(right)?);
    let calculator = current::recent()?.calculator.get();
    let result = match op {
        BinaryOp::Mul => calculator.multiply_words(left, right),
        _ => calculator.add_words(left, if op == BinaryOp::Sub { right.negated() } else { right }),
    };
    Some(result?.number().into())
}

/// `NotImplemented` unless both are operands.
#[inline(always)]
fn operate<T: Into<Value>>(
    left: &Value,
    right: &Value,
    operation: impl FnOnce(&mut Calculator, &Number, &Number) -> PyResult<T>,
) -> PyResult {
    let (Some(left), Some(right)) = (&Operand::of(left), &Operand::of(right)) else {
        return Ok(Value::NOT_IMPLEMENTED);
    };
    current::get()?.run(|calculator| operation(calculator, left, right)).map(T::into)
}

fn power(base: &Value, exponent: &Value, modulus: Option<&Value>) -> PyResult {
    match modulus.map(Operand::of) {
        None => operate(base, exponent, Calculator::power),
        Some(None) => Ok(Value::NOT_IMPLEMENTED),
        Some(Some(modulus)) => {
            operate(base, exponent, |calculator, base, exponent| calculator.modular_power(base, exponent, &modulus))
        }
    }
}

fn compare_numbers(left: &Number, right: &Number, op: CompareOp) -> PyResult {
    if !left.is_nan() && !right.is_nan() {
        return Ok(op.accepts(left.compare(right)?).into());
    } else if !op.is_equality() || left.is_signalling() || right.is_signalling() {
        current::get()?.signal(INVALID_OPERATION)?;
    }
    Ok((op == CompareOp::Ne).into())
}

fn is_rational(value: &Value) -> PyResult<bool> {
    static RATIONAL: Lazy<Value> = Lazy::new();
    if let Some(class) = RATIONAL.peek() {
        return ops::is_instance(value, class);
    }
    let class = ops::get_attr(&import::module("numbers")?, name!("Rational"))?;
    ops::is_instance(value, RATIONAL.get(|| class))
}

#[inline(never)]
fn compare_with_foreign(number: &Number, other: &Value, op: CompareOp) -> PyResult {
    let real_part = || other.downcast::<Complex>().filter(|it| op.is_equality() && it.imag == 0.0).map(|it| it.real);
    if let Some(float) = float::of(other).or_else(real_part) {
        let context = current::get()?;
        context.flag(FLOAT_OPERATION);
        context.signal(if op.is_equality() { 0 } else { FLOAT_OPERATION })?;
        return compare_numbers(number, &convert::from_float(float)?, op);
    } else if !is_rational(other)? {
        return Ok(Value::NOT_IMPLEMENTED);
    }
    let part = |name| {
        let part = ops::get_attr(other, name)?;
        IntRef::of(&part).map(convert::from_int).ok_or_else(|| error!(TypeError, "an integer is required"))
    };
    let (numerator, denominator) = (part(name!("numerator"))?, part(name!("denominator"))?);
    let scaled = Number { coefficient: number.coefficient.times(&denominator.coefficient), ..*number };
    compare_numbers(&scaled, &numerator, op)
}

/// The value modulo the prime that all numbers are hashed by.
fn hash_magnitude(number: &Number) -> u64 {
    const TENTH: u64 = 2_075_258_708_292_324_556;
    const fn multiply(left: u64, right: u64) -> u64 {
        // The prime is one less than a power of two, so the high bits add to the low ones.
        let product = left as u128 * right as u128;
        let sum = (product as u64 & HASH_MODULUS) + (product >> HASH_MODULUS.count_ones()) as u64;
        if sum >= HASH_MODULUS { sum - HASH_MODULUS } else { sum }
    }
    const { assert!(multiply(TENTH, 10) == 1) };
    let mut hash = number.coefficient.modulo(HASH_MODULUS);
    let (mut factor, mut count) = (if number.exponent < 0 { TENTH } else { 10 }, number.exponent.unsigned_abs());
    while count > 0 {
        if count % 2 == 1 {
            hash = multiply(hash, factor);
        }
        (factor, count) = (multiply(factor, factor), count / 2);
    }
    hash
}

#[builtins("decimal.Decimal")]
pub mod members {
    use super::*;

    #[operators(Add, Sub, Mul, TrueDiv, FloorDiv, Mod)]
    fn binary(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
        if let Some(result) = on_words(op, left, right) {
            return Ok(result);
        }
        let operation = match op {
            BinaryOp::Add => Calculator::add,
            BinaryOp::Sub => Calculator::subtract,
            BinaryOp::Mul => Calculator::multiply,
            BinaryOp::TrueDiv => Calculator::divide,
            BinaryOp::FloorDiv => Calculator::divide_int,
            _ => Calculator::remainder,
        };
        operate(left, right, operation)
    }

    #[def("__divmod__(self, value, /)")]
    fn divmod(left: &Value, right: &Value) -> PyResult {
        operate(left, right, Calculator::divmod)
    }

    #[def("__rdivmod__(self, value, /)")]
    fn reflected_divmod(right: &Value, left: &Value) -> PyResult {
        divmod(left, right)
    }

    #[def("__pow__(self, value, mod=None, /)")]
    fn pow(base: &Value, exponent: &Value, modulus: Option<&Value>) -> PyResult {
        power(base, exponent, modulus)
    }

    #[def("__rpow__(self, value, mod=None, /)")]
    fn reflected_pow(exponent: &Value, base: &Value, modulus: Option<&Value>) -> PyResult {
        power(base, exponent, modulus)
    }

    #[def("__neg__(self, /)")]
    fn negative(this: &Obj<Decimal>) -> PyResult {
        current::get()?.compute(|calculator| calculator.minus(&this.0))
    }

    #[def("__pos__(self, /)")]
    fn positive(this: &Obj<Decimal>) -> PyResult {
        current::get()?.compute(|calculator| calculator.plus(&this.0))
    }

    #[def("__abs__(self, /)")]
    fn abs(this: &Obj<Decimal>) -> PyResult {
        current::get()?.compute(|calculator| calculator.abs(&this.0))
    }

    #[comparisons]
    fn compare(this: &Obj<Decimal>, other: &Value, op: CompareOp) -> PyResult {
        let words = Word::of(&this.0).zip(convert::word(other));
        if let Some((left, right, _)) = words.and_then(|(left, right)| left.aligned(right)) {
            return Ok(op.test(&left, &right).into());
        }
        match Operand::of(other) {
            Some(other) => compare_numbers(&this.0, &other, op),
            None => compare_with_foreign(&this.0, other, op),
        }
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Decimal>) -> PyResult<i64> {
        let magnitude = match this.0.kind {
            Kind::SignallingNan => fail!(TypeError, "Cannot hash a signaling NaN value"),
            Kind::QuietNan => return Ok(ops::hash_identity(this.as_value())),
            Kind::Infinite => float::hash(f64::INFINITY, this.as_value()),
            Kind::Finite => hash_magnitude(&this.0) as i64,
        };
        Ok(ops::hash_int(if this.0.is_negative { -magnitude } else { magnitude }))
    }
}
