//! `_collections`

mod default_dict;
mod deque;
mod deque_iterator;
mod ordered_dict;
mod ordered_views;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::descriptors::TUPLE_GETTER;
use ophid_runtime::types::dict::DICT;

pub static MODULE: NativeModule = NativeModule {
    name: "_collections",
    doc: "The containers of the collections module.",
    functions: &[functions::MEMBERS],
    types: &[
        &deque::DEQUE,
        &deque_iterator::FORWARD,
        &deque_iterator::BACKWARD,
        &default_dict::DEFAULT_DICT,
        &ordered_dict::ORDERED_DICT,
        &TUPLE_GETTER,
    ],
    init: |_| Ok(()),
};

/// What `__reduce__` gives for a container: its items come last, from an iterator over a list's or a dict's.
fn reduce_container(this: &Value, arguments: &[Value], state: Value, is_mapping: bool) -> PyResult<Obj<Tuple>> {
    let mut parts = vec![this.class().into(), Tuple::from_slice(arguments).into(), state];
    if is_mapping {
        parts.extend([Value::NONE, ops::iter(&ops::call_method(this, name!("items"), [])?)?]);
    } else {
        parts.push(ops::iter(this)?);
    }
    Ok(Tuple::from_vec(parts))
}

#[builtins("_collections")]
mod functions {
    use super::*;

    /// Adds one to the mapping's value for each item of the iterable.
    #[def("_count_elements(mapping, iterable, /)")]
    fn count_elements(mapping: &Value, iterable: &Value) -> PyResult<()> {
        let (mut keys, one) = (ops::items(iterable)?, Value::from(1));
        let method = |class: &Class, name| class.lookup(name).map(|method| method.identity());
        let is_inherited = |name| method(&mapping.class(), name) == method(DICT.class(), name);
        match mapping.downcast::<Dict>() {
            Some(dict) if is_inherited(name!("get")) && is_inherited(name!("__setitem__")) => {
                keys.try_for_each(|key| {
                    let key = key?;
                    let hash = ops::hash(&key)?;
                    let count = dict.get_hashed(&key, hash)?.map(|count| ops::binary(BinaryOp::Add, &count, &one));
                    dict.insert_hashed(&key, hash, count.unwrap_or_else(|| Ok(one.clone()))?)
                })
            }
            _ => {
                let get = ops::get_attr(mapping, name!("get"))?;
                keys.try_for_each(|key| {
                    let key = key?;
                    let count = ops::call(&get, [&key, &0.into()])?;
                    ops::set_item(mapping, &key, &ops::binary(BinaryOp::Add, &count, &one)?)
                })
            }
        }
    }
}
