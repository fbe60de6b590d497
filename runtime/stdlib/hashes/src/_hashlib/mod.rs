//! `_hashlib`: digests by name, HMAC and the derivation of keys.

pub(crate) mod hmac;
mod keys;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::set::FROZENSET;

use crate::algorithms::{self, Algorithm};
use crate::object::{self, HASH, Hash, common, extendable};

pub static MODULE: NativeModule = NativeModule {
    name: "_hashlib",
    doc: "Digests by name, HMAC and the derivation of keys.",
    functions: &[constructors::MEMBERS, functions::MEMBERS, hmac::functions::MEMBERS, keys::functions::MEMBERS],
    types: &[&HASH, &EXTENDABLE, &hmac::HMAC, &UNSUPPORTED],
    init,
};

static EXTENDABLE: TypeDef =
    object::define("_hashlib.HASHXOF").base(&HASH).members(&[common::MEMBERS, extendable::MEMBERS]);
static UNSUPPORTED: TypeDef = TypeDef::of::<Exception>("_hashlib.UnsupportedDigestmodError")
    .doc("No digest has that name.")
    .base(&exc::ValueError)
    .subclassable();
/// The name of the algorithm that each constructor starts.
static CONSTRUCTORS: Lazy<Obj<Dict>> = Lazy::new();

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    let (mut names, constructors) = (Vec::<Value>::new(), CONSTRUCTORS.get(Dict::new));
    for Algorithm { name, .. } in algorithms::ALL {
        names.push((*name).into());
        if let Some(constructor) = globals.get(&format!("openssl_{name}").into())? {
            constructors.insert(&constructor, (*name).into())?;
        }
    }
    let names = ops::call(FROZENSET.class().as_value(), [&names.into()])?;
    globals.set_name(name!("openssl_md_meth_names"), names);
    globals.set_name(name!("_constructors"), constructors.to_value());
    object::add_constants(globals)
}

fn unsupported(message: std::fmt::Arguments) -> Raised {
    exceptions::raise_message(&UNSUPPORTED, message)
}

/// Takes OpenSSL's spellings too, such as `SHA2-256` and `blake2b512`.
fn by_name(name: &str) -> PyResult<&'static Algorithm> {
    if let Some(algorithm) = algorithms::ALL.iter().find(|algorithm| algorithm.name == name) {
        return Ok(algorithm);
    }
    let plain = |name: &str| name.to_ascii_lowercase().replace("sha2-", "sha").replace(['-', '_', '/'], "");
    let wanted = plain(name).replace("2b512", "2b").replace("2s256", "2s");
    let found = algorithms::ALL.iter().find(|algorithm| plain(algorithm.name) == wanted);
    found.ok_or_else(|| unsupported(format_args!("unsupported hash type {name}")))
}

object::constructors! {
    "_hashlib";
    md5 "openssl_md5(data=..., *, usedforsecurity=True, string=...)" HASH MD5;
    sha1 "openssl_sha1(data=..., *, usedforsecurity=True, string=...)" HASH SHA1;
    sha224 "openssl_sha224(data=..., *, usedforsecurity=True, string=...)" HASH SHA224;
    sha256 "openssl_sha256(data=..., *, usedforsecurity=True, string=...)" HASH SHA256;
    sha384 "openssl_sha384(data=..., *, usedforsecurity=True, string=...)" HASH SHA384;
    sha512 "openssl_sha512(data=..., *, usedforsecurity=True, string=...)" HASH SHA512;
    sha3_224 "openssl_sha3_224(data=..., *, usedforsecurity=True, string=...)" HASH SHA3_224;
    sha3_256 "openssl_sha3_256(data=..., *, usedforsecurity=True, string=...)" HASH SHA3_256;
    sha3_384 "openssl_sha3_384(data=..., *, usedforsecurity=True, string=...)" HASH SHA3_384;
    sha3_512 "openssl_sha3_512(data=..., *, usedforsecurity=True, string=...)" HASH SHA3_512;
    shake_128 "openssl_shake_128(data=..., *, usedforsecurity=True, string=...)" EXTENDABLE SHAKE_128;
    shake_256 "openssl_shake_256(data=..., *, usedforsecurity=True, string=...)" EXTENDABLE SHAKE_256;
}

fn same_in_constant_time(left: &[u8], right: &[u8]) -> bool {
    let (left, start) = if left.len() == right.len() { (left, 0) } else { (right, 1) };
    left.iter().zip(right).fold(start, |differences, (a, b)| std::hint::black_box(differences | (a ^ b))) == 0
}

#[builtins("_hashlib")]
mod functions {
    use super::*;

    /// A new hash object for the named algorithm.
    #[def("new(name, data=..., *, usedforsecurity=True, string=...)")]
    fn new(name: &str, data: Option<&Value>, _: bool, string: Option<&Value>) -> PyResult<Obj<Hash>> {
        let (data, algorithm) = (object::first_message(data, string)?, by_name(name)?);
        let def = if algorithm.digest_size == 0 { &EXTENDABLE } else { &HASH };
        Hash::create(def, *algorithm, (algorithm.start)(), data)
    }

    /// Zero: no algorithm is forbidden.
    #[def("get_fips_mode()")]
    fn get_fips_mode() -> i64 {
        0
    }

    /// `a == b`, in a time that does not depend on where they differ.
    #[def("compare_digest(a, b, /)")]
    fn compare_digest(left: &Value, right: &Value) -> PyResult<bool> {
        if let (Some(left), Some(right)) = (left.downcast::<Str>(), right.downcast::<Str>()) {
            if !left.is_ascii() || !right.is_ascii() {
                fail!(TypeError, "comparing strings with non-ASCII characters is not supported");
            }
            return Ok(same_in_constant_time(left.as_bytes(), right.as_bytes()));
        }
        if BytesLike::find(left)?.is_none() && BytesLike::find(right)?.is_none() {
            let (left, right) = (left.type_name(), right.type_name());
            fail!(TypeError, "unsupported operand types(s) or combination of types: '{left}' and '{right}'");
        }
        let (left, right) = (BytesLike::of(left)?, BytesLike::of(right)?);
        Ok(same_in_constant_time(&left.bytes(), &right.bytes()))
    }
}
