//! Copies and pickles of elements.

use ophid_runtime::exec::stack;
use ophid_runtime::import;
use ophid_runtime::prelude::*;

use super::children::require_element;
use super::element::{Element, require_dict};

/// Only its element and the caller refer to it, so a deep copy meets it once and needs no memo.
fn is_unshared(part: &Value) -> bool {
    part.reference_count() == Some(2)
}

fn is_atom(part: &Value) -> bool {
    part.is_none() || part.exact::<Str>().is_some()
}

fn copy_part(part: Value, memo: &Obj<Dict>) -> PyResult {
    if is_atom(&part) {
        return Ok(part);
    } else if is_unshared(&part) {
        if let Some(element) = part.exact::<Element>() {
            return copy_deeply(element, memo);
        }
        let is_flat = |dict: &&Obj<Dict>| dict.items().all(|item| is_atom(&item.key) && is_atom(&item.value));
        if let Some(dict) = part.exact::<Dict>().filter(is_flat) {
            return Ok(dict.copy().into());
        }
    }
    ops::call_method(&import::module("copy")?, name!("deepcopy"), [&part, memo.as_value()])
}

fn copy_deeply(original: &Element, memo: &Obj<Dict>) -> PyResult {
    stack::check(" in Element.__deepcopy__")?;
    let copy = Element::create(copy_part(original.tag.get(), memo)?, None);
    if let Some(attributes) = original.attributes.get() {
        copy.attributes.set(Some(require_dict(&copy_part(attributes.into(), memo)?)?.clone()));
    }
    copy.text.set(copy_part(original.text.get(), memo)?);
    copy.tail.set(copy_part(original.tail.get(), memo)?);
    for child in original.children.iter() {
        let child = copy_part(child, memo)?;
        require_element(&child)?;
        copy.children.push(child);
    }
    Ok(copy.into())
}

#[builtins("Element")]
pub mod methods {
    use super::*;

    #[def("__copy__(self, /)")]
    fn copy(this: &Obj<Element>) -> Obj<Element> {
        let copy = Element::create(this.tag.get(), this.attributes.get());
        copy.text.set(this.text.get());
        copy.tail.set(this.tail.get());
        copy.children.extend_from_list(&this.children);
        copy
    }

    #[def("__deepcopy__(self, memo, /)")]
    fn deep_copy(this: &Obj<Element>, memo: &Obj<Dict>) -> PyResult {
        let copy = copy_deeply(this, memo)?;
        memo.insert(&(this.as_value().identity() as i64).into(), copy.clone()).map(|()| copy)
    }

    #[def("__getstate__(self, /)")]
    fn state(this: &Obj<Element>) -> Obj<Dict> {
        let state = Dict::new();
        state.set_name(name!("tag"), this.tag.get());
        state.set_name(name!("_children"), this.children.to_vec().into());
        state.set_name(name!("attrib"), this.attributes.get().unwrap_or_else(Dict::new).into());
        state.set_name(name!("text"), this.text.get());
        state.set_name(name!("tail"), this.tail.get());
        state
    }

    #[def("__setstate__(self, state, /)")]
    fn set_state(this: &Obj<Element>, state: &Value) -> PyResult<()> {
        let Some(state) = state.exact::<Dict>() else {
            fail!(TypeError, "Don't know how to unpickle \"{}\" as an Element", ops::repr(state)?)
        };
        let known = [name!("tag"), name!("text"), name!("tail"), name!("attrib"), name!("_children")];
        let is_known = |key: &Value| {
            key.downcast::<Str>().is_some_and(|key| known.iter().any(|it| it.as_bytes() == key.as_bytes()))
        };
        if let Some(item) = state.items().find(|item| !is_known(&item.key)) {
            fail!(TypeError, "this function got an unexpected keyword argument {}", ops::repr(&item.key)?);
        }
        let [tag, text, tail, attributes, children] = known.map(|name| state.get_name(name));
        let Some(tag) = tag else { fail!(TypeError, "tag may not be NULL") };
        this.tag.set(tag);
        this.text.set(text.unwrap_or_default());
        this.tail.set(tail.unwrap_or_default());
        if let Some(children) = children {
            let Some(children) = children.downcast::<List>() else { fail!(TypeError, "'_children' is not a list") };
            children.iter().try_for_each(|child| require_element(&child))?;
            this.children.swap(children.to_vec());
        }
        if let Some(attributes) = attributes {
            this.attributes.set(Some(require_dict(&attributes)?.clone()));
        }
        Ok(())
    }
}
