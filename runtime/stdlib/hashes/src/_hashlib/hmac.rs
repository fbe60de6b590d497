//! Keyed digests, as RFC 2104 defines them.

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::{CONSTRUCTORS, by_name, unsupported};
use crate::algorithms::{Algorithm, LONGEST_DIGEST, State};
use crate::object::{self, Hash, common, fixed};

pub static HMAC: TypeDef =
    object::define("_hashlib.HMAC").members(&[common::MEMBERS, fixed::MEMBERS, methods::MEMBERS]);

pub struct Hmac {
    inner: Box<dyn State>,
    outer: Box<dyn State>,
}

impl Hmac {
    pub fn new(algorithm: &Algorithm, key: &[u8]) -> PyResult<Self> {
        if algorithm.digest_size == 0 {
            fail!(ValueError, "HMAC needs a digest of fixed length");
        }
        let mut block = vec![0; algorithm.block_size];
        if key.len() > block.len() {
            let mut state = (algorithm.start)();
            state.update(key);
            state.finish(&mut block[..algorithm.digest_size]);
        } else {
            block[..key.len()].copy_from_slice(key);
        }
        let [inner, outer] = [0x36, 0x5c].map(|pad| {
            let mut state = (algorithm.start)();
            state.update(&block.iter().map(|byte| byte ^ pad).collect::<Vec<_>>());
            state
        });
        Ok(Hmac { inner, outer })
    }

    /// Replaces `digest` with the signature of it.
    pub fn sign_in_place(&self, digest: &mut [u8]) {
        for start in [&self.inner, &self.outer] {
            let mut state = start.copy();
            state.update(digest);
            state.finish(digest);
        }
    }
}

impl State for Hmac {
    fn update(&mut self, data: &[u8]) {
        self.inner.update(data);
    }

    fn finish(&self, digest: &mut [u8]) {
        let mut outer = self.outer.copy();
        self.inner.finish(digest);
        outer.update(digest);
        outer.finish(digest);
    }

    fn copy(&self) -> Box<dyn State> {
        Box::new(Hmac { inner: self.inner.copy(), outer: self.outer.copy() })
    }
}

pub fn sign(algorithm: &Algorithm, key: &BytesLike, data: &BytesLike) -> PyResult<Obj<Bytes>> {
    let mut state = Hmac::new(algorithm, &key.bytes())?;
    let digest = &mut [0; LONGEST_DIGEST][..algorithm.digest_size];
    state.update(&data.bytes());
    state.finish(digest);
    Ok(Bytes::from_slice(digest))
}

/// The algorithm for a name or a constructor.
fn chosen(digest: &Value) -> PyResult<&'static Algorithm> {
    let name = CONSTRUCTORS.get(Dict::new).get(digest)?;
    match name.as_ref().unwrap_or(digest).downcast::<Str>() {
        Some(name) => by_name(name.to_utf8()?),
        None => Err(unsupported(format_args!("Unsupported digestmod {}", ops::repr(digest)?))),
    }
}

#[builtins("_hashlib.HMAC")]
pub mod methods {
    use super::*;

    /// Adds bytes to the message.
    #[def("update(self, /, msg)")]
    fn update(this: &Obj<Hash>, data: &Value) -> PyResult<()> {
        this.update(data)
    }

    #[getter("name")]
    fn name(this: &Obj<Hash>) -> String {
        format!("hmac-{}", this.algorithm.name)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Hash>) -> String {
        format!("<{} HMAC object @ {:#x}>", this.algorithm.name, this.as_value().identity())
    }
}

#[builtins("_hashlib")]
pub mod functions {
    use super::*;

    /// A new HMAC object.
    #[def("hmac_new(key, msg=None, digestmod=...)")]
    fn new(key: BytesLike, data: Option<&Value>, digest: Option<&Value>) -> PyResult<Obj<Hash>> {
        let Some(digest) = digest else { fail!(TypeError, "Missing required parameter 'digestmod'.") };
        let algorithm = chosen(digest)?;
        let state = Hmac::new(algorithm, &key.bytes())?;
        Hash::create(&HMAC, *algorithm, Box::new(state), data)
    }

    /// The HMAC of a whole message.
    #[def("hmac_digest(key, msg, digest)")]
    fn digest(key: BytesLike, data: BytesLike, digest: &Value) -> PyResult<Obj<Bytes>> {
        sign(chosen(digest)?, &key, &data)
    }
}
