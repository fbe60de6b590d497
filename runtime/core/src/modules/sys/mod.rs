//! The `sys` module. It is made when something first asks for it, which a program that only prints never does.

mod attaching;
mod audit;
mod functions;
mod info;
mod jit;
#[cfg(windows)]
mod windows;

pub use audit::audit;

use super::NativeModule;
use crate::import;
use crate::io::standard::{self, Stream};
use crate::os::path;
use crate::prelude::*;
use crate::types::str::intern;

pub static MODULE: NativeModule = NativeModule {
    name: "sys",
    doc: "The state of the running program, and facts about its implementation.",
    functions: &[
        functions::members::MEMBERS,
        audit::members::MEMBERS,
        attaching::members::MEMBERS,
        exceptions::hooks::MEMBERS,
        crate::types::generator::hooks::functions::MEMBERS,
        #[cfg(windows)]
        windows::members::MEMBERS,
    ],
    types: &[],
    init,
};

static GLOBALS: Lazy<Obj<Dict>> = Lazy::new();

pub fn module() -> &'static Value {
    static MADE: Lazy<Value> = Lazy::new();
    MADE.get(|| {
        let make = || import::adopt(&MODULE, GLOBALS.get(Dict::new)).map_err(Raised::catch).unwrap_or_default();
        exceptions::keeping_pending(make)
    })
}

/// Its globals, if it has been made. Until then, every attribute has its default value.
#[inline]
pub fn peek() -> Option<&'static Obj<Dict>> {
    GLOBALS.peek()
}

pub fn dict() -> &'static Obj<Dict> {
    peek().unwrap_or_else(|| {
        module();
        GLOBALS.get(Dict::new)
    })
}

/// `None` if there is no such attribute.
pub fn get(name: &str) -> Option<Value> {
    dict().get_name(&intern::text(name))
}

pub fn set(name: &str, value: Value) {
    dict().set_name(&intern::text(name), value);
}

fn submodule(native: &NativeModule) -> PyResult {
    let globals = Dict::new();
    let module = crate::types::module::create(&intern::text(native.name), globals.clone());
    native.fill(&module, &globals).map(|()| module)
}

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    let arguments = std::env::args_os().map(|argument| path::decode(&argument).map(Value::from));
    let arguments = arguments.collect::<PyResult<Vec<_>>>()?;
    let (executable, bundle) = (Value::from(path::decode(path::executable())?), Value::from(path::bundle()));
    for name in ["prefix", "exec_prefix", "base_prefix", "base_exec_prefix"] {
        set(name, bundle.clone());
    }
    let state = [
        ("argv", arguments.clone().into()),
        ("orig_argv", arguments.into()),
        ("_base_executable", executable.clone()),
        ("executable", executable),
        ("modules", import::modules().to_value()),
        ("path", Vec::from(import::Folder::ALL.map(|folder| path::folder(folder).into())).into()),
        ("meta_path", import::default_meta_path().into()),
        ("path_hooks", Vec::new().into()),
        ("path_importer_cache", Dict::new().into()),
        ("warnoptions", Vec::new().into()),
        ("_xoptions", Dict::new().into()),
        ("dont_write_bytecode", Value::TRUE),
        ("pycache_prefix", Value::NONE),
        ("_jit", submodule(&jit::MODULE)?),
    ];
    state.into_iter().chain(info::facts()?).for_each(|(name, value)| set(name, value));
    if let Some(tracer) = crate::exec::tracing::tracer() {
        set("monitoring", submodule(tracer.monitoring)?);
        tracer.sys.add_members(&import::modules().get_name(name!("sys")).unwrap_or_default(), globals)?;
    }
    for stream in Stream::ALL {
        dict().set_name(stream.name(), standard::original(stream).clone());
    }
    for name in ["stdin", "stdout", "stderr", "displayhook", "excepthook", "unraisablehook", "breakpointhook"] {
        get(name).into_iter().for_each(|original| set(&format!("__{name}__"), original));
    }
    Ok(())
}

/// Leaves the exception that ended the program where an exit function can find it.
pub(crate) fn record_uncaught(exception: &Obj<Exception>) {
    set("last_exc", exception.to_value());
    set("last_type", exception.as_value().class().into());
    set("last_value", exception.to_value());
    set("last_traceback", exception.traceback.get().into());
}

/// Lets go of the attributes through which the program's objects are most often still held at exit.
pub(crate) fn forget_program() {
    let names = "path argv last_exc last_type last_value last_traceback path_hooks path_importer_cache meta_path";
    names.split(' ').for_each(|name| set(name, Value::NONE));
    for stream in Stream::ALL {
        dict().set_name(stream.name(), standard::original(stream).clone());
    }
}

/// Lets go of everything but the streams and the hooks that report an error.
pub(crate) fn release_all() {
    for item in dict().items() {
        let is_needed = standard::is_original(&item.value) || item.value.downcast::<crate::call::Builtin>().is_some();
        if let Some(name) = item.key.downcast::<Str>().filter(|_| !is_needed) {
            dict().set_name(name, Value::NONE);
        }
    }
}
