//! The ways in which tools outside the process attach to CPython, none of which a compiled program has.

use crate::prelude::*;

#[builtins("sys")]
pub(super) mod members {
    use super::*;

    /// False: neither is available.
    #[def("is_remote_debug_enabled()")]
    #[def("is_stack_trampoline_active()")]
    fn is_attached() -> bool {
        false
    }

    /// Fails: a profiler sees compiled functions without a trampoline.
    #[def("activate_stack_trampoline(backend, /)")]
    fn activate_trampoline(_backend: &str) -> PyResult<()> {
        fail!(ValueError, "perf trampoline not available")
    }

    /// Does nothing, as there is never a trampoline.
    #[def("deactivate_stack_trampoline()")]
    fn deactivate_trampoline() {}
}
