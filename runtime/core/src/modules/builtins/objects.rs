//! The built-in functions that deal with attributes, classes and scopes.

use crate::cache::computed;
use crate::exec::{Frame, thread};
use crate::prelude::*;
use crate::types::object::AttributeName;
use crate::types::{class, frame};

pub(super) use functions::MEMBERS;

fn current_locals() -> PyResult {
    let frame = thread::with_frame(|frame| frame.map(Frame::object));
    frame::locals(&*frame.ok_or_else(|| error!(SystemError, "frame does not exist"))?)
}

fn sorted(names: &Value) -> PyResult {
    let names = Value::from(ops::to_vec(names)?);
    ops::call_method(&names, name!("sort"), [])?;
    Ok(names)
}

/// `dir(object)`
pub fn sorted_names(object: &Value) -> PyResult {
    let Some(method) = object.class().lookup(name!("__dir__")) else {
        fail!(TypeError, "object does not provide __dir__")
    };
    sorted(&ops::call_unbound(method, Args::new(std::slice::from_ref(object)))?)
}

#[builtins]
mod functions {
    use super::*;

    /// Runs the body of a class statement, and makes the class.
    #[def("__build_class__(*args, **kwargs)")]
    fn build_class(args: &[Value], keywords: Keywords) -> PyResult {
        let [body, name, bases @ ..] = args else { fail!(TypeError, "__build_class__: not enough arguments") };
        let Some(body) = body.downcast() else { fail!(TypeError, "__build_class__: func must be a function") };
        if name.downcast::<Str>().is_none() {
            fail!(TypeError, "__build_class__: name is not a string");
        }
        class::build(body, name, bases, keywords)
    }

    /// The attribute of this name, or the default if there is none.
    #[def("getattr(object, name, default=..., /)")]
    fn getattr(object: &Value, name: AttributeName, default: Option<&Value>) -> PyResult {
        let Some(default) = default else { return computed::get_attr(object, name.0) };
        Ok(computed::find_attr(object, name.0)?.unwrap_or_else(|| default.clone()))
    }

    /// Whether the attribute of this name can be read.
    #[def("hasattr(obj, name, /)")]
    fn hasattr(object: &Value, name: AttributeName) -> PyResult<bool> {
        Ok(computed::find_attr(object, name.0)?.is_some())
    }

    /// Assigns the attribute of this name.
    #[def("setattr(obj, name, value, /)")]
    fn setattr(object: &Value, name: AttributeName, value: &Value) -> PyResult<()> {
        computed::set_attr(object, name.0, value)
    }

    /// Deletes the attribute of this name.
    #[def("delattr(obj, name, /)")]
    fn delattr(object: &Value, name: AttributeName) -> PyResult<()> {
        ops::del_attr(object, name.0)
    }

    /// Whether the object is an instance of the class, or of one in a tuple or union.
    #[def("isinstance(obj, class_or_tuple, /)")]
    fn isinstance(object: &Value, classes: &Value) -> PyResult<bool> {
        ops::is_instance(object, classes)
    }

    /// Whether a class derives from another, or from one in a tuple or union.
    #[def("issubclass(derived, class_or_tuple, /)")]
    #[shown_as("(cls, class_or_tuple, /)")]
    fn issubclass(derived: &Value, classes: &Value) -> PyResult<bool> {
        ops::is_subclass(derived, classes)
    }

    /// Whether the object can be called.
    #[def("callable(obj, /)")]
    fn callable(object: &Value) -> bool {
        ops::is_callable(object)
    }

    /// A number that no other object has while this one lives.
    #[def("id(obj, /)")]
    fn id(object: &Value) -> u64 {
        object.identity()
    }

    /// A number that is the same for objects that are equal.
    #[def("hash(obj, /)")]
    fn hash(object: &Value) -> PyResult<i64> {
        ops::hash(object)
    }

    /// The text that shows the object to a programmer.
    #[def("repr(obj, /)")]
    fn repr(object: &Value) -> PyResult<Obj<Str>> {
        ops::repr(object)
    }

    /// The sorted names of an object's attributes, or of the local variables.
    #[def("dir(object=..., /)")]
    fn dir(object: Option<&Value>) -> PyResult {
        object.map_or_else(|| sorted(&ops::call_method(&current_locals()?, name!("keys"), [])?), sorted_names)
    }

    /// The `__dict__` of an object, or the local variables.
    #[def("vars(object=..., /)")]
    fn vars(object: Option<&Value>) -> PyResult {
        let Some(object) = object else { return current_locals() };
        let missing = || error!(TypeError, "vars() argument must have __dict__ attribute");
        computed::find_attr(object, name!("__dict__"))?.ok_or_else(missing)
    }

    /// The namespace of a module or class body, or a copy of a function's variables.
    #[def("locals()")]
    fn locals() -> PyResult {
        current_locals()
    }

    /// The dict of the global variables.
    #[def("globals()")]
    fn globals() -> PyResult<Obj<Dict>> {
        let globals = thread::with_frame(|frame| Some(frame?.globals().clone()));
        globals.ok_or_else(|| error!(SystemError, "frame does not exist"))
    }
}
