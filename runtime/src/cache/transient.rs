//! The caches of code that is made while the program runs, which go when that code does.

use super::{Global, Site};
use crate::StaticName;

pub struct TransientCaches {
    sites: Vec<Site>,
    globals: Vec<Global>,
}

impl TransientCaches {
    pub fn new(attributes: &[&str], globals: &[&str]) -> Self {
        TransientCaches {
            sites: attributes.iter().map(|name| Site::named(StaticName::of(name))).collect(),
            globals: globals.iter().map(|name| Global::named(StaticName::of(name))).collect(),
        }
    }

    /// # Safety
    /// Nothing that comes from the result is used once this has been dropped, and no site serves an `Attribute`.
    pub unsafe fn lend(&self) -> (&'static [Site], &'static [Global]) {
        // SAFETY: the caller's promise, and the vectors never change.
        unsafe { (&*std::ptr::from_ref(&self.sites[..]), &*std::ptr::from_ref(&self.globals[..])) }
    }
}

impl Drop for TransientCaches {
    fn drop(&mut self) {
        // SAFETY: the promise made to `lend`.
        self.sites.iter().for_each(|site| unsafe { site.retire() });
        self.globals.iter().for_each(Global::retire);
    }
}
