//! The `_weakref` module.

use super::NativeModule;
use crate::memory::weak::{self, Weak};
use crate::prelude::*;
use crate::types::weakref::{self, CALLABLE_PROXY, PROXY, REFERENCE};

pub static MODULE: NativeModule = NativeModule {
    name: "_weakref",
    doc: "References that do not keep an object alive.",
    functions: &[functions::MEMBERS],
    types: &[&REFERENCE, &PROXY, &CALLABLE_PROXY],
    init,
};

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    globals.set_name(name!("ref"), REFERENCE.class().to_value());
    Ok(())
}

#[builtins("_weakref")]
mod functions {
    use super::*;

    /// A weak reference that can be used as if it were the object.
    #[def("proxy(object, callback=None, /)")]
    fn proxy(object: &Value, callback: Option<&Value>) -> PyResult {
        weakref::create(if ops::is_callable(object) { &CALLABLE_PROXY } else { &PROXY }.class(), object, callback)
    }

    /// The number of weak references and proxies to the object.
    #[def("getweakrefcount(object, /)")]
    fn count(object: &Value) -> usize {
        weak::references_to(object).len()
    }

    /// A list of the weak references and proxies to the object.
    #[def("getweakrefs(object, /)")]
    fn references(object: &Value) -> Vec<Value> {
        weakref::all_to(object)
    }

    /// Removes the key from the dict if its value is a dead reference.
    #[def("_remove_dead_weakref(dct, key, /)")]
    fn remove_dead(dict: &Obj<Dict>, key: &Value) -> PyResult<()> {
        let Some(value) = dict.get(key)? else { return Ok(()) };
        let Some(reference) = value.downcast::<Weak>() else { fail!(TypeError, "not a weakref") };
        if reference.target().is_none() {
            dict.remove(key)?;
        }
        Ok(())
    }
}
