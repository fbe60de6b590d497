//! The items of a buffer: numbers and characters as the machine stores them.

use std::cell::RefCell;
use std::collections::BTreeSet;

use num_traits::ToPrimitive;

use crate::memory::Locked;
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::int::IntRef;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Item {
    I8,
    #[default]
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F16,
    F32,
    F64,
    Bool,
    /// A `bytes` of length one.
    Byte,
    /// A `str` of length one.
    Character,
}

/// A format of the `struct` module, which mostly describes one native item.
#[derive(Clone, Copy)]
pub struct Format {
    pub code: char,
    /// Whether it was written with `@` before it.
    pub is_marked: bool,
    pub item: Item,
    /// Any other format, and the size of its items. `code` and `item` then mean nothing.
    other: Option<&'static (Box<str>, usize)>,
}

impl Format {
    pub const BYTE: Format = Format { code: 'B', is_marked: false, item: Item::U8, other: None };

    pub fn of(code: char) -> Option<Format> {
        let item = match code {
            'b' => Item::I8,
            'B' => Item::U8,
            'h' => Item::I16,
            'H' => Item::U16,
            'i' => Item::I32,
            'I' => Item::U32,
            'l' if size_of::<std::ffi::c_long>() == 4 => Item::I32,
            'L' if size_of::<std::ffi::c_long>() == 4 => Item::U32,
            'l' | 'q' | 'n' => Item::I64,
            'L' | 'Q' | 'N' | 'P' => Item::U64,
            'e' => Item::F16,
            'f' => Item::F32,
            'd' => Item::F64,
            '?' => Item::Bool,
            'c' => Item::Byte,
            'w' => Item::Character,
            _ => return None,
        };
        Some(Format { code, is_marked: false, item, other: None })
    }

    /// Whatever format foreign code gives.
    pub fn spelled(text: &str, size: usize) -> Format {
        type Spelling = (Box<str>, usize);
        static OTHERS: Locked<RefCell<BTreeSet<&Spelling>>> = Locked::new(RefCell::new(BTreeSet::new()));
        let code = text.strip_prefix('@').unwrap_or(text);
        if let Some(native) = code.parse().ok().and_then(Format::of).filter(|native| native.size() == size) {
            return native.marked(code != text);
        }
        let (mut others, wanted) = (OTHERS.borrow_mut(), (text.into(), size));
        let other = others.get(&wanted).copied().unwrap_or_else(|| Box::leak(Box::new(wanted)));
        others.insert(other);
        Format { code: '\0', is_marked: false, item: Item::Character, other: Some(other) }
    }

    pub(crate) fn marked(self, is_marked: bool) -> Format {
        Format { is_marked, ..self }
    }

    pub fn text(self) -> String {
        let native = || format!("{}{}", if self.is_marked { "@" } else { "" }, self.code);
        self.other.map_or_else(native, |(text, _)| text.to_string())
    }

    /// The item, if it is one number in either byte order, and whether that order is not the machine's.
    pub(crate) fn comparable(self) -> Option<(Item, bool)> {
        let Some((text, size)) = self.other else {
            return (self.item != Item::Character).then_some((self.item, false));
        };
        let &[order @ (b'<' | b'=' | b'>' | b'!'), code] = text.as_bytes() else { return None };
        let code = if *size == 4 && matches!(code, b'l' | b'L') { code - (b'l' - b'i') } else { code };
        let item = Format::of(code.into()).filter(|native| native.size() == *size)?.item;
        (item != Item::Character).then_some((item, order != b'=' && (order == b'<') != cfg!(target_endian = "little")))
    }

    #[inline]
    pub fn size(self) -> usize {
        self.other.map_or(self.item.size(), |(_, size)| *size)
    }
}

/// An item's bytes, at the start.
pub type Packed = [u8; 8];

#[inline(always)]
fn at<const N: usize>(bytes: &[u8], index: usize) -> Option<[u8; N]> {
    bytes.as_chunks().0.get(index).copied()
}

#[inline(always)]
fn put<const N: usize>(bytes: &mut [u8], index: usize, item: [u8; N]) -> Option<()> {
    bytes.as_chunks_mut().0.get_mut(index).map(|place| *place = item)
}

impl Item {
    #[inline]
    pub fn size(self) -> usize {
        match self {
            Item::I8 | Item::U8 | Item::Bool | Item::Byte => 1,
            Item::I16 | Item::U16 | Item::F16 => 2,
            Item::I32 | Item::U32 | Item::F32 | Item::Character => 4,
            Item::I64 | Item::U64 | Item::F64 => 8,
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Item::F16 | Item::F32 | Item::F64)
    }

    /// `None` past the end, and for a character that is no code point.
    #[inline(always)]
    pub fn get(self, bytes: &[u8], index: usize) -> Option<Value> {
        Some(match self {
            Item::I8 => i8::from_ne_bytes(at(bytes, index)?).into(),
            Item::U8 => u8::from_ne_bytes(at(bytes, index)?).into(),
            Item::I16 => i16::from_ne_bytes(at(bytes, index)?).into(),
            Item::U16 => u16::from_ne_bytes(at(bytes, index)?).into(),
            Item::I32 => i32::from_ne_bytes(at(bytes, index)?).into(),
            Item::U32 => u32::from_ne_bytes(at(bytes, index)?).into(),
            Item::I64 => i64::from_ne_bytes(at(bytes, index)?).into(),
            Item::U64 => u64::from_ne_bytes(at(bytes, index)?).into(),
            Item::F16 => from_half(u16::from_ne_bytes(at(bytes, index)?)).into(),
            Item::F32 => f64::from(f32::from_ne_bytes(at(bytes, index)?)).into(),
            Item::F64 => f64::from_ne_bytes(at(bytes, index)?).into(),
            Item::Bool => (*bytes.get(index)? != 0).into(),
            Item::Byte => Bytes::from_slice(&at::<1>(bytes, index)?).into(),
            Item::Character => Str::from_code_point(u32::from_ne_bytes(at(bytes, index)?))?.into(),
        })
    }

    /// The item that `bytes` starts with.
    #[inline]
    pub fn unpack(self, bytes: &[u8]) -> PyResult {
        self.get(bytes, 0).ok_or_else(|| {
            let point = u32::from_ne_bytes(at(bytes, 0).unwrap_or_default());
            error!(ValueError, "character U+{point:x} is not in range [U+0000; U+10ffff]")
        })
    }

    /// Stores a small integer or a plain float that fits. `None` for anything else, and past the end.
    #[inline(always)]
    pub fn set(self, bytes: &mut [u8], index: usize, value: &Value) -> Option<()> {
        match value.as_small_int() {
            Some(int) => self.set_int(bytes, index, int),
            None => self.set_float(bytes, index, value.as_plain_float()?),
        }
    }

    #[inline(always)]
    fn set_int(self, bytes: &mut [u8], index: usize, int: i64) -> Option<()> {
        match self {
            Item::I8 => put(bytes, index, int.to_i8()?.to_ne_bytes()),
            Item::U8 => put(bytes, index, int.to_u8()?.to_ne_bytes()),
            Item::I16 => put(bytes, index, int.to_i16()?.to_ne_bytes()),
            Item::U16 => put(bytes, index, int.to_u16()?.to_ne_bytes()),
            Item::I32 => put(bytes, index, int.to_i32()?.to_ne_bytes()),
            Item::U32 => put(bytes, index, int.to_u32()?.to_ne_bytes()),
            Item::I64 => put(bytes, index, int.to_ne_bytes()),
            Item::U64 => put(bytes, index, int.to_u64()?.to_ne_bytes()),
            _ => self.set_float(bytes, index, int as f64),
        }
    }

    #[inline(always)]
    fn set_float(self, bytes: &mut [u8], index: usize, float: f64) -> Option<()> {
        match self {
            Item::F16 => put(bytes, index, to_half(float)?.to_ne_bytes()),
            Item::F32 => put(bytes, index, (float as f32).to_ne_bytes()),
            Item::F64 => put(bytes, index, float.to_ne_bytes()),
            _ => None,
        }
    }

    /// Converts a number through `__index__` or `__float__`. `None` if it does not fit.
    pub fn pack_number(self, value: &Value) -> PyResult<Option<Packed>> {
        let mut packed = Packed::default();
        let stored = if self.is_float() {
            self.set_float(&mut packed, 0, ops::to_f64(value)?)
        } else {
            match IntRef::of(&ops::index(value)?) {
                Some(IntRef::Word(int)) => self.set_int(&mut packed, 0, int),
                Some(int) if self == Item::U64 => int.to_u64().map(|int| packed = int.to_ne_bytes()),
                _ => None,
            }
        };
        Ok(stored.map(|()| packed))
    }
}

fn from_half(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 0x1F), f64::from(bits & 0x3FF));
    let magnitude = match exponent {
        0 => fraction * 2f64.powi(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}

/// `None` if a finite number is too large.
fn to_half(float: f64) -> Option<u16> {
    let sign = u16::from(float.is_sign_negative()) << 15;
    if !float.is_finite() {
        return Some(sign | if float.is_nan() { 0x7E00 } else { 0x7C00 });
    }
    let exponent = ((float.abs().to_bits() >> 52) as i32 - 1023).max(-14);
    // The leading one, and a carry from rounding, add to the exponent's field.
    let bits = ((exponent + 14) << 10) + (float.abs() * 2f64.powi(10 - exponent)).round_ties_even() as i32;
    (bits < 0x7C00).then_some(sign | bits as u16)
}
