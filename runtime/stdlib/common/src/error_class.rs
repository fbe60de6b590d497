//! The exception class that a native module defines for itself.

use std::fmt::Display;

use ophid_runtime::prelude::*;

pub(crate) struct ErrorClass {
    module: &'static str,
    name: &'static str,
    base: &'static TypeDef,
    class: Lazy<Value>,
}

impl ErrorClass {
    pub const fn new(module: &'static str, name: &'static str, base: &'static TypeDef) -> Self {
        ErrorClass { module, name, base, class: Lazy::new() }
    }

    fn class(&self) -> PyResult<&Value> {
        if let Some(class) = self.class.peek() {
            return Ok(class);
        }
        let class = crate::system::exception_class(self.module, self.name, self.base)?;
        Ok(self.class.get(|| class))
    }

    pub fn add_to(&self, globals: &Dict) -> PyResult<()> {
        globals.insert(&self.name.into(), self.class()?.clone())
    }

    #[cold]
    pub fn raise(&self, message: impl Display) -> Raised {
        self.raise_with(&[message.to_string().into()])
    }

    #[cold]
    pub fn raise_with(&self, arguments: &[Value]) -> Raised {
        self.class().map_or_else(|raised| raised, |class| exceptions::raise_value(class, arguments))
    }
}
