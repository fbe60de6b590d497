//! Calls of methods, direct calls, and the functions that `def` makes.

use super::make::{made, values};
use super::{Borrowed, Callee, Def, Flow, Known, Number, Object, Owned, Py, Running, shortcuts};
use crate::constructs::functions::FunctionParts;
use crate::constructs::{displays, resolved};
use crate::exec::arguments::Arguments;
use crate::exec::locals::{Local, Numeric};
use crate::exec::side_exit::called;
use crate::exec::{Held, Operand};
use crate::prelude::*;

/// The names of a call's keyword arguments.
pub struct Keywords {
    /// Each is followed by a space.
    text: &'static str,
    names: Lazy<Obj<Tuple>>,
}

impl Keywords {
    pub const fn new(text: &'static str) -> Self {
        Keywords { text, names: Lazy::new() }
    }

    #[inline(always)]
    pub fn get(&self) -> &Obj<Tuple> {
        self.names.get_from(self.text, displays::names)
    }
}

/// What a direct call is given, whatever the callee's signature asks for.
pub trait Argument: Operand {
    type Object: Object + Argument;

    fn object(self) -> Self::Object;

    fn unboxed<T: Numeric>(&self) -> Option<T>;

    #[inline(always)]
    fn discard(self, _: &mut Py) {}
}

macro_rules! object_arguments {
    ($($type:ty),*) => {$(
        impl Argument for $type {
            type Object = Self;

            #[inline(always)]
            fn object(self) -> Self {
                self
            }

            #[inline(always)]
            fn unboxed<T: Numeric>(&self) -> Option<T> {
                T::unbox(self.lend().0)
            }

            #[inline(always)]
            fn discard(self, py: &mut Py) {
                self.release(py);
            }
        }
    )*};
}

object_arguments!(Owned, Borrowed<'_>, &Local<'_>, Known, bool, i32);

macro_rules! number_arguments {
    ($($type:ty, $this:ident => $number:expr;)*) => {$(
        impl Argument for $type {
            type Object = Owned;

            #[inline(always)]
            fn object(self) -> Owned {
                Owned::new(self.into())
            }

            #[inline(always)]
            fn unboxed<T: Numeric>(&self) -> Option<T> {
                let $this = *self;
                T::from_number($number?)
            }
        }
    )*};
}

number_arguments! {
    i64, this => Some(Number::Int(this));
    i128, this => this.try_into().ok().map(Number::Int);
    f64, this => Some(Number::Float(this));
    Number, this => Some(this);
}

/// `receiver.name`, looked up before the arguments are evaluated.
pub struct Method<R, const IS_HOT: bool> {
    pub(super) receiver: R,
    pub(super) target: Owned,
    pub(super) takes_receiver: bool,
}

impl<R: Object, const IS_HOT: bool> Method<R, IS_HOT> {
    #[inline(always)]
    pub fn call(self, arguments: impl Arguments, _: &mut Py) -> Flow {
        called(if const { IS_HOT && !cfg!(debug_assertions) } {
            self.pass(arguments, None)
        } else {
            self.pass_out_of_line(arguments, None)
        })
    }

    /// The last arguments go by these names.
    #[inline(always)]
    pub fn call_with(self, names: &'static Keywords, arguments: impl Arguments, _: &mut Py) -> Flow {
        called(self.pass_out_of_line(arguments, Some(names.get())))
    }

    /// [`Method::call`], where the attribute is likely to be this method of a built-in type, or this function of a module.
    #[inline(always)]
    pub fn call_builtin(self, expected: Known, arguments: impl Arguments, _: &mut Py) -> Flow {
        if self.takes_receiver != shortcuts::is_method(expected) || !expected.is(self.target.value()) {
            return made(self.pass_out_of_line(arguments, None));
        }
        let (target, receiver) = (self.target.into_value(), (self.receiver.hold(), shortcuts::is_method(expected)));
        made(arguments.lend(Some(receiver), None, |args| shortcuts::call(expected, &target, args)))
    }

    #[inline(always)]
    pub(super) fn pass(self, arguments: impl Arguments, names: Option<&Obj<Tuple>>) -> PyResult {
        arguments.pass(&self.target.into_value(), Some((self.receiver.hold(), self.takes_receiver)), names)
    }

    #[inline(always)]
    fn pass_out_of_line(self, arguments: impl Arguments, names: Option<&Obj<Tuple>>) -> PyResult {
        // In registers, where the whole would be passed in memory.
        #[inline(never)]
        fn pass(
            target: Value,
            receiver: impl Held,
            takes_receiver: bool,
            arguments: impl Arguments,
            names: Option<&Obj<Tuple>>,
        ) -> PyResult {
            arguments.pass(&target, Some((receiver, takes_receiver)), names)
        }
        pass(self.target.into_value(), self.receiver.hold(), self.takes_receiver, arguments, names)
    }

    /// The function and its first argument, if it is the method that `def` made.
    #[inline(always)]
    pub fn made_by(&self, def: &Def) -> Option<(Callee<'_>, Borrowed<'_>)> {
        Some((def.callee(self.target.lend()).filter(|_| self.takes_receiver)?, self.receiver.lend()))
    }

    /// For a direct call that has found another callee.
    #[inline(always)]
    pub fn call_instead(self, arguments: impl Arguments, _: &mut Py) -> Flow {
        std::hint::cold_path();
        called(self.pass_out_of_line(arguments, None))
    }

    #[inline(always)]
    pub fn release(self, py: &mut Py) {
        self.receiver.release(py);
        self.target.release(py);
    }

    /// As [`Def::resolved`].
    #[inline(always)]
    pub fn resolved(self, def: &Def, is_bound: bool, written: &'static str) -> Self {
        let is_expected = self.takes_receiver == is_bound && def.made(self.target.value().identity());
        if is_expected {
            self
        } else {
            Method { target: Owned::new(resolved::as_written(self.target.into_value(), written)), ..self }
        }
    }
}

impl Def {
    /// What to call with arguments whose keywords and defaults the compiler has put in their places, for this function.
    #[inline(always)]
    pub fn resolved(&self, callee: impl Object, written: &'static str) -> Owned {
        let callee = callee.own();
        if self.made(callee.value().identity()) {
            callee
        } else {
            Owned::new(resolved::as_written(callee.into_value(), written))
        }
    }

    /// What `def` and `lambda` make.
    #[inline]
    pub fn function<const N: usize>(&'static self, closure: [Owned; N], py: &Running) -> Owned {
        Owned::new(py.frame.function(self.code(), Tuple::of(values(closure))))
    }

    /// The function of a generator expression, which Python never sees.
    #[inline]
    pub fn hidden_function<const N: usize>(&'static self, closure: [Owned; N], py: &Running) -> Owned {
        Owned::new(py.frame.hidden_function(self.code(), Tuple::of(values(closure))))
    }
}

/// Completes a function or a class that has just been made.
impl Owned {
    /// A tuple.
    #[inline]
    pub fn defaults(self, values: impl Operand, _: &mut Py) -> Owned {
        Owned::new(self.into_value().defaults(values.hold().into_value()))
    }

    /// A dict.
    #[inline]
    pub fn keyword_defaults(self, values: impl Operand, _: &mut Py) -> Owned {
        Owned::new(self.into_value().keyword_defaults(values.hold().into_value()))
    }

    #[inline]
    pub fn annotate(self, function: impl Operand, _: &mut Py) -> Owned {
        Owned::new(self.into_value().annotate(function.hold().into_value()))
    }

    /// For a class, to whose instances the program gives this many attributes.
    #[inline]
    pub fn with_room_for(self, attributes: u32) -> Owned {
        Owned::new(self.into_value().with_room_for(attributes))
    }
}

#[inline(always)]
fn cells<'a, const N: usize>(closure: &'a Tuple) -> [Borrowed<'a>; N] {
    let cells: &[Value; N] = closure.first_chunk().expect("a function has a cell for each free name of its code");
    cells.each_ref().map(|cell| Borrowed(cell.borrowed()))
}

impl<'a> Callee<'a> {
    /// The cells that the function took from enclosing ones.
    #[inline(always)]
    pub fn closure<const N: usize>(self) -> [Borrowed<'a>; N] {
        cells(&self.0.content().closure)
    }
}

impl<'f> Running<'f> {
    /// As [`Callee::closure`].
    #[inline(always)]
    pub fn closure<const N: usize>(&self) -> [Borrowed<'f>; N] {
        cells(&self.frame.running_function().closure)
    }
}
