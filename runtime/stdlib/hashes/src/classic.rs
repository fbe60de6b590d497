//! `_md5`, `_sha1` and `_sha2`.

macro_rules! module {
    ($module:ident $name:literal $doc:literal; $($function:ident $signature:tt $algorithm:ident $type:literal;)*) => {
        pub mod $module {
            use ophid_runtime::modules::NativeModule;
            use ophid_runtime::prelude::*;

            use crate::object::{self, Hash};

            pub static MODULE: NativeModule = NativeModule {
                name: $name,
                doc: $doc,
                functions: &[constructors::MEMBERS],
                types: &[$(&$algorithm),*],
                init: object::add_constants,
            };

            $(static $algorithm: TypeDef = object::define($type);)*

            object::constructors!($name; $($function $signature $algorithm $algorithm;)*);
        }
    };
}

module! {
    _md5 "_md5" "The MD5 digest.";
    md5 "md5(data=..., *, usedforsecurity=True, string=...)" MD5 "_md5.MD5Type";
}

module! {
    _sha1 "_sha1" "The SHA-1 digest.";
    sha1 "sha1(data=..., *, usedforsecurity=True, string=...)" SHA1 "_sha1.SHA1Type";
}

module! {
    _sha2 "_sha2" "The SHA-2 digests.";
    sha224 "sha224(data=..., *, usedforsecurity=True, string=...)" SHA224 "_sha2.SHA224Type";
    sha256 "sha256(data=..., *, usedforsecurity=True, string=...)" SHA256 "_sha2.SHA256Type";
    sha384 "sha384(data=..., *, usedforsecurity=True, string=...)" SHA384 "_sha2.SHA384Type";
    sha512 "sha512(data=..., *, usedforsecurity=True, string=...)" SHA512 "_sha2.SHA512Type";
}
