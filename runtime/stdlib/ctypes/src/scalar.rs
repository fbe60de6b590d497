//! The fundamental C types, and how Python values convert to and from them.

use ophid_runtime::types::bytearray::ByteArray;
use ophid_runtime::types::class::full_name;
use ophid_runtime::types::complex::{self, Complex};

use crate::prelude::*;
use crate::raw::objects;
use crate::{long_double, text};

/// The bytes of a scalar, at the start, with zeros after them.
pub type Raw = [u8; 32];

/// The letter in `_type_`.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Code {
    Char = b'c',
    Byte = b'b',
    UnsignedByte = b'B',
    Short = b'h',
    UnsignedShort = b'H',
    Int = b'i',
    UnsignedInt = b'I',
    Long = b'l',
    UnsignedLong = b'L',
    Double = b'd',
    DoubleComplex = b'D',
    FloatComplex = b'F',
    LongDoubleComplex = b'G',
    Float = b'f',
    WideChar = b'u',
    Text = b'z',
    WideText = b'Z',
    LongLong = b'q',
    UnsignedLongLong = b'Q',
    Pointer = b'P',
    Object = b'O',
    VariantBool = b'v',
    Bool = b'?',
    LongDouble = b'g',
}

use Code::*;

impl Code {
    /// In the order in which a message lists them.
    #[rustfmt::skip]
    pub const ALL: [Code; 24] = [
        Char, Byte, UnsignedByte, Short, UnsignedShort, Int, UnsignedInt, Long, UnsignedLong, Double, DoubleComplex,
        FloatComplex, LongDoubleComplex, Float, WideChar, Text, WideText, LongLong, UnsignedLongLong, Pointer, Object,
        VariantBool, Bool, LongDouble,
    ];

    pub fn letter(self) -> char {
        (self as u8).into()
    }

    pub fn size(self) -> usize {
        match self {
            Char | Byte | UnsignedByte | Bool => 1,
            Short | UnsignedShort | VariantBool => 2,
            WideChar => text::WIDE,
            Long | UnsignedLong => size_of::<std::ffi::c_long>(),
            Int | UnsignedInt | Float => 4,
            LongLong | UnsignedLongLong | Double | FloatComplex => 8,
            Text | WideText | Pointer | Object => size_of::<usize>(),
            DoubleComplex => 16,
            LongDouble => long_double::SIZE,
            LongDoubleComplex => 2 * long_double::SIZE,
        }
    }

    /// Of each half of a complex number. Any other type is its own part.
    pub fn part(self) -> Code {
        match self {
            FloatComplex => Float,
            DoubleComplex => Double,
            LongDoubleComplex => LongDouble,
            other => other,
        }
    }

    pub fn alignment(self) -> usize {
        self.part().size()
    }

    pub fn is_signed(self) -> bool {
        matches!(self, Byte | Short | Int | Long | LongLong)
    }

    pub fn is_integer(self) -> bool {
        self.is_signed() || matches!(self, UnsignedByte | UnsignedShort | UnsignedInt | UnsignedLong | UnsignedLongLong)
    }

    pub fn is_boolean(self) -> bool {
        matches!(self, Bool | VariantBool)
    }

    pub fn is_pointer(self) -> bool {
        matches!(self, Text | WideText | Pointer | Object)
    }

    pub fn has_other_byte_order(self) -> bool {
        self.is_integer() || matches!(self.part(), Float | Double | Bool)
    }

    /// The integer or truth in the lowest `width` bits, of which there is at least one.
    pub fn decode_bits(self, bits: u64, width: u32) -> Value {
        let (raised, spare) = (bits << (64 - width), 64 - width);
        match self {
            _ if self.is_boolean() => (raised != 0).into(),
            _ if self.is_signed() => (raised.cast_signed() >> spare).into(),
            _ => (raised >> spare).into(),
        }
    }

    /// An integer wraps around, as it does in C.
    pub fn encode_bits(self, value: &Value) -> PyResult<u64> {
        match self {
            Bool => Ok(ops::truth(value)?.into()),
            VariantBool => Ok(if ops::truth(value)? { u64::MAX } else { 0 }),
            _ => low_bits(value),
        }
    }

    pub fn decode(self, raw: &Raw) -> PyResult {
        let (word, width) = (word_of(raw), self.size() as u32 * 8);
        let address = Address(word as usize);
        match self {
            Char => Ok(Bytes::from_slice(&raw[..1]).into()),
            WideChar => text::from_wide([word as u32].into_iter()),
            Float | Double | LongDouble => Ok(decode_real(self, raw).into()),
            FloatComplex | DoubleComplex | LongDoubleComplex => {
                let [real, imag] = [0, self.alignment()].map(|start| decode_real(self.part(), &raw[start..]));
                Ok(Value::new(Complex { real, imag }))
            }
            Text | WideText | Pointer if word == 0 => Ok(Value::NONE),
            Text => text::terminated_bytes(address, None),
            WideText => text::terminated_wide(address, None),
            Pointer => Ok(address.into()),
            Object => objects::at(address),
            _ => Ok(self.decode_bits(word, width)),
        }
    }

    /// Also gives the object that must live for as long as the bytes are in use, or `None`.
    pub fn encode(self, value: &Value) -> PyResult<(Raw, Value)> {
        let mut raw = Raw::default();
        match self {
            Char => raw[0] = encode_char(value)?,
            WideChar => raw = raw_word(encode_wide_char(value)?.into()),
            Float | Double | LongDouble => encode_real(self, ops::to_f64(value)?, &mut raw),
            FloatComplex | DoubleComplex | LongDoubleComplex => {
                let number = complex::from_number(value)?;
                encode_real(self.part(), number.real, &mut raw);
                encode_real(self.part(), number.imag, &mut raw[self.alignment()..]);
            }
            Text | WideText | Pointer | Object => {
                let (address, keep) = encode_pointer(self, value)?;
                return Ok((raw_word(address.0 as u64), keep));
            }
            _ => raw[..self.size()].copy_from_slice(&self.encode_bits(value)?.to_le_bytes()[..self.size()]),
        }
        Ok((raw, Value::NONE))
    }
}

/// A fundamental type as it lies in memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Scalar {
    pub code: Code,
    /// Whether its byte order is not the machine's.
    pub is_swapped: bool,
}

impl Scalar {
    pub const fn native(code: Code) -> Scalar {
        Scalar { code, is_swapped: false }
    }

    /// For the buffer protocol, in which `l` with a byte order means four bytes.
    pub fn format(self) -> String {
        let code = match self.code {
            Long if Long.size() == 8 => LongLong,
            UnsignedLong if Long.size() == 8 => UnsignedLongLong,
            other => other,
        };
        format!("{}{}", if self.is_swapped { '>' } else { '<' }, code.letter())
    }

    fn reorder(self, raw: &mut Raw) {
        if self.is_swapped {
            raw[..self.code.size()].chunks_mut(self.code.alignment()).for_each(<[u8]>::reverse);
        }
    }

    /// In the machine's byte order.
    pub fn read_raw(self, at: Address) -> Raw {
        let mut raw = Raw::default();
        at.read_into(&mut raw[..self.code.size()]);
        self.reorder(&mut raw);
        raw
    }

    pub fn write_raw(self, at: Address, mut raw: Raw) {
        self.reorder(&mut raw);
        at.write(&raw[..self.code.size()]);
    }

    pub fn read(self, at: Address) -> PyResult {
        self.code.decode(&self.read_raw(at))
    }

    /// Gives the object to keep, or `None`.
    pub fn write(self, at: Address, value: &Value) -> PyResult {
        let (raw, keep) = self.code.encode(value)?;
        self.write_raw(at, raw);
        Ok(keep)
    }
}

pub fn word_of(raw: &Raw) -> u64 {
    u64::from_le_bytes(leading(raw))
}

pub fn raw_word(word: u64) -> Raw {
    let mut raw = Raw::default();
    raw[..8].copy_from_slice(&word.to_le_bytes());
    raw
}

fn leading<const N: usize>(bytes: &[u8]) -> [u8; N] {
    bytes.first_chunk().copied().unwrap_or([0; N])
}

fn low_bits(value: &Value) -> PyResult<u64> {
    Ok(IntRef::known(&ops::index(value)?).low_bits())
}

fn decode_real(code: Code, bytes: &[u8]) -> f64 {
    match code {
        Float => f32::from_le_bytes(leading(bytes)).into(),
        _ if code.size() == 8 => f64::from_le_bytes(leading(bytes)),
        _ => long_double::to_f64(u128::from_le_bytes(leading(bytes))),
    }
}

fn encode_real(code: Code, real: f64, bytes: &mut [u8]) {
    let bits = match code {
        Float => (real as f32).to_bits().into(),
        _ if code.size() == 8 => real.to_bits().into(),
        _ => long_double::from_f64(real),
    };
    bytes[..code.size()].copy_from_slice(&bits.to_le_bytes()[..code.size()]);
}

fn encode_char(value: &Value) -> PyResult<u8> {
    let refuse =
        |found| error!(TypeError, "one character bytes, bytearray, or an integer in range(256) expected, not {found}");
    let only_byte = |bytes: &[u8], kind: &str| match bytes {
        [byte] => Ok(*byte),
        _ => Err(format!("{kind} of length {}", bytes.len())),
    };
    if let Some(bytes) = value.downcast::<Bytes>() {
        only_byte(bytes.as_slice(), "bytes").map_err(refuse)
    } else if let Some(array) = value.downcast::<ByteArray>() {
        let byte = only_byte(&array.read(), "bytearray");
        byte.map_err(refuse)
    } else if let Some(int) = IntRef::of(value) {
        int.to_i64().and_then(|int| int.try_into().ok()).ok_or_else(|| error!(TypeError, "integer not in range(256)"))
    } else {
        Err(refuse(full_name(&value.class())))
    }
}

fn encode_wide_char(value: &Value) -> PyResult<u32> {
    let Some(text) = value.downcast::<Str>() else {
        fail!(TypeError, "a unicode character expected, not instance of {}", full_name(&value.class()))
    };
    text.as_code_point().filter(|_| text::wide_length(text) == 1).ok_or_else(|| {
        error!(TypeError, "a unicode character expected, not a string of length {}", text::wide_length(text))
    })
}

fn encode_pointer(code: Code, value: &Value) -> PyResult<(Address, Value)> {
    match code {
        Object => objects::lend(value),
        _ if value.is_none() => Ok((Address::NULL, Value::NONE)),
        _ if IntRef::of(value).is_some() => Ok((Address(low_bits(value)? as usize), Value::NONE)),
        Text => match value.downcast::<Bytes>() {
            Some(bytes) => Ok((objects::content_of(bytes)?, value.clone())),
            None => fail!(TypeError, "bytes or integer address expected instead of {} instance", value.type_name()),
        },
        WideText => match value.downcast::<Str>() {
            Some(text) => text::wide_copy(text),
            None => {
                fail!(TypeError, "unicode string or integer address expected instead of {} instance", value.type_name())
            }
        },
        _ => fail!(TypeError, "cannot be converted to pointer"),
    }
}
