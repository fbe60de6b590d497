//! Numbers in CPython's layout.

use num_bigint::{BigInt, BigUint, Sign};
use ophid_runtime::types::int::IntRef;

use crate::abi::allocation;
use crate::abi::layouts::{FloatObject, IntObject};
use crate::abi::statics::{PyFloat_Type, PyLong_Type};
use crate::prelude::*;

const BITS: u32 = IntObject::DIGIT_BITS;
const MASK: u64 = (1 << BITS) - 1;
/// Extensions compare these by their addresses.
const SHARED: std::ops::Range<i64> = -5..257;

/// Its digits are yet to be written.
#[inline]
pub fn new_int(digits: usize, is_negative: bool) -> Owned {
    // Cython reads the first digit even of zero.
    let object = allocation::mirror(&PyLong_Type, size_of::<IntObject>() + digits.max(1) * size_of::<u32>(), 0);
    object.as_int().inspect(|int| int.set_length(digits, is_negative));
    object
}

#[inline]
pub fn from_word(word: i64) -> Owned {
    static CACHE: Lazy<Vec<&Object>> = Lazy::new();
    if !SHARED.contains(&word) {
        return from_magnitude(word.unsigned_abs(), word < 0);
    }
    let immortal =
        |word: i64| Some(from_magnitude(word.unsigned_abs(), word < 0).leak()).inspect(|it| it.make_immortal());
    CACHE.get(|| SHARED.filter_map(immortal).collect())[(word - SHARED.start) as usize].to_owned()
}

pub fn from_unsigned(word: u64) -> Owned {
    i64::try_from(word).map_or_else(|_| from_magnitude(word, false), from_word)
}

#[inline]
fn from_magnitude(magnitude: u64, is_negative: bool) -> Owned {
    let object = new_int((u64::BITS - magnitude.leading_zeros()).div_ceil(BITS) as usize, is_negative);
    for (index, digit) in object.as_int().map_or(&[][..], IntObject::digits).iter().enumerate() {
        digit.set((magnitude >> (index as u32 * BITS) & MASK) as u32);
    }
    object
}

pub fn digit_count(int: IntRef) -> usize {
    int.bit_length().div_ceil(BITS.into()) as usize
}

/// The mirror has room for [`digit_count`] digits.
pub fn write_int(mirror: &IntObject, int: IntRef) {
    mirror.set_length(digit_count(int), int.is_negative());
    let big = int.to_big();
    let (mut words, mut pending, mut bits) = (big.iter_u32_digits(), 0_u64, 0);
    for digit in mirror.digits() {
        if bits < BITS {
            pending |= u64::from(words.next().unwrap_or(0)) << bits;
            bits += u32::BITS;
        }
        digit.set((pending & MASK) as u32);
        (pending, bits) = (pending >> BITS, bits - BITS);
    }
}

pub fn read_int(mirror: &IntObject) -> Value {
    if let Some(word) = mirror.to_word() {
        return word.into();
    }
    let (mut words, mut pending, mut bits) = (Vec::new(), 0_u64, 0);
    for digit in mirror.digits() {
        pending |= u64::from(digit.get()) << bits;
        bits += BITS;
        if bits >= u32::BITS {
            words.push(pending as u32);
            (pending, bits) = (pending >> u32::BITS, bits - u32::BITS);
        }
    }
    words.push(pending as u32);
    BigInt::from_biguint(if mirror.is_negative() { Sign::Minus } else { Sign::Plus }, BigUint::new(words)).into()
}

#[inline]
pub fn from_float(float: f64) -> Owned {
    let object = allocation::mirror(&PyFloat_Type, size_of::<FloatObject>(), 0);
    object.as_float().inspect(|mirror| mirror.value.set(float));
    object
}
