//! `math`

mod elementary;
mod floats;
mod gamma;
mod integers;
mod sums;

use std::f64::consts;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

pub static MODULE: NativeModule = NativeModule {
    name: "math",
    doc: "Mathematical functions on real numbers and integers.",
    functions: &[elementary::MEMBERS, floats::MEMBERS, integers::MEMBERS, sums::MEMBERS],
    types: &[],
    init: add_constants,
};

pub(crate) fn add_constants(globals: &Obj<Dict>) -> PyResult<()> {
    let constants =
        [("pi", consts::PI), ("e", consts::E), ("tau", consts::TAU), ("inf", f64::INFINITY), ("nan", f64::NAN)];
    constants.into_iter().try_for_each(|(name, constant)| globals.insert(&name.into(), constant.into()))
}

#[cold]
pub(crate) fn domain_error() -> Raised {
    error!(ValueError, "math domain error")
}

#[cold]
pub(crate) fn range_error() -> Raised {
    error!(OverflowError, "math range error")
}
