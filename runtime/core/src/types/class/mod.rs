//! `type`

mod annotations;
mod attributes;
mod checks;
mod create;
pub(crate) mod layout;
mod mro;
mod slots;
mod statement;

pub use attributes::flags;
pub use checks::{default_instance_check, default_subclass_check};
pub use create::{assemble, create, most_derived};
pub use layout::best_base;
pub use mro::update as update_mro;
pub use statement::build;

use super::builtin::forwarding_call;
use super::object::AttributeName;
use super::typing::{alias::Alias, union};
use crate::exec::stack;
use crate::object::foreign::ForeignClass;
use crate::object::{attribute, lifecycle};
use crate::prelude::*;

pub static TYPE: TypeDef = TypeDef::of::<Class>("type")
    .doc("type(object) gives the class of an object, and type(name, bases, dict, **kwds) makes a class.")
    .core(Core::Type)
    .converts(|object| Ok(object.class().into()))
    .members(&[
        methods::MEMBERS,
        &[forwarding_call("type", call)],
        attributes::MEMBERS,
        annotations::MEMBERS,
        union::OR,
    ])
    .subclassable()
    .has_dict()
    .has_weakrefs();

fn call(native: &crate::call::Native, args: Args) -> PyResult {
    let class = <&Obj<Class>>::from_arg(super::builtin::receiver(native, &args)?, Place::Argument(native, 0))?;
    lifecycle::construct(class, args.rest())
}

/// `class.__module__`
pub fn module_of(class: &Obj<Class>) -> Option<Value> {
    if class.is_native() {
        return Some(class.def().name().rsplit_once('.').map_or("builtins", |(module, _)| module).into());
    } else if let Some(foreign) = class.foreign().filter(|it| !it.has(ForeignClass::HEAP_TYPE)) {
        return Some(foreign.name.rsplit_once('.').map_or("builtins", |(module, _)| module).into());
    }
    class.dict().get_name(name!("__module__"))
}

fn dotted_name(class: &Obj<Class>, implied_modules: &[&str]) -> Option<String> {
    let module = module_of(class)?.into_obj::<Str>().ok()?;
    (!implied_modules.iter().any(|implied| *module == **implied)).then(|| format!("{module}.{}", class.qualname.get()))
}

/// `module.qualname`, without the module if that is `builtins` or `__main__`.
pub fn full_name(class: &Obj<Class>) -> String {
    dotted_name(class, &["builtins", "__main__"]).unwrap_or_else(|| class.qualname.get().to_string())
}

/// The name that the `repr` of the class and of its instances shows.
pub fn repr_name(class: &Obj<Class>) -> String {
    dotted_name(class, &["builtins"]).unwrap_or_else(|| class.message_name())
}

/// `types.GenericAlias(class, key)`
pub fn generic_alias(class: &Obj<Class>, key: &Value) -> PyResult {
    Ok(Value::new(Alias::new(class.as_value(), key)))
}

/// Adds to the keys of `names` the attributes of a class, or of what poses as one, and those of its bases.
pub(super) fn collect_names(class: &Value, names: &Obj<Dict>) -> PyResult<()> {
    stack::check("")?;
    if let Some(own) = ops::find_attr(class, name!("__dict__"))? {
        super::dict::for_each_item(&own, |name, _| names.insert(&name, Value::NONE))?;
    }
    if let Some(bases) = ops::find_attr(class, name!("__bases__"))? {
        for index in 0..ops::len(&bases)? {
            collect_names(&ops::get_item(&bases, &index.into())?, names)?;
        }
    }
    Ok(())
}

#[builtins("type")]
mod methods {
    use super::*;

    /// Makes a class from a name, a tuple of bases and a dict.
    #[def("__new__(cls, *args, **kwargs)")]
    fn new(metaclass: &Obj<Class>, args: &[Value], keywords: Keywords) -> PyResult {
        let [name, bases, namespace] = args else {
            match args.len() {
                count if !metaclass.is(TYPE.class()) || count == 1 && keywords.is_empty() => {
                    fail!(TypeError, "type.__new__() takes exactly 3 arguments ({count} given)")
                }
                1 => fail!(TypeError, "type() takes no keyword arguments"),
                _ => fail!(TypeError, "type() takes 1 or 3 arguments"),
            }
        };
        let wrong = |position: u8, expected: &str, value: &Value| {
            let actual = if value.is_none() { "None".to_owned() } else { value.type_name() };
            error!(TypeError, "type.__new__() argument {position} must be {expected}, not {actual}")
        };
        let name = name.downcast().ok_or_else(|| wrong(1, "str", name))?;
        let bases = bases.downcast().ok_or_else(|| wrong(2, "tuple", bases))?;
        let namespace = namespace.downcast().ok_or_else(|| wrong(3, "dict", namespace))?;
        create(metaclass, name, bases, namespace, keywords)
    }

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(_: &Value, args: &[Value], keywords: Keywords) -> PyResult<()> {
        match args.len() {
            1 if !keywords.is_empty() => fail!(TypeError, "type.__init__() takes no keyword arguments"),
            1 | 3 => Ok(()),
            _ => fail!(TypeError, "type.__init__() takes 1 or 3 arguments"),
        }
    }

    /// Makes the namespace for the body of a class statement.
    #[def("__prepare__(cls, /, *args, **kwargs)")]
    #[shown_as("(cls, name, bases, /, **kwds)")]
    fn prepare(_: &Value, _: &[Value], _: Keywords) -> Obj<Dict> {
        Dict::new()
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Class>) -> String {
        format!("<class '{}'>", repr_name(this))
    }

    #[def("__getattribute__(self, name, /)")]
    fn get_attribute(this: &Obj<Class>, name: AttributeName) -> PyResult {
        attribute::find_on_class(this, name.0)?.ok_or_else(|| attribute::missing(this.as_value(), name.0))
    }

    #[def("__setattr__(self, name, value, /)")]
    fn set_attribute(this: &Obj<Class>, name: AttributeName, value: &Value) -> PyResult<()> {
        attribute::store_on_class(this, name.0, Some(value))
    }

    #[def("__delattr__(self, name, /)")]
    fn delete_attribute(this: &Obj<Class>, name: AttributeName) -> PyResult<()> {
        attribute::store_on_class(this, name.0, None)
    }

    /// Works out the order in which the class and its ancestors are searched.
    #[def("mro(self, /)")]
    fn linearize(this: &Obj<Class>) -> PyResult<Vec<Value>> {
        mro::linearize(this)
    }

    /// The direct subclasses.
    #[def("__subclasses__(self, /)")]
    fn subclasses(this: &Obj<Class>) -> Vec<Value> {
        crate::modules::builtins::complete();
        this.subclasses().into_iter().map(Value::from).collect()
    }

    /// Whether the object is an instance of the class.
    #[def("__instancecheck__(self, instance, /)")]
    fn instance_check(this: &Value, instance: &Value) -> PyResult<bool> {
        default_instance_check(instance, this)
    }

    /// Whether another class derives from this one.
    #[def("__subclasscheck__(self, subclass, /)")]
    fn subclass_check(this: &Value, subclass: &Value) -> PyResult<bool> {
        default_subclass_check(subclass, this)
    }

    /// The names of the attributes of the class and of its bases.
    #[def("__dir__(self, /)")]
    fn dir(this: &Value) -> PyResult<Vec<Value>> {
        let names = Dict::new();
        collect_names(this, &names)?;
        Ok(names.items().map(|item| item.key).collect())
    }
}
