//! The ways in which generated code holds an object.

use crate::StaticName;
use crate::cache::Known;
use crate::exec::Operand;
use crate::exec::locals::Local;
use crate::exec::token::{Borrowed, Owned, Py};
use crate::memory::Ref;
use crate::prelude::*;
use crate::types::literal;

pub const NONE: Borrowed<'static> = Borrowed(Ref::NONE);
pub const ELLIPSIS: Borrowed<'static> = Borrowed(Ref::ELLIPSIS);

/// One that is owned or borrowed.
pub trait Object: Operand {
    fn lend(&self) -> Borrowed<'_>;
    fn own(self) -> Owned;

    #[inline(always)]
    fn release(self, _: &mut Py) {}
}

impl Object for Owned {
    #[inline(always)]
    fn lend(&self) -> Borrowed<'_> {
        Borrowed(self.value().borrowed())
    }

    #[inline(always)]
    fn own(self) -> Owned {
        self
    }

    #[inline(always)]
    fn release(self, _: &mut Py) {
        drop(self.into_value());
    }
}

/// One that is only borrowed.
pub trait Lent<'a>: Copy {
    fn borrowed(self) -> Borrowed<'a>;
}

macro_rules! borrowed {
    ($($type:ty, $this:ident => $word:expr;)*) => {$(
        impl<'a> Lent<'a> for $type {
            #[inline(always)]
            fn borrowed(self) -> Borrowed<'a> {
                let $this = self;
                Borrowed($word)
            }
        }

        #[allow(clippy::extra_unused_lifetimes, reason = "only some rows borrow")]
        impl<'a> Object for $type {
            #[inline(always)]
            fn lend(&self) -> Borrowed<'_> {
                Lent::borrowed(*self)
            }

            #[inline(always)]
            fn own(self) -> Owned {
                Owned::new(Value::clone(&Lent::borrowed(self).0))
            }
        }
    )*};
}

borrowed! {
    Borrowed<'a>, this => this.0;
    &'a Local<'_>, this => this.word();
    Known, this => this.object();
    bool, this => Ref::immediate(this.into());
    i32, this => Ref::immediate(this.into());
}

pub struct Text(StaticName);

impl Text {
    pub const fn new(text: &'static str) -> Self {
        Text(StaticName::new(text.as_bytes()))
    }

    #[inline(always)]
    pub fn get(&'static self) -> Borrowed<'static> {
        Borrowed(self.0.value().borrowed())
    }
}

pub struct Constant(Lazy<Value>);

impl Constant {
    #[expect(clippy::new_without_default, reason = "it exists only as a static")]
    pub const fn new() -> Self {
        Constant(Lazy::new())
    }

    #[inline(always)]
    pub fn get(&'static self, text: &str) -> Borrowed<'static> {
        Borrowed(self.0.get_from(text, literal::parse).borrowed())
    }
}
