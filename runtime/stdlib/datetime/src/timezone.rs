//! `timezone`

use ophid_runtime::prelude::*;
use ophid_runtime::types::str::TextBuffer;

use crate::clock::{DAY_MICROS, MICROS};
use crate::delta::Delta;
use crate::moment::Moment;
use crate::{text, tzinfo};

pub static TIMEZONE: TypeDef = TypeDef::of::<Timezone>("datetime.timezone")
    .doc("A zone whose offset from UTC never changes.")
    .base(&tzinfo::TZINFO)
    .members(&[methods::MEMBERS])
    .fill(|dict| {
        let furthest = DAY_MICROS - 60 * MICROS;
        dict.set_name(name!("utc"), utc().clone());
        dict.set_name(name!("min"), unnamed(-furthest));
        dict.set_name(name!("max"), unnamed(furthest));
    });

#[derive(Trace, Payload)]
#[payload(TIMEZONE)]
pub struct Timezone {
    #[untraced]
    pub offset: Obj<Delta>,
    #[untraced]
    name: Option<Obj<Str>>,
}

fn unnamed(offset: i64) -> Value {
    Value::new(Timezone { offset: Obj::new(Delta::of_micros(offset)), name: None })
}

pub fn utc() -> &'static Value {
    static UTC: Lazy<Value> = Lazy::new();
    UTC.get(|| unnamed(0))
}

pub fn create(offset: &Obj<Delta>, name: Option<&Obj<Str>>) -> PyResult {
    if name.is_none() && offset.micros() == 0 {
        return Ok(utc().clone());
    }
    tzinfo::check_offset(offset)?;
    Ok(Value::new(Timezone { offset: offset.clone(), name: name.cloned() }))
}

fn check_when(when: &Value, method: &str) -> PyResult<()> {
    if !when.is_none() && when.downcast::<Moment>().is_none() {
        fail!(TypeError, "{method}(dt) argument must be a datetime instance or None, not {}", when.type_name());
    }
    Ok(())
}

#[builtins("datetime.timezone")]
mod methods {
    use super::*;

    #[def("__new__(cls, offset, name=...)")]
    fn new(_class: &Obj<Class>, offset: &Value, name: Option<&Value>) -> PyResult {
        let offset = crate::arguments::numbered(offset, "timezone", 1)?;
        create(offset, name.map(|name| crate::arguments::numbered(name, "timezone", 2)).transpose()?)
    }

    /// The name that it was given, or else one such as `UTC+01:00`.
    #[def("tzname(self, dt, /)")]
    fn name(this: &Obj<Timezone>, when: &Value) -> PyResult<Obj<Str>> {
        check_when(when, "tzname").map(|()| str(this))
    }

    /// The offset, whatever the time.
    #[def("utcoffset(self, dt, /)")]
    fn offset(this: &Obj<Timezone>, when: &Value) -> PyResult<Obj<Delta>> {
        check_when(when, "utcoffset").map(|()| this.offset.clone())
    }

    /// Always `None`.
    #[def("dst(self, dt, /)")]
    fn saving(_this: &Value, when: &Value) -> PyResult<()> {
        check_when(when, "dst")
    }

    /// The local time for a `datetime` in this zone whose fields are those of UTC.
    #[def("fromutc(self, dt, /)")]
    fn from_utc(this: &Obj<Timezone>, when: &Value) -> PyResult {
        Moment::shift(tzinfo::own_moment(this.as_value(), when)?, 0, this.offset.as_offset())
    }

    /// The arguments with which `pickle` makes it again.
    #[def("__getinitargs__(self, /)")]
    fn arguments(this: &Obj<Timezone>) -> Obj<Tuple> {
        Tuple::from_vec([this.offset.to_value()].into_iter().chain(this.name.as_ref().map(Obj::to_value)).collect())
    }

    #[comparisons]
    fn compare(this: &Obj<Timezone>, other: &Value, op: CompareOp) -> Value {
        let other = other.downcast::<Timezone>().filter(|_| op.is_equality());
        other.map_or(Value::NOT_IMPLEMENTED, |other| op.test(&*this.offset, &*other.offset).into())
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Timezone>) -> PyResult<i64> {
        this.offset.hash()
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Timezone>) -> PyResult<String> {
        if this.is(utc()) {
            return Ok("datetime.timezone.utc".into());
        }
        let offset = ops::repr(this.offset.as_value())?;
        Ok(match &this.name {
            Some(name) => format!("datetime.timezone({offset}, {})", ops::repr(name.as_value())?),
            None => format!("datetime.timezone({offset})"),
        })
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<Timezone>) -> Obj<Str> {
        this.name.clone().unwrap_or_else(|| {
            let mut name = TextBuffer::with_capacity(text::ROOM);
            name.push_text("UTC");
            text::offset(&mut name, Some(this.offset.as_offset()).filter(|offset| *offset != 0), ":");
            name.finish()
        })
    }
}
