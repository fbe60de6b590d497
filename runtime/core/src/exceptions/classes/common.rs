//! The members of `BaseException`.

use crate::exceptions::Traceback;
use crate::object::instance;
use crate::prelude::*;
use crate::types::str::TextBuffer;

/// `BaseException.__str__`
pub fn plain_text(this: &Exception) -> PyResult<Obj<Str>> {
    let args = this.args();
    match args.as_slice() {
        [] => Ok(Str::empty().clone()),
        [only] => ops::str(only),
        _ => ops::str(args.as_value()),
    }
}

/// The value for `__cause__` or `__context__`.
fn link(value: &Value, what: &str) -> PyResult<Option<Obj<Exception>>> {
    if !value.is_none() && value.downcast::<Exception>().is_none() {
        fail!(TypeError, "exception {what} must be None or derive from BaseException");
    }
    Ok(value.downcast().cloned())
}

#[builtins("BaseException")]
pub mod base_exception {
    use super::super::{allocate, initialize, reduced, state};
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, args: &[Value], _: Keywords) -> PyResult<Obj<Exception>> {
        let needs_more = |base: &&'static TypeDef| class.storage.slots > 0 && class.is_subclass(base.class());
        if [&exc::OSError, &exc::BaseExceptionGroup].iter().any(needs_more) {
            let (name, native) = (class.message_name(), class.def().name());
            fail!(TypeError, "BaseException.__new__({name}) is not safe, use {native}.__new__()");
        }
        allocate(class, args)
    }

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Obj<Exception>, args: &[Value], keywords: Keywords) -> PyResult<()> {
        initialize(this, args, keywords)
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<Exception>) -> PyResult<Obj<Str>> {
        plain_text(this)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Exception>) -> PyResult<TextBuffer> {
        let (mut text, args) = (TextBuffer::default(), this.args());
        text.push_str(&this.as_value().class().name());
        if let [only] = args.as_slice() {
            write!(text, "({})", ops::repr(only)?);
        } else {
            text.push_str(&*ops::repr(args.as_value())?);
        }
        Ok(text)
    }

    /// How to pickle the exception.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Exception>) -> Value {
        reduced(this, this.args(), state(this, &[]))
    }

    /// Sets an attribute for each item of a dict.
    #[def("__setstate__(self, state, /)")]
    fn set_state(this: &Value, state: &Value) -> PyResult<()> {
        if state.is_none() {
            return Ok(());
        }
        let Some(state) = state.downcast::<Dict>() else { fail!(TypeError, "state is not a dictionary") };
        for item in state.items() {
            let Some(name) = item.key.downcast() else {
                fail!(TypeError, "attribute name must be string, not '{}'", item.key.type_name())
            };
            ops::set_attr(this, name, &item.value)?;
        }
        Ok(())
    }

    /// Sets `__traceback__`, and returns the exception.
    #[def("with_traceback(self, tb, /)")]
    fn with_traceback(this: &Obj<Exception>, traceback: &Value) -> PyResult<Obj<Exception>> {
        set_traceback(this, traceback).map(|()| this.clone())
    }

    /// Adds a line that a traceback shows after the exception.
    #[def("add_note(self, note, /)")]
    fn add_note(this: &Value, note: &Obj<Str>) -> PyResult<()> {
        match ops::find_attr(this, name!("__notes__"))?.map(Value::into_obj::<List>) {
            Some(Ok(notes)) => notes.push(note.to_value()),
            Some(Err(_)) => fail!(TypeError, "Cannot add note: __notes__ is not a list"),
            None => ops::set_attr(this, name!("__notes__"), &vec![note.to_value()].into())?,
        }
        Ok(())
    }

    #[getter("args")]
    fn args(this: &Obj<Exception>) -> Obj<Tuple> {
        this.args()
    }

    #[setter("args")]
    fn set_args(this: &Obj<Exception>, args: &Value) -> PyResult<()> {
        let args = args.exact().cloned().map_or_else(|| ops::to_vec(args).map(Tuple::from_vec), Ok)?;
        this.args.set(Some(args));
        Ok(())
    }

    #[getter("__traceback__")]
    fn traceback(this: &Obj<Exception>) -> Option<Obj<Traceback>> {
        this.traceback.get()
    }

    #[setter("__traceback__")]
    fn set_traceback(this: &Obj<Exception>, traceback: &Value) -> PyResult<()> {
        if !traceback.is_none() && traceback.downcast::<Traceback>().is_none() {
            fail!(TypeError, "__traceback__ must be a traceback or None");
        }
        this.traceback.set(traceback.downcast().cloned());
        Ok(())
    }

    #[getter("__context__")]
    fn context(this: &Obj<Exception>) -> Option<Obj<Exception>> {
        this.context.get()
    }

    #[setter("__context__")]
    fn set_context(this: &Obj<Exception>, context: &Value) -> PyResult<()> {
        link(context, "context").map(|context| this.context.set(context))
    }

    #[getter("__cause__")]
    fn cause(this: &Obj<Exception>) -> Option<Obj<Exception>> {
        this.cause.get()
    }

    #[setter("__cause__")]
    fn set_cause(this: &Obj<Exception>, cause: &Value) -> PyResult<()> {
        link(cause, "cause").map(|cause| this.set_cause(cause))
    }

    #[getter("__suppress_context__")]
    fn suppress_context(this: &Obj<Exception>) -> bool {
        this.suppress_context.get()
    }

    #[setter("__suppress_context__")]
    fn set_suppress_context(this: &Obj<Exception>, value: Option<&Value>) -> PyResult<()> {
        let Some(value) = value else { fail!(TypeError, "can't delete numeric/char attribute") };
        let Some(truth) = value.as_bool() else { fail!(TypeError, "attribute value type must be bool") };
        this.suppress_context.set(truth);
        Ok(())
    }

    #[setter("__dict__")]
    fn set_dict(this: &Value, dict: Option<&Value>) -> PyResult<()> {
        let Some(dict) = dict else { fail!(TypeError, "cannot delete __dict__") };
        let Some(dict) = dict.downcast::<Dict>() else {
            fail!(TypeError, "__dict__ must be set to a dictionary, not a '{}'", dict.type_name())
        };
        instance::replace_dict(this, dict.clone());
        Ok(())
    }
}
