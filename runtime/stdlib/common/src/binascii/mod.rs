//! `binascii`: bytes written as ASCII, and checksums.

mod base64;
mod quoted;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::bytes::hex::Grouping;
use ophid_runtime::types::int::IntRef;

use crate::error_class::ErrorClass;

pub static MODULE: NativeModule = NativeModule {
    name: "binascii",
    doc: "Converts between bytes and the ways of writing them in ASCII.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |globals| ERROR.add_to(globals).and_then(|()| INCOMPLETE.add_to(globals)),
};

static ERROR: ErrorClass = ErrorClass::new("binascii", "Error", &exc::ValueError);
static INCOMPLETE: ErrorClass = ErrorClass::new("binascii", "Incomplete", &exc::Exception);

/// Bytes, or a string of ASCII characters.
struct Encoded<'a>(BytesLike<'a>);

impl<'a> FromArg<'a> for Encoded<'a> {
    fn from_arg(value: &'a Value, _: Place) -> PyResult<Self> {
        let bytes = match value.downcast::<Str>() {
            Some(text) if text.is_ascii() => Some(text.as_bytes().into()),
            Some(_) => fail!(ValueError, "string argument should contain only ASCII characters"),
            None => BytesLike::find(value).unless(&exc::BufferError)?.flatten(),
        };
        let refuse =
            || error!(TypeError, "argument should be bytes, buffer or ASCII string, not '{}'", value.type_name());
        bytes.map(Encoded).ok_or_else(refuse)
    }
}

#[inline]
fn hex_byte([high, low]: [u8; 2]) -> Option<u8> {
    Some((char::from(high).to_digit(16)? << 4 | char::from(low).to_digit(16)?) as u8)
}

fn low_bits(int: &Value) -> PyResult<u32> {
    Ok(IntRef::known(&ops::index(int)?).low_bits() as u32)
}

#[builtins("binascii")]
mod functions {
    use super::*;

    /// Decode base64. Unless strict, skip what does not belong to it.
    #[def("a2b_base64(data, /, *, strict_mode=False)")]
    fn decode_base64(text: Encoded, is_strict: bool) -> PyResult<Obj<Bytes>> {
        base64::decode(&text.0.bytes(), is_strict).map(Bytes::from_vec)
    }

    /// Encode as one line of base64.
    #[def("b2a_base64(data, /, *, newline=True)")]
    fn encode_base64(data: BytesLike, ends_line: bool) -> Obj<Bytes> {
        Bytes::from_vec(base64::encode(&data.bytes(), ends_line))
    }

    /// Decode one uuencoded line.
    #[def("a2b_uu(data, /)")]
    fn decode_uu(text: Encoded) -> PyResult<Obj<Bytes>> {
        base64::decode_uu(&text.0.bytes()).map(Bytes::from_vec)
    }

    /// Uuencode up to 45 bytes as one line.
    #[def("b2a_uu(data, /, *, backtick=False)")]
    fn encode_uu(data: BytesLike, uses_backtick: bool) -> PyResult<Obj<Bytes>> {
        base64::encode_uu(&data.bytes(), uses_backtick).map(Bytes::from_vec)
    }

    /// Decode quoted-printable text.
    #[def("a2b_qp(data, header=False)")]
    fn decode_quoted(text: Encoded, is_header: bool) -> Obj<Bytes> {
        Bytes::from_vec(quoted::decode(&text.0.bytes(), is_header))
    }

    /// Encode as quoted-printable text.
    #[def("b2a_qp(data, quotetabs=False, istext=True, header=False)")]
    fn encode_quoted(data: BytesLike, quotes_blanks: bool, is_text: bool, is_header: bool) -> Obj<Bytes> {
        Bytes::from_vec(quoted::encode(&data.bytes(), &quoted::Options { quotes_blanks, is_text, is_header }))
    }

    /// Decode pairs of hexadecimal digits.
    #[def("a2b_hex(hexstr, /)")]
    #[def("unhexlify(hexstr, /)")]
    fn decode_hex(text: Encoded) -> PyResult<Obj<Bytes>> {
        let text = text.0.bytes();
        let (pairs, []) = text.as_chunks() else { return Err(ERROR.raise("Odd-length string")) };
        let bytes: Option<Vec<u8>> = pairs.iter().copied().map(hex_byte).collect();
        bytes.map(Bytes::from_vec).ok_or_else(|| ERROR.raise("Non-hexadecimal digit found"))
    }

    /// Encode each byte as two hexadecimal digits.
    #[def("b2a_hex(data, sep=..., bytes_per_sep=1)")]
    #[def("hexlify(data, sep=..., bytes_per_sep=1)")]
    fn encode_hex(data: BytesLike, separator: Option<&Value>, group_size: i64) -> PyResult<Obj<Bytes>> {
        Ok(Bytes::from_slice(Grouping::new(separator, group_size)?.encode(&data.bytes()).as_bytes()))
    }

    /// Continue the 32-bit checksum of zip files.
    #[def("crc32(data, crc=0, /)")]
    fn crc32(data: BytesLike, start: &Value) -> PyResult<u32> {
        let mut hasher = crc32fast::Hasher::new_with_initial(low_bits(start)?);
        hasher.update(&data.bytes());
        Ok(hasher.finalize())
    }

    /// Continue the 16-bit CCITT checksum.
    #[def("crc_hqx(data, crc, /)")]
    fn crc16(data: BytesLike, start: &Value) -> PyResult<u16> {
        let start = low_bits(start)? as u16;
        Ok(data.bytes().iter().fold(start, |crc, byte| {
            let top = crc >> 8 ^ u16::from(*byte);
            let quotient = top ^ top >> 4;
            crc << 8 ^ quotient << 12 ^ quotient << 5 ^ quotient
        }))
    }
}
