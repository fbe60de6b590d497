//! The attributes of `sys` that describe the language, the implementation and the platform.

use crate::import;
use crate::prelude::*;

/// The release of Python whose behaviour ophid has.
const VERSION: (u32, u32, u32) = (3, 14, 0);
/// The last byte says "final release".
const HEX_VERSION: u32 = VERSION.0 << 24 | VERSION.1 << 16 | VERSION.2 << 8 | 0xF0;

pub fn facts() -> PyResult<Vec<(&'static str, Value)>> {
    let (major, minor, micro) = VERSION;
    let mut native_names: Vec<_> = import::native_names().collect();
    native_names.sort_unstable();
    let platform = if cfg!(target_os = "macos") { "darwin" } else { std::env::consts::OS };
    // `platform` parses this shape.
    let version = format!("{major}.{minor}.{micro} (ophid-{}) [Rust]", env!("CARGO_PKG_VERSION"));
    Ok(vec![
        ("version", version.into()),
        ("hexversion", HEX_VERSION.into()),
        ("api_version", 1013.into()),
        ("copyright", "Copyright (c) the ophid contributors.".into()),
        ("platform", platform.into()),
        ("platlibdir", "lib".into()),
        ("abiflags", "".into()),
        ("_framework", "".into()),
        ("_home", Value::NONE),
        ("byteorder", if cfg!(target_endian = "little") { "little" } else { "big" }.into()),
        ("maxsize", isize::MAX.into()),
        ("maxunicode", u32::from(char::MAX).into()),
        ("float_repr_style", "short".into()),
        ("builtin_module_names", Tuple::from_vec(native_names.into_iter().map(Value::from).collect()).into()),
    ])
}
