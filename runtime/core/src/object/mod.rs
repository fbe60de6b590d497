//! The object model: classes, where instances keep their attributes, and how attributes are found.

pub mod attribute;
mod class;
pub mod descriptor;
pub mod foreign;
pub mod instance;
pub mod lifecycle;
mod lookup;
mod native_class;
mod recipe;
pub(crate) mod shape;
mod special;
mod type_def;

pub use class::{Class, ClassSpec, Storage};
pub(crate) use lookup::{Protocol, Truth};
pub(crate) use native_class::bootstrap;
pub(crate) use recipe::Recipe;
pub use special::Special;
pub(crate) use type_def::Subscripts;
pub use type_def::{Adapt, Collection, Items, Iterate, NextFn, TypeDef};
