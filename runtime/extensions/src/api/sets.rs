//! `set` and `frozenset`

use ophid_runtime::types::set::{SET, Set};

use super::call_native;
use crate::prelude::*;

fn new(iterable: Option<&Value>) -> PyResult<Set> {
    Set::of(iterable.unwrap_or(Tuple::empty().as_value()))
}

#[exported]
mod functions {
    use super::*;

    fn PySet_New(iterable: Option<&Value>) -> PyResult {
        new(iterable).map(Value::new)
    }

    fn PyFrozenSet_New(iterable: Option<&Value>) -> PyResult<Obj<Set>> {
        new(iterable).map(Set::freeze)
    }

    fn PySet_Size(set: &Obj<Set>) -> PyResult<usize> {
        Ok(set.len())
    }

    fn PySet_Contains(set: &Obj<Set>, key: &Value) -> PyResult<bool> {
        set.has_hashed(key, ops::hash_key(key, "set element")?)
    }

    fn PySet_Add(set: &Obj<Set>, key: &Value) -> PyResult<()> {
        set.add(key)
    }

    fn PySet_Discard(set: &Obj<Set>, key: &Value) -> PyResult<bool> {
        set.discard_hashed(key, ops::hash_key(key, "set element")?)
    }

    fn PySet_Clear(set: &Obj<Set>) -> PyResult<()> {
        set.clear();
        Ok(())
    }

    fn PySet_Pop(set: &Obj<Set>) -> PyResult {
        call_native(&SET, name!("pop"), [set.as_value()])
    }
}
