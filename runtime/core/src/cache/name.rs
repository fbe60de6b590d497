//! An attribute name that is known when compiling.

use std::cell::OnceCell;
use std::rc::Rc;

use super::NameCache;
use crate::StaticName;
use crate::memory::Locked;

pub struct Name {
    text: StaticName,
    cache: Locked<OnceCell<Rc<NameCache>>>,
}

impl Name {
    pub const fn new(text: &'static str) -> Self {
        Name { text: StaticName::new(text.as_bytes()), cache: Locked::new(OnceCell::new()) }
    }

    #[inline(always)]
    pub(crate) fn cache(&self) -> &NameCache {
        self.cache.get().map_or_else(|| self.find_cache(), Rc::as_ref)
    }

    #[cold]
    fn find_cache(&self) -> &NameCache {
        self.cache.get_or_init(|| NameCache::of(self.text.get()))
    }
}

/// The [`Name`] for a literal.
#[macro_export]
macro_rules! attribute {
    ($name:literal) => {{
        static NAME: $crate::cache::Name = $crate::cache::Name::new($name);
        &NAME
    }};
}
