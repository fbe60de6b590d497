//! `time`

use std::cell::Cell;

use ophid_runtime::prelude::*;
use ophid_runtime::types::str::TextBuffer;

use crate::arguments::{self, FOLD_BIT, Field};
use crate::calendar::Day;
use crate::clock::Clock;
use crate::delta::Delta;
use crate::strftime::{self, Subject};
use crate::text::{self, Precision};
use crate::{iso, moment, tzinfo};

pub static TIME: TypeDef = TypeDef::of::<Time>("datetime.time")
    .doc("A time of day, with or without a zone.")
    .members(&[methods::MEMBERS, fields::MEMBERS])
    .fill(|dict| {
        let [first, last] = [Clock::default(), Clock::LAST].map(|clock| Value::new(Time::new(clock, Value::NONE)));
        arguments::describe_range(dict, first, last, Delta::of_micros(1).into());
    })
    .subclassable();

#[derive(Trace, Payload)]
#[payload(TIME)]
pub struct Time {
    #[untraced]
    pub clock: Clock,
    /// Hidden from the collector, as in CPython.
    #[untraced]
    pub zone: Value,
    /// Zero until it is known.
    hash: Cell<i64>,
}

impl Time {
    pub fn new(clock: Clock, zone: Value) -> Time {
        Time { clock, zone, hash: Cell::new(0) }
    }

    fn create(self, class: &Obj<Class>) -> PyResult {
        if class.is(TIME.class()) {
            return Ok(Value::new(self));
        }
        let [hour, minute, second, microsecond] = self.clock.fields().map(Value::from);
        arguments::call_subclass(class, &[hour, minute, second, microsecond, self.zone], self.clock.fold)
    }

    fn offset(&self) -> PyResult<Option<i64>> {
        tzinfo::offset_micros(&self.zone, Value::none_ref())
    }
}

/// What a `time` and a `datetime` have in common.
pub struct Zoned<'a> {
    pub clock: Clock,
    pub zone: &'a Value,
    /// What the zone is asked about.
    when: &'a Value,
}

impl<'a> FromArg<'a> for Zoned<'a> {
    #[inline]
    fn from_arg(value: &'a Value, place: Place) -> PyResult<Self> {
        if let Some(moment) = value.downcast::<moment::Moment>() {
            return Ok(Zoned { clock: moment.clock, zone: &moment.zone, when: value });
        }
        let time = <&Obj<Time>>::from_arg(value, place)?;
        Ok(Zoned { clock: time.clock, zone: &time.zone, when: Value::none_ref() })
    }
}

/// The clock and the zone with other values for some fields.
pub fn replaced(
    old: (Clock, &Value),
    fields: [Option<Field>; 4],
    zone: Option<&Value>,
    fold: Option<Field>,
) -> PyResult<(Clock, Value)> {
    let kept = old.0.fields();
    let clock =
        Clock::new(std::array::from_fn(|index| Field::or(fields[index], kept[index])), Field::or(fold, old.0.fold))?;
    Ok((clock, zone.map_or_else(|| Ok(old.1.clone()), tzinfo::checked)?))
}

/// The members of both `time` and `datetime`.
#[builtins]
pub mod fields {
    use super::*;

    #[getter("hour")]
    fn hour(this: Zoned) -> u8 {
        this.clock.hour
    }

    #[getter("minute")]
    fn minute(this: Zoned) -> u8 {
        this.clock.minute
    }

    #[getter("second")]
    fn second(this: Zoned) -> u8 {
        this.clock.second
    }

    #[getter("microsecond")]
    fn microsecond(this: Zoned) -> u32 {
        this.clock.microsecond
    }

    #[getter("tzinfo")]
    fn zone(this: Zoned) -> Value {
        this.zone.clone()
    }

    #[getter("fold")]
    fn fold(this: Zoned) -> u8 {
        this.clock.fold.into()
    }

    /// How far it is ahead of UTC, if its zone knows.
    #[def("utcoffset(self, /)")]
    fn offset(this: Zoned) -> PyResult<Option<Obj<Delta>>> {
        tzinfo::utc_offset(this.zone, this.when)
    }

    /// The part of the offset that is due to summer time, if its zone knows.
    #[def("dst(self, /)")]
    fn saving(this: Zoned) -> PyResult<Option<Obj<Delta>>> {
        tzinfo::dst(this.zone, this.when)
    }

    /// The name of its zone, if that has one.
    #[def("tzname(self, /)")]
    fn zone_name(this: Zoned) -> PyResult<Option<Obj<Str>>> {
        tzinfo::name(this.zone, this.when)
    }
}

#[builtins("datetime.time")]
mod methods {
    use super::*;

    #[def("__new__(cls, hour=..., minute=..., second=..., microsecond=..., tzinfo=None, *, fold=0)")]
    #[shown_as("(cls, hour=0, minute=0, second=0, microsecond=0, tzinfo=None, *, fold=0)")]
    fn new(
        class: &Obj<Class>,
        hour: Option<&Value>,
        minute: Option<&Value>,
        second: Option<&Value>,
        microsecond: Option<&Value>,
        zone: &Value,
        fold: &Value,
    ) -> PyResult<Obj<Time>> {
        if second.is_none()
            && let Some(mut state) = arguments::state(hour, "time", 0, |hour| hour & !FOLD_BIT < 24)?
        {
            let fold = arguments::take_fold(&mut state, 0);
            return Obj::with_class(class, Time::new(Clock::from_state(state, fold), tzinfo::unpickled(minute)?));
        }
        let fields =
            [Field::or_zero(hour)?, Field::or_zero(minute)?, Field::or_zero(second)?, Field::or_zero(microsecond)?];
        Obj::with_class(class, Time::new(Clock::new(fields, Field::of(fold)?)?, tzinfo::checked(zone)?))
    }

    /// Reads a time in a form of ISO 8601.
    #[def("fromisoformat(cls, string, /)")]
    fn from_iso_format(class: &Obj<Class>, text: &Value) -> PyResult {
        let (clock, zone) = iso::time(text)?;
        Time::new(clock, zone).create(class)
    }

    /// Reads a time by the directives of `strftime`.
    #[def("strptime(cls, string, format, /)")]
    fn parse(class: &Obj<Class>, text: &Obj<Str>, format: &Obj<Str>) -> PyResult {
        strftime::parse(name!("_strptime_datetime_time"), class, text, format)
    }

    /// A copy with other values for some fields.
    #[def("replace(self, /, hour=..., minute=..., second=..., microsecond=..., tzinfo=..., *, fold=...)")]
    #[def("__replace__(self, /, hour=..., minute=..., second=..., microsecond=..., tzinfo=..., *, fold=...)")]
    fn replace(
        this: &Obj<Time>,
        hour: Option<Field>,
        minute: Option<Field>,
        second: Option<Field>,
        microsecond: Option<Field>,
        zone: Option<&Value>,
        fold: Option<Field>,
    ) -> PyResult {
        let (clock, zone) = replaced((this.clock, &this.zone), [hour, minute, second, microsecond], zone, fold)?;
        Time::new(clock, zone).create(&this.as_value().class())
    }

    /// `HH:MM:SS.ffffff+HH:MM`, down to the unit that `timespec` names.
    #[def("isoformat(self, /, timespec=...)")]
    #[shown_as("($self, /, timespec='auto')")]
    fn iso_format(this: &Obj<Time>, timespec: Option<&Value>) -> PyResult<TextBuffer> {
        let mut text = TextBuffer::with_capacity(text::ROOM);
        text::iso_clock(&mut text, this.clock, Precision::named(timespec, 1, this.clock)?);
        text::offset(&mut text, this.offset()?, ":");
        Ok(text)
    }

    /// Text by the directives of `time.strftime`, and `%f` and `%:z`. The date is the first of January 1900.
    #[def("strftime(self, /, format)")]
    fn format(this: &Obj<Time>, format: &Value) -> PyResult {
        let day = Day { year: 1900, ..Day::FIRST };
        let subject = Subject { day, clock: this.clock, zone: &this.zone, when: Value::none_ref() };
        subject.format(format, true, || subject.time_tuple(-1))
    }

    /// `strftime`, or `str` for an empty specification.
    #[def("__format__(self, format_spec, /)")]
    fn format_by_spec(this: &Value, spec: &Value) -> PyResult {
        strftime::by_spec(this, spec)
    }

    #[def("__str__(self, /)")]
    fn str(this: &Value) -> PyResult {
        ops::call_method(this, name!("isoformat"), [])
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Time>) -> PyResult<TextBuffer> {
        let mut text = TextBuffer::with_capacity(text::ROOM);
        write!(text, "{}(", this.as_value().type_name());
        text::clock_arguments(&mut text, this.clock);
        text::zone_argument(&mut text, &this.zone)?;
        text::fold_argument(&mut text, this.clock);
        text.push_text(")");
        Ok(text)
    }

    #[comparisons]
    fn compare(this: &Obj<Time>, other: &Value, op: CompareOp) -> PyResult {
        let Some(other) = other.downcast::<Time>() else { return Ok(Value::NOT_IMPLEMENTED) };
        let offsets = if this.zone.is(&other.zone) { (None, None) } else { (this.offset()?, other.offset()?) };
        match moment::offset_difference(offsets) {
            Some(ahead) => Ok(op.test(&(this.clock.micros() - ahead), &other.clock.micros()).into()),
            None if op.is_equality() => Ok((op == CompareOp::Ne).into()),
            None => fail!(TypeError, "can't compare offset-naive and offset-aware times"),
        }
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Time>) -> PyResult<i64> {
        if this.hash.get() == 0 {
            this.hash.set(moment::hash(this.clock.micros(), this.offset()?)?);
        }
        Ok(this.hash.get())
    }

    /// Tells `pickle` how to make it again under a protocol.
    #[def("__reduce_ex__(self, protocol, /)")]
    fn reduce_for(this: &Obj<Time>, protocol: Field) -> (Obj<Class>, Obj<Tuple>) {
        let mut state = this.clock.state();
        state[0] |= arguments::fold_mark(this.clock.fold, protocol.0);
        arguments::reduced(this.as_value(), &state, &this.zone)
    }

    /// Tells `pickle` how to make it again.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Time>) -> (Obj<Class>, Obj<Tuple>) {
        reduce_for(this, Field(2))
    }
}
