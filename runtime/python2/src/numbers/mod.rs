//! Python 2's numbers. `long` derives from `int`, and an exact `int` beyond 64 bits passes for one.

mod construct;
mod long;
mod methods;
mod round;

pub use construct::truncated;
pub use long::{LONG, is_long};
use ophid_runtime::call::Member;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::{self, IntRef};
use ophid_runtime::types::{complex, float};

/// For `__builtin__`.
pub const FUNCTIONS: &[Member] = functions::MEMBERS;

pub fn install() -> PyResult<()> {
    int::MAX_STR_DIGITS.set(0);
    construct::install();
    methods::install();
    Ok(())
}

/// An argument that Python 2 converts to a `long` of C.
#[inline]
pub fn c_long(value: &Value) -> PyResult<i64> {
    if let Some(int) = value.as_small_int() {
        return Ok(int);
    } else if float::of(value).is_some() {
        fail!(TypeError, "integer argument expected, got float");
    }
    let int = if IntRef::of(value).is_some() { Some(value.clone()) } else { truncated(value)? };
    let int = int.ok_or_else(|| error!(TypeError, "an integer is required"))?;
    IntRef::known(&int).to_i64().ok_or_else(|| error!(OverflowError, "Python int too large to convert to C long"))
}

/// Likewise to an `int` of C.
pub fn c_int(value: &Value) -> PyResult<i32> {
    let int = c_long(value)?;
    let side = if int < 0 { "less than minimum" } else { "greater than maximum" };
    i32::try_from(int).map_err(|_| error!(OverflowError, "signed integer is {side}"))
}

/// `kind` is `hex` or `oct`.
fn spelled(number: &Value, method: &Obj<Str>, kind: &str) -> PyResult {
    let Some(found) = crate::classes::find_special(number, method)? else {
        fail!(TypeError, "{kind}() argument can't be converted to {kind}")
    };
    let text = ops::call(&found, [])?;
    if text.downcast::<Str>().is_none() || crate::text::is_unicode(&text) {
        fail!(TypeError, "{method} returned non-string (type {})", text.type_name());
    }
    Ok(text)
}

#[builtins]
mod functions {
    use super::*;

    /// Return an integer in hexadecimal.
    #[def("hex(number, /)")]
    fn hex(number: &Value) -> PyResult {
        spelled(number, name!("__hex__"), "hex")
    }

    /// Return an integer in octal.
    #[def("oct(number, /)")]
    fn oct(number: &Value) -> PyResult {
        spelled(number, name!("__oct__"), "oct")
    }

    /// Return the nearest float that has ndigits decimals. Half goes away from zero.
    #[def("round(number, ndigits=0)")]
    fn round_number(number: &Value, places: &Value) -> PyResult<f64> {
        let real =
            ops::to_f64(number).unless(&exc::TypeError)?.ok_or_else(|| error!(TypeError, "a float is required"))?;
        round::round(real, ops::to_index(places, None)?)
    }

    /// Return x ** y, or that modulo z.
    #[def("pow(x, y, z=None, /)")]
    fn pow(base: &Value, exponent: &Value, modulus: Option<&Value>) -> PyResult {
        let Some(modulus) = modulus else {
            let is_real = |value| IntRef::of(value).is_some() || float::of(value).is_some();
            let result = ops::binary(BinaryOp::Pow, base, exponent)?;
            if result.exact::<complex::Complex>().is_some() && is_real(base) && is_real(exponent) {
                fail!(ValueError, "negative number cannot be raised to a fractional power");
            }
            return Ok(result);
        };
        if [base, exponent, modulus].iter().all(|value| IntRef::of(value).is_some() && value.class().is_native()) {
            return long::modular_power(base, exponent, modulus);
        }
        let builtins = ophid_runtime::import::module("builtins")?;
        ops::call_method(&builtins, name!("pow"), [base, exponent, modulus])
    }

    #[def("_py2_long(number, /)")]
    fn literal(number: &Value) -> Value {
        crate::literals::of(number, || long::widened(number.clone()))
    }
}
