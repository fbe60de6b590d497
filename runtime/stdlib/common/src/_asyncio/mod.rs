//! `_asyncio`: futures and tasks, and the record of which loop and task are running.

mod callbacks;
mod future;
mod future_methods;
mod library;
mod registry;
mod running;
mod stepping;
mod task;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

use self::future::Future;

pub static MODULE: NativeModule = NativeModule {
    name: "_asyncio",
    doc: "The futures and tasks of asyncio.",
    functions: &[running::functions::MEMBERS, registry::functions::MEMBERS, future_methods::functions::MEMBERS],
    types: &[&FUTURE, &TASK],
    init: |_| Ok(()),
};

static FUTURE: TypeDef = TypeDef::of::<Future>("_asyncio.Future")
    .doc("A result that a coroutine can wait for. It belongs to one event loop, and is not thread-safe.")
    .members(&[future_methods::methods::MEMBERS, future_methods::attributes::MEMBERS])
    .has_dict()
    .hides_dict()
    .has_weakrefs()
    .subclassable();
static TASK: TypeDef = TypeDef::of::<Future>("_asyncio.Task")
    .doc("A future for the result of a coroutine, which it runs.")
    .base(&FUTURE)
    .members(&[task::methods::MEMBERS, task::attributes::MEMBERS])
    .subclassable();
