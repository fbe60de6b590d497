//! Builds a string piece by piece.

use std::fmt;

use crate::prelude::*;

/// Holds generalised UTF-8. `write!` appends to it, and cannot fail.
#[derive(Default)]
pub struct TextBuffer(Vec<u8>);

impl TextBuffer {
    pub fn with_capacity(bytes: usize) -> Self {
        TextBuffer(Vec::with_capacity(bytes))
    }

    /// Any code point, a surrogate too.
    #[inline]
    pub fn push(&mut self, point: u32) {
        let continuation = |shift: u32| 0x80 | (point >> shift & 0x3F) as u8;
        match point {
            ..0x80 => self.0.push(point as u8),
            0x80..0x800 => self.0.extend([0xC0 | (point >> 6) as u8, continuation(0)]),
            0x800..0x1_0000 => self.0.extend([0xE0 | (point >> 12) as u8, continuation(6), continuation(0)]),
            _ => self.0.extend([0xF0 | (point >> 18) as u8, continuation(12), continuation(6), continuation(0)]),
        }
    }

    /// The shortest of `\xhh`, `\uhhhh` and `\Uhhhhhhhh`.
    pub fn push_escape(&mut self, point: u32) {
        match point {
            ..0x100 => write!(self, "\\x{point:02x}"),
            0x100..0x1_0000 => write!(self, "\\u{point:04x}"),
            _ => write!(self, "\\U{point:08x}"),
        }
    }

    /// The quotation mark that `repr` puts around this content.
    pub fn quote_for(content: &[u8]) -> u8 {
        if content.contains(&b'\'') && !content.contains(&b'"') { b'"' } else { b'\'' }
    }

    /// A character as it stands in a literal. Without `allows_unicode`, all beyond ASCII is escaped.
    #[inline]
    pub fn push_quoted(&mut self, point: u32, quote: Option<u8>, allows_unicode: bool) {
        match u8::try_from(point) {
            Ok(byte) if byte == b'\\' || Some(byte) == quote => self.0.extend([b'\\', byte]),
            Ok(byte @ b' '..=b'~') => self.0.push(byte),
            Ok(b'\t') => self.push_text("\\t"),
            Ok(b'\n') => self.push_text("\\n"),
            Ok(b'\r') => self.push_text("\\r"),
            _ if allows_unicode && super::unicode::is_printable(point) => self.push(point),
            _ => self.push_escape(point),
        }
    }

    #[inline]
    pub fn push_text(&mut self, text: &str) {
        self.0.extend_from_slice(text.as_bytes());
    }

    #[inline]
    pub fn push_str(&mut self, text: &Str) {
        self.0.extend_from_slice(text.as_bytes());
    }

    /// Makes room for so many bytes and a few marks after them, or raises `MemoryError`.
    #[inline]
    pub fn try_reserve(&mut self, bytes: usize) -> PyResult<()> {
        crate::memory::try_reserve(&mut self.0, bytes.saturating_add(8))
    }

    /// [`TextBuffer::push_str`] for a text of any length.
    #[inline]
    pub fn try_push_str(&mut self, text: &Str) -> PyResult<()> {
        self.try_reserve(text.as_bytes().len()).map(|()| self.push_str(text))
    }

    /// Whole characters in generalised UTF-8.
    #[inline]
    pub fn push_bytes(&mut self, text: &[u8]) {
        self.0.extend_from_slice(text);
    }

    pub fn write_fmt(&mut self, text: fmt::Arguments) {
        std::io::Write::write_fmt(&mut self.0, text).expect("a vector takes whatever is written");
    }

    #[inline]
    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.0
    }

    #[inline]
    pub fn finish(self) -> Obj<Str> {
        Str::from_bytes(&self.0)
    }

    /// [`TextBuffer::finish`] for a text of any length.
    #[inline]
    pub fn try_finish(self) -> PyResult<Obj<Str>> {
        Str::ensure_room(self.0.len()).map(|()| self.finish())
    }
}

impl From<TextBuffer> for Value {
    #[inline]
    fn from(buffer: TextBuffer) -> Value {
        buffer.finish().into()
    }
}
