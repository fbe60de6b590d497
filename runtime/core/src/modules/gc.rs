//! The `gc` module.

use std::cell::Cell;
use std::time::Instant;

use super::NativeModule;
use crate::memory::pacing;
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
/// How many collections the next younger generation has had since the middle one, and the old one, were collected.
static OLD_COUNTS: Locked<Cell<(usize, usize)>> = Locked::new(Cell::new((0, 0)));
static GARBAGE: Lazy<Obj<List>> = Lazy::new();
static DEBUG: Locked<Cell<i64>> = Locked::new(Cell::new(0));

const STATS: i64 = 1;
const COLLECTABLE: i64 = 2;
const UNCOLLECTABLE: i64 = 4;
const SAVE_ALL: i64 = 32;

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    globals.set_name(name!("callbacks"), CALLBACKS.get(|| List::from_vec(Vec::new())).to_value());
    globals.set_name(name!("garbage"), GARBAGE.get(|| List::from_vec(Vec::new())).to_value());
    let flags = [
        ("STATS", STATS),
        ("COLLECTABLE", COLLECTABLE),
        ("UNCOLLECTABLE", UNCOLLECTABLE),
        ("SAVEALL", SAVE_ALL),
        ("LEAK", COLLECTABLE | UNCOLLECTABLE | SAVE_ALL),
    ];
    for (name, flag) in flags {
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

fn is_debugging(flag: i64) -> bool {
    DEBUG.get() & flag != 0
}

fn log(message: &str) {
    crate::io::standard::write_error(&Str::from_text(&format!("gc: {message}\n")));
}

fn announce(generation: usize) -> Instant {
    let [young, middle, old, permanent] = [0, 1, 2, collector::PERMANENT].map(collector::count);
    log(&format!("collecting generation {generation}..."));
    log(&format!("objects in each generation: {young} {middle} {old}"));
    log(&format!("objects in permanent generation: {permanent}"));
    Instant::now()
}

/// Does what the debugging flags ask with the garbage. Tells whether it has been saved.
fn examine(garbage: &[Value]) -> bool {
    if is_debugging(COLLECTABLE) {
        garbage
            .iter()
            .for_each(|object| log(&format!("collectable <{} {:#x}>", object.type_name(), object.identity())));
    }
    let saved = GARBAGE.peek().filter(|_| is_debugging(SAVE_ALL));
    saved.inspect(|saved| garbage.iter().for_each(|object| saved.push(object.clone()))).is_some()
}

/// A collection that the program can observe. `generation` is below 3.
pub(crate) fn collect(generation: usize) -> usize {
    static IS_RUNNING: Locked<Cell<bool>> = Locked::new(Cell::new(false));
    if IS_RUNNING.replace(true) {
        return 0;
    }
    notify("start", generation, 0);
    let start = is_debugging(STATS).then(|| announce(generation));
    OLD_COUNTS.update(|(middle, old)| [(middle + 1, old), (0, old + 1), (0, 0)][generation]);
    let collected = collector::collect_generation(generation, examine);
    if let Some(seconds) = start.map(|start| start.elapsed().as_secs_f64()) {
        log(&format!("done, {collected} unreachable, 0 uncollectable, {seconds:.4}s elapsed"));
    }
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
        pacing::set_enabled(true);
    }

    /// Turns automatic collection off.
    #[def("disable()")]
    fn disable() {
        pacing::set_enabled(false);
    }

    /// Whether collection is automatic.
    #[def("isenabled()")]
    fn is_enabled() -> bool {
        pacing::is_enabled()
    }

    /// The thresholds. The first is the number of new objects that starts a collection.
    #[def("get_threshold()")]
    fn threshold() -> (usize, i64, i64) {
        (pacing::threshold(), OLD_THRESHOLDS.get().0, OLD_THRESHOLDS.get().1)
    }

    /// Sets the thresholds. A first one of zero turns automatic collection off.
    #[def("set_threshold(threshold0, threshold1=..., threshold2=..., /)")]
    fn set_threshold(young: i64, middle: Option<i64>, old: Option<i64>) {
        pacing::set_threshold(young.max(0) as usize);
        OLD_THRESHOLDS.update(|before| (middle.unwrap_or(before.0), old.unwrap_or(before.1)));
    }

    /// The counts that are compared with the thresholds.
    #[def("get_count()")]
    fn count() -> (usize, usize, usize) {
        (collector::count(0), OLD_COUNTS.get().0, OLD_COUNTS.get().1)
    }

    /// What the collections of each generation have done.
    #[def("get_stats()")]
    fn statistics() -> Vec<Value> {
        let entry = |(runs, total)| counts([("collections", runs), ("collected", total), ("uncollectable", 0)]);
        TOTALS.iter().map(Cell::get).map(entry).collect()
    }

    /// The debugging flags.
    #[def("get_debug()")]
    fn debug() -> i64 {
        DEBUG.get()
    }

    /// Sets the debugging flags, whose names begin with DEBUG_.
    #[def("set_debug(flags, /)")]
    fn set_debug(flags: i64) -> PyResult<()> {
        crate::os::c_int(flags).map(|_| DEBUG.set(flags))
    }

    /// The objects that the collector tracks, of one generation or of all.
    #[def("get_objects(generation=None)")]
    fn objects(generation: Option<i64>) -> PyResult<Vec<Value>> {
        match generation {
            None | Some(-1) => Ok(collector::tracked_objects()),
            Some(..0) => fail!(ValueError, "generation parameter cannot be negative"),
            Some(generation @ 0..3) => Ok(collector::listed(generation as usize)),
            Some(3..) => {
                fail!(ValueError, "generation parameter must be less than the number of available generations (3)")
            }
        }
    }

    /// Keeps every object that exists now out of later collections.
    #[def("freeze()")]
    fn freeze() {
        collector::freeze();
        OLD_COUNTS.set((0, 0));
    }

    /// Puts the frozen objects into the oldest generation.
    #[def("unfreeze()")]
    fn unfreeze() {
        collector::unfreeze();
    }

    /// The number of frozen objects.
    #[def("get_freeze_count()")]
    fn freeze_count() -> usize {
        collector::count(collector::PERMANENT)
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
        // A built-in class lives for ever, so it is never examined to any purpose.
        collector::is_tracked(object) && !object.downcast::<Class>().is_some_and(|class| class.is_native())
    }

    /// Whether the object's finaliser has run.
    #[def("is_finalized(obj, /)")]
    fn is_finalized(object: &Value) -> bool {
        object.has_flag(Flag::Finalized)
    }
}
