//! Lays the operands of a compiled call out on the stack, as [`Args`].

use std::mem::MaybeUninit;
use std::ptr::NonNull;

use super::{Held, Operand};
use crate::prelude::*;

/// A tuple of operands.
pub trait Arguments: Sized {
    /// `receiver` comes first if its flag is set. `names` is the tuple of keywords for the last operands.
    fn lend<R: Held>(
        self,
        receiver: Option<(R, bool)>,
        names: Option<&Obj<Tuple>>,
        call: impl FnOnce(Args) -> PyResult,
    ) -> PyResult;

    #[inline(always)]
    fn pass<R: Held>(self, callee: &Value, receiver: Option<(R, bool)>, names: Option<&Obj<Tuple>>) -> PyResult {
        self.lend(
            receiver,
            names,
            #[inline(always)]
            |args| ops::call_args(callee, args),
        )
    }
}

/// The word, which is dropped later only if `held` owned it.
#[inline(always)]
fn word(held: impl Held) -> MaybeUninit<Value> {
    let held = std::mem::ManuallyDrop::new(held);
    // SAFETY: the original is forgotten.
    MaybeUninit::new(unsafe { std::ptr::read(held.value()) })
}

macro_rules! arguments {
    ($count:literal: $($operand:ident $index:tt)*) => {
        impl<$($operand: Operand),*> Arguments for ($($operand,)*) {
            #[inline(always)]
            fn lend<R: Held>(self, receiver: Option<(R, bool)>, names: Option<&Obj<Tuple>>, call: impl FnOnce(Args) -> PyResult) -> PyResult {
                assert!(names.is_none_or(|names| (1..$count + 1).contains(&names.len())));
                let owns_receiver = R::OWNED && receiver.is_some();
                let owned = u32::from(owns_receiver) $(| u32::from($operand::NEEDS_DROP) << ($index + 1))*;
                let (first, skipped) = receiver.map_or((MaybeUninit::uninit(), 1), |(held, used)| (word(held), usize::from(!used)));
                let last = names.map_or(MaybeUninit::uninit(), |names| word(names.as_value().borrowed()));
                let mut words = [first, $(word(self.$index.hold()),)* last];
                let length = $count + 1 + usize::from(names.is_some()) - skipped;
                // SAFETY: that many words are filled after the skipped one, the names come last, and each word that
                // is marked as owned is dropped once, after the call, whatever the callee has left in it.
                unsafe {
                    let start = NonNull::from(&mut words).cast::<Value>().add(skipped);
                    let result = call(Args::from_raw(start, length, names.is_some(), owned >> skipped));
                    // The last goes first, as in CPython.
                    $(if owned >> ($count - $index) & 1 == 1 {
                        words[$count - $index].assume_init_drop();
                    })*
                    if owns_receiver {
                        words[0].assume_init_drop();
                    }
                    result
                }
            }
        }
    };
}

/// Calls a macro with the types and indices of each size of tuple.
macro_rules! for_each_tuple {
    ($each:ident) => {
        $each!(0:);
        $each!(1: A 0);
        $each!(2: A 0 B 1);
        $each!(3: A 0 B 1 C 2);
        $each!(4: A 0 B 1 C 2 D 3);
        $each!(5: A 0 B 1 C 2 D 3 E 4);
        $each!(6: A 0 B 1 C 2 D 3 E 4 F 5);
        $each!(7: A 0 B 1 C 2 D 3 E 4 F 5 G 6);
        $each!(8: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7);
        $each!(9: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8);
        $each!(10: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9);
        $each!(11: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10);
        $each!(12: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11);
    };
}

pub(crate) use for_each_tuple;

for_each_tuple!(arguments);
