//! Between values and the bytes of a layout.

use ophid_runtime::buffer::{BytesLike, Item, Packed, Writable};
use ophid_runtime::memory::try_vec;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytearray::ByteArray;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::complex::{self, Complex};
use ophid_runtime::types::int::IntRef;

use super::ERROR;
use super::layout::{Field, Kind, Layout};

#[cold]
fn out_of_range(field: &Field) -> Raised {
    let (code, bits) = (field.code, field.size * 8);
    let (least, end) =
        if code.is_ascii_lowercase() { (-1i128 << (bits - 1), 1i128 << (bits - 1)) } else { (0, 1 << bits) };
    ERROR.raise(format_args!("'{code}' format requires {least} <= number <= {}", end - 1))
}

fn pack_float(item: Item, float: f64, code: char) -> PyResult<Packed> {
    let overflows = item == Item::F32 && float.is_finite() && (float as f32).is_infinite();
    let packed = item.pack_number(&float.into())?.filter(|_| !overflows);
    packed.ok_or_else(|| error!(OverflowError, "float too large to pack with {} format", code.to_ascii_lowercase()))
}

fn pack_single(field: &Field, item: Item, value: &Value) -> PyResult<Packed> {
    let byte = |byte| [byte, 0, 0, 0, 0, 0, 0, 0];
    match item {
        Item::Bool => Ok(byte(ops::truth(value)?.into())),
        Item::Byte => match value.downcast::<Bytes>().map(|bytes| bytes.as_slice()) {
            Some(&[only]) => Ok(byte(only)),
            _ => Err(ERROR.raise("char format requires a bytes object of length 1")),
        },
        _ if item.is_float() => {
            let float = ops::to_f64(value).unless(&exc::Exception)?;
            pack_float(item, float.ok_or_else(|| ERROR.raise("required argument is not a float"))?, field.code)
        }
        _ => {
            let int = ops::find_index(value)?.ok_or_else(|| ERROR.raise("required argument is not an integer"))?;
            let is_signed_pointer = field.code == 'P' && IntRef::known(&int).is_negative();
            (if is_signed_pointer { Item::I64 } else { item }).pack_number(&int)?.ok_or_else(|| out_of_range(field))
        }
    }
}

/// Copies as much as fits, and tells how much that is.
fn pack_text(field: &Field, value: &Value, place: &mut [u8]) -> PyResult<usize> {
    let mut copy = |text: &[u8]| {
        let length = text.len().min(place.len());
        place[..length].copy_from_slice(&text[..length]);
        Ok(length)
    };
    match (value.downcast::<Bytes>(), value.downcast::<ByteArray>()) {
        (Some(bytes), _) => copy(bytes.as_slice()),
        (_, Some(bytes)) => copy(&bytes.read()),
        _ => Err(ERROR.raise(format_args!("argument for '{}' must be a bytes object", field.code))),
    }
}

fn writable(buffer: &Value) -> PyResult<Writable> {
    let found = Writable::from_arg(buffer, Place::Attribute("buffer")).unless(&exc::TypeError)?;
    found.ok_or_else(|| error!(TypeError, "argument must be read-write bytes-like object, not {}", buffer.type_name()))
}

impl Layout {
    #[inline]
    fn store(&self, packed: &Packed, place: &mut [u8]) {
        place.copy_from_slice(&packed[..place.len()]);
        if self.is_swapped {
            place.reverse();
        }
    }

    #[inline]
    fn load(&self, item: Item, place: &[u8]) -> PyResult {
        if !self.is_swapped {
            return item.unpack(place);
        }
        let word = place.iter().rev().enumerate().fold(0, |word, (index, byte)| word | u64::from(*byte) << (8 * index));
        item.unpack(&word.to_le_bytes())
    }

    #[inline]
    fn pack_value(&self, field: &Field, value: &Value, place: &mut [u8]) -> PyResult<()> {
        match field.kind {
            Kind::Single(item) => {
                let is_direct = !matches!(item, Item::F32) && item.set(place, 0, value).is_some();
                if !is_direct {
                    self.store(&pack_single(field, item, value)?, place);
                } else if self.is_swapped {
                    place.reverse();
                }
            }
            Kind::Complex(item) => {
                let number = complex::from_number(value).unless(&exc::Exception)?;
                let number = number.ok_or_else(|| ERROR.raise("required argument is not a complex"))?;
                for (part, place) in [number.real, number.imag].into_iter().zip(place.chunks_mut(item.size())) {
                    self.store(&pack_float(item, part, field.code)?, place);
                }
            }
            Kind::Text => _ = pack_text(field, value, place)?,
            Kind::CountedText => {
                let (prefix, text) = place.split_at_mut(place.len().min(1));
                prefix.fill(pack_text(field, value, text)?.min(255) as u8);
            }
        }
        Ok(())
    }

    #[inline]
    fn unpack_value(&self, kind: Kind, place: &[u8]) -> PyResult {
        Ok(match (kind, place) {
            (Kind::Single(item), _) => self.load(item, place)?,
            (Kind::Complex(item), _) => {
                let part = |place| ops::to_f64(&self.load(item, place)?);
                Value::new(Complex { real: part(&place[..item.size()])?, imag: part(&place[item.size()..])? })
            }
            (Kind::CountedText, [length, text @ ..]) => {
                Bytes::from_slice(&text[..text.len().min((*length).into())]).into()
            }
            _ => Bytes::from_slice(place).into(),
        })
    }

    /// Lends the packed bytes to `take`.
    #[inline]
    fn packing<R>(&self, values: &[Value], take: impl FnOnce(&[u8]) -> PyResult<R>) -> PyResult<R> {
        let mut short = [0; 64];
        let mut long;
        let bytes = match short.get_mut(..self.size) {
            Some(bytes) => bytes,
            None => {
                long = try_vec(self.size)?;
                long.resize(self.size, 0);
                &mut long
            }
        };
        let mut values = values.iter();
        for field in &self.fields {
            for (index, value) in values.by_ref().take(field.count).enumerate() {
                self.pack_value(field, value, &mut bytes[field.offset + index * field.size..][..field.size])?;
            }
        }
        take(bytes)
    }

    #[cold]
    fn wrong_count(&self, function: &str, given: usize) -> Raised {
        ERROR.raise(format_args!("{function} expected {} items for packing (got {given})", self.count))
    }

    pub fn pack(&self, values: &[Value]) -> PyResult<Obj<Bytes>> {
        if values.len() != self.count {
            return Err(self.wrong_count("pack", values.len()));
        }
        self.packing(values, |bytes| Ok(Bytes::from_slice(bytes)))
    }

    pub fn pack_into(&self, args: &[Value]) -> PyResult<()> {
        let (buffer, offset, values) = match args {
            [] => return Err(ERROR.raise("pack_into expected buffer argument")),
            [_] => return Err(ERROR.raise("pack_into expected offset argument")),
            [_, _, values @ ..] if values.len() != self.count => {
                return Err(self.wrong_count("pack_into", values.len()));
            }
            [buffer, offset, values @ ..] => (writable(buffer)?, offset, values),
        };
        let start = self.start(ops::to_index(offset, Some(&exc::IndexError))?, buffer.size(), true)?;
        self.packing(values, |bytes| buffer.modify(|target| target[start..][..bytes.len()].copy_from_slice(bytes)))
    }

    /// Where the record at `offset` starts, if all of it lies within `length`.
    fn start(&self, offset: i64, length: usize, is_packing: bool) -> PyResult<usize> {
        let size = self.size;
        let (lack, function, verb) =
            if is_packing { ("no space", "pack_into", "pack") } else { ("not enough data", "unpack_from", "unpack") };
        if offset < 0 && offset + size as i64 > 0 {
            return Err(ERROR.raise(format_args!("{lack} to {verb} {size} bytes at offset {offset}")));
        }
        let Ok(start) = usize::try_from(if offset < 0 { offset + length as i64 } else { offset }) else {
            return Err(ERROR.raise(format_args!("offset {offset} out of range for {length}-byte buffer")));
        };
        let end = start + size;
        if end > length {
            return Err(ERROR.raise(format_args!(
                "{function} requires a buffer of at least {end} bytes for {verb}ing {size} bytes at offset {start} \
                 (actual buffer size is {length})"
            )));
        }
        Ok(start)
    }

    /// The record that `bytes` starts with.
    pub fn read(&self, bytes: &[u8]) -> PyResult<Obj<Tuple>> {
        if let [field @ Field { count: 1, .. }] = &self.fields[..] {
            return Ok(Tuple::of([self.unpack_value(field.kind, &bytes[field.offset..][..field.size])?]));
        }
        let mut values = try_vec(self.count)?;
        for field in &self.fields {
            for index in 0..field.count {
                values.push(self.unpack_value(field.kind, &bytes[field.offset + index * field.size..][..field.size])?);
            }
        }
        Ok(Tuple::from_vec(values))
    }

    pub fn unpack(&self, buffer: &BytesLike) -> PyResult<Obj<Tuple>> {
        let bytes = buffer.bytes();
        if bytes.len() != self.size {
            return Err(ERROR.raise(format_args!("unpack requires a buffer of {} bytes", self.size)));
        }
        self.read(&bytes)
    }

    pub fn unpack_from(&self, buffer: &BytesLike, offset: i64) -> PyResult<Obj<Tuple>> {
        let bytes = buffer.bytes();
        self.read(&bytes[self.start(offset, bytes.len(), false)?..])
    }
}
