//! A natural number seen as decimal digits. Up to 128 bits it needs no allocation.

use std::borrow::Cow;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{Pow, ToPrimitive};
use ophid_runtime::memory::Locked;
use ophid_runtime::{PyResult, exceptions};

/// Growing by more digits is a `MemoryError`: big integers abort when they run out of room, and take hours before.
const MOST_DIGITS: i64 = 100_000_000;

static POWERS_OF_TEN: [u128; 39] = {
    let (mut powers, mut index) = ([1; 39], 1);
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// The payload of an object is aligned to eight bytes only.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C, packed(8))]
struct Inline(u128);

/// A number takes the first form that holds it, which makes the derived order right.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    Inline(Inline),
    Big(Rc<BigUint>),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Coefficient(Form);

impl From<u128> for Coefficient {
    #[inline(always)]
    fn from(number: u128) -> Self {
        Coefficient(Form::Inline(Inline(number)))
    }
}

impl From<BigUint> for Coefficient {
    fn from(number: BigUint) -> Self {
        number.to_u128().map_or_else(|| Coefficient(Form::Big(Rc::new(number))), Coefficient::from)
    }
}

#[inline(always)]
pub(super) fn inline_power_of_ten(exponent: i64) -> Option<u128> {
    POWERS_OF_TEN.get(exponent as usize).copied()
}

/// The same few powers recur while a program works at one precision.
fn big_power_of_ten(exponent: i64) -> Coefficient {
    const REMEMBERED_UP_TO: i64 = 100_000;
    static RECENT: Locked<RefCell<[(i64, Coefficient); 64]>> =
        Locked::new(RefCell::new([const { (0, Coefficient::ONE) }; 64]));
    let compute = || Coefficient::from(Pow::pow(BigUint::from(5_u8), exponent as u64) << exponent);
    if exponent > REMEMBERED_UP_TO {
        return compute();
    }
    let entry = &mut RECENT.borrow_mut()[exponent as usize % 64];
    if entry.0 != exponent {
        *entry = (exponent, compute());
    }
    entry.1.clone()
}

impl Coefficient {
    pub const ZERO: Self = Coefficient(Form::Inline(Inline(0)));
    pub const ONE: Self = Coefficient(Form::Inline(Inline(1)));

    pub fn check_length(digits: i64) -> PyResult<()> {
        if digits > MOST_DIGITS { Err(exceptions::memory_error()) } else { Ok(()) }
    }

    /// From ASCII digits.
    pub fn parse(digits: &[u8]) -> Self {
        if digits.len() < POWERS_OF_TEN.len() {
            return digits.iter().fold(0, |high, digit| high * 10 + u128::from(digit - b'0')).into();
        }
        let (high, low) = digits.split_at(digits.len() / 2);
        Self::parse(high).times(&Self::power_of_ten(low.len() as i64)).plus(&Self::parse(low))
    }

    #[inline]
    fn power_of_ten(exponent: i64) -> Self {
        inline_power_of_ten(exponent).map_or_else(|| big_power_of_ten(exponent), Self::from)
    }

    pub fn nines(count: i64) -> PyResult<Self> {
        Ok(Self::ONE.shifted(count)?.minus(&Self::ONE))
    }

    #[inline(always)]
    pub fn inline(&self) -> Option<u128> {
        if let Form::Inline(number) = self.0 { Some(number.0) } else { None }
    }

    #[inline(always)]
    pub fn word(&self) -> Option<u64> {
        self.inline()?.try_into().ok()
    }

    pub fn big(&self) -> Cow<'_, BigUint> {
        match &self.0 {
            Form::Inline(number) => Cow::Owned(BigUint::from(number.0)),
            Form::Big(number) => Cow::Borrowed(number),
        }
    }

    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        self.inline() == Some(0)
    }

    #[inline(always)]
    pub fn is_odd(&self) -> bool {
        match &self.0 {
            Form::Inline(number) => number.0 % 2 == 1,
            Form::Big(number) => number.is_odd(),
        }
    }

    pub fn bits(&self) -> i64 {
        self.inline().map_or_else(|| self.big().bits() as i64, |number| (128 - number.leading_zeros()).into())
    }

    /// Whether it is inline and has at most so many digits.
    #[inline(always)]
    pub fn is_inline_within(&self, digits: i64) -> bool {
        self.inline().is_some_and(|number| inline_power_of_ten(digits).is_none_or(|limit| number < limit))
    }

    /// Zero has one.
    #[inline]
    pub fn digits(&self) -> i64 {
        let Some(number) = self.inline().map(|number| number | 1) else { return self.big_digits() };
        // 1233 / 4096 is just under the logarithm of two.
        let at_least = ((128 - number.leading_zeros()) * 1233) >> 12;
        i64::from(at_least) + i64::from(number >= POWERS_OF_TEN[at_least as usize])
    }

    fn big_digits(&self) -> i64 {
        let estimate = self.log10();
        let nearest = estimate.round();
        if (estimate - nearest).abs() > estimate * 1e-14 {
            return estimate as i64 + 1;
        }
        nearest as i64 + i64::from(*self >= Self::power_of_ten(nearest as i64))
    }

    pub fn log10(&self) -> f64 {
        let Form::Big(number) = &self.0 else { return (self.inline().unwrap_or_default() as f64).log10() };
        let words = number.iter_u64_digits();
        let lower_bits = (words.len() - 2) as f64 * 64.0;
        let top = words.rev().take(2).fold(0, |high, word| high << 64 | u128::from(word));
        (top as f64).log10() + lower_bits * std::f64::consts::LOG10_2
    }

    #[inline(never)]
    fn combine_big(&self, other: &Self, combine: fn(&BigUint, &BigUint) -> BigUint) -> Self {
        combine(&self.big(), &other.big()).into()
    }

    #[inline(always)]
    pub fn plus(&self, other: &Self) -> Self {
        let sum = self.inline().zip(other.inline()).and_then(|(left, right)| left.checked_add(right));
        sum.map_or_else(|| self.combine_big(other, |left, right| left + right), Self::from)
    }

    /// `other` must not be greater.
    #[inline(always)]
    pub fn minus(&self, other: &Self) -> Self {
        let difference = self.inline().zip(other.inline()).map(|(left, right)| left - right);
        difference.map_or_else(|| self.combine_big(other, |left, right| left - right), Self::from)
    }

    #[inline(always)]
    pub fn times(&self, other: &Self) -> Self {
        let product = self.inline().zip(other.inline()).and_then(|(left, right)| left.checked_mul(right));
        product.map_or_else(|| self.combine_big(other, |left, right| left * right), Self::from)
    }

    /// `divisor` must not be zero.
    #[inline(always)]
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        match self.word().zip(divisor.word()) {
            Some((left, right)) => (u128::from(left / right).into(), u128::from(left % right).into()),
            None => self.long_div_rem(divisor),
        }
    }

    fn long_div_rem(&self, divisor: &Self) -> (Self, Self) {
        if let Some((left, right)) = self.inline().zip(divisor.inline()) {
            return ((left / right).into(), (left % right).into());
        }
        let (quotient, remainder) = self.big().div_rem(&divisor.big());
        (quotient.into(), remainder.into())
    }

    #[inline(always)]
    pub fn modulo(&self, divisor: u64) -> u64 {
        match (self.word(), &self.0) {
            (Some(word), _) => word % divisor,
            (_, Form::Inline(number)) => (number.0 % u128::from(divisor)) as u64,
            (_, Form::Big(number)) => (&**number % divisor).to_u64().unwrap_or_default(),
        }
    }

    pub fn power(&self, exponent: u64) -> PyResult<Self> {
        if let Some(power) = self.inline().and_then(|base| base.checked_pow(exponent.try_into().ok()?)) {
            return Ok(power.into());
        }
        Self::check_length((self.log10() * exponent as f64) as i64)?;
        Ok(Pow::pow(&*self.big(), exponent).into())
    }

    /// Rounded down.
    pub fn square_root(&self) -> Self {
        self.inline().map_or_else(|| self.big().sqrt().into(), |number| number.isqrt().into())
    }

    /// With so many zeros appended.
    #[inline(always)]
    pub fn shifted(&self, zeros: i64) -> PyResult<Self> {
        match inline_power_of_ten(zeros) {
            Some(power) => Ok(self.times(&power.into())),
            None if self.is_zero() => Ok(Self::ZERO),
            None => Self::check_length(zeros).map(|()| self.times(&big_power_of_ten(zeros))),
        }
    }

    #[inline(always)]
    fn is_far_shorter_than(&self, count: i64) -> bool {
        count >= POWERS_OF_TEN.len() as i64 && count > self.bits() / 3 + 1
    }

    /// All but the last `count` digits, and those.
    #[inline]
    pub fn split(&self, count: i64) -> (Self, Self) {
        if self.is_far_shorter_than(count) {
            return (Self::ZERO, self.clone());
        }
        self.div_rem(&Self::power_of_ten(count))
    }

    /// All but the last `count` digits, and unless those are zeros, how they compare with half a unit of the rest.
    #[inline(always)]
    pub fn cut(&self, count: i64) -> (Self, Option<Ordering>) {
        if let (Some(number), ..20) = (self.word(), count) {
            let unit = POWERS_OF_TEN[count as usize] as u64;
            let dropped = number % unit;
            return (u128::from(number / unit).into(), (dropped != 0).then(|| dropped.cmp(&(unit / 2))));
        }
        self.long_cut(count)
    }

    fn long_cut(&self, count: i64) -> (Self, Option<Ordering>) {
        if self.is_far_shorter_than(count) {
            return (Self::ZERO, (!self.is_zero()).then_some(Ordering::Less));
        }
        let unit = Self::power_of_ten(count);
        let (kept, dropped) = self.div_rem(&unit);
        (kept, (!dropped.is_zero()).then(|| dropped.plus(&dropped).cmp(&unit)))
    }

    /// Without its trailing zeros, but at most `limit` of them, and how many went. Zero loses none.
    pub fn stripped(&self, limit: i64) -> (Self, i64) {
        let twos = match self.inline() {
            Some(0) => 0,
            Some(number) => number.trailing_zeros().into(),
            None => self.big().trailing_zeros().unwrap_or_default() as i64,
        };
        let (most, mut rest, mut count) = (twos.min(limit), self.clone(), 0);
        for step in (0..most.checked_ilog2().map_or(0, |top| top + 1)).rev().map(|bit| 1 << bit) {
            if count + step <= most
                && let (kept, None) = rest.cut(step)
            {
                (rest, count) = (kept, count + step);
            }
        }
        (rest, count)
    }

    /// Stands for a number a little greater than itself, in any rounding that drops its last digit.
    #[inline]
    pub fn and_a_little(self) -> Self {
        if self.modulo(5) == 0 { self.plus(&Self::ONE) } else { self }
    }
}

impl fmt::Display for Coefficient {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match (self.word(), self.inline()) {
            (Some(word), _) => word.fmt(out),
            (_, Some(number)) => number.fmt(out),
            _ => self.big().fmt(out),
        }
    }
}
