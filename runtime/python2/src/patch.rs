//! Changes the built-in classes, as a Python 2 program starts.

use std::cell::RefCell;

use ophid_runtime::call::{Builtin, Member, MethodDescriptor, Native, Role};
use ophid_runtime::memory::Locked;
use ophid_runtime::object::descriptor::GetSet;
use ophid_runtime::prelude::*;
use ophid_runtime::types::descriptors::StaticMethod;
use ophid_runtime::types::str::intern;

/// Gets what it was made with, and the arguments of a call.
pub type Wrapper = fn(&Value, Args) -> PyResult;

static WRAPPERS: Locked<RefCell<Vec<(Wrapper, &'static Value)>>> = Locked::new(RefCell::new(Vec::new()));

/// Puts the members into the class, in place of any that have their names.
pub fn add(def: &'static TypeDef, members: &'static [Member]) {
    add_to(def.class(), def, members);
}

/// Likewise for a class that is not built in, whose instances are those of `def`.
pub fn add_to(class: &Obj<Class>, def: &'static TypeDef, members: &'static [Member]) {
    for member in members {
        let (name, value) = match member {
            Member::Native(native) => (
                native.name,
                match native.role {
                    Role::Method | Role::ClassMethod => MethodDescriptor::create(native, def),
                    Role::Constructor => Builtin::unbound(native, class.to_value()),
                    Role::Function => StaticMethod::wrap(Builtin::unbound(native, class.to_value())),
                },
            ),
            &Member::Getter { name, doc, get } | &Member::ReadOnly { name, doc, get } => {
                let set = members.iter().find_map(|other| match other {
                    Member::Setter { name: other, set } if *other == name => Some(*set),
                    _ => None,
                });
                (name, Value::new(GetSet { owner: class.clone(), name, doc, get, set, foreign: None }))
            }
            Member::Setter { .. } => continue,
        };
        set(class, name, value);
    }
}

pub fn set(class: &Obj<Class>, name: &str, value: Value) {
    // Compiled code may be borrowing the old one.
    std::mem::forget(class.set_own(&intern::text(name), Some(value)));
}

/// Replaces what a call of exactly this type with one argument comes to.
pub fn converter(def: &'static TypeDef, convert: fn(&Value) -> PyResult) {
    def.converts.set(Some(convert));
}

/// What the class or one of its bases holds under the name now, or `None`.
pub fn original(def: &'static TypeDef, name: &str) -> Value {
    def.class().lookup(&intern::text(name)).unwrap_or_default()
}

/// Replaces a method by a wrapper, which gets the [`original`].
pub fn wrap(def: &'static TypeDef, name: &'static str, wrapper: Wrapper) {
    set(def.class(), name, method(def, name, original(def, name), wrapper));
}

/// A method of `def` that calls `wrapper` with `data`, which then lives for ever.
pub fn method(def: &'static TypeDef, name: &'static str, data: Value, wrapper: Wrapper) -> Value {
    let model = data.downcast::<MethodDescriptor>().map(|method| method.native);
    let mut wrappers = WRAPPERS.borrow_mut();
    let native = Native {
        name,
        owner: def.name(),
        doc: model.map_or("", |model| model.doc),
        signature: model.map_or("(self, /, *args, **kwargs)", |model| model.signature),
        parameters: "self",
        role: Role::Method,
        positional: 1,
        positional_only: 1,
        // No binder reads this, so it can tell the wrappers apart.
        required: wrappers.len() as u32,
        has_star_args: true,
        has_star_kwargs: true,
        call: |native, args| {
            let (wrapper, data) = WRAPPERS.borrow()[native.required as usize];
            wrapper(data, args)
        },
    };
    wrappers.push((wrapper, Box::leak(Box::new(data))));
    drop(wrappers);
    MethodDescriptor::create(Box::leak(Box::new(native)), def)
}
