//! An element's tag, text and attributes.

use ophid_runtime::memory::ListField;
use ophid_runtime::ops::ReprGuard;
use ophid_runtime::prelude::*;

use super::ELEMENT;

#[derive(Default, Trace, Payload)]
#[payload(ELEMENT)]
pub struct Element {
    pub tag: Slot<Value>,
    pub text: Slot<Value>,
    pub tail: Slot<Value>,
    /// Most elements have none, so the dict is made when it is asked for.
    pub attributes: Slot<Option<Obj<Dict>>>,
    /// All are elements.
    pub children: ListField,
}

impl Element {
    pub fn create(tag: Value, attributes: Option<Obj<Dict>>) -> Obj<Element> {
        Obj::new(Element { tag: Slot::new(tag), attributes: Slot::new(attributes), ..Element::default() })
    }

    pub fn child(&self, index: usize) -> Option<Obj<Element>> {
        self.children.get(index)?.into_obj().ok()
    }

    fn dict(&self) -> Obj<Dict> {
        self.attributes.get().unwrap_or_else(|| {
            let made = Dict::new();
            self.attributes.set(Some(made.clone()));
            made
        })
    }
}

pub fn require_dict(attributes: &Value) -> PyResult<&Obj<Dict>> {
    attributes.downcast().ok_or_else(|| error!(TypeError, "attrib must be dict, not {}", attributes.type_name()))
}

/// A new dict of a constructor's attributes, unless there are none.
fn gather(given: Option<&Obj<Dict>>, extra: Keywords) -> PyResult<Option<Obj<Dict>>> {
    let named = extra.get("attrib").filter(|_| given.is_none()).map(require_dict).transpose()?;
    let first = given.or(named).filter(|first| !first.is_empty());
    if first.is_none() && extra.is_empty() {
        return Ok(None);
    }
    let all = first.map_or_else(Dict::new, |first| first.copy());
    for (name, value) in extra.iter().filter(|(name, _)| named.is_none() || name.as_bytes() != b"attrib") {
        all.insert(name.as_value(), value.clone())?;
    }
    Ok(Some(all))
}

fn assigned(value: Option<&Value>) -> PyResult {
    value.cloned().ok_or_else(|| error!(AttributeError, "can't delete element attribute"))
}

#[builtins("Element")]
pub mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Element>> {
        Obj::with_class(class, Element::default())
    }

    #[def("__init__(self, tag, attrib=..., /, **extra)")]
    fn init(this: &Obj<Element>, tag: &Value, attributes: Option<&Obj<Dict>>, extra: Keywords) -> PyResult<()> {
        if let Some(attributes) = gather(attributes, extra)? {
            this.attributes.set(Some(attributes));
        }
        this.tag.set(tag.clone());
        this.text.take();
        this.tail.take();
        Ok(())
    }

    /// A new element, with a copy of the attributes.
    #[def("makeelement(self, tag, attrib, /)")]
    fn make(_: &Obj<Element>, tag: &Value, attributes: &Obj<Dict>) -> Obj<Element> {
        Element::create(tag.clone(), Some(attributes.copy()))
    }

    /// Removes the attributes, the children, the text and the tail.
    #[def("clear(self, /)")]
    fn clear(this: &Obj<Element>) {
        drop((this.attributes.take(), this.children.swap(Vec::new()), this.text.take(), this.tail.take()));
    }

    /// The value of an attribute, or the default.
    #[def("get(self, /, key, default=None)")]
    fn get(this: &Obj<Element>, key: &Value, default: &Value) -> PyResult {
        let found = this.attributes.get().map_or(Ok(None), |attributes| attributes.get(key))?;
        Ok(found.unwrap_or_else(|| default.clone()))
    }

    /// Sets an attribute.
    #[def("set(self, key, value, /)")]
    fn set(this: &Obj<Element>, key: &Value, value: &Value) -> PyResult<()> {
        this.dict().insert(key, value.clone())
    }

    /// A list of the attributes' names.
    #[def("keys(self, /)")]
    fn keys(this: &Obj<Element>) -> Vec<Value> {
        this.attributes.get().map_or_else(Vec::new, |all| all.items().map(|item| item.key).collect())
    }

    /// A list of the attributes, as pairs of name and value.
    #[def("items(self, /)")]
    fn items(this: &Obj<Element>) -> Vec<Value> {
        this.attributes.get().map_or_else(Vec::new, |all| all.items().map(|it| (it.key, it.value).into()).collect())
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Element>) -> PyResult<String> {
        let Some(_guard) = ReprGuard::enter(this.as_value()) else {
            fail!(RuntimeError, "reentrant call inside {}.__repr__", this.as_value().type_name())
        };
        Ok(format!("<Element {} at {:#x}>", ops::repr(&this.tag.get())?, this.as_value().identity()))
    }

    #[def("__sizeof__(self, /)")]
    fn size(this: &Obj<Element>) -> usize {
        size_of::<Element>() + this.children.capacity() * size_of::<Value>()
    }
}

#[builtins("Element")]
pub mod attributes {
    use super::*;

    #[getter("tag")]
    fn tag(this: &Obj<Element>) -> Value {
        this.tag.get()
    }

    #[setter("tag")]
    fn set_tag(this: &Obj<Element>, value: Option<&Value>) -> PyResult<()> {
        assigned(value).map(|tag| this.tag.set(tag))
    }

    #[getter("text")]
    fn text(this: &Obj<Element>) -> Value {
        this.text.get()
    }

    #[setter("text")]
    fn set_text(this: &Obj<Element>, value: Option<&Value>) -> PyResult<()> {
        assigned(value).map(|text| this.text.set(text))
    }

    #[getter("tail")]
    fn tail(this: &Obj<Element>) -> Value {
        this.tail.get()
    }

    #[setter("tail")]
    fn set_tail(this: &Obj<Element>, value: Option<&Value>) -> PyResult<()> {
        assigned(value).map(|tail| this.tail.set(tail))
    }

    #[getter("attrib")]
    fn attributes(this: &Obj<Element>) -> Obj<Dict> {
        this.dict()
    }

    #[setter("attrib")]
    fn set_attributes(this: &Obj<Element>, value: Option<&Value>) -> PyResult<()> {
        require_dict(&assigned(value)?).map(|attributes| this.attributes.set(Some(attributes.clone())))
    }
}

#[builtins("_elementtree")]
pub mod functions {
    use super::*;

    /// A new element, which is added to the end of the parent.
    #[def("SubElement(parent, tag, attrib=..., /, **extra)")]
    fn add(parent: &Obj<Element>, tag: &Value, attributes: Option<&Obj<Dict>>, extra: Keywords) -> PyResult {
        let child = Element::create(tag.clone(), gather(attributes, extra)?);
        parent.children.push(child.to_value());
        Ok(child.into())
    }
}
