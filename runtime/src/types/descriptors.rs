//! The built-in descriptors.

use crate::object::descriptor::{GetSet, SlotMember};
use crate::prelude::*;

pub static GETSET_DESCRIPTOR: TypeDef = TypeDef::of::<GetSet>("getset_descriptor");
pub static MEMBER_DESCRIPTOR: TypeDef = TypeDef::of::<SlotMember>("member_descriptor");
pub static PROPERTY: TypeDef = TypeDef::of::<Property>("property").subclassable();
pub static CLASS_METHOD: TypeDef = TypeDef::of::<ClassMethod>("classmethod").subclassable().has_dict();
pub static STATIC_METHOD: TypeDef = TypeDef::of::<StaticMethod>("staticmethod").subclassable().has_dict();

#[derive(Default, Trace, Payload)]
#[payload(PROPERTY)]
pub struct Property {
    pub getter: Slot<Option<Value>>,
}

/// The function inside a class method or a static method, which inline caches borrow.
#[derive(Default)]
pub struct Wrapped(Slot<Option<Value>>);

impl Wrapped {
    /// `None` before `__init__`.
    pub fn function(&self) -> Value {
        self.0.get().unwrap_or_default()
    }

    pub fn set_function(&self, function: Value) {
        let old = self.0.replace(Some(function));
        if old.is_some() {
            crate::cache::forget_all_attributes();
        }
    }
}

/// Never emptied: a cycle through it is broken at a class.
impl crate::memory::Trace for Wrapped {
    fn trace(&self, visit: &mut crate::memory::Visitor) {
        self.0.trace(visit);
    }
}

#[derive(Default, Trace, Payload)]
#[payload(CLASS_METHOD)]
pub struct ClassMethod(pub Wrapped);

#[derive(Default, Trace, Payload)]
#[payload(STATIC_METHOD)]
pub struct StaticMethod(pub Wrapped);
