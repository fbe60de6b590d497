//! Local variables, closures, and the names of a class body.

use crate::cache::Global;
use crate::exec::{Frame, Shared};
use crate::prelude::*;
use crate::types::cell::Cell;

#[inline(never)]
fn new_cell(content: Value) -> Value {
    Value::new(Cell(Slot::new(Some(content).filter(|content| !content.is_unbound()))))
}

impl Shared {
    #[inline(always)]
    pub fn get(&self) -> Value {
        self.0.get()
    }

    #[inline(always)]
    pub fn set(&self, value: Value) {
        self.0.set(value);
    }

    #[inline(always)]
    pub fn is_bound(&self) -> bool {
        !self.0.peek(Value::is_unbound)
    }

    #[inline(always)]
    pub fn unbind(&self) -> Value {
        self.0.replace(Value::UNBOUND)
    }

    pub fn make_cell(&self) {
        self.set(new_cell(self.unbind()));
    }
}

impl Frame {
    fn names(&self) -> Value {
        self.namespace().unwrap_or_else(|| self.globals().to_value())
    }

    pub fn load_name(&self, name: &'static Global) -> PyResult {
        let names = self.names();
        let found = match names.exact::<Dict>() {
            Some(dict) => dict.get_name(name.name()),
            None => ops::get_item(&names, name.name().as_value()).unless(&exc::KeyError)?,
        };
        found.map_or_else(|| name.load(self), Ok)
    }

    pub fn store_name(&self, name: &'static Global, value: Value) -> PyResult<()> {
        ops::set_item(&self.names(), name.name().as_value(), &value)
    }

    pub fn delete_name(&self, name: &'static Global) -> PyResult<()> {
        ops::del_item(&self.names(), name.name().as_value()).unless(&exc::Exception)?.ok_or_else(|| name.undefined())
    }

    pub fn delete_global(&self, name: &'static Global) -> PyResult<()> {
        self.globals().remove_name(name.name()).map(drop).ok_or_else(|| name.undefined())
    }
}
