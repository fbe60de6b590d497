//! What a `datetime` holds, and its arithmetic.

use std::cell::Cell;

use ophid_runtime::prelude::*;

use crate::calendar::{DAY_SECONDS, Day, EPOCH};
use crate::clock::{Clock, DAY_MICROS, MICROS};
use crate::datetime::DATETIME;
use crate::delta::Delta;
use crate::strftime::Subject;
use crate::timestamp::{self, Timestamp};
use crate::timezone::Timezone;
use crate::{arguments, tzinfo};

#[derive(Trace, Payload)]
#[payload(DATETIME)]
pub struct Moment {
    #[untraced]
    pub day: Day,
    #[untraced]
    pub clock: Clock,
    /// Hidden from the collector, as in CPython, so that millions of them cost it nothing.
    #[untraced]
    pub zone: Value,
    /// Zero until it is known.
    hash: Cell<i64>,
}

/// How far the first of two clocks is ahead. `None` if only one of them is naive.
pub fn offset_difference(offsets: (Option<i64>, Option<i64>)) -> Option<i64> {
    match offsets {
        (None, None) => Some(0),
        (first, second) => Some(first? - second?),
    }
}

/// The same for all aware times that are one instant.
pub fn hash(micros: i64, offset: Option<i64>) -> PyResult<i64> {
    offset.map_or_else(|| Ok(ops::hash_bytes(&micros.to_le_bytes())), |offset| Delta::of_micros(micros - offset).hash())
}

impl Moment {
    #[inline]
    pub fn new(day: Day, clock: Clock, zone: Value) -> Moment {
        Moment { day, clock, zone, hash: Cell::new(0) }
    }

    /// An instance of `datetime`, or whatever the constructor of a subclass gives.
    #[inline]
    pub fn create(self, class: &Obj<Class>) -> PyResult {
        if class.is(DATETIME.class()) {
            return Ok(Value::new(self));
        }
        let Day { year, month, day } = self.day;
        let [hour, minute, second, microsecond] = self.clock.fields().map(Value::from);
        let fields = [year.into(), month.into(), day.into(), hour, minute, second, microsecond, self.zone];
        arguments::call_subclass(class, &fields, self.clock.fold)
    }

    /// The time in `zone` at an instant, or the naive local time if that is `None`.
    pub fn at(class: &Obj<Class>, instant: Timestamp, zone: Value) -> PyResult {
        let (day, clock) = if zone.is_none() { instant.in_local_time()? } else { instant.in_utc()? };
        let moment = Moment::new(day, clock, zone);
        if moment.zone.is_none() { moment.create(class) } else { moment.localize(class) }
    }

    /// `fromutc`, for fields that are those of UTC.
    fn localize(self, class: &Obj<Class>) -> PyResult {
        if let Some(zone) = self.zone.downcast::<Timezone>().filter(|_| class.is(DATETIME.class())) {
            return self.plus(0, zone.offset.as_offset()).map(Value::new);
        }
        let zone = self.zone.clone();
        ops::call_method(&zone, name!("fromutc"), [&self.create(class)?])
    }

    /// What the clock shows, in seconds since it showed the start of 1970.
    #[inline]
    pub fn wall_seconds(&self) -> i64 {
        (self.day.ordinal() - EPOCH) * DAY_SECONDS + self.clock.seconds()
    }

    /// What the clock shows, in microseconds since day 0.
    #[inline]
    fn micros(&self) -> i64 {
        self.day.ordinal() * DAY_MICROS + self.clock.micros()
    }

    /// The result has no fold.
    #[inline]
    pub fn plus(&self, days: i64, micros: i64) -> PyResult<Moment> {
        let Delta { days: carried, seconds, microseconds } = Delta::of_micros(self.clock.micros() + micros);
        let clock = Clock::at(seconds as u32, microseconds as u32);
        Ok(Moment::new(self.day.plus(days + i64::from(carried))?, clock, self.zone.clone()))
    }

    /// [`Moment::plus`], in the same class.
    #[inline]
    pub fn shift(this: &Obj<Moment>, days: i64, micros: i64) -> PyResult {
        this.plus(days, micros)?.create(&this.as_value().class())
    }

    pub fn subject(this: &Obj<Moment>) -> Subject<'_> {
        Subject { day: this.day, clock: this.clock, zone: &this.zone, when: this.as_value() }
    }

    #[inline]
    pub fn offset(this: &Obj<Moment>) -> PyResult<Option<i64>> {
        tzinfo::offset_micros(&this.zone, this.as_value())
    }

    fn offset_with_fold(this: &Obj<Moment>, fold: bool) -> PyResult<Option<i64>> {
        if fold == this.clock.fold || this.zone.is_none() || this.zone.downcast::<Timezone>().is_some() {
            return Moment::offset(this);
        }
        let twin = Moment::new(this.day, Clock { fold, ..this.clock }, this.zone.clone());
        Moment::offset(&Obj::with_class(&this.as_value().class(), twin)?)
    }

    pub fn subtract(this: &Obj<Moment>, other: &Obj<Moment>) -> PyResult<Delta> {
        let offsets =
            if this.zone.is(&other.zone) { (None, None) } else { (Moment::offset(this)?, Moment::offset(other)?) };
        let ahead = offset_difference(offsets).ok_or_else(mixed_subtraction)?;
        Ok(Delta::of_micros(this.micros() - ahead - other.micros()))
    }

    #[inline]
    pub fn compare(this: &Obj<Moment>, other: &Obj<Moment>, op: CompareOp) -> PyResult<bool> {
        if this.zone.is(&other.zone) {
            return Ok(op.test(&(this.day, this.clock.micros()), &(other.day, other.clock.micros())));
        }
        let offsets = (Moment::offset(this)?, Moment::offset(other)?);
        let ordering = offset_difference(offsets).map(|ahead| (this.micros() - ahead).cmp(&other.micros()));
        if !op.is_equality() {
            let refuse = || error!(TypeError, "can't compare offset-naive and offset-aware datetimes");
            return Ok(op.accepts(ordering.ok_or_else(refuse)?));
        }
        // The hash ignores the fold, so a time whose offset depends on it equals nothing in another zone.
        let is_equal = ordering.is_some_and(|ordering| ordering.is_eq())
            && Moment::offset_with_fold(this, !this.clock.fold)? == offsets.0
            && Moment::offset_with_fold(other, !other.clock.fold)? == offsets.1;
        Ok(is_equal == (op == CompareOp::Eq))
    }

    #[inline]
    pub fn hash(this: &Obj<Moment>) -> PyResult<i64> {
        if this.hash.get() == 0 {
            this.hash.set(hash(this.micros(), Moment::offset_with_fold(this, false)?)?);
        }
        Ok(this.hash.get())
    }

    pub fn timestamp(this: &Obj<Moment>) -> PyResult {
        if this.zone.is_none() {
            let seconds = timestamp::from_local(this.wall_seconds(), this.clock.fold)?;
            return Ok((seconds as f64 + f64::from(this.clock.microsecond) / MICROS as f64).into());
        }
        let offset = Moment::offset(this)?.ok_or_else(mixed_subtraction)?;
        Delta::of_micros(this.micros() - offset - EPOCH * DAY_MICROS).total_seconds()
    }

    /// The same instant in `zone`, or in the local zone if that is `None`.
    pub fn convert(this: &Obj<Moment>, zone: Value) -> PyResult {
        if !zone.is_none() && zone.is(&this.zone) {
            return Ok(this.to_value());
        }
        let local = || timestamp::local_offset(this.wall_seconds(), this.clock.fold);
        let mut utc = this.plus(0, -Moment::offset(this)?.map_or_else(local, Ok)?)?;
        utc.zone = if zone.is_none() { timestamp::local_zone(utc.wall_seconds())? } else { zone };
        utc.localize(&this.as_value().class())
    }
}

#[cold]
fn mixed_subtraction() -> Raised {
    error!(TypeError, "can't subtract offset-naive and offset-aware datetimes")
}
