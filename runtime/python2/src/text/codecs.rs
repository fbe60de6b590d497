//! `encode` and `decode`. Python 2 lets any codec take and give either type of string.

use ophid_runtime::codecs::{ByteOrder, Codec, Width};
use ophid_runtime::memory::Locked;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::str::unicode::join_surrogates;
use ophid_runtime::types::str::{STR, TextBuffer};
use ophid_runtime::{import, memory};

use super::convert::{self, from_bytes, is_unicode, to_unicode, unicode_of, widen};
use crate::patch;

static DEFAULT_ENCODING: Locked<Slot<Option<Obj<Str>>>> = Locked::new(Slot::new(None));

/// The codecs that Python 2 code has registered.
struct Registry {
    search_functions: Obj<List>,
    found: Obj<Dict>,
}

static REGISTRY: Lazy<Registry> = Lazy::new();

/// Each is the position of its function in a codec.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Encode,
    Decode,
}

pub(super) fn install() {
    patch::add(&STR, &methods::MEMBERS[1..]);
    patch::wrap(&STR, "encode", |original, args| match &methods::MEMBERS[0] {
        ophid_runtime::call::Member::Native(native) if crate::is_calling() => (native.call)(native, args),
        _ => ops::call_args(original, args),
    });
}

pub(super) fn default_encoding() -> Obj<Str> {
    DEFAULT_ENCODING.get().unwrap_or_else(|| name!("ascii").clone())
}

pub(super) fn set_default_encoding(name: &Obj<Str>) -> PyResult<()> {
    encode_text(&unicode_of(Str::empty()), Some(name.to_utf8()?), None)?;
    DEFAULT_ENCODING.set(Some(name.to_exact()));
    Ok(())
}

pub(super) fn register(search: &Value) -> PyResult<()> {
    if !ops::is_callable(search) {
        fail!(TypeError, "argument must be callable");
    }
    let registry = REGISTRY.get(|| Registry { search_functions: List::from_vec(Vec::new()), found: Dict::new() });
    registry.search_functions.push(search.clone());
    Ok(())
}

pub(super) fn registered(encoding: &str) -> PyResult<Option<Obj<Tuple>>> {
    let Some(registry) = REGISTRY.peek() else { return Ok(None) };
    let key = Str::from_text(&encoding.to_ascii_lowercase().replace(' ', "-"));
    if let Some(Ok(codec)) = registry.found.get_name(&key).map(Value::into_obj) {
        return Ok(Some(codec));
    }
    for search in registry.search_functions.iter() {
        match ops::call(&search, [key.as_value()])?.into_obj::<Tuple>() {
            Err(nothing) if nothing.is_none() => {}
            Ok(codec) if codec.len() == 4 => {
                registry.found.set_name(&key, codec.to_value());
                return Ok(Some(codec));
            }
            _ => fail!(TypeError, "codec search functions must return 4-tuples"),
        }
    }
    Ok(None)
}

/// `codecs.encode` or `codecs.decode`.
pub(super) fn apply(direction: Direction, object: &Value, encoding: Option<&str>, errors: Option<&str>) -> PyResult {
    let default = default_encoding();
    let encoding = encoding.or(default.as_str()).unwrap_or_default();
    let handling = errors.unwrap_or("strict");
    if let Some(codec) = Codec::named(encoding) {
        return Ok(match direction {
            Direction::Encode => from_bytes(&encode_natively(codec, &widen(object)?, handling)?).into(),
            Direction::Decode => to_unicode(&*decode_natively(codec, &convert::to_bytes(object)?, handling)?),
        });
    }
    match (encoding.to_ascii_lowercase().replace(['-', ' '], "_").as_str(), direction) {
        ("hex" | "hex_codec", Direction::Encode) => return to_hex(&convert::to_bytes(object)?),
        ("hex" | "hex_codec", Direction::Decode) => return from_hex(&convert::to_bytes(object)?),
        ("rot13" | "rot_13", Direction::Encode) => {
            return Ok(from_bytes(&rotated(Codec::Latin1.encode(&widen(object)?, handling)?)).into());
        }
        ("rot13" | "rot_13", Direction::Decode) => {
            return Ok(to_unicode(&from_bytes(&rotated(convert::to_bytes(object)?))));
        }
        ("unicode_internal", _) => {
            let codec = Codec::Wide(Width::Four, Some(ByteOrder::NATIVE));
            return Ok(match (direction, object.downcast::<Str>().filter(|_| is_unicode(object))) {
                (Direction::Encode, Some(text)) => from_bytes(&codec.encode(text, "surrogatepass")?).into(),
                (Direction::Encode, None) => from_bytes(&convert::to_bytes(object)?).into(),
                (Direction::Decode, Some(text)) => text.to_value(),
                (Direction::Decode, None) => {
                    to_unicode(&*decode_natively(codec, &convert::to_bytes(object)?, handling)?)
                }
            });
        }
        ("string_escape", _) => {
            let name = if direction == Direction::Encode { name!("escape_encode") } else { name!("escape_decode") };
            let function = ops::get_attr(&import::module("_codecs")?, name)?;
            return run(&function, direction, &bytes_of(object)?, errors).map(from_library);
        }
        _ => {}
    }
    let standard = ops::call_method(&import::module("_codecs")?, name!("lookup"), [&encoding.into()]);
    let Some(codec) = standard.unless(&exc::LookupError)? else {
        let codec = registered(encoding)?.ok_or_else(|| error!(LookupError, "unknown encoding: {encoding}"))?;
        return run(&codec[direction as usize], direction, object, errors);
    };
    let is_text = ops::find_attr(&codec, name!("_is_text_encoding"))?.map_or(Ok(true), |flag| ops::truth(&flag))?;
    let input =
        if is_text && direction == Direction::Encode { widen(object)?.to_exact().into() } else { bytes_of(object)? };
    run(&ops::get_item(&codec, &(direction as u8).into())?, direction, &input, errors).map(from_library)
}

fn bytes_of(object: &Value) -> PyResult {
    Ok(Bytes::from_vec(convert::to_bytes(object)?).into())
}

fn from_library(result: Value) -> Value {
    match (result.downcast::<Bytes>(), result.downcast::<Str>()) {
        (Some(bytes), _) => from_bytes(bytes.as_slice()).into(),
        (_, Some(text)) => to_unicode(text),
        _ => result,
    }
}

fn run(function: &Value, direction: Direction, input: &Value, errors: Option<&str>) -> PyResult {
    let answer = match errors {
        Some(errors) => ops::call(function, [input, &errors.into()])?,
        None => ops::call(function, [input])?,
    };
    match (answer.downcast::<Tuple>().map(|pair| pair.as_slice()), direction) {
        (Some([result, _]), _) => Ok(result.clone()),
        (_, Direction::Encode) => fail!(TypeError, "encoder must return a tuple (object,integer)"),
        (_, Direction::Decode) => fail!(TypeError, "decoder must return a tuple (object,integer)"),
    }
}

/// Python 2 lets surrogates through, and writes a pair of them as the character that they stand for.
fn encode_natively(codec: Codec, text: &Obj<Str>, errors: &str) -> PyResult<Vec<u8>> {
    if text.as_str().is_some() || !matches!(codec, Codec::Utf8 | Codec::Wide(..)) {
        return codec.encode(text, errors);
    }
    let (mut joined, mut points) = (TextBuffer::default(), text.code_points().peekable());
    while let Some(point) = points.next() {
        let low = points.next_if(|low| (0xD800..0xDC00).contains(&point) && (0xDC00..0xE000).contains(low));
        joined.push(low.map_or(point, |low| join_surrogates(point, low)));
    }
    codec.encode(&joined.try_finish()?, "surrogatepass")
}

fn decode_natively(codec: Codec, bytes: &[u8], errors: &str) -> PyResult<Obj<Str>> {
    if (codec == Codec::Utf8 && bytes.contains(&0xED) || matches!(codec, Codec::Wide(Width::Four, _)))
        && let Some((text, _)) = codec.decode(bytes, "surrogatepass", true).unless(&exc::UnicodeDecodeError)?
    {
        return Ok(text);
    }
    Ok(codec.decode(bytes, errors, true)?.0)
}

fn to_hex(bytes: &[u8]) -> PyResult {
    let mut digits = memory::try_vec(2 * bytes.len())?;
    digits
        .extend(bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]).map(|digit| b"0123456789abcdef"[digit as usize]));
    Ok(Str::from_bytes(&digits).into())
}

fn from_hex(digits: &[u8]) -> PyResult {
    let (pairs, []) = digits.as_chunks::<2>() else { fail!(TypeError, "Odd-length string") };
    let value = |digit: u8| char::from(digit).to_digit(16);
    let bytes: Option<Vec<u8>> =
        pairs.iter().map(|[high, low]| Some((value(*high)? << 4 | value(*low)?) as u8)).collect();
    Ok(from_bytes(&bytes.ok_or_else(|| error!(TypeError, "Non-hexadecimal digit found"))?).into())
}

fn rotated(mut bytes: Vec<u8>) -> Vec<u8> {
    for byte in &mut bytes {
        match byte.to_ascii_lowercase() {
            b'a'..=b'm' => *byte += 13,
            b'n'..=b'z' => *byte -= 13,
            _ => {}
        }
    }
    bytes
}

/// A `str`, whatever the codec.
pub fn encode_text(text: &Obj<Str>, encoding: Option<&str>, errors: Option<&str>) -> PyResult<Obj<Str>> {
    let result = apply(Direction::Encode, text.as_value(), encoding, errors)?;
    let refuse = || error!(TypeError, "encoder did not return a string object (type={})", result.type_name());
    convert::as_narrow(&result).cloned().ok_or_else(refuse)
}

/// A `unicode`, whatever the codec.
pub(super) fn decode_text(object: &Value, encoding: Option<&str>, errors: Option<&str>) -> PyResult<Obj<Str>> {
    let result = apply(Direction::Decode, object, encoding, errors)?;
    let refuse = || error!(TypeError, "decoder did not return an unicode object (type={})", result.type_name());
    result.downcast().filter(|_| is_unicode(&result)).cloned().ok_or_else(refuse)
}

fn any_string(result: Value, maker: &str) -> PyResult<Obj<Str>> {
    result.into_obj().map_err(|other| {
        error!(TypeError, "{maker} did not return a string/unicode object (type={})", other.type_name())
    })
}

/// The first takes the place of the original only for Python 2 code.
#[builtins("str")]
mod methods {
    use super::*;

    /// Return the string in an encoding.
    #[def("encode(self, /, encoding=..., errors=...)")]
    fn encode(this: &Value, encoding: Option<&str>, errors: Option<&str>) -> PyResult<Obj<Str>> {
        any_string(apply(Direction::Encode, this, encoding, errors)?, "encoder")
    }

    /// Return what the string stands for in an encoding.
    #[def("decode(self, /, encoding=..., errors=...)")]
    fn decode(this: &Value, encoding: Option<&str>, errors: Option<&str>) -> PyResult<Obj<Str>> {
        any_string(apply(Direction::Decode, this, encoding, errors)?, "decoder")
    }
}
