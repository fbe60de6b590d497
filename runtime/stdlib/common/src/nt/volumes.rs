//! Drives and volumes.

use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::path;
use ophid_runtime::prelude::*;

use super::path::Path;
use super::{alike, on};
use crate::os::volumes;
use crate::system::attempt;

fn texts(names: &[Vec<u16>]) -> Vec<Value> {
    names.iter().map(|name| path::decode_wide(name).into()).collect()
}

#[builtins("nt")]
pub(super) mod functions {
    use super::*;

    /// The roots of the drives, such as 'C:\\'.
    #[def("listdrives()")]
    fn listdrives() -> PyResult<Vec<Value>> {
        audit("os.listdrives", &[])?;
        Ok(texts(&attempt(volumes::drives)?))
    }

    /// The names of the volumes.
    #[def("listvolumes()")]
    fn listvolumes() -> PyResult<Vec<Value>> {
        audit("os.listvolumes", &[])?;
        Ok(texts(&attempt(volumes::volumes)?))
    }

    /// The places where a volume is mounted.
    #[def("listmounts(volume)")]
    fn listmounts(volume: Path) -> PyResult<Vec<Value>> {
        audit("os.listmounts", std::slice::from_ref(&volume.object))?;
        Ok(texts(&on(&volume, volumes::mount_points)?))
    }

    /// Where the volume that holds a path is mounted.
    #[def("_getvolumepathname(path)")]
    fn mount_point(path: Path) -> PyResult {
        alike(&path, &on(&path, volumes::mount_point)?)
    }

    /// The bytes that the volume of a path has in all, and those that are free.
    #[def("_getdiskusage(path)")]
    fn disk_usage(path: Path) -> PyResult<(u64, u64)> {
        on(&path, volumes::space)
    }

    /// Whether a path is on a Dev Drive.
    #[def("_path_isdevdrive(path)")]
    fn is_on_dev_drive(path: Path) -> PyResult<bool> {
        on(&path, volumes::is_on_dev_drive)
    }
}
