//! `_functools`

mod key_wrapper;
mod lru_cache;
mod partial;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::descriptors::instance_of;
use ophid_runtime::types::method::Method;

pub static MODULE: NativeModule = NativeModule {
    name: "_functools",
    doc: "Tools that work on functions.",
    functions: &[functions::MEMBERS, key_wrapper::functions::MEMBERS],
    types: &[&partial::PARTIAL, &partial::PLACEHOLDER_TYPE, &lru_cache::CACHE],
    init: |globals| {
        globals.set_name(name!("Placeholder"), partial::placeholder().clone());
        Ok(())
    },
};

#[builtins]
mod binds_as_method {
    use super::*;

    #[def("__get__(self, instance, owner=None, /)")]
    fn get(this: &Value, instance: &Value, owner: &Value) -> PyResult {
        let bind = |instance: &Value| Method::bind(this.clone(), instance.clone());
        Ok(instance_of(instance, owner)?.map_or_else(|| this.clone(), bind))
    }
}

#[builtins("_functools")]
mod functions {
    use super::*;

    /// Combines the items from the left, each with the result so far.
    #[def("reduce(function, iterable, /, initial=...)")]
    fn reduce(function: &Value, iterable: &Value, initial: Option<&Value>) -> PyResult {
        let items = ops::items(iterable).unless(&exc::TypeError)?;
        let mut items = items.ok_or_else(|| error!(TypeError, "reduce() arg 2 must support iteration"))?;
        let Some(first) = initial.cloned().map(Ok).or_else(|| items.next()) else {
            fail!(TypeError, "reduce() of empty iterable with no initial value");
        };
        items.try_fold(first?, |result, item| ops::call(function, [&result, &item?]))
    }
}
