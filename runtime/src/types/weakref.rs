//! Weak references.

use crate::memory::weak::Weak;
use crate::prelude::*;

pub static REFERENCE: TypeDef = TypeDef::of::<Weak>("weakref.ReferenceType").subclassable();
