//! `int`

use num_bigint::{BigInt, Sign};
use ophid_runtime::types::int::{self, INT, IntRef};

use super::{construct, family};
use crate::abi::layouts::IntObject;
use crate::boundary::Room;
use crate::mirror::{borrow, numbers};
use crate::prelude::*;

#[inline(always)]
fn index(object: &Object) -> PyResult {
    object.as_int().map_or_else(|| ops::index(&*borrow(object)?), |int| Ok(numbers::read_int(int)))
}

/// Takes no other object, even if that has `__index__`.
#[inline(always)]
fn integer(object: &Object) -> PyResult {
    object.as_int().map(numbers::read_int).ok_or_else(|| error!(TypeError, "an integer is required"))
}

type Read = fn(&Object) -> PyResult;

#[inline(always)]
fn signed<T: TryFrom<i64>>((read, overflow): (Read, &str), object: &Object) -> PyResult<T> {
    let word = object
        .as_int()
        .and_then(IntObject::to_word)
        .map_or_else(|| read(object).map(|it| IntRef::known(&it).to_i64()), |it| Ok(Some(it)))?;
    word.and_then(|word| word.try_into().ok()).ok_or_else(|| error!(OverflowError, "{overflow}"))
}

family! {
    fn(object: &Object) -> PyResult<i64> = signed(object);
    PyLong_AsLong => (index, "Python int too large to convert to C long"),
    PyLong_AsLongLong => (index, "int too big to convert"),
    PyLong_AsSsize_t => (integer, "Python int too large to convert to C ssize_t"),
}

fn unsigned((negative, overflow): (&str, &str), object: &Object) -> PyResult<u64> {
    let int = integer(object)?;
    let int = IntRef::known(&int);
    int.to_u64().ok_or_else(|| error!(OverflowError, "{}", if int.is_negative() { negative } else { overflow }))
}

family! {
    fn(object: &Object) -> PyResult<u64> = unsigned(object);
    PyLong_AsUnsignedLong => ("can't convert negative value to unsigned int", "Python int too large to convert to C unsigned long"),
    PyLong_AsUnsignedLongLong => ("can't convert negative int to unsigned", "int too big to convert"),
    PyLong_AsSize_t => ("can't convert negative value to size_t", "Python int too large to convert to C size_t"),
}

fn masked((): (), object: &Object) -> PyResult<u64> {
    Ok(IntRef::known(&index(object)?).low_bits())
}

family! {
    fn(object: &Object) -> PyResult<u64> = masked(object);
    PyLong_AsUnsignedLongMask => (),
    PyLong_AsUnsignedLongLongMask => (),
}

fn or_overflow((): (), object: &Object, mut overflow: Out<c_int>) -> PyResult<i64> {
    overflow.put(0);
    let int = index(object)?;
    Ok(IntRef::known(&int).to_i64().unwrap_or_else(|| {
        overflow.put(if IntRef::known(&int).is_negative() { -1 } else { 1 });
        -1
    }))
}

family! {
    fn(object: &Object, overflow: Out<c_int>) -> PyResult<i64> = or_overflow(object, overflow);
    PyLong_AsLongAndOverflow => (),
    PyLong_AsLongLongAndOverflow => (),
}

fn sized<T: TryFrom<i128>>(name: &str, object: &Object, mut out: Out<T>) -> PyResult<()> {
    let int = index(object)?;
    if name.starts_with('u') && IntRef::known(&int).is_negative() {
        fail!(ValueError, "Cannot convert negative int");
    }
    let number = IntRef::known(&int).to_i128().and_then(|number| number.try_into().ok());
    number
        .map(|number| out.put(number))
        .ok_or_else(|| error!(OverflowError, "Python int too large to convert to C {name}"))
}

#[inline(always)]
fn from_word(convert: fn(u64) -> Owned, word: u64) -> Owned {
    convert(word)
}

family! {
    fn(word: u64) -> Owned = from_word(word);
    PyLong_FromLong => |word| numbers::from_word(word as i64),
    PyLong_FromLongLong => |word| numbers::from_word(word as i64),
    PyLong_FromSsize_t => |word| numbers::from_word(word as i64),
    PyLong_FromInt64 => |word| numbers::from_word(word as i64),
    PyLong_FromUnsignedLong => numbers::from_unsigned,
    PyLong_FromUnsignedLongLong => numbers::from_unsigned,
    PyLong_FromSize_t => numbers::from_unsigned,
    PyLong_FromUInt64 => numbers::from_unsigned,
    PyLong_FromVoidPtr => numbers::from_unsigned,
}

/// The flags of `PyLong_AsNativeBytes`, of which -1 stands for the usual ones.
mod native {
    pub const UNSIGNED: i32 = 4;
    pub const REJECT_NEGATIVE: i32 = 8;
    pub const ALLOW_INDEX: i32 = 16;

    pub fn is_little_endian(flags: i32) -> bool {
        if flags & 2 != 0 { cfg!(target_endian = "little") } else { flags & 1 != 0 }
    }
}

fn from_bytes(bytes: &[u8], is_little_endian: bool, is_signed: bool) -> Value {
    match (is_little_endian, is_signed) {
        (true, true) => BigInt::from_signed_bytes_le(bytes),
        (false, true) => BigInt::from_signed_bytes_be(bytes),
        (true, false) => BigInt::from_bytes_le(Sign::Plus, bytes),
        (false, false) => BigInt::from_bytes_be(Sign::Plus, bytes),
    }
    .into()
}

/// Writes the low bytes in two's complement, and tells how many it takes to hold them all.
fn to_bytes(int: IntRef, room: &[Room<u8>], is_little_endian: bool, is_signed: bool) -> usize {
    let (bytes, fill) = (int.to_big().to_signed_bytes_le(), if int.is_negative() { 0xFF } else { 0 });
    for (index, place) in room.iter().enumerate() {
        place.set(std::mem::MaybeUninit::new(
            *bytes.get(if is_little_endian { index } else { room.len() - 1 - index }).unwrap_or(&fill),
        ));
    }
    bytes.len() - usize::from(!is_signed && bytes.len() > 1 && bytes.last() == Some(&0) && !int.is_negative())
}

/// `PyLongExport`
#[repr(C)]
pub struct Export {
    value: i64,
    is_negative: bool,
    length: usize,
    digits: *const u32,
    holder: Option<Owned>,
}

fn sign(object: &Object) -> PyResult<c_int> {
    let int = object.as_int().ok_or_else(|| error!(TypeError, "expected int, got {}", object.class().title()))?;
    Ok(if int.is_negative() { -1 } else { (!int.digits().is_empty()).into() })
}

#[exported]
mod functions {
    use super::*;

    fn PyLong_AsInt(object: &Object) -> PyResult<i32> {
        signed((index, "Python int too large to convert to C int"), object)
    }

    fn PyLong_AsInt32(object: &Object, out: Out<i32>) -> PyResult<()> {
        sized("int32_t", object, out)
    }

    fn PyLong_AsUInt32(object: &Object, out: Out<u32>) -> PyResult<()> {
        sized("uint32_t", object, out)
    }

    fn PyLong_AsInt64(object: &Object, out: Out<i64>) -> PyResult<()> {
        sized("int64_t", object, out)
    }

    fn PyLong_AsUInt64(object: &Object, out: Out<u64>) -> PyResult<()> {
        sized("uint64_t", object, out)
    }

    fn PyLong_AsVoidPtr(object: &Object) -> PyResult<*mut c_void> {
        let int = integer(object)?;
        let word = IntRef::known(&int).to_u64().or(IntRef::known(&int).to_i64().map(i64::cast_unsigned));
        let word = word.ok_or_else(|| error!(OverflowError, "Python int too large to convert to C unsigned long"))?;
        Ok(std::ptr::with_exposed_provenance_mut(word as usize))
    }

    fn PyLong_AsDouble(object: &Object) -> PyResult<f64> {
        IntRef::known(&integer(object)?).to_f64()
    }

    fn PyLong_FromInt32(word: i32) -> Owned {
        numbers::from_word(word.into())
    }

    fn PyLong_FromUInt32(word: u32) -> Owned {
        numbers::from_word(word.into())
    }

    fn PyBool_FromLong(truth: c_long) -> Owned {
        mirror_of(&(truth != 0).into())
    }

    fn PyLong_FromDouble(float: f64) -> PyResult {
        int::from_f64(float)
    }

    fn PyLong_FromString(text: &str, mut end: Out<*const u8>, base: c_int) -> PyResult {
        let int = construct(&INT, [&text.into(), &base.into()]);
        end.put(text.as_ptr().wrapping_add(if int.is_ok() { text.len() } else { 0 }));
        int
    }

    fn PyLong_FromUnicodeObject(text: &Value, base: c_int) -> PyResult {
        construct(&INT, [text, &base.into()])
    }

    fn _PyLong_FromByteArray(bytes: &[u8], is_little_endian: c_int, is_signed: c_int) -> PyResult {
        Ok(from_bytes(bytes, is_little_endian != 0, is_signed != 0))
    }

    fn PyLong_FromNativeBytes(bytes: &[u8], flags: c_int) -> PyResult {
        Ok(from_bytes(bytes, native::is_little_endian(flags), flags == -1 || flags & native::UNSIGNED == 0))
    }

    fn PyLong_FromUnsignedNativeBytes(bytes: &[u8], flags: c_int) -> PyResult {
        Ok(from_bytes(bytes, native::is_little_endian(flags), false))
    }

    fn _PyLong_AsByteArray(
        object: &Object,
        room: &[Room<u8>],
        is_little_endian: c_int,
        is_signed: c_int,
        _: c_int,
    ) -> PyResult<()> {
        let int = integer(object)?;
        if is_signed == 0 && IntRef::known(&int).is_negative() {
            fail!(OverflowError, "can't convert negative int to unsigned");
        } else if to_bytes(IntRef::known(&int), room, is_little_endian != 0, is_signed != 0) > room.len()
            && sign(object)? != 0
        {
            fail!(OverflowError, "int too big to convert");
        }
        Ok(())
    }

    fn PyLong_AsNativeBytes(object: &Object, room: &[Room<u8>], flags: c_int) -> PyResult<usize> {
        let has = |flag| flags != -1 && flags & flag != 0;
        if !has(native::ALLOW_INDEX) && object.as_int().is_none() {
            fail!(TypeError, "expect int, got {}", object.class().title());
        }
        let int = index(object)?;
        if has(native::REJECT_NEGATIVE) && IntRef::known(&int).is_negative() {
            fail!(ValueError, "Cannot convert negative int");
        }
        Ok(to_bytes(IntRef::known(&int), room, native::is_little_endian(flags), flags & native::UNSIGNED == 0))
    }

    fn _PyLong_Sign(object: &Object) -> PyResult<c_int> {
        sign(object)
    }

    fn PyLong_GetSign(object: &Object, mut out: Out<c_int>) -> PyResult<()> {
        sign(object).map(|sign| out.put(sign))
    }

    fn PyLong_IsZero(object: &Object) -> PyResult<bool> {
        sign(object).map(|sign| sign == 0)
    }

    fn PyLong_IsPositive(object: &Object) -> PyResult<bool> {
        sign(object).map(|sign| sign > 0)
    }

    fn PyLong_IsNegative(object: &Object) -> PyResult<bool> {
        sign(object).map(|sign| sign < 0)
    }

    fn _PyLong_NumBits(object: &Object) -> PyResult<u64> {
        Ok(IntRef::known(&integer(object)?).bit_length())
    }

    fn _PyLong_Copy(object: &Object) -> PyResult {
        integer(object)
    }

    fn _PyLong_New(length: isize) -> PyResult<Owned> {
        crate::mirror::text::ensure_room(length as usize, size_of::<u32>())
            .map(|()| numbers::new_int(length as usize, false))
    }

    /// The bits of a digit, its size, their order and that of its bytes.
    fn PyLong_GetNativeLayout() -> &'static [i8; 4] {
        &const {
            [
                IntObject::DIGIT_BITS as i8,
                size_of::<u32>() as i8,
                -1,
                if cfg!(target_endian = "little") { -1 } else { 1 },
            ]
        }
    }

    fn PyLong_Export(object: &Object, mut out: Out<Export>) -> PyResult<()> {
        out.put(Export { value: 0, is_negative: false, length: 0, digits: std::ptr::null(), holder: None });
        let int = object.as_int().ok_or_else(|| error!(TypeError, "expect int, got {}", object.class().title()))?;
        let (length, digits) = (int.digits().len(), int.digits().as_ptr().cast());
        out.put(match IntRef::known(&numbers::read_int(int)).to_i64() {
            Some(value) => Export { value, is_negative: false, length: 0, digits: std::ptr::null(), holder: None },
            None => {
                Export { value: 0, is_negative: int.is_negative(), length, digits, holder: Some(object.to_owned()) }
            }
        });
        Ok(())
    }

    fn PyLong_FreeExport(export: &mut Export) {
        export.holder = None;
    }

    fn PyLongWriter_Create(is_negative: c_int, length: isize, mut digits: Out<*const u32>) -> PyResult<Owned> {
        if length <= 0 {
            fail!(ValueError, "ndigits must be positive");
        }
        crate::mirror::text::ensure_room(length as usize, size_of::<u32>())?;
        let writer = numbers::new_int(length as usize, is_negative != 0);
        digits.put(writer.as_int().ok_or_else(bad_call)?.digits().as_ptr().cast());
        Ok(writer)
    }

    fn PyLongWriter_Finish(writer: Owned) -> PyResult {
        integer(&writer)
    }

    fn PyLongWriter_Discard(_writer: Option<Owned>) {}
}
