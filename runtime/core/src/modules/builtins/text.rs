//! The built-in functions for characters.

#[crate::builtins]
pub(super) mod functions {
    use crate::prelude::*;
    use crate::types::bytearray::ByteArray;
    use crate::types::bytes::Bytes;

    /// Return the string of one character that has this code point.
    #[def("chr(i, /)")]
    fn chr(point: &Value) -> PyResult<Obj<Str>> {
        let character = u32::try_from(ops::to_index(point, None)?).ok().and_then(Str::from_code_point);
        character.ok_or_else(|| error!(ValueError, "chr() arg not in range(0x110000)"))
    }

    /// Return the code point of one character, or the value of one byte.
    #[def("ord(character, /)")]
    fn ord(character: &Value) -> PyResult<u32> {
        let (first, length) = if let Some(text) = character.downcast::<Str>() {
            (text.as_code_point(), text.len())
        } else if let Some(bytes) = character.downcast::<Bytes>() {
            (bytes.get(0).map(u32::from), bytes.as_slice().len())
        } else if let Some(array) = character.downcast::<ByteArray>() {
            (array.get(0).map(u32::from), array.read().len())
        } else {
            fail!(TypeError, "ord() expected string of length 1, but {} found", character.type_name());
        };
        first
            .filter(|_| length == 1)
            .ok_or_else(|| error!(TypeError, "ord() expected a character, but string of length {length} found"))
    }

    /// Return the repr of an object, with escapes for all that is not ASCII.
    #[def("ascii(obj, /)")]
    fn ascii(object: &Value) -> PyResult<Obj<Str>> {
        ops::ascii(object)
    }
}
