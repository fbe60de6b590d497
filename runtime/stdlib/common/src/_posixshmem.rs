//! `_posixshmem`: named blocks of memory that processes share.

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

use crate::os::calls;
use crate::system::{self, Int};

pub static MODULE: NativeModule = NativeModule {
    name: "_posixshmem",
    doc: "Shared memory. Use it through multiprocessing.shared_memory.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};

#[builtins("_posixshmem")]
mod functions {
    use super::*;

    /// A descriptor for a block.
    #[def("shm_open(path, flags, mode=511)")]
    fn shm_open(name: &Value, Int(flags): Int, Int(mode): Int) -> PyResult<i64> {
        calls::shm_open(&system::encode(name)?, flags, mode as u32)
            .map_err(|error| exceptions::os_error(&error, &[name]))
    }

    /// Removes a block's name from the system.
    #[def("shm_unlink(path, /)")]
    fn shm_unlink(name: &Value) -> PyResult<()> {
        calls::shm_unlink(&system::encode(name)?).map(drop).map_err(|error| exceptions::os_error(&error, &[name]))
    }
}
