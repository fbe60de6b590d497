//! `_abc`: what `abc.ABCMeta` does.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use ophid_runtime::cache::computed;
use ophid_runtime::exec::stack;
use ophid_runtime::memory::Locked;
use ophid_runtime::memory::weak::Weak;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::set::{self, Set};
use ophid_runtime::types::weakref;

pub static MODULE: NativeModule = NativeModule {
    name: "_abc",
    doc: "The workings of abstract base classes.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};

static DATA: TypeDef =
    TypeDef::of::<Data>("_abc._abc_data").doc("What an abstract class knows about its virtual subclasses.");

/// Counts the registrations, each of which may turn any "no" into a "yes".
static REGISTRATIONS: Locked<Cell<u64>> = Locked::new(Cell::new(0));

/// Weak references by the identity of their class. One that is dead stays until there are many.
#[derive(Default)]
struct Classes(RefCell<BTreeMap<u64, Obj<Weak>>>);

impl Classes {
    fn has(&self, class: &Value) -> bool {
        self.0.borrow().get(&class.identity()).is_some_and(|reference| reference.target().is_some())
    }

    fn add(&self, class: &Value) -> PyResult<()> {
        let reference = weakref::create(weakref::REFERENCE.class(), class, None)?;
        let mut references = self.0.borrow_mut();
        if references.len().is_power_of_two() {
            references.retain(|_, reference| reference.target().is_some());
        }
        references.extend(reference.into_obj().map(|reference| (class.identity(), reference)));
        Ok(())
    }

    fn clear(&self) {
        self.0.take();
    }

    fn live(&self) -> Vec<Obj<Weak>> {
        self.0.borrow().values().filter(|reference| reference.target().is_some()).cloned().collect()
    }
}

#[derive(Default, Trace, Payload)]
#[payload(DATA)]
struct Data {
    #[untraced]
    registered: Classes,
    #[untraced]
    accepted: Classes,
    #[untraced]
    refused: Classes,
    /// The number of registrations up to which the refusals hold.
    refused_until: Cell<u64>,
}

impl Data {
    fn of(class: &Value) -> PyResult<Obj<Data>> {
        let data = computed::get_attr(class, name!("_abc_impl"))?;
        data.into_obj().map_err(|_| error!(TypeError, "_abc_impl is set to a wrong type"))
    }

    fn cached(&self, subclass: &Value) -> Option<bool> {
        if self.accepted.has(subclass) {
            return Some(true);
        }
        (self.refused_until.get() == REGISTRATIONS.get() && self.refused.has(subclass)).then_some(false)
    }

    fn decide(&self, class: &Value, subclass: &Obj<Class>) -> PyResult<bool> {
        let verdict = ops::call_method(class, name!("__subclasshook__"), [subclass.as_value()])?;
        if let Some(verdict) = verdict.as_bool() {
            return Ok(verdict);
        } else if !verdict.is_not_implemented() {
            fail!(AssertionError, "__subclasshook__ must return either False, True, or NotImplemented");
        } else if subclass.mro().iter().any(|ancestor| ancestor.is(class)) || self.registered.has(subclass.as_value()) {
            return Ok(true);
        }
        let registered = self.registered.live();
        if descends_from_any(subclass, &mut registered.iter().filter_map(|reference| reference.target()))? {
            return Ok(true);
        }
        let Ok(derived) = ops::call_method(class, name!("__subclasses__"), [])?.into_obj::<List>() else {
            fail!(TypeError, "__subclasses__() must return a list");
        };
        descends_from_any(subclass, &mut derived.iter())
    }
}

/// What the `_abc_impl` of an abstract class remembers about a class.
pub(crate) fn known_verdict(data: &Value, subclass: &Value) -> Option<bool> {
    data.downcast::<Data>()?.cached(subclass)
}

fn descends_from_any(subclass: &Obj<Class>, classes: &mut dyn Iterator<Item = Value>) -> PyResult<bool> {
    stack::check(" in __subclasscheck__")?;
    for class in classes {
        if ops::is_subclass(subclass.as_value(), &class)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn is_abstract(member: &Value) -> PyResult<bool> {
    ops::find_attr(member, name!("__isabstractmethod__"))?.map_or(Ok(false), |flag| ops::truth(&flag))
}

fn abstract_names(class: &Value) -> PyResult<Obj<Set>> {
    let names = Set::default();
    let members = ops::call_method(&ops::get_attr(class, name!("__dict__"))?, name!("items"), [])?;
    for member in ops::to_vec(&members)? {
        let [name, member] = &ops::to_vec(&member)?[..] else {
            fail!(TypeError, "items() returned item which size is not 2");
        };
        if is_abstract(member)? {
            names.add(name)?;
        }
    }
    let Ok(bases) = ops::get_attr(class, name!("__bases__"))?.into_obj::<Tuple>() else {
        fail!(TypeError, "__bases__ is not tuple");
    };
    for base in bases.iter() {
        let Some(inherited) = ops::find_attr(base, name!("__abstractmethods__"))? else { continue };
        for name in ops::to_vec(&inherited)? {
            let Some(text) = name.downcast() else {
                fail!(TypeError, "attribute name must be string, not '{}'", name.type_name());
            };
            if ops::find_attr(class, text)?.map_or(Ok(false), |member| is_abstract(&member))? {
                names.add(&name)?;
            }
        }
    }
    Ok(names.freeze())
}

/// `__abc_tpflags__` tells, in the bits of `type.__flags__`, which patterns match the instances.
fn take_collection_flags(class: &Obj<Class>) -> PyResult<()> {
    let flags = class.set_own(name!("__abc_tpflags__"), None);
    match flags.and_then(|flags| IntRef::exact(&flags)?.to_i64()).map(|flags| flags >> 5 & 3) {
        Some(1) => class.collection.set(Some(Collection::Sequence)),
        Some(2) => class.collection.set(Some(Collection::Mapping)),
        Some(3) => fail!(TypeError, "__abc_tpflags__ cannot be both Py_TPFLAGS_SEQUENCE and Py_TPFLAGS_MAPPING"),
        _ => {}
    }
    Ok(())
}

fn mark_family(class: &Obj<Class>, collection: Collection) {
    let mut pending = vec![class.clone()];
    while let Some(class) = pending.pop() {
        if !class.is_native() && class.collection.replace(Some(collection)) != Some(collection) {
            pending.extend(class.subclasses());
        }
    }
}

#[builtins("_abc")]
mod functions {
    use super::*;

    /// A number that changes with each registration of a virtual subclass.
    #[def("get_cache_token()")]
    fn cache_token() -> u64 {
        REGISTRATIONS.get()
    }

    /// Prepares a new abstract class.
    #[def("_abc_init(class_, /)")]
    fn init(class: &Value) -> PyResult<()> {
        ops::set_attr(class, name!("__abstractmethods__"), abstract_names(class)?.as_value())?;
        let data = Data { refused_until: Cell::new(REGISTRATIONS.get()), ..Data::default() };
        ops::set_attr(class, name!("_abc_impl"), &Value::new(data))?;
        class.downcast().map_or(Ok(()), take_collection_flags)
    }

    /// Makes a class a virtual subclass.
    #[def("_abc_register(class_, subclass, /)")]
    fn register(class: &Value, subclass: &Value) -> PyResult {
        let Some(added) = subclass.downcast::<Class>() else { fail!(TypeError, "Can only register classes") };
        if ops::is_subclass(subclass, class)? {
            return Ok(subclass.clone());
        } else if ops::is_subclass(class, subclass)? {
            fail!(RuntimeError, "Refusing to create an inheritance cycle");
        }
        Data::of(class)?.registered.add(subclass)?;
        REGISTRATIONS.set(REGISTRATIONS.get() + 1);
        if let Some(collection) = class.downcast::<Class>().and_then(|class| class.collection()) {
            mark_family(added, collection);
        }
        Ok(subclass.clone())
    }

    /// isinstance(instance, class_)
    #[def("_abc_instancecheck(class_, instance, /)")]
    fn check_instance(class: &Value, instance: &Value) -> PyResult {
        let (data, actual) = (Data::of(class)?, instance.class());
        let claimed = ops::find_attr(instance, name!("__class__"))?.unwrap_or_else(|| actual.to_value());
        if let Some(verdict) = data.cached(&claimed).filter(|verdict| *verdict || actual.is(&claimed)) {
            return Ok(verdict.into());
        }
        let verdict = ops::call_method(class, name!("__subclasscheck__"), [&claimed])?;
        if actual.is(&claimed) || ops::truth(&verdict)? {
            return Ok(verdict);
        }
        ops::call_method(class, name!("__subclasscheck__"), [actual.as_value()])
    }

    /// issubclass(subclass, class_)
    #[def("_abc_subclasscheck(class_, subclass, /)")]
    fn check_subclass(class: &Value, subclass: &Value) -> PyResult<bool> {
        let Some(candidate) = subclass.downcast() else { fail!(TypeError, "issubclass() arg 1 must be a class") };
        let data = Data::of(class)?;
        if data.refused_until.replace(REGISTRATIONS.get()) != REGISTRATIONS.get() {
            data.refused.clear();
        }
        if let Some(verdict) = data.cached(subclass) {
            return Ok(verdict);
        }
        let verdict = data.decide(class, candidate)?;
        if verdict { &data.accepted } else { &data.refused }.add(subclass)?;
        Ok(verdict)
    }

    /// Weak references to the registered, the accepted and the refused classes, and the token of the refusals.
    #[def("_get_dump(class_, /)")]
    fn dump(class: &Value) -> PyResult<Obj<Tuple>> {
        let data = Data::of(class)?;
        let copy = |classes: &Classes| set::from_items(&Vec::from_iter(classes.live().into_iter().map(Value::from)));
        let token = data.refused_until.get().into();
        Ok(Tuple::of([copy(&data.registered)?, copy(&data.accepted)?, copy(&data.refused)?, token]))
    }

    /// Forgets the virtual subclasses.
    #[def("_reset_registry(class_, /)")]
    fn reset_registry(class: &Value) -> PyResult<()> {
        Data::of(class).map(|data| data.registered.clear())
    }

    /// Forgets the answers that it has given.
    #[def("_reset_caches(class_, /)")]
    fn reset_caches(class: &Value) -> PyResult<()> {
        Data::of(class).map(|data| [&data.accepted, &data.refused].into_iter().for_each(Classes::clear))
    }
}
