//! `_zoneinfo`

mod cache;
mod history;
mod rule;

use ophid_runtime::import;
use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

use self::history::{History, Period};
use crate::arguments::Field;
use crate::calendar::{self, DAY_SECONDS, EPOCH};
use crate::clock::MICROS;
use crate::delta::Delta;
use crate::moment::Moment;
use crate::tzinfo;

pub static MODULE: NativeModule = NativeModule {
    name: "_zoneinfo",
    doc: "The type of the zoneinfo module.",
    functions: &[],
    types: &[&ZONE_INFO],
    init,
};

static ZONE_INFO: TypeDef = TypeDef::of::<ZoneInfo>("zoneinfo.ZoneInfo")
    .doc("A time zone of the IANA database, by a key such as 'Europe/Paris'.")
    .base(&tzinfo::TZINFO)
    .members(&[methods::MEMBERS])
    .has_weakrefs()
    .subclassable();

/// The modules that find and read the files, as they were when this one was imported.
static HELPERS: Lazy<(Slot<Value>, Slot<Value>)> = Lazy::new();

fn helpers() -> &'static (Slot<Value>, Slot<Value>) {
    HELPERS.get(|| (Slot::new(Value::NONE), Slot::new(Value::NONE)))
}

fn init(_: &Obj<Dict>) -> PyResult<()> {
    // If `datetime` is the one written in Python, its types are not ours, and `zoneinfo` must fall back too.
    if !ops::get_attr(&import::module("datetime")?, name!("tzinfo"))?.is(tzinfo::TZINFO.class().as_value()) {
        fail!(ImportError, "_zoneinfo needs the types of _datetime");
    }
    helpers().0.set(import::module("zoneinfo._tzpath")?);
    helpers().1.set(import::module("zoneinfo._common")?);
    Ok(())
}

#[derive(Trace)]
enum Source {
    Cache,
    NoCache,
    /// With the `repr` of the file.
    File(Obj<Str>),
}

#[derive(Trace, Payload)]
#[payload(ZONE_INFO)]
pub(crate) struct ZoneInfo {
    key: Value,
    source: Source,
    #[untraced]
    history: Box<History>,
}

fn read(file: &Value) -> PyResult<Box<History>> {
    History::new(&ops::call_method(&helpers().1.get(), name!("load_data"), [file])?).map(Box::new)
}

fn load(class: &Obj<Class>, key: &Value, source: Source) -> PyResult {
    let path = ops::call_method(&helpers().0.get(), name!("find_tzfile"), [key])?;
    let file = if path.is_none() {
        ops::call_method(&helpers().1.get(), name!("load_tzdata"), [key])?
    } else {
        ops::call_method(&import::module("_io")?, name!("open"), [&path, &"rb".into()])?
    };
    let history = read(&file).map_err(Raised::catch);
    ops::call_method(&file, name!("close"), [])?;
    let history = history.map_err(exceptions::restore)?;
    Obj::with_class(class, ZoneInfo { key: key.clone(), source, history }).map(Value::from)
}

/// The local time in seconds of an object that only resembles a `datetime`.
#[cold]
fn wall_of_other(when: &Value) -> PyResult<i64> {
    let days = i64::from(Field::of(&ops::call_method(when, name!("toordinal"), [])?)?) - EPOCH;
    let field = |name| Field::of(&ops::get_attr(when, name)?).map(i64::from);
    Ok(days * DAY_SECONDS + field(name!("hour"))? * 3600 + field(name!("minute"))? * 60 + field(name!("second"))?)
}

impl ZoneInfo {
    /// The period at a local time. Without a time, only a fixed zone has one.
    pub(crate) fn period(&self, when: &Value) -> PyResult<Option<&Period>> {
        if let Some(moment) = when.downcast::<Moment>() {
            Ok(Some(self.history.at_wall(moment.wall_seconds(), moment.clock.fold, moment.day.year.into())))
        } else if when.is_none() {
            Ok(self.history.fixed())
        } else {
            let wall = wall_of_other(when)?;
            let fold = ops::find_attr(when, name!("fold"))?.map_or(Ok(false), |fold| ops::truth(&fold))?;
            Ok(Some(self.history.at_wall(wall, fold, calendar::split(wall.div_euclid(DAY_SECONDS) + EPOCH).0)))
        }
    }
}

#[builtins("zoneinfo.ZoneInfo")]
mod methods {
    use super::*;

    #[def("__new__(cls, key)")]
    fn new(class: &Obj<Class>, key: &Value) -> PyResult {
        cache::get(class, key, || load(class, key, Source::Cache))
    }

    /// A new object for the zone, whatever the cache holds.
    #[def("no_cache(cls, /, key)")]
    fn uncached(class: &Obj<Class>, key: &Value) -> PyResult {
        load(class, key, Source::NoCache)
    }

    /// The zone in a binary file of the TZif format.
    #[def("from_file(cls, file_obj, /, key=None)")]
    fn from_file(class: &Obj<Class>, file: &Value, key: &Value) -> PyResult<Obj<ZoneInfo>> {
        let history = read(file)?;
        Obj::with_class(class, ZoneInfo { key: key.clone(), source: Source::File(ops::repr(file)?), history })
    }

    /// Forgets the zones with these keys, by default all.
    #[def("clear_cache(cls, /, *, only_keys=None)")]
    fn clear_cache(class: &Obj<Class>, keys: Option<&Value>) -> PyResult<()> {
        cache::clear(class, keys)
    }

    /// Gives a subclass a cache of its own.
    #[def("__init_subclass__(cls, /, *args, **kwargs)")]
    fn init_subclass(class: &Obj<Class>, _args: &[Value], _keywords: Keywords) -> PyResult<()> {
        ops::set_attr(class.as_value(), name!("_weak_cache"), &cache::new_table()?)
    }

    #[read_only("key")]
    fn key(this: &Obj<ZoneInfo>) -> Value {
        this.key.clone()
    }

    /// How far a local time is ahead of UTC.
    #[def("utcoffset(self, dt, /)")]
    fn offset(this: &Obj<ZoneInfo>, when: &Value) -> PyResult<Option<Obj<Delta>>> {
        Ok(this.period(when)?.map(|period| period.offset.clone()))
    }

    /// The part of the offset that is due to summer time.
    #[def("dst(self, dt, /)")]
    fn saving(this: &Obj<ZoneInfo>, when: &Value) -> PyResult<Option<Obj<Delta>>> {
        Ok(this.period(when)?.map(|period| period.saving.clone()))
    }

    /// The abbreviation in use at a local time.
    #[def("tzname(self, dt, /)")]
    fn name(this: &Obj<ZoneInfo>, when: &Value) -> PyResult<Option<Value>> {
        Ok(this.period(when)?.map(|period| period.name.clone()))
    }

    /// The local time for a `datetime` in this zone whose fields are those of UTC.
    #[def("fromutc(self, dt, /)")]
    fn from_utc(this: &Obj<ZoneInfo>, when: &Value) -> PyResult {
        let utc = tzinfo::own_moment(this.as_value(), when)?;
        let (period, fold) = this.history.at_instant(utc.wall_seconds(), utc.day.year.into());
        if when.exact::<Moment>().is_some() {
            let mut local = utc.plus(0, period.seconds * MICROS)?;
            local.clock.fold = fold;
            return Ok(Value::new(local));
        }
        let local = ops::binary(BinaryOp::Add, when, period.offset.as_value())?;
        if !fold {
            return Ok(local);
        }
        let (replace, mut arguments) = (ops::get_attr(&local, name!("replace"))?, ArgBuffer::default());
        arguments.push_keyword(name!("fold").clone(), 1.into());
        arguments.pass(|arguments| ops::call_args(&replace, arguments))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<ZoneInfo>) -> PyResult<String> {
        let class = this.as_value().type_name();
        Ok(match &this.source {
            Source::File(file) if this.key.is_none() => format!("{class}.from_file({file})"),
            _ => format!("{class}(key={})", ops::repr(&this.key)?),
        })
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<ZoneInfo>) -> PyResult {
        if this.key.is_none() { repr(this).map(Value::from) } else { Ok(this.key.clone()) }
    }

    /// A zone is pickled by its key.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<ZoneInfo>) -> PyResult {
        if let Source::File(_) = this.source {
            let class = ops::get_attr(&import::module("pickle")?, name!("PicklingError"))?;
            return Err(exceptions::raise_value(&class, &["Cannot pickle a ZoneInfo file from a file stream.".into()]));
        }
        let is_cached = u8::from(matches!(this.source, Source::Cache));
        Ok((ops::get_attr(this.as_value(), name!("_unpickle"))?, (this.key.clone(), is_cached)).into())
    }

    /// Makes a pickled zone again.
    #[def("_unpickle(cls, key, from_cache, /)")]
    fn unpickle(class: &Obj<Class>, key: &Value, is_cached: i64) -> PyResult {
        if is_cached == 0 { uncached(class, key) } else { ops::call(class.as_value(), [key]) }
    }
}
