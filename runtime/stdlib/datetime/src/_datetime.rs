//! `_datetime`

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

use crate::{calendar, date, datetime, delta, time, timezone, tzinfo};

pub static MODULE: NativeModule = NativeModule {
    name: "_datetime",
    doc: "The types of the datetime module.",
    functions: &[],
    types: &[&date::DATE, &datetime::DATETIME, &time::TIME, &delta::TIMEDELTA, &tzinfo::TZINFO, &timezone::TIMEZONE],
    init,
};

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    globals.set_name(name!("MINYEAR"), (*calendar::YEARS.start()).into());
    globals.set_name(name!("MAXYEAR"), (*calendar::YEARS.end()).into());
    globals.set_name(name!("UTC"), timezone::utc().clone());
    Ok(())
}
