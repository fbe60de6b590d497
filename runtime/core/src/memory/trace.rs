//! How objects show their references to the collector.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::VecDeque;

use super::{Handle, Obj, Payload, Value};

/// Runs no Python code and changes no object.
pub type Visitor<'a> = dyn FnMut(&Value) + 'a;

/// Derive it. A reference that is not shown only keeps its cycle alive; one shown twice empties a live object.
pub trait Trace {
    /// `false` spares the objects of this type all work for the collector.
    const HOLDS_OBJECTS: bool = true;

    /// Visits each reference that `self` owns, once.
    fn trace(&self, visit: &mut Visitor);

    /// Drops the references that can be dropped, to break a cycle of garbage.
    fn release(&self) {}
}

macro_rules! holds_nothing {
    ($($type:ty),*) => {$(
        impl Trace for $type {
            const HOLDS_OBJECTS: bool = false;

            fn trace(&self, _: &mut Visitor) {}
        }
    )*};
}

holds_nothing!(
    (),
    bool,
    char,
    u8,
    u16,
    u32,
    u64,
    usize,
    i8,
    i16,
    i32,
    i64,
    isize,
    f32,
    f64,
    String,
    num_bigint::BigInt
);

impl<T: Copy> Trace for Cell<T> {
    const HOLDS_OBJECTS: bool = false;

    fn trace(&self, _: &mut Visitor) {}
}

impl<T: ?Sized> Trace for &'static T {
    const HOLDS_OBJECTS: bool = false;

    fn trace(&self, _: &mut Visitor) {}
}

impl Trace for Value {
    fn trace(&self, visit: &mut Visitor) {
        visit(self);
    }
}

impl<T: Payload> Trace for Obj<T> {
    fn trace(&self, visit: &mut Visitor) {
        visit(self.as_value());
    }
}

macro_rules! collections {
    ($($type:ty, $this:ident => $items:expr;)*) => {$(
        impl<T: Trace> Trace for $type {
            const HOLDS_OBJECTS: bool = T::HOLDS_OBJECTS;

            fn trace(&self, visit: &mut Visitor) {
                let $this = self;
                if T::HOLDS_OBJECTS {
                    $items.for_each(|item| item.trace(visit));
                }
            }

            fn release(&self) {
                let $this = self;
                if T::HOLDS_OBJECTS {
                    $items.for_each(T::release);
                }
            }
        }
    )*};
}

collections! {
    Option<T>, this => this.iter();
    OnceCell<T>, this => this.get().into_iter();
    Vec<T>, this => this.iter();
    VecDeque<T>, this => this.iter();
    Box<[T]>, this => this.iter();
    Box<T>, this => std::iter::once(&**this);
}

impl<A: Trace, B: Trace> Trace for (A, B) {
    const HOLDS_OBJECTS: bool = A::HOLDS_OBJECTS || B::HOLDS_OBJECTS;

    fn trace(&self, visit: &mut Visitor) {
        self.0.trace(visit);
        self.1.trace(visit);
    }

    fn release(&self) {
        self.0.release();
        self.1.release();
    }
}

impl<T: Trace + Default> Trace for RefCell<T> {
    const HOLDS_OBJECTS: bool = T::HOLDS_OBJECTS;

    fn trace(&self, visit: &mut Visitor) {
        // Whoever is changing the content keeps it alive.
        if let Ok(content) = self.try_borrow() {
            content.trace(visit);
        }
    }

    fn release(&self) {
        if T::HOLDS_OBJECTS {
            drop(self.try_borrow_mut().map(|mut content| std::mem::take(&mut *content)));
        }
    }
}
