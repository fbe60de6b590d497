//! Message digests. Each module links only the algorithms that it offers.

pub mod _blake2;
pub mod _hashlib;
pub mod _hmac;
pub mod _sha3;
mod algorithms;
mod classic;
mod object;
mod sponge;

pub use classic::{_md5, _sha1, _sha2};
