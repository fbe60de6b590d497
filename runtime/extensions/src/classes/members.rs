//! The attributes of a C type's instances: fields of its structure, and pairs of C functions.

use std::cell::Cell;

use ophid_runtime::object::descriptor::{Content, GetSet, SlotMember};
use ophid_runtime::object::foreign::Accessor;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::str::intern;

use crate::abi::{GetSetDef, MemberDef};
use crate::boundary::{bad_argument, finish_with};
use crate::mirror::share_dict;
use crate::prelude::*;

pub fn getset(class: &Obj<Class>, definition: &'static GetSetDef) -> Value {
    let name = definition.name.text().unwrap_or_default().leak();
    Value::new(GetSet::foreign(
        class.clone(),
        name,
        Box::leak(Box::new(Computed { definition, owner: class.message_name() })),
    ))
}

pub fn member(class: &Obj<Class>, definition: &'static MemberDef) -> Value {
    let name = intern::bytes(definition.name.bytes());
    Value::new(SlotMember { owner: class.clone(), name, content: Content::Foreign(definition) })
}

struct Computed {
    definition: &'static GetSetDef,
    owner: String,
}

impl Computed {
    fn refuse(&self, ability: &str) -> Raised {
        let name = self.definition.name.text().unwrap_or_default();
        error!(AttributeError, "attribute '{name}' of '{}' objects is not {ability}", self.owner)
    }
}

impl Accessor for Computed {
    fn get(&self, object: &Value) -> PyResult {
        let get = self.definition.get.ok_or_else(|| self.refuse("readable"))?;
        call_c(|| get(&mirror_of(object), self.definition.closure))
    }

    fn set(&self, object: &Value, value: Option<&Value>) -> PyResult<()> {
        let (set, mirror) = (self.definition.set.ok_or_else(|| self.refuse("writable"))?, mirror_of(object));
        call_c(|| set(&mirror, value.map(mirror_of).as_deref(), self.definition.closure))?;
        // It may have replaced the dict.
        share_dict(&mirror, object)
    }

    fn doc(&self) -> Option<String> {
        self.definition.doc.get().text()
    }

    fn address(&self) -> usize {
        std::ptr::from_ref(self.definition).expose_provenance()
    }
}

/// The codes for the types of fields.
pub(super) mod code {
    pub const SHORT: i32 = 0;
    pub const INT: i32 = 1;
    pub const LONG: i32 = 2;
    pub const FLOAT: i32 = 3;
    pub const DOUBLE: i32 = 4;
    pub const STRING: i32 = 5;
    pub const OBJECT_OR_NONE: i32 = 6;
    pub const CHAR: i32 = 7;
    pub const BYTE: i32 = 8;
    pub const UNSIGNED_BYTE: i32 = 9;
    pub const UNSIGNED_SHORT: i32 = 10;
    pub const UNSIGNED_INT: i32 = 11;
    pub const UNSIGNED_LONG: i32 = 12;
    pub const STRING_IN_PLACE: i32 = 13;
    pub const BOOL: i32 = 14;
    pub const OBJECT: i32 = 16;
    pub const LONG_LONG: i32 = 17;
    pub const UNSIGNED_LONG_LONG: i32 = 18;
    pub const SIZE: i32 = 19;
    pub const NONE: i32 = 20;
}

impl MemberDef {
    pub(super) fn field<'a, T>(&self, object: &'a Object) -> &'a T {
        // SAFETY: the descriptor has checked the object's type, and each use below names the type that goes with the code.
        unsafe { object.part(self.offset) }
    }

    fn number<T: Copy>(&self, object: &Object) -> T {
        self.field::<Cell<T>>(object).get()
    }

    pub fn read(&self, object: &Object) -> PyResult {
        Ok(match self.kind {
            code::BYTE => self.number::<i8>(object).into(),
            code::UNSIGNED_BYTE => self.number::<u8>(object).into(),
            code::SHORT => self.number::<i16>(object).into(),
            code::UNSIGNED_SHORT => self.number::<u16>(object).into(),
            code::INT => self.number::<i32>(object).into(),
            code::UNSIGNED_INT => self.number::<u32>(object).into(),
            code::LONG | code::LONG_LONG | code::SIZE => self.number::<i64>(object).into(),
            code::UNSIGNED_LONG | code::UNSIGNED_LONG_LONG => self.number::<u64>(object).into(),
            code::FLOAT => f64::from(self.number::<f32>(object)).into(),
            code::DOUBLE => self.number::<f64>(object).into(),
            code::BOOL => (self.number::<u8>(object) != 0).into(),
            code::CHAR => ophid_runtime::codecs::decode(&[self.number(object)], "utf-8", "strict")?.into(),
            code::STRING => crate::boundary::utf8(&self.number(object))?.into(),
            code::STRING_IN_PLACE => crate::boundary::utf8(&CText::at(self.field::<u8>(object)))?.into(),
            code::OBJECT | code::OBJECT_OR_NONE => match self.field::<Field>(object).get() {
                Some(content) => value_of(&content)?,
                None if self.kind == code::OBJECT_OR_NONE => Value::NONE,
                None => {
                    let (class, name) =
                        (ophid_runtime::types::class::full_name(&class_of(object.class())?), self.name.text());
                    fail!(AttributeError, "'{class}' object has no attribute '{}'", name.unwrap_or_default())
                }
            },
            code::NONE => Value::NONE,
            _ => fail!(SystemError, "bad memberdescr type"),
        })
    }

    pub fn write(&self, object: &Object, value: Option<&Value>) -> PyResult<()> {
        let is_object = matches!(self.kind, code::OBJECT | code::OBJECT_OR_NONE);
        let value = match value {
            _ if self.flags & MemberDef::READ_ONLY != 0 => fail!(AttributeError, "readonly attribute"),
            None if self.kind == code::OBJECT && self.field::<Field>(object).peek().is_none() => {
                fail!(AttributeError, "{}", self.name.text().unwrap_or_default())
            }
            _ if is_object => return finish_with(|| drop(self.field::<Field>(object).replace(value.map(mirror_of)))),
            None => fail!(TypeError, "can't delete numeric/char attribute"),
            Some(value) => value,
        };
        let narrow = |range: std::ops::RangeInclusive<i64>, name: &str| {
            let number = ops::to_i64(value)?;
            if !range.contains(&number) {
                exceptions::warn(&exc::RuntimeWarning, format_args!("Truncation of value to {name}"), 1)?;
            }
            Ok(number)
        };
        match self.kind {
            code::BYTE => self.field::<Cell<_>>(object).set(narrow(-0x80..=0x7F, "char")? as i8),
            code::UNSIGNED_BYTE => self.field::<Cell<_>>(object).set(narrow(0..=0xFF, "unsigned char")? as u8),
            code::SHORT => self.field::<Cell<_>>(object).set(narrow(-0x8000..=0x7FFF, "short")? as i16),
            code::UNSIGNED_SHORT => self.field::<Cell<_>>(object).set(narrow(0..=0xFFFF, "unsigned short")? as u16),
            code::INT => self.field::<Cell<_>>(object).set(narrow(-0x8000_0000..=0x7FFF_FFFF, "int")? as i32),
            code::UNSIGNED_INT => self.field::<Cell<_>>(object).set(narrow(0..=0xFFFF_FFFF, "unsigned int")? as u32),
            code::LONG | code::LONG_LONG | code::SIZE => self.field::<Cell<_>>(object).set(ops::to_i64(value)?),
            code::UNSIGNED_LONG | code::UNSIGNED_LONG_LONG => {
                let index = ops::index(value)?;
                let int = IntRef::known(&index);
                if int.is_negative() {
                    exceptions::warn(&exc::RuntimeWarning, "Writing negative value into unsigned field", 1)?;
                } else if int.bit_length() > 64 {
                    fail!(OverflowError, "int too big to convert");
                }
                self.field::<Cell<_>>(object).set(int.low_bits());
            }
            code::FLOAT => self.field::<Cell<_>>(object).set(ops::to_f64(value)? as f32),
            code::DOUBLE => self.field::<Cell<_>>(object).set(ops::to_f64(value)?),
            code::BOOL => {
                let truth = value.as_bool().ok_or_else(|| error!(TypeError, "attribute value type must be bool"))?;
                self.field::<Cell<_>>(object).set(truth);
            }
            code::CHAR => match value.downcast::<Str>().map(|text| text.as_bytes()) {
                Some(&[byte]) => self.field::<Cell<_>>(object).set(byte),
                _ => return Err(bad_argument()),
            },
            code::STRING | code::STRING_IN_PLACE => fail!(TypeError, "readonly attribute"),
            _ => fail!(SystemError, "bad memberdescr type"),
        }
        Ok(())
    }
}

impl Accessor for MemberDef {
    fn get(&self, object: &Value) -> PyResult {
        self.read(&mirror_of(object))
    }

    fn set(&self, object: &Value, value: Option<&Value>) -> PyResult<()> {
        self.write(&mirror_of(object), value)
    }

    fn doc(&self) -> Option<String> {
        self.doc.get().text()
    }

    fn address(&self) -> usize {
        std::ptr::from_ref(self).expose_provenance()
    }
}
