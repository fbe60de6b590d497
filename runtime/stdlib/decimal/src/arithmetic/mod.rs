//! The operations of the specification. They know no Python objects, and raise only `MemoryError` and interrupts.

mod basic;
mod coefficient;
mod digitwise;
mod division;
mod fixed_point;
mod number;
mod order;
mod power;
mod rounding;
mod transcendental;
mod wide;
mod word;

pub use coefficient::Coefficient;
pub use number::{Kind, Number};
pub use rounding::Rounding;
pub use word::Word;

pub const MAX_PREC: i64 = 999_999_999_999_999_999;
pub const MAX_EMAX: i64 = MAX_PREC;
pub const MIN_EMIN: i64 = -MAX_EMAX;
/// Beyond the range of every context, and still safe to add a precision to.
pub const FAR_EXPONENT: i64 = 4 * MAX_EMAX;

/// A set of the conditions below.
pub type Status = u16;

pub mod status {
    use super::Status;

    pub const INVALID_OPERATION: Status = 1;
    pub const CONVERSION_SYNTAX: Status = 1 << 1;
    pub const DIVISION_IMPOSSIBLE: Status = 1 << 2;
    pub const DIVISION_UNDEFINED: Status = 1 << 3;
    pub const INVALID_CONTEXT: Status = 1 << 4;
    pub const FLOAT_OPERATION: Status = 1 << 5;
    pub const DIVISION_BY_ZERO: Status = 1 << 6;
    pub const OVERFLOW: Status = 1 << 7;
    pub const UNDERFLOW: Status = 1 << 8;
    pub const SUBNORMAL: Status = 1 << 9;
    pub const INEXACT: Status = 1 << 10;
    pub const ROUNDED: Status = 1 << 11;
    pub const CLAMPED: Status = 1 << 12;
    /// The conditions that are signalled as an invalid operation.
    pub const INVALID: Status =
        INVALID_OPERATION | CONVERSION_SYNTAX | DIVISION_IMPOSSIBLE | DIVISION_UNDEFINED | INVALID_CONTEXT;
}

/// What results must fit, and the conditions that its operations have met so far.
#[derive(Clone, Copy)]
pub struct Calculator {
    pub precision: i64,
    pub emin: i64,
    pub emax: i64,
    pub rounding: Rounding,
    pub clamps: bool,
    pub status: Status,
}

impl Calculator {
    pub const WIDEST: Calculator = Calculator::new(MAX_PREC, MAX_EMAX);

    pub const fn new(precision: i64, emax: i64) -> Self {
        Calculator { precision, emin: -emax, emax, rounding: Rounding::HalfEven, clamps: false, status: 0 }
    }

    /// The least exponent of a subnormal result.
    #[inline]
    pub fn etiny(&self) -> i64 {
        self.emin - self.precision + 1
    }

    /// The greatest exponent of a result of full precision.
    #[inline]
    pub fn etop(&self) -> i64 {
        self.emax - self.precision + 1
    }

    #[cold]
    pub fn fail(&mut self, condition: Status) -> Number {
        self.status |= condition;
        Number::special(Kind::QuietNan, false)
    }

    pub fn invalid(&mut self) -> Number {
        self.fail(status::INVALID_OPERATION)
    }

    /// The result of an operation, if a NaN is among its operands.
    fn propagate_nan(&mut self, operands: &[&Number]) -> Option<Number> {
        let first = |kind| operands.iter().find(|operand| operand.kind == kind);
        let nan = first(Kind::SignallingNan).or_else(|| first(Kind::QuietNan))?;
        if nan.kind == Kind::SignallingNan {
            self.status |= status::INVALID_OPERATION;
        }
        Some(self.trim_payload(Number { kind: Kind::QuietNan, ..(*nan).clone() }))
    }

    pub fn payload_room(&self) -> i64 {
        self.precision - i64::from(self.clamps)
    }

    fn trim_payload(&self, nan: Number) -> Number {
        Number { coefficient: nan.coefficient.split(self.payload_room()).1, ..nan }
    }
}

/// Ends an operation that has a NaN among its operands.
macro_rules! return_nan {
    ($calculator:expr, $($operand:expr),+) => {
        if ($($operand.is_nan())||+) && let Some(nan) = $calculator.propagate_nan(&[$($operand),+]) {
            return Ok(nan);
        }
    };
}
use return_nan;
