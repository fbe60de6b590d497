//! `CField`: the descriptor for a member of a structure or a union.

use std::cell::Cell;

use crate::access::Part;
use crate::prelude::*;
use crate::scalar::{raw_word, word_of};
use crate::text;

pub static FIELD: TypeDef =
    TypeDef::of::<Field>("ctypes.CField").doc("A member of a structure or a union.").members(&[methods::MEMBERS]);

/// The part of an integer that a bit field takes up.
#[derive(Clone, Copy)]
pub struct Bits {
    scalar: Scalar,
    offset: u32,
    /// At least one.
    width: u32,
}

impl Bits {
    fn read(self, unit: Address) -> Value {
        self.scalar.code.decode_bits(word_of(&self.scalar.read_raw(unit)) >> self.offset, self.width)
    }

    fn write(self, unit: Address, value: &Value) -> PyResult<()> {
        let (new, mask) =
            (self.scalar.code.encode_bits(value)? << self.offset, u64::MAX >> (64 - self.width) << self.offset);
        let old = word_of(&self.scalar.read_raw(unit));
        self.scalar.write_raw(unit, raw_word(old & !mask | new & mask));
        Ok(())
    }
}

#[derive(Clone, Trace, Payload)]
#[payload(FIELD)]
pub struct Field {
    pub name: Obj<Str>,
    pub class: Obj<Class>,
    pub offset: usize,
    pub size: usize,
    /// Its position in `_fields_`.
    pub index: i64,
    #[untraced]
    pub bits: Option<Bits>,
    /// For an array of characters, which is read and written as a string.
    #[untraced]
    character: Option<Code>,
    pub is_anonymous: Cell<bool>,
}

impl Field {
    /// This member of `outer`, as a member of what `outer` is one of.
    pub fn lifted(&self, outer: &Field) -> Field {
        Field {
            offset: self.offset.saturating_add(outer.offset),
            index: self.index.wrapping_add(outer.index),
            ..self.clone()
        }
    }

    fn part_of<'a>(&'a self, instance: &'a Value) -> PyResult<Part<'a>> {
        let Some(owner) = instance.downcast::<Data>() else { fail!(TypeError, "not a ctype instance") };
        Ok(Part { owner, index: self.index, class: &self.class, address: owner.part(self.offset, self.size)? })
    }

    fn write_bytes(&self, start: Address, value: &Value) -> PyResult<()> {
        let Some(bytes) = value.downcast::<Bytes>() else {
            fail!(TypeError, "expected bytes, {} found", value.type_name())
        };
        let content = bytes.as_slice().split(|byte| *byte == 0).next().unwrap_or_default();
        if content.len() > self.size {
            fail!(ValueError, "bytes too long ({}, maximum length {})", content.len(), self.size);
        }
        text::write_bytes(start, self.size, content);
        Ok(())
    }

    fn write_text(&self, start: Address, value: &Value) -> PyResult<()> {
        let (content, room) = (text::expect_str(value)?, self.size / text::WIDE);
        let length = text::wide_length(content);
        if length > room {
            fail!(ValueError, "string too long ({length}, maximum length {room})");
        }
        text::write_wide(start, room, content);
        Ok(())
    }
}

/// `name` is the field's as messages show it.
fn check_bits(name: &str, class: &Obj<Class>, ctype: &CType, width: i64, offset: i64) -> PyResult<Bits> {
    let Some(scalar) = ctype.scalar().filter(|scalar| scalar.code.is_integer() || scalar.code.is_boolean()) else {
        fail!(TypeError, "bit fields not allowed for type {}", class.message_name())
    };
    let room = scalar.code.size() as i64 * 8;
    if !(1..=255).contains(&width) {
        fail!(ValueError, "bit size of field {name} out of range, got {width}");
    } else if !(0..=255).contains(&offset) {
        fail!(ValueError, "bit offset of field {name} out of range, got {offset}");
    } else if offset + width > room {
        fail!(ValueError, "bit field {name} overflows its type ({offset} + {width} > {room})");
    }
    Ok(Bits { scalar, offset: offset as u32, width: width as u32 })
}

#[builtins("ctypes.CField")]
mod methods {
    use super::*;

    #[def(
        "__new__(cls, /, *, name, type, byte_size, byte_offset, index, _internal_use, bit_size=None, bit_offset=None)"
    )]
    #[expect(clippy::too_many_arguments, reason = "`ctypes._layout` passes these")]
    fn new(
        _: &Obj<Class>,
        name: &Obj<Str>,
        class: &Value,
        size: i64,
        offset: i64,
        index: i64,
        is_internal: bool,
        width: Option<i64>,
        bit_offset: Option<i64>,
    ) -> PyResult<Obj<Field>> {
        let shown = ops::repr(name.as_value())?.to_string();
        if !is_internal {
            fail!(TypeError, "cannot create ctypes.CField object");
        }
        let Ok(size) = usize::try_from(size) else {
            fail!(ValueError, "byte size of field {shown} must not be negative, got {size}")
        };
        let Ok(offset) = usize::try_from(offset) else {
            fail!(ValueError, "byte offset of field {shown} must not be negative, got {offset}")
        };
        let Some((class, ctype)) = class.downcast::<Class>().zip(CType::of_class(class)) else {
            fail!(TypeError, "type of field {shown} must be a C type")
        };
        if size != ctype.size.get() {
            fail!(ValueError, "byte size of field {shown} ({size}) does not match type size ({})", ctype.size.get());
        }
        let bits = match (width, bit_offset) {
            (Some(width), Some(offset)) => Some(check_bits(&shown, class, &ctype, width, offset)?),
            (None, None) => None,
            _ => fail!(ValueError, "field {shown}: bit_offset must be specified if bit_size is"),
        };
        let character =
            ctype.target_code().filter(|code| ctype.is_array() && matches!(code, Code::Char | Code::WideChar));
        let (name, class) = (name.to_exact(), class.clone());
        Ok(Obj::new(Field { name, class, offset, size, index, bits, character, is_anonymous: false.into() }))
    }

    #[def("__get__(self, instance, owner=None, /)")]
    fn get(this: &Obj<Field>, instance: &Value, _: &Value) -> PyResult {
        if instance.is_none() {
            return Ok(this.to_value());
        }
        let part = this.part_of(instance)?;
        match (this.bits, this.character) {
            (Some(bits), _) => Ok(bits.read(part.address)),
            (_, Some(Code::Char)) => text::terminated_bytes(part.address, Some(this.size)),
            (_, Some(_)) => text::terminated_wide(part.address, Some(this.size / text::WIDE)),
            (None, None) => part.load(),
        }
    }

    #[def("__set__(self, instance, value, /)")]
    fn set(this: &Obj<Field>, instance: &Value, value: &Value) -> PyResult<()> {
        let part = this.part_of(instance)?;
        match (this.bits, this.character) {
            (Some(bits), _) if value.class().is_subclass(&this.class) => {
                bits.write(part.address, &ops::get_attr(value, name!("value"))?)
            }
            (Some(bits), _) => bits.write(part.address, value),
            (_, Some(Code::Char)) => this.write_bytes(part.address, value),
            (_, Some(_)) => this.write_text(part.address, value),
            (None, None) => part.store(value),
        }
    }

    #[def("__delete__(self, instance, /)")]
    fn delete(this: &Obj<Field>, instance: &Value) -> PyResult<()> {
        this.part_of(instance)?;
        fail!(TypeError, "can't delete attribute")
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Field>) -> PyResult<String> {
        let extent = match this.bits {
            Some(Bits { offset, width, .. }) => format!("bit_size={width}, bit_offset={offset}"),
            None => format!("size={}", this.size),
        };
        let (name, class) = (ops::repr(this.name.as_value())?, this.class.message_name());
        Ok(format!("<ctypes.CField {name} type={class}, ofs={}, {extent}>", this.offset))
    }

    #[read_only("name")]
    fn name(this: &Obj<Field>) -> Obj<Str> {
        this.name.clone()
    }

    #[read_only("type")]
    fn class(this: &Obj<Field>) -> Obj<Class> {
        this.class.clone()
    }

    /// The same as byte_offset.
    #[read_only("offset")]
    fn offset(this: &Obj<Field>) -> usize {
        this.offset
    }

    /// Where the field starts, or for a bit field the integer that holds it.
    #[read_only("byte_offset")]
    fn byte_offset(this: &Obj<Field>) -> usize {
        this.offset
    }

    /// The size of the field's type.
    #[read_only("byte_size")]
    fn byte_size(this: &Obj<Field>) -> usize {
        this.size
    }

    /// Where a bit field starts within its integer. Zero for any other field.
    #[read_only("bit_offset")]
    fn bit_offset(this: &Obj<Field>) -> u32 {
        this.bits.map_or(0, |bits| bits.offset)
    }

    /// The size in bytes. For a bit field, its width and offset packed into one number.
    #[getter("size")]
    fn size(this: &Obj<Field>) -> usize {
        this.bits.map_or(this.size, |bits| (bits.width << 16 | bits.offset) as usize)
    }

    /// The size in bits.
    #[getter("bit_size")]
    fn bit_size(this: &Obj<Field>) -> i128 {
        this.bits.map_or(this.size as i128 * 8, |bits| bits.width.into())
    }

    #[getter("is_bitfield")]
    fn is_bit_field(this: &Obj<Field>) -> bool {
        this.bits.is_some()
    }

    /// Whether _anonymous_ names it.
    #[getter("is_anonymous")]
    fn is_anonymous(this: &Obj<Field>) -> bool {
        this.is_anonymous.get()
    }
}
