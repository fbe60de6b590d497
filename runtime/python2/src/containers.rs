//! What Python 2's dicts, lists, tuples, sets and iterators have beside Python 3's.

use std::cmp::Ordering;

use ophid_runtime::object::{attribute, descriptor};
use ophid_runtime::ops::ReprGuard;
use ophid_runtime::prelude::*;
use ophid_runtime::types::dict::{DICT, Part, views};
use ophid_runtime::types::list::{self, LIST, LIST_ITERATOR};
use ophid_runtime::types::mapping_proxy::MAPPING_PROXY;
use ophid_runtime::types::object::OBJECT;
use ophid_runtime::types::range::{RANGE, RANGE_ITERATOR, Range};
use ophid_runtime::types::set::{FROZENSET, SET};
use ophid_runtime::types::slice::Slice;
use ophid_runtime::types::tuple::TUPLE;
use ophid_runtime::types::{iterators, sequence, singletons};

use crate::{compare, is_calling, patch};

pub fn install() {
    for (name, view) in [("keys", "viewkeys"), ("values", "viewvalues"), ("items", "viewitems")] {
        patch::set(DICT.class(), view, patch::original(&DICT, name));
    }
    patch::add(&DICT, of_dict::MEMBERS);
    patch::add(&MAPPING_PROXY, of_proxy::MEMBERS);
    patch::add(&LIST, of_list::MEMBERS);
    [&LIST, &TUPLE].into_iter().for_each(|def| patch::add(def, of_sequence::MEMBERS));
    [&SET, &FROZENSET].into_iter().for_each(|def| patch::add(def, of_set::MEMBERS));
    patch::add(&RANGE, of_range::MEMBERS);
    patch::add(&singletons::NOT_IMPLEMENTED_TYPE, of_not_implemented::MEMBERS);

    patch::set(OBJECT.class(), "next", Value::new(Next));
    for def in [&LIST_ITERATOR, &RANGE_ITERATOR, &iterators::ENUMERATE] {
        patch::set(def.class(), "next", patch::original(def, "__next__"));
    }
}

/// `object.next`, which is the `__next__` of any iterator that Python 3 has defined, and otherwise missing.
#[derive(Trace, Payload)]
#[payload(NEXT)]
struct Next;

static NEXT: TypeDef = TypeDef::of::<Next>("next_descriptor").members(&[next::MEMBERS]);

#[builtins]
mod next {
    use super::*;

    #[def("__get__(self, instance, owner, /)")]
    fn get(_: &Value, instance: &Value, owner: &Obj<Class>) -> PyResult {
        let instance = Some(instance).filter(|instance| !instance.is_none() || owner.is(&instance.class()));
        match owner.special(Special::Next) {
            Some(method) => descriptor::get(method, instance, owner),
            None => Err(attribute::missing(instance.unwrap_or(owner.as_value()), name!("next"))),
        }
    }
}

/// A list for Python 2, and a view for the library.
fn part(dict: &Obj<Dict>, part: Part) -> Value {
    if !is_calling() {
        return views::of(dict, part);
    }
    let mut items = Vec::with_capacity(dict.len());
    items.extend(dict.items().map(|item| match part {
        Part::Keys => item.key,
        Part::Values => item.value,
        Part::Items => (item.key, item.value).into(),
    }));
    items.into()
}

#[builtins("dict")]
mod of_dict {
    use super::*;

    /// A list of the keys.
    #[def("keys(self, /)")]
    fn keys(this: &Obj<Dict>) -> Value {
        part(this, Part::Keys)
    }

    /// A list of the values.
    #[def("values(self, /)")]
    fn values(this: &Obj<Dict>) -> Value {
        part(this, Part::Values)
    }

    /// A list of the pairs of a key and its value.
    #[def("items(self, /)")]
    fn items(this: &Obj<Dict>) -> Value {
        part(this, Part::Items)
    }

    /// An iterator over the keys.
    #[def("iterkeys(self, /)")]
    fn iter_keys(this: &Obj<Dict>) -> PyResult {
        ops::iter(&views::of(this, Part::Keys))
    }

    /// An iterator over the values.
    #[def("itervalues(self, /)")]
    fn iter_values(this: &Obj<Dict>) -> PyResult {
        ops::iter(&views::of(this, Part::Values))
    }

    /// An iterator over the pairs of a key and its value.
    #[def("iteritems(self, /)")]
    fn iter_items(this: &Obj<Dict>) -> PyResult {
        ops::iter(&views::of(this, Part::Items))
    }

    /// Whether it has the key.
    #[def("has_key(self, key, /)")]
    fn has_key(this: &Obj<Dict>, key: &Value) -> PyResult<bool> {
        this.has_quickly(key).map_or_else(|| Ok(this.get(key)?.is_some()), Ok)
    }

    #[def("__cmp__(self, other, /)")]
    fn order(this: &Obj<Dict>, other: &Obj<Dict>) -> PyResult<i64> {
        compare::dicts(this, other).map(|order| order as i64)
    }
}

#[builtins("dictproxy")]
mod of_proxy {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> PyResult<String> {
        Ok(format!("dict_proxy({})", ops::str(this)?))
    }

    #[def("has_key(self, key, /)")]
    fn has_key(this: &Value, key: &Value) -> PyResult<bool> {
        ops::contains(this, key)
    }

    #[def("iterkeys(self, /)")]
    fn iter_keys(this: &Value) -> PyResult {
        ops::iter(this)
    }

    #[def("itervalues(self, /)")]
    fn iter_values(this: &Value) -> PyResult {
        ops::iter(&ops::call_method(this, name!("values"), [])?)
    }

    #[def("iteritems(self, /)")]
    fn iter_items(this: &Value) -> PyResult {
        ops::iter(&ops::call_method(this, name!("items"), [])?)
    }
}

/// Calls the built-in type's own item method, whatever a subclass has. Negative bounds have been adjusted already.
fn on_slice(special: Special, this: &Value, start: &Value, stop: &Value, more: &[Value]) -> PyResult {
    let bound = |bound| ops::to_index(bound, None).map(|bound| Value::from(bound.max(0)));
    let slice = Value::new(Slice { start: bound(start)?, stop: bound(stop)?, step: Value::NONE });
    let method = this.class().def().class().special(special).unwrap_or_default();
    ops::call_args(&method, Args::new(&[&[this.clone(), slice], more].concat()))
}

#[builtins]
mod of_sequence {
    use super::*;

    #[def("__getslice__(self, start, stop, /)")]
    fn get_slice(this: &Value, start: &Value, stop: &Value) -> PyResult {
        on_slice(Special::GetItem, this, start, stop, &[])
    }
}

/// A key for sorting by a comparison function.
#[derive(Trace, Payload)]
#[payload(COMPARED)]
struct Compared {
    key: Value,
    function: Value,
}

static COMPARED: TypeDef = TypeDef::of::<Compared>("sortwrapper").members(&[compared::MEMBERS]);

#[builtins]
mod compared {
    use super::*;

    /// Makes the key of an item. This one has the key function as its own key.
    #[def("__call__(self, item, /)")]
    fn key(this: &Obj<Compared>, item: &Value) -> PyResult {
        let key = if this.key.is_none() { item.clone() } else { ops::call(&this.key, [item])? };
        Ok(Value::new(Compared { key, function: this.function.clone() }))
    }

    #[def("__lt__(self, other, /)")]
    fn is_less(this: &Obj<Compared>, other: &Obj<Compared>) -> PyResult<bool> {
        let result = ops::call(&this.function, [&this.key, &other.key])?;
        if ophid_runtime::types::int::IntRef::of(&result).is_none() {
            fail!(TypeError, "comparison function must return int, not {}", result.type_name());
        }
        Ok(compare::sign(&result)? == Ordering::Less)
    }
}

pub fn sort(items: &mut Vec<Value>, function: Option<&Value>, key: Option<&Value>, reverse: bool) -> PyResult<()> {
    let Some(function) = function.cloned() else { return list::sort(items, key, reverse) };
    list::sort(items, Some(&Value::new(Compared { key: key.cloned().unwrap_or_default(), function })), reverse)
}

#[builtins("list")]
mod of_list {
    use super::*;

    /// Sorts in place, and stably. `cmp(x, y)` gives -1, 0 or 1.
    #[def("sort(self, /, cmp=None, key=None, reverse=False)")]
    fn sort(this: &Obj<List>, function: Option<&Value>, key: Option<&Value>, reverse: bool) -> PyResult<()> {
        // The list looks empty meanwhile, and any change leaves it with an allocation.
        let mut items = this.swap(Vec::new());
        let sorted = super::sort(&mut items, function, key, reverse);
        if this.swap(items).capacity() > 0 && sorted.is_ok() {
            fail!(ValueError, "list modified during sort");
        }
        sorted
    }

    #[def("__setslice__(self, start, stop, items, /)")]
    fn set_slice(this: &Value, start: &Value, stop: &Value, items: &Value) -> PyResult {
        on_slice(Special::SetItem, this, start, stop, std::slice::from_ref(items))
    }

    #[def("__delslice__(self, start, stop, /)")]
    fn del_slice(this: &Value, start: &Value, stop: &Value) -> PyResult {
        on_slice(Special::DelItem, this, start, stop, &[])
    }
}

#[builtins]
mod of_set {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> PyResult {
        let name = this.class().name();
        let Some(_guard) = ReprGuard::enter(this) else { return Ok(format!("{name}(...)").into()) };
        sequence::show(&format!("{name}(["), &mut ops::to_vec(this)?.into_iter(), "])")
    }
}

#[builtins("xrange")]
mod of_range {
    use super::*;

    /// The stop that it shows is the first value beyond the range.
    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Range>) -> PyResult<String> {
        let distance = ops::binary(BinaryOp::Mul, &this.step, &ops::len(this.as_value())?.into())?;
        let stop = ops::binary(BinaryOp::Add, &this.start, &distance)?;
        let (start, stop, step) = (ops::str(&this.start)?, ops::str(&stop)?, ops::str(&this.step)?);
        Ok(match (this.start.as_small_int(), this.step.as_small_int()) {
            (Some(0), Some(1)) => format!("xrange({stop})"),
            (_, Some(1)) => format!("xrange({start}, {stop})"),
            _ => format!("xrange({start}, {stop}, {step})"),
        })
    }
}

#[builtins]
mod of_not_implemented {
    use super::*;

    #[def("__bool__(self, /)")]
    fn truth(_: &Value) -> bool {
        true
    }
}
