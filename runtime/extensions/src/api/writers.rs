//! `PyUnicodeWriter`, which builds a string in steps.
#![allow(unsafe_code)]

use ophid_runtime::types::str::TextBuffer;

use super::{formatting, strings};
use crate::abi::Variadic;
use crate::boundary::slice;
use crate::prelude::*;

type Writer = TextBuffer;

fn write_points(writer: &mut Writer, points: &[u32]) -> PyResult<()> {
    let text = strings::from_points(points.iter().copied())?;
    strings::string(&text).map(|text| text.code_points().for_each(|point| writer.push(point)))
}

#[exported]
mod functions {
    use super::*;

    fn PyUnicodeWriter_Create(length: isize) -> PyResult<*mut Writer> {
        let length = usize::try_from(length).map_err(|_| error!(ValueError, "length must be positive"))?;
        Ok(Box::into_raw(Box::new(Writer::with_capacity(length.min(1 << 20)))))
    }

    fn PyUnicodeWriter_Discard(_writer: Option<Box<Writer>>) {}

    #[expect(clippy::boxed_local, reason = "C gives the box back")]
    fn PyUnicodeWriter_Finish(writer: Box<Writer>) -> PyResult<Obj<Str>> {
        writer.try_finish()
    }

    fn PyUnicodeWriter_WriteChar(writer: &mut Writer, point: u32) -> PyResult<()> {
        if point > char::MAX.into() {
            fail!(ValueError, "character must be in range(0x110000)");
        }
        writer.push(point);
        Ok(())
    }

    fn PyUnicodeWriter_WriteUTF8(writer: &mut Writer, text: CText, size: isize) -> PyResult<()> {
        // SAFETY: they come from C.
        let bytes = if size < 0 { text.bytes() } else { unsafe { slice(text.pointer(), size) }? };
        match std::str::from_utf8(bytes) {
            Ok(text) => writer.push_text(text),
            Err(_) => writer.push_str(&*ophid_runtime::codecs::decode(bytes, "utf-8", "strict")?),
        }
        Ok(())
    }

    fn PyUnicodeWriter_WriteASCII(writer: &mut Writer, text: CText, size: isize) -> c_int {
        PyUnicodeWriter_WriteUTF8(writer, text, size)
    }

    fn PyUnicodeWriter_WriteWideChar(writer: &mut Writer, start: *const u32, length: isize) -> PyResult<()> {
        // SAFETY: they come from C.
        write_points(writer, unsafe { strings::wide(start, length.max(-1)) }?)
    }

    fn PyUnicodeWriter_WriteUCS4(writer: &mut Writer, points: &[u32]) -> PyResult<()> {
        write_points(writer, points)
    }

    fn PyUnicodeWriter_WriteStr(writer: &mut Writer, object: &Value) -> PyResult<()> {
        writer.try_push_str(&*ops::str(object)?)
    }

    fn PyUnicodeWriter_WriteRepr(writer: &mut Writer, object: &Value) -> PyResult<()> {
        writer.try_push_str(&*ops::repr(object)?)
    }

    fn PyUnicodeWriter_WriteSubstring(writer: &mut Writer, text: &Obj<Str>, start: usize, stop: usize) -> PyResult<()> {
        if start > stop || stop > text.len() {
            fail!(ValueError, "invalid start or end argument");
        }
        writer.push_bytes(&text.as_bytes()[text.byte_offset(start)..text.byte_offset(stop)]);
        Ok(())
    }

    fn ophid_format_to_writer(writer: &mut Writer, format: &CStr, mut rest: Variadic) -> PyResult<()> {
        writer.try_push_str(&*formatting::text(format, &mut rest)?)
    }
}
