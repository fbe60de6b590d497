//! The attributes of `sys` that describe the language, the implementation and the platform.

use ophid_bytecode::standard::{self, VERSION};

use crate::prelude::*;
use crate::types::int::{DEFAULT_MAX_STR_DIGITS, STR_DIGITS_THRESHOLD};
use crate::types::namespace;
use crate::types::str::intern;
use crate::types::tuple::record;
use crate::{import, record};

/// The last byte says "final release".
const HEX_VERSION: u32 = VERSION.0 << 24 | VERSION.1 << 16 | VERSION.2 << 8 | 0xF0;

/// On Windows, `sysconfig` looks for the architecture here.
const COMPILER: &str = if cfg!(all(windows, target_arch = "x86_64")) { "[Rust 64 bit (AMD64)]" } else { "[Rust]" };

/// Makes the one instance of a new struct sequence. After a `;` come the fields that are only attributes.
macro_rules! described {
    ($name:literal: $($item:ident = $value:expr),* $(; $($hidden:ident = $hidden_value:expr),*)?) => {{
        static DEF: TypeDef =
            record!(DEF, $name, [$(stringify!($item)),*], [$($(stringify!($hidden)),*)?]).members(record::SEALED);
        record::new(&DEF, &[$(Value::from($value),)* $($(Value::from($hidden_value)),*)?])
    }};
}

/// A compiled program has no interpreter options.
fn flags() -> PyResult {
    let is_random = i32::from(std::env::var_os("PYTHONHASHSEED").is_none_or(|seed| seed != "0"));
    let is_utf8 = i32::from(cfg!(windows) && crate::os::command_line::is_utf8_mode());
    described!("sys.flags":
        debug = 0, inspect = 0, interactive = 0, optimize = 0, dont_write_bytecode = 1, no_user_site = 1, no_site = 1,
        ignore_environment = 0, verbose = 0, bytes_warning = 0, quiet = 0, hash_randomization = is_random,
        isolated = 0, dev_mode = false, utf8_mode = is_utf8, warn_default_encoding = 0, safe_path = true,
        int_max_str_digits = DEFAULT_MAX_STR_DIGITS;
        gil = (), thread_inherit_context = 0, context_aware_warnings = 0
    )
}

/// `int_info` has CPython's digits, which programs use only to choose the sizes of numbers.
fn numbers() -> PyResult<[(&'static str, Value); 3]> {
    let float = described!("sys.float_info":
        max = f64::MAX, max_exp = f64::MAX_EXP, max_10_exp = f64::MAX_10_EXP, min = f64::MIN_POSITIVE,
        min_exp = f64::MIN_EXP, min_10_exp = f64::MIN_10_EXP, dig = f64::DIGITS, mant_dig = f64::MANTISSA_DIGITS,
        epsilon = f64::EPSILON, radix = f64::RADIX, rounds = 1
    )?;
    let int = described!("sys.int_info":
        bits_per_digit = 30, sizeof_digit = 4, default_max_str_digits = DEFAULT_MAX_STR_DIGITS,
        str_digits_check_threshold = STR_DIGITS_THRESHOLD
    )?;
    let algorithm =
        if std::env::var("PYTHONHASHSEED").is_ok_and(|seed| seed != "random") { "siphash13" } else { "foldhash" };
    let hash = described!("sys.hash_info":
        width = 64, modulus = (1_i64 << 61) - 1, inf = 314_159, nan = 0, imag = 1_000_003, algorithm = algorithm,
        hash_bits = 64, seed_bits = 128, cutoff = 0
    )?;
    Ok([("float_info", float), ("int_info", int), ("hash_info", hash)])
}

fn implementation(version: &Value) -> Value {
    let attributes = Dict::new();
    let described = [
        ("name", "ophid".into()),
        ("cache_tag", format!("ophid-{}{}", VERSION.0, VERSION.1).into()),
        ("version", version.clone()),
        ("hexversion", HEX_VERSION.into()),
        ("supports_isolated_interpreters", Value::FALSE),
    ];
    described.into_iter().for_each(|(name, value)| attributes.set_name(&intern::text(name), value));
    namespace::create(attributes)
}

fn standard_names() -> PyResult {
    let names = standard::BUILT_IN.split(' ').chain(standard::ON_THE_PATH.split(' '));
    let names: Vec<_> = names.filter(|name| !standard::OWN.contains(name)).map(Value::from).collect();
    ops::call(crate::types::set::FROZENSET.class().as_value(), [&names.into()])
}

pub fn facts() -> PyResult<Vec<(&'static str, Value)>> {
    let (major, minor, micro) = VERSION;
    let mut native_names: Vec<_> = import::native_names().collect();
    native_names.sort_unstable();
    // `platform` parses this shape.
    let version = format!("{major}.{minor}.{micro} (ophid-{}) {COMPILER}", env!("CARGO_PKG_VERSION"));
    let release = described!("sys.version_info": major = major, minor = minor, micro = micro, releaselevel = "final", serial = 0)?;
    let threads = if cfg!(windows) { "nt" } else { "pthread" };
    let mut facts = vec![
        ("implementation", implementation(&release)),
        ("version_info", release),
        ("flags", flags()?),
        ("thread_info", described!("sys.thread_info": name = threads, lock = (), version = ())?),
        ("version", version.into()),
        ("hexversion", HEX_VERSION.into()),
        ("api_version", 1013.into()),
        ("copyright", "Copyright (c) the ophid contributors.".into()),
        ("platform", crate::os::process::PLATFORM.into()),
        ("platlibdir", if cfg!(windows) { "DLLs" } else { "lib" }.into()),
        #[cfg(unix)]
        ("abiflags", "".into()),
        #[cfg(windows)]
        ("winver", format!("{major}.{minor}").into()),
        #[cfg(windows)]
        ("dllhandle", crate::os::windows::own_module().into()),
        #[cfg(windows)]
        ("_vpath", "".into()),
        ("_framework", "".into()),
        ("_home", Value::NONE),
        ("_git", ("ophid", "", "").into()),
        ("stdlib_module_names", standard_names()?),
        ("byteorder", if cfg!(target_endian = "little") { "little" } else { "big" }.into()),
        ("maxsize", isize::MAX.into()),
        ("maxunicode", u32::from(char::MAX).into()),
        ("float_repr_style", "short".into()),
        ("builtin_module_names", Tuple::from_vec(native_names.into_iter().map(Value::from).collect()).into()),
    ];
    facts.extend(numbers()?);
    Ok(facts)
}
