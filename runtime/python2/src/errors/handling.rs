//! `raise` and `except`, and the exception that `sys.exc_info` keeps until its catcher returns.

use std::mem::ManuallyDrop;

use ophid_runtime::constructs::control;
use ophid_runtime::exceptions::Traceback;
use ophid_runtime::exec::{stack, thread};
use ophid_runtime::prelude::*;

use super::{settle, visible};
use crate::classes::{self, as_classic, is_classic_instance};

/// The runtime can raise only its own exceptions, so a classic instance travels as the argument of one.
static CARRIER: TypeDef = TypeDef::of::<Exception>("ClassicException").base(&exc::Exception);

thread_local! {
    /// A tuple of the exception and its traceback, or an empty one. It is empty again by the time that a thread ends.
    static CAUGHT: ManuallyDrop<Slot<Option<Obj<Tuple>>>> = const { ManuallyDrop::new(Slot::new(None)) };
}

fn parts(caught: &Obj<Tuple>) -> Option<(Obj<Exception>, Option<Obj<Traceback>>)> {
    let [exception, traceback] = caught.as_slice() else { return None };
    Some((exception.downcast().cloned()?, traceback.downcast().cloned()))
}

fn exchange(new: Obj<Tuple>) -> Obj<Tuple> {
    CAUGHT.with(|caught| caught.replace(Some(new))).unwrap_or_else(|| Tuple::empty().clone())
}

/// An exception that is kept in a variable must not keep the frames alive, which in Python 2 it knows nothing of.
fn release(caught: &Obj<Tuple>) {
    let is_under_way = |exception: &Obj<Exception>| thread::handled_exception().is_some_and(|it| it.is(exception));
    if let Some((exception, _)) = parts(caught).filter(|(exception, _)| !is_under_way(exception)) {
        exception.traceback.set(None);
        exception.context.set(None);
    }
}

/// What Python 2 code has caught, unless the library is handling something that it has caught since.
fn current() -> Option<(Obj<Exception>, Option<Obj<Traceback>>)> {
    let of_library = thread::handled_exception().and_then(|exception| {
        let traceback = exception.traceback.get().filter(|entry| !entry.frame.code().is_python2())?;
        Some((exception, Some(traceback)))
    });
    of_library.or_else(|| parts(&CAUGHT.with(|caught| caught.get())?))
}

pub fn exc_info() -> (Value, Value, Value) {
    current().map(describe).unwrap_or_default()
}

fn describe((exception, traceback): (Obj<Exception>, Option<Obj<Traceback>>)) -> (Value, Value, Value) {
    let seen = visible(&exception);
    (seen.class().into(), seen, traceback.into())
}

pub fn clear() {
    release(&exchange(Tuple::empty().clone()));
}

pub(super) fn carried(exception: &Obj<Exception>) -> Option<Value> {
    exception.as_value().class().is(CARRIER.class()).then(|| exception.args().first().cloned())?
}

pub fn carrier(object: &Value) -> PyResult<Obj<Exception>> {
    match object.downcast() {
        Some(exception) => Ok(Obj::clone(exception)),
        None if is_classic_instance(object) => Ok(Exception::new(&CARRIER, std::slice::from_ref(object))),
        None => {
            let rule = "exceptions must be old-style classes or derived from BaseException";
            fail!(TypeError, "{rule}, not {}", object.type_name())
        }
    }
}

fn is_exception_class(class: &Value) -> bool {
    as_classic(class).is_some()
        || class.downcast::<Class>().is_some_and(|it| it.is_subclass(exc::BaseException.class()))
}

pub fn can_be_raised(object: &Value) -> bool {
    is_exception_class(object) || is_classic_instance(object) || object.downcast::<Exception>().is_some()
}

/// What `raise kind, value` raises.
pub fn instantiate(kind: &Value, value: &Value) -> PyResult<Obj<Exception>> {
    let mut kind = kind;
    while let Some(first) = kind.downcast::<Tuple>().and_then(|tuple| tuple.as_slice().first()) {
        kind = first;
    }
    let object = match value.downcast::<Tuple>() {
        _ if !is_exception_class(kind) && !value.is_none() && carrier(kind).map(|_| true)? => {
            fail!(TypeError, "instance exception may not have a separate value")
        }
        _ if !is_exception_class(kind) => kind.clone(),
        _ if value.is_none() => ops::call(kind, [])?,
        _ if ops::is_subclass(value.class().as_value(), kind)? => value.clone(),
        Some(arguments) => ops::call_args(kind, Args::new(arguments))?,
        None => ops::call(kind, [value])?,
    };
    if object.downcast::<Exception>().is_none() && !is_classic_instance(&object) && is_exception_class(kind) {
        let (name, actual) = (ops::get_attr(kind, name!("__name__"))?, object.type_name());
        fail!(
            TypeError,
            "calling {}() should have returned an instance of BaseException, not '{actual}'",
            ops::str(&name)?
        );
    }
    carrier(&object).inspect(|exception| settle(exception))
}

/// Whether `except classes` takes an object that is [`visible`].
pub fn catches(object: &Value, classes: &Value) -> PyResult<bool> {
    if let Some(classes) = classes.downcast::<Tuple>() {
        stack::check("")?;
        return classes.iter().try_fold(false, |found, class| Ok(found || catches(object, class)?));
    } else if !is_exception_class(classes) {
        return Ok(false);
    }
    Ok(classes::is_subclass(object.class().as_value(), classes).unwrap_or_else(|raised| {
        if raised.is(&exc::RecursionError) {
            drop(raised.catch())
        } else {
            exceptions::report_unraisable(raised, "in", classes)
        }
        false
    }))
}

/// What the front end makes of `raise` and `try`.
#[builtins]
pub mod statements {
    use super::*;

    fn again(exception: Obj<Exception>, traceback: Option<Obj<Traceback>>) -> Raised {
        exception.traceback.set(traceback);
        control::raise_again(Some(exception))
    }

    /// Gives the exception to raise, or raises one that has its traceback already.
    #[def("_py2_raise(kind=..., value=None, traceback=None, /)")]
    fn raise(kind: Option<&Value>, value: &Value, traceback: Option<&Value>) -> PyResult<Obj<Exception>> {
        let Some(kind) = kind else {
            return current()
                .map_or_else(|| carrier(&Value::NONE), |(exception, traceback)| Err(again(exception, traceback)));
        };
        if traceback.is_some_and(|traceback| traceback.downcast::<Traceback>().is_none()) {
            fail!(TypeError, "raise: arg 3 must be a traceback or None");
        }
        let exception = instantiate(kind, value)?;
        if let Some(traceback) = traceback {
            return Err(again(exception, traceback.downcast().cloned()));
        }
        exception.traceback.set(None);
        Ok(exception)
    }

    /// Gives what makes the runtime take the exception that is being handled, or pass it over.
    #[def("_py2_catches(classes, /)")]
    fn test(classes: &Value) -> PyResult {
        let is_caught = catches(&caught(), classes)?;
        Ok(if is_caught { exc::BaseException.class().to_value() } else { Tuple::empty().to_value() })
    }

    /// Starts a handler. Gives what the function must put back as it returns.
    #[def("_py2_catch(saved, /)")]
    fn catch(saved: Option<&Value>) -> Value {
        let handled = thread::handled_exception().inspect(|exception| drop(visible(exception)));
        let new = handled.map(|exception| Tuple::of([exception.to_value(), exception.traceback.get().into()]));
        let old = exchange(new.unwrap_or_else(|| Tuple::empty().clone()));
        match saved.filter(|saved| !saved.is_none()) {
            Some(saved) => {
                release(&old);
                saved.clone()
            }
            None => old.into(),
        }
    }

    #[def("_py2_caught()")]
    fn caught() -> Value {
        thread::handled_exception().map(|exception| visible(&exception)).unwrap_or_default()
    }

    #[def("_py2_restore(saved, /)")]
    fn restore(saved: &Obj<Tuple>) {
        release(&exchange(saved.clone()));
    }
}

/// What a frame that has caught something will put back.
#[builtins("frame")]
pub(super) mod of_frame {
    use ophid_runtime::exec::FrameObject;

    use super::*;

    fn saved(frame: &FrameObject) -> (Value, Value, Value) {
        let code = frame.code();
        let mut slots = code.variables.iter().zip(frame.variables());
        let saved = slots.find(|(variable, _)| variable.is_hidden && *variable.name == *"saved");
        saved.and_then(|(_, saved)| parts(saved.downcast()?)).map(describe).unwrap_or_default()
    }

    #[getter("f_exc_type")]
    fn class(this: &Obj<FrameObject>) -> Value {
        saved(this).0
    }

    #[getter("f_exc_value")]
    fn value(this: &Obj<FrameObject>) -> Value {
        saved(this).1
    }

    #[getter("f_exc_traceback")]
    fn traceback(this: &Obj<FrameObject>) -> Value {
        saved(this).2
    }
}
