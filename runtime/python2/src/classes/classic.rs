//! Classic classes. Each is a real class, so that the caches serve it. Its order is depth-first, and ends in a
//! [`root`] that hides all of `object`.

use ophid_runtime::object::{attribute, instance};
use ophid_runtime::prelude::*;
use ophid_runtime::types::class::{self, TYPE};
use ophid_runtime::types::dict::{self, DICT};
use ophid_runtime::types::object::OBJECT;

use super::{add_style, as_classic, style};
use crate::{is_calling, patch};

pub static CLASSOBJ: TypeDef = TypeDef::of::<Class>("classobj")
    .doc("classobj(name, bases, dict) makes a classic class.")
    .base(&TYPE)
    .members(&[classobj::MEMBERS]);

/// The class of the [`root`], so that calling that runs no `__init__`. Python 2 sees it as `type`.
pub(super) static ROOT_TYPE: TypeDef = TypeDef::of::<Class>("type").base(&TYPE).members(&[root_type::MEMBERS]);

/// In the place of an attribute of `object`.
#[derive(Trace, Payload)]
#[payload(MASK)]
struct Mask(Obj<Str>);

static MASK: TypeDef = TypeDef::of::<Mask>("mask").members(&[mask::MEMBERS]);

/// A copy of a classic class's dict, whose changes reach the class in its one field.
pub(super) static CLASS_DICT: TypeDef =
    TypeDef::of::<Dict>("dict").base(&DICT).fields(&[""]).members(&[class_dict::MEMBERS]);

#[inline]
pub(super) fn is_mask(value: &Value) -> bool {
    value.downcast::<Mask>().is_some()
}

/// `types.InstanceType`
pub fn root() -> &'static Obj<Class> {
    static ROOT: Lazy<Obj<Class>> = Lazy::new();
    ROOT.get(|| {
        let made = class::assemble(ROOT_TYPE.class(), name!("instance"), Tuple::empty(), Dict::new());
        let root = made.map_err(Raised::catch).unwrap_or_else(|_| OBJECT.class().clone());
        for name in OBJECT.class().dict().items().filter_map(|item| item.key.into_obj::<Str>().ok()) {
            if !matches!(name.as_bytes(), b"__class__" | b"__doc__") {
                root.set_own(&name, Some(Value::new(Mask(name.clone()))));
            }
        }
        root.set_own(name!("__weakref__"), None);
        root.set_own(name!("__module__"), Some("__builtin__".into()));
        patch::add_to(&root, &OBJECT, instance_dict::MEMBERS);
        root.style.set(style::PYTHON2);
        root
    })
}

pub fn is_classic_name(name: &str) -> bool {
    let mut pending = root().subclasses();
    while let Some(class) = pending.pop() {
        if super::is_classic(&class) && *class.name() == *name {
            return true;
        }
        pending.extend(class.subclasses());
    }
    false
}

/// `module.Name`, as its texts show it.
pub(super) fn dotted_name(class: &Obj<Class>) -> String {
    let module = class.lookup(name!("__module__")).and_then(|module| module.into_obj::<Str>().ok());
    format!("{}.{}", module.unwrap_or_else(|| name!("?").clone()), class.name())
}

/// The class and its ancestors. Those of a classic class stop short of the root.
pub fn ancestry(class: &Obj<Class>) -> Obj<Tuple> {
    let is_shown = |ancestor: &&Value| !super::is_classic(class) || as_classic(ancestor).is_some();
    Tuple::from_vec(class.mro().iter().filter(is_shown).cloned().collect())
}

fn with_root(bases: &Obj<Tuple>) -> Obj<Tuple> {
    if bases.is_empty() { Tuple::of([root().to_value()]) } else { bases.clone() }
}

pub(super) fn create(name: &Obj<Str>, bases: &Obj<Tuple>, namespace: &Obj<Dict>) -> PyResult {
    if let Some(other) = bases.iter().find(|base| as_classic(base).is_none()) {
        return ops::call(other.class().as_value(), [name.as_value(), bases.as_value(), namespace.as_value()]);
    }
    // These mean nothing here, and must come out as they went in.
    let own = namespace.copy();
    let inert = [name!("__slots__"), name!("__new__"), name!("__hash__")].map(|name| (name, own.remove_name(name)));
    let class = class::assemble(CLASSOBJ.class(), name, &with_root(bases), own)?;
    class.style.set(style::PYTHON2 | style::CLASSIC);
    inert.into_iter().for_each(|(name, value)| drop(class.set_own(name, value)));
    class.forget_lookups();
    Ok(class.into())
}

/// `types.InstanceType(class, dict)`, which runs no `__init__`.
fn new_instance(arguments: &[Value]) -> PyResult {
    let ([class] | [class, _]) = arguments else { fail!(TypeError, "instance() takes 1 or 2 arguments") };
    let Some(class) = as_classic(class) else {
        fail!(TypeError, "instance() argument 1 must be classobj, not {}", class.type_name())
    };
    let object = Value::from(Obj::with_class(class, ophid_runtime::types::object::Object)?);
    match arguments.get(1).filter(|dict| !dict.is_none()).map(Value::downcast::<Dict>) {
        Some(Some(dict)) => ops::set_attr(&object, name!("__dict__"), dict.as_value()).map(|()| object),
        Some(None) => fail!(TypeError, "instance() second arg must be dictionary or None"),
        None => Ok(object),
    }
}

/// What only the library may see of a classic class.
fn for_library(class: &Obj<Class>, name: &Obj<Str>, value: Value) -> PyResult {
    if is_calling() { Err(attribute::missing(class.as_value(), name)) } else { Ok(value) }
}

#[builtins("type")]
mod root_type {
    use super::*;

    #[def("__call__(self, /, *args)")]
    fn call(_: &Value, arguments: &[Value]) -> PyResult {
        new_instance(arguments)
    }
}

#[builtins("classobj")]
mod classobj {
    use super::*;

    #[def("__new__(cls, name, bases, dict)")]
    fn new(_: &Value, name: &Obj<Str>, bases: &Obj<Tuple>, namespace: &Obj<Dict>) -> PyResult {
        create(name, bases, namespace)
    }

    #[def("mro(self, /)")]
    fn order(this: &Obj<Class>) -> Vec<Value> {
        let mut order = vec![this.to_value()];
        for ancestor in this.bases().iter().filter_map(as_classic).flat_map(|base| ancestry(base).to_vec()) {
            if !order.iter().any(|earlier| earlier.is(&ancestor)) {
                order.push(ancestor);
            }
        }
        order.extend([root().to_value(), OBJECT.class().to_value()]);
        order
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Class>) -> String {
        format!("<class {} at {:#x}>", dotted_name(this), this.as_value().identity())
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<Class>) -> String {
        dotted_name(this).trim_start_matches("?.").to_owned()
    }

    #[getter("__bases__")]
    fn bases(this: &Obj<Class>) -> Obj<Tuple> {
        if this.bases().iter().any(|base| root().is(base)) { Tuple::empty().clone() } else { this.bases() }
    }

    #[setter("__bases__")]
    fn set_bases(this: &Obj<Class>, bases: Option<&Value>) -> PyResult<()> {
        let Some(bases) = bases.and_then(Value::downcast::<Tuple>) else {
            fail!(TypeError, "__bases__ must be a tuple object")
        };
        if bases.iter().any(|base| as_classic(base).is_none()) {
            fail!(TypeError, "__bases__ items must be classes");
        }
        let setter = patch::original(&TYPE, "__bases__");
        ophid_runtime::object::descriptor::set(&setter, this.as_value(), Some(with_root(bases).as_value()))
    }

    #[getter("__dict__")]
    fn dict(this: &Obj<Class>) -> PyResult {
        let copy = ops::call(CLASS_DICT.class().as_value(), [])?;
        copy.downcast::<Dict>().into_iter().for_each(|copy| copy.copy_from(this.dict()));
        instance::set_field(&copy, 0, Some(this.to_value()));
        Ok(copy)
    }

    #[setter("__dict__")]
    fn set_dict(this: &Obj<Class>, new: Option<&Value>) -> PyResult<()> {
        let Some(new) = new.and_then(Value::downcast::<Dict>).map(|new| new.copy()) else {
            fail!(TypeError, "__dict__ must be a dictionary object")
        };
        let names = this.dict().items().chain(new.items()).filter_map(|item| item.key.into_obj::<Str>().ok());
        names.collect::<Vec<_>>().iter().for_each(|name| drop(this.set_own(name, new.get_name(name))));
        Ok(())
    }

    #[getter("__mro__")]
    fn mro(this: &Obj<Class>) -> PyResult {
        for_library(this, name!("__mro__"), ancestry(this).into())
    }

    #[getter("__class__")]
    fn class(this: &Obj<Class>) -> PyResult {
        for_library(this, name!("__class__"), CLASSOBJ.class().to_value())
    }
}

#[builtins]
mod mask {
    use super::*;

    #[def("__get__(self, instance, owner=None, /)")]
    fn get(this: &Obj<Mask>, instance: &Value, owner: &Value) -> PyResult {
        Err(attribute::missing(if instance.is_none() { owner } else { instance }, &this.0))
    }
}

/// Whoever has an instance's dict can put special methods there.
#[builtins("instance")]
mod instance_dict {
    use super::*;

    #[getter("__dict__")]
    fn dict(this: &Value) -> Option<Obj<Dict>> {
        add_style(&this.class(), style::OPEN);
        instance::dict(this)
    }

    #[setter("__dict__")]
    fn set_dict(this: &Value, new: Option<&Value>) -> PyResult<()> {
        let Some(new) = new.and_then(Value::downcast::<Dict>) else {
            fail!(TypeError, "__dict__ must be set to a dictionary")
        };
        add_style(&this.class(), style::OPEN);
        instance::replace_dict(this, new.clone());
        Ok(())
    }
}

#[builtins("dict")]
mod class_dict {
    use super::*;

    fn tell_class(this: &Obj<Dict>, key: &Value) -> PyResult<()> {
        let class = instance::field(this.as_value(), 0).unwrap_or_default();
        if let (Some(class), Some(name)) = (class.downcast::<Class>(), key.downcast::<Str>()) {
            class.set_own(name, this.get(key)?);
        }
        Ok(())
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set_item(this: &Obj<Dict>, key: &Value, value: &Value) -> PyResult<()> {
        this.insert(key, value.clone())?;
        tell_class(this, key)
    }

    #[def("__delitem__(self, key, /)")]
    fn del_item(this: &Obj<Dict>, key: &Value) -> PyResult<()> {
        pop(this, key, None).map(drop)
    }

    #[def("pop(self, key, default=..., /)")]
    fn pop(this: &Obj<Dict>, key: &Value, default: Option<&Value>) -> PyResult {
        let found = this.remove(key)?.or_else(|| default.cloned()).ok_or_else(|| dict::key_error(key))?;
        tell_class(this, key).map(|()| found)
    }

    #[def("setdefault(self, key, default=None, /)")]
    fn set_default(this: &Obj<Dict>, key: &Value, default: &Value) -> PyResult {
        let found = this.get_or_insert(key, default)?;
        tell_class(this, key).map(|()| found)
    }

    #[def("update(self, other=..., /, **kwargs)")]
    fn update(this: &Obj<Dict>, other: Option<&Value>, keywords: Keywords) -> PyResult<()> {
        let added = Dict::new();
        other.into_iter().try_for_each(|other| dict::update(&added, other))?;
        keywords.iter().for_each(|(name, value)| added.set_name(name, value.clone()));
        added.items().try_for_each(|item| set_item(this, &item.key, &item.value))
    }
}
