//! `date`

use ophid_runtime::prelude::*;
use ophid_runtime::types::str::TextBuffer;
use ophid_runtime::types::tuple::TUPLE;

use crate::arguments::{self, Field};
use crate::calendar::{self, BadWeekDate, Day};
use crate::clock::{Clock, DAY_MICROS};
use crate::delta::Delta;
use crate::moment::Moment;
use crate::strftime::{self, Subject};
use crate::timestamp::{self, Timestamp};
use crate::{iso, text};

pub static DATE: TypeDef = TypeDef::of::<Date>("datetime.date")
    .doc("A year, a month and a day in the Gregorian calendar.")
    .members(&[methods::MEMBERS])
    .fill(|dict| {
        let [first, last] = [Day::FIRST, Day::LAST].map(|day| Value::new(Date(day)));
        arguments::describe_range(dict, first, last, Delta::of_micros(DAY_MICROS).into());
    })
    .subclassable();

static WEEK_DATE: TypeDef = TypeDef::of::<Tuple>("datetime.IsoCalendarDate")
    .doc("The ISO year, week and weekday of a date.")
    .base(&TUPLE)
    .members(&[week_date::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(DATE)]
pub struct Date(#[untraced] pub Day);

/// The day of a `date` or a `datetime`.
#[inline]
pub fn day_of(value: &Value) -> Option<Day> {
    value.downcast::<Date>().map(|date| date.0).or_else(|| value.downcast::<Moment>().map(|moment| moment.day))
}

impl FromArg<'_> for Day {
    #[inline]
    fn from_arg(value: &Value, place: Place) -> PyResult<Self> {
        day_of(value).ok_or_else(|| place.wrong_type(DATE.name(), value))
    }
}

#[inline]
fn create(class: &Obj<Class>, day: Day) -> PyResult {
    if class.is(DATE.class()) {
        return Ok(Value::new(Date(day)));
    }
    arguments::call_subclass(class, &[day.year.into(), day.month.into(), day.day.into()], false)
}

fn subject(day: Day) -> Subject<'static> {
    Subject { day, clock: Clock::default(), zone: Value::none_ref(), when: Value::none_ref() }
}

/// The receiver of a method that needs the object as well as its day.
fn receiver(this: &Value) -> PyResult<Day> {
    Day::from_arg(this, Place::Attribute("self"))
}

#[builtins("datetime.date")]
mod methods {
    use super::*;

    #[def("__new__(cls, year=..., month=..., day=...)")]
    #[shown_as("(cls, year, month, day)")]
    fn new(
        class: &Obj<Class>,
        year: Option<&Value>,
        month: Option<&Value>,
        day: Option<&Value>,
    ) -> PyResult<Obj<Date>> {
        if month.or(day).is_none()
            && let Some(state) = arguments::state(year, "date", 2, |month| (1..=12).contains(&month))?
        {
            return Obj::with_class(class, Date(Day::from_state(state)));
        }
        let (year, month) = (Field::required(year, "year", 1)?, Field::required(month, "month", 2)?);
        Obj::with_class(class, Date(Day::new(year, month, Field::required(day, "day", 3)?)?))
    }

    /// The present, in local time.
    #[def("today(cls, /)")]
    fn today(class: &Obj<Class>) -> PyResult {
        if class.is(DATE.class()) {
            return from_timestamp(class, &Timestamp::now().seconds.into());
        }
        let now = ops::call_method(&strftime::time_module()?, name!("time"), [])?;
        ops::call_method(class.as_value(), name!("fromtimestamp"), [&now])
    }

    /// The local date at a time in seconds since 1970.
    #[def("fromtimestamp(cls, timestamp, /)")]
    fn from_timestamp(class: &Obj<Class>, seconds: &Value) -> PyResult {
        create(class, timestamp::day_at(timestamp::local(timestamp::whole_seconds(seconds)?)?)?)
    }

    /// The inverse of `toordinal`.
    #[def("fromordinal(cls, ordinal, /)")]
    fn from_ordinal(class: &Obj<Class>, ordinal: Field) -> PyResult {
        if ordinal.0 < 1 {
            fail!(ValueError, "ordinal must be >= 1");
        }
        create(class, Day::from_ordinal(ordinal.0.into())?)
    }

    /// Reads a date in a form of ISO 8601.
    #[def("fromisoformat(cls, string, /)")]
    fn from_iso_format(class: &Obj<Class>, text: &Value) -> PyResult {
        create(class, iso::day(text)?)
    }

    /// The inverse of `isocalendar`.
    #[def("fromisocalendar(cls, year, week, day)")]
    fn from_iso_calendar(class: &Obj<Class>, year: &Value, week: &Value, weekday: &Value) -> PyResult {
        let field = |value| match Field::of(value).unless(&exc::OverflowError)? {
            Some(field) => Ok(i64::from(field)),
            None => fail!(ValueError, "ISO calendar component out of range"),
        };
        let (year, week, weekday) = (field(year)?, field(week)?, field(weekday)?);
        match calendar::from_week_date(year, week, weekday) {
            Ok(ordinal) => create(class, Day::from_ordinal(ordinal)?),
            Err(BadWeekDate::Year) => Err(calendar::bad_year(year)),
            Err(BadWeekDate::Week) => fail!(ValueError, "Invalid week: {week}"),
            Err(BadWeekDate::Weekday) => fail!(ValueError, "Invalid weekday: {weekday} (range is [1, 7])"),
        }
    }

    /// Reads a date by the directives of `strftime`.
    #[def("strptime(cls, string, format, /)")]
    fn parse(class: &Obj<Class>, text: &Obj<Str>, format: &Obj<Str>) -> PyResult {
        strftime::parse(name!("_strptime_datetime_date"), class, text, format)
    }

    #[getter("year")]
    fn year(this: Day) -> u16 {
        this.year
    }

    #[getter("month")]
    fn month(this: Day) -> u8 {
        this.month
    }

    #[getter("day")]
    fn day(this: Day) -> u8 {
        this.day
    }

    /// The number of the day, from 1 for the first of January of the year 1.
    #[def("toordinal(self, /)")]
    fn to_ordinal(this: Day) -> i64 {
        this.ordinal()
    }

    /// From 0 for Monday to 6 for Sunday.
    #[def("weekday(self, /)")]
    fn weekday(this: Day) -> i64 {
        this.weekday()
    }

    /// From 1 for Monday to 7 for Sunday.
    #[def("isoweekday(self, /)")]
    fn iso_weekday(this: Day) -> i64 {
        this.weekday() + 1
    }

    /// The ISO year, week and weekday, as a named tuple.
    #[def("isocalendar(self, /)")]
    fn iso_calendar(this: Day) -> PyResult<Obj<Tuple>> {
        Tuple::with_class(WEEK_DATE.class(), &this.week_date().map(Value::from))
    }

    /// The date as a `time.struct_time`.
    #[def("timetuple(self, /)")]
    fn time_tuple(this: Day) -> PyResult {
        subject(this).time_tuple(-1)
    }

    /// A copy with other values for some fields.
    #[def("replace(self, /, year=..., month=..., day=...)")]
    #[def("__replace__(self, /, year=..., month=..., day=...)")]
    fn replace(this: &Value, year: Option<Field>, month: Option<Field>, day: Option<Field>) -> PyResult {
        let old = receiver(this)?;
        create(
            &this.class(),
            Day::new(Field::or(year, old.year), Field::or(month, old.month), Field::or(day, old.day))?,
        )
    }

    /// `YYYY-MM-DD`
    #[def("isoformat(self, /)")]
    fn iso_format(this: Day) -> TextBuffer {
        let mut text = TextBuffer::with_capacity(text::ROOM);
        text::iso_day(&mut text, this);
        text
    }

    /// Text such as `Thu Jan  1 00:00:00 1970`.
    #[def("ctime(self, /)")]
    fn ctime(this: Day) -> TextBuffer {
        text::ctime(this, Clock::default())
    }

    /// Text by the directives of `time.strftime`, and `%f` and `%:z`.
    #[def("strftime(self, /, format)")]
    fn format(this: &Value, format: &Value) -> PyResult {
        let subject = this.downcast::<Moment>().map_or(subject(receiver(this)?), Moment::subject);
        subject.format(format, this.class().is_native(), || ops::call_method(this, name!("timetuple"), []))
    }

    /// `strftime`, or `str` for an empty specification.
    #[def("__format__(self, format_spec, /)")]
    fn format_by_spec(this: &Value, spec: &Value) -> PyResult {
        strftime::by_spec(this, spec)
    }

    #[def("__str__(self, /)")]
    fn str(this: &Value) -> PyResult {
        this.exact::<Date>()
            .map_or_else(|| ops::call_method(this, name!("isoformat"), []), |this| Ok(iso_format(this.0).into()))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> PyResult<String> {
        let Day { year, month, day } = receiver(this)?;
        Ok(format!("{}({year}, {month}, {day})", this.type_name()))
    }

    #[operators(Add, Sub)]
    fn binary(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
        let (left, right) =
            if op == BinaryOp::Add && left.downcast::<Delta>().is_some() { (right, left) } else { (left, right) };
        let Some(date) = left.downcast::<Date>() else { return Ok(Value::NOT_IMPLEMENTED) };
        if let Some(delta) = right.downcast::<Delta>() {
            create(&left.class(), date.0.plus(if op == BinaryOp::Add { delta.days } else { -delta.days }.into())?)
        } else if let (Some(other), BinaryOp::Sub) = (right.downcast::<Date>(), op) {
            Ok(Delta { days: (date.0.ordinal() - other.0.ordinal()) as i32, seconds: 0, microseconds: 0 }.into())
        } else {
            Ok(Value::NOT_IMPLEMENTED)
        }
    }

    #[comparisons]
    fn compare(this: Day, other: &Value, op: CompareOp) -> Value {
        other.downcast::<Date>().map_or(Value::NOT_IMPLEMENTED, |other| op.test(&this, &other.0).into())
    }

    #[def("__hash__(self, /)")]
    fn hash(this: Day) -> i64 {
        ops::hash_bytes(&this.state())
    }

    /// Tells `pickle` how to make it again.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Value) -> PyResult<(Obj<Class>, Obj<Tuple>)> {
        Ok(arguments::reduced(this, &receiver(this)?.state(), Value::none_ref()))
    }
}

#[builtins("datetime.IsoCalendarDate")]
mod week_date {
    use super::*;

    #[def("__new__(cls, year, week, weekday)")]
    fn new(_class: &Obj<Class>, year: Field, week: Field, weekday: Field) -> PyResult<Obj<Tuple>> {
        Tuple::with_class(WEEK_DATE.class(), &[year, week, weekday].map(|field| field.0.into()))
    }

    #[getter("year")]
    fn year(this: &Obj<Tuple>) -> Option<Value> {
        this.first().cloned()
    }

    #[getter("week")]
    fn week(this: &Obj<Tuple>) -> Option<Value> {
        this.get(1).cloned()
    }

    #[getter("weekday")]
    fn weekday(this: &Obj<Tuple>) -> Option<Value> {
        this.get(2).cloned()
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Tuple>) -> PyResult<String> {
        let [year, week, weekday] = [year(this), week(this), weekday(this)].map(Value::from);
        let (year, week, weekday) = (ops::repr(&year)?, ops::repr(&week)?, ops::repr(&weekday)?);
        Ok(format!("{}(year={year}, week={week}, weekday={weekday})", WEEK_DATE.name()))
    }

    /// It is pickled as a plain tuple.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Tuple>) -> (Value, Obj<Tuple>) {
        (TUPLE.class().to_value(), Tuple::of([Tuple::from_slice(this).into()]))
    }
}
