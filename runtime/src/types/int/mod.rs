//! `int` and `bool`

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::singletons::Immediate;
use crate::prelude::*;

pub static INT: TypeDef = TypeDef::of::<Int>("int").core(Core::Int).subclassable();
pub static BOOL: TypeDef = TypeDef::of::<Immediate>("bool").core(Core::Bool).base(&INT);

/// An integer outside [`Value::SMALL_INTS`], or any instance of a subclass.
#[derive(Trace, Payload)]
#[payload(INT, core = Int)]
pub struct Int(BigInt);

/// The number in an `int`, a `bool` or an instance of a subclass.
#[derive(Clone, Copy)]
pub enum IntRef<'a> {
    Word(i64),
    /// Outside `i64`.
    Big(&'a BigInt),
}

impl<'a> IntRef<'a> {
    #[inline]
    pub fn of(value: &'a Value) -> Option<Self> {
        if let Some(int) = value.as_small_int().or_else(|| value.as_bool().map(i64::from)) {
            return Some(IntRef::Word(int));
        }
        value.downcast::<Int>().map(|int| int.0.to_i64().map_or(IntRef::Big(&int.0), IntRef::Word))
    }

    pub fn to_i64(self) -> Option<i64> {
        match self {
            IntRef::Word(int) => Some(int),
            IntRef::Big(_) => None,
        }
    }

    /// An exact `int`.
    pub fn to_value(self) -> Value {
        match self {
            IntRef::Word(int) => int.into(),
            IntRef::Big(int) => int.clone().into(),
        }
    }

    pub fn hash(self) -> i64 {
        match self {
            IntRef::Word(int) => ops::hash_int(int),
            IntRef::Big(int) => {
                let magnitude = int.abs().mod_floor(&BigInt::from((1_i64 << 61) - 1)).to_i64().unwrap_or_default();
                ops::hash_int(if int.is_negative() { -magnitude } else { magnitude })
            }
        }
    }
}

/// An optional `-`, then decimal digits, or `0x` and hexadecimal ones.
pub fn from_literal(text: &str) -> Value {
    let digits = text.trim_start_matches('-');
    let (digits, radix) = digits.strip_prefix("0x").map_or((digits, 10), |digits| (digits, 16));
    let magnitude = BigInt::parse_bytes(digits.as_bytes(), radix).expect("the compiler writes valid literals");
    Value::from(if text.starts_with('-') { -magnitude } else { magnitude })
}

impl From<BigInt> for Value {
    fn from(int: BigInt) -> Value {
        int.to_i64().and_then(Value::small_int).unwrap_or_else(|| Value::new(Int(int)))
    }
}

#[cold]
fn on_heap(int: i128) -> Value {
    Value::new(Int(int.into()))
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
