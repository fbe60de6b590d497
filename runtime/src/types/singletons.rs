//! The types of `None`, `NotImplemented` and `...`.

use crate::prelude::*;

pub static NONE_TYPE: TypeDef = TypeDef::of::<Immediate>("NoneType").core(Core::NoneType);
pub static NOT_IMPLEMENTED_TYPE: TypeDef =
    TypeDef::of::<Immediate>("NotImplementedType").core(Core::NotImplementedType);
pub static ELLIPSIS_TYPE: TypeDef = TypeDef::of::<Immediate>("ellipsis").core(Core::EllipsisType);

/// The payload of types whose instances are never on the heap, so none is ever made.
#[derive(Trace, Payload)]
#[payload(NONE_TYPE)]
pub struct Immediate(());
