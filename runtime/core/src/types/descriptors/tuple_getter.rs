//! The descriptor of a field of a named tuple.

use super::instance_of;
use crate::prelude::*;
use crate::types::sequence;

pub static TUPLE_GETTER: TypeDef = TypeDef::of::<TupleGetter>("collections._tuplegetter").members(&[methods::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(TUPLE_GETTER)]
pub(crate) struct TupleGetter {
    pub(crate) index: i64,
    doc: Slot<Value>,
}

#[builtins("_tuplegetter")]
mod methods {
    use super::*;

    #[def("__new__(cls, index, doc, /)")]
    fn new(class: &Obj<Class>, index: i64, doc: &Value) -> PyResult<Obj<TupleGetter>> {
        Obj::with_class(class, TupleGetter { index, doc: Slot::new(doc.clone()) })
    }

    #[def("__get__(self, instance, owner=None, /)")]
    fn get(this: &Obj<TupleGetter>, instance: &Value, owner: &Value) -> PyResult {
        let Some(instance) = instance_of(instance, owner)? else { return Ok(this.to_value()) };
        let Some(tuple) = instance.downcast::<Tuple>() else {
            let (index, actual) = (this.index, instance.type_name());
            fail!(TypeError, "descriptor for index '{index}' for tuple subclasses doesn't apply to '{actual}' object");
        };
        tuple.get(this.index as usize).cloned().ok_or_else(|| error!(IndexError, "tuple index out of range"))
    }

    #[def("__set__(self, instance, value, /)")]
    fn set(_: &Value, _: &Value, _: &Value) -> PyResult {
        fail!(AttributeError, "can't set attribute")
    }

    #[def("__delete__(self, instance, /)")]
    fn delete(_: &Value, _: &Value) -> PyResult {
        fail!(AttributeError, "can't delete attribute")
    }

    #[getter("__doc__")]
    fn doc(this: &Obj<TupleGetter>) -> Value {
        this.doc.get()
    }

    #[setter("__doc__")]
    fn set_doc(this: &Obj<TupleGetter>, doc: Option<&Value>) {
        this.doc.set(doc.cloned().into());
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<TupleGetter>) -> (Obj<Class>, (i64, Value)) {
        (this.as_value().class(), (this.index, this.doc.get()))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<TupleGetter>) -> PyResult {
        sequence::show("_tuplegetter(", &mut [this.index.into(), this.doc.get()].into_iter(), ")")
    }
}
