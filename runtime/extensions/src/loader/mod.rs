//! Loads extension modules.

mod libraries;

use std::cell::RefCell;
use std::collections::BTreeMap;

pub use libraries::open_library;
use ophid_runtime::exec::foreign_threads;
use ophid_runtime::import;
use ophid_runtime::memory::Locked;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::object::foreign::{self, Bridge};
use ophid_runtime::os::path;
use ophid_runtime::types::str::intern;

use crate::api::modules;
use crate::boundary::finish_with;
use crate::classes::{self, describe};
use crate::mirror::{collector, containers, lifetime};
use crate::prelude::*;

static BRIDGE: Bridge = Bridge {
    adopt: lifetime::adopt,
    adopt_or_part: lifetime::adopt_or_part,
    free: lifetime::free,
    references: collector::references,
    trace: collector::trace,
    release: collector::release,
    before_collection: collector::before_collection,
    will_change: containers::will_change,
    catch_up: containers::catch_up,
    class_changed: classes::class_changed,
    retyped: classes::retyped,
    describe: describe::describe,
    set_module: describe::set_module,
};

/// Makes the C API ready for use.
pub fn start() -> PyResult<()> {
    static STARTED: Lazy<()> = Lazy::new();
    if STARTED.peek().is_none() {
        foreign::install(&BRIDGE);
        classes::export_statics()?;
        foreign_threads::expect();
        STARTED.get(|| ());
    }
    Ok(())
}

fn import_error(message: String, name: &Obj<Str>, file: &Value) -> Raised {
    let error = Exception::new(&exc::ImportError, &[message.into()]);
    let named = ops::set_attr(error.as_value(), name!("name"), name.as_value());
    named
        .and_then(|()| ops::set_attr(error.as_value(), name!("path"), file))
        .map_or_else(|raised| raised, |()| exceptions::raise(error))
}

fn entry_point_name(name: &Obj<Str>) -> PyResult<String> {
    let last = name.to_utf8()?.rsplit('.').next().unwrap_or_default();
    if last.is_ascii() {
        return Ok(format!("PyInit_{last}"));
    }
    let encoded = ophid_runtime::codecs::encode(&Str::from_text(last), "punycode", "strict")?;
    Ok(format!("PyInitU_{}", String::from_utf8_lossy(encoded.as_slice()).replace('-', "_")))
}

fn create(spec: &Value) -> PyResult {
    type FileAndName = (Vec<u8>, String);
    /// An entry point that makes its module itself expects to be called once.
    static SINGLE: Locked<RefCell<BTreeMap<FileAndName, Value>>> = Locked::new(RefCell::new(BTreeMap::new()));
    start()?;
    let (name, file) = (ops::str(&ops::get_attr(spec, name!("name"))?)?, ops::get_attr(spec, name!("origin"))?);
    let (key, symbol) = ((path::native(&file)?, name.to_string()), entry_point_name(&name)?);
    if let Some(module) = SINGLE.borrow().get(&key) {
        return Ok(module.clone());
    }
    let library = open_library(Some(&key.0), libc::RTLD_NOW).map_err(|reason| import_error(reason, &name, &file))?;
    let Some(entry_point) = library.entry_point(&symbol) else {
        return Err(import_error(
            format!("dynamic module does not define module export function ({symbol})"),
            &name,
            &file,
        ));
    };
    let made = modules::as_package_member(&name, || finish_with(|| entry_point()))?;
    let Some(made) = made else { fail!(SystemError, "initialization of {name} failed without raising an exception") };
    if let Some(definition) = modules::as_definition(&made) {
        return modules::from_definition(definition, spec);
    }
    let module = value_of(&made)?;
    modules::register(&made);
    ops::set_attr(&module, name!("__file__"), &file).unless(&exc::Exception)?;
    import::modules().set_name(&intern::object(&name), module.clone());
    SINGLE.borrow_mut().insert(key, module.clone());
    Ok(module)
}

pub mod _extensions {
    use super::*;

    pub static MODULE: NativeModule = NativeModule {
        name: "_extensions",
        doc: "Loads C extensions for the import system.",
        functions: &[functions::MEMBERS],
        types: &[],
        init: |_| Ok(()),
    };

    #[builtins("_extensions")]
    mod functions {
        use super::*;

        /// Loads the library that a spec names, and makes its module.
        #[def("create(spec, /)")]
        fn create(spec: &Value) -> PyResult {
            crate::loader::create(spec)
        }

        /// Fills a module that create() has made, unless it is filled.
        #[def("execute(module, /)")]
        fn execute(module: &Value) -> PyResult<()> {
            modules::execute_once(module)
        }
    }
}
