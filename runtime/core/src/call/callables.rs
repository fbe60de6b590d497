//! The objects through which Python reaches a [`Native`].

use std::cell::Cell;

use super::{Native, Role};
use crate::memory::{ShapeId, with_first};
use crate::object::descriptor::check_receiver;
use crate::prelude::*;
use crate::types::builtin::{BUILTIN, CLASSMETHOD_DESCRIPTOR, METHOD_DESCRIPTOR, METHOD_WRAPPER, WRAPPER_DESCRIPTOR};

/// A built-in function, or a built-in method that is bound.
#[derive(Trace, Payload)]
#[payload(BUILTIN, core = Builtin)]
pub struct Builtin {
    pub native: &'static Native,
    /// `__self__`: the receiver, or else the module or class that the function belongs to.
    pub this: Value,
    /// Whether `this` is the first argument.
    pub is_bound: bool,
}

impl super::Member {
    /// A method as a callback, which need not be an attribute of `this`. `None` for any other member.
    pub fn bound_to(&'static self, this: &Value) -> Option<Value> {
        let Self::Native(native) = self else { return None };
        Some(Value::new(Builtin { native, this: this.clone(), is_bound: true }))
    }
}

impl Builtin {
    pub fn unbound(native: &'static Native, owner: Value) -> Value {
        Value::new(Builtin { native, this: owner, is_bound: false })
    }

    #[inline(always)]
    pub(crate) fn is_plain_function(&self) -> bool {
        self.native.role == Role::Function && !self.is_bound
    }

    /// Whether this is the `__new__` of the built-in type that the class derives from.
    #[inline(always)]
    pub(crate) fn constructs(&self, class: &Obj<Class>) -> bool {
        let base = class.def().class();
        self.native.role == Role::Constructor && !self.is_bound && base.is(&self.this) && class.is_subclass(base)
    }

    #[inline(never)]
    pub(crate) fn call(&self, args: Args) -> PyResult {
        let native = self.native;
        if self.is_bound {
            return with_first(&self.this, args, |args| (native.call)(native, args));
        }
        self.call_unbound(args)
    }

    #[inline(never)]
    fn call_unbound(&self, args: Args) -> PyResult {
        let native = self.native;
        if native.role == Role::Constructor && !args.positional().first().is_some_and(|class| class.is(&self.this)) {
            self.check_class(args.positional().first())?;
        }
        (native.call)(native, args)
    }

    #[inline(never)]
    fn check_class(&self, first: Option<&Value>) -> PyResult<()> {
        let Some(owner) = self.this.downcast::<Class>() else { return Ok(()) };
        let name = || owner.message_name();
        let Some(first) = first else { fail!(TypeError, "{}.__new__(): not enough arguments", name()) };
        match first.downcast::<Class>() {
            Some(class) if class.is_subclass(owner) => Ok(()),
            Some(class) => {
                fail!(TypeError, "{0}.__new__({1}): {1} is not a subtype of {0}", name(), class.message_name())
            }
            None => fail!(TypeError, "{}.__new__(X): X is not a type object ({})", name(), first.type_name()),
        }
    }
}

/// A built-in method or class method as its class holds it.
#[derive(Trace, Payload)]
#[payload(METHOD_DESCRIPTOR, core = MethodDescriptor)]
pub struct MethodDescriptor {
    pub native: &'static Native,
    pub owner: &'static TypeDef,
    /// The shape of the last receiver that was accepted.
    usual_shape: Cell<ShapeId>,
    is_slot: bool,
}

impl MethodDescriptor {
    pub fn create(native: &'static Native, owner: &'static TypeDef) -> Value {
        let (takes_class, is_slot) = (native.role == Role::ClassMethod, native.is_slot());
        let usual_shape = Cell::new(if takes_class { ShapeId::NONE } else { owner.shape() });
        let def = match is_slot {
            _ if takes_class => &CLASSMETHOD_DESCRIPTOR,
            true => &WRAPPER_DESCRIPTOR,
            false => &METHOD_DESCRIPTOR,
        };
        Obj::with_def(def, MethodDescriptor { native, owner, usual_shape, is_slot }).into()
    }

    #[inline(always)]
    pub(crate) fn takes_instance(&self) -> bool {
        self.native.role == Role::Method
    }

    #[inline(always)]
    pub(crate) fn call(&self, args: Args) -> PyResult {
        let is_usual = |receiver: &Value| receiver.heap_shape() == Some(self.usual_shape.get());
        if !args.has_keywords() && args.words().first().is_some_and(is_usual) {
            return (self.native.call)(self.native, args);
        }
        self.check_and_call(args)
    }

    #[inline(never)]
    fn check_and_call(&self, args: Args) -> PyResult {
        match args.positional().first() {
            Some(receiver) if receiver.shape() == self.usual_shape.get() => {}
            Some(receiver) => self.check(receiver)?,
            None => return Err(self.needs_receiver()),
        }
        (self.native.call)(self.native, args)
    }

    #[cold]
    #[inline(never)]
    fn needs_receiver(&self) -> Raised {
        let name = self.native.name;
        if self.is_slot || !self.takes_instance() {
            return error!(TypeError, "descriptor '{name}' of '{}' object needs an argument", self.owner.name());
        }
        error!(TypeError, "unbound method {}.{name}() needs an argument", self.owner.class().name())
    }

    #[inline(never)]
    fn check(&self, receiver: &Value) -> PyResult<()> {
        let (name, owner) = (self.native.name, self.owner.name());
        if !self.takes_instance() {
            return match receiver.downcast::<Class>() {
                Some(class) if class.is_subclass(self.owner.class()) => Ok(()),
                Some(class) => {
                    fail!(
                        TypeError,
                        "descriptor '{name}' requires a subtype of '{owner}' but received '{}'",
                        class.message_name()
                    )
                }
                None => {
                    let actual = receiver.type_name();
                    fail!(TypeError, "descriptor '{name}' for type '{owner}' needs a type, not a '{actual}' as arg 2")
                }
            };
        }
        if self.is_slot && !receiver.is_instance(self.owner) {
            fail!(
                TypeError,
                "descriptor '{name}' requires a '{owner}' object but received a '{}'",
                receiver.type_name()
            );
        }
        check_receiver(name, self.owner.class(), receiver).map(|()| self.usual_shape.set(receiver.shape()))
    }
}

impl Obj<MethodDescriptor> {
    /// `__get__`
    pub fn bind(&self, instance: Option<&Value>, class: &Obj<Class>) -> PyResult {
        let this = if self.takes_instance() { instance } else { Some(class.as_value()) };
        let Some(this) = this else { return Ok(self.to_value()) };
        if this.shape() != self.usual_shape.get() {
            self.check(this)?;
        }
        let bound = Builtin { native: self.native, this: this.clone(), is_bound: true };
        Ok(if self.is_slot { Obj::with_def(&METHOD_WRAPPER, bound) } else { Obj::new(bound) }.into())
    }
}
