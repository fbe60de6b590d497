//! `object[start:stop]`, which asks `__getslice__` and its like first. A missing bound is `Ellipsis`.

use ophid_runtime::prelude::*;
use ophid_runtime::types::slice::Slice;

use crate::classes::{find_special, is_classic_instance};

#[inline]
fn plain(start: &Value, stop: &Value) -> Slice {
    let bound = |bound: &Value| if bound.is(&Value::ELLIPSIS) { Value::NONE } else { bound.clone() };
    Slice { start: bound(start), stop: bound(stop), step: Value::NONE }
}

enum Way {
    Method(Value, [Value; 2]),
    Item(Slice),
}

/// The slice methods, and a classic instance's item methods too, get integers that count from the start.
#[inline]
fn choose(name: &Obj<Str>, object: &Value, start: &Value, stop: &Value) -> PyResult<Way> {
    let is_index = |bound: &Value| bound.is(&Value::ELLIPSIS) || bound.special(Special::Index).is_some();
    if object.class().is_native() || !is_index(start) || !is_index(stop) {
        return Ok(Way::Item(plain(start, stop)));
    }
    let (class, is_classic) = (object.class(), is_classic_instance(object));
    // A class of the library that overrides the item method means it for slices too.
    let is_of_library = class.style.get() == 0;
    if !is_classic && (is_of_library || class.lookup(name).is_none()) {
        return Ok(Way::Item(plain(start, stop)));
    }
    let bound =
        |bound: &Value, missing| if bound.is(&Value::ELLIPSIS) { Ok(missing) } else { ops::to_index(bound, None) };
    let mut bounds = [bound(start, 0)?, bound(stop, i64::MAX)?];
    if bounds.iter().any(|bound| *bound < 0) && (is_classic || class.special(Special::Len).is_some()) {
        let length = ops::len(object)? as i64;
        bounds = bounds.map(|bound| if bound < 0 { bound + length } else { bound });
    }
    let [start, stop] = bounds.map(Value::from);
    Ok(match find_special(object, name)? {
        Some(method) => Way::Method(method, [start, stop]),
        None => Way::Item(Slice { start, stop, step: Value::NONE }),
    })
}

#[builtins]
pub mod functions {
    use super::*;

    #[def("_py2_slice(object, start, stop, /)")]
    fn get(object: &Value, start: &Value, stop: &Value) -> PyResult {
        match choose(name!("__getslice__"), object, start, stop)? {
            Way::Method(method, bounds) => ops::call_args(&method, Args::new(&bounds)),
            Way::Item(slice) => ops::get_slice(object, slice),
        }
    }

    #[def("_py2_set_slice(value, object, start, stop, /)")]
    fn set(value: &Value, object: &Value, start: &Value, stop: &Value) -> PyResult<()> {
        match choose(name!("__setslice__"), object, start, stop)? {
            Way::Method(method, [start, stop]) => ops::call(&method, [&start, &stop, value]).map(drop),
            Way::Item(slice) => ops::set_slice(object, slice, value),
        }
    }

    #[def("_py2_del_slice(object, start, stop, /)")]
    fn delete(object: &Value, start: &Value, stop: &Value) -> PyResult<()> {
        match choose(name!("__delslice__"), object, start, stop)? {
            Way::Method(method, bounds) => ops::call_args(&method, Args::new(&bounds)).map(drop),
            Way::Item(slice) => ops::del_item(object, &Value::new(slice)),
        }
    }
}
