//! The payload and the methods that all hash objects share.

use std::cell::RefCell;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::exec::lock;
use ophid_runtime::exec::mutex::Mutex;
use ophid_runtime::memory::try_vec;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::algorithms::{Algorithm, LONGEST_DIGEST, State};

/// From this size on, other threads run while bytes are hashed.
pub const UNLOCKED_SIZE: usize = 2048;

pub static HASH: TypeDef = define("_hashlib.HASH").subclassable();

pub const fn define(name: &'static str) -> TypeDef {
    TypeDef::of::<Hash>(name).doc("A digest of the bytes given so far.").members(&[common::MEMBERS, fixed::MEMBERS])
}

#[derive(Trace, Payload)]
#[payload(HASH)]
pub struct Hash {
    #[untraced]
    pub algorithm: Algorithm,
    #[untraced]
    state: RefCell<Box<dyn State>>,
    /// Held by whoever borrows the state.
    #[untraced]
    turn: Mutex,
}

/// The bytes of an object to be hashed.
pub fn message(data: &Value) -> PyResult<BytesLike<'_>> {
    if data.downcast::<Str>().is_some() {
        fail!(TypeError, "Strings must be encoded before hashing");
    }
    BytesLike::find(data)?.ok_or_else(|| error!(TypeError, "object supporting the buffer API required"))
}

/// The first message, which a constructor takes under either of two names.
pub fn first_message<'a>(data: Option<&'a Value>, string: Option<&'a Value>) -> PyResult<Option<&'a Value>> {
    if data.is_some() && string.is_some() {
        fail!(
            TypeError,
            "'data' and 'string' are mutually exclusive and support for 'string' keyword parameter is slated for \
             removal in a future version."
        );
    }
    Ok(data.or(string))
}

impl Hash {
    pub fn create(
        def: &'static TypeDef,
        algorithm: Algorithm,
        state: Box<dyn State>,
        data: Option<&Value>,
    ) -> PyResult<Obj<Hash>> {
        let hash = Obj::with_def(def, Hash { algorithm, state: state.into(), turn: Mutex::default() });
        data.map_or(Ok(()), |data| hash.update(data))?;
        Ok(hash)
    }

    fn with_state<R>(&self, work: impl FnOnce(&mut dyn State) -> R) -> PyResult<R> {
        self.turn.acquire(None)?;
        let result = work(&mut **self.state.borrow_mut());
        self.turn.release();
        Ok(result)
    }

    pub fn update(&self, data: &Value) -> PyResult<()> {
        match data.exact::<Bytes>().map(|bytes| bytes.as_slice()) {
            Some(bytes) if bytes.len() >= UNLOCKED_SIZE => {
                self.with_state(|state| lock::released(|| state.update(bytes)))
            }
            _ => message(data).and_then(|data| self.with_state(|state| state.update(&data.bytes()))),
        }
    }

    fn fixed_digest<R>(&self, convert: fn(&[u8]) -> R) -> PyResult<R> {
        let digest = &mut [0; LONGEST_DIGEST][..self.algorithm.digest_size];
        self.with_state(|state| state.finish(digest))?;
        Ok(convert(digest))
    }

    fn long_digest(&self, length: i64) -> PyResult<Vec<u8>> {
        let length = match length {
            _ if self.algorithm.digest_size != 0 => fail!(TypeError, "{} has a fixed length", self.algorithm.name),
            ..0 => fail!(ValueError, "negative digest length"),
            0x2000_0000.. => fail!(OverflowError, "digest length is too large"),
            _ => length as usize,
        };
        let mut digest = try_vec(length)?;
        digest.resize(length, 0);
        self.with_state(|state| state.finish(&mut digest))?;
        Ok(digest)
    }
}

fn hex(bytes: &[u8]) -> Obj<Str> {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]).map(|digit| b"0123456789abcdef"[digit as usize]);
    Str::from_bytes(&digits.collect::<Vec<_>>())
}

/// Defines the `MEMBERS` of a module's functions that each start one algorithm.
macro_rules! constructors {
    ($module:literal; $($function:ident $signature:tt $def:ident $algorithm:ident;)*) => {
        #[builtins($module)]
        mod constructors {
            use super::*;
            $(
                /// A new hash object, which has been given `data`.
                #[def($signature)]
                fn $function(data: Option<&Value>, _: bool, string: Option<&Value>) -> PyResult<Obj<Hash>> {
                    let algorithm = crate::algorithms::$algorithm;
                    Hash::create(&$def, algorithm, (algorithm.start)(), crate::object::first_message(data, string)?)
                }
            )*
        }
    };
}

pub(crate) use constructors;

pub fn add_constants(globals: &Obj<Dict>) -> PyResult<()> {
    globals.set_name(name!("_GIL_MINSIZE"), UNLOCKED_SIZE.into());
    Ok(())
}

#[builtins("HASH")]
pub mod common {
    use super::*;

    /// Adds bytes to the message.
    #[def("update(self, obj, /)")]
    fn update(this: &Obj<Hash>, data: &Value) -> PyResult<()> {
        this.update(data)
    }

    /// An independent hash object in the same state.
    #[def("copy(self, /)")]
    fn copy(this: &Obj<Hash>) -> PyResult<Obj<Hash>> {
        Hash::create(this.as_value().class().def(), this.algorithm, this.with_state(|state| state.copy())?, None)
    }

    #[getter("name")]
    fn name(this: &Obj<Hash>) -> &'static str {
        this.algorithm.name
    }

    #[getter("digest_size")]
    fn digest_size(this: &Obj<Hash>) -> usize {
        this.algorithm.digest_size
    }

    #[getter("block_size")]
    fn block_size(this: &Obj<Hash>) -> usize {
        this.algorithm.block_size
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Hash>) -> String {
        format!("<{} {} object @ {:#x}>", this.algorithm.name, this.as_value().type_name(), this.as_value().identity())
    }
}

#[builtins("HASH")]
pub mod fixed {
    use super::*;

    /// The digest as bytes.
    #[def("digest(self, /)")]
    fn digest(this: &Obj<Hash>) -> PyResult<Obj<Bytes>> {
        this.fixed_digest(Bytes::from_slice)
    }

    /// The digest in hexadecimal digits.
    #[def("hexdigest(self, /)")]
    fn hexdigest(this: &Obj<Hash>) -> PyResult<Obj<Str>> {
        this.fixed_digest(hex)
    }
}

#[builtins("HASHXOF")]
pub mod extendable {
    use super::*;

    /// A digest of `length` bytes.
    #[def("digest(self, /, length)")]
    fn digest(this: &Obj<Hash>, length: i64) -> PyResult<Obj<Bytes>> {
        this.long_digest(length).map(Bytes::from_vec)
    }

    /// A digest of `length` bytes, in hexadecimal digits.
    #[def("hexdigest(self, /, length)")]
    fn hexdigest(this: &Obj<Hash>, length: i64) -> PyResult<Obj<Str>> {
        Ok(hex(&this.long_digest(length)?))
    }
}
