//! The named operations of `Decimal` and `Context` that have a signature of their own.

use ophid_runtime::prelude::*;

use crate::arithmetic::{Calculator, Number, Rounding};
use crate::context::Context;
use crate::convert::{self, Operand};
use crate::current::Chosen;
use crate::decimal::Decimal;
use crate::text;

/// `rounding` takes the place of the context's.
#[inline(always)]
fn compute_with(
    rounding: Option<Rounding>,
    context: &Context,
    operation: impl FnOnce(&mut Calculator) -> PyResult<Number>,
) -> PyResult {
    context.compute(|calculator| {
        calculator.rounding = rounding.unwrap_or(calculator.rounding);
        operation(calculator)
    })
}

fn quantized(number: &Value, model: &Value, rounding: Option<Rounding>, context: &Context) -> PyResult {
    let mut calculator = context.calculator.get();
    calculator.rounding = rounding.unwrap_or(calculator.rounding);
    if let Some((number, model)) = convert::word(number).zip(convert::word(model))
        && let Some((result, status)) = calculator.quantize_word(number, model)
    {
        let result = Value::from(result.number());
        return context.signal(status).map(|()| result);
    }
    let (number, model) = (Operand::require(number)?, Operand::require(model)?);
    compute_with(rounding, context, |calculator| calculator.quantize(&number, &model))
}

#[builtins("decimal.Decimal")]
pub mod of_decimal {
    use super::*;

    /// The number rounded or padded to the exponent of `exp`.
    ///
    /// >>> Decimal('19.995').quantize(Decimal('0.01'), ROUND_DOWN)
    /// Decimal('19.99')
    #[def("quantize(self, exp, rounding=None, context=None)")]
    fn quantize(this: &Obj<Decimal>, model: &Value, rounding: Option<Rounding>, context: Chosen) -> PyResult {
        quantized(this.as_value(), model, rounding, &context.0)
    }

    /// Rounds to an integer, without Inexact or Rounded.
    #[def("to_integral(self, rounding=None, context=None)")]
    #[def("to_integral_value(self, rounding=None, context=None)")]
    fn to_integral(this: &Obj<Decimal>, rounding: Option<Rounding>, context: Chosen) -> PyResult {
        compute_with(rounding, &context.0, |calculator| calculator.round_to_integral(&this.0))
    }

    /// Rounds to an integer.
    #[def("to_integral_exact(self, rounding=None, context=None)")]
    fn to_integral_exact(this: &Obj<Decimal>, rounding: Option<Rounding>, context: Chosen) -> PyResult {
        compute_with(rounding, &context.0, |calculator| calculator.round_to_integral_exact(&this.0))
    }

    /// The exponent of the first digit, or 0 if the number is not finite.
    #[def("adjusted(self, /)")]
    fn adjusted(this: &Obj<Decimal>) -> i64 {
        if this.0.is_finite() { this.0.adjusted() } else { 0 }
    }

    /// True, as for every Decimal.
    #[def("is_canonical(self, /)")]
    fn is_canonical(_this: &Obj<Decimal>) -> bool {
        true
    }

    /// Decimal(10)
    #[def("radix(self, /)")]
    fn radix(_this: &Obj<Decimal>) -> Number {
        10.into()
    }
}

#[builtins("decimal.Context")]
pub mod of_context {
    use super::*;

    /// The first number rounded or padded to the exponent of the second.
    #[def("quantize(self, x, y, /)")]
    fn quantize(this: &Obj<Context>, number: &Value, model: &Value) -> PyResult {
        quantized(number, model, None, this)
    }

    /// `a` to the power of `b`. With `modulo`, all three must be integers, and the result is exact.
    #[def("power(self, a, b, modulo=None)")]
    fn power(this: &Obj<Context>, base: Operand, exponent: Operand, modulus: Option<Operand>) -> PyResult {
        this.compute(|calculator| match modulus {
            Some(modulus) => calculator.modular_power(&base, &exponent, &modulus),
            None => calculator.power(&base, &exponent),
        })
    }

    /// As Decimal(), but rounded to this context. A string may hold no spaces or underscores.
    #[def("create_decimal(self, num='0', /)")]
    fn create_decimal(this: &Obj<Context>, value: &Value) -> PyResult {
        convert::rounded(value, this)
    }

    /// As Decimal.from_float(), but rounded to this context.
    #[def("create_decimal_from_float(self, f, /)")]
    fn create_decimal_from_float(this: &Obj<Context>, real: &Value) -> PyResult {
        this.compute(|calculator| calculator.apply(&convert::from_real(real)?))
    }

    /// The number as a Decimal, and not rounded.
    #[def("copy_decimal(self, x, /)")]
    fn copy_decimal(_this: &Obj<Context>, value: &Value) -> PyResult {
        if value.downcast::<Decimal>().is_some() {
            return Ok(value.clone());
        }
        Operand::require(value).map(|int| Number::clone(&int).into())
    }

    /// The Decimal itself.
    #[def("canonical(self, x, /)")]
    fn canonical(_this: &Obj<Context>, value: &Value) -> PyResult<Obj<Decimal>> {
        value.downcast().cloned().ok_or_else(|| error!(TypeError, "argument must be a Decimal"))
    }

    /// True, as for every Decimal.
    #[def("is_canonical(self, x, /)")]
    fn is_canonical(this: &Obj<Context>, value: &Value) -> PyResult<bool> {
        canonical(this, value).map(|_| true)
    }

    /// What str() gives under this context.
    #[def("to_sci_string(self, x, /)")]
    fn to_sci_string(this: &Obj<Context>, number: Operand) -> String {
        text::write(&number, this.capitals.get(), false)
    }

    /// Decimal(10)
    #[def("radix(self, /)")]
    fn radix(_this: &Obj<Context>) -> Number {
        10.into()
    }
}
