//! What an operation accepts: a temporary, which it consumes, a borrowed variable, or a number.

use super::locals::{Local, Number};
use super::token::{Borrowed, Owned};
use crate::cache::Known;
use crate::memory::Ref;
use crate::prelude::*;

/// An operand as one word. Passing that, rather than a reference, lets variables stay in registers.
pub trait Held: Sized {
    const OWNED: bool;

    fn value(&self) -> &Value;

    fn into_value(self) -> Value;
}

impl Held for Value {
    const OWNED: bool = true;

    #[inline(always)]
    fn value(&self) -> &Value {
        self
    }

    #[inline(always)]
    fn into_value(self) -> Value {
        self
    }
}

impl Held for Ref<'_> {
    const OWNED: bool = false;

    #[inline(always)]
    fn value(&self) -> &Value {
        self
    }

    #[inline(always)]
    fn into_value(self) -> Value {
        Value::clone(&self)
    }
}

pub trait Operand: Sized {
    type Held: Held;

    /// It is never on the heap.
    const IS_LITERAL: bool = false;
    const NEEDS_DROP: bool = Self::Held::OWNED && !Self::IS_LITERAL;

    fn hold(self) -> Self::Held;
}

macro_rules! operands {
    ($($type:ty => $held:ty, $is_literal:literal, $this:ident => $hold:expr;)*) => {$(
        #[allow(clippy::extra_unused_lifetimes, reason = "only some rows borrow")]
        impl<'a> Operand for $type {
            type Held = $held;

            const IS_LITERAL: bool = $is_literal;

            #[inline(always)]
            fn hold(self) -> $held {
                let $this = self;
                $hold
            }
        }
    )*};
}

operands! {
    Value => Value, false, this => this;
    &'a Value => Ref<'a>, false, this => this.borrowed();
    Owned => Value, false, this => this.into_value();
    Borrowed<'a> => Ref<'a>, false, this => this.0;
    &'a Local<'_> => Ref<'a>, false, this => this.word();
    Known => Ref<'static>, false, this => this.object();
    bool => Value, true, this => this.into();
    i32 => Value, true, this => this.into();
    i64 => Value, false, this => this.into();
    i128 => Value, false, this => this.into();
    f64 => Value, false, this => this.into();
    Number => Value, false, this => this.into();
}
