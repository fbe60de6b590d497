//! `_sha3`: SHA-3 and SHAKE.

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::algorithms::{self, Algorithm};
use crate::object::{self, Hash, common, extendable, fixed};
use crate::sponge::{SHA3_SUFFIX, SHAKE_SUFFIX, STATE_SIZE};

macro_rules! types {
    ($($algorithm:ident $name:literal $digests:ident;)*) => {
        pub static MODULE: NativeModule = NativeModule {
            name: "_sha3",
            doc: "The SHA-3 and SHAKE digests.",
            functions: &[],
            types: &[$(&$algorithm),*],
            init: object::add_constants,
        };

        $(static $algorithm: TypeDef =
            object::define($name).members(&[common::MEMBERS, $digests::MEMBERS, methods::MEMBERS]);)*

        static TYPES: &[(&TypeDef, Algorithm)] = &[$((&$algorithm, algorithms::$algorithm)),*];
    };
}

types! {
    SHA3_224 "_sha3.sha3_224" fixed;
    SHA3_256 "_sha3.sha3_256" fixed;
    SHA3_384 "_sha3.sha3_384" fixed;
    SHA3_512 "_sha3.sha3_512" fixed;
    SHAKE_128 "_sha3.shake_128" extendable;
    SHAKE_256 "_sha3.shake_256" extendable;
}

#[builtins("sha3")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, data=..., *, usedforsecurity=True, string=...)")]
    fn new(class: &Obj<Class>, data: Option<&Value>, _: bool, string: Option<&Value>) -> PyResult<Obj<Hash>> {
        let Some((def, algorithm)) = TYPES.iter().find(|(def, _)| def.class().is(class)) else {
            fail!(TypeError, "cannot create '{}' instances", class.message_name())
        };
        Hash::create(def, *algorithm, (algorithm.start)(), object::first_message(data, string)?)
    }

    #[getter("_rate_bits")]
    fn rate(this: &Obj<Hash>) -> usize {
        this.algorithm.block_size * 8
    }

    #[getter("_capacity_bits")]
    fn capacity(this: &Obj<Hash>) -> usize {
        STATE_SIZE * 8 - rate(this)
    }

    #[getter("_suffix")]
    fn suffix(this: &Obj<Hash>) -> Obj<Bytes> {
        Bytes::from_slice(&[if this.algorithm.digest_size == 0 { SHAKE_SUFFIX } else { SHA3_SUFFIX }])
    }
}
