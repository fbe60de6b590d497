//! Between an array and lists, bytes, text and files.

use ophid_runtime::buffer::{self, Buffer};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::str::TextBuffer;

use super::Array;

/// A file is written in pieces of this many bytes.
const BLOCK: usize = 1 << 16;

impl Array {
    pub(super) fn swap_bytes(&self) -> PyResult<()> {
        self.store.write().map(|mut bytes| bytes.chunks_mut(self.item_size()).for_each(<[u8]>::reverse))
    }

    pub(super) fn to_list(&self) -> PyResult {
        self.items(0).collect::<PyResult<Vec<_>>>().map(Value::from)
    }

    fn require_text(&self, method: &str) -> PyResult<()> {
        if !self.holds_text() {
            fail!(ValueError, "{method}() may only be called on unicode type arrays ('u' or 'w')");
        }
        Ok(())
    }
}

#[builtins("array")]
pub(super) mod methods {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Array>) -> PyResult<TextBuffer> {
        let mut output = TextBuffer::default();
        write!(output, "{}('{}'", this.as_value().class().name(), this.typecode);
        if !this.store.is_empty() {
            write!(
                output,
                ", {}",
                ops::repr(&if this.holds_text() { to_text(this)?.into() } else { this.to_list()? })?
            );
        }
        output.push_text(")");
        Ok(output)
    }

    /// Return the items in a list.
    #[def("tolist(self, /)")]
    fn to_list(this: &Obj<Array>) -> PyResult {
        this.to_list()
    }

    /// Add all the items of a list, or none if one does not fit.
    #[def("fromlist(self, list, /)")]
    fn from_list(this: &Obj<Array>, list: &Value) -> PyResult<()> {
        let Some(list) = list.downcast::<List>() else { fail!(TypeError, "arg must be list") };
        let (length, mut bytes) = (list.len(), Vec::new());
        for item in list.iter() {
            bytes.extend_from_slice(&this.pack(&item)?[..this.item_size()]);
            if list.len() != length {
                fail!(RuntimeError, "list changed size during iteration");
            }
        }
        this.store.append(&bytes)
    }

    /// Return the items as the machine stores them.
    #[def("tobytes(self, /)")]
    fn to_bytes(this: &Obj<Array>) -> Obj<Bytes> {
        Bytes::from_slice(&this.bytes())
    }

    /// Add items that are given as the machine stores them.
    #[def("frombytes(self, buffer, /)")]
    fn from_bytes(this: &Obj<Array>, source: &Value) -> PyResult<()> {
        let source_bytes = buffer::BytesLike::of(source)?;
        if source_bytes.item_size() != 1 {
            fail!(TypeError, "a bytes-like object is required");
        }
        this.push_bytes(&source_bytes.bytes())
    }

    /// Return the characters as a string.
    #[def("tounicode(self, /)")]
    fn to_text(this: &Obj<Array>) -> PyResult<TextBuffer> {
        this.require_text("tounicode")?;
        let mut text = TextBuffer::with_capacity(this.len());
        for item in this.items(0) {
            item?.downcast::<Str>().inspect(|character| text.push_str(character));
        }
        Ok(text)
    }

    /// Add the characters of a string.
    #[def("fromunicode(self, ustr, /)")]
    fn from_text(this: &Obj<Array>, text: &Obj<Str>) -> PyResult<()> {
        this.require_text("fromunicode")?;
        this.push_text(text)
    }

    /// Write the items to a binary file.
    #[def("tofile(self, f, /)")]
    fn to_file(this: &Obj<Array>, file: &Value) -> PyResult<()> {
        for index in 0..this.store.len().div_ceil(BLOCK) {
            let Some(block) = this.bytes().chunks(BLOCK).nth(index).map(Bytes::from_slice) else { break };
            ops::call_method(file, name!("write"), [block.as_value()])?;
        }
        Ok(())
    }

    /// Add n items from a binary file.
    #[def("fromfile(self, f, n, /)")]
    fn from_file(this: &Obj<Array>, file: &Value, count: i64) -> PyResult<()> {
        if count < 0 {
            fail!(ValueError, "negative count");
        }
        let size = count.checked_mul(this.item_size() as i64).ok_or_else(exceptions::memory_error)?;
        let Ok(bytes) = ops::call_method(file, name!("read"), [&size.into()])?.into_obj::<Bytes>() else {
            fail!(TypeError, "read() didn't return bytes")
        };
        this.push_bytes(bytes.as_slice())?;
        if bytes.as_slice().len() as i64 != size {
            fail!(EOFError, "read() didn't return enough bytes");
        }
        Ok(())
    }

    /// Reverse the bytes of each item.
    #[def("byteswap(self, /)")]
    fn swap_bytes(this: &Obj<Array>) -> PyResult<()> {
        this.swap_bytes()
    }

    /// Return the address and the number of the items.
    #[def("buffer_info(self, /)")]
    fn buffer_info(this: &Obj<Array>) -> (usize, usize) {
        (if this.store.is_empty() { 0 } else { this.bytes().as_ptr().addr() }, this.len())
    }

    /// Return a view of the items.
    #[def("__buffer__(self, flags, /)")]
    fn lend(this: &Obj<Array>, _flags: i64) -> Buffer {
        Buffer::export(this, this.format)
    }

    /// Release a view of the items.
    #[def("__release_buffer__(self, buffer, /)")]
    fn release(this: &Value, view: &Value) -> PyResult<()> {
        buffer::release_view(this, view)
    }

    /// Return its size in memory, in bytes.
    #[def("__sizeof__(self, /)")]
    fn size(this: &Obj<Array>) -> usize {
        size_of::<Value>() + size_of::<Array>() + this.store.capacity()
    }
}
