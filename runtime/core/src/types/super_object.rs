//! `super`

use super::cell::Cell;
use super::object::{AttributeName, get_plain_attribute};
use crate::exec::{Frame, thread};
use crate::object::descriptor;
use crate::prelude::*;
use crate::types::descriptors::{ClassMethod, StaticMethod};
use crate::types::function::Function;

pub static SUPER: TypeDef = TypeDef::of::<Super>("super")
    .doc("Gives the attributes of an object from the classes that follow a given one in its method resolution order.")
    .members(&[methods::MEMBERS])
    .subclassable();

#[derive(Default, Trace, Payload)]
#[payload(SUPER)]
pub struct Super {
    after: Slot<Option<Obj<Class>>>,
    receiver: Slot<Option<Value>>,
    /// Whose order is searched: the receiver itself if that is a subclass of `after`.
    receiver_class: Slot<Option<Obj<Class>>>,
}

impl Super {
    fn of(after: Obj<Class>, receiver: &Value) -> PyResult<Super> {
        let receiver_class = if receiver.is_none() { None } else { Some(searched_class(&after, receiver)?) };
        Ok(Super {
            after: Slot::new(Some(after)),
            receiver: Slot::new(receiver_class.is_some().then(|| receiver.clone())),
            receiver_class: Slot::new(receiver_class),
        })
    }

    /// `super()` in a method with this `__class__` cell and first argument.
    #[inline]
    pub fn in_method(class_cell: &Value, first: &Value) -> PyResult<Super> {
        if first.is_unbound() {
            fail!(RuntimeError, "super(): arg[0] deleted");
        }
        let Some(class) = class_cell.downcast::<Cell>().and_then(|cell| cell.0.get()) else {
            fail!(RuntimeError, "super(): empty __class__ cell")
        };
        let not_class = |other: Value| error!(RuntimeError, "super(): __class__ is not a type ({})", other.type_name());
        Super::of(class.into_obj().map_err(not_class)?, first)
    }

    /// `super()` that was called by another name.
    fn in_frame(frame: Option<&Frame>) -> PyResult<Super> {
        let Some(frame) = frame else { fail!(RuntimeError, "super(): no current frame") };
        let (function, code) = (frame.running_function(), frame.running_function().code.get());
        if code.parameters.positional == 0 || frame.namespace().is_some() {
            fail!(RuntimeError, "super(): no arguments");
        }
        let mut cells = code.free.iter().zip(function.closure.iter());
        let Some((_, class_cell)) = cells.find(|(name, _)| ***name == *"__class__") else {
            fail!(RuntimeError, "super(): __class__ cell not found")
        };
        let first = frame.variable(0).unwrap_or(Value::UNBOUND);
        let first = super::frame::content(&first, code.variables[0].is_cell).unwrap_or(Value::UNBOUND);
        Super::in_method(class_cell, &first)
    }
}

#[inline]
fn searched_class(after: &Obj<Class>, receiver: &Value) -> PyResult<Obj<Class>> {
    if let Some(class) = receiver.downcast::<Class>().filter(|class| class.is_subclass(after)) {
        return Ok(class.clone());
    }
    let class = receiver.class();
    if class.is_subclass(after) { Ok(class) } else { claimed_class(after, receiver) }
}

/// A proxy may claim a class that it does not have.
#[cold]
fn claimed_class(after: &Obj<Class>, receiver: &Value) -> PyResult<Obj<Class>> {
    let claimed = ops::find_attr(receiver, name!("__class__"))?.and_then(|class| class.into_obj::<Class>().ok());
    claimed.filter(|class| class.is_subclass(after)).ok_or_else(|| {
        let receiver = match receiver.downcast::<Class>() {
            Some(class) => format!("type {}", class.message_name()),
            None => format!("instance of {}", receiver.type_name()),
        };
        let after = after.message_name();
        error!(TypeError, "super(type, obj): obj ({receiver}) is not an instance or subtype of type ({after}).")
    })
}

/// The attribute, still unbound, of the first class that has it and follows `after` in the order of `class`.
pub fn lookup_after(after: &Obj<Class>, class: &Obj<Class>, name: &Obj<Str>) -> Option<Value> {
    let order = class.mro();
    let later = order.iter().skip_while(|ancestor| !after.is(*ancestor)).skip(1);
    later.filter_map(Value::downcast::<Class>).find_map(|ancestor| ancestor.dict().get_name(name))
}

/// What `callee(after, receiver).name` calls in the usual cases, and whether the receiver is its first argument.
pub(crate) fn plain_method(callee: &Value, after: &Value, receiver: &Value, name: &Obj<Str>) -> Option<(Value, bool)> {
    let after =
        after.downcast().filter(|_| SUPER.class().is(callee) && receiver.is_heap() && **name != *"__class__")?;
    let Some(class) = receiver.downcast::<Class>() else {
        let found = receiver.with_class(|class| lookup_after(after, class, name));
        return found.filter(descriptor::is_plain_method).map(|function| (function, true));
    };
    let found = lookup_after(after, class, name)?;
    if let Some(method) = found.exact::<ClassMethod>() {
        Some((method.0.function(), true)).filter(|(function, _)| function.downcast::<Function>().is_some())
    } else if let Some(method) = found.exact::<StaticMethod>() {
        Some((method.0.function(), false)).filter(|(function, _)| function.is_heap())
    } else {
        (!descriptor::has_get(&found)).then_some((found, false))
    }
}

#[builtins("super")]
mod methods {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Super>> {
        Obj::with_class(class, Super::default())
    }

    #[def("__init__(self, /, *args)")]
    #[shown_as("(self, /, *args, **kwargs)")]
    fn init(this: &Obj<Super>, args: &[Value]) -> PyResult<()> {
        let made = match args {
            [] => thread::with_frame(Super::in_frame)?,
            [after] | [after, _] => {
                let Some(after) = after.downcast::<Class>() else {
                    fail!(TypeError, "super() argument 1 must be a type, not {}", after.type_name())
                };
                Super::of(after.clone(), args.get(1).unwrap_or(Value::none_ref()))?
            }
            _ => fail!(TypeError, "super() expected at most 2 arguments, got {}", args.len()),
        };
        let _old = (
            this.after.replace(made.after.take()),
            this.receiver.replace(made.receiver.take()),
            this.receiver_class.replace(made.receiver_class.take()),
        );
        Ok(())
    }

    #[def("__getattribute__(self, name, /)")]
    fn get_attribute(this: &Obj<Super>, name: AttributeName) -> PyResult {
        if let (Some(after), Some(receiver), Some(class)) =
            (this.after.get(), this.receiver.get(), this.receiver_class.get())
            && **name.0 != *"__class__"
            && let Some(found) = lookup_after(&after, &class, name.0)
        {
            return descriptor::get(found, Some(&receiver).filter(|receiver| !class.is(*receiver)), &class);
        }
        get_plain_attribute(this.as_value(), name.0)
    }

    #[def("__get__(self, instance, owner=None, /)")]
    fn bind(this: &Obj<Super>, instance: &Value, _: &Value) -> PyResult {
        match this.after.get() {
            Some(after) if !instance.is_none() && !this.receiver.is_some() => {
                ops::call(this.as_value().class().as_value(), [after.as_value(), instance])
            }
            _ => Ok(this.to_value()),
        }
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Super>) -> String {
        let after = this.after.get().map_or("NULL".to_owned(), |class| class.message_name());
        let receiver = this.receiver_class.get().map(|class| format!("<{} object>", class.message_name()));
        format!("<super: <class '{after}'>, {}>", receiver.as_deref().unwrap_or("NULL"))
    }

    /// The class after which the search starts.
    #[read_only("__thisclass__")]
    fn after(this: &Obj<Super>) -> Option<Obj<Class>> {
        this.after.get()
    }

    /// The object that attributes are bound to.
    #[read_only("__self__")]
    fn receiver(this: &Obj<Super>) -> Option<Value> {
        this.receiver.get()
    }

    /// The class whose order is searched.
    #[read_only("__self_class__")]
    fn receiver_class(this: &Obj<Super>) -> Option<Obj<Class>> {
        this.receiver_class.get()
    }
}
