//! `_tracemalloc`. The allocator keeps no records, so tracing cannot start, and the rest says that it is off.

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

pub static MODULE: NativeModule = NativeModule {
    name: "_tracemalloc",
    doc: "Tells that allocations are not being traced. Use it through tracemalloc.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};

#[builtins("_tracemalloc")]
mod functions {
    use super::*;

    /// Fails: a compiled program cannot trace its allocations.
    #[def("start(nframe=1, /)")]
    fn start(_frames: i64) -> PyResult<()> {
        fail!(NotImplementedError, "a compiled program cannot trace its allocations")
    }

    /// Whether allocations are being traced, which they never are.
    #[def("is_tracing()")]
    fn is_tracing() -> bool {
        false
    }

    /// Does nothing, as tracing is off.
    #[def("stop()")]
    #[def("clear_traces()")]
    #[def("reset_peak()")]
    fn reset() {}

    /// The most frames that a trace would have.
    #[def("get_traceback_limit()")]
    fn limit() -> i64 {
        1
    }

    /// The present and the greatest size of the traced blocks, of which there are none.
    #[def("get_traced_memory()")]
    fn traced_size() -> (i64, i64) {
        (0, 0)
    }

    /// The bytes that the traces take, of which there are none.
    #[def("get_tracemalloc_memory()")]
    fn own_size() -> i64 {
        0
    }

    /// The traces, of which there are none.
    #[def("_get_traces()")]
    fn traces() -> Vec<Value> {
        Vec::new()
    }

    /// None, which stands for an object that was not traced.
    #[def("_get_object_traceback(obj, /)")]
    fn trace_of(_object: &Value) {}
}
