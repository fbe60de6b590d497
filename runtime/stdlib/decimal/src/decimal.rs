//! `Decimal`: how one is made, shown and taken apart. Its arithmetic is in `operators`, `table` and `methods`.

use num_integer::Integer;
use ophid_runtime::import;
use ophid_runtime::prelude::*;
use ophid_runtime::types::complex::Complex;
use ophid_runtime::types::float;
use ophid_runtime::types::int::IntRef;

use crate::arithmetic::{Calculator, Coefficient, FAR_EXPONENT, Kind, Number, Rounding};
use crate::current::{self, Chosen};
use crate::{convert, format, methods, operators, table, text};

pub static DECIMAL: TypeDef = TypeDef::of::<Decimal>("decimal.Decimal")
    .doc("A decimal number, made exactly from a string, an int, a float or a tuple of sign, digits and exponent.")
    .members(&[
        conversions::MEMBERS,
        operators::members::MEMBERS,
        methods::of_decimal::MEMBERS,
        table::of_decimal::MEMBERS,
    ])
    .converts(from_one_argument)
    .operates(operators::on_words)
    .subclassable();

#[derive(Trace, Payload)]
#[payload(DECIMAL)]
pub struct Decimal(#[untraced] pub Number);

impl From<Number> for Value {
    #[inline(always)]
    fn from(number: Number) -> Value {
        Obj::new_inline(Decimal(number)).into()
    }
}

/// Only what may signal needs the context.
fn from_one_argument(value: &Value) -> PyResult {
    if let Some(int) = value.as_small_int() {
        return Ok(Number::from(int).into());
    }
    match value.downcast::<Str>().and_then(|text| text::parse(text, true)) {
        Some(number) if Calculator::WIDEST.plainly_holds(&number) => Ok(number.into()),
        Some(number) if number.is_finite() && number.adjusted().abs() < Calculator::WIDEST.emax => Ok(number.into()),
        _ => conversions::new(DECIMAL.class(), value, Chosen(current::get()?)),
    }
}

/// What a class method gives for a number.
fn as_class(class: &Obj<Class>, decimal: Value) -> PyResult {
    if class.is(DECIMAL.class()) { Ok(decimal) } else { ops::call(class.as_value(), [&decimal]) }
}

pub fn tuple_class() -> PyResult<&'static Value> {
    static CLASS: Lazy<Value> = Lazy::new();
    if let Some(class) = CLASS.peek() {
        return Ok(class);
    }
    let arguments = [&"DecimalTuple".into(), &"sign digits exponent".into()];
    let class = ops::call_method(&import::module("collections")?, name!("namedtuple"), arguments)?;
    ops::set_attr(&class, name!("__module__"), &"decimal".into())?;
    Ok(CLASS.get(|| class))
}

#[builtins("decimal.Decimal")]
mod conversions {
    use super::*;

    #[def("__new__(cls, value='0', context=None)")]
    pub fn new(class: &Obj<Class>, value: &Value, context: Chosen) -> PyResult {
        if class.is(DECIMAL.class()) && value.exact::<Decimal>().is_some() {
            return Ok(value.clone());
        }
        Obj::with_class(class, Decimal(convert::exactly(value, &context.0)?)).map(Value::from)
    }

    /// The exact value of a float or an int.
    #[def("from_float(cls, f, /)")]
    fn from_float(class: &Obj<Class>, real: &Value) -> PyResult {
        as_class(class, convert::from_real(real)?.into())
    }

    /// The exact value of a float, an int or a Decimal.
    #[def("from_number(cls, number, /)")]
    fn from_number(class: &Obj<Class>, number: &Value) -> PyResult {
        match number.downcast::<Decimal>() {
            Some(_) if number.exact::<Decimal>().is_some() => as_class(class, number.clone()),
            Some(decimal) => as_class(class, decimal.0.clone().into()),
            None if IntRef::of(number).is_some() || float::of(number).is_some() => from_float(class, number),
            None => Err(convert::unsupported(number)),
        }
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<Decimal>) -> PyResult<Obj<Str>> {
        match text::write_short(&this.0) {
            Some(text) => Ok(text),
            None => Ok(Str::from_text(&text::write(&this.0, current::get()?.capitals.get(), false))),
        }
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Decimal>) -> PyResult<String> {
        Ok(format!("Decimal('{}')", str(this)?))
    }

    /// The number as a format specification says. A dict like that of `locale.localeconv()` may give the punctuation.
    #[def("__format__(self, format_spec, override=..., /)")]
    fn format(this: &Obj<Decimal>, spec: &Value, locale: Option<&Value>) -> PyResult<Obj<Str>> {
        let Some(spec) = spec.downcast::<Str>() else { fail!(TypeError, "format arg must be str") };
        if spec.is_empty() && locale.is_none() { str(this) } else { format::format(&this.0, spec, locale) }
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Decimal>) -> PyResult<(Obj<Class>, Obj<Tuple>)> {
        Ok((this.as_value().class(), Tuple::of([str(this)?.into()])))
    }

    /// The number itself.
    #[def("__copy__(self, /)")]
    #[def("canonical(self, /)")]
    #[def("conjugate(self, /)")]
    fn itself(this: &Obj<Decimal>) -> Value {
        this.to_value()
    }

    #[def("__deepcopy__(self, memo, /)")]
    fn deep_copy(this: &Obj<Decimal>, _memo: &Value) -> Value {
        this.to_value()
    }

    #[getter("real")]
    fn real(this: &Obj<Decimal>) -> Value {
        this.to_value()
    }

    #[getter("imag")]
    fn imaginary(_this: &Obj<Decimal>) -> Number {
        0.into()
    }

    #[def("__sizeof__(self, /)")]
    fn size(this: &Obj<Decimal>) -> usize {
        let coefficient = &this.0.coefficient;
        let words = if coefficient.inline().is_some() { 0 } else { coefficient.big().iter_u64_digits().len() };
        size_of::<Decimal>() + (words + 2) * size_of::<u64>()
    }

    #[def("__bool__(self, /)")]
    fn truth(this: &Obj<Decimal>) -> bool {
        !this.0.is_zero()
    }

    #[def("__int__(self, /)")]
    #[def("__trunc__(self, /)")]
    fn truncate(this: &Obj<Decimal>) -> PyResult {
        convert::to_int(&this.0, Rounding::Down)
    }

    #[def("__floor__(self, /)")]
    fn floor(this: &Obj<Decimal>) -> PyResult {
        convert::to_int(&this.0, Rounding::Floor)
    }

    #[def("__ceil__(self, /)")]
    fn ceiling(this: &Obj<Decimal>) -> PyResult {
        convert::to_int(&this.0, Rounding::Ceiling)
    }

    /// The nearest int, or a Decimal with so many places, rounded as the context says.
    #[def("__round__(self, ndigits=..., /)")]
    fn round(this: &Obj<Decimal>, places: Option<&Value>) -> PyResult {
        let Some(places) = places else { return convert::to_int(&this.0, Rounding::HalfEven) };
        if IntRef::of(places).is_none() {
            fail!(TypeError, "optional arg must be an integer");
        }
        let model = Number::zero(false, -crate::context::word(places)?.clamp(-FAR_EXPONENT, FAR_EXPONENT));
        current::get()?.compute(|calculator| calculator.quantize(&this.0, &model))
    }

    #[def("__float__(self, /)")]
    fn to_float(this: &Obj<Decimal>) -> PyResult<f64> {
        convert::to_float(&this.0)
    }

    #[def("__complex__(self, /)")]
    fn to_complex(this: &Obj<Decimal>) -> PyResult {
        Ok(Value::new(Complex::from(convert::to_float(&this.0)?)))
    }

    /// The sign, the digits and the exponent, in a DecimalTuple.
    #[def("as_tuple(self, /)")]
    fn as_tuple(this: &Obj<Decimal>) -> PyResult {
        let number = &this.0;
        let digits = if number.is_nan() && number.coefficient.is_zero() {
            String::new()
        } else {
            number.coefficient.to_string()
        };
        let digits = Tuple::from_vec(digits.bytes().map(|digit| (digit - b'0').into()).collect());
        let exponent = match number.kind {
            Kind::Finite => number.exponent.into(),
            Kind::Infinite => "F".into(),
            Kind::QuietNan => "n".into(),
            Kind::SignallingNan => "N".into(),
        };
        ops::call(tuple_class()?, [&u8::from(number.is_negative).into(), &digits.into(), &exponent])
    }

    /// The numerator and the positive denominator of its value, in lowest terms.
    #[def("as_integer_ratio(self, /)")]
    fn as_integer_ratio(this: &Obj<Decimal>) -> PyResult<(Value, Value)> {
        convert::require_finite(&this.0, "integer ratio")?;
        let number = if this.0.is_zero() { 0.into() } else { this.0.stripped() };
        let exponent = number.exponent.min(0);
        let (top, bottom) = (number.coefficient_at(exponent)?, Coefficient::ONE.shifted(-exponent)?);
        let common = match top.inline().zip(bottom.inline()) {
            Some((top, bottom)) => top.gcd(&bottom).into(),
            None if exponent == 0 => Coefficient::ONE,
            None => top.big().gcd(&bottom.big()).into(),
        };
        let reduced = |is_negative, part: Coefficient| convert::signed_int(is_negative, &part.div_rem(&common).0);
        Ok((reduced(number.is_negative, top), reduced(false, bottom)))
    }
}
