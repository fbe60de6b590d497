//! `frame.f_locals` of a function: a mapping that reads and writes the variables themselves.

use super::locals::{Local, snapshot, visible};
use crate::exec::FrameObject;
use crate::prelude::*;
use crate::types::dict::for_each_item;
use crate::types::object::equality;

static LOCALS_PROXY: TypeDef = TypeDef::of::<Proxy>("FrameLocalsProxy")
    .matches_as(Collection::Mapping)
    .doc("A view of the variables of a frame, through which they can be changed.")
    .members(&[methods::MEMBERS])
    .matches_as(Collection::Mapping)
    .unhashable();

#[derive(Trace, Payload)]
#[payload(LOCALS_PROXY)]
struct Proxy(Obj<FrameObject>);

/// Succeeds even if the variables cannot be read, so that the type can always be found.
pub(super) fn create(frame: &Obj<FrameObject>) -> Value {
    Value::new(Proxy(frame.clone()))
}

impl Proxy {
    fn variable(&self, key: &Value) -> PyResult<Option<Local>> {
        let hash = ops::hash(key)?;
        for local in visible(&self.0)? {
            if local.name.hash() == hash && ops::equal(local.name.as_value(), key)? {
                return Ok(Some(local));
            }
        }
        Ok(None)
    }

    fn added(&self) -> Obj<Dict> {
        self.0.added_locals.get().unwrap_or_else(|| {
            let added = Dict::new();
            self.0.added_locals.set(Some(added.clone()));
            added
        })
    }

    fn find(&self, key: &Value) -> PyResult<Option<Value>> {
        self.variable(key)?.map_or_else(|| self.added().get(key), |local| Ok(local.value))
    }

    fn store(&self, key: &Value, value: Value) -> PyResult<()> {
        match self.variable(key)? {
            Some(local) => local.assign(&self.0, value),
            None => self.added().insert(key, value)?,
        }
        Ok(())
    }

    fn remove(&self, key: &Value) -> PyResult<Option<Value>> {
        if self.variable(key)?.is_some() {
            fail!(ValueError, "cannot remove local variables from FrameLocalsProxy");
        }
        self.added().remove(key)
    }

    /// Tells whether `source` is of a type that it takes.
    fn update(&self, source: &Value) -> PyResult<bool> {
        as_dict(source)?.map_or(Ok(false), |dict| for_each_item(&dict, |key, value| self.store(&key, value)))
    }
}

fn as_dict(value: &Value) -> PyResult<Option<Value>> {
    match value.downcast::<Proxy>() {
        Some(proxy) => Ok(Some(snapshot(&proxy.0)?.into())),
        None => Ok(value.downcast::<Dict>().map(Obj::to_value)),
    }
}

fn no_such_key(key: &Value) -> Raised {
    exceptions::raise_with(&exc::KeyError, std::slice::from_ref(key))
}

#[builtins("FrameLocalsProxy")]
mod methods {
    use super::*;

    #[def("__new__(cls, frame, /)")]
    fn new(_: &Value, frame: &Value) -> PyResult {
        frame.downcast().map(create).ok_or_else(|| error!(TypeError, "expect frame, not {}", frame.type_name()))
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: &Obj<Proxy>, key: &Value) -> PyResult {
        this.find(key)?.map_or_else(|| fail!(KeyError, "local variable '{}' is not defined", ops::repr(key)?), Ok)
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set_item(this: &Obj<Proxy>, key: &Value, value: &Value) -> PyResult<()> {
        this.store(key, value.clone())
    }

    #[def("__delitem__(self, key, /)")]
    fn delete_item(this: &Obj<Proxy>, key: &Value) -> PyResult<()> {
        this.remove(key)?.map(drop).ok_or_else(|| no_such_key(key))
    }

    #[def("__contains__(self, key, /)")]
    fn contains(this: &Obj<Proxy>, key: &Value) -> PyResult<bool> {
        Ok(this.find(key)?.is_some())
    }

    #[def("__len__(self, /)")]
    fn len(this: &Obj<Proxy>) -> PyResult<usize> {
        Ok(snapshot(&this.0)?.len())
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<Proxy>) -> PyResult {
        ops::iter(&keys(this)?.into())
    }

    #[def("__reversed__(self, /)")]
    fn reversed(this: &Obj<Proxy>) -> PyResult<Vec<Value>> {
        Ok(keys(this)?.into_iter().rev().collect())
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Proxy>) -> PyResult<Obj<Str>> {
        let Some(_guard) = ops::ReprGuard::enter(this.as_value()) else { return Ok(Str::from_text("{...}")) };
        ops::repr(snapshot(&this.0)?.as_value())
    }

    #[comparisons]
    fn compare(this: &Obj<Proxy>, other: &Value, op: CompareOp) -> PyResult {
        equality(op, || match other.downcast::<Proxy>() {
            Some(other) => Ok(Some(this.0.is(&other.0))),
            None => as_dict(other)?.map(|other| ops::equal(snapshot(&this.0)?.as_value(), &other)).transpose(),
        })
    }

    #[operators(Or)]
    fn merge(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
        let both = as_dict(left)?.zip(as_dict(right)?);
        both.map_or(Ok(Value::NOT_IMPLEMENTED), |(left, right)| ops::binary(op, &left, &right))
    }

    #[def("__ior__(self, value, /)")]
    fn merge_in_place(this: &Obj<Proxy>, other: &Value) -> PyResult {
        Ok(if this.update(other)? { this.to_value() } else { Value::NOT_IMPLEMENTED })
    }

    /// Assigns each item of a dict.
    #[def("update(self, other, /)")]
    fn update(this: &Obj<Proxy>, other: &Value) -> PyResult<()> {
        if !this.update(other)? {
            fail!(TypeError, "update() argument must be dict or another FrameLocalsProxy");
        }
        Ok(())
    }

    /// A list of the names.
    #[def("keys(self, /)")]
    fn keys(this: &Obj<Proxy>) -> PyResult<Vec<Value>> {
        Ok(snapshot(&this.0)?.items().map(|item| item.key).collect())
    }

    /// A list of the values.
    #[def("values(self, /)")]
    fn values(this: &Obj<Proxy>) -> PyResult<Vec<Value>> {
        Ok(snapshot(&this.0)?.items().map(|item| item.value).collect())
    }

    /// A list of the pairs of name and value.
    #[def("items(self, /)")]
    fn items(this: &Obj<Proxy>) -> PyResult<Vec<Value>> {
        Ok(snapshot(&this.0)?.items().map(|item| (item.key, item.value).into()).collect())
    }

    /// A dict of the present values.
    #[def("copy(self, /)")]
    fn copy(this: &Obj<Proxy>) -> PyResult<Obj<Dict>> {
        snapshot(&this.0)
    }

    /// The value of the name, or the default if it has none.
    #[def("get(self, key, default=None, /)")]
    fn get(this: &Obj<Proxy>, key: &Value, default: &Value) -> PyResult {
        Ok(this.find(key)?.unwrap_or_else(|| default.clone()))
    }

    /// The value of the name, which becomes the default if it has none.
    #[def("setdefault(self, key, default=None, /)")]
    fn set_default(this: &Obj<Proxy>, key: &Value, default: &Value) -> PyResult {
        this.find(key)?.map_or_else(|| this.store(key, default.clone()).map(|()| default.clone()), Ok)
    }

    /// Removes a name that is not one of the function's variables, and gives its value.
    #[def("pop(self, key, default=..., /)")]
    fn pop(this: &Obj<Proxy>, key: &Value, default: Option<&Value>) -> PyResult {
        this.remove(key)?.or(default.cloned()).ok_or_else(|| no_such_key(key))
    }
}
