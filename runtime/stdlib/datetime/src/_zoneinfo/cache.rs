//! Gives one object for each key while that is in use, and keeps the latest few alive.

use ophid_runtime::import;
use ophid_runtime::prelude::*;
use ophid_runtime::types::class::full_name;

use super::{ZONE_INFO, ZoneInfo};

const KEPT: usize = 8;

/// The zones that were last asked for, the latest at the end. Subclasses keep none.
fn recent() -> &'static Obj<List> {
    static RECENT: Lazy<Obj<List>> = Lazy::new();
    RECENT.get(|| List::from_vec(Vec::new()))
}

/// Takes the zone out of the recent ones.
fn take_recent(key: &Value) -> PyResult<Option<Value>> {
    for index in (0..recent().len()).rev() {
        if let Some(Ok(zone)) = recent().get(index).map(Value::into_obj::<ZoneInfo>)
            && ops::equal(key, &zone.key)?
        {
            // The comparison may have changed the list.
            if recent().get(index).is_some_and(|now| zone.is(&now)) {
                recent().remove(index);
            }
            return Ok(Some(zone.into()));
        }
    }
    Ok(None)
}

pub fn new_table() -> PyResult {
    ops::call_method(&import::module("weakref")?, name!("WeakValueDictionary"), [])
}

fn table(class: &Obj<Class>) -> PyResult {
    static OWN: Lazy<Value> = Lazy::new();
    if !class.is(ZONE_INFO.class()) {
        return ops::get_attr(class.as_value(), name!("_weak_cache"));
    }
    OWN.peek().map_or_else(|| new_table().map(|table| OWN.get(|| table).clone()), |table| Ok(table.clone()))
}

fn shared(class: &Obj<Class>, key: &Value, load: impl FnOnce() -> PyResult) -> PyResult {
    let table = table(class)?;
    let mut zone = ops::call_method(&table, name!("get"), [key, Value::none_ref()])?;
    if zone.is_none() {
        zone = ops::call_method(&table, name!("setdefault"), [key, &load()?])?;
    }
    if !zone.class().is_subclass(class) {
        let (actual, owner, key) = (full_name(&zone.class()), class.name(), ops::repr(key)?);
        fail!(RuntimeError, "Unexpected instance of {actual} in {owner} weak cache for key {key}");
    }
    Ok(zone)
}

pub fn get(class: &Obj<Class>, key: &Value, load: impl FnOnce() -> PyResult) -> PyResult {
    if !class.is(ZONE_INFO.class()) {
        return shared(class, key, load);
    }
    let zone = take_recent(key)?.map_or_else(|| shared(class, key, load), Ok)?;
    recent().push(zone.clone());
    if recent().len() > KEPT {
        recent().remove(0);
    }
    Ok(zone)
}

pub fn clear(class: &Obj<Class>, keys: Option<&Value>) -> PyResult<()> {
    let (table, keeps_recent) = (table(class)?, class.is(ZONE_INFO.class()));
    let Some(keys) = keys else {
        if keeps_recent {
            recent().swap(Vec::new());
        }
        return ops::call_method(&table, name!("clear"), []).map(drop);
    };
    for key in ops::items(keys)? {
        let key = key?;
        if keeps_recent {
            take_recent(&key)?;
        }
        ops::call_method(&table, name!("pop"), [&key, Value::none_ref()])?;
    }
    Ok(())
}
