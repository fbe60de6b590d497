//! The flags or the traps of a context, seen as a mapping from signals to booleans.

use std::cell::Cell;
use std::rc::{Rc, Weak};

use ophid_runtime::import;
use ophid_runtime::prelude::*;

use crate::arithmetic::Status;
use crate::signals::{self, EXPECTED_SIGNALS, SIGNALS};

static MIXIN: TypeDef =
    TypeDef::of::<View>("decimal.SignalDictMixin").members(&[view::MEMBERS]).unhashable().subclassable();

/// As in CPython, it is of no use once its context has gone.
#[derive(Trace, Payload)]
#[payload(MIXIN)]
struct View(#[untraced] Weak<Cell<Status>>);

/// A set of signals, which the arithmetic changes without going through its mapping.
#[derive(Trace)]
pub struct SignalSet {
    #[untraced]
    pub status: Rc<Cell<Status>>,
    view: Slot<Option<Value>>,
}

impl SignalSet {
    pub fn new(status: Status) -> Self {
        SignalSet { status: Rc::new(Cell::new(status)), view: Slot::new(None) }
    }

    pub fn view(&self) -> PyResult {
        if let Some(view) = self.view.get() {
            return Ok(view);
        }
        let view = Obj::with_class(&view_class()?, View(Rc::downgrade(&self.status)))?.to_value();
        self.view.set(Some(view.clone()));
        Ok(view)
    }

    /// From a mapping of every signal.
    pub fn assign(&self, mapping: &Value) -> PyResult<()> {
        let Some(status) = status_of_mapping(mapping)? else { fail!(TypeError, "argument must be a signal dict") };
        self.status.set(status);
        Ok(())
    }

    /// From a mapping of every signal, or a list of some.
    pub fn assign_any(&self, signals: &Value) -> PyResult<()> {
        let Some(list) = signals.downcast::<List>() else { return self.assign(signals) };
        self.status.set(list.iter().try_fold(0, |status, signal| Ok(status | signals::status_of(&signal)?))?);
        Ok(())
    }
}

fn view_class() -> PyResult<Obj<Class>> {
    static CLASS: Lazy<Obj<Class>> = Lazy::new();
    if let Some(class) = CLASS.peek() {
        return Ok(class.clone());
    }
    let mapping = ops::get_attr(&import::module("_collections_abc")?, name!("MutableMapping"))?;
    let (bases, namespace) = (Tuple::of([MIXIN.class().to_value(), mapping.clone()]), Dict::new());
    namespace.set_name(name!("__module__"), "abc".into());
    let class = ops::call(mapping.class().as_value(), [&"SignalDict".into(), &bases.into(), &namespace.into()])?;
    let class = class.into_obj().map_err(|_| error!(TypeError, "SignalDict must be a class"))?;
    Ok(CLASS.get(|| class).clone())
}

/// `None` for any object but a dict or a view.
fn status_of_mapping(mapping: &Value) -> PyResult<Option<Status>> {
    if let Some(view) = mapping.downcast::<View>() {
        return Ok(Some(view.status()?.get()));
    }
    let Some(dict) = mapping.downcast::<Dict>() else { return Ok(None) };
    if dict.len() != SIGNALS.len() {
        fail!(KeyError, "invalid signal dict");
    }
    let mut status = 0;
    for signal in SIGNALS {
        let Some(is_set) = dict.get(signal.class()?)? else { fail!(KeyError, "{EXPECTED_SIGNALS}") };
        status |= if ops::truth(&is_set)? { signal.status } else { 0 };
    }
    Ok(Some(status))
}

impl View {
    fn status(&self) -> PyResult<Rc<Cell<Status>>> {
        self.0.upgrade().ok_or_else(|| error!(ValueError, "invalid signal dict"))
    }
}

#[builtins("decimal.SignalDictMixin")]
mod view {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _args: &[Value], _keywords: Keywords) -> PyResult<Obj<View>> {
        Obj::with_class(class, View(Weak::new()))
    }

    #[def("__len__(self, /)")]
    fn len(this: &Obj<View>) -> PyResult<usize> {
        this.status().map(|_| SIGNALS.len())
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<View>) -> PyResult {
        this.status()?;
        ops::iter(&Tuple::from_vec(signals::classes(Status::MAX)?).into())
    }

    #[def("__getitem__(self, key, /)")]
    fn get(this: &Obj<View>, signal: &Value) -> PyResult<bool> {
        Ok(this.status()?.get() & signals::status_of(signal)? != 0)
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set(this: &Obj<View>, signal: &Value, is_set: bool) -> PyResult<()> {
        let (status, signal) = (this.status()?, signals::status_of(signal)?);
        status.set(if is_set { status.get() | signal } else { status.get() & !signal });
        Ok(())
    }

    #[def("__delitem__(self, key, /)")]
    fn delete(_this: &Obj<View>, _signal: &Value) -> PyResult<()> {
        fail!(ValueError, "signal keys cannot be deleted")
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<View>) -> PyResult<String> {
        let status = this.status()?.get();
        let items = SIGNALS.map(|signal| {
            format!("<class 'decimal.{}'>:{}", signal.name, if status & signal.status == 0 { "False" } else { "True" })
        });
        Ok(format!("{{{}}}", items.join(", ")))
    }

    #[comparisons]
    fn compare(this: &Obj<View>, other: &Value, op: CompareOp) -> PyResult {
        let own = this.status()?.get();
        let other = if op.is_equality() { status_of_mapping(other).unless(&exc::KeyError)?.flatten() } else { None };
        let flags = |status: Status| SIGNALS.map(|signal| status & signal.status != 0);
        Ok(other.map_or(Value::NOT_IMPLEMENTED, |other| op.test(&flags(own), &flags(other)).into()))
    }

    /// A plain dict with the same items.
    #[def("copy(self, /)")]
    fn copy(this: &Obj<View>) -> PyResult<Obj<Dict>> {
        let (status, dict) = (this.status()?.get(), Dict::new());
        for signal in SIGNALS {
            dict.insert(signal.class()?, (status & signal.status != 0).into())?;
        }
        Ok(dict)
    }
}
