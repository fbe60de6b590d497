//! The attributes that every class has.

use super::{create, layout, module_of, mro};
use crate::call::{Builtin, MethodDescriptor};
use crate::object::descriptor;
use crate::object::foreign::{self, Aspect, ForeignClass};
use crate::prelude::*;
use crate::types::{self, builtin};

pub(super) use members::MEMBERS;

/// Refuses to change a built-in class, and to delete the attribute.
pub(super) fn assigned<'a>(class: &Class, attribute: &str, value: Option<&'a Value>) -> PyResult<&'a Value> {
    check_mutable(class, attribute)?;
    let undeletable =
        || error!(TypeError, "cannot delete '{attribute}' attribute of immutable type '{}'", class.message_name());
    value.ok_or_else(undeletable)
}

pub(super) fn check_mutable(class: &Class, attribute: &str) -> PyResult<()> {
    if class.is_immutable() {
        fail!(TypeError, "cannot set '{attribute}' attribute of immutable type '{}'", class.message_name());
    }
    Ok(())
}

fn assigned_text(class: &Class, attribute: &str, value: Option<&Value>) -> PyResult<Obj<Str>> {
    assigned(class, attribute, value)?.clone().into_obj().map_err(|other| {
        error!(TypeError, "can only assign string to {}.{attribute}, not '{}'", class.message_name(), other.type_name())
    })
}

/// CPython's numbers for what `__flags__` tells.
pub fn flags(class: &Obj<Class>) -> u32 {
    if let Some(foreign) = class.foreign() {
        return foreign.flags.get() as u32;
    }
    let derives = |def: &'static TypeDef| class.is_subclass(def.class());
    let facts = [
        (3, class.storage.has_weakrefs && !class.is_native()),
        (4, class.storage.has_dict && !class.is_native()),
        (5, class.collection() == Some(Collection::Sequence)),
        (6, class.collection() == Some(Collection::Mapping)),
        (7, class.protocol().plain_new && class.def().core != Some(Core::Object)),
        (8, class.is_native()),
        (9, !class.is_native()),
        (10, class.is_subclassable()),
        (12, true),
        (14, !class.is_native() || class.storage.has_dict),
        (20, class.is_abstract.get()),
        (24, derives(&types::int::INT)),
        (25, derives(&types::list::LIST)),
        (26, derives(&types::tuple::TUPLE)),
        (27, derives(&types::bytes::BYTES)),
        (28, derives(&types::str::STR)),
        (29, derives(&types::dict::DICT)),
        (30, derives(&exc::BaseException)),
        (31, derives(&super::TYPE)),
    ];
    facts.iter().fold(0, |flags, (bit, holds)| flags | u32::from(*holds) << bit)
}

#[builtins("type")]
mod members {
    use super::*;

    #[getter("__name__")]
    fn name(this: &Obj<Class>) -> Obj<Str> {
        this.name()
    }

    #[setter("__name__")]
    fn set_name(this: &Obj<Class>, value: Option<&Value>) -> PyResult<()> {
        let name = assigned_text(this, "__name__", value)?;
        create::check_name(&name).map(|()| this.name.set(name))
    }

    #[getter("__qualname__")]
    fn qualname(this: &Obj<Class>) -> Obj<Str> {
        this.qualname.get()
    }

    #[setter("__qualname__")]
    fn set_qualname(this: &Obj<Class>, value: Option<&Value>) -> PyResult<()> {
        assigned_text(this, "__qualname__", value).map(|name| this.qualname.set(name))
    }

    #[getter("__module__")]
    fn module(this: &Obj<Class>) -> PyResult {
        module_of(this).ok_or_else(|| error!(AttributeError, "__module__"))
    }

    #[setter("__module__")]
    fn set_module(this: &Obj<Class>, value: Option<&Value>) -> PyResult<()> {
        let module = assigned(this, "__module__", value)?;
        this.set_own(name!("__firstlineno__"), None);
        this.set_own(name!("__module__"), Some(module.clone()));
        Ok(())
    }

    #[getter("__doc__")]
    fn doc(this: &Obj<Class>) -> PyResult {
        if this.is_native() {
            return Ok(this.def().documentation().into());
        } else if this.foreign().is_some_and(|it| !it.has(ForeignClass::HEAP_TYPE))
            && let Ok(doc) = (foreign::bridge().describe)(this.as_value(), Aspect::Doc).into_obj::<Str>()
        {
            return Ok(doc.into());
        }
        descriptor::get(this.dict().get_name(name!("__doc__")).unwrap_or_default(), None, this)
    }

    #[setter("__doc__")]
    fn set_doc(this: &Obj<Class>, value: Option<&Value>) -> PyResult<()> {
        this.set_own(name!("__doc__"), Some(assigned(this, "__doc__", value)?.clone()));
        Ok(())
    }

    #[getter("__text_signature__")]
    fn text_signature(this: &Obj<Class>) -> Option<String> {
        if this.foreign().is_some() {
            let signature = (foreign::bridge().describe)(this.as_value(), Aspect::Signature);
            return signature.downcast::<Str>().map(ToString::to_string);
        }
        let own = |name| this.dict().get_name(name).filter(|_| this.is_native());
        let init = own(name!("__init__")).and_then(|init| Some(init.downcast::<MethodDescriptor>()?.native));
        let new = own(name!("__new__")).and_then(|new| Some(new.downcast::<Builtin>()?.native));
        let declared =
            init.into_iter().chain(new).map(builtin::signature_of_class).find(|text| text != "(*args, **kwargs)");
        declared.or(this.is(types::object::OBJECT.class()).then(|| "()".to_owned()))
    }

    #[read_only("__base__")]
    fn base(this: &Obj<Class>) -> Option<Obj<Class>> {
        this.base()
    }

    #[getter("__bases__")]
    fn bases(this: &Obj<Class>) -> Obj<Tuple> {
        this.bases()
    }

    #[setter("__bases__")]
    fn set_bases(this: &Obj<Class>, value: Option<&Value>) -> PyResult<()> {
        mro::assign_bases(this, assigned(this, "__bases__", value)?)
    }

    #[getter("__mro__")]
    fn order(this: &Obj<Class>) -> Option<Obj<Tuple>> {
        Some(this.mro()).filter(|order| !order.is_empty())
    }

    #[getter("__abstractmethods__")]
    fn abstract_methods(this: &Obj<Class>) -> PyResult {
        let own = this.dict().get_name(name!("__abstractmethods__")).filter(|_| !this.is_native());
        own.ok_or_else(|| error!(AttributeError, "__abstractmethods__"))
    }

    #[setter("__abstractmethods__")]
    fn set_abstract_methods(this: &Obj<Class>, names: Option<&Value>) -> PyResult<()> {
        check_mutable(this, "__abstractmethods__")?;
        let is_abstract = names.map_or(Ok(false), ops::truth)?;
        if this.set_own(name!("__abstractmethods__"), names.cloned()).is_none() && names.is_none() {
            fail!(AttributeError, "__abstractmethods__");
        }
        this.is_abstract.set(is_abstract);
        Ok(())
    }

    #[getter("__type_params__")]
    fn type_parameters(this: &Obj<Class>) -> Value {
        let own = this.dict().get_name(name!("__type_params__")).filter(|_| !this.is_native());
        own.unwrap_or_else(|| Tuple::empty().to_value())
    }

    #[setter("__type_params__")]
    fn set_type_parameters(this: &Obj<Class>, value: Option<&Value>) -> PyResult<()> {
        this.set_own(name!("__type_params__"), Some(assigned(this, "__type_params__", value)?.clone()));
        Ok(())
    }

    #[read_only("__flags__")]
    fn get_flags(this: &Obj<Class>) -> u32 {
        flags(this)
    }

    #[read_only("__basicsize__")]
    fn basic_size(this: &Obj<Class>) -> usize {
        layout::instance_size(this)
    }

    #[read_only("__itemsize__")]
    fn item_size(this: &Obj<Class>) -> usize {
        layout::item_size(this)
    }

    /// Zero if instances have no dict, and -1 if it has no fixed place.
    #[read_only("__dictoffset__")]
    fn dict_offset(this: &Obj<Class>) -> i64 {
        /// Of `tp_dict` in the mirror of a class. Cython's code for the stable ABI finds it this way.
        const IN_TYPE: i64 = 264;
        if this.is_subclass(crate::types::class::TYPE.class()) { IN_TYPE } else { -i64::from(this.storage.has_dict) }
    }

    /// Zero if instances take no weak references, and else negative: those are kept outside them.
    #[read_only("__weakrefoffset__")]
    fn weakref_offset(this: &Obj<Class>) -> i64 {
        -i64::from(this.storage.has_weakrefs)
    }
}
