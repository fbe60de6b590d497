//! `int()`, `long()`, `float()` and `complex()`, as Python 2 code calls them.

use ophid_runtime::buffer::Buffer;
use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::prelude::*;
use ophid_runtime::types::complex::{COMPLEX, Complex};
use ophid_runtime::types::float::{self, FLOAT, Float};
use ophid_runtime::types::int::{self, BOOL, BigInt, INT, Int, IntRef};
use ophid_runtime::types::str::unicode::{decimal_value, is_space};

use super::long::widened;
use crate::classes::{find_special, is_classic_instance};
use crate::{patch, text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Int,
    Long,
}

impl Target {
    fn name(self) -> &'static str {
        if self == Target::Int { "int" } else { "long" }
    }

    fn fit(self, int: Value) -> Value {
        if self == Target::Int { int::to_exact(&int) } else { widened(int) }
    }
}

/// The original `__new__` of `int` and of `complex`.
static ORIGINALS: Lazy<[Value; 2]> = Lazy::new();

fn originals() -> &'static [Value; 2] {
    ORIGINALS.get(|| [&INT, &COMPLEX].map(|class| patch::original(class, "__new__")))
}

pub(super) fn install() {
    originals();
    patch::add(&INT, integers::MEMBERS);
    patch::add(&FLOAT, floats::MEMBERS);
    patch::add(&COMPLEX, complexes::MEMBERS);
    patch::converter(&INT, |value| match value.is_heap() && crate::is_calling() {
        true => convert(value, Target::Int),
        false => int::convert(value).or_else(|raised| {
            if value.is_none() {
                raised.catch();
                convert(value, Target::Int)
            } else {
                Err(raised)
            }
        }),
    });
    patch::converter(&FLOAT, to_float);
}

/// What `__int__` or `__long__` gives. `None` if it has neither.
pub fn truncated(value: &Value) -> PyResult<Option<Value>> {
    match by_method(value, name!("__int__"), "int")? {
        None => by_method(value, name!("__long__"), "long"),
        found => Ok(found),
    }
}

/// A classic instance may be asked for a method that it lacks, and then raises.
fn method_of(value: &Value, name: &Obj<Str>) -> PyResult<Option<Value>> {
    Ok(find_special(value, name).unless(&exc::AttributeError)?.flatten())
}

fn by_method(value: &Value, name: &Obj<Str>, kind: &str) -> PyResult<Option<Value>> {
    if let Some(real) = value.as_plain_float() {
        return int::from_f64(real).map(Some);
    }
    let Some(method) = method_of(value, name)? else { return Ok(None) };
    let result = ops::call(&method, [])?;
    if IntRef::of(&result).is_none() {
        fail!(TypeError, "{name} returned non-{kind} (type {})", result.type_name());
    }
    Ok(Some(result))
}

pub(super) fn convert(value: &Value, target: Target) -> PyResult {
    if IntRef::exact(value).is_some() {
        return Ok(target.fit(value.clone()));
    } else if value.exact::<Str>().is_some() {
        return parse(value, 10, target);
    }
    let found = match target {
        Target::Int => by_method(value, name!("__int__"), "int")?,
        Target::Long => match by_method(value, name!("__long__"), "long")? {
            None if is_classic_instance(value) => by_method(value, name!("__int__"), "int")?,
            found => found,
        },
    };
    if let Some(int) = found {
        return Ok(if target == Target::Long && !super::is_long(&int) { widened(int) } else { int });
    } else if let Some(method) = method_of(value, name!("__trunc__"))? {
        let whole = ops::call(&method, [])?;
        let int = if IntRef::of(&whole).is_some() {
            Some(whole.clone())
        } else {
            method_of(&whole, name!("__int__"))?.map(|method| ops::call(&method, [])).transpose()?
        };
        return match int.unwrap_or(whole) {
            int if IntRef::of(&int).is_none() => {
                fail!(TypeError, "__trunc__ returned non-Integral (type {})", class_name(&int))
            }
            int if target == Target::Long => Ok(widened(int)),
            int => Ok(int),
        };
    } else if is_classic_instance(value) {
        fail!(AttributeError, "{} instance has no attribute '__trunc__'", class_name(value));
    } else if Buffer::is_supported(value) {
        return parse(value, 10, target);
    } else if value.downcast::<Complex>().is_some() {
        fail!(TypeError, "can't convert complex to {}", target.name());
    }
    fail!(TypeError, "{}() argument must be a string or a number, not '{}'", target.name(), value.type_name())
}

fn class_name(value: &Value) -> Obj<Str> {
    value.class().name()
}

pub(super) fn from_arguments(value: Option<&Value>, base: Option<&Value>, target: Target) -> PyResult {
    let name = target.name();
    match (value, base.map(super::c_int).transpose()?) {
        (None, None) => Ok(target.fit(0.into())),
        (None, Some(_)) => fail!(TypeError, "{name}() missing string argument"),
        (Some(value), None) => convert(value, target),
        (Some(value), Some(_)) if value.downcast::<Str>().is_none() => {
            fail!(TypeError, "{name}() can't convert non-string with explicit base")
        }
        (Some(value), Some(base @ (0 | 2..=36))) => parse(value, base as u32, target),
        _ => fail!(ValueError, "{name}() base must be >= 2 and <= 36, or 0"),
    }
}

/// The bytes of a numeral. In a `unicode`, the digits and spaces of any script become those of ASCII.
fn numeral(value: &Value) -> PyResult<std::borrow::Cow<'_, [u8]>> {
    let Some(text) = value.downcast::<Str>() else { return text::to_bytes(value).map(Into::into) };
    if !text::is_unicode(value) {
        return Ok(text::narrow_bytes(text));
    }
    let simplify = |(index, point): (usize, u32)| match (decimal_value(point), u8::try_from(point)) {
        _ if is_space(point) => Ok(b' '),
        (Some(digit), _) => Ok(b'0' + digit as u8),
        (_, Ok(byte @ 1..)) => Ok(byte),
        _ => {
            let args = [
                "decimal".into(),
                value.clone(),
                index.into(),
                (index + 1).into(),
                "invalid decimal Unicode string".into(),
            ];
            Err(exceptions::raise_with(&exc::UnicodeEncodeError, &args))
        }
    };
    text.code_points().enumerate().map(simplify).collect::<PyResult<Vec<_>>>().map(Into::into)
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, 9..=13 | b' ')
}

fn trim_start(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|byte| is_blank(byte)).count()..]
}

fn trim(text: &[u8]) -> &[u8] {
    let text = trim_start(text);
    &text[..text.len() - text.iter().rev().take_while(|byte| is_blank(byte)).count()]
}

fn parse(value: &Value, base: u32, target: Target) -> PyResult {
    let whole = numeral(value)?;
    let (is_negative, unsigned) = match trim(&whole) {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', trim_start(rest)),
        text => (false, text),
    };
    let (radix, mut digits) = match (unsigned, base) {
        ([b'0', b'x' | b'X', rest @ ..], 0 | 16) => (16, rest),
        ([b'0', b'o' | b'O', rest @ ..], 0 | 8) => (8, rest),
        ([b'0', b'b' | b'B', rest @ ..], 0 | 2) => (2, rest),
        ([b'0', ..], 0) => (8, unsigned),
        (_, 0) => (10, unsigned),
        _ => (base, unsigned),
    };
    // From base 22 on, the letter is a digit.
    if let ([before @ .., b'l' | b'L'], Target::Long, ..22) = (digits, target, radix) {
        digits = before;
    }
    if digits.is_empty() || !digits.iter().all(|digit| char::from(*digit).is_digit(radix)) {
        let name = target.name();
        if whole.contains(&0) && base == 10 {
            fail!(ValueError, "null byte in argument for {name}()");
        }
        let shown = if target == Target::Int { trim_start(&whole) } else { &whole };
        let shown = ops::repr(text::from_bytes(&shown[..shown.len().min(200)]).as_value())?;
        fail!(
            ValueError,
            "invalid literal for {name}() with base {}: {shown}",
            if target == Target::Int { base } else { radix }
        );
    }
    let push =
        |int: i64, digit: &u8| int.checked_mul(radix.into())?.checked_add(char::from(*digit).to_digit(radix)?.into());
    Ok(target.fit(match digits.iter().try_fold(0, push) {
        Some(int) => if is_negative { -int } else { int }.into(),
        None => {
            let int = BigInt::parse_bytes(digits, radix).unwrap_or_default();
            if is_negative { -int } else { int }.into()
        }
    }))
}

fn to_float(value: &Value) -> PyResult {
    let is_text = Buffer::is_supported(value) && value.special(Special::Float).is_none();
    if !is_text || !crate::is_calling() {
        if value.is_none() || value.is_heap() && crate::is_calling() && value.special(Special::Float).is_none() {
            if is_classic_instance(value) {
                fail!(AttributeError, "{} instance has no attribute '__float__'", class_name(value));
            }
            if value.downcast::<Complex>().is_some() {
                fail!(TypeError, "can't convert complex to float");
            }
            fail!(TypeError, "float() argument must be a string or a number");
        }
        return float::convert(value);
    }
    let whole = numeral(value)?;
    let text = trim(&whole);
    if let Some(real) = str::from_utf8(text).ok().and_then(|text| text.parse::<f64>().ok()) {
        return Ok(real.into());
    }
    let shown = trim_start(&whole).split(|byte| *byte == 0).next().unwrap_or_default();
    let shown = text::from_bytes(&shown[..shown.len().min(200)]);
    let unsigned = if let [b'+' | b'-', rest @ ..] = text { rest } else { text }.to_ascii_lowercase();
    match unsigned[..] {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] | [b'i', b'n', b'f', ..] | [b'n', b'a', b'n', ..] => {
            fail!(ValueError, "invalid literal for float(): {shown}")
        }
        _ => fail!(ValueError, "could not convert string to float: {shown}"),
    }
}

/// An argument of `complex`, and whether it is itself complex.
fn complex_part(value: &Value) -> PyResult<(Complex, bool)> {
    match value.downcast::<Complex>() {
        Some(number) => Ok((**number, true)),
        None if value.special(Special::Float).is_some() => Ok((ops::to_f64(&float::convert(value)?)?.into(), false)),
        None => fail!(TypeError, "complex() argument must be a string or a number"),
    }
}

#[builtins("int")]
mod integers {
    use super::*;

    #[def("__new__(cls, x=..., base=...)")]
    fn new(class: &Obj<Class>, value: Option<&Value>, base: Option<&Value>) -> PyResult {
        if !crate::is_calling() || class.is(BOOL.class()) {
            let mut args =
                ArgBuffer::with_room([Some(class.as_value()), value].into_iter().flatten().cloned().collect(), 1);
            base.inspect(|base| args.push_keyword(name!("base").clone(), (*base).clone()));
            return args.pass(|args| ops::call_args(&originals()[0], args));
        }
        let int = from_arguments(value, base, Target::Int)?;
        if class.is(INT.class()) {
            return Ok(int);
        }
        Ok(Obj::with_class(class, Int::new(IntRef::Word(super::super::c_long(&int)?)))?.into())
    }
}

#[builtins("float")]
mod floats {
    use super::*;

    #[def("__new__(cls, x=0)")]
    fn new(class: &Obj<Class>, value: &Value) -> PyResult {
        let real = to_float(value)?;
        if class.is(FLOAT.class()) { Ok(real) } else { Ok(Obj::with_class(class, Float(ops::to_f64(&real)?))?.into()) }
    }
}

#[builtins("complex")]
mod complexes {
    use super::*;

    #[def("__new__(cls, real=0, imag=...)")]
    fn new(class: &Obj<Class>, real: &Value, imag: Option<&Value>) -> PyResult {
        match (real.downcast::<Str>(), imag) {
            (Some(_), Some(_)) => fail!(TypeError, "complex() can't take second arg if first is a string"),
            (Some(_), None) => {
                let text = numeral(real)?;
                if text.iter().any(|byte| matches!(byte, b'_' | 0x80..)) {
                    fail!(ValueError, "complex() arg is a malformed string");
                }
                return ops::call(&originals()[1], [class.as_value(), text::from_bytes(&text).as_value()]);
            }
            (None, Some(imag)) if imag.downcast::<Str>().is_some() => {
                fail!(TypeError, "complex() second arg can't be a string")
            }
            (None, None) if real.exact::<Complex>().is_some() && class.is(COMPLEX.class()) => return Ok(real.clone()),
            _ => {}
        }
        let method = if real.is_heap() { method_of(real, name!("__complex__"))? } else { None };
        let (first, is_complex) =
            complex_part(&method.map_or_else(|| Ok(real.clone()), |method| ops::call(&method, []))?)?;
        // Adding a zero that is not there would lose the sign of a zero that is.
        let number = imag.map(complex_part).transpose()?.map_or(first, |(second, is_turned)| Complex {
            real: if is_turned { first.real - second.imag } else { first.real },
            imag: if is_complex { second.real + first.imag } else { second.real },
        });
        Obj::with_class(class, number).map(Value::from)
    }
}
