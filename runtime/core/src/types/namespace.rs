//! `types.SimpleNamespace`

use super::dict::DICT;
use super::object::equality;
use super::str::TextBuffer;
use crate::object::instance;
use crate::prelude::*;

pub static NAMESPACE: TypeDef = TypeDef::of::<Namespace>("types.SimpleNamespace")
    .doc("An object that is nothing but its attributes.")
    .members(&[methods::MEMBERS])
    .subclassable()
    .has_dict()
    .unhashable();

#[derive(Trace, Payload)]
#[payload(NAMESPACE)]
pub struct Namespace;

/// A namespace whose `__dict__` is this very dict.
pub fn create(attributes: Obj<Dict>) -> Value {
    let namespace = Value::new(Namespace);
    instance::replace_dict(&namespace, attributes);
    namespace
}

fn attributes(namespace: &Obj<Namespace>) -> Obj<Dict> {
    instance::dict(namespace.as_value()).unwrap_or_else(Dict::new)
}

fn update(namespace: &Obj<Namespace>, items: Option<&Obj<Dict>>, keywords: Keywords) -> PyResult<()> {
    let attributes = attributes(namespace);
    for item in items.into_iter().flat_map(|items| items.items()) {
        attributes.insert(&item.key, item.value)?;
    }
    keywords.iter().for_each(|(name, value)| attributes.set_name(name, value.clone()));
    Ok(())
}

#[builtins("types.SimpleNamespace")]
mod methods {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Namespace>> {
        Obj::with_class(class, Namespace)
    }

    #[def("__init__(self, mapping_or_iterable=(), /, **kwargs)")]
    fn init(this: &Obj<Namespace>, source: Option<&Value>, keywords: Keywords) -> PyResult<()> {
        let items = source.map(|source| ops::call(DICT.class().as_value(), [source])).transpose()?;
        let items = items.as_ref().and_then(Value::downcast::<Dict>);
        if items.is_some_and(|items| items.items().any(|item| item.key.downcast::<Str>().is_none())) {
            fail!(TypeError, "keywords must be strings");
        }
        update(this, items, keywords)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Namespace>) -> PyResult<TextBuffer> {
        let (class, mut text) = (this.as_value().class(), TextBuffer::default());
        write!(text, "{}(", if class.is_native() { "namespace".to_owned() } else { class.message_name() });
        let Some(_guard) = ops::ReprGuard::enter(this.as_value()) else {
            text.push_text("...)");
            return Ok(text);
        };
        let mut separator = "";
        for item in attributes(this).copy().items() {
            if let Some(name) = item.key.downcast::<Str>().filter(|name| !name.is_empty()) {
                write!(text, "{}{name}=", std::mem::replace(&mut separator, ", "));
                text.push_str(&*ops::repr(&item.value)?);
            }
        }
        text.push_text(")");
        Ok(text)
    }

    #[comparisons]
    fn compare(this: &Obj<Namespace>, other: &Value, op: CompareOp) -> PyResult {
        let is_same = |other| ops::equal(attributes(this).as_value(), attributes(other).as_value());
        equality(op, || other.downcast().map(is_same).transpose())
    }

    /// Tells `pickle` how to make the namespace again.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Namespace>) -> Value {
        (this.as_value().class(), Tuple::empty().clone(), attributes(this)).into()
    }

    /// A copy with some attributes changed.
    #[def("__replace__(self, /, **changes)")]
    fn replace(this: &Obj<Namespace>, changes: Keywords) -> PyResult {
        let copy = ops::call(this.as_value().class().as_value(), [])?;
        let Some(namespace) = copy.downcast() else {
            let (class, actual) = (crate::types::class::full_name(&this.as_value().class()), copy.type_name());
            fail!(TypeError, "expect types.SimpleNamespace type, but {class}() returned '{actual}' object")
        };
        update(namespace, Some(&attributes(this)), changes)?;
        Ok(copy)
    }

    #[read_only("__dict__")]
    fn dict(this: &Obj<Namespace>) -> Obj<Dict> {
        attributes(this)
    }
}
