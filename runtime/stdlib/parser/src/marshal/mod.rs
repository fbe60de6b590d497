//! `marshal`: data in CPython's format, and code objects in the evaluator's own.

mod read;
mod write;

use std::hash::{DefaultHasher, Hash, Hasher};

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

pub static MODULE: NativeModule = NativeModule {
    name: "marshal",
    doc: "Reads and writes values of the built-in types in a binary format.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |globals| {
        globals.set_name(name!("version"), 5.into());
        Ok(())
    },
};

const MAX_DEPTH: usize = 2000;
/// On a tag: later data may refer to this object by its number.
const NUMBERED: u8 = 0x80;
/// An integer's digits have this many bits.
const DIGIT_BITS: usize = 15;

/// Keeps bytecode that is damaged, or from another version, away from the evaluator.
fn seal(bytecode: &[u8]) -> [u8; 8] {
    let mut hasher = DefaultHasher::new();
    (env!("CARGO_PKG_VERSION"), bytecode).hash(&mut hasher);
    hasher.finish().to_le_bytes()
}

#[builtins("marshal")]
mod functions {
    use super::*;

    /// The bytes that stand for the value.
    #[def("dumps(value, version=5, /, *, allow_code=True)")]
    fn dumps(value: &Value, version: i64, allow_code: bool) -> PyResult<Obj<Bytes>> {
        write::all(value, version, allow_code).map(Bytes::from_vec)
    }

    /// Writes the value to a binary file.
    #[def("dump(value, file, version=5, /, *, allow_code=True)")]
    fn dump(value: &Value, file: &Value, version: i64, allow_code: bool) -> PyResult {
        ops::call_method(file, name!("write"), [dumps(value, version, allow_code)?.as_value()])
    }

    /// The first value in the bytes.
    #[def("loads(bytes, /, *, allow_code=True)")]
    fn loads(bytes: BytesLike, allow_code: bool) -> PyResult {
        let bytes = bytes.bytes().to_vec();
        let mut rest = &bytes[..];
        read::one(&mut |count| Ok(rest.split_off(..count).unwrap_or_default().to_vec()), allow_code)
    }

    /// Reads one value from a binary file.
    #[def("load(file, /, *, allow_code=True)")]
    fn load(file: &Value, allow_code: bool) -> PyResult {
        let mut take = |count: usize| {
            let chunk = ops::call_method(file, name!("read"), [&count.into()])?;
            let bytes = chunk.downcast::<Bytes>().map(|bytes| bytes.as_slice().to_vec());
            bytes.ok_or_else(|| error!(TypeError, "file.read() returned not bytes but {}", chunk.type_name()))
        };
        read::one(&mut take, allow_code)
    }
}
