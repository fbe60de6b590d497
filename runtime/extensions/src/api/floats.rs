//! `float` and `complex`
#![allow(unsafe_code)]

use ophid_runtime::buffer::Item;
use ophid_runtime::types::complex::{self, Complex};
use ophid_runtime::types::float;

use crate::abi::allocation;
use crate::boundary::{Outcome, Room};
use crate::mirror::{borrow, numbers};
use crate::prelude::*;

/// `Py_complex`
#[repr(C)]
pub struct Pair(pub f64, pub f64);

impl Outcome for Pair {
    type C = Pair;

    fn into_c(self) -> Pair {
        self
    }

    fn failure() -> Pair {
        Pair(-1.0, 0.0)
    }
}

pub fn to_pair(object: &Object) -> PyResult<Pair> {
    match object.as_complex() {
        Some(complex) => Ok(Pair(complex.real.get(), complex.imag.get())),
        None => complex::from_number(&*borrow(object)?).map(|complex| Pair(complex.real, complex.imag)),
    }
}

#[inline]
pub fn to_float(object: &Object) -> PyResult<f64> {
    object.as_float().map_or_else(|| ops::to_f64(&*borrow(object)?), |float| Ok(float.value.get()))
}

fn in_order<const N: usize>(mut bytes: [u8; N], is_little_endian: c_int) -> [u8; N] {
    if (is_little_endian != 0) != cfg!(target_endian = "little") {
        bytes.reverse();
    }
    bytes
}

/// How many of the first bytes are a number as `float` reads it, without underscores or spaces.
fn number_length(text: &[u8]) -> usize {
    let digits = |from: usize| from + text[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let signed = |from: usize| from + usize::from(matches!(text.get(from), Some(b'+' | b'-')));
    let start = signed(0);
    let is_word =
        |word: &&str| text[start..].get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word.as_bytes()));
    if let Some(word) = ["infinity", "inf", "nan"].into_iter().find(is_word) {
        return start + word.len();
    }
    let whole = digits(start);
    let end = if text.get(whole) == Some(&b'.') { digits(whole + 1) } else { whole };
    match text.get(end) {
        _ if !text[start..end].iter().any(u8::is_ascii_digit) => 0,
        Some(b'e' | b'E') if digits(signed(end + 1)) > signed(end + 1) => digits(signed(end + 1)),
        _ => end,
    }
}

/// The flags of `PyOS_double_to_string`.
const WITH_SIGN: c_int = 1;
const WITH_POINT: c_int = 2;
const ALTERNATE: c_int = 4;
const NO_NEGATIVE_ZERO: c_int = 8;

#[exported]
mod functions {
    use super::*;

    fn PyFloat_FromDouble(float: f64) -> Owned {
        numbers::from_float(float)
    }

    fn PyFloat_AsDouble(object: &Object) -> PyResult<f64> {
        to_float(object)
    }

    fn PyFloat_FromString(text: &Value) -> PyResult {
        float::convert(text)
    }

    fn PyFloat_GetMax() -> f64 {
        f64::MAX
    }

    fn PyFloat_GetMin() -> f64 {
        f64::MIN_POSITIVE
    }

    fn PyFloat_Pack2(float: f64, mut out: Out<[u8; 2]>, is_little_endian: c_int) -> PyResult<()> {
        let Some([first, second, ..]) = Item::F16.pack_number(&float.into())? else {
            fail!(OverflowError, "float too large to pack with e format")
        };
        out.put(in_order([first, second], is_little_endian));
        Ok(())
    }

    fn PyFloat_Pack4(float: f64, mut out: Out<[u8; 4]>, is_little_endian: c_int) -> PyResult<()> {
        if float.is_finite() && (float as f32).is_infinite() {
            fail!(OverflowError, "float too large to pack with f format");
        }
        out.put(in_order((float as f32).to_ne_bytes(), is_little_endian));
        Ok(())
    }

    fn PyFloat_Pack8(float: f64, out: &Room<[u8; 8]>, is_little_endian: c_int) -> c_int {
        out.set(std::mem::MaybeUninit::new(in_order(float.to_ne_bytes(), is_little_endian)));
        0
    }

    fn PyFloat_Unpack2(bytes: *const [u8; 2], is_little_endian: c_int) -> PyResult<f64> {
        // SAFETY: C has given that many.
        ops::to_f64(&Item::F16.unpack(&in_order(unsafe { *bytes }, is_little_endian))?)
    }

    fn PyFloat_Unpack4(bytes: &[u8; 4], is_little_endian: c_int) -> f64 {
        f32::from_ne_bytes(in_order(*bytes, is_little_endian)).into()
    }

    fn PyFloat_Unpack8(bytes: &[u8; 8], is_little_endian: c_int) -> f64 {
        f64::from_ne_bytes(in_order(*bytes, is_little_endian))
    }

    fn _Py_HashDouble(owner: Option<&Object>, float: f64) -> PyResult<i64> {
        Ok(float::hash(float, &owner.filter(|_| float.is_nan()).map(value_of).transpose()?.unwrap_or_default()))
    }

    fn PyComplex_FromDoubles(real: f64, imag: f64) -> PyResult {
        Ok(Value::new(Complex { real, imag }))
    }

    fn PyComplex_FromCComplex(pair: Pair) -> PyResult {
        Ok(Value::new(Complex { real: pair.0, imag: pair.1 }))
    }

    fn PyComplex_AsCComplex(object: &Object) -> PyResult<Pair> {
        to_pair(object)
    }

    fn PyComplex_RealAsDouble(object: &Object) -> PyResult<f64> {
        to_pair(object).map(|pair| pair.0)
    }

    fn PyComplex_ImagAsDouble(object: &Object) -> PyResult<f64> {
        to_pair(object).map(|pair| pair.1)
    }

    fn PyOS_string_to_double(text: &CStr, mut end: Out<*const u8>, overflow: Option<&Value>) -> PyResult<f64> {
        let (text, length) = (text.to_bytes(), number_length(text.to_bytes()));
        end.put(text[length..].as_ptr());
        let number = std::str::from_utf8(&text[..length]).ok().and_then(|number| number.parse::<f64>().ok());
        let shown = || String::from_utf8_lossy(&text[..text.len().min(200)]);
        match (number.filter(|_| end.is_wanted() || length == text.len()), overflow) {
            (None, _) => fail!(ValueError, "could not convert string to float: '{}'", shown()),
            (Some(number), Some(class)) if number.is_infinite() && text[length - 1].is_ascii_digit() => Err(
                exceptions::raise_value(class, &[format!("value too large to convert to float: '{}'", shown()).into()]),
            ),
            (Some(number), _) => Ok(number),
        }
    }

    fn PyOS_double_to_string(
        float: f64,
        code: u8,
        precision: c_int,
        flags: c_int,
        mut kind: Out<c_int>,
    ) -> PyResult<*mut u8> {
        let options = [(WITH_SIGN, "+"), (NO_NEGATIVE_ZERO, "z"), (ALTERNATE, "#")]
            .map(|(flag, it)| if flags & flag != 0 { it } else { "" });
        let notation = match code {
            b'r' => String::new(),
            b'g' if flags & WITH_POINT != 0 => format!(".{precision}"),
            code => format!(".{precision}{}", char::from(code)),
        };
        let text = ops::format(&float.into(), &Str::from_text(&(options.concat() + &notation)))?.to_string();
        let text = match text.strip_suffix(".0") {
            Some(whole) if code == b'r' && flags & WITH_POINT == 0 => whole.to_owned(),
            _ if flags & WITH_POINT != 0 && text.bytes().all(|byte| b"+-0123456789".contains(&byte)) => text + ".0",
            _ => text,
        };
        kind.put(if float.is_nan() { 2 } else { float.is_infinite().into() });
        Ok(allocation::copy_text(text.as_bytes()))
    }
}
