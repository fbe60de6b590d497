//! Inline caches: what each attribute and global in the code found last time.
//!
//! A cache never checks a version. Whoever changes a class or the keys of a watched dict empties the caches that could
//! depend on it, so a hit costs one comparison.

#![allow(unsafe_code)]

mod attribute;
mod global;
mod known;
mod names;
mod resolve;
mod site;
mod transient;

pub use attribute::{Attribute, AttributeCache, Tables};
pub use global::Global;
pub(crate) use global::forget_all_globals;
pub use known::Known;
pub(crate) use names::{forget_all_attributes, forget_attribute};
pub use site::Site;
pub use transient::TransientCaches;
