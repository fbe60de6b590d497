//! Local variables, closures, and the names of a class body.

use crate::cache::Global;
use crate::exceptions::unbound_local;
use crate::exec::{Frame, Shared};
use crate::prelude::*;
use crate::types::cell::Cell;

#[inline(never)]
fn new_cell(content: Value) -> Value {
    Value::new(Cell(Slot::new(Some(content).filter(|content| !content.is_unbound()))))
}

/// A variable that only its Rust function can see.
pub trait Variable {
    /// For one that may not have been assigned.
    fn bound(&self, name: &'static str) -> PyResult<&Value>;

    /// Gives the value, and leaves the variable unbound.
    fn unbind(&mut self) -> Value;

    /// Puts the value, if it has one, into a new cell.
    fn make_cell(&mut self);

    /// The value, for the function to return. The variable keeps it only if the frame can still be inspected.
    fn surrender(&mut self, frame: &Frame) -> Value;
}

impl Variable for Value {
    #[inline(always)]
    fn bound(&self, name: &'static str) -> PyResult<&Value> {
        if self.is_unbound() { Err(unbound_local(name)) } else { Ok(self) }
    }

    #[inline(always)]
    fn unbind(&mut self) -> Value {
        std::mem::replace(self, Value::UNBOUND)
    }

    #[inline(always)]
    fn make_cell(&mut self) {
        *self = new_cell(self.unbind());
    }

    #[inline(always)]
    fn surrender(&mut self, frame: &Frame) -> Value {
        if frame.has_object() { self.clone() } else { self.unbind() }
    }
}

/// The methods of [`Variable`], and those that assignment and borrowing stand for there.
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
    pub fn bound(&self, name: &'static str) -> PyResult {
        Some(self.get()).filter(|value| !value.is_unbound()).ok_or_else(|| unbound_local(name))
    }

    #[inline(always)]
    pub fn unbind(&self) -> Value {
        self.0.replace(Value::UNBOUND)
    }

    /// The value, which is made the first time.
    #[inline(always)]
    pub fn get_or_make(&self, make: impl FnOnce() -> Value) -> Value {
        if !self.is_bound() {
            self.set(make());
        }
        self.get()
    }

    pub fn make_cell(&self) {
        self.set(new_cell(self.unbind()));
    }
}

impl Frame {
    /// The cells that the function took from enclosing ones.
    #[inline(always)]
    pub fn closure<const N: usize>(&self) -> &[Value; N] {
        self.running_function().closure.first_chunk().expect("a function has a cell for each free name of its code")
    }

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
