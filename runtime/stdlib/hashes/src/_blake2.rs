//! `_blake2`: BLAKE2b and BLAKE2s, with keys, salts and trees.

use std::ops::RangeInclusive;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::str::intern;

use crate::algorithms::{self, Algorithm};
use crate::object::{self, Hash, common, fixed};

pub static MODULE: NativeModule = NativeModule {
    name: "_blake2",
    doc: "The BLAKE2 digests.",
    functions: &[],
    types: &[&BLAKE2B, &BLAKE2S],
    init: |globals| {
        add_limits(globals, "BLAKE2B_", algorithms::BLAKE2B.digest_size);
        add_limits(globals, "BLAKE2S_", algorithms::BLAKE2S.digest_size);
        object::add_constants(globals)
    },
};

fn add_limits(namespace: &Obj<Dict>, prefix: &str, size: usize) {
    let limits =
        [("SALT_SIZE", size / 4), ("PERSON_SIZE", size / 4), ("MAX_KEY_SIZE", size), ("MAX_DIGEST_SIZE", size)];
    for (name, limit) in limits {
        namespace.set_name(&intern::text(&format!("{prefix}{name}")), limit.into());
    }
}

fn within(what: &str, number: i64, range: RangeInclusive<i64>) -> PyResult<u8> {
    if !range.contains(&number) {
        fail!(ValueError, "{what} must be between {} and {}", range.start(), range.end());
    }
    Ok(number as u8)
}

fn unsigned(what: &str, number: &Value, bits: usize) -> PyResult<u64> {
    let number = ops::index(number)?;
    match IntRef::known(&number) {
        number if number.is_negative() => fail!(ValueError, "Cannot convert negative int"),
        number => (number.to_u64().filter(|number| *number <= u64::MAX >> (64 - bits)))
            .ok_or_else(|| error!(OverflowError, "{what} is too large")),
    }
}

fn at_most(what: &str, bytes: Option<BytesLike>, limit: usize) -> PyResult<Vec<u8>> {
    match bytes.as_ref().map(BytesLike::bytes) {
        Some(bytes) if bytes.len() > limit => fail!(ValueError, "maximum {what} length is {limit} bytes"),
        bytes => Ok(bytes.map_or(Vec::new(), |bytes| bytes.to_vec())),
    }
}

macro_rules! variant {
    ($def:ident $name:literal $members:ident $owner:literal $library:ident $offset_bits:literal) => {
        static $def: TypeDef = object::define($name)
            .members(&[common::MEMBERS, fixed::MEMBERS, $members::MEMBERS])
            .fill(|namespace| add_limits(namespace, "", $library::OUTBYTES));

        #[builtins($owner)]
        mod $members {
            use super::*;

            #[def("__new__(cls, /, data=..., *, digest_size=..., key=..., salt=..., person=..., fanout=1, depth=1, \
                   leaf_size=0, node_offset=0, node_depth=0, inner_size=0, last_node=False, usedforsecurity=True, \
                   string=...)")]
            #[expect(clippy::too_many_arguments, reason = "Python's signature")]
            fn new(
                _: &Value,
                data: Option<&Value>,
                digest_size: Option<i64>,
                key: Option<BytesLike>,
                salt: Option<BytesLike>,
                person: Option<BytesLike>,
                fanout: i64,
                depth: i64,
                leaf_size: &Value,
                node_offset: &Value,
                node_depth: i64,
                inner_size: i64,
                is_last_node: bool,
                _: bool,
                string: Option<&Value>,
            ) -> PyResult<Obj<Hash>> {
                let (data, longest) = (object::first_message(data, string)?, $library::OUTBYTES as i64);
                let digest_size = within("digest_size", digest_size.unwrap_or(longest), 1..=longest)?.into();
                let state = $library::Params::new()
                    .hash_length(digest_size)
                    .salt(&at_most("salt", salt, $library::SALTBYTES)?)
                    .personal(&at_most("person", person, $library::PERSONALBYTES)?)
                    .fanout(within("fanout", fanout, 0..=255)?)
                    .max_depth(within("depth", depth, 1..=255)?)
                    .max_leaf_length(unsigned("leaf_size", leaf_size, 32)? as u32)
                    .node_offset(unsigned("node_offset", node_offset, $offset_bits)?)
                    .node_depth(within("node_depth", node_depth, 0..=255)?)
                    .inner_hash_length(within("inner_size", inner_size, 0..=longest)?.into())
                    .key(&at_most("key", key, $library::KEYBYTES)?)
                    .last_node(is_last_node)
                    .to_state();
                Hash::create(&$def, Algorithm { digest_size, ..algorithms::$def }, Box::new(state), data)
            }
        }
    };
}

variant!(BLAKE2B "_blake2.blake2b" wide "blake2b" blake2b_simd 64);
variant!(BLAKE2S "_blake2.blake2s" narrow "blake2s" blake2s_simd 48);
