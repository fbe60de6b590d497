//! An element as the sequence of its children.

use ophid_runtime::object::Items;
use ophid_runtime::ops::fast::position;
use ophid_runtime::prelude::*;
use ophid_runtime::types::sequence::Subscript;
use ophid_runtime::types::slice::Bounds;

use super::ELEMENT;
use super::element::Element;

pub const SHORTCUTS: Items = Items {
    len: |this| this.downcast::<Element>().map(|it| it.children.len()),
    get: |this, index| this.downcast::<Element>().and_then(|it| it.children.get(position(index, it.children.len()))),
    set: |_, _, _| false,
};

pub fn require_element(child: &Value) -> PyResult<()> {
    match child.downcast::<Element>() {
        Some(_) => Ok(()),
        None => fail!(TypeError, "expected an Element, not \"{}\"", child.type_name()),
    }
}

fn subscript(key: &Value) -> PyResult<Subscript> {
    Subscript::find(key)?.ok_or_else(|| error!(TypeError, "element indices must be integers"))
}

fn no_such_place() -> Raised {
    error!(IndexError, "child assignment index out of range")
}

fn collect(iterable: &Value, complaint: &str) -> PyResult<Vec<Value>> {
    if ops::is_iterable(iterable) { ops::to_vec(iterable) } else { fail!(TypeError, "{complaint}") }
}

fn assign_slice(children: &List, bounds: Bounds, iterable: &Value) -> PyResult<()> {
    let new = collect(iterable, "assignment expects an iterable")?;
    let span = bounds.fit(children.len());
    if span.step != 1 && new.len() != span.count {
        fail!(ValueError, "attempt to assign sequence of size {} to extended slice of size {}", new.len(), span.count);
    }
    new.iter().try_for_each(require_element)?;
    if span.step == 1 {
        let start = span.start as usize;
        children.splice(start..start + span.count, new);
    } else {
        // The old children die only once all are replaced.
        drop(span.positions().zip(new).map(|(index, child)| children.replace(index, child)).collect::<Vec<_>>());
    }
    Ok(())
}

#[builtins("Element")]
pub mod methods {
    use super::*;

    /// Adds a child at the end.
    #[def("append(self, subelement, /)")]
    fn append(this: &Obj<Element>, child: &Value) -> PyResult<()> {
        if child.downcast::<Element>().is_none() {
            fail!(TypeError, "append() argument 1 must be {}, not {}", ELEMENT.name(), child.type_name());
        }
        this.children.push(child.clone());
        Ok(())
    }

    /// Adds children at the end.
    #[def("extend(self, elements, /)")]
    fn extend(this: &Obj<Element>, iterable: &Value) -> PyResult<()> {
        let new = collect(iterable, "'elements' must be an iterable")?;
        new.into_iter().try_for_each(|child| require_element(&child).map(|()| this.children.push(child)))
    }

    /// Adds a child before the one at the index.
    #[def("insert(self, index, subelement, /)")]
    fn insert(this: &Obj<Element>, index: i64, child: &Obj<Element>) {
        let length = this.children.len() as i64;
        let index = if index < 0 { index + length } else { index };
        this.children.insert(index.clamp(0, length) as usize, child.to_value());
    }

    /// Removes the first child that equals the element.
    #[def("remove(self, subelement, /)")]
    fn remove(this: &Obj<Element>, unwanted: &Obj<Element>) -> PyResult<()> {
        for (index, child) in this.children.iter().enumerate() {
            if ops::equal(&child, unwanted.as_value())? {
                this.children.remove(index);
                return Ok(());
            }
        }
        fail!(ValueError, "Element.remove(x): element not found")
    }

    #[def("__len__(self, /)")]
    fn length(this: &Obj<Element>) -> usize {
        this.children.len()
    }

    #[def("__bool__(self, /)")]
    fn truth(this: &Obj<Element>) -> PyResult<bool> {
        let message = "Testing an element's truth value will always return True in future versions.  \
            Use specific 'len(elem)' or 'elem is not None' test instead.";
        exceptions::warn(&exc::DeprecationWarning, message, 1).map(|()| !this.children.is_empty())
    }

    #[def("__getitem__(self, key, /)")]
    fn get(this: &Obj<Element>, key: &Value) -> PyResult {
        let children = &this.children;
        match subscript(key)? {
            Subscript::Index(index) => children
                .get(position(index, children.len()))
                .ok_or_else(|| error!(IndexError, "child index out of range")),
            Subscript::Slice(bounds) => {
                let chosen = bounds.fit(children.len()).positions().filter_map(|index| children.get(index));
                Ok(chosen.collect::<Vec<_>>().into())
            }
        }
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set(this: &Obj<Element>, key: &Value, value: &Value) -> PyResult<()> {
        match subscript(key)? {
            Subscript::Index(index) => {
                let index = position(index, this.children.len());
                if index < this.children.len() {
                    require_element(value)?;
                }
                this.children.replace(index, value.clone()).map(drop).map_err(|_| no_such_place())
            }
            Subscript::Slice(bounds) => assign_slice(&this.children, bounds, value),
        }
    }

    #[def("__delitem__(self, key, /)")]
    fn delete(this: &Obj<Element>, key: &Value) -> PyResult<()> {
        let children = &this.children;
        match subscript(key)? {
            Subscript::Index(index) => {
                drop(children.remove(position(index, children.len())).ok_or_else(no_such_place)?)
            }
            Subscript::Slice(bounds) => match bounds.fit(children.len()) {
                span if span.step > 0 => drop(children.remove_each(span.positions())),
                span => drop(children.remove_each(span.positions().rev())),
            },
        }
        Ok(())
    }
}
