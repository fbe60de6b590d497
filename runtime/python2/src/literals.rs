//! Keeps what `1L` and `u''` have made, since each is a call that a loop would otherwise repeat.

use ophid_runtime::memory::Locked;
use ophid_runtime::prelude::*;

const PLACE_BITS: u32 = 9;

/// A constant, which this keeps alive, and its literal. A later one may take the place.
static KEPT: Locked<[[Slot<Option<Value>>; 2]; 1 << PLACE_BITS]> =
    Locked::new([const { [Slot::new(None), Slot::new(None)] }; 1 << PLACE_BITS]);

#[inline]
pub fn of(constant: &Value, make: impl FnOnce() -> Value) -> Value {
    let place = constant.identity().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - PLACE_BITS);
    let [key, literal] = &KEPT[place as usize];
    literal.get().filter(|_| key.get().is_some_and(|key| key.is(constant))).unwrap_or_else(|| {
        let made = make();
        key.set(Some(constant.clone()));
        literal.set(Some(made.clone()));
        made
    })
}
