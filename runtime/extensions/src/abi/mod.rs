//! CPython's structures, as extensions read and write them.
//!
//! What C hands over is taken on trust: a pointer that a structure holds is valid, and a function has the signature
//! that its place implies.
#![allow(unsafe_code)]

pub mod allocation;
mod definitions;
pub mod layouts;
mod object;
mod pointers;
pub mod statics;
mod thread_state;
mod type_object;
mod variadic;

pub use definitions::{BufferView, GetSetDef, MemberDef, MethodDef, ModuleDef, TypeSpec, method};
pub use layouts::{Kind, View};
pub use object::{Field, Lent, Object, Owned};
pub use pointers::{Address, CText, Out, Table};
pub use thread_state::ThreadState;
pub use type_object::{HeapType, Origin, Place, Type, Visit, flag};
pub use variadic::Variadic;
