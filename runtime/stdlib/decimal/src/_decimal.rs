//! The module and its constants.

use ophid_runtime::import;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

use crate::arithmetic::{Calculator, MAX_EMAX, MAX_PREC, MIN_EMIN};
use crate::context::{self, CONTEXT};
use crate::decimal::{self, DECIMAL};
use crate::{current, signals};

pub static MODULE: NativeModule = NativeModule {
    name: "_decimal",
    doc: "Decimal floating-point arithmetic.",
    functions: &[current::functions::MEMBERS],
    types: &[&DECIMAL, &CONTEXT],
    init,
};

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    let number = ops::get_attr(&import::module("numbers")?, name!("Number"))?;
    ops::call_method(&number, name!("register"), [DECIMAL.class().as_value()])?;
    for condition in signals::ALL {
        globals.insert(&condition.name.into(), condition.class()?.clone())?;
    }
    for (name, template) in current::templates() {
        globals.insert(&(*name).into(), template.to_value())?;
    }
    for (name, _) in context::rounding_modes() {
        globals.set_name(name, name.to_value());
    }
    let constants: [(&str, Value); _] = [
        ("DecimalTuple", decimal::tuple_class()?.clone()),
        ("HAVE_CONTEXTVAR", true.into()),
        ("HAVE_THREADS", true.into()),
        ("IEEE_CONTEXT_MAX_BITS", current::IEEE_CONTEXT_MAX_BITS.into()),
        ("MAX_PREC", MAX_PREC.into()),
        ("MAX_EMAX", MAX_EMAX.into()),
        ("MIN_EMIN", MIN_EMIN.into()),
        ("MIN_ETINY", Calculator::WIDEST.etiny().into()),
        // The version of the specification, and that of the C library whose behaviour programs expect.
        ("__version__", "1.70".into()),
        ("__libmpdec_version__", "2.5.1".into()),
    ];
    constants.into_iter().try_for_each(|(name, value)| globals.insert(&name.into(), value))
}
