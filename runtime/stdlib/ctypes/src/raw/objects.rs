//! Python objects as C sees them. A `PyObject *` is the address of a mirror.

use ophid_extensions::foreign::{self, Object, Owned};

use super::memory::Block;
use crate::prelude::*;

/// Where `PyBytesObject` has its content.
const BYTES_CONTENT: usize = 32;

static KEEPSAKE: TypeDef = TypeDef::of::<Keepsake>("_ctypes.Keepsake");

/// Keeps what a pointer leads to, where no Python object does.
#[derive(Trace, Payload)]
#[payload(KEEPSAKE)]
pub struct Keepsake {
    #[untraced]
    _block: Option<Block>,
    #[untraced]
    _mirror: Option<Owned>,
}

impl Keepsake {
    pub fn of_block(block: Block) -> Value {
        Value::new(Keepsake { _block: Some(block), _mirror: None })
    }
}

fn mirror(value: &Value) -> PyResult<Owned> {
    foreign::start()?;
    foreign::finish_with(|| foreign::mirror_of(value))
}

/// The content with a zero after it, which lasts as long as the object.
pub fn content_of(bytes: &Obj<Bytes>) -> PyResult<Address> {
    foreign::start()?;
    Ok(Address(foreign::mirror_of(bytes.as_value()).address() + BYTES_CONTENT))
}

/// A borrowed reference, and the object that keeps it good.
pub fn lend(value: &Value) -> PyResult<(Address, Value)> {
    let mirror = mirror(value)?;
    let address = Address(mirror.address());
    // A number that needs no allocation has nowhere to hold its mirror.
    let is_plain_number = value.as_small_int().is_some() || value.as_plain_float().is_some();
    let keep =
        if is_plain_number { Value::new(Keepsake { _block: None, _mirror: Some(mirror) }) } else { value.clone() };
    Ok((address, keep))
}

/// Points each place to its object for the length of a call, which may use the C API and set an exception.
pub fn lending<'a>(lent: impl Iterator<Item = (&'a Value, Address)>, call: impl FnOnce()) -> PyResult<()> {
    foreign::start()?;
    foreign::finish_with(|| {
        let lend = |(object, place): (&Value, Address)| {
            let mirror = foreign::mirror_of(object);
            place.point_to(Address(mirror.address()));
            mirror
        };
        let _mirrors: Vec<_> = lent.map(lend).collect();
        call();
    })
}

/// A new reference for C.
pub fn give(value: &Value) -> PyResult<Address> {
    Ok(Address(mirror(value)?.leak().address()))
}

/// Gives up a reference that C has to an object on the heap.
pub fn release(value: &Value) -> PyResult<()> {
    let mirror = mirror(value)?;
    // SAFETY: the program vouches that there is such a reference.
    drop(unsafe { Owned::adopt(&mirror) });
    Ok(())
}

enum Referent {
    Mirror(&'static Object),
    Identity(Value),
}

/// Programs pass the result of `id()` for an address, so that is accepted too.
fn referent(address: Address) -> PyResult<Referent> {
    let word = address.0 as u64;
    let is_identity = match word >> 48 {
        0 if word == 0 => fail!(ValueError, "PyObject is NULL"),
        // SAFETY: the program vouches for an object of either kind, and both have two words.
        0 => !unsafe { foreign::is_mirror(address.0) },
        1 if word > Value::ELLIPSIS.identity() => fail!(ValueError, "no object is at {word:#x}"),
        _ => true,
    };
    // SAFETY: the program vouches that the object is alive, and the callers keep no mirror.
    Ok(unsafe {
        if is_identity {
            Referent::Identity(Value::clone(&Value::from_identity(word)))
        } else {
            Referent::Mirror(Object::at(address.0))
        }
    })
}

/// The object behind a borrowed reference.
pub fn at(address: Address) -> PyResult {
    match referent(address)? {
        Referent::Mirror(mirror) => foreign::value_of(mirror),
        Referent::Identity(value) => Ok(value),
    }
}

/// The object behind a reference that C gives up.
pub fn take(address: Address) -> PyResult {
    match referent(address)? {
        // SAFETY: the program vouches that the reference is a new one.
        Referent::Mirror(mirror) => foreign::take(unsafe { Owned::adopt(mirror) }),
        Referent::Identity(value) => Ok(value),
    }
}
