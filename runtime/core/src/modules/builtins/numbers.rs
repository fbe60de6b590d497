//! The built-in functions on numbers, and `format`.

use crate::prelude::*;
use crate::types::float::FLOAT;
use crate::types::int::{IntRef, arithmetic};

pub(super) use functions::MEMBERS;

fn in_radix(number: &Value, prefix: &str, radix: u32) -> PyResult<Obj<Str>> {
    IntRef::known(&ops::index(number)?).to_prefixed(prefix, radix)
}

/// `pow` with three arguments. The modulus has no method of its own, but a built-in number gets its say.
fn modular_power(base: &Value, exponent: &Value, modulus: &Value) -> PyResult {
    let (base_class, exponent_class) = (base.class(), exponent.class());
    let mut turns = vec![(base, Special::Pow, exponent)];
    if !exponent_class.is(&base_class) {
        let inherited = base_class.special(Special::RPow);
        let is_own = |method: Value| inherited.is_none_or(|inherited| !inherited.is(&method));
        let goes_first = exponent_class.is_subclass(&base_class) && exponent.special(Special::RPow).is_some_and(is_own);
        turns.insert(usize::from(!goes_first), (exponent, Special::RPow, base));
    }
    for (this, special, other) in turns {
        if let Some(result) = ops::call_special(this, special, [other, modulus])?
            && !result.is_not_implemented()
        {
            return Ok(result);
        }
    }
    if modulus.is_instance(&FLOAT) {
        fail!(TypeError, "pow() 3rd argument not allowed unless all arguments are integers");
    } else if modulus.downcast::<crate::types::complex::Complex>().is_some()
        && IntRef::of(base).and(IntRef::of(exponent)).is_some()
    {
        fail!(ValueError, "complex modulo");
    }
    // Any other native number, such as a `Decimal`, takes integers as its own kind.
    let native = modulus.class().def().class();
    if native.special(Special::Pow).is_some() && IntRef::of(base).and(IntRef::of(exponent)).is_some() {
        let base = ops::call(native.as_value(), [base])?;
        let result = ops::call_special(&base, Special::Pow, [exponent, modulus])?;
        if let Some(result) = result.filter(|result| !result.is_not_implemented()) {
            return Ok(result);
        }
    }
    let [base, exponent, modulus] = [base, exponent, modulus].map(Value::type_name);
    fail!(TypeError, "unsupported operand type(s) for ** or pow(): '{base}', '{exponent}', '{modulus}'")
}

#[builtins]
mod functions {
    use super::*;

    /// The absolute value of a number.
    #[def("abs(x, /)")]
    fn abs(number: &Value) -> PyResult {
        if let Some(int) = number.as_small_int() {
            return Ok(int.abs().into());
        } else if let Some(float) = number.as_plain_float() {
            return Ok(float.abs().into());
        }
        let unsupported = || error!(TypeError, "bad operand type for abs(): '{}'", number.type_name());
        ops::call_special(number, Special::Abs, [])?.ok_or_else(unsupported)
    }

    /// The nearest integer, or the number rounded to `ndigits` decimals.
    #[def("round(number, ndigits=None)")]
    fn round(number: &Value, ndigits: Option<&Value>) -> PyResult {
        match (number.as_plain_float(), ndigits.map(Value::as_small_int)) {
            (Some(float), None) => return crate::types::int::from_f64(float.round_ties_even()),
            (Some(float), Some(Some(places))) => {
                return Ok(crate::types::float::arithmetic::round(float, places)?.into());
            }
            _ => {}
        }
        let Some(method) = number.class().lookup(name!("__round__")) else {
            fail!(TypeError, "type {} doesn't define __round__ method", number.type_name())
        };
        let args = [number.borrowed(), ndigits.unwrap_or(number).borrowed()];
        ops::call_unbound(method, Args::from_refs(&args[..=usize::from(ndigits.is_some())]))
    }

    /// `base ** exp`, or that modulo `mod`, which is quicker than taking the remainder afterwards.
    #[def("pow(base, exp, mod=None)")]
    fn pow(base: &Value, exponent: &Value, modulus: Option<&Value>) -> PyResult {
        let Some(modulus) = modulus else { return ops::binary(BinaryOp::Pow, base, exponent) };
        match [base, exponent, modulus].map(IntRef::exact) {
            [Some(base), Some(exponent), Some(modulus)] => arithmetic::modular_power(base, exponent, modulus),
            _ => modular_power(base, exponent, modulus),
        }
    }

    /// The pair `(x // y, x % y)`.
    #[def("divmod(x, y, /)")]
    fn divmod(left: &Value, right: &Value) -> PyResult {
        if let (Some(left), Some(right @ 1..)) = (left.as_small_int(), right.as_small_int()) {
            return Ok((left.div_euclid(right), left.rem_euclid(right)).into());
        }
        ops::dispatch_binary(Special::DivMod, Special::RDivMod, left, right)?.ok_or_else(|| {
            let (left, right) = (left.type_name(), right.type_name());
            error!(TypeError, "unsupported operand type(s) for divmod(): '{left}' and '{right}'")
        })
    }

    /// An integer in binary, after `0b`.
    ///
    /// >>> bin(-10)
    /// '-0b1010'
    #[def("bin(number, /)")]
    fn bin(number: &Value) -> PyResult<Obj<Str>> {
        in_radix(number, "0b", 2)
    }

    /// An integer in octal, after `0o`.
    ///
    /// >>> oct(493)
    /// '0o755'
    #[def("oct(number, /)")]
    fn oct(number: &Value) -> PyResult<Obj<Str>> {
        in_radix(number, "0o", 8)
    }

    /// An integer in hexadecimal, after `0x`.
    ///
    /// >>> hex(48879)
    /// '0xbeef'
    #[def("hex(number, /)")]
    fn hex(number: &Value) -> PyResult<Obj<Str>> {
        in_radix(number, "0x", 16)
    }

    /// The value as text, as its `__format__` method understands the specification.
    #[def("format(value, format_spec='', /)")]
    fn format(value: &Value, spec: &Obj<Str>) -> PyResult<Obj<Str>> {
        ops::format(value, spec)
    }
}
