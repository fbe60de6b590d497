//! `ZstdDict`: content that the compressor and the decompressor both know beforehand.

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::os::{self, Context};

pub static DICTIONARY: TypeDef = TypeDef::of::<Dictionary>("compression.zstd.ZstdDict")
    .doc("Content that the compressor and the decompressor both know beforehand.")
    .members(&[methods::MEMBERS]);

const DIGESTED: i64 = 0;
const UNDIGESTED: i64 = 1;
const PREFIX: i64 = 2;

#[derive(Trace, Payload)]
#[payload(DICTIONARY)]
struct Dictionary(Obj<Bytes>);

/// `given` is a dictionary, alone or with the way to use it.
pub fn load(context: Context, given: Option<&Value>) -> PyResult<Context> {
    let Some(given) = given else { return Ok(context) };
    let (dictionary, way) = match given.downcast::<Tuple>().map(|pair| pair.as_slice()) {
        Some([dictionary, way]) => (dictionary, way.as_small_int()),
        _ => (given, Some(UNDIGESTED)),
    };
    match (dictionary.downcast::<Dictionary>(), way) {
        (Some(dictionary), Some(DIGESTED..=PREFIX)) => {
            context.with_dictionary(dictionary.0.as_slice(), way == Some(PREFIX))
        }
        _ => fail!(TypeError, "zstd_dict argument should be a ZstdDict object."),
    }
}

#[builtins("ZstdDict")]
mod methods {
    use super::*;

    #[def("__new__(cls, dict_content, /, *, is_raw=False)")]
    fn new(class: &Obj<Class>, content: BytesLike, is_raw: bool) -> PyResult<Obj<Dictionary>> {
        if content.bytes().len() < 8 {
            fail!(ValueError, "Zstandard dictionary content too short (must have at least eight bytes)");
        } else if !is_raw && os::dictionary_id(&content.bytes()) == 0 {
            fail!(ValueError, "invalid Zstandard dictionary");
        }
        Obj::with_class(class, Dictionary(Bytes::from_slice(&content.bytes())))
    }

    #[getter("dict_content")]
    fn content(this: &Obj<Dictionary>) -> Obj<Bytes> {
        this.0.clone()
    }

    #[getter("dict_id")]
    fn id(this: &Obj<Dictionary>) -> u32 {
        os::dictionary_id(this.0.as_slice())
    }

    #[getter("as_digested_dict")]
    fn as_digested(this: &Value) -> (Value, i64) {
        (this.clone(), DIGESTED)
    }

    #[getter("as_undigested_dict")]
    fn as_undigested(this: &Value) -> (Value, i64) {
        (this.clone(), UNDIGESTED)
    }

    #[getter("as_prefix")]
    fn as_prefix(this: &Value) -> (Value, i64) {
        (this.clone(), PREFIX)
    }

    #[def("__len__(self, /)")]
    fn len(this: &Obj<Dictionary>) -> usize {
        this.0.as_slice().len()
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Dictionary>) -> String {
        format!("<ZstdDict dict_id={} dict_size={}>", id(this), len(this))
    }
}
