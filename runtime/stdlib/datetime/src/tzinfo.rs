//! `tzinfo`, and the questions that dates and times put to one.

use ophid_runtime::prelude::*;

use crate::_zoneinfo::ZoneInfo;
use crate::delta::Delta;
use crate::moment::Moment;
use crate::timezone::Timezone;

pub static TZINFO: TypeDef = TypeDef::of::<TzInfo>("datetime.tzinfo")
    .doc("The abstract base of time zones.")
    .members(&[methods::MEMBERS])
    .subclassable();

#[derive(Trace, Payload)]
#[payload(TZINFO)]
struct TzInfo;

#[inline]
pub fn is_zone_or_none(value: &Value) -> bool {
    value.is_none() || value.downcast::<Timezone>().is_some() || value.is_instance(&TZINFO)
}

#[inline]
pub fn checked(zone: &Value) -> PyResult {
    if !is_zone_or_none(zone) {
        fail!(TypeError, "tzinfo argument must be None or of a tzinfo subclass, not type '{}'", zone.type_name());
    }
    Ok(zone.clone())
}

/// The zone that comes with a pickled state.
pub fn unpickled(zone: Option<&Value>) -> PyResult {
    let zone = zone.cloned().unwrap_or(Value::NONE);
    if is_zone_or_none(&zone) { Ok(zone) } else { fail!(TypeError, "bad tzinfo state arg") }
}

#[inline]
pub fn check_offset(offset: &Obj<Delta>) -> PyResult<()> {
    if offset.days != 0 && (offset.days != -1 || offset.within_day() == 0) {
        let range = "strictly between -timedelta(hours=24) and timedelta(hours=24)";
        fail!(ValueError, "offset must be a timedelta {range}, not {}", ops::repr(offset.as_value())?);
    }
    Ok(())
}

fn checked_answer(answer: Value, method: &str) -> PyResult<Option<Obj<Delta>>> {
    match answer.into_obj::<Delta>() {
        Ok(offset) => check_offset(&offset).map(|()| Some(offset)),
        Err(other) if other.is_none() => Ok(None),
        Err(other) => fail!(TypeError, "tzinfo.{method}() must return None or timedelta, not '{}'", other.type_name()),
    }
}

/// Here and below, `zone` may be `None`, and `when` is a `datetime` or `None`.
pub fn utc_offset(zone: &Value, when: &Value) -> PyResult<Option<Obj<Delta>>> {
    let answer = if zone.is_none() {
        return Ok(None);
    } else if let Some(zone) = zone.downcast::<Timezone>() {
        return Ok(Some(zone.offset.clone()));
    } else if let Some(zone) = zone.exact::<ZoneInfo>() {
        zone.period(when)?.map(|period| period.offset.clone()).into()
    } else {
        ops::call_method(zone, name!("utcoffset"), [when])?
    };
    checked_answer(answer, "utcoffset")
}

/// [`utc_offset`] in microseconds.
#[inline]
pub fn offset_micros(zone: &Value, when: &Value) -> PyResult<Option<i64>> {
    Ok(utc_offset(zone, when)?.map(|offset| offset.as_offset()))
}

pub fn dst(zone: &Value, when: &Value) -> PyResult<Option<Obj<Delta>>> {
    if zone.is_none() || zone.downcast::<Timezone>().is_some() {
        return Ok(None);
    }
    checked_answer(ops::call_method(zone, name!("dst"), [when])?, "dst")
}

pub fn name(zone: &Value, when: &Value) -> PyResult<Option<Obj<Str>>> {
    if zone.is_none() {
        return Ok(None);
    }
    match ops::call_method(zone, name!("tzname"), [when])?.into_obj() {
        Ok(name) => Ok(Some(name)),
        Err(other) if other.is_none() => Ok(None),
        Err(other) => fail!(TypeError, "tzinfo.tzname() must return None or a string, not '{}'", other.type_name()),
    }
}

/// The argument of `zone.fromutc`.
pub fn own_moment<'a>(zone: &Value, argument: &'a Value) -> PyResult<&'a Obj<Moment>> {
    let Some(moment) = argument.downcast::<Moment>() else { fail!(TypeError, "fromutc: argument must be a datetime") };
    if moment.zone.is(zone) { Ok(moment) } else { fail!(ValueError, "fromutc: dt.tzinfo is not self") }
}

fn left_to_subclass(method: &str) -> PyResult {
    fail!(NotImplementedError, "a tzinfo subclass must implement {method}()")
}

#[builtins("datetime.tzinfo")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _args: &[Value], _keywords: Keywords) -> PyResult<Obj<TzInfo>> {
        Obj::with_class(class, TzInfo)
    }

    /// The name of the zone at a local time.
    #[def("tzname(self, dt, /)")]
    fn name(_this: &Value, _when: &Value) -> PyResult {
        left_to_subclass("tzname")
    }

    /// How far a local time is ahead of UTC.
    #[def("utcoffset(self, dt, /)")]
    fn offset(_this: &Value, _when: &Value) -> PyResult {
        left_to_subclass("utcoffset")
    }

    /// The part of the offset that is due to summer time.
    #[def("dst(self, dt, /)")]
    fn saving(_this: &Value, _when: &Value) -> PyResult {
        left_to_subclass("dst")
    }

    /// The local time for a `datetime` in this zone whose fields are those of UTC.
    #[def("fromutc(self, dt, /)")]
    fn from_utc(this: &Value, when: &Value) -> PyResult {
        let moment = own_moment(this, when)?;
        let required = |method| error!(ValueError, "fromutc: non-None {method}() result required");
        let offset = offset_micros(this, when)?.ok_or_else(|| required("utcoffset"))?;
        let saving = dst(this, when)?.ok_or_else(|| required("dst"))?;
        let standard = Moment::shift(moment, 0, offset - saving.as_offset())?;
        let Some(saving) = dst(this, &standard)? else {
            fail!(ValueError, "fromutc: tz.dst() gave inconsistent results; cannot convert")
        };
        if saving.as_offset() == 0 { Ok(standard) } else { ops::binary(BinaryOp::Add, &standard, saving.as_value()) }
    }

    /// Tells `pickle` how to make it again.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Value) -> PyResult {
        let arguments = match ops::find_attr(this, name!("__getinitargs__"))? {
            Some(method) => ops::call(&method, [])?,
            None => Tuple::empty().to_value(),
        };
        Ok((this.class(), arguments, ops::call_method(this, name!("__getstate__"), [])?).into())
    }
}
