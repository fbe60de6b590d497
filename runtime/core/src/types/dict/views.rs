//! The live views of a dict. Those of its keys and items act as sets.

use super::iterators::{self, Part};
use crate::prelude::*;
use crate::types::set::Set;
use crate::types::{mapping_proxy, sequence};

pub static KEYS: TypeDef = TypeDef::of::<View>("dict_keys").members(&[view::MEMBERS, set_like::MEMBERS]).unhashable();
pub static VALUES: TypeDef = TypeDef::of::<View>("dict_values").members(&[view::MEMBERS]);
pub static ITEMS: TypeDef = TypeDef::of::<View>("dict_items").members(&[view::MEMBERS, set_like::MEMBERS]).unhashable();

#[derive(Trace, Payload)]
#[payload(KEYS)]
pub struct View {
    pub dict: Obj<Dict>,
    pub part: Part,
}

pub fn of(dict: &Obj<Dict>, part: Part) -> Value {
    Obj::with_def([&KEYS, &VALUES, &ITEMS][part as usize], View { dict: dict.clone(), part }).into()
}

fn as_view(value: &Value, part: Part) -> Option<&Obj<View>> {
    value.downcast::<View>().filter(|view| view.part == part)
}

fn is_set_view(value: &Value) -> bool {
    value.downcast::<View>().is_some_and(|view| view.part != Part::Values)
}

fn is_set_like(value: &Value) -> bool {
    value.downcast::<Set>().is_some() || is_set_view(value)
}

/// Whether `item in container` is as wanted for every item.
fn each_is_in(items: &Value, container: &Value, wanted: bool) -> PyResult<bool> {
    for item in ops::items(items)? {
        if ops::contains(container, &item?)? != wanted {
            return Ok(false);
        }
    }
    Ok(true)
}

fn to_set(iterable: &Value) -> PyResult<Obj<Set>> {
    let dict = as_view(iterable, Part::Keys).and_then(|keys| keys.dict.as_value().exact::<Dict>());
    Set::of(dict.map_or(iterable, Handle::as_value)).map(Obj::new)
}

fn intersection(left: &Value, right: &Value) -> PyResult {
    let (mut view, mut other) = if is_set_view(left) { (left, right) } else { (right, left) };
    if let Some(set) = other.exact::<Set>()
        && ops::len(view)? <= set.len()
    {
        return set.intersection(view).map(Value::new);
    }
    if is_set_view(other) && ops::len(other)? > ops::len(view)? {
        (view, other) = (other, view);
    }
    let common = Obj::new(Set::default());
    for item in ops::items(other)? {
        let item = item?;
        if ops::contains(view, &item)? {
            common.add(&item)?;
        }
    }
    Ok(common.into())
}

/// The items that only one of the dicts has. Those that both have need not be hashable.
fn unshared_items(left: &Dict, right: &Dict) -> PyResult {
    let (rest, unshared) = (left.copy(), Obj::new(Set::default()));
    for item in right.items() {
        match rest.get_hashed(&item.key, item.hash)? {
            Some(value) if ops::equal(&value, &item.value)? => drop(rest.remove(&item.key)?),
            _ => unshared.add(&(item.key, item.value).into())?,
        }
    }
    unshared.update(&of(&rest, Part::Items))?;
    Ok(unshared.into())
}

#[builtins]
mod view {
    use super::*;

    #[def("__len__(self, /)")]
    fn len(this: &Obj<View>) -> usize {
        this.dict.len()
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<View>) -> Value {
        iterators::forward(&this.dict, this.part)
    }

    /// An iterator that starts with the newest key.
    #[def("__reversed__(self, /)")]
    fn reversed(this: &Obj<View>) -> Value {
        iterators::backward(&this.dict, this.part)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> PyResult {
        let Some(_guard) = ops::ReprGuard::enter(this) else { return Ok("...".into()) };
        sequence::show(&format!("{}([", this.type_name()), &mut ops::to_vec(this)?.into_iter(), "])")
    }

    /// A read-only proxy of the dict.
    #[getter("mapping")]
    fn mapping(this: &Obj<View>) -> Value {
        mapping_proxy::view(this.dict.to_value())
    }
}

#[builtins]
mod set_like {
    use super::*;

    #[def("__contains__(self, key, /)")]
    fn contains(this: &Obj<View>, item: &Value) -> PyResult<bool> {
        if this.part == Part::Keys {
            return Ok(this.dict.get(item)?.is_some());
        }
        let Some([key, value]) = item.downcast::<Tuple>().map(|pair| pair.as_slice()) else { return Ok(false) };
        this.dict.get(key)?.map_or(Ok(false), |found| ops::equal(&found, value))
    }

    #[comparisons]
    fn compare(this: &Value, other: &Value, op: CompareOp) -> PyResult {
        if !is_set_like(other) {
            return Ok(Value::NOT_IMPLEMENTED);
        }
        let test = if op == CompareOp::Ne { CompareOp::Eq } else { op };
        let (part, whole) = if matches!(op, CompareOp::Gt | CompareOp::Ge) { (other, this) } else { (this, other) };
        let holds = test.test(&ops::len(this)?, &ops::len(other)?) && each_is_in(part, whole, true)?;
        Ok((holds == (test == op)).into())
    }

    #[operators(And, Or, Sub, Xor)]
    fn combine(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
        match (op, as_view(left, Part::Items), as_view(right, Part::Items)) {
            (BinaryOp::And, ..) => intersection(left, right),
            (BinaryOp::Xor, Some(left), Some(right)) => unshared_items(&left.dict, &right.dict),
            _ => to_set(left).and_then(|set| set.apply(op, right).map(|()| set.into())),
        }
    }

    /// Whether it has no item in common with an iterable.
    #[def("isdisjoint(self, other, /)")]
    fn is_disjoint(this: &Value, other: &Value) -> PyResult<bool> {
        if is_set_like(other) && ops::len(other)? > ops::len(this)? {
            return each_is_in(this, other, false);
        }
        each_is_in(other, this, false)
    }
}
