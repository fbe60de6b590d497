//! `_hmac`: keyed digests by the name of the algorithm.

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::_hashlib::hmac::{self, Hmac};
use crate::algorithms::{self, Algorithm};
use crate::object::{self, Hash, common, fixed, message};

pub static MODULE: NativeModule = NativeModule {
    name: "_hmac",
    doc: "Keyed digests, as RFC 2104 defines them.",
    functions: &[functions::MEMBERS, shortcuts::MEMBERS],
    types: &[&HMAC, &UNKNOWN],
    init: object::add_constants,
};

static HMAC: TypeDef = object::define("_hmac.HMAC").members(&[common::MEMBERS, fixed::MEMBERS, hmac::methods::MEMBERS]);
static UNKNOWN: TypeDef = TypeDef::of::<Exception>("_hmac.UnknownHashError")
    .doc("No digest has that name.")
    .base(&exc::ValueError)
    .subclassable();

fn named(name: &Value) -> PyResult<&'static Algorithm> {
    let given = name.downcast::<Str>().and_then(|name| name.as_str()).unwrap_or_default().to_ascii_lowercase();
    let wanted = match given.as_str() {
        "sha2_224" | "sha2_256" | "sha2_384" | "sha2_512" => given.replace("2_", ""),
        "blake2b_32" | "blake2s_32" => given.replace("_32", ""),
        _ => given,
    };
    let mut offered = algorithms::ALL.iter().filter(|it| it.digest_size != 0 && !it.name.starts_with("sha512_"));
    match offered.find(|algorithm| algorithm.name == wanted) {
        Some(algorithm) => Ok(algorithm),
        None => Err(exceptions::raise_message(&UNKNOWN, format_args!("unsupported hash type: {}", ops::repr(name)?))),
    }
}

#[builtins("_hmac")]
mod functions {
    use super::*;

    /// A new HMAC object.
    #[def("new(key, msg=None, digestmod=...)")]
    fn new(key: &Value, data: Option<&Value>, digest: Option<&Value>) -> PyResult<Obj<Hash>> {
        let Some(digest) = digest else { fail!(TypeError, "new() missing 1 required argument 'digestmod'") };
        let algorithm = named(digest)?;
        let state = Hmac::new(algorithm, &message(key)?.bytes())?;
        Hash::create(&HMAC, *algorithm, Box::new(state), data)
    }

    /// The HMAC of a whole message.
    #[def("compute_digest(key, msg, digest)")]
    fn compute(key: &Value, data: &Value, digest: &Value) -> PyResult<Obj<Bytes>> {
        hmac::sign(named(digest)?, &message(key)?, &message(data)?)
    }
}

macro_rules! shortcuts {
    ($($function:ident $signature:tt $algorithm:ident;)*) => {
        #[builtins("_hmac")]
        mod shortcuts {
            use super::*;
            $(
                /// The HMAC of a whole message.
                #[def($signature)]
                fn $function(key: &Value, data: &Value) -> PyResult<Obj<Bytes>> {
                    hmac::sign(&algorithms::$algorithm, &message(key)?, &message(data)?)
                }
            )*
        }
    };
}

shortcuts! {
    md5 "compute_md5(key, msg, /)" MD5;
    sha1 "compute_sha1(key, msg, /)" SHA1;
    sha224 "compute_sha224(key, msg, /)" SHA224;
    sha256 "compute_sha256(key, msg, /)" SHA256;
    sha384 "compute_sha384(key, msg, /)" SHA384;
    sha512 "compute_sha512(key, msg, /)" SHA512;
    sha3_224 "compute_sha3_224(key, msg, /)" SHA3_224;
    sha3_256 "compute_sha3_256(key, msg, /)" SHA3_256;
    sha3_384 "compute_sha3_384(key, msg, /)" SHA3_384;
    sha3_512 "compute_sha3_512(key, msg, /)" SHA3_512;
    blake2s "compute_blake2s_32(key, msg, /)" BLAKE2S;
    blake2b "compute_blake2b_32(key, msg, /)" BLAKE2B;
}
