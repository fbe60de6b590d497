//! Python's arithmetic on unboxed numbers, where it is not simply Rust's. `None` stands for an overflow, for an error,
//! and for any case that is left to the evaluator.

use super::{Borrowed, Number};
use crate::exec::side_exit::holds;
use crate::memory::Ref;
use crate::prelude::*;
use crate::types::float::arithmetic::truncated_remainder;

/// Implements methods that are guards, but for those after `sure`.
macro_rules! methods {
    ($($(#[$doc:meta])* fn $name:ident($this:ident $(, $parameter:ident: $kind:ty)*) -> $result:ty $body:block)*
     $(; sure $($(#[$sure_doc:meta])* fn $sure:ident($sure_this:ident) -> $sure_result:ty $sure_body:block)*)?) => {
        $(
            $(#[$doc])*
            #[inline(always)]
            fn $name($this $(, $parameter: $kind)*) -> Option<$result> {
                holds()?;
                $body
            }
        )*
        $($(
            $(#[$sure_doc])*
            #[inline(always)]
            fn $sure($sure_this) -> $sure_result $sure_body
        )*)?
    };
}

pub trait Arithmetic: Sized {
    fn plus(self, other: Self) -> Option<Self>;
    fn minus(self, other: Self) -> Option<Self>;
    fn times(self, other: Self) -> Option<Self>;
    /// `/`
    fn over(self, divisor: Self) -> Option<f64>;
    /// `//`
    fn quotient(self, divisor: Self) -> Option<Self>;
    fn modulo(self, divisor: Self) -> Option<Self>;
    fn power(self, exponent: Self) -> Option<Self>;
    /// `self ** 2`
    fn squared(self) -> Option<Self>;
    fn negated(self) -> Option<Self>;
    fn absolute(self) -> Option<Self>;
    fn least(self, other: Self) -> Option<Self>;
    fn greatest(self, other: Self) -> Option<Self>;
    /// As a float that equals it.
    fn exact(self) -> Option<f64>;
    /// `int(self)`
    fn truncated(self) -> Option<i64>;
    /// As an object that is not on the heap.
    fn immediate(self) -> Option<Borrowed<'static>>;
    /// Itself, if a variable can hold it unboxed.
    fn storable(self) -> Option<Self>;
    /// `float(self)`
    fn real(self) -> f64;
}

pub trait Integer: Sized {
    fn shifted_left(self, places: Self) -> Option<Self>;
    /// Loses the bits beyond its width.
    fn wrapping_left(self, places: Self) -> Option<Self>;
    fn shifted_right(self, places: Self) -> Option<Self>;
    /// For a mask that must clear every bit beyond its width.
    fn non_negative(self) -> Option<Self>;
    /// `(self * factor + term) % divisor`, which is worked out in 128 bits.
    fn product_modulo(self, factor: Self, term: Self, divisor: Self) -> Option<Self>;
}

#[inline(always)]
fn immediate(value: Option<Value>) -> Option<Borrowed<'static>> {
    value.map(|value| Borrowed(Ref::immediate(value)))
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Arithmetic for $type {
            methods! {
                fn plus(self, other: Self) -> Self { self.checked_add(other) }
                fn minus(self, other: Self) -> Self { self.checked_sub(other) }
                fn times(self, other: Self) -> Self { self.checked_mul(other) }
                fn over(self, divisor: Self) -> f64 { self.exact()?.over(divisor.exact()?) }
                fn quotient(self, divisor: Self) -> Self {
                    if divisor > 0 && divisor & (divisor - 1) == 0 { Some(self >> divisor.trailing_zeros()) } else { self.floored(divisor).map(|it| it.0) }
                }
                fn modulo(self, divisor: Self) -> Self {
                    if divisor > 0 && divisor & (divisor - 1) == 0 { Some(self & (divisor - 1)) } else { self.floored(divisor).map(|it| it.1) }
                }
                fn power(self, exponent: Self) -> Self { self.checked_pow(exponent.try_into().ok()?) }
                fn squared(self) -> Self { self.checked_mul(self) }
                fn negated(self) -> Self { self.checked_neg() }
                fn absolute(self) -> Self { self.checked_abs() }
                fn least(self, other: Self) -> Self { Some(self.min(other)) }
                fn greatest(self, other: Self) -> Self { Some(self.max(other)) }
                fn exact(self) -> f64 { (self.wrapping_add(1 << 53).cast_unsigned() <= 1 << 54).then_some(self as i64 as f64) }
                fn truncated(self) -> i64 { Some(self as i64).filter(|narrow| Self::from(*narrow) == self) }
                fn immediate(self) -> Borrowed<'static> { immediate(Value::small_int(self.truncated()?)) }
                fn storable(self) -> Self { (u64::try_from(self).is_ok() || self.truncated().is_some()).then_some(self) }
                ; sure
                fn real(self) -> f64 { self as f64 }
            }
        }

        impl Integer for $type {
            methods! {
                fn shifted_left(self, places: Self) -> Self { self.wrapping_left(places).filter(|shifted| shifted >> places == self) }
                fn wrapping_left(self, places: Self) -> Self { (0..Self::from(Self::BITS)).contains(&places).then(|| self << places) }
                fn shifted_right(self, places: Self) -> Self { (places >= 0).then(|| self >> places.min(Self::from(Self::BITS - 1))) }
                fn non_negative(self) -> Self { (self >= 0).then_some(self) }
                fn product_modulo(self, factor: Self, term: Self, divisor: Self) -> Self {
                    match self.checked_mul(factor).and_then(|product| product.checked_add(term)) {
                        Some(dividend) => dividend.modulo(divisor),
                        None => Some(i128::from(self).times(factor.into())?.plus(term.into())?.modulo(divisor.into())? as Self),
                    }
                }
            }
        }
    )*};
}

integers!(i64, i128);

/// The quotient and the remainder of a division that rounds down.
trait Floored: Sized {
    fn floored(self, divisor: Self) -> Option<(Self, Self)>;
}

macro_rules! floored {
    ($dividend:ident, $divisor:ident) => {{
        let (quotient, remainder) = ($dividend.checked_div($divisor)?, $dividend % $divisor);
        Some(if remainder != 0 && (remainder < 0) != ($divisor < 0) {
            (quotient - 1, remainder + $divisor)
        } else {
            (quotient, remainder)
        })
    }};
}

impl Floored for i64 {
    #[inline(always)]
    fn floored(self, divisor: i64) -> Option<(i64, i64)> {
        floored!(self, divisor)
    }
}

impl Floored for i128 {
    #[inline(always)]
    fn floored(self, divisor: i128) -> Option<(i128, i128)> {
        #[inline(never)]
        fn wide(dividend: i128, divisor: i128) -> Option<(i128, i128)> {
            floored!(dividend, divisor)
        }
        match (i64::try_from(self), i64::try_from(divisor)) {
            (Ok(dividend), Ok(divisor)) => {
                dividend.floored(divisor).map(|(quotient, remainder)| (quotient.into(), remainder.into()))
            }
            _ => wide(self, divisor),
        }
    }
}

impl Arithmetic for f64 {
    methods! {
        fn plus(self, other: f64) -> f64 { Some(self + other) }
        fn minus(self, other: f64) -> f64 { Some(self - other) }
        fn times(self, other: f64) -> f64 { Some(self * other) }
        fn over(self, divisor: f64) -> f64 { (divisor != 0.0).then_some(self / divisor) }
        fn quotient(self, divisor: f64) -> f64 { generally(BinaryOp::FloorDiv, self, divisor) }
        fn modulo(self, divisor: f64) -> f64 {
            if self > 0.0 && divisor > 0.0 { truncated_remainder(self, divisor).storable() } else { generally(BinaryOp::Mod, self, divisor) }
        }
        fn power(self, exponent: f64) -> f64 { power(self, exponent).finite() }
        fn squared(self) -> f64 { rounded_square(self).or_else(|| self.power(2.0)) }
        fn negated(self) -> f64 { Some(-self) }
        fn absolute(self) -> f64 { Some(self.abs()) }
        fn least(self, other: f64) -> f64 { Some(if other < self { other } else { self }) }
        fn greatest(self, other: f64) -> f64 { Some(if other > self { other } else { self }) }
        fn exact(self) -> f64 { Some(self) }
        fn truncated(self) -> i64 { (self.abs() < (1_u64 << 62) as f64).then_some(self as i64) }
        fn immediate(self) -> Borrowed<'static> { immediate(Value::plain_float(self)) }
        fn storable(self) -> f64 { (!self.is_nan()).then_some(self) }
        ; sure
        fn real(self) -> f64 { self }
    }
}

pub trait Real {
    /// For the result of a function of `math`, which may otherwise have to be an error.
    fn finite(self) -> Option<f64>;
}

impl Real for f64 {
    methods! {
        fn finite(self) -> f64 { self.is_finite().then_some(self) }
    }
}

#[inline(never)]
fn generally(op: BinaryOp, left: f64, right: f64) -> Option<f64> {
    let (left, right) = (Value::plain_float(left)?, Value::plain_float(right).filter(|_| right != 0.0)?);
    ops::binary(op, &left, &right).map_err(Raised::catch).ok()?.as_plain_float()
}

/// Out of line, because LLVM would turn some constant exponents into operations that round differently.
#[inline(never)]
fn power(base: f64, exponent: f64) -> f64 {
    base.powf(exponent)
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

impl Number {
    #[inline(always)]
    fn combine(
        self,
        other: Number,
        ints: impl FnOnce(i64, i64) -> Option<i64>,
        floats: impl FnOnce(f64, f64) -> Option<f64>,
    ) -> Option<Number> {
        match (self, other) {
            (Number::Int(left), Number::Int(right)) => ints(left, right).map(Number::Int),
            _ => floats(self.real(), other.real()).map(Number::Float),
        }
    }

    /// A guard, for the truth of a comparison.
    #[inline(always)]
    pub fn holds(self, op: CompareOp, other: Number) -> Option<bool> {
        holds()?;
        match (self, other) {
            (Number::Int(left), Number::Int(right)) => Some(op.test(&left, &right)),
            _ => Some(op.test(&self.exact()?, &other.exact()?)),
        }
    }

    /// A guard.
    #[inline(always)]
    pub fn int(self) -> Option<i64> {
        holds()?;
        if let Number::Int(int) = self { Some(int) } else { None }
    }

    /// Likewise.
    #[inline(always)]
    pub fn float(self) -> Option<f64> {
        holds()?;
        if let Number::Float(float) = self { Some(float) } else { None }
    }
}

impl Arithmetic for Number {
    methods! {
        fn plus(self, other: Number) -> Number { self.combine(other, i64::plus, f64::plus) }
        fn minus(self, other: Number) -> Number { self.combine(other, i64::minus, f64::minus) }
        fn times(self, other: Number) -> Number { self.combine(other, i64::times, f64::times) }
        fn over(self, divisor: Number) -> f64 { self.exact()?.over(divisor.exact()?) }
        fn quotient(self, divisor: Number) -> Number { self.combine(divisor, i64::quotient, f64::quotient) }
        fn modulo(self, divisor: Number) -> Number { self.combine(divisor, i64::modulo, f64::modulo) }
        fn power(self, exponent: Number) -> Number { self.combine(exponent, i64::power, f64::power) }
        fn squared(self) -> Number { self.combine(self, i64::times, |base, _| base.squared()) }
        fn negated(self) -> Number { self.combine(self, |int, _| int.negated(), |float, _| float.negated()) }
        fn absolute(self) -> Number { self.combine(self, |int, _| int.absolute(), |float, _| float.absolute()) }
        fn least(self, other: Number) -> Number { Some(if other.holds(CompareOp::Lt, self)? { other } else { self }) }
        fn greatest(self, other: Number) -> Number { Some(if other.holds(CompareOp::Gt, self)? { other } else { self }) }
        fn exact(self) -> f64 { match self { Number::Int(int) => int.exact(), Number::Float(float) => Some(float) } }
        fn truncated(self) -> i64 { match self { Number::Int(int) => Some(int), Number::Float(float) => float.truncated() } }
        fn immediate(self) -> Borrowed<'static> { match self { Number::Int(int) => int.immediate(), Number::Float(float) => float.immediate() } }
        fn storable(self) -> Number { (!matches!(self, Number::Float(float) if float.is_nan())).then_some(self) }
        ; sure
        fn real(self) -> f64 { match self { Number::Int(int) => int as f64, Number::Float(float) => float } }
    }
}
