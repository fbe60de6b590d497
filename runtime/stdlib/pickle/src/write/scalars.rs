//! Numbers, text and bytes.

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::codecs;
use ophid_runtime::import;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytearray::{BYTEARRAY, ByteArray};
use ophid_runtime::types::bytes::{BYTES, Bytes};
use ophid_runtime::types::int::IntRef;

use super::Writer;
use crate::buffer::{self, PickleBuffer};
use crate::errors::pickling;
use crate::opcode;

impl Writer<'_> {
    pub(super) fn truth(&mut self, truth: bool) {
        if self.protocol >= 2 {
            self.out.op(if truth { opcode::NEWTRUE } else { opcode::NEWFALSE });
        } else {
            self.out.line(opcode::INT, if truth { b"01" } else { b"00" });
        }
    }

    #[inline]
    pub(super) fn word(&mut self, int: i64) {
        match i32::try_from(int) {
            Ok(_) if !self.settings.is_binary => self.out.line(opcode::INT, int.to_string().as_bytes()),
            Ok(0..=0xFF) => self.out.op_with(opcode::BININT1, [int as u8]),
            Ok(0..=0xFFFF) => self.out.op_with(opcode::BININT2, (int as u16).to_le_bytes()),
            Ok(int) => self.out.op_with(opcode::BININT, int.to_le_bytes()),
            Err(_) if self.protocol < 2 => self.out.line(opcode::LONG, format!("{int}L").as_bytes()),
            Err(_) => {
                let length = (i64::BITS - (int ^ (int >> 63)).leading_zeros()) / 8 + 1;
                self.out.op_with(opcode::LONG1, [length as u8]);
                self.out.raw(&int.to_le_bytes()[..length as usize]);
            }
        }
    }

    pub(super) fn int(&mut self, int: IntRef) -> PyResult<()> {
        if let Some(int) = int.to_i64() {
            self.word(int);
        } else if self.protocol < 2 {
            self.out.line(opcode::LONG, format!("{}L", int.to_text()?).as_bytes());
        } else {
            let digits = int.to_big().to_signed_bytes_le();
            match i32::try_from(digits.len()) {
                Ok(length @ ..256) => self.out.op_with(opcode::LONG1, [length as u8]),
                Ok(length) => self.out.op_with(opcode::LONG4, length.to_le_bytes()),
                Err(_) => fail!(OverflowError, "int too large to pickle"),
            }
            self.out.raw(&digits);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn float(&mut self, float: f64) -> PyResult<()> {
        if self.settings.is_binary {
            self.out.op_with(opcode::BINFLOAT, float.to_be_bytes());
        } else {
            self.out.line(opcode::FLOAT, ops::repr(&float.into())?.as_bytes());
        }
        Ok(())
    }

    /// A string is kept as UTF-8 that admits surrogates, which is what a pickle holds.
    #[inline]
    pub(super) fn text(&mut self, text: &Obj<Str>) -> PyResult<()> {
        let data = text.as_bytes();
        match data.len() {
            _ if !self.settings.is_binary => self.out.line(opcode::UNICODE, &escaped(text)),
            ..=0xFF if self.protocol >= 4 => self.out.counted(opcode::SHORT_BINUNICODE, 1, data, None)?,
            ..=0xFFFF_FFFF => self.out.counted(opcode::BINUNICODE, 4, data, None)?,
            _ if self.protocol >= 4 => self.out.counted(opcode::BINUNICODE8, 8, data, None)?,
            _ => return Err(too_long("string")),
        }
        self.remember(text.as_value());
        Ok(())
    }

    pub(super) fn bytes(&mut self, bytes: &Obj<Bytes>) -> PyResult<()> {
        let (object, data) = (bytes.as_value(), bytes.as_slice());
        if self.protocol >= 3 {
            self.bytes_data(object, data)
        } else if data.is_empty() {
            self.rebuilt_by(object, BYTES.class().as_value(), &[])
        } else {
            let encode = ops::get_attr(&import::module("_codecs")?, name!("encode"))?;
            self.rebuilt_by(
                object,
                &encode,
                &[codecs::decode(data, "latin1", "strict")?.into(), name!("latin1").to_value()],
            )
        }
    }

    fn bytes_data(&mut self, owner: &Value, data: &[u8]) -> PyResult<()> {
        let (code, width) = match data.len() {
            ..=0xFF => (opcode::SHORT_BINBYTES, 1),
            0x100..=0xFFFF_FFFF => (opcode::BINBYTES, 4),
            _ if self.protocol >= 4 => (opcode::BINBYTES8, 8),
            _ => return Err(too_long("bytes object")),
        };
        self.out.counted(code, width, data, Some(owner))?;
        self.remember(owner);
        Ok(())
    }

    fn array_data(&mut self, owner: &Value, data: &[u8]) -> PyResult<()> {
        self.out.counted(opcode::BYTEARRAY8, 8, data, Some(owner))?;
        self.remember(owner);
        Ok(())
    }

    pub(super) fn byte_array(&mut self, array: &Obj<ByteArray>) -> PyResult<()> {
        if self.protocol >= 5 {
            return self.array_data(array.as_value(), &array.read());
        }
        let content = Some(Bytes::from_slice(&array.read())).filter(|bytes| !bytes.as_slice().is_empty());
        self.rebuilt_by(array.as_value(), BYTEARRAY.class().as_value(), content.map(Value::from).as_slice())
    }

    pub(super) fn buffer(&mut self, object: &Obj<PickleBuffer>) -> PyResult<()> {
        if self.protocol < 5 {
            return Err(pickling("PickleBuffer can only be pickled with protocol >= 5"));
        }
        let buffer = object.buffer()?;
        if !buffer.is_contiguous() {
            return Err(pickling("PickleBuffer can not be pickled when pointing to a non-contiguous buffer"));
        }
        let (object, view) = (object.as_value(), Value::from(buffer));
        let is_readonly = buffer::is_readonly(&view)?;
        if let Some(callback) = &self.settings.buffer_callback
            && !ops::truth(&ops::call(callback, [object])?)?
        {
            self.out.op(opcode::NEXT_BUFFER);
            if is_readonly {
                self.out.op(opcode::READONLY_BUFFER);
            }
            return Ok(());
        }
        let content = BytesLike::of(&view)?;
        if is_readonly { self.bytes_data(object, &content.bytes()) } else { self.array_data(object, &content.bytes()) }
    }
}

#[cold]
fn too_long(kind: &str) -> Raised {
    error!(OverflowError, "serializing a {kind} larger than 4 GiB requires pickle protocol 4 or higher")
}

/// `raw-unicode-escape`, also for what would end the line or a file in text mode.
fn escaped(text: &Str) -> Vec<u8> {
    let mut line = Vec::with_capacity(text.len());
    for point in text.code_points() {
        match point {
            0x1_0000.. => line.extend(format!("\\U{point:08x}").bytes()),
            0 | 0x0A | 0x0D | 0x1A | 0x5C | 0x100.. => line.extend(format!("\\u{point:04x}").bytes()),
            _ => line.push(point as u8),
        }
    }
    line
}
