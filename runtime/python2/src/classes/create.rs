//! The class statement, and the making of new-style classes and their instances.

use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::object::{descriptor, instance, lifecycle};
use ophid_runtime::prelude::*;
use ophid_runtime::types::class::{self, TYPE};
use ophid_runtime::types::function::Function;
use ophid_runtime::types::object::OBJECT;
use ophid_runtime::types::super_object;

use super::classic::CLASSOBJ;
use super::{as_classic, style};
use crate::{is_calling, patch};

static TYPE_NEW: Lazy<Value> = Lazy::new();
static OBJECT_NEW: Lazy<Value> = Lazy::new();

pub(super) fn install() {
    TYPE_NEW.get(|| patch::original(&TYPE, "__new__"));
    OBJECT_NEW.get(|| patch::original(&OBJECT, "__new__"));
    patch::add(&TYPE, of_type::MEMBERS);
    patch::add(&OBJECT, of_object::MEMBERS);
}

/// Runs the body of a class statement, and calls the metaclass.
pub fn build(body: &Obj<Function>, name: &Value, bases: &[Value]) -> PyResult {
    let namespace = Dict::new();
    ops::call(body.as_value(), [namespace.as_value()])?;
    let metaclass = match (namespace.get_name(name!("__metaclass__")), bases.first()) {
        (Some(metaclass), _) => metaclass,
        (None, Some(base)) if as_classic(base).is_some() => CLASSOBJ.class().to_value(),
        (None, Some(base)) => ops::find_attr(base, name!("__class__"))?.unwrap_or_else(|| base.class().into()),
        (None, None) => body.globals.get_name(name!("__metaclass__")).unwrap_or_else(|| CLASSOBJ.class().to_value()),
    };
    let made = ops::call(&metaclass, [name, Tuple::from_slice(bases).as_value(), namespace.as_value()]);
    let made = made.map_err(crate::errors::blame_metaclass)?;
    // A metaclass of the library has made it by Python 3's rules.
    if let Some(class) = made.downcast::<Class>().filter(|class| class.style.get() == 0 && !class.is_native())
        && metaclass.downcast::<Class>().is_some()
    {
        adopt(class, namespace.get_name(name!("__hash__")).is_some());
    }
    Ok(made)
}

/// Makes a class follow the rules of Python 2, in which `__eq__` alone leaves instances hashable.
pub fn adopt(class: &Obj<Class>, defines_hash: bool) {
    class.style.set(class.style.get() | style::PYTHON2);
    if !defines_hash && class.dict().get_name(name!("__hash__")).is_some_and(|hash| hash.is_none()) {
        class.set_own(name!("__hash__"), None);
    }
    class.forget_lookups();
}

fn create(metaclass: &Obj<Class>, name: &Obj<Str>, bases: &Obj<Tuple>, namespace: &Obj<Dict>) -> PyResult {
    let (old, new): (Vec<_>, Vec<_>) = bases.iter().cloned().partition(|base| as_classic(base).is_some());
    let winner = class::most_derived(metaclass, &new)?;
    if !winner.is(metaclass)
        && let Some(new) = winner.special(Special::New).filter(|new| !new.is(&patch::original(&TYPE, "__new__")))
    {
        let arguments = [winner.as_value(), name.as_value(), bases.as_value(), namespace.as_value()];
        return ops::call(&descriptor::get(new, None, &winner)?, arguments);
    } else if new.is_empty() && !old.is_empty() {
        fail!(TypeError, "a new-style class can't have only classic bases");
    }

    // A class variable may have the name of a slot, which it then hides.
    let own = namespace.copy();
    let slots = own
        .get_name(name!("__slots__"))
        .filter(|slots| slots.downcast::<Tuple>().is_some() || slots.downcast::<List>().is_some());
    let slots = slots.map_or(Ok(Vec::new()), |slots| ops::to_vec(&slots))?;
    let hiding: Vec<_> =
        slots.iter().filter_map(Value::downcast).filter_map(|slot| Some((slot, own.remove_name(slot)?))).collect();
    let class = class::assemble(&winner, name, bases, own)?;
    hiding.into_iter().for_each(|(slot, value)| drop(class.set_own(slot, Some(value))));
    if !old.is_empty() && class.lookup(name!("__dict__")).is_none() {
        class.set_own(name!("__dict__"), Some(instance::dict_descriptor(&class)));
    }
    adopt(&class, namespace.get_name(name!("__hash__")).is_some());

    // A base from the library may depend on this.
    if let Some(hook) = super_object::lookup_after(&class, &class, name!("__init_subclass__")) {
        ops::call(&descriptor::get(hook, None, &class)?, [])?;
    }
    Ok(class.into())
}

#[builtins("type")]
mod of_type {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(metaclass: &Obj<Class>, args: &[Value], keywords: Keywords) -> PyResult {
        let has_style = |base: &Value| base.downcast::<Class>().is_some_and(|base| base.style.get() != 0);
        if !keywords.is_empty() && is_calling() {
            let named = |name: &str| keywords.iter().find(|(key, _)| ***key == *name).map(|(_, value)| value.clone());
            let rest = ["name", "bases", "dict"].into_iter().skip(args.len()).filter_map(named);
            let all: Vec<Value> = args.iter().cloned().chain(rest).collect();
            if all.len() == 3 && args.len() + keywords.iter().count() == 3 {
                return new(metaclass, &all, Keywords::default());
            }
        }
        match args {
            [name, _, _] if crate::text::is_unicode(name) && is_calling() => {
                fail!(TypeError, "type() argument 1 must be string, not unicode")
            }
            [object] if metaclass.is(TYPE.class()) && keywords.is_empty() => Ok(super::super::type_of(object).into()),
            [name, bases, namespace]
                if let (Some(name), Some(bases)) = (name.downcast(), bases.downcast::<Tuple>())
                    && let Some(namespace) = namespace.downcast()
                    && keywords.is_empty()
                    && (is_calling() || bases.iter().any(has_style)) =>
            {
                create(metaclass, name, bases, namespace)
            }
            _ => ArgBuffer::from_parts(&[&[metaclass.to_value()], args].concat(), keywords)
                .pass(|args| ops::call_args(TYPE_NEW.get(Value::default), args)),
        }
    }
}

/// Further arguments are let through if a class overrides both of these.
#[builtins("object")]
mod of_object {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(class: &Obj<Class>, args: &[Value], keywords: Keywords) -> PyResult {
        if (!args.is_empty() || !keywords.is_empty()) && !lifecycle::overrides_new_and_init(class).1 {
            fail!(TypeError, "object() takes no parameters");
        }
        ops::call(OBJECT_NEW.get(Value::default), [class.as_value()])
    }

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Value, args: &[Value], keywords: Keywords) -> PyResult<()> {
        if (!args.is_empty() || !keywords.is_empty()) && !lifecycle::overrides_new_and_init(&this.class()).0 {
            fail!(TypeError, "object.__init__() takes no parameters");
        }
        Ok(())
    }
}
