//! `property`

use std::cell::Cell;

use super::{instance_of, is_abstract};
use crate::prelude::*;

pub static PROPERTY: TypeDef = TypeDef::of::<Property>("property")
    .doc("An attribute that calls functions to get, set and delete its value.")
    .members(&[methods::MEMBERS])
    .subclassable();

#[derive(Default, Trace, Payload)]
#[payload(PROPERTY)]
pub struct Property {
    pub getter: Slot<Option<Value>>,
    pub setter: Slot<Option<Value>>,
    deleter: Slot<Option<Value>>,
    doc: Slot<Option<Value>>,
    name: Slot<Option<Value>>,
    /// The documentation is the getter's, so a copy with another getter takes that one's.
    has_doc_of_getter: Cell<bool>,
}

impl Property {
    fn name(&self) -> PyResult<Option<Value>> {
        match (self.name.get(), self.getter.get()) {
            (None, Some(getter)) => ops::find_attr(&getter, name!("__name__")),
            (name, _) => Ok(name),
        }
    }

    #[cold]
    fn refuse(&self, instance: &Value, role: &str) -> PyResult {
        let name = self.name()?.map(|name| ops::repr(&name)).transpose()?;
        let name = name.map(|name| format!(" {name}")).unwrap_or_default();
        let class = ops::repr(instance.class().qualname.get().as_value())?;
        fail!(AttributeError, "property{name} of {class} object has no {role}")
    }
}

/// A property of the same class, in which each function that is given takes the place of the present one.
fn copy(this: &Obj<Property>, replacements: [Option<&Value>; 3]) -> PyResult {
    let present = [&this.getter, &this.setter, &this.deleter];
    let [getter, setter, deleter] =
        std::array::from_fn(|index| replacements[index].cloned().or_else(|| present[index].get()).unwrap_or_default());
    let doc = this.doc.get().filter(|_| !this.has_doc_of_getter.get() || getter.is_none()).unwrap_or_default();
    let copy = ops::call(this.as_value().class().as_value(), [&getter, &setter, &deleter, &doc])?;
    if let Some(copy) = copy.downcast::<Property>() {
        copy.name.set(this.name.get());
    }
    Ok(copy)
}

#[builtins("property")]
mod methods {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Property>> {
        Obj::with_class(class, Property::default())
    }

    #[def("__init__(self, fget=None, fset=None, fdel=None, doc=None)")]
    fn init(
        this: &Obj<Property>,
        getter: Option<&Value>,
        setter: Option<&Value>,
        deleter: Option<&Value>,
        doc: Option<&Value>,
    ) -> PyResult<()> {
        this.getter.set(getter.cloned());
        this.setter.set(setter.cloned());
        this.deleter.set(deleter.cloned());
        this.name.set(None);
        let doc_of_getter = match (doc, getter) {
            (None, Some(getter)) => ops::find_attr(getter, name!("__doc__"))?.filter(|doc| !doc.is_none()),
            _ => None,
        };
        this.has_doc_of_getter.set(doc_of_getter.is_some());
        let doc = doc.cloned().or(doc_of_getter);
        if this.as_value().exact::<Property>().is_some() {
            this.doc.set(doc);
            return Ok(());
        }
        // The `__doc__` of a subclass would hide the one in the payload.
        let stored = ops::set_attr(this.as_value(), name!("__doc__"), &doc.unwrap_or_default());
        if this.has_doc_of_getter.get() { stored } else { stored.unless(&exc::AttributeError).map(drop) }
    }

    #[def("__get__(self, instance, owner=None, /)")]
    fn get(this: &Obj<Property>, instance: &Value, owner: &Value) -> PyResult {
        let Some(instance) = instance_of(instance, owner)? else { return Ok(this.to_value()) };
        this.getter.get().map_or_else(|| this.refuse(instance, "getter"), |getter| ops::call(&getter, [instance]))
    }

    #[def("__set__(self, instance, value, /)")]
    fn set(this: &Obj<Property>, instance: &Value, value: &Value) -> PyResult<()> {
        let refuse = || this.refuse(instance, "setter");
        this.setter.get().map_or_else(refuse, |setter| ops::call(&setter, [instance, value])).map(drop)
    }

    #[def("__delete__(self, instance, /)")]
    fn delete(this: &Obj<Property>, instance: &Value) -> PyResult<()> {
        let refuse = || this.refuse(instance, "deleter");
        this.deleter.get().map_or_else(refuse, |deleter| ops::call(&deleter, [instance])).map(drop)
    }

    /// A copy with another getter.
    #[def("getter(self, object, /)")]
    fn with_getter(this: &Obj<Property>, getter: Option<&Value>) -> PyResult {
        copy(this, [getter, None, None])
    }

    /// A copy with another setter.
    #[def("setter(self, object, /)")]
    fn with_setter(this: &Obj<Property>, setter: Option<&Value>) -> PyResult {
        copy(this, [None, setter, None])
    }

    /// A copy with another deleter.
    #[def("deleter(self, object, /)")]
    fn with_deleter(this: &Obj<Property>, deleter: Option<&Value>) -> PyResult {
        copy(this, [None, None, deleter])
    }

    /// Tells the property the name that its class has for it.
    #[def("__set_name__(self, /, *args)")]
    #[shown_as("(self, owner, name, /)")]
    fn learn_name(this: &Obj<Property>, args: &[Value]) -> PyResult<()> {
        let [_, name] = args else {
            fail!(TypeError, "__set_name__() takes 2 positional arguments but {} were given", args.len())
        };
        this.name.set(Some(name.clone()));
        Ok(())
    }

    #[read_only("fget")]
    fn fget(this: &Obj<Property>) -> Option<Value> {
        this.getter.get()
    }

    #[read_only("fset")]
    fn fset(this: &Obj<Property>) -> Option<Value> {
        this.setter.get()
    }

    #[read_only("fdel")]
    fn fdel(this: &Obj<Property>) -> Option<Value> {
        this.deleter.get()
    }

    #[getter("__doc__")]
    fn doc(this: &Obj<Property>) -> Option<Value> {
        this.doc.get()
    }

    #[setter("__doc__")]
    fn set_doc(this: &Obj<Property>, doc: Option<&Value>) {
        this.doc.set(doc.cloned());
    }

    #[getter("__name__")]
    fn name(this: &Obj<Property>) -> PyResult {
        this.name()?.ok_or_else(|| error!(AttributeError, "'property' object has no attribute '__name__'"))
    }

    #[setter("__name__")]
    fn set_name(this: &Obj<Property>, name: Option<&Value>) {
        this.name.set(name.cloned());
    }

    #[getter("__isabstractmethod__")]
    fn has_abstract_function(this: &Obj<Property>) -> PyResult<bool> {
        for function in [&this.getter, &this.setter, &this.deleter].into_iter().filter_map(|slot| slot.get()) {
            if is_abstract(&function)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
