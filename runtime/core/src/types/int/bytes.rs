//! `int.to_bytes` and `int.from_bytes`

use num_bigint::{BigInt, Sign};

use super::{INT, IntRef, Wide};
use crate::memory::try_vec;
use crate::prelude::*;
use crate::types::bytes::{Bytes, from_object};
use crate::types::number;

fn is_big_endian(byteorder: &Obj<Str>) -> PyResult<bool> {
    match byteorder.as_bytes() {
        b"big" => Ok(true),
        b"little" => Ok(false),
        _ => fail!(ValueError, "byteorder must be either 'little' or 'big'"),
    }
}

/// The fewest bytes that hold the number, the lowest first.
fn significant_bytes(int: IntRef, signed: bool) -> Vec<u8> {
    match int {
        IntRef::Word(0) => Vec::new(),
        _ if signed => int.to_big().to_signed_bytes_le(),
        _ => int.to_big().magnitude().to_bytes_le(),
    }
}

fn decode(bytes: &[u8], is_big_endian: bool, signed: bool) -> Value {
    if bytes.len() <= 16 && !signed {
        let append = |high: u128, byte: &u8| high << 8 | u128::from(*byte);
        return Wide::new(
            false,
            if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) },
        )
        .into();
    }
    Value::from(match (is_big_endian, signed) {
        (true, true) => BigInt::from_signed_bytes_be(bytes),
        (false, true) => BigInt::from_signed_bytes_le(bytes),
        (true, false) => BigInt::from_bytes_be(Sign::Plus, bytes),
        (false, false) => BigInt::from_bytes_le(Sign::Plus, bytes),
    })
}

#[builtins("int")]
pub(super) mod int {
    use super::*;

    /// The integer as `length` bytes, in two's complement if it is signed.
    #[def("to_bytes(self, /, length=1, byteorder='big', *, signed=False)")]
    fn to_bytes(this: IntRef, length: i64, byteorder: &Obj<Str>, signed: bool) -> PyResult<Obj<Bytes>> {
        let is_big_endian = is_big_endian(byteorder)?;
        let Ok(length) = usize::try_from(length) else { fail!(ValueError, "length argument must be non-negative") };
        if this.is_negative() && !signed {
            fail!(OverflowError, "can't convert negative int to unsigned");
        }
        let significant = significant_bytes(this, signed);
        if significant.len() > length {
            fail!(OverflowError, "int too big to convert");
        }
        let mut bytes = try_vec(length)?;
        bytes.extend(significant);
        bytes.resize(length, if this.is_negative() { 0xFF } else { 0 });
        if is_big_endian {
            bytes.reverse();
        }
        Ok(Bytes::from_vec(bytes))
    }

    /// The integer that the bytes stand for, in two's complement if it is signed.
    #[def("from_bytes(cls, /, bytes, byteorder='big', *, signed=False)")]
    fn from_bytes(class: &Obj<Class>, bytes: &Value, byteorder: &Obj<Str>, signed: bool) -> PyResult {
        let is_big_endian = is_big_endian(byteorder)?;
        number::as_class(class, &INT, decode(from_object(bytes)?.as_slice(), is_big_endian, signed))
    }
}
