//! The types of built-in functions and methods.

use crate::call::{Builtin, MethodDescriptor};
use crate::prelude::*;

pub static BUILTIN: TypeDef = TypeDef::of::<Builtin>("builtin_function_or_method").core(Core::Builtin).has_weakrefs();
pub static METHOD_WRAPPER: TypeDef = TypeDef::of::<Builtin>("method-wrapper");
pub static METHOD_DESCRIPTOR: TypeDef =
    TypeDef::of::<MethodDescriptor>("method_descriptor").core(Core::MethodDescriptor);
pub static WRAPPER_DESCRIPTOR: TypeDef = TypeDef::of::<MethodDescriptor>("wrapper_descriptor");
pub static CLASSMETHOD_DESCRIPTOR: TypeDef = TypeDef::of::<MethodDescriptor>("classmethod_descriptor");
