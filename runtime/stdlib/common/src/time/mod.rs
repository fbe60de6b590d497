//! `time`

mod calendar;
mod clocks;
#[cfg(windows)]
mod directives;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::float;

pub static MODULE: NativeModule = NativeModule {
    name: "time",
    doc: "Clocks, and conversions between seconds, calendar fields and text.",
    functions: &[
        clocks::MEMBERS,
        calendar::MEMBERS,
        #[cfg(unix)]
        clocks::unix::MEMBERS,
        #[cfg(unix)]
        calendar::unix::MEMBERS,
    ],
    types: &[&calendar::STRUCT_TIME],
    init,
};

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    #[cfg(unix)]
    for (name, clock) in clocks::NAMED {
        globals.insert(&(*name).into(), (*clock).into())?;
    }
    globals.set_name(name!("_STRUCT_TM_ITEMS"), 11.into());
    calendar::describe_zone(globals)
}

/// A number of seconds in parts of which `per_second` make one. `None` if that is too large.
pub(crate) fn to_ticks(seconds: &Value, per_second: i64, round: fn(f64) -> f64) -> PyResult<Option<i64>> {
    let Some(float) = float::of(seconds) else {
        let whole = ops::to_i64(seconds).unless(&exc::OverflowError)?;
        return Ok(whole.and_then(|whole| whole.checked_mul(per_second)));
    };
    if float.is_nan() {
        fail!(ValueError, "Invalid value NaN (not a number)");
    }
    let ticks = round(float * per_second as f64);
    Ok((i64::MIN as f64..i64::MAX as f64).contains(&ticks).then_some(ticks as i64))
}

fn system_error(error: std::io::Error) -> Raised {
    exceptions::os_error(&error, &[])
}
