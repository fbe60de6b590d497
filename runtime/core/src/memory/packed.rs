//! Inline access to the items of a `bytearray` or an `array` of the commonest types.

use std::cell::Cell;

use super::Ref;
use super::part::PartPlace;
use crate::buffer::{Item, Store};
use crate::prelude::*;

/// Where the two types keep their bytes, once an instance has been indexed.
static PLACES: [PartPlace<Store>; 2] = [const { PartPlace::unknown() }; 2];

impl Store {
    /// Lets inline code index every object of this one's built-in type, whose payload has this store in it.
    #[inline]
    pub fn offer(&self, object: &Value) {
        if let Some(place) = PLACES.iter().find(|place| place.is_for(object) || place.is_unknown()) {
            place.learn(object, self);
        }
    }
}

/// The items of an object, which must not be used once Python code has run. Any other object has none.
#[derive(Clone, Copy, Default)]
pub(crate) struct PackedItems<'a> {
    doubles: &'a [[Cell<u8>; 8]],
    bytes: &'a [[Cell<u8>; 1]],
    ints: &'a [[Cell<u8>; 4]],
}

impl<'a> PackedItems<'a> {
    #[inline(always)]
    pub fn of(object: Ref<'a>) -> Self {
        let (store, none) = (PLACES[0].find(object).or_else(|| PLACES[1].find(object)), PackedItems::default());
        let Some((store, (bytes, skipped))) = store.and_then(|store| Some((store, store.idle()?))) else { return none };
        // SAFETY: nothing else borrows the bytes, and only Python code could borrow, move or free them. A store skips no
        // more than it has.
        let cells = Cell::from_mut(unsafe { (&mut *bytes).get_unchecked_mut(skipped..) }).as_slice_of_cells();
        match store.items {
            Item::F64 => PackedItems { doubles: cells.as_chunks().0, ..none },
            Item::U8 => PackedItems { bytes: cells.as_chunks().0, ..none },
            Item::I32 => PackedItems { ints: cells.as_chunks().0, ..none },
            _ => none,
        }
    }

    /// `None` for a NaN or a negative index too.
    #[inline(always)]
    pub fn get(self, index: i64) -> Option<Value> {
        if let Some(double) = self.doubles.get(index as usize) {
            Value::plain_float(f64::from_ne_bytes(read(double)))
        } else if let Some([byte]) = self.bytes.get(index as usize) {
            Value::small_int(byte.get().into())
        } else {
            Value::small_int(i32::from_ne_bytes(read(self.ints.get(index as usize)?)).into())
        }
    }

    #[inline(always)]
    pub fn set(self, index: i64, value: &Value) -> Option<()> {
        if let Some(double) = self.doubles.get(index as usize) {
            write(double, value.as_plain_float()?.to_ne_bytes());
        } else if let Some([byte]) = self.bytes.get(index as usize) {
            byte.set(u8::try_from(value.as_small_int()?).ok()?);
        } else {
            write(self.ints.get(index as usize)?, i32::try_from(value.as_small_int()?).ok()?.to_ne_bytes());
        }
        Some(())
    }
}

#[inline(always)]
fn read<const N: usize>(item: &[Cell<u8>; N]) -> [u8; N] {
    // SAFETY: a cell has the layout of its content. One access stays one instruction, as several may not.
    unsafe { item.as_ptr().cast::<[u8; N]>().read() }
}

#[inline(always)]
fn write<const N: usize>(item: &[Cell<u8>; N], bytes: [u8; N]) {
    // SAFETY: as in `read`, and cells may be written.
    unsafe { item.as_ptr().cast::<[u8; N]>().cast_mut().write(bytes) }
}
