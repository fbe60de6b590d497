//! Python objects as C sees them where there is no C API. A `PyObject *` is an object's `id()`, which C only hands back.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use ophid_runtime::memory::Locked;

use super::memory::Block;
use crate::prelude::*;

static KEEPSAKE: TypeDef = TypeDef::of::<Keepsake>("_ctypes.Keepsake");

/// Keeps what a pointer leads to, where no Python object does.
#[derive(Trace, Payload)]
#[payload(KEEPSAKE)]
pub struct Keepsake {
    #[untraced]
    _block: Block,
}

impl Keepsake {
    pub fn of_block(block: Block) -> Value {
        Value::new(Keepsake { _block: block })
    }
}

/// The content with a zero after it, which lasts as long as the object.
pub fn content_of(bytes: &Obj<Bytes>) -> PyResult<Address> {
    /// A copy goes, with its object, once nothing else holds that.
    static COPIES: Locked<RefCell<BTreeMap<u64, (Value, Block)>>> = Locked::new(RefCell::new(BTreeMap::new()));
    /// How many more bytes may be copied before the next search for those.
    static ALLOWANCE: Locked<Cell<usize>> = Locked::new(Cell::new(0));
    const OVERHEAD: usize = 256;

    let (identity, size) = (bytes.as_value().identity(), bytes.as_slice().len());
    if let Some((_, copy)) = COPIES.borrow().get(&identity) {
        return Ok(copy.start());
    }
    if ALLOWANCE.get() < size + OVERHEAD {
        let unused: Vec<_> =
            COPIES.borrow_mut().extract_if(.., |_, (object, _)| object.reference_count() == Some(1)).collect();
        drop(unused);
        ALLOWANCE.set((COPIES.borrow().len() + OVERHEAD) * OVERHEAD);
    }
    ALLOWANCE.set(ALLOWANCE.get().saturating_sub(size + OVERHEAD));
    let copy = Block::new(size + 1, 1)?;
    copy.start().write(bytes.as_slice());
    Ok(COPIES.borrow_mut().entry(identity).or_insert((bytes.to_value(), copy)).1.start())
}

fn address(value: &Value) -> Address {
    Address(value.identity() as usize)
}

/// A borrowed reference, and the object that keeps it good.
pub fn lend(value: &Value) -> PyResult<(Address, Value)> {
    Ok((address(value), value.clone()))
}

/// Points each place to its object for the length of a call.
pub fn lending<'a>(lent: impl Iterator<Item = (&'a Value, Address)>, call: impl FnOnce()) -> PyResult<()> {
    lent.for_each(|(object, place)| place.point_to(address(object)));
    call();
    Ok(())
}

/// A new reference for C.
pub fn give(value: &Value) -> PyResult<Address> {
    std::mem::forget(value.clone());
    Ok(address(value))
}

/// Gives up a reference that C has to an object on the heap.
pub fn release(value: &Value) -> PyResult<()> {
    take(address(value)).map(drop)
}

/// The object behind a borrowed reference.
pub fn at(address: Address) -> PyResult {
    take(address).inspect(|value| std::mem::forget(value.clone()))
}

/// The object behind a reference that C gives up.
pub fn take(address: Address) -> PyResult {
    let word = address.0 as u64;
    match word >> 48 {
        0 if word == 0 => fail!(ValueError, "PyObject is NULL"),
        1 if word > Value::ELLIPSIS.identity() => fail!(ValueError, "no object is at {word:#x}"),
        // SAFETY: the program vouches that the object is alive, and for the reference.
        _ => Ok(std::mem::ManuallyDrop::into_inner(unsafe { Value::from_identity(word) })),
    }
}
