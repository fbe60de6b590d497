//! `object`

mod reduce;

use super::class::{self, layout};
use crate::object::{attribute, instance, lifecycle};
use crate::prelude::*;

pub static OBJECT: TypeDef = TypeDef::of::<Object>("object")
    .doc("The base of every class.")
    .core(Core::Object)
    .members(&[methods::MEMBERS, reduce::MEMBERS])
    .subclassable();

/// The payload of every instance whose class has no other built-in base.
#[derive(Trace, Payload)]
#[payload(OBJECT, core = Object)]
pub struct Object;

/// A string that is passed as the name of an attribute.
#[derive(Clone, Copy)]
pub struct AttributeName<'a>(pub &'a Obj<Str>);

impl<'a> FromArg<'a> for AttributeName<'a> {
    #[inline]
    fn from_arg(value: &'a Value, _: Place) -> PyResult<Self> {
        let not_text = || error!(TypeError, "attribute name must be string, not '{}'", value.type_name());
        value.downcast().map(AttributeName).ok_or_else(not_text)
    }
}

/// `object.__getattribute__`
pub fn get_plain_attribute(object: &Value, name: &Obj<Str>) -> PyResult {
    let own_of_class = || object.downcast::<Class>()?.dict().get_name(name);
    attribute::find_plainly(object, &object.class(), name)?
        .or_else(own_of_class)
        .ok_or_else(|| attribute::missing(object, name))
}

/// The attribute, if there is one and it is a string.
pub fn find_text_attribute(object: &Value, name: &Obj<Str>) -> PyResult<Option<Obj<Str>>> {
    Ok(ops::find_attr(object, name)?.and_then(|found| found.into_obj().ok()))
}

/// The result of a comparison method of a type that has only equality. `None` stands for an operand of another type.
pub fn equality(op: CompareOp, is_equal: impl FnOnce() -> PyResult<Option<bool>>) -> PyResult {
    let answer = if op.is_equality() { is_equal()? } else { None };
    Ok(answer.map_or(Value::NOT_IMPLEMENTED, |is_equal| (is_equal == (op == CompareOp::Eq)).into()))
}

#[cold]
fn refuse_abstract(class: &Obj<Class>) -> PyResult {
    let names = List::from_vec(ops::to_vec(&ops::get_attr(class.as_value(), name!("__abstractmethods__"))?)?);
    ops::call_method(names.as_value(), name!("sort"), [])?;
    let joined = ops::str(&ops::call_method(&"', '".into(), name!("join"), [names.as_value()])?)?;
    let (class, s) = (class.message_name(), if names.len() > 1 { "s" } else { "" });
    fail!(
        TypeError,
        "Can't instantiate abstract class {class} without an implementation for abstract method{s} '{joined}'"
    )
}

fn store(object: &Value, name: &Obj<Str>, value: Option<&Value>) -> PyResult<()> {
    if object.downcast::<Class>().is_some() {
        let method = if value.is_some() { "__setattr__" } else { "__delattr__" };
        fail!(TypeError, "can't apply this {method} to {} object", object.type_name());
    }
    match value {
        Some(value) => crate::cache::computed::set_plain_attr(object, name, value),
        None => attribute::store_on_instance(object, name, None),
    }
}

#[builtins("object")]
mod methods {
    use super::*;

    /// Makes an instance that has no attributes.
    #[def("__new__(cls, *args, **kwargs)")]
    fn new(class: &Obj<Class>, args: &[Value], keywords: Keywords) -> PyResult {
        let object = || Obj::with_class(class, Object).map(Value::from);
        if class.def().core != Some(Core::Object) {
            if class.def().class().protocol().plain_new {
                fail!(TypeError, "cannot create '{}' instances", class.message_name());
            }
            return object();
        }
        if class.has_foreign_base(|foreign| foreign.has_constructor) {
            fail!(TypeError, "object.__new__({0}) is not safe, use {0}.__new__()", class.message_name());
        }
        if !args.is_empty() || !keywords.is_empty() {
            match lifecycle::overrides_new_and_init(class) {
                (true, _) => fail!(TypeError, "object.__new__() takes exactly one argument (the type to instantiate)"),
                (_, false) => fail!(TypeError, "{}() takes no arguments", class.message_name()),
                _ => {}
            }
        }
        if class.is_abstract.get() { refuse_abstract(class) } else { object() }
    }

    /// Does nothing.
    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Value, args: &[Value], keywords: Keywords) -> PyResult<()> {
        if args.is_empty() && keywords.is_empty() {
            return Ok(());
        }
        let owner = match lifecycle::overrides_new_and_init(&this.class()) {
            (_, true) => "object".to_owned(),
            (false, _) => this.type_name(),
            _ => return Ok(()),
        };
        fail!(TypeError, "{owner}.__init__() takes exactly one argument (the instance to initialize)")
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> String {
        format!("<{} object at {:#x}>", class::repr_name(&this.class()), this.identity())
    }

    #[def("__str__(self, /)")]
    fn str(this: &Value) -> PyResult<Option<Value>> {
        ops::call_special(this, Special::Repr, [])
    }

    /// Gives `str(self)`, and takes only an empty specification.
    #[def("__format__(self, format_spec, /)")]
    fn format(this: &Value, spec: &Obj<Str>) -> PyResult<Obj<Str>> {
        if !spec.is_empty() {
            fail!(TypeError, "unsupported format string passed to {}.__format__", this.type_name());
        }
        ops::str(this)
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Value) -> i64 {
        ops::hash_identity(this)
    }

    #[comparisons]
    fn compare(this: &Value, other: &Value, op: CompareOp) -> PyResult {
        match op {
            CompareOp::Eq if this.is(other) => Ok(Value::TRUE),
            CompareOp::Ne => match ops::call_special(this, Special::Eq, [other])? {
                Some(answer) if !answer.is_not_implemented() => Ok((!ops::truth(&answer)?).into()),
                _ => Ok(Value::NOT_IMPLEMENTED),
            },
            _ => Ok(Value::NOT_IMPLEMENTED),
        }
    }

    #[def("__getattribute__(self, name, /)")]
    fn get_attribute(this: &Value, name: AttributeName) -> PyResult {
        get_plain_attribute(this, name.0)
    }

    #[def("__setattr__(self, name, value, /)")]
    fn set_attribute(this: &Value, name: AttributeName, value: &Value) -> PyResult<()> {
        store(this, name.0, Some(value))
    }

    #[def("__delattr__(self, name, /)")]
    fn delete_attribute(this: &Value, name: AttributeName) -> PyResult<()> {
        store(this, name.0, None)
    }

    /// Is called for each new subclass, and does nothing.
    #[def("__init_subclass__(cls, /, *args, **kwargs)")]
    #[shown_as("(cls, /)")]
    fn init_subclass(class: &Obj<Class>, args: &[Value], keywords: Keywords) -> PyResult<()> {
        if !keywords.is_empty() {
            fail!(TypeError, "{}.__init_subclass__() takes no keyword arguments", class.qualname.get());
        } else if !args.is_empty() {
            fail!(TypeError, "{}.__init_subclass__() takes no arguments ({} given)", class.qualname.get(), args.len());
        }
        Ok(())
    }

    /// Lets an abstract class decide `issubclass`. `NotImplemented` leaves that to the usual rule.
    #[def("__subclasshook__(cls, subclass, /)")]
    fn subclass_hook(_: &Value, _: &Value) -> Value {
        Value::NOT_IMPLEMENTED
    }

    /// The names of the attributes of the object and of its class.
    #[def("__dir__(self, /)")]
    fn dir(this: &Value) -> PyResult<Vec<Value>> {
        let own = ops::find_attr(this, name!("__dict__"))?.and_then(|own| own.into_obj::<Dict>().ok());
        let names = own.map_or_else(Dict::new, |own| own.copy());
        if let Some(class) = ops::find_attr(this, name!("__class__"))? {
            class::collect_names(&class, &names)?;
        }
        Ok(names.items().map(|item| item.key).collect())
    }

    /// The size of the object in memory, in bytes.
    #[def("__sizeof__(self, /)")]
    fn size_of(this: &Value) -> usize {
        layout::instance_size(&this.class())
    }

    /// The class of the object.
    #[getter("__class__")]
    fn class(this: &Value) -> Obj<Class> {
        this.class()
    }

    #[setter("__class__")]
    fn set_class(this: &Value, new: Option<&Value>) -> PyResult<()> {
        let Some(new) = new else { fail!(TypeError, "can't delete __class__ attribute") };
        let Some(new) = new.downcast::<Class>() else {
            fail!(TypeError, "__class__ must be set to a class, not '{}' object", new.type_name())
        };
        let (old, module) = (this.class(), crate::types::module::MODULE.class());
        if (old.is_immutable() || new.is_immutable()) && !(old.is_subclass(module) && new.is_subclass(module)) {
            fail!(TypeError, "__class__ assignment only supported for mutable types or ModuleType subclasses");
        }
        layout::check_interchangeable(&old, new, "__class__")?;
        instance::set_class(this, new)
    }
}
