//! Encodings of one byte for each character, given as a table.

use super::decoder::Decoder;
use super::encoder::Encoder;
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::int::IntRef;

const REASON: &str = "character maps to <undefined>";
/// Marks a gap in a decoding table.
const UNDEFINED: u32 = 0xFFFE;

fn look_up(mapping: &Value, key: u32) -> PyResult<Option<Value>> {
    Ok(ops::get_item(mapping, &key.into()).unless(&exc::LookupError)?.filter(|found| !found.is_none()))
}

pub(super) fn encode(text: &Obj<Str>, errors: &str, mapping: &Value) -> PyResult<Vec<u8>> {
    Encoder { text, errors, encoding: "charmap", unit: 1 }.run(Vec::new(), REASON, &|point, output| {
        let Some(found) = look_up(mapping, point)? else { return Ok(false) };
        if let Some(int) = IntRef::of(&found) {
            let byte = int.to_i64().and_then(|int| u8::try_from(int).ok());
            output.push(byte.ok_or_else(|| error!(TypeError, "character mapping must be in range(256)"))?);
        } else if let Some(bytes) = found.downcast::<Bytes>() {
            output.extend_from_slice(bytes.as_slice());
        } else {
            fail!(TypeError, "character mapping must return integer, bytes or None, not {}", found.type_name());
        }
        Ok(true)
    })
}

pub(super) fn decode(bytes: &[u8], errors: &str, mapping: &Value) -> PyResult<Obj<Str>> {
    let table: Option<Vec<_>> = mapping.exact::<Str>().map(|table| table.code_points().take(256).collect());
    let mut decoder = Decoder::new(bytes, "charmap", errors, true);
    while let Some(&byte) = decoder.rest().first() {
        let point = match &table {
            Some(table) => table.get(usize::from(byte)).copied(),
            None => match &look_up(mapping, byte.into())? {
                Some(found) if let Some(text) = found.downcast::<Str>().filter(|text| text.len() != 1) => {
                    decoder.output.push_str(text);
                    decoder.position += 1;
                    continue;
                }
                found => found.as_ref().map(code_point).transpose()?,
            },
        };
        match point {
            None | Some(UNDEFINED) => decoder.reject(1, REASON)?,
            Some(point) => decoder.accept(point, 1),
        }
    }
    Ok(decoder.finish().0)
}

fn code_point(found: &Value) -> PyResult<u32> {
    if let Some(point) = found.downcast::<Str>().and_then(|text| text.as_code_point()) {
        return Ok(point);
    }
    match IntRef::of(found).map(IntRef::to_i64) {
        Some(Some(point @ 0..0x11_0000)) => Ok(point as u32),
        Some(_) => fail!(TypeError, "character mapping must be in range(0x110000)"),
        None => fail!(TypeError, "character mapping must return integer, None or str"),
    }
}

/// The mapping for encoding that undoes a decoding table.
pub(super) fn invert(table: &Str) -> PyResult<Obj<Dict>> {
    if table.is_empty() {
        fail!(TypeError, "bad argument type for built-in operation");
    }
    let mapping = Dict::new();
    for (byte, point) in (0..=u8::MAX).zip(table.code_points()).filter(|(_, point)| *point != UNDEFINED) {
        mapping.insert(&point.into(), byte.into())?;
    }
    Ok(mapping)
}
