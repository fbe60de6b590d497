//! Converts between objects and what a value of the registry holds.

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::os::path;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::int::IntRef;
use windows_sys::Win32::System::Registry::{REG_DWORD, REG_EXPAND_SZ, REG_MULTI_SZ, REG_QWORD, REG_SZ};

use crate::os::registry::Content;
use crate::os::wide::until_zero;

/// With the final zero.
fn encode(text: &Value) -> Option<Vec<u8>> {
    Some(path::wide(text.downcast::<Str>()?.as_bytes()).into_iter().flat_map(u16::to_le_bytes).collect())
}

fn encode_number(number: &Value, size: usize) -> PyResult<Option<Vec<u8>>> {
    let Some(number) = IntRef::of(number) else { return Ok(None) };
    if number.is_negative() {
        fail!(OverflowError, "can't convert negative value to unsigned int");
    }
    if number.bit_length() > 8 * size as u64 {
        fail!(OverflowError, "Python int too large to convert to C unsigned long");
    }
    Ok(Some(number.low_bits().to_le_bytes()[..size].to_vec()))
}

pub fn from_object(object: &Value, kind: u32) -> PyResult<Content> {
    let bytes = match kind {
        REG_DWORD if object.is_none() => Some(vec![0; 4]),
        REG_QWORD if object.is_none() => Some(vec![0; 8]),
        REG_SZ | REG_EXPAND_SZ | REG_MULTI_SZ if object.is_none() => Some(vec![0; 2]),
        _ if object.is_none() => Some(Vec::new()),
        REG_DWORD => encode_number(object, 4)?,
        REG_QWORD => encode_number(object, 8)?,
        REG_SZ | REG_EXPAND_SZ => encode(object),
        REG_MULTI_SZ => object.downcast::<List>().and_then(|texts| {
            let texts: Option<Vec<_>> = texts.to_vec().iter().map(encode).chain([Some(vec![0; 2])]).collect();
            Some(texts?.concat())
        }),
        _ => match BytesLike::find(object)? {
            Some(data) => Some(data.bytes().to_vec()),
            None => {
                fail!(TypeError, "Objects of type '{}' can not be used as binary registry values", object.type_name())
            }
        },
    };
    let Some(bytes) = bytes else { fail!(ValueError, "Could not convert the data to the specified type.") };
    Ok(Content { kind, bytes })
}

/// Whoever wrote it may have left out bytes, or the final zeros.
pub fn to_object(Content { kind, bytes }: &Content) -> Value {
    let number = |size| bytes.iter().take(size).rev().fold(0, |number: u64, byte| number << 8 | u64::from(*byte));
    let units = || bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect::<Vec<_>>();
    match *kind {
        REG_DWORD => number(4).into(),
        REG_QWORD => number(8).into(),
        REG_SZ | REG_EXPAND_SZ => path::decode_wide(until_zero(&units())).into(),
        REG_MULTI_SZ => {
            let units = units();
            let texts = units.strip_suffix(&[0]).unwrap_or(&units).split_inclusive(|unit| *unit == 0);
            texts.map(|text| path::decode_wide(until_zero(text)).into()).collect::<Vec<Value>>().into()
        }
        _ if bytes.is_empty() => Value::NONE,
        _ => Bytes::from_slice(bytes).into(),
    }
}
