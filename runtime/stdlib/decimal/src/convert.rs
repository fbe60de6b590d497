//! Between decimal numbers and Python's other objects.

use std::borrow::Cow;
use std::ops::Deref;

use num_bigint::{BigInt, Sign};
use ophid_runtime::prelude::*;
use ophid_runtime::types::float;
use ophid_runtime::types::int::{IntRef, Wide};

use crate::arithmetic::status::{CLAMPED, CONVERSION_SYNTAX, FLOAT_OPERATION, INVALID_OPERATION, ROUNDED};
use crate::arithmetic::{Calculator, Coefficient, FAR_EXPONENT, Kind, Number, Rounding, Word};
use crate::context::{self, Context};
use crate::decimal::Decimal;
use crate::text;

/// A `Decimal` or an `int`.
pub struct Operand<'a>(Cow<'a, Number>);

impl<'a> Operand<'a> {
    #[inline(always)]
    pub fn of(value: &'a Value) -> Option<Self> {
        match value.downcast::<Decimal>() {
            Some(decimal) => Some(Operand(Cow::Borrowed(&decimal.0))),
            None => IntRef::of(value).map(|int| Operand(Cow::Owned(from_int(int)))),
        }
    }

    pub fn require(value: &'a Value) -> PyResult<Self> {
        Operand::of(value).ok_or_else(|| unsupported(value))
    }
}

impl Deref for Operand<'_> {
    type Target = Number;

    #[inline(always)]
    fn deref(&self) -> &Number {
        &self.0
    }
}

impl<'a> FromArg<'a> for Operand<'a> {
    #[inline(always)]
    fn from_arg(value: &'a Value, _: Place) -> PyResult<Self> {
        Operand::require(value)
    }
}

#[inline(always)]
pub fn word(value: &Value) -> Option<Word> {
    match value.exact::<Decimal>() {
        Some(decimal) => Word::of(&decimal.0),
        None => value.as_small_int().map(Word::from),
    }
}

#[cold]
pub fn unsupported(value: &Value) -> Raised {
    error!(TypeError, "conversion from {} to Decimal is not supported", value.type_name())
}

#[inline(always)]
pub fn from_int(int: IntRef) -> Number {
    if let IntRef::Word(word) = int {
        return word.into();
    }
    let magnitude = int.to_wide().map_or_else(|| int.to_big().magnitude().clone().into(), |int| int.magnitude().into());
    Number::new(int.is_negative(), magnitude, 0)
}

pub fn from_float(float: f64) -> PyResult<Number> {
    let is_negative = float.is_sign_negative();
    if float.is_nan() {
        return Ok(Number::special(Kind::QuietNan, false));
    } else if float.is_infinite() {
        return Ok(Number::infinity(is_negative));
    } else if float == 0.0 {
        return Ok(Number::zero(is_negative, 0));
    }
    let (mantissa, twos) = float::split(float);
    let (odd, twos) = (mantissa >> mantissa.trailing_zeros(), twos + i64::from(mantissa.trailing_zeros()));
    // A half is five tenths.
    let factor = Coefficient::from(if twos < 0 { 5_u128 } else { 2 }).power(twos.unsigned_abs())?;
    Ok(Number::new(is_negative, factor.times(&u128::from(odd).into()), twos.min(0)))
}

/// From an `int` or a `float`.
pub fn from_real(value: &Value) -> PyResult<Number> {
    match IntRef::of(value) {
        Some(int) => Ok(from_int(int)),
        None => from_float(float::of(value).ok_or_else(|| error!(TypeError, "argument must be int or float"))?),
    }
}

fn sequence_items(value: &Value) -> Option<Vec<Value>> {
    value.downcast::<Tuple>().map(|tuple| tuple.to_vec()).or_else(|| value.downcast::<List>().map(|list| list.to_vec()))
}

/// From a sign, digits and an exponent.
fn from_parts(parts: &[Value]) -> PyResult<Number> {
    let [sign, digits, exponent] = parts else { fail!(ValueError, "argument must be a sequence of length 3") };
    let small = |value: &Value| IntRef::of(value).and_then(IntRef::to_i64);
    let Some(sign @ (0 | 1)) = small(sign) else { fail!(ValueError, "sign must be an integer with the value 0 or 1") };
    let (kind, exponent) = match exponent.downcast::<Str>().map(|text| text.as_bytes()) {
        Some(b"F") => (Kind::Infinite, 0),
        Some(b"n") => (Kind::QuietNan, 0),
        Some(b"N") => (Kind::SignallingNan, 0),
        Some(_) => fail!(ValueError, "string argument in the third position must be 'F', 'n' or 'N'"),
        None if IntRef::of(exponent).is_none() => fail!(ValueError, "exponent must be an integer"),
        None => (Kind::Finite, context::word(exponent)?.clamp(-FAR_EXPONENT, FAR_EXPONENT)),
    };
    let ascii = |digit: &Value| small(digit).filter(|digit| (0..10).contains(digit)).map(|digit| b'0' + digit as u8);
    let digits: Option<Vec<u8>> = sequence_items(digits).and_then(|digits| digits.iter().map(ascii).collect());
    let Some(digits) = digits else { fail!(ValueError, "coefficient must be a tuple of digits") };
    let coefficient = if kind == Kind::Infinite { Coefficient::ZERO } else { Coefficient::parse(&digits) };
    Ok(Number { coefficient, exponent, is_negative: sign == 1, kind })
}

/// What a constructor makes of a value, before any limit applies. `None` for a string that is no number.
fn read(value: &Value, context: &Context, is_lenient: bool) -> PyResult<Option<Number>> {
    if let Some(text) = value.downcast::<Str>() {
        Ok(text::parse(text, is_lenient))
    } else if let Some(operand) = Operand::of(value) {
        Ok(Some(operand.0.into_owned()))
    } else if let Some(float) = float::of(value) {
        context.signal(FLOAT_OPERATION)?;
        from_float(float).map(Some)
    } else {
        from_parts(&sequence_items(value).ok_or_else(|| unsupported(value))?).map(Some)
    }
}

/// As `Decimal()` converts: exactly, or not at all.
pub fn exactly(value: &Value, context: &Context) -> PyResult<Number> {
    let mut widest = Calculator::WIDEST;
    let condition = match read(value, context, true)?.map(|number| widest.apply(&number)).transpose()? {
        Some(number) if widest.status & (ROUNDED | CLAMPED) == 0 => return Ok(number),
        Some(_) => INVALID_OPERATION,
        None => CONVERSION_SYNTAX,
    };
    context.run(|calculator| Ok(calculator.fail(condition)))
}

/// As `create_decimal()` converts.
pub fn rounded(value: &Value, context: &Context) -> PyResult {
    let number = read(value, context, false)?;
    context.compute(|calculator| {
        let has_room =
            |nan: &Number| nan.coefficient.is_zero() || nan.coefficient.digits() <= calculator.payload_room();
        match number.filter(|number| !number.is_nan() || has_room(number)) {
            Some(number) => calculator.apply(&number),
            None => Ok(calculator.fail(CONVERSION_SYNTAX)),
        }
    })
}

pub fn signed_int(is_negative: bool, magnitude: &Coefficient) -> Value {
    let sign = if is_negative { Sign::Minus } else { Sign::Plus };
    match magnitude.inline() {
        Some(magnitude) => Wide::new(is_negative && magnitude != 0, magnitude).into(),
        None => BigInt::from_biguint(sign, magnitude.big().into_owned()).into(),
    }
}

pub fn require_finite(number: &Number, goal: &str) -> PyResult<()> {
    match number.kind {
        Kind::Finite => Ok(()),
        Kind::Infinite => fail!(OverflowError, "cannot convert Infinity to {goal}"),
        _ => fail!(ValueError, "cannot convert NaN to {goal}"),
    }
}

pub fn to_int(number: &Number, rounding: Rounding) -> PyResult {
    require_finite(number, "integer")?;
    Ok(signed_int(number.is_negative, &number.rescaled(0, rounding)?.0.coefficient))
}

pub fn to_float(number: &Number) -> PyResult<f64> {
    // Both operands are exact as floats, so that their quotient is correctly rounded.
    let exact = number.coefficient.word().filter(|word| *word >> f64::MANTISSA_DIGITS == 0);
    let magnitude = match (number.kind, exact, number.exponent) {
        (Kind::SignallingNan, ..) => fail!(ValueError, "cannot convert signaling NaN to float"),
        (Kind::QuietNan, ..) => f64::NAN,
        (Kind::Infinite, ..) => f64::INFINITY,
        (_, Some(word), -19..=0) => word as f64 / 10_u64.pow(-number.exponent as u32) as f64,
        _ => {
            // With the point in front, the parser can saturate the exponent however many digits there are.
            let text = format!("0.{}e{}", number.coefficient, number.adjusted() + 1);
            text.parse().map_err(|_| error!(ValueError, "could not convert Decimal to float"))?
        }
    };
    Ok(if number.is_negative { -magnitude } else { magnitude })
}
