//! `_imp`: what `importlib` asks of the runtime.

use std::hash::Hasher;

use super::{importers, lock, search_path, spec};
use crate::buffer::BytesLike;
use crate::modules::NativeModule;
use crate::os::bundle::{self, Item};
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::module;

/// No version of CPython has this number, so neither takes the other's `.pyc` files for its own.
const PYC_MAGIC: i64 = 0x0A0D_4F50;

pub static MODULE: NativeModule = NativeModule {
    name: "_imp",
    doc: "The parts of the import system that importlib leaves to the runtime.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |globals| {
        globals.set_name(name!("check_hash_based_pycs"), "default".into());
        globals.set_name(name!("pyc_magic_number_token"), PYC_MAGIC.into());
        globals.set_name(name!("bundle_importer"), importers::bundle_importer().clone());
        Ok(())
    },
};

#[builtins]
mod functions {
    use super::*;

    /// Takes the import system's lock, which one thread may do repeatedly.
    #[def("acquire_lock()")]
    fn acquire_lock() -> PyResult<()> {
        lock::acquire(lock::whole()).map(drop)
    }

    /// Undoes one acquire_lock().
    #[def("release_lock()")]
    fn release_lock() -> PyResult<()> {
        if lock::release(lock::whole()) { Ok(()) } else { fail!(RuntimeError, "not holding the import lock") }
    }

    /// Whether any thread holds the import system's lock.
    #[def("lock_held()")]
    fn lock_held() -> bool {
        lock::is_held(lock::whole())
    }

    /// 1 for a module that is written in Rust, -1 if it cannot be made a second time, and otherwise 0.
    #[def("is_builtin(name, /)")]
    fn is_builtin(name: &Obj<Str>) -> i64 {
        let is_native = importers::native_names().any(|native| **name == *native);
        if **name == *"sys" || **name == *"builtins" { -1 } else { is_native.into() }
    }

    /// An empty module for exec_builtin().
    #[def("create_builtin(spec, /)")]
    fn create_builtin(spec: &Value) -> PyResult {
        Ok(module::create(&ops::str(&ops::get_attr(spec, name!("name"))?)?, Dict::new()))
    }

    /// Fills a module that is written in Rust.
    #[def("exec_builtin(mod, /)")]
    fn exec_builtin(module: &Value) -> PyResult<i64> {
        importers::NATIVE.execute(module).map(|()| 0)
    }

    /// False: no module is frozen, and those in the executable have files in its virtual folders.
    #[def("is_frozen(name, /)")]
    fn is_frozen(_name: &Obj<Str>) -> bool {
        false
    }

    /// None, since no module is frozen.
    #[def("find_frozen(name, /, *, withdata=False)")]
    fn find_frozen(_name: &Obj<Str>, _with_data: bool) {}

    /// An empty list, since no module is frozen.
    #[def("_frozen_module_names()")]
    fn frozen_module_names() -> Vec<Value> {
        Vec::new()
    }

    /// Chooses whether frozen modules are used, which changes nothing since there are none.
    #[def("_override_frozen_modules_for_tests(override, /)")]
    fn override_frozen_modules(_choice: i64) {}

    /// What the file of a C extension ends in.
    #[def("extension_suffixes()")]
    fn extension_suffixes() -> Vec<Value> {
        if cfg!(windows) {
            return vec![".pyd".into()];
        }
        ophid_bytecode::standard::extension_suffixes(std::env::consts::ARCH).map(Value::from).into()
    }

    /// Loads a C extension, and makes its module.
    #[def("create_dynamic(spec, file=..., /)")]
    fn create_dynamic(spec: &Value, _file: Option<&Value>) -> PyResult {
        importers::create_extension(spec)
    }

    /// Fills the module of a C extension.
    #[def("exec_dynamic(mod, /)")]
    fn exec_dynamic(module: &Value) -> PyResult<i64> {
        importers::execute_extension(module).map(|()| 0)
    }

    /// What a hash-based .pyc file records of its source.
    #[def("source_hash(key, source)")]
    fn source_hash(key: i64, source: BytesLike) -> Obj<Bytes> {
        let mut hasher = siphasher::sip::SipHasher13::new_with_keys(key.cast_unsigned(), 0);
        hasher.write(&source.bytes());
        Bytes::from_slice(&hasher.finish().to_le_bytes())
    }

    /// Leaves the code with the name of the file that it was compiled from.
    #[def("_fix_co_filename(code, path, /)")]
    fn fix_co_filename(_code: &Value, _path: &Obj<Str>) {}

    /// Whether the path names a virtual folder.
    #[def("is_embedded_folder(path, /)")]
    fn is_embedded_folder(path: &Value) -> PyResult<bool> {
        Ok(matches!(bundle::find(path)?, Some(Item::Folder(_))))
    }

    /// The end of the message for a module that is not found.
    #[def("advice(name, /)")]
    fn advice(name: &Obj<Str>) -> String {
        crate::import::resolve::advice(name)
    }

    /// The code of the module that the executable carries under this file name, or None.
    #[def("embedded_code(path, /)")]
    fn embedded_code(path: &Obj<Str>) -> PyResult<Option<Obj<crate::types::code::Code>>> {
        crate::import::embedded_code(path)
    }

    /// Makes every spec, past and future, an instance of this class.
    #[def("use_specs(cls, /)")]
    fn use_specs(class: &Value) -> PyResult<()> {
        spec::use_class(class)
    }

    /// Names the finder that searches the folders which a program adds to sys.path.
    #[def("use_path_finder(finder, /)")]
    fn use_path_finder(finder: &Value) {
        search_path::use_finder(finder);
    }
}
