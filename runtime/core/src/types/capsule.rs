//! `types.CapsuleType`. Only C extensions make instances, whose content lies in their mirrors.

use crate::prelude::*;

pub static CAPSULE: TypeDef = TypeDef::of::<Capsule>("PyCapsule")
    .doc("A pointer that C extensions pass to each other.")
    .members(&[methods::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(CAPSULE)]
pub struct Capsule;

#[builtins("PyCapsule")]
mod methods {
    use super::*;
    use crate::object::foreign::{self, Aspect};

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Capsule>) -> String {
        let name = (foreign::bridge().describe)(this.as_value(), Aspect::Doc);
        let name = name.downcast::<Str>().map_or("NULL".to_owned(), |name| format!("\"{name}\""));
        format!("<capsule object {name} at {:#x}>", this.as_value().identity())
    }
}
