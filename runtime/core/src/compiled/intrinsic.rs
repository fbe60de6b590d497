//! The [`intrinsics`](crate::intrinsics), for generated code.

use super::make::made;
use super::{Flow, Running};
use crate::exec::{Held, Operand};

macro_rules! wrappers {
    ($($name:ident($($operand:ident),*))*) => {$(
        #[inline]
        pub fn $name($($operand: impl Operand,)* py: &mut Running) -> Flow {
            $(let $operand = $operand.hold();)*
            made(crate::intrinsics::$name(py.frame, $($operand.value()),*))
        }
    )*};
}

crate::for_each_intrinsic!(wrappers);
