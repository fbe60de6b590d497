//! Inline caches: what each attribute and global in the code found last time.
//!
//! A cache checks no version. Whoever changes a class or the keys of a watched dict empties the caches that could
//! depend on it, so a hit costs one comparison. Only a [`Hint`] checks its age.

#![allow(unsafe_code)]

mod attribute;
pub mod computed;
mod follow;
mod global;
mod hint;
mod known;
mod name;
mod names;
mod resolve;

pub use attribute::{Attribute, AttributeCache, Tables};
pub(crate) use global::forget_all_globals;
pub use global::{Global, OwnedGlobals};
pub use hint::{Hint, Hinted};
pub use known::Known;
pub use name::Name;
pub use names::NameCache;
pub(crate) use names::{forget_all_attributes, forget_attribute};
