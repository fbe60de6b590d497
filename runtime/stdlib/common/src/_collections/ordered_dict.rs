//! `collections.OrderedDict`. Its order is that of the dict that it is.

use ophid_runtime::prelude::*;
use ophid_runtime::types::dict::{self, DICT, Part};
use ophid_runtime::types::object::equality;
use ophid_runtime::types::sequence;

use super::{ordered_views, reduce_container};

pub static ORDERED_DICT: TypeDef = TypeDef::of::<Dict>("collections.OrderedDict")
    .doc("A dict whose order can be changed, and counts when two of them are compared.")
    .base(&DICT)
    .members(&[methods::MEMBERS])
    .has_dict()
    .has_weakrefs()
    .subclassable()
    .unhashable();

fn is_exact(this: &Obj<Dict>) -> bool {
    this.as_value().class().is(ORDERED_DICT.class())
}

/// Stores the items of a mapping or of an iterable of pairs, through `__setitem__`.
fn store_all(this: &Value, source: &Value) -> PyResult<()> {
    if let Some(dict) = source.exact::<Dict>() {
        return dict.copy().items().try_for_each(|item| ops::set_item(this, &item.key, &item.value));
    } else if let Some(keys) = ops::find_attr(source, name!("keys"))? {
        return ops::items(&ops::call(&keys, [])?)?.try_for_each(|key| {
            let key = key?;
            ops::set_item(this, &key, &ops::get_item(source, &key)?)
        });
    }
    let pairs = ops::find_attr(source, name!("items"))?.map_or(Ok(source.clone()), |items| ops::call(&items, []))?;
    for pair in ops::items(&pairs)? {
        let mut parts = ops::items(&pair?)?;
        let mut part = || parts.next().transpose();
        let Some(key) = part()? else { fail!(ValueError, "need more than 0 values to unpack") };
        let Some(value) = part()? else { fail!(ValueError, "need more than 1 value to unpack") };
        if part()?.is_some() {
            fail!(ValueError, "too many values to unpack (expected 2)");
        }
        ops::set_item(this, &key, &value)?;
    }
    Ok(())
}

fn have_same_order(left: &Dict, right: &Dict) -> PyResult<bool> {
    let versions = || (left.version(), right.version());
    let before = versions();
    for (first, second) in left.items().zip(right.items()) {
        let is_equal = ops::equal(&first.key, &second.key)?;
        if versions() != before {
            return Err(ordered_views::mutated());
        } else if !is_equal {
            return Ok(false);
        }
    }
    Ok(left.len() == right.len())
}

#[builtins("OrderedDict")]
mod methods {
    use super::*;

    /// Stores the items of a mapping or of an iterable of pairs, then the keywords.
    #[def("__init__(self, source=..., /, **kwargs)")]
    #[def("update(self, source=..., /, **kwargs)")]
    fn update(this: &Value, source: Option<&Value>, keywords: Keywords) -> PyResult<()> {
        source.map_or(Ok(()), |source| store_all(this, source))?;
        keywords.iter().try_for_each(|(name, value)| ops::set_item(this, name.as_value(), value))
    }

    /// A new one in which each key of an iterable has the same value.
    #[def("fromkeys(cls, /, iterable, value=None)")]
    fn from_keys(class: &Value, keys: &Value, value: &Value) -> PyResult {
        let mapping = ops::call(class, [])?;
        ops::items(keys)?.try_for_each(|key| ops::set_item(&mapping, &key?, value)).map(|()| mapping)
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set_item(this: &Obj<Dict>, key: &Value, value: &Value) -> PyResult<()> {
        this.insert_hashed(key, ops::hash(key)?, value.clone())
    }

    /// The value of a key, which is first given the default if it has none.
    #[def("setdefault(self, /, key, default=None)")]
    fn set_default(this: &Obj<Dict>, key: &Value, default: &Value) -> PyResult {
        if is_exact(this) {
            this.get_or_insert(key, default)
        } else if ops::contains(this.as_value(), key)? {
            ops::get_item(this.as_value(), key)
        } else {
            ops::set_item(this.as_value(), key, default).map(|()| default.clone())
        }
    }

    /// Removes a key and returns its value. For a missing key, gives the default or raises KeyError.
    #[def("pop(self, /, key, default=...)")]
    fn pop(this: &Obj<Dict>, key: &Value, default: Option<&Value>) -> PyResult {
        this.remove(key)?.or_else(|| default.cloned()).ok_or_else(|| dict::key_error(key))
    }

    /// Removes the last key, or else the first, and returns it with its value.
    #[def("popitem(self, /, last=True)")]
    fn pop_item(this: &Obj<Dict>, is_last: bool) -> PyResult<(Value, Value)> {
        if is_last { this.pop_last() } else { this.pop_first() }.ok_or_else(|| error!(KeyError, "dictionary is empty"))
    }

    /// Makes a key the last, or else the first.
    #[def("move_to_end(self, /, key, last=True)")]
    fn move_to_end(this: &Obj<Dict>, key: &Value, is_last: bool) -> PyResult<()> {
        this.move_key(key, ops::hash(key)?, is_last)?.map(drop).ok_or_else(|| dict::key_error(key))
    }

    /// A new one with the same items.
    #[def("copy(self, /)")]
    fn copy(this: &Obj<Dict>) -> PyResult {
        let is_simple = |key: &Value| key.as_small_int().is_some() || key.exact::<Str>().is_some();
        if is_exact(this) && this.items().all(|item| is_simple(&item.key)) {
            let copy = Obj::with_def(&ORDERED_DICT, Dict::default());
            copy.copy_from(this);
            return Ok(copy.into());
        }
        let (copy, version) = (ops::call(this.as_value().class().as_value(), [])?, this.version());
        for item in this.items() {
            ops::set_item(&copy, &item.key, &ops::get_item(this.as_value(), &item.key)?)?;
            if this.version() != version {
                return Err(ordered_views::mutated());
            }
        }
        Ok(copy)
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<Dict>) -> Value {
        ordered_views::iterate(this, Part::Keys, false)
    }

    /// An iterator over the keys, from the last.
    #[def("__reversed__(self, /)")]
    fn reversed(this: &Obj<Dict>) -> Value {
        ordered_views::iterate(this, Part::Keys, true)
    }

    /// A live, set-like view of the keys.
    #[def("keys(self, /)")]
    fn keys(this: &Obj<Dict>) -> Value {
        ordered_views::of(this, Part::Keys)
    }

    /// A live view of the values.
    #[def("values(self, /)")]
    fn values(this: &Obj<Dict>) -> Value {
        ordered_views::of(this, Part::Values)
    }

    /// A live, set-like view of the pairs of key and value.
    #[def("items(self, /)")]
    fn items(this: &Obj<Dict>) -> Value {
        ordered_views::of(this, Part::Items)
    }

    #[comparisons]
    fn compare(this: &Obj<Dict>, other: &Value, op: CompareOp) -> PyResult {
        let equals = |dict: &Obj<Dict>| {
            Ok(dict::equal(this, dict)? && (!other.is_instance(&ORDERED_DICT) || have_same_order(this, dict)?))
        };
        equality(op, || other.downcast().map(equals).transpose())
    }

    #[operators(Or)]
    fn union(left: &Value, right: &Value, _: BinaryOp) -> PyResult {
        if left.downcast::<Dict>().is_none() || right.downcast::<Dict>().is_none() {
            return Ok(Value::NOT_IMPLEMENTED);
        }
        let class = if left.is_instance(&ORDERED_DICT) { left } else { right }.class();
        union_in_place(&ops::call(class.as_value(), [left])?, right)
    }

    #[def("__ior__(self, value, /)")]
    fn union_in_place(this: &Value, other: &Value) -> PyResult {
        store_all(this, other).map(|()| this.clone())
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Value) -> PyResult<Obj<Tuple>> {
        reduce_container(this, &[], ops::call_method(this, name!("__getstate__"), [])?, true)
    }

    /// Its size in memory, in bytes.
    #[def("__sizeof__(self, /)")]
    fn size(this: &Obj<Dict>) -> usize {
        64 + this.storage_size()
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> PyResult {
        let opening = format!("{}(", this.class().name());
        if ops::len(this)? == 0 {
            return Ok(format!("{opening})").into());
        }
        let Some(_guard) = ops::ReprGuard::enter(this) else { return Ok("...".into()) };
        let items = Dict::new();
        dict::update(&items, this)?;
        sequence::show(&opening, &mut std::iter::once(items.into()), ")")
    }
}
