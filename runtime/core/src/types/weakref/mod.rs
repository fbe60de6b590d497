//! Weak references.

mod proxy;

pub use proxy::{CALLABLE_PROXY, PROXY};

use super::class::{full_name, generic_alias};
use super::object::equality;
use crate::memory::weak::{self, Weak};
use crate::object::descriptor;
use crate::prelude::*;

pub static REFERENCE: TypeDef = TypeDef::of::<Weak>("weakref.ReferenceType")
    .doc("Refers to an object without keeping it alive. Calling it gives the object, or None.")
    .members(&[methods::MEMBERS])
    .subclassable();

/// A weak reference or proxy of this class. Those of a built-in class without a callback are shared.
pub fn create(class: &Obj<Class>, target: &Value, callback: Option<&Value>) -> PyResult {
    if !target.class().storage.has_weakrefs {
        fail!(TypeError, "cannot create weak reference to '{}' object", target.type_name());
    }
    if callback.is_none()
        && class.is_native()
        && let Some(known) = weak::plain_reference(target, class)
    {
        return Ok(known);
    }
    let reference = Obj::with_class(class, Weak::new(callback.cloned()))?;
    weak::attach(&reference, target);
    Ok(reference.into())
}

fn is_shared(reference: &Value) -> bool {
    reference.class().is_native() && reference.downcast::<Weak>().is_some_and(|weak| !weak.callback.is_some())
}

/// In CPython's order: the shared reference, the shared proxy, then the others from the newest.
pub fn all_to(target: &Value) -> Vec<Value> {
    let mut references = weak::references_to(target);
    references.reverse();
    references
        .sort_by_key(|reference| (!is_shared(reference), is_shared(reference) && !reference.is_instance(&REFERENCE)));
    references
}

/// `name` follows the address of a live target.
fn describe(kind: &str, reference: &Obj<Weak>, name: &str) -> String {
    let target = reference.target().map_or("dead".to_owned(), |target| {
        format!("to '{}' at {:#x}{name}", full_name(&target.class()), target.identity())
    });
    format!("<{kind} at {:#x}; {target}>", reference.as_value().identity())
}

/// Asks only the class, so that the target's `__getattr__` does not run.
fn name_of(target: &Value) -> PyResult<Option<Obj<Str>>> {
    let Some(found) = target.class().lookup(name!("__name__")) else { return Ok(None) };
    Ok(descriptor::get(found, Some(target), &target.class())?.into_obj().ok())
}

fn check_count(method: &str, args: &[Value]) -> PyResult<()> {
    match args.len() {
        0 => fail!(TypeError, "{method} expected at least 1 argument, got 0"),
        1 | 2 => Ok(()),
        count => fail!(TypeError, "{method} expected at most 2 arguments, got {count}"),
    }
}

#[builtins("weakref")]
mod methods {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(class: &Obj<Class>, args: &[Value], _: Keywords) -> PyResult {
        check_count("__new__", args)?;
        create(class, &args[0], args.get(1).filter(|callback| !callback.is_none()))
    }

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(_: &Value, args: &[Value], keywords: Keywords) -> PyResult<()> {
        if !keywords.is_empty() {
            fail!(TypeError, "ref() takes no keyword arguments");
        }
        check_count("__init__", args)
    }

    #[def("__call__(self, /, *args)")]
    fn call(this: &Obj<Weak>, args: &[Value]) -> PyResult<Option<Value>> {
        if !args.is_empty() {
            fail!(TypeError, "weakref expected 0 arguments, got {}", args.len());
        }
        Ok(this.target())
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Weak>) -> PyResult<String> {
        let name = this.target().map(|target| name_of(&target)).transpose()?.flatten();
        Ok(describe("weakref", this, &name.map(|name| format!(" ({name})")).unwrap_or_default()))
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Weak>) -> PyResult<Option<i64>> {
        if this.hash.get().is_none() {
            let Some(target) = this.target() else { fail!(TypeError, "weak object has gone away") };
            this.hash.set(Some(ops::hash(&target)?));
        }
        Ok(this.hash.get())
    }

    #[comparisons]
    fn compare(this: &Obj<Weak>, other: &Value, op: CompareOp) -> PyResult {
        let other = other.downcast::<Weak>().filter(|_| op.is_equality() && other.is_instance(&REFERENCE));
        match this.target().zip(other.and_then(|other| other.target())) {
            Some((left, right)) => ops::compare(op, &left, &right),
            None => equality(op, || Ok(other.map(|other| this.is(other)))),
        }
    }

    #[def("__class_getitem__(cls, key, /)")]
    fn class_get_item(class: &Obj<Class>, key: &Value) -> PyResult {
        generic_alias(class, key)
    }

    #[getter("__callback__")]
    fn callback(this: &Obj<Weak>) -> Option<Value> {
        this.callback.get()
    }
}
