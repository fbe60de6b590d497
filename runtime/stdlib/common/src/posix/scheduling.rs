//! How Linux shares its processors among processes.

use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;
use ophid_runtime::record;
use ophid_runtime::types::tuple::record;

use crate::os::calls::{self, Plain};
use crate::os::linux;
use crate::os::time::from_timespec;
use crate::system::Int;

pub static PARAMETERS: TypeDef = record!(PARAMETERS, "posix.sched_param", ["sched_priority"], [])
    .members(&[record::METHODS, methods::MEMBERS])
    .doc("The priority that goes with a scheduling policy.");

pub fn parameters(given: &Value) -> PyResult<libc::sched_param> {
    if !given.class().is(PARAMETERS.class()) {
        fail!(TypeError, "must have a sched_param object");
    }
    let mut parameters = libc::sched_param::zeroed();
    parameters.sched_priority = Int::of(&record::field(given, 0))?;
    Ok(parameters)
}

#[builtins("sched_param")]
mod methods {
    use super::*;

    #[def("__new__(cls, sched_priority)")]
    fn new(_class: &Obj<Class>, priority: &Value) -> PyResult {
        record::new(&PARAMETERS, std::slice::from_ref(priority))
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Value) -> Value {
        (this.class(), Tuple::of([record::field(this, 0)])).into()
    }
}

#[builtins("posix")]
pub(super) mod functions {
    use super::*;

    /// Chooses the processors on which a process may run.
    #[def("sched_setaffinity(pid, mask, /)")]
    fn sched_setaffinity(Int(process): Int, processors: &Value) -> PyResult<()> {
        let mut words = [0; 128];
        for processor in ops::items(processors)? {
            let Ok(bit) = usize::try_from(Int::of(&processor?)?) else { fail!(ValueError, "negative CPU number") };
            words.get_mut(bit / 64).into_iter().for_each(|word| *word |= 1 << (bit % 64));
        }
        linux::set_affinity(process, &words).map(drop).map_err(failure)
    }

    /// The highest priority that a policy allows.
    #[def("sched_get_priority_max(policy)")]
    fn sched_get_priority_max(Int(policy): Int) -> PyResult<i64> {
        calls::sched_get_priority_max(policy).map_err(failure)
    }

    /// The lowest priority that a policy allows.
    #[def("sched_get_priority_min(policy)")]
    fn sched_get_priority_min(Int(policy): Int) -> PyResult<i64> {
        calls::sched_get_priority_min(policy).map_err(failure)
    }

    /// The scheduling policy of a process.
    #[def("sched_getscheduler(pid, /)")]
    fn sched_getscheduler(Int(process): Int) -> PyResult<i64> {
        calls::sched_getscheduler(process).map_err(failure)
    }

    /// Sets the scheduling policy of a process, and its priority.
    #[def("sched_setscheduler(pid, policy, param, /)")]
    fn sched_setscheduler(Int(process): Int, Int(policy): Int, given: &Value) -> PyResult<()> {
        calls::sched_setscheduler(process, policy, &parameters(given)?).map(drop).map_err(failure)
    }

    /// The priority of a process, as a sched_param.
    #[def("sched_getparam(pid, /)")]
    fn sched_getparam(Int(process): Int) -> PyResult {
        let mut found = libc::sched_param::zeroed();
        calls::sched_getparam(process, &mut found).map_err(failure)?;
        record::new(&PARAMETERS, &[found.sched_priority.into()])
    }

    /// Sets the priority of a process.
    #[def("sched_setparam(pid, param, /)")]
    fn sched_setparam(Int(process): Int, given: &Value) -> PyResult<()> {
        calls::sched_setparam(process, &parameters(given)?).map(drop).map_err(failure)
    }

    /// The seconds that a process may run in each turn under SCHED_RR.
    #[def("sched_rr_get_interval(pid, /)")]
    fn sched_rr_get_interval(Int(process): Int) -> PyResult<f64> {
        let mut turn = libc::timespec::zeroed();
        calls::sched_rr_get_interval(process, &mut turn).map_err(failure)?;
        Ok(from_timespec(turn) as f64 / 1e9)
    }
}
