//! Statics that are made when they are first used.

use std::cell::OnceCell;

use crate::memory::{Handle, Locked, Obj, Str, Value};
use crate::types::str::intern;

/// Unlike a `OnceCell`, it lets the initialiser reach it again; the first result stays.
pub struct Lazy<T>(Locked<OnceCell<T>>);

impl<T> Lazy<T> {
    #[expect(clippy::new_without_default, reason = "it exists only as a static")]
    pub const fn new() -> Self {
        Lazy(Locked::new(OnceCell::new()))
    }

    #[inline(always)]
    pub fn get(&self, make: impl FnOnce() -> T) -> &T {
        self.0.get().unwrap_or_else(|| self.fill(make))
    }

    /// [`Lazy::get`] that makes no new code for each use.
    #[inline(always)]
    pub fn get_from(&self, text: &str, make: fn(&str) -> T) -> &T {
        self.get(move || make(text))
    }

    /// The content, if it has been made.
    #[inline(always)]
    pub fn peek(&self) -> Option<&T> {
        self.0.get()
    }

    #[cold]
    #[inline(never)]
    fn fill(&self, make: impl FnOnce() -> T) -> &T {
        let made = make();
        self.0.get_or_init(|| made)
    }
}

/// An interned string whose text is known when compiling.
pub struct StaticName {
    text: &'static [u8],
    object: Lazy<Obj<Str>>,
}

impl StaticName {
    /// `text` is generalised UTF-8.
    pub const fn new(text: &'static [u8]) -> Self {
        StaticName { text, object: Lazy::new() }
    }

    /// For a text that is known only now.
    pub(crate) fn of(text: &str) -> Self {
        StaticName { text: &[], object: Lazy(Locked::new(intern::text(text).into())) }
    }

    #[inline(always)]
    pub fn get(&self) -> &Obj<Str> {
        self.object.peek().unwrap_or_else(|| self.intern())
    }

    #[inline(always)]
    pub fn value(&self) -> &Value {
        self.get().as_value()
    }

    #[cold]
    #[inline(never)]
    fn intern(&self) -> &Obj<Str> {
        self.object.get(|| intern::bytes(self.text))
    }
}

/// The interned string for a literal, as a `&'static Obj<Str>`.
#[macro_export]
macro_rules! name {
    ($text:expr) => {{
        static NAME: $crate::StaticName = $crate::StaticName::new($text.as_bytes());
        NAME.get()
    }};
}
