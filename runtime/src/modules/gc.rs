//! The `gc` module. The collector has two generations, so Python's 1 and 2 both stand for a full collection.

use std::cell::Cell;

use super::NativeModule;
use crate::memory::{Flag, Locked, collector};
use crate::prelude::*;
use crate::types::str::intern;

pub static MODULE: NativeModule = NativeModule {
    name: "gc",
    doc: "The collector of reference cycles.",
    functions: &[functions::MEMBERS],
    types: &[],
    init,
};

static CALLBACKS: Lazy<Obj<List>> = Lazy::new();
/// For each generation: the number of collections, and of the objects that they freed.
static TOTALS: Locked<[Cell<(usize, usize)>; 3]> = Locked::new([const { Cell::new((0, 0)) }; 3]);
/// Kept for the program to read back. Full collections are paced by the growth of the heap.
static OLD_THRESHOLDS: Locked<Cell<(i64, i64)>> = Locked::new(Cell::new((10, 10)));

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    globals.set_name(name!("callbacks"), CALLBACKS.get(|| List::from_vec(Vec::new())).to_value());
    globals.set_name(name!("garbage"), Vec::new().into());
    for (name, flag) in [("STATS", 1), ("COLLECTABLE", 2), ("UNCOLLECTABLE", 4), ("SAVEALL", 32), ("LEAK", 38)] {
        globals.set_name(&intern::text(&format!("DEBUG_{name}")), flag.into());
    }
    Ok(())
}

fn counts(entries: [(&str, usize); 3]) -> Value {
    let dict = Dict::new();
    entries.into_iter().for_each(|(name, count)| dict.set_name(&intern::text(name), count.into()));
    dict.into()
}

fn notify(phase: &str, generation: usize, collected: usize) {
    for callback in CALLBACKS.peek().into_iter().flat_map(|callbacks| callbacks.iter()) {
        let details = counts([("generation", generation), ("collected", collected), ("uncollectable", 0)]);
        if let Err(raised) = ops::call(&callback, [&phase.into(), &details]) {
            exceptions::report_unraisable(raised, "while calling GC callback", &callback);
        }
    }
}

/// A collection that the program can observe. `generation` is below 3.
pub(crate) fn collect(generation: usize) -> usize {
    static IS_RUNNING: Locked<Cell<bool>> = Locked::new(Cell::new(false));
    if IS_RUNNING.replace(true) {
        return 0;
    }
    notify("start", generation, 0);
    let collected = collector::collect(generation > 0);
    TOTALS[generation].update(|(runs, total)| (runs + 1, total + collected));
    notify("stop", generation, collected);
    IS_RUNNING.set(false);
    collected
}

fn referents(object: &Value) -> Vec<Value> {
    let mut found = Vec::new();
    collector::trace_object(object, &mut |child| found.extend((!child.is_unbound()).then(|| child.clone())));
    found
}

#[builtins("gc")]
mod functions {
    use super::*;

    /// Frees the cycles that nothing can reach, and returns the number of objects in them.
    #[def("collect(generation=2)")]
    fn collect_now(generation: i64) -> PyResult<usize> {
        if !(0..3).contains(&generation) {
            fail!(ValueError, "invalid generation");
        }
        Ok(collect(generation as usize))
    }

    /// Turns automatic collection on.
    #[def("enable()")]
    fn enable() {
        collector::ENABLED.set(true);
        collector::reconsider();
    }

    /// Turns automatic collection off.
    #[def("disable()")]
    fn disable() {
        collector::ENABLED.set(false);
    }

    /// Whether collection is automatic.
    #[def("isenabled()")]
    fn is_enabled() -> bool {
        collector::ENABLED.get()
    }

    /// The thresholds. The first is the number of new objects that starts a collection.
    #[def("get_threshold()")]
    fn threshold() -> (usize, i64, i64) {
        (collector::THRESHOLD.get(), OLD_THRESHOLDS.get().0, OLD_THRESHOLDS.get().1)
    }

    /// Sets the thresholds. A first one of zero turns automatic collection off.
    #[def("set_threshold(threshold0, threshold1=..., threshold2=..., /)")]
    fn set_threshold(young: i64, middle: Option<i64>, old: Option<i64>) {
        collector::THRESHOLD.set(young.max(0) as usize);
        OLD_THRESHOLDS.update(|before| (middle.unwrap_or(before.0), old.unwrap_or(before.1)));
        collector::reconsider();
    }

    /// The counts that are compared with the thresholds.
    #[def("get_count()")]
    fn count() -> (usize, usize, usize) {
        (collector::young_count(), 0, 0)
    }

    /// What the collections of each generation have done.
    #[def("get_stats()")]
    fn statistics() -> Vec<Value> {
        let entry = |(runs, total)| counts([("collections", runs), ("collected", total), ("uncollectable", 0)]);
        TOTALS.iter().map(Cell::get).map(entry).collect()
    }

    /// The debugging flags, of which none is ever set.
    #[def("get_debug()")]
    fn debug() -> i64 {
        0
    }

    /// Takes only zero: the collector has no debugging output.
    #[def("set_debug(flags, /)")]
    fn set_debug(flags: i64) -> PyResult<()> {
        if flags != 0 {
            fail!(NotImplementedError, "the collector of a compiled program has no debugging flags");
        }
        Ok(())
    }

    /// The objects that the collector tracks. Generation 0 has the young ones, and 2 the rest.
    #[def("get_objects(generation=None)")]
    fn objects(generation: Option<i64>) -> PyResult<Vec<Value>> {
        let mut objects = collector::tracked_objects();
        let old = objects.len() - collector::young_count();
        match generation {
            None => {}
            Some(..0) => fail!(ValueError, "generation parameter cannot be negative"),
            Some(0) => drop(objects.drain(..old)),
            Some(1) => objects.clear(),
            Some(2) => objects.truncate(old),
            Some(3..) => {
                fail!(ValueError, "generation parameter must be less than the number of available generations (3)")
            }
        }
        Ok(objects)
    }

    /// The objects that any of these refers to.
    #[def("get_referents(*objs)")]
    fn all_referents(objects: &[Value]) -> Vec<Value> {
        objects.iter().flat_map(referents).collect()
    }

    /// The tracked objects that refer to any of these.
    #[def("get_referrers(*objs)")]
    fn referrers(targets: &[Value]) -> Vec<Value> {
        let mut objects = collector::tracked_objects();
        objects.retain(|object| referents(object).iter().any(|child| targets.iter().any(|target| target.is(child))));
        objects
    }

    /// Whether the collector tracks the object.
    #[def("is_tracked(obj, /)")]
    fn is_tracked(object: &Value) -> bool {
        collector::is_tracked(object)
    }

    /// Whether the object's finaliser has run.
    #[def("is_finalized(obj, /)")]
    fn is_finalized(object: &Value) -> bool {
        object.has_flag(Flag::Finalized)
    }
}
