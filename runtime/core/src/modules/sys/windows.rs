//! What `sys` has only on Windows.

use crate::os::windows;
use crate::prelude::*;
use crate::record;
use crate::types::tuple::record;

static VERSION: TypeDef = record!(
    VERSION,
    "sys.getwindowsversion",
    ["major", "minor", "build", "platform", "service_pack"],
    ["service_pack_major", "service_pack_minor", "suite_mask", "product_type", "platform_version"],
)
.members(record::SEALED);

#[builtins("sys")]
pub(super) mod members {
    use super::*;

    /// The version of Windows that the program runs on.
    #[def("getwindowsversion()")]
    fn version() -> PyResult {
        let release = windows::release();
        let (major, minor, build) = release.version;
        let fields = [
            major.into(),
            minor.into(),
            build.into(),
            release.platform.into(),
            release.service_pack.into(),
            release.service_pack_version.0.into(),
            release.service_pack_version.1.into(),
            release.suites.into(),
            release.product_type.into(),
            release.version.into(),
        ];
        record::new(&VERSION, &fields)
    }
}
