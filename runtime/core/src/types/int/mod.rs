//! `int` and `bool`

pub mod arithmetic;
mod boolean;
mod bytes;
mod methods;
mod real;
mod text;
mod wide;

use std::borrow::Cow;
use std::cmp::Ordering;

pub use boolean::BOOL;
pub use methods::convert;
pub use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
pub use real::from_f64;
pub(crate) use text::NumberText;
pub use text::{DEFAULT_MAX_STR_DIGITS, MAX_STR_DIGITS, STR_DIGITS_THRESHOLD};
pub use wide::Wide;

use crate::prelude::*;

pub static INT: TypeDef = TypeDef::of::<Int>("int")
    .doc("An integer of any size, from a number or from text in a base between 2 and 36.\n\n>>> int('ff', 16)\n255")
    .core(Core::Int)
    .converts(convert)
    .members(&[methods::int::MEMBERS, bytes::int::MEMBERS])
    .subclassable();

/// Numbers hash to their value modulo this prime.
pub const HASH_MODULUS: u64 = (1 << 61) - 1;

/// An integer outside [`Value::SMALL_INTS`], or any instance of a subclass.
#[derive(Trace, Payload)]
#[payload(INT, core = Int)]
pub struct Int(#[untraced] Stored);

enum Stored {
    Word(i64),
    Wide(Wide),
    Big(BigInt),
}

/// The number in an `int`, a `bool` or an instance of a subclass, in the first form that can hold it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IntRef<'a> {
    Word(i64),
    Wide(Wide),
    Big(&'a BigInt),
}

impl<'a> IntRef<'a> {
    #[inline]
    pub fn of(value: &'a Value) -> Option<Self> {
        if let Some(int) = value.as_small_int().or_else(|| value.as_bool().map(i64::from)) {
            return Some(IntRef::Word(int));
        }
        value.downcast::<Int>().map(|int| int.get())
    }

    /// Not a `bool` or an instance of a subclass.
    #[inline]
    pub fn exact(value: &'a Value) -> Option<Self> {
        value.as_small_int().map(IntRef::Word).or_else(|| value.exact::<Int>().map(|int| int.get()))
    }

    /// For a value that is known to be an integer, such as the result of [`ops::index`].
    #[inline]
    pub fn known(value: &'a Value) -> Self {
        IntRef::of(value).unwrap_or(IntRef::Word(0))
    }

    #[inline]
    pub fn to_i64(self) -> Option<i64> {
        if let IntRef::Word(int) = self { Some(int) } else { None }
    }

    #[inline]
    pub fn to_u64(self) -> Option<u64> {
        self.to_i128()?.try_into().ok()
    }

    /// Modulo 2⁶⁴, as a cast in C gives it.
    #[inline]
    pub fn low_bits(self) -> u64 {
        let of_large = || {
            let magnitude = self.to_big().iter_u64_digits().next().unwrap_or(0);
            if self.is_negative() { magnitude.wrapping_neg() } else { magnitude }
        };
        self.to_i64().map_or_else(of_large, i64::cast_unsigned)
    }

    #[inline]
    pub fn to_i128(self) -> Option<i128> {
        self.to_wide()?.to_i128()
    }

    #[inline]
    pub fn to_wide(self) -> Option<Wide> {
        match self {
            IntRef::Word(int) => Some(Wide::new(int < 0, int.unsigned_abs().into())),
            IntRef::Wide(int) => Some(int),
            IntRef::Big(_) => None,
        }
    }

    /// Allocates nothing for a word.
    pub fn to_big(self) -> Cow<'a, BigInt> {
        match self {
            IntRef::Word(int) => Cow::Owned(int.into()),
            IntRef::Wide(int) => Cow::Owned(int.to_big()),
            IntRef::Big(int) => Cow::Borrowed(int),
        }
    }

    /// An exact `int`.
    pub fn to_value(self) -> Value {
        match self {
            IntRef::Word(int) => int.into(),
            _ => Value::new(Int::new(self)),
        }
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        matches!(self, IntRef::Word(0))
    }

    #[inline]
    pub fn is_negative(self) -> bool {
        match self {
            IntRef::Word(int) => int < 0,
            IntRef::Wide(int) => int.is_negative(),
            IntRef::Big(int) => int.is_negative(),
        }
    }

    /// Of the magnitude.
    pub fn bit_length(self) -> u64 {
        self.to_wide().map_or_else(|| self.to_big().bits(), |int| (128 - int.magnitude().leading_zeros()).into())
    }

    pub fn hash(self) -> i64 {
        let reduce = |int: u128| (int % u128::from(HASH_MODULUS)) as u64;
        let magnitude = match self {
            IntRef::Word(int) => return ops::hash_int(int),
            IntRef::Wide(int) => reduce(int.magnitude()),
            // 2⁶⁴ is 8 modulo the prime.
            IntRef::Big(int) => {
                int.iter_u64_digits().rev().fold(0, |high, digit| reduce(u128::from(high) * 8 + u128::from(digit)))
            }
        } as i64;
        ops::hash_int(if self.is_negative() { -magnitude } else { magnitude })
    }
}

impl Ord for IntRef<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (IntRef::Word(left), IntRef::Word(right)) = (self, other) {
            return left.cmp(right);
        }
        match (self.to_wide(), other.to_wide()) {
            (Some(left), Some(right)) => left.compare(right),
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for IntRef<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// An `int` itself: `__index__` is not tried.
impl<'a> FromArg<'a> for IntRef<'a> {
    #[inline]
    fn from_arg(value: &'a Value, place: Place) -> PyResult<Self> {
        IntRef::of(value).ok_or_else(|| place.wrong_type("int", value))
    }
}

impl Int {
    pub fn new(int: IntRef) -> Int {
        Int(match int {
            IntRef::Word(int) => Stored::Word(int),
            IntRef::Wide(int) => Stored::Wide(int),
            IntRef::Big(int) => Stored::Big(int.clone()),
        })
    }

    #[inline]
    pub(crate) fn get(&self) -> IntRef<'_> {
        match &self.0 {
            Stored::Word(int) => IntRef::Word(*int),
            Stored::Wide(int) => IntRef::Wide(*int),
            Stored::Big(int) => IntRef::Big(int),
        }
    }
}

/// The number in an integer as an exact `int`, which is the same object if it is one already.
pub fn to_exact(int: &Value) -> Value {
    if IntRef::exact(int).is_some() { int.clone() } else { IntRef::known(int).to_value() }
}

/// An optional `-`, then decimal digits, or `0x` and hexadecimal ones.
pub fn from_literal(text: &str) -> Value {
    let digits = text.trim_start_matches('-');
    let (digits, radix) = digits.strip_prefix("0x").map_or((digits, 10), |digits| (digits, 16));
    text::from_digits(text.starts_with('-'), digits, radix).expect("the compiler writes valid literals")
}

impl From<BigInt> for Value {
    fn from(int: BigInt) -> Value {
        match int.magnitude().to_u128() {
            Some(magnitude) => Wide::new(int.is_negative(), magnitude).into(),
            None => Value::new(Int(Stored::Big(int))),
        }
    }
}

impl From<Wide> for Value {
    #[inline]
    fn from(int: Wide) -> Value {
        match int.to_i128().and_then(|int| int.to_i64()) {
            Some(word) => Value::small_int(word).unwrap_or_else(|| Value::new(Int(Stored::Word(word)))),
            None => Value::new(Int(Stored::Wide(int))),
        }
    }
}

impl From<u128> for Value {
    fn from(int: u128) -> Value {
        Wide::new(false, int).into()
    }
}

#[cold]
fn on_heap(int: i128) -> Value {
    Wide::new(int < 0, int.unsigned_abs()).into()
}

macro_rules! from_primitive {
    ($($type:ty),*) => {$(
        impl From<$type> for Value {
            #[inline(always)]
            fn from(int: $type) -> Value {
                int.to_i64().and_then(Value::small_int).unwrap_or_else(|| on_heap(int as i128))
            }
        }
    )*};
}

from_primitive!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, usize);
