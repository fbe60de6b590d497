//! `threading.local`: an object with a `__dict__` for each thread. Each access first puts the right one in place.

use std::cell::Cell;

use ophid_runtime::exec::thread;
use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::memory::weak::{self, Weak};
use ophid_runtime::object::{attribute, instance};
use ophid_runtime::prelude::*;

pub static LOCAL: TypeDef = TypeDef::of::<Local>("_thread._local")
    .doc("An object whose attributes each thread has for itself.")
    .members(&[methods::MEMBERS])
    .has_dict()
    .has_weakrefs()
    .subclassable();

#[derive(Trace, Payload)]
#[payload(LOCAL)]
struct Local {
    /// By the serial number of the thread.
    dicts: Obj<Dict>,
    /// The thread whose dict is in place.
    current: Cell<u64>,
    /// For `__init__`, which runs once in each thread.
    arguments: Obj<Tuple>,
    keywords: Vec<(Obj<Str>, Value)>,
}

/// Puts the running thread's dict in place. Tells whether it is new.
fn select(this: &Obj<Local>) -> PyResult<bool> {
    if this.current.get() == thread::serial() {
        return Ok(false);
    }
    let known = this.dicts.get(&thread::serial().into())?.and_then(|dict| dict.into_obj().ok());
    let is_new = known.is_none();
    let dict = known.unwrap_or_else(Dict::new);
    if is_new {
        this.dicts.insert(&thread::serial().into(), dict.to_value())?;
        remember(this);
    }
    this.current.set(thread::serial());
    instance::replace_dict(this.as_value(), dict);
    Ok(is_new)
}

fn enter(this: &Obj<Local>) -> PyResult<()> {
    if !select(this)? || !has_initializer(&this.as_value().class()) {
        return Ok(());
    }
    let mut arguments = ArgBuffer::default();
    [this.as_value()].into_iter().chain(this.arguments.iter()).for_each(|value| arguments.push(value.clone()));
    this.keywords.iter().for_each(|(name, value)| arguments.push_keyword(name.clone(), value.clone()));
    let initializer = this.as_value().class().lookup(name!("__init__")).unwrap_or_default();
    arguments.pass(|arguments| ops::call_unbound(initializer, arguments)).inspect_err(|_| leave(this))?;
    // Another thread may have had a turn.
    select(this).map(drop)
}

fn has_initializer(class: &Obj<Class>) -> bool {
    let identity = |class: &Obj<Class>| class.lookup(name!("__init__")).map(|method| method.identity());
    identity(class) != identity(LOCAL.class())
}

/// Lets the thread find the object when it ends, without keeping the object alive.
fn remember(this: &Obj<Local>) {
    let used =
        thread::locals().get().and_then(|used| used.into_obj().ok()).unwrap_or_else(|| List::from_vec(Vec::new()));
    thread::locals().set(Some(used.to_value()));
    if used.len() == used.capacity() {
        let mut living: Vec<Value> = used.iter().filter(|reference| target(reference).is_some()).collect();
        living.reserve(living.len() + 1);
        used.swap(living);
    }
    let reference = Obj::new(Weak::new(None));
    weak::attach(&reference, this.as_value());
    used.push(reference.into());
}

fn target(reference: &Value) -> Option<Obj<Local>> {
    reference.downcast::<Weak>()?.target()?.into_obj().ok()
}

fn leave(this: &Obj<Local>) {
    if this.current.get() == thread::serial() {
        this.current.set(0);
        instance::replace_dict(this.as_value(), Dict::new());
    }
    // Removing an integer cannot fail.
    _ = this.dicts.remove(&thread::serial().into());
}

/// Drops the running thread's attributes from every object.
pub fn leave_all() {
    while let Some(used) = thread::locals().take().and_then(|used| used.into_obj::<List>().ok()) {
        used.iter().filter_map(|reference| target(&reference)).for_each(|local| leave(&local));
    }
}

fn store(this: &Obj<Local>, name: &Obj<Str>, value: Option<&Value>) -> PyResult<()> {
    enter(this)?;
    if **name == *"__dict__" {
        fail!(AttributeError, "'{}' object attribute '__dict__' is read-only", this.as_value().type_name());
    }
    attribute::store_on_instance(this.as_value(), name, value)
}

#[builtins("_thread._local")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, arguments: &[Value], keywords: Keywords) -> PyResult<Obj<Local>> {
        if !(has_initializer(class) || arguments.is_empty() && keywords.is_empty()) {
            fail!(TypeError, "Initialization arguments are not supported");
        }
        let keywords = keywords.iter().map(|(name, value)| (name.clone(), value.clone())).collect();
        let local =
            Local { dicts: Dict::new(), current: Cell::new(0), arguments: Tuple::from_slice(arguments), keywords };
        let this = Obj::with_class(class, local)?;
        select(&this).map(|_| this)
    }

    #[def("__getattribute__(self, name, /)")]
    fn get(this: &Obj<Local>, name: &Obj<Str>) -> PyResult {
        enter(this)?;
        attribute::find_on_instance(this.as_value(), name)?.ok_or_else(|| attribute::missing(this.as_value(), name))
    }

    #[def("__setattr__(self, name, value, /)")]
    fn set(this: &Obj<Local>, name: &Obj<Str>, value: &Value) -> PyResult<()> {
        store(this, name, Some(value))
    }

    #[def("__delattr__(self, name, /)")]
    fn delete(this: &Obj<Local>, name: &Obj<Str>) -> PyResult<()> {
        store(this, name, None)
    }
}
