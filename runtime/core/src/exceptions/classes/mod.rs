//! The built-in exception classes: their tree, and the members of those that have any.

mod common;
pub(crate) mod group;
pub(super) mod lookup;
pub(super) mod os;
mod stop;
pub(super) mod syntax;
pub(super) mod tree;
mod unicode;

use crate::object::instance;
use crate::prelude::*;

/// The `args` of a new instance, or their replacement by `__init__`.
fn store_args(this: &Exception, args: &[Value]) {
    // `__new__` has usually just stored the same ones.
    let are_same = |old: &Obj<Tuple>| old.len() == args.len() && old.iter().zip(args).all(|(old, new)| old.is(new));
    if !this.args.peek(|old| old.as_ref().map_or(args.is_empty(), are_same)) {
        this.args.set(Some(Tuple::from_slice(args)));
    }
}

fn allocate(class: &Obj<Class>, args: &[Value]) -> PyResult<Obj<Exception>> {
    let exception = Obj::with_class(class, Exception::default())?;
    store_args(&exception, args);
    Ok(exception)
}

/// `BaseException.__init__`
fn initialize(this: &Obj<Exception>, args: &[Value], keywords: Keywords) -> PyResult<()> {
    if !keywords.is_empty() {
        fail!(TypeError, "{}() takes no keyword arguments", this.as_value().type_name());
    }
    store_args(this, args);
    Ok(())
}

/// A copy of the instance's dict, with those of the named fields that are set.
fn state(this: &Obj<Exception>, fields: &[(&Obj<Str>, u32)]) -> Obj<Dict> {
    let state = instance::dict(this.as_value()).map_or_else(Dict::new, |dict| dict.copy());
    for (name, field) in fields {
        this.field(*field).into_iter().for_each(|value| state.set_name(name, value));
    }
    state
}

/// What `__reduce__` gives.
fn reduced(this: &Obj<Exception>, args: Obj<Tuple>, state: Obj<Dict>) -> Value {
    let class = this.as_value().class();
    if state.is_empty() { (class, args).into() } else { (class, args, state).into() }
}

/// Whether the object can be indexed by position.
pub(super) fn is_sequence(object: &Value) -> bool {
    object.special(Special::GetItem).is_some() && object.downcast::<Dict>().is_none()
}
