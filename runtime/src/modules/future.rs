//! The `__future__` module. The compiler has acted on a future statement; this gives it something to import.

use super::NativeModule;
use crate::object::instance;
use crate::prelude::*;
use crate::types::str::intern;

pub static MODULE: NativeModule = NativeModule {
    name: "__future__",
    doc: "When each change to the language became optional, and when mandatory.",
    functions: &[],
    types: &[&FEATURE],
    init,
};

static FEATURE: TypeDef = TypeDef::of::<Feature>("__future__._Feature").members(&[feature::MEMBERS]).has_dict();

#[derive(Trace, Payload)]
#[payload(FEATURE)]
struct Feature;

/// The major and minor version, the level and the serial number.
type Release = (u8, u8, &'static str, u8);

const PYTHON_3: Option<Release> = Some((3, 0, "alpha", 0));
const FEATURES: [(&str, Release, Option<Release>, &str, u32); 10] = [
    ("nested_scopes", (2, 1, "beta", 1), Some((2, 2, "alpha", 0)), "CO_NESTED", 1 << 4),
    ("generators", (2, 2, "alpha", 1), Some((2, 3, "final", 0)), "CO_GENERATOR_ALLOWED", 0),
    ("division", (2, 2, "alpha", 2), PYTHON_3, "CO_FUTURE_DIVISION", 1 << 17),
    ("absolute_import", (2, 5, "alpha", 1), PYTHON_3, "CO_FUTURE_ABSOLUTE_IMPORT", 1 << 18),
    ("with_statement", (2, 5, "alpha", 1), Some((2, 6, "alpha", 0)), "CO_FUTURE_WITH_STATEMENT", 1 << 19),
    ("print_function", (2, 6, "alpha", 2), PYTHON_3, "CO_FUTURE_PRINT_FUNCTION", 1 << 20),
    ("unicode_literals", (2, 6, "alpha", 2), PYTHON_3, "CO_FUTURE_UNICODE_LITERALS", 1 << 21),
    ("barry_as_FLUFL", (3, 1, "alpha", 2), Some((4, 0, "alpha", 0)), "CO_FUTURE_BARRY_AS_BDFL", 1 << 22),
    ("generator_stop", (3, 5, "beta", 1), Some((3, 7, "alpha", 0)), "CO_FUTURE_GENERATOR_STOP", 1 << 23),
    ("annotations", (3, 7, "beta", 1), None, "CO_FUTURE_ANNOTATIONS", 1 << 24),
];

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    let version = |(major, minor, level, serial): Release| {
        Tuple::of([major.into(), minor.into(), 0.into(), level.into(), serial.into()])
    };
    for (name, optional, mandatory, flag_name, flag) in FEATURES {
        let feature = Value::new(Feature);
        instance::set(&feature, name!("optional"), version(optional).into());
        instance::set(&feature, name!("mandatory"), mandatory.map(version).into());
        instance::set(&feature, name!("compiler_flag"), flag.into());
        globals.set_name(&intern::text(name), feature);
        globals.set_name(&intern::text(flag_name), flag.into());
    }
    let names = FEATURES.map(|(name, ..)| Value::from(name));
    globals.set_name(name!("all_feature_names"), names.to_vec().into());
    globals.set_name(name!("__all__"), [&["all_feature_names".into()], &names[..]].concat().into());
    Ok(())
}

#[builtins("_Feature")]
mod feature {
    use crate::prelude::*;

    /// The first release that accepted the future statement.
    #[def("getOptionalRelease(self, /)")]
    fn optional(this: &Value) -> PyResult {
        ops::get_attr(this, name!("optional"))
    }

    /// The release that made the feature part of the language, or None.
    #[def("getMandatoryRelease(self, /)")]
    fn mandatory(this: &Value) -> PyResult {
        ops::get_attr(this, name!("mandatory"))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> PyResult<String> {
        let fields = Value::from((optional(this)?, mandatory(this)?, ops::get_attr(this, name!("compiler_flag"))?));
        Ok(format!("_Feature{}", ops::repr(&fields)?))
    }
}
