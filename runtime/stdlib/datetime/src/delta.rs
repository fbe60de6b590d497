//! `timedelta`

use ophid_runtime::prelude::*;
use ophid_runtime::types::str::TextBuffer;
use ophid_runtime::types::tuple;

use crate::calendar::DAY_SECONDS;
use crate::clock::{DAY_MICROS, MICROS};
use crate::{arguments, scaling};

const MOST_DAYS: i32 = 999_999_999;

pub static TIMEDELTA: TypeDef = TypeDef::of::<Delta>("datetime.timedelta")
    .doc("A length of time, kept as days, seconds and microseconds.")
    .members(&[methods::MEMBERS])
    .fill(|dict| {
        let least = Delta { days: -MOST_DAYS, seconds: 0, microseconds: 0 };
        let greatest = Delta { days: MOST_DAYS, seconds: 86_399, microseconds: 999_999 };
        arguments::describe_range(dict, least.into(), greatest.into(), Delta::of_micros(1).into());
    })
    .subclassable();

/// Only the days can be negative.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Trace, Payload)]
#[payload(TIMEDELTA)]
pub struct Delta {
    pub days: i32,
    pub seconds: i32,
    pub microseconds: i32,
}

impl From<Delta> for Value {
    #[inline]
    fn from(delta: Delta) -> Value {
        Value::new(delta)
    }
}

#[cold]
pub fn too_long() -> Raised {
    error!(OverflowError, "Python int too large to convert to C int")
}

impl Delta {
    /// Every `i64` is in range.
    #[inline]
    pub fn of_micros(micros: i64) -> Delta {
        let (days, rest) = (micros.div_euclid(DAY_MICROS), micros.rem_euclid(DAY_MICROS));
        Delta { days: days as i32, seconds: (rest / MICROS) as i32, microseconds: (rest % MICROS) as i32 }
    }

    #[inline]
    pub fn of_wide(micros: i128) -> PyResult<Delta> {
        if let Ok(micros) = i64::try_from(micros) {
            return Ok(Delta::of_micros(micros));
        }
        let days = i32::try_from(micros.div_euclid(DAY_MICROS.into())).map_err(|_| too_long())?;
        if days.unsigned_abs() > MOST_DAYS.unsigned_abs() {
            fail!(OverflowError, "days={days}; must have magnitude <= {MOST_DAYS}");
        }
        Ok(Delta { days, ..Delta::of_micros(micros.rem_euclid(DAY_MICROS.into()) as i64) })
    }

    /// The microseconds beyond the whole days.
    #[inline]
    pub fn within_day(self) -> i64 {
        i64::from(self.seconds) * MICROS + i64::from(self.microseconds)
    }

    #[inline]
    pub fn micros(self) -> i128 {
        i128::from(self.days) * i128::from(DAY_MICROS) + i128::from(self.within_day())
    }

    /// The microseconds of an offset from UTC, which is less than a day.
    #[inline]
    pub fn as_offset(self) -> i64 {
        self.micros() as i64
    }

    pub fn whole_seconds(self) -> i64 {
        i64::from(self.days) * DAY_SECONDS + i64::from(self.seconds)
    }

    pub fn total_seconds(self) -> PyResult {
        scaling::ratio(self.micros(), MICROS.into())
    }

    fn fields(self) -> [Value; 3] {
        [self.days, self.seconds, self.microseconds].map(Value::from)
    }

    pub fn hash(self) -> PyResult<i64> {
        tuple::hash(&self.fields())
    }
}

#[builtins("datetime.timedelta")]
mod methods {
    use super::*;

    #[def("__new__(cls, days=..., seconds=..., microseconds=..., milliseconds=..., minutes=..., hours=..., weeks=...)")]
    #[shown_as("(cls, days=0, seconds=0, microseconds=0, milliseconds=0, minutes=0, hours=0, weeks=0)")]
    #[expect(clippy::too_many_arguments, reason = "Python's signature")]
    fn new(
        class: &Obj<Class>,
        days: Option<&Value>,
        seconds: Option<&Value>,
        microseconds: Option<&Value>,
        milliseconds: Option<&Value>,
        minutes: Option<&Value>,
        hours: Option<&Value>,
        weeks: Option<&Value>,
    ) -> PyResult<Obj<Delta>> {
        Obj::with_class(class, scaling::sum([microseconds, milliseconds, seconds, minutes, hours, days, weeks])?)
    }

    /// The whole days, which alone may be negative.
    #[read_only("days")]
    fn days(this: &Obj<Delta>) -> i32 {
        this.days
    }

    /// The seconds beyond the days.
    #[read_only("seconds")]
    fn seconds(this: &Obj<Delta>) -> i32 {
        this.seconds
    }

    /// The microseconds beyond the seconds.
    #[read_only("microseconds")]
    fn microseconds(this: &Obj<Delta>) -> i32 {
        this.microseconds
    }

    /// The whole length in seconds.
    #[def("total_seconds(self, /)")]
    fn total_seconds(this: &Obj<Delta>) -> PyResult {
        this.total_seconds()
    }

    #[operators(Add, Sub, Mul, TrueDiv, FloorDiv, Mod)]
    fn binary(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
        match (left.downcast::<Delta>(), right.downcast::<Delta>()) {
            (Some(left), Some(right)) => scaling::combine(left.micros(), right.micros(), op),
            (Some(delta), None) => scaling::scale(delta.micros(), right, op),
            (None, Some(delta)) if op == BinaryOp::Mul => scaling::scale(delta.micros(), left, op),
            _ => Ok(Value::NOT_IMPLEMENTED),
        }
    }

    #[def("__divmod__(self, value, /)")]
    fn divide(left: &Value, right: &Value) -> PyResult {
        let (Some(left), Some(right)) = (left.downcast::<Delta>(), right.downcast::<Delta>()) else {
            return Ok(Value::NOT_IMPLEMENTED);
        };
        let (quotient, remainder) = scaling::div_mod(left.micros(), right.micros())?;
        Ok((quotient, Delta::of_wide(remainder)?).into())
    }

    #[def("__rdivmod__(self, value, /)")]
    fn divide_reflected(right: &Value, left: &Value) -> PyResult {
        divide(left, right)
    }

    #[def("__neg__(self, /)")]
    fn negative(this: &Obj<Delta>) -> PyResult<Delta> {
        Delta::of_wide(-this.micros())
    }

    #[def("__pos__(self, /)")]
    fn positive(this: &Obj<Delta>) -> Delta {
        **this
    }

    #[def("__abs__(self, /)")]
    fn absolute(this: &Obj<Delta>) -> PyResult<Delta> {
        Delta::of_wide(this.micros().abs())
    }

    #[def("__bool__(self, /)")]
    fn truth(this: &Obj<Delta>) -> bool {
        this.micros() != 0
    }

    #[comparisons]
    fn compare(this: &Obj<Delta>, other: &Value, op: CompareOp) -> Value {
        other.downcast::<Delta>().map_or(Value::NOT_IMPLEMENTED, |other| op.test(&**this, &**other).into())
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Delta>) -> PyResult<i64> {
        this.hash()
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Delta>) -> TextBuffer {
        let (mut text, mut separator) = (TextBuffer::with_capacity(80), "");
        write!(text, "{}(", this.as_value().type_name());
        for (name, field) in [("days", this.days), ("seconds", this.seconds), ("microseconds", this.microseconds)] {
            if field != 0 {
                write!(text, "{separator}{name}={field}");
                separator = ", ";
            }
        }
        text.push_text(if separator.is_empty() { "0)" } else { ")" });
        text
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<Delta>) -> TextBuffer {
        let (mut text, Delta { days, seconds, microseconds }) = (TextBuffer::with_capacity(40), **this);
        if days != 0 {
            write!(text, "{days} day{}, ", if days.abs() == 1 { "" } else { "s" });
        }
        write!(text, "{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
        if microseconds != 0 {
            write!(text, ".{microseconds:06}");
        }
        text
    }

    /// Tells `pickle` how to make it again.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Delta>) -> (Obj<Class>, Obj<Tuple>) {
        (this.as_value().class(), Tuple::of(this.fields()))
    }
}
