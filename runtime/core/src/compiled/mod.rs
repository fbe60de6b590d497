//! The vocabulary of generated code, which imports everything here. It adds speed and spelling to [`ops`](crate::ops),
//! and no rules of its own.

mod calls;
mod control;
mod displays;
mod functions;
mod fusion;
mod literal;
mod loops;
mod operations;
mod pairs;
mod places;
mod quick;
mod resolved;
mod slices;
mod slow;
mod variables;

pub use control::Flow;
pub use functions::FunctionParts;
pub use fusion::{Sink, sink};
pub use operations::{inline, outline};
pub use places::{InAttribute, InCell, InItem};
pub use quick::{Ahead, quick_round, quick_rounds};
pub use quick::{Checked, Integer, Look, Number, Peek, Put, Real, Replaced, Scalar, WideInteger, quick};
pub use variables::Variable;

pub use crate::cache::Known;
pub use crate::exec::{Frame, Held, Operand, Shared};
pub use crate::import::{Folder, ModuleKind, Program, Source};
pub use crate::memory::Value;
pub use crate::object::{Recipe, Special};
pub use crate::ops::{BinaryOp, CompareOp};
pub use crate::types::code::Def;
pub use crate::{PyResult, attributes, constant, globals, intrinsics, keywords, site, text};

/// Literals and displays.
pub mod py {
    pub use super::displays::*;
}

/// The ways to run the body of a function, and the program.
pub mod run {
    pub use crate::exec::generator::start as generator;
    pub use crate::exec::{run as hot, run_cold as cold, run_shared as shared};
    pub use crate::process::run as program;
}

/// What the evaluator needs besides, since it takes statements apart.
pub mod parts {
    pub use super::calls::{GeneralCall, add_keyword, add_keywords, call_spread, super_method};
    pub use super::control::{Caught, Manager};
    pub use super::displays::{dict_from_flat, join_all, starred};
    pub use super::slow::update_variable;
    pub use crate::exceptions::{unbound_free, unbound_local};
    pub use crate::types::code::Description;
}

#[doc(hidden)]
pub mod expansion {
    pub use super::literal::parse;
    pub use crate::cache::{Attribute, Global, Site, Tables};
}

/// The inline cache for one use of an attribute.
#[macro_export]
macro_rules! site {
    ($name:literal) => {{
        static SITE: $crate::compiled::expansion::Site = $crate::compiled::expansion::Site::new($name);
        &SITE
    }};
}

/// A string literal, as a `&'static Value`.
#[macro_export]
macro_rules! text {
    ($text:literal) => {{
        static TEXT: $crate::StaticName = $crate::StaticName::new($text.as_bytes());
        TEXT.value()
    }};
}

/// Any other constant, written in Python's syntax, as a `&'static Value`.
#[macro_export]
macro_rules! constant {
    ($text:literal) => {{
        static CONSTANT: $crate::Lazy<$crate::memory::Value> = $crate::Lazy::new();
        CONSTANT.get_from($text, $crate::compiled::expansion::parse)
    }};
}

/// The names of a call's keyword arguments.
#[macro_export]
macro_rules! keywords {
    ($($name:literal),*) => {{
        static NAMES: $crate::Lazy<$crate::memory::Obj<$crate::memory::Tuple>> = $crate::Lazy::new();
        NAMES.get_from(concat!($($name, " "),*), $crate::compiled::py::names)
    }};
}

/// Declares `global::NAME`, the inline cache for each global that a module uses. `= "name"` follows an identifier that
/// differs from the Python name.
#[macro_export]
macro_rules! globals {
    (@name $identifier:ident) => { stringify!($identifier) };
    (@name $identifier:ident $name:literal) => { $name };
    ($($identifier:ident $(= $name:literal)?),* $(,)?) => {
        mod global {$(
            pub static $identifier: $crate::compiled::expansion::Global =
                $crate::compiled::expansion::Global::new($crate::globals!(@name $identifier $($name)?));
        )*}
    };
}

/// Declares `attr::NAME`, the cache for each attribute that the busy code of a module uses, as [`globals!`] does.
#[macro_export]
macro_rules! attributes {
    ($($identifier:ident $(= $name:literal)?),* $(,)?) => {
        mod attr {$(
            pub const $identifier: $crate::compiled::expansion::Attribute = {
                static SITE: $crate::compiled::expansion::Site =
                    $crate::compiled::expansion::Site::new($crate::globals!(@name $identifier $($name)?));
                static TABLES: $crate::compiled::expansion::Tables = $crate::compiled::expansion::Tables::new();
                $crate::compiled::expansion::Attribute::new(&SITE, &TABLES)
            };
        )*}
    };
}
