//! What happens after the program's last statement, in CPython's order.

use crate::import;
use crate::io::standard;
use crate::memory::weak::{self, Weak};
use crate::memory::{awaits_finalizer, collector};
use crate::modules::{atexit, builtins, sys};
use crate::object::instance;
use crate::prelude::*;

/// Tells whether the standard streams could be flushed.
pub(super) fn finalize() -> bool {
    wait_for_threads();
    atexit::run_all();
    crate::exec::thread::begin_finalizing();
    let mut is_flushed = standard::flush_at_exit();
    // The system takes the memory back at once, so the heap is taken apart only if the program could tell.
    if collector::any_tracked(awaits_farewell) {
        collector::collect(true);
        sys::forget_program();
        release_modules();
        is_flushed &= standard::flush_at_exit();
    }
    standard::flush_originals();
    is_flushed
}

fn wait_for_threads() {
    if let Some(threading) = import::modules().get_name(name!("threading"))
        && let Err(raised) = ops::call_method(&threading, name!("_shutdown"), [])
    {
        exceptions::report_unraisable(raised, "on threading shutdown", &Value::NONE);
    }
}

fn awaits_farewell(object: &Value) -> bool {
    object.downcast::<Weak>().is_some_and(|weak| weak.callback.is_some())
        || awaits_finalizer(object) && !standard::is_original(object)
}

/// Most modules go as garbage, whose finalisers still find the globals whole. Those that something holds on to are
/// emptied, newest first.
fn release_modules() {
    let modules = import::modules();
    let mut survivors = Vec::new();
    for item in modules.items() {
        let is_essential = item.key.downcast::<Str>().is_some_and(|name| **name == *"sys" || **name == *"builtins");
        if !is_essential && item.value.is_instance(&crate::types::module::MODULE) {
            survivors.push(watch(&item.value));
        }
        if let Some(name) = item.key.downcast::<Str>() {
            modules.set_name(name, Value::NONE);
        }
    }
    modules.clear();
    builtins::forget_added();
    collector::collect(true);
    let survivors = survivors.iter().rev().filter_map(|module| instance::dict(&module.target()?));
    survivors.for_each(|globals| empty(&globals));
    collector::collect(true);
    sys::release_all();
    collector::collect(true);
}

/// Private names go first, which gives a module some say in the order.
fn empty(globals: &Obj<Dict>) {
    let passes: [fn(&[u8]) -> bool; 2] =
        [|name| name.starts_with(b"_") && !name.starts_with(b"__"), |name| name != b"__builtins__"];
    for goes in passes {
        for name in globals.items().filter_map(|item| item.key.into_obj::<Str>().ok()) {
            if goes(name.as_bytes()) {
                globals.set_name(&name, Value::NONE);
            }
        }
    }
}

fn watch(module: &Value) -> Obj<Weak> {
    let reference = Obj::new(Weak::new(None));
    weak::attach(&reference, module);
    reference
}
