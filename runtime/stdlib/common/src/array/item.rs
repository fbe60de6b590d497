//! From an object to an array's item.

use std::ffi::{c_long, c_ulong};

use ophid_runtime::buffer::Packed;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;

use super::Array;

/// The code point of a string of one character.
pub(super) fn character(value: &Value, role: &str) -> PyResult<u32> {
    let Some(text) = value.downcast::<Str>() else {
        fail!(TypeError, "{role} must be a unicode character, not {}", value.type_name());
    };
    let length = text.len();
    text.as_code_point()
        .ok_or_else(|| error!(TypeError, "{role} must be a unicode character, not a string of length {length}"))
}

impl Array {
    #[inline]
    pub(super) fn pack(&self, value: &Value) -> PyResult<Packed> {
        let (item, mut packed) = (self.format.item, Packed::default());
        if item.set(&mut packed, 0, value).is_some() {
            return Ok(packed);
        }
        if self.holds_text() {
            packed[..4].copy_from_slice(&character(value, "array item")?.to_ne_bytes());
            return Ok(packed);
        }
        let number = if item.is_float() { value.clone() } else { ops::index(value)? };
        item.pack_number(&number)?.map_or_else(|| out_of_range(self.typecode, &number), Ok)
    }
}

/// CPython names the first of its intermediate C types that the integer does not fit.
#[cold]
fn out_of_range(typecode: char, int: &Value) -> PyResult<Packed> {
    let is_negative = ops::compare_truth(CompareOp::Lt, int, &Value::from(0))?;
    let name = match (typecode, IntRef::of(int).and_then(IntRef::to_i64).and_then(|int| c_long::try_from(int).ok())) {
        ('I' | 'L', _) if is_negative => fail!(OverflowError, "can't convert negative value to unsigned int"),
        ('Q', _) if is_negative => fail!(OverflowError, "can't convert negative int to unsigned"),
        ('q' | 'Q', _) => fail!(OverflowError, "int too big to convert"),
        ('I', _) if ops::compare_truth(CompareOp::Le, int, &c_ulong::MAX.into())? => "unsigned int",
        ('I' | 'L', _) => fail!(OverflowError, "Python int too large to convert to C unsigned long"),
        (_, None) => fail!(OverflowError, "Python int too large to convert to C long"),
        ('b', Some(int)) if i16::try_from(int).is_ok() => "signed char",
        ('b' | 'h', _) => "signed short integer",
        ('B', _) => "unsigned byte integer",
        ('H', Some(-0x8000_0000..=0x7fff_ffff)) => "unsigned short",
        _ => "signed integer",
    };
    fail!(OverflowError, "{name} is {}", if is_negative { "less than minimum" } else { "greater than maximum" })
}
