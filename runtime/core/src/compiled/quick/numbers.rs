//! Python's arithmetic on unboxed numbers, where it is not simply Rust's.
//!
//! A NaN stands for any failure: an operand that is no number, an overflow, an error to raise. No NaN is ever boxed or
//! compared here, so a true one also ends on the general path.

use std::ops::{Add, Mul, Neg, Sub};

use super::{Look, Peek};
use crate::memory::Ref;
use crate::prelude::*;
use crate::types::float::arithmetic::truncated_remainder;

const FAILED: f64 = f64::NAN;

pub trait Scalar: Sized {
    fn boxed(self) -> Option<Peek<'static>>;

    #[inline(always)]
    fn value(self) -> Option<Value> {
        self.boxed().map(Look::owned)
    }
}

impl Scalar for i64 {
    #[inline(always)]
    fn boxed(self) -> Option<Peek<'static>> {
        Some(Peek(Ref::immediate(Value::small_int(self)?)))
    }
}

impl Scalar for f64 {
    #[inline(always)]
    fn boxed(self) -> Option<Peek<'static>> {
        Some(Peek(Ref::immediate(Value::plain_float(self)?)))
    }
}

impl Scalar for bool {
    #[inline(always)]
    fn boxed(self) -> Option<Peek<'static>> {
        Some(Peek(Ref::immediate(self.into())))
    }
}

impl Scalar for Number {
    #[inline(always)]
    fn boxed(self) -> Option<Peek<'static>> {
        match self {
            Number::Int(int) => int.boxed(),
            Number::Float(float) => float.boxed(),
        }
    }
}

/// Declares a trait with its only implementation.
macro_rules! extension {
    (trait $trait:ident for $type:ty { $($(#[$doc:meta])* fn $name:ident($this:ident $(, $parameter:ident: $kind:ty)*) -> $result:ty $body:block)* }) => {
        pub trait $trait {
            $($(#[$doc])* fn $name(self $(, $parameter: $kind)*) -> $result;)*
        }

        impl $trait for $type {$(
            #[inline(always)]
            fn $name($this $(, $parameter: $kind)*) -> $result $body
        )*}
    };
}

extension! {
    trait Integer for i64 {
        fn real(self) -> f64 {
            self as f64
        }

        fn number(self) -> Number {
            Number::Int(self)
        }

        fn wide(self) -> i128 {
            self.into()
        }

        /// As a float that equals it.
        fn exact(self) -> Option<f64> {
            (self.unsigned_abs() <= 1 << 53).then_some(self as f64)
        }

        /// Allocates if it must.
        fn long_value(self) -> Value {
            Value::small_int(self).unwrap_or_else(|| allocate(self))
        }

        fn quotient(self, divisor: i64) -> Option<i64> {
            (divisor > 0).then(|| self.div_euclid(divisor))
        }

        fn modulo(self, divisor: i64) -> Option<i64> {
            (divisor > 0).then(|| self.rem_euclid(divisor))
        }

        fn power(self, exponent: i64) -> Option<i64> {
            self.checked_pow(exponent.try_into().ok()?)
        }

        fn shifted_left(self, places: i64) -> Option<i64> {
            self.wrapping_left(places).filter(|shifted| shifted >> places == self)
        }

        fn wrapping_left(self, places: i64) -> Option<i64> {
            (0..64).contains(&places).then(|| self << places)
        }

        fn shifted_right(self, places: i64) -> Option<i64> {
            (places >= 0).then(|| self >> places.min(63))
        }

        /// For a mask that must clear every bit beyond a word.
        fn non_negative(self) -> Option<i64> {
            (self >= 0).then_some(self)
        }
    }
}

#[inline(never)]
fn allocate(int: i64) -> Value {
    int.into()
}

extension! {
    trait WideInteger for i128 {
        fn modulo(self, divisor: i64) -> Option<i64> {
            match i64::try_from(self) {
                Ok(narrow) => narrow.modulo(divisor),
                Err(_) => (divisor > 0).then(|| self.rem_euclid(divisor.into()) as i64),
            }
        }
    }
}

extension! {
    trait Real for f64 {
        fn number(self) -> Number {
            Number::Float(self)
        }

        fn checked(self) -> Option<f64> {
            (!self.is_nan()).then_some(self)
        }

        /// Boxes a variable after its loop. Without the barrier, LLVM keeps it in an integer register all along.
        fn final_value(self) -> Value {
            std::hint::black_box(self).into()
        }

        /// For a function whose infinite result may have to be an error.
        fn finite(self) -> f64 {
            if self.is_finite() { self } else { FAILED }
        }

        fn over(self, divisor: f64) -> Option<f64> {
            (divisor != 0.0).then_some(self / divisor)
        }

        fn modulo(self, divisor: f64) -> f64 {
            if self > 0.0 && divisor > 0.0 { truncated_remainder(self, divisor) } else { remainder(self, divisor) }
        }

        fn power(self, exponent: f64) -> f64 {
            power(self, exponent)
        }

        /// `self ** 2`
        fn squared(self) -> f64 {
            rounded_square(self).unwrap_or_else(|| power(self, 2.0))
        }

        /// `int(self)`
        fn truncated(self) -> Option<i64> {
            (self.abs() < (1_u64 << 50) as f64).then_some(self as i64)
        }

        fn least(self, other: f64) -> Option<f64> {
            Some(if other.checked()? < self.checked()? { other } else { self })
        }

        fn greatest(self, other: f64) -> Option<f64> {
            Some(if other.checked()? > self.checked()? { other } else { self })
        }
    }
}

#[inline(never)]
fn remainder(dividend: f64, divisor: f64) -> f64 {
    let [Some(dividend), Some(divisor)] = [dividend, divisor].map(Value::plain_float) else { return FAILED };
    ops::binary(BinaryOp::Mod, &dividend, &divisor).map_err(Raised::catch).map_or(FAILED, |result| result.float())
}

/// Out of line, because LLVM would turn some constant exponents into operations that round differently.
#[inline(never)]
fn power(base: f64, exponent: f64) -> f64 {
    if base.is_nan() || exponent.is_nan() { FAILED } else { base.powf(exponent).finite() }
}

/// The product, unless it is so near a tie that the C library's `pow`, which errs by 0.52 units at most, may differ.
#[inline(always)]
fn rounded_square(base: f64) -> Option<f64> {
    // Dekker's split gives the rounding error exactly.
    let scaled = base * 134_217_729.0;
    let high = scaled - (scaled - base);
    let (low, square) = (base - high, base * base);
    let error = high * high - square + 2.0 * high * low + low * low;
    (square + error * 1.1 == square && (square > 1e-250 || base == 0.0)).then_some(square)
}

/// An `int` or a `float`, where the compiler cannot tell which.
#[derive(Clone, Copy)]
pub enum Number {
    Int(i64),
    Float(f64),
}

impl Number {
    #[inline(always)]
    fn combine(self, other: Number, ints: impl FnOnce(i64, i64) -> Option<i64>, floats: fn(f64, f64) -> f64) -> Number {
        match (self, other) {
            (Number::Int(left), Number::Int(right)) => ints(left, right).map_or(Number::Float(FAILED), Number::Int),
            _ => Number::Float(floats(self.real(), other.real())),
        }
    }

    #[inline(always)]
    pub fn real(self) -> f64 {
        match self {
            Number::Int(int) => int as f64,
            Number::Float(float) => float,
        }
    }

    #[inline(always)]
    pub fn int(self) -> Option<i64> {
        if let Number::Int(int) = self { Some(int) } else { None }
    }

    /// As a float that equals it.
    #[inline(always)]
    pub fn exact(self) -> Option<f64> {
        match self {
            Number::Int(int) => int.exact(),
            Number::Float(float) => float.checked(),
        }
    }

    #[inline(always)]
    pub fn checked(self) -> Option<Number> {
        self.real().checked().map(|_| self)
    }

    #[inline(always)]
    pub fn quotient(self, divisor: Number) -> Number {
        self.combine(divisor, i64::quotient, |_, _| FAILED)
    }

    #[inline(always)]
    pub fn modulo(self, divisor: Number) -> Number {
        self.combine(divisor, Integer::modulo, Real::modulo)
    }

    #[inline(always)]
    pub fn power(self, exponent: Number) -> Number {
        self.combine(exponent, Integer::power, Real::power)
    }

    #[inline(always)]
    pub fn squared(self) -> Number {
        self.combine(self, i64::checked_mul, |base, _| base.squared())
    }

    #[inline(always)]
    pub fn abs(self) -> Number {
        self.combine(self, |int, _| int.checked_abs(), |float, _| float.abs())
    }

    #[inline(always)]
    pub fn truncated(self) -> Option<i64> {
        self.real().truncated()
    }

    #[inline(always)]
    pub fn least(self, other: Number) -> Option<Number> {
        Some(if other.exact()? < self.exact()? { other } else { self })
    }

    #[inline(always)]
    pub fn greatest(self, other: Number) -> Option<Number> {
        Some(if other.exact()? > self.exact()? { other } else { self })
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $checked:ident,)*) => {$(
        impl $trait for Number {
            type Output = Number;

            #[inline(always)]
            fn $method(self, other: Number) -> Number {
                self.combine(other, i64::$checked, $trait::$method)
            }
        }
    )*};
}

operators! {
    Add add checked_add,
    Sub sub checked_sub,
    Mul mul checked_mul,
}

impl Neg for Number {
    type Output = Number;

    #[inline(always)]
    fn neg(self) -> Number {
        self.combine(self, |int, _| int.checked_neg(), |float, _| -float)
    }
}
