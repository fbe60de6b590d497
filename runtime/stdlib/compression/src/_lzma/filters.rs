//! Between filters and the dicts that describe them.

use liblzma_sys as sys;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;

use super::problem;
use crate::os::lzma::{Filter, Settings};

const LONGEST_CHAIN: usize = 4;

pub fn unsigned<T: TryFrom<u64>>(number: &Value) -> PyResult<T> {
    let Some(number) = IntRef::of(number) else { fail!(TypeError, "an integer is required") };
    let fitting = number.to_u64().and_then(|number| number.try_into().ok());
    fitting.ok_or_else(|| error!(OverflowError, "Value out of range for an unsigned integer"))
}

pub fn preset(id: u64, preset: u32) -> PyResult<Filter> {
    Filter::new(id, preset).ok_or_else(|| match id {
        sys::LZMA_FILTER_LZMA1 | sys::LZMA_FILTER_LZMA2 => problem(&format!("Invalid compression preset: {preset}")),
        _ => error!(ValueError, "Invalid filter ID: {id}"),
    })
}

/// The kind of a filter as messages name it, and its settings by their keys.
fn fields(filter: &mut Filter) -> (&'static str, Vec<(&'static str, &mut u32)>) {
    match filter.settings() {
        Settings::Lzma(sys::lzma_options_lzma { lc, lp, pb, dict_size, mode, nice_len, mf, depth, .. }) => {
            let keys = ["lc", "lp", "pb", "dict_size", "mode", "nice_len", "mf", "depth"];
            ("LZMA", keys.into_iter().zip([lc, lp, pb, dict_size, mode, nice_len, mf, depth]).collect())
        }
        Settings::Distance(distance) => ("delta", vec![("dist", distance)]),
        Settings::StartOffset(offset) => ("BCJ", vec![("start_offset", offset)]),
    }
}

pub fn parse(description: &Value) -> PyResult<Filter> {
    if ops::bound_special(description, Special::GetItem)?.is_none() {
        fail!(TypeError, "Filter specifier must be a dict or dict-like object");
    }
    let entry = |key: &str| ops::get_item(description, &key.into()).unless(&exc::KeyError);
    let Some(id) = entry("id")? else { fail!(ValueError, "Filter specifier must have an \"id\" entry") };
    let level = entry("preset")?.map(|level| unsigned(&level)).transpose()?;
    let mut filter = preset(unsigned(&id)?, level.unwrap_or(sys::LZMA_PRESET_DEFAULT))?;
    let (kind, fields) = fields(&mut filter);
    let invalid = || error!(ValueError, "Invalid filter specifier for {kind} filter");
    let mut known = 1 + usize::from(kind == "LZMA" && level.is_some());
    for (key, field) in fields {
        if let Some(value) = entry(key)? {
            *field = unsigned(&value).map_err(Raised::catch).map_err(|_| invalid())?;
            known += 1;
        }
    }
    if known == ops::len(description)? { Ok(filter) } else { Err(invalid()) }
}

pub fn parse_chain(descriptions: &Value) -> PyResult<Vec<Filter>> {
    let count = ops::len(descriptions)?;
    if count > LONGEST_CHAIN {
        fail!(ValueError, "Too many filters - liblzma supports a maximum of {LONGEST_CHAIN}");
    }
    (0..count).map(|index| parse(&ops::get_item(descriptions, &index.into())?)).collect()
}

/// Only the settings that a filter's properties hold.
pub fn describe(mut filter: Filter) -> PyResult<Obj<Dict>> {
    let (description, id) = (Dict::new(), filter.id());
    description.set_name(name!("id"), id.into());
    for (key, &mut value) in fields(&mut filter).1 {
        let is_stored = match key {
            "lc" | "lp" | "pb" => id == sys::LZMA_FILTER_LZMA1,
            "start_offset" => value != 0,
            _ => matches!(key, "dict_size" | "dist"),
        };
        if is_stored {
            description.insert(&key.into(), value.into())?;
        }
    }
    Ok(description)
}
