//! What an operation accepts: a temporary, which it consumes, a borrowed variable, or a number.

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
    &'a &mut Value => Ref<'a>, false, this => Value::borrowed(this);
    i32 => Value, true, this => this.into();
    f64 => Value, true, this => this.into();
}
