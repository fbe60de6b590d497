//! The members of `datetime`.

use ophid_runtime::prelude::*;
use ophid_runtime::types::str::TextBuffer;

use crate::arguments::{self, FOLD_BIT, Field};
use crate::calendar::Day;
use crate::clock::Clock;
use crate::date::{self, DATE, Date};
use crate::delta::Delta;
use crate::moment::Moment;
use crate::text::{self, Precision};
use crate::time::{self, Time};
use crate::timestamp::Timestamp;
use crate::{iso, strftime, tzinfo};

pub static DATETIME: TypeDef = TypeDef::of::<Moment>("datetime.datetime")
    .doc("A date and a time of day, with or without a zone.")
    .base(&DATE)
    .members(&[constructors::MEMBERS, methods::MEMBERS, time::fields::MEMBERS])
    .fill(|dict| {
        let first = Value::new(Moment::new(Day::FIRST, Clock::default(), Value::NONE));
        let last = Value::new(Moment::new(Day::LAST, Clock::LAST, Value::NONE));
        arguments::describe_range(dict, first, last, Delta::of_micros(1).into());
    })
    .subclassable();

fn naive_utc(class: &Obj<Class>, instant: Timestamp) -> PyResult {
    let (day, clock) = instant.in_utc()?;
    Moment::new(day, clock, Value::NONE).create(class)
}

fn deprecate(old: &str, new: &str) -> PyResult<()> {
    let message = format_args!(
        "datetime.datetime.{old}() is deprecated and scheduled for removal in a future version. \
         Use timezone-aware objects to represent datetimes in UTC: datetime.datetime.{new}."
    );
    exceptions::warn(&exc::DeprecationWarning, message, 1)
}

fn iso_text(this: &Obj<Moment>, separator: u32, timespec: Option<&Value>) -> PyResult<TextBuffer> {
    let mut text = TextBuffer::with_capacity(text::ROOM);
    text::iso_day(&mut text, this.day);
    text.push(separator);
    text::iso_clock(&mut text, this.clock, Precision::named(timespec, 2, this.clock)?);
    text::offset(&mut text, Moment::offset(this)?, ":");
    Ok(text)
}

fn separator(argument: &Value) -> PyResult<u32> {
    const EXPECTED: &str = "a unicode character";
    let text = argument.downcast::<Str>().ok_or_else(|| arguments::wrong_type(argument, "isoformat", 1, EXPECTED))?;
    let refuse =
        || error!(TypeError, "isoformat() argument 1 must be {EXPECTED}, not a string of length {}", text.len());
    text.as_code_point().ok_or_else(refuse)
}

#[builtins("datetime.datetime")]
mod constructors {
    use super::*;

    #[def(
        "__new__(cls, year=..., month=..., day=..., hour=..., minute=..., second=..., microsecond=..., tzinfo=None, *, fold=0)"
    )]
    #[shown_as("(cls, year, month, day, hour=0, minute=0, second=0, microsecond=0, tzinfo=None, *, fold=0)")]
    #[expect(clippy::too_many_arguments, reason = "Python's signature")]
    fn new(
        class: &Obj<Class>,
        year: Option<&Value>,
        month: Option<&Value>,
        day: Option<&Value>,
        hour: Option<&Value>,
        minute: Option<&Value>,
        second: Option<&Value>,
        microsecond: Option<&Value>,
        zone: &Value,
        fold: &Value,
    ) -> PyResult<Obj<Moment>> {
        if day.is_none()
            && let Some(mut state) =
                arguments::state::<10>(year, "datetime", 2, |month| (1..=12).contains(&(month & !FOLD_BIT)))?
        {
            let fold = arguments::take_fold(&mut state, 2);
            let [high, low, number, day, clock @ ..] = state;
            let (day, clock) = (Day::from_state([high, low, number, day]), Clock::from_state(clock, fold));
            return Obj::with_class(class, Moment::new(day, clock, tzinfo::unpickled(month)?));
        }
        let (year, month) = (Field::required(year, "year", 1)?, Field::required(month, "month", 2)?);
        let day = Field::required(day, "day", 3)?;
        let fields =
            [Field::or_zero(hour)?, Field::or_zero(minute)?, Field::or_zero(second)?, Field::or_zero(microsecond)?];
        let fold = Field::of(fold)?;
        Obj::with_class(
            class,
            Moment::new(Day::new(year, month, day)?, Clock::new(fields, fold)?, tzinfo::checked(zone)?),
        )
    }

    /// The present in a zone, or else in local time.
    #[def("now(cls, /, tz=None)")]
    fn now(class: &Obj<Class>, zone: &Value) -> PyResult {
        Moment::at(class, Timestamp::now(), tzinfo::checked(zone)?)
    }

    /// The present in UTC, without a zone.
    #[def("utcnow(cls, /)")]
    fn utc_now(class: &Obj<Class>) -> PyResult {
        deprecate("utcnow", "now(datetime.UTC)")?;
        naive_utc(class, Timestamp::now())
    }

    /// A time in seconds since 1970, in a zone or else in local time.
    #[def("fromtimestamp(cls, /, timestamp, tz=None)")]
    fn from_timestamp(class: &Obj<Class>, seconds: &Value, zone: &Value) -> PyResult {
        let zone = tzinfo::checked(zone)?;
        Moment::at(class, Timestamp::of(seconds)?, zone)
    }

    /// A time in seconds since 1970, in UTC and without a zone.
    #[def("utcfromtimestamp(cls, timestamp, /)")]
    fn utc_from_timestamp(class: &Obj<Class>, seconds: &Value) -> PyResult {
        deprecate("utcfromtimestamp", "fromtimestamp(timestamp, datetime.UTC)")?;
        naive_utc(class, Timestamp::of(seconds)?)
    }

    /// A time on a date, in the zone of the time unless another is given.
    #[def("combine(cls, /, date, time, tzinfo=...)")]
    fn combine(class: &Obj<Class>, date: &Value, time: &Value, zone: Option<&Value>) -> PyResult {
        let day = date::day_of(date).ok_or_else(|| arguments::wrong_type(date, "combine", 1, DATE.name()))?;
        let time = arguments::numbered::<Time>(time, "combine", 2)?;
        Moment::new(day, time.clock, tzinfo::checked(zone.unwrap_or(&time.zone))?).create(class)
    }

    /// Reads a date and a time in a form of ISO 8601.
    #[def("fromisoformat(cls, string, /)")]
    fn from_iso_format(class: &Obj<Class>, text: &Value) -> PyResult {
        let (day, clock, zone) = iso::moment(text)?;
        Moment::new(day, clock, zone).create(class)
    }

    /// Reads a date and a time by the directives of `strftime`.
    #[def("strptime(cls, string, format, /)")]
    fn parse(class: &Obj<Class>, text: &Obj<Str>, format: &Obj<Str>) -> PyResult {
        strftime::parse(name!("_strptime_datetime_datetime"), class, text, format)
    }
}

#[builtins("datetime.datetime")]
mod methods {
    use super::*;

    /// The date alone.
    #[def("date(self, /)")]
    fn date(this: &Obj<Moment>) -> Value {
        Value::new(Date(this.day))
    }

    /// The time, without its zone.
    #[def("time(self, /)")]
    fn naive_time(this: &Obj<Moment>) -> Value {
        Value::new(Time::new(this.clock, Value::NONE))
    }

    /// The time, with its zone.
    #[def("timetz(self, /)")]
    fn zoned_time(this: &Obj<Moment>) -> Value {
        Value::new(Time::new(this.clock, this.zone.clone()))
    }

    /// A copy with other values for some fields.
    #[def(
        "replace(self, /, year=..., month=..., day=..., hour=..., minute=..., second=..., microsecond=..., tzinfo=..., *, fold=...)"
    )]
    #[def(
        "__replace__(self, /, year=..., month=..., day=..., hour=..., minute=..., second=..., microsecond=..., tzinfo=..., *, fold=...)"
    )]
    #[expect(clippy::too_many_arguments, reason = "Python's signature")]
    fn replace(
        this: &Obj<Moment>,
        year: Option<Field>,
        month: Option<Field>,
        day: Option<Field>,
        hour: Option<Field>,
        minute: Option<Field>,
        second: Option<Field>,
        microsecond: Option<Field>,
        zone: Option<&Value>,
        fold: Option<Field>,
    ) -> PyResult {
        let old = this.day;
        let day = Day::new(Field::or(year, old.year), Field::or(month, old.month), Field::or(day, old.day))?;
        let (clock, zone) = time::replaced((this.clock, &this.zone), [hour, minute, second, microsecond], zone, fold)?;
        Moment::new(day, clock, zone).create(&this.as_value().class())
    }

    /// The same instant in another zone, by default the local one.
    #[def("astimezone(self, /, tz=None)")]
    fn convert(this: &Obj<Moment>, zone: &Value) -> PyResult {
        Moment::convert(this, tzinfo::checked(zone)?)
    }

    /// The seconds since 1970.
    #[def("timestamp(self, /)")]
    fn timestamp(this: &Obj<Moment>) -> PyResult {
        Moment::timestamp(this)
    }

    /// The fields as a `time.struct_time`.
    #[def("timetuple(self, /)")]
    fn time_tuple(this: &Obj<Moment>) -> PyResult {
        let saving = tzinfo::dst(&this.zone, this.as_value())?;
        Moment::subject(this).time_tuple(saving.map_or(-1, |saving| (saving.as_offset() != 0).into()))
    }

    /// The fields in UTC as a `time.struct_time`.
    #[def("utctimetuple(self, /)")]
    fn utc_time_tuple(this: &Obj<Moment>) -> PyResult {
        let Moment { day, clock, .. } = this.plus(0, -Moment::offset(this)?.unwrap_or(0))?;
        strftime::Subject { day, clock, ..Moment::subject(this) }.time_tuple(0)
    }

    /// `YYYY-MM-DDTHH:MM:SS.ffffff+HH:MM`, down to the unit that `timespec` names.
    #[def("isoformat(self, /, sep=..., timespec=...)")]
    #[shown_as("($self, /, sep='T', timespec='auto')")]
    fn iso_format(this: &Obj<Moment>, between: Option<&Value>, timespec: Option<&Value>) -> PyResult<TextBuffer> {
        iso_text(this, between.map_or(Ok('T'.into()), separator)?, timespec)
    }

    /// Text such as `Thu Jan  1 00:00:00 1970`.
    #[def("ctime(self, /)")]
    fn ctime(this: &Obj<Moment>) -> TextBuffer {
        text::ctime(this.day, this.clock)
    }

    #[def("__str__(self, /)")]
    fn str(this: &Value) -> PyResult {
        match this.exact::<Moment>() {
            Some(this) => iso_text(this, ' '.into(), None).map(Value::from),
            None => ops::call_method(this, name!("isoformat"), [&" ".into()]),
        }
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Moment>) -> PyResult<TextBuffer> {
        let (mut text, Day { year, month, day }) = (TextBuffer::with_capacity(2 * text::ROOM), this.day);
        write!(text, "{}({year}, {month}, {day}, ", this.as_value().type_name());
        text::clock_arguments(&mut text, this.clock);
        text::fold_argument(&mut text, this.clock);
        text::zone_argument(&mut text, &this.zone)?;
        text.push_text(")");
        Ok(text)
    }

    #[operators(Add, Sub)]
    fn binary(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
        let (left, right) =
            if op == BinaryOp::Add && left.downcast::<Delta>().is_some() { (right, left) } else { (left, right) };
        let Some(moment) = left.downcast::<Moment>() else { return Ok(Value::NOT_IMPLEMENTED) };
        if let Some(delta) = right.downcast::<Delta>() {
            let sign = if op == BinaryOp::Add { 1 } else { -1 };
            Moment::shift(moment, sign * i64::from(delta.days), sign * delta.within_day())
        } else if let (Some(other), BinaryOp::Sub) = (right.downcast::<Moment>(), op) {
            Moment::subtract(moment, other).map(Value::from)
        } else {
            Ok(Value::NOT_IMPLEMENTED)
        }
    }

    #[comparisons]
    fn compare(this: &Obj<Moment>, other: &Value, op: CompareOp) -> PyResult {
        other.downcast().map_or(Ok(Value::NOT_IMPLEMENTED), |other| Moment::compare(this, other, op).map(Value::from))
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Moment>) -> PyResult<i64> {
        Moment::hash(this)
    }

    /// Tells `pickle` how to make it again under a protocol.
    #[def("__reduce_ex__(self, protocol, /)")]
    fn reduce_for(this: &Obj<Moment>, protocol: Field) -> (Obj<Class>, Obj<Tuple>) {
        let mut state = [0; 10];
        state[..4].copy_from_slice(&this.day.state());
        state[4..].copy_from_slice(&this.clock.state());
        state[2] |= arguments::fold_mark(this.clock.fold, protocol.0);
        arguments::reduced(this.as_value(), &state, &this.zone)
    }

    /// Tells `pickle` how to make it again.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Moment>) -> (Obj<Class>, Obj<Tuple>) {
        reduce_for(this, Field(2))
    }
}
