//! Variables, globals, and the names of a class body. The stores that may be inline are among the `operations`.

use std::mem::forget;

use super::make::made;
use super::{Borrowed, Callee, Flow, Known, Object, Owned, Py, Running};
use crate::cache::Global;
use crate::exceptions::unbound_local;
use crate::exec::locals::{Local, Numeric, Unboxed};
use crate::exec::side_exit::holds;
use crate::exec::{Held, Operand, thread};

impl Local<'_> {
    /// For one that is unbound, and so has nothing to drop.
    #[inline(always)]
    pub fn init(&mut self, value: impl Operand) {
        forget(self.slot().0.replace(value.hold().into_value()));
    }

    /// For one that may not have been assigned.
    #[inline(always)]
    pub fn bound(&self, name: &'static str, _: &mut Py) -> Flow<Borrowed<'_>> {
        if self.word().is_unbound() { Err(unbound_local(name).into()) } else { Ok(Borrowed(self.word())) }
    }

    /// Likewise as a guard.
    #[inline(always)]
    pub fn assigned(&self) -> Option<Borrowed<'_>> {
        holds().filter(|()| !self.word().is_unbound()).map(|()| Borrowed(self.word()))
    }

    /// Gives the value, and leaves the variable unbound.
    #[inline(always)]
    pub fn take(&mut self) -> Owned {
        Owned::new(self.slot().unbind())
    }

    /// The value, for the function to return. The variable keeps it only if the frame can still be inspected.
    #[inline(always)]
    pub fn surrender(&mut self, py: &Running) -> Owned {
        if py.frame.has_object() { (&*self).own() } else { self.take() }
    }

    /// Puts the value, if it has one, into a new cell.
    #[inline(always)]
    pub fn make_cell(&mut self) {
        self.slot().make_cell();
    }
}

impl<T: Numeric> Unboxed<'_, T> {
    /// Whatever it holds, where no guard can be.
    #[inline(always)]
    pub fn boxed(&self, name: &'static str, _: &mut Py) -> Flow {
        made(Some(self.object()).filter(|value| !value.is_unbound()).ok_or_else(|| unbound_local(name)))
    }
}

/// Guards.
impl Global {
    #[inline(always)]
    pub fn peek<'a>(&'static self, py: &'a Py) -> Option<Borrowed<'a>> {
        #[cold]
        #[inline(never)]
        fn find<'a>(global: &'static Global, py: &'a Py) -> Option<Borrowed<'a>> {
            thread::with_frame(|frame| global.borrow_for(frame?.running_function(), py))
        }
        holds()?;
        self.borrow(py).or_else(|| find(self, py))
    }

    /// For a function without a frame.
    #[inline(always)]
    pub fn peek_in<'a>(&'static self, this: Callee, py: &'a Py) -> Option<Borrowed<'a>> {
        holds()?;
        self.borrow(py).or_else(|| self.borrow_for(&this.0, py))
    }

    /// `peek`, and that it is this builtin.
    #[inline(always)]
    pub fn is_builtin(&'static self, builtin: Known, py: &Py) -> Option<()> {
        builtin.is(&self.peek(py)?.0).then_some(())
    }
}

/// The names of a class body, and deleting a global.
impl Global {
    #[inline(always)]
    pub fn load_name(&'static self, py: &mut Running) -> Flow {
        made(py.frame.load_name(self))
    }

    #[inline(always)]
    pub fn store_name(&'static self, value: impl Operand, py: &mut Running) -> Flow<()> {
        Ok(py.frame.store_name(self, value.hold().into_value())?)
    }

    #[inline(always)]
    pub fn delete_name(&'static self, py: &mut Running) -> Flow<()> {
        Ok(py.frame.delete_name(self)?)
    }

    #[inline(always)]
    pub fn delete(&'static self, py: &mut Running) -> Flow<()> {
        Ok(py.frame.delete_global(self)?)
    }
}
