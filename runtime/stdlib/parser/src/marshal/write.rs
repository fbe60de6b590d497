//! From values to bytes.

use std::collections::HashMap;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::exec::stack;
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::Code;
use ophid_runtime::types::complex::Complex;
use ophid_runtime::types::float;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::set::{FROZENSET, SET};
use ophid_runtime::types::slice::Slice;

use super::{DIGIT_BITS, MAX_DEPTH, NUMBERED, seal};

pub fn all(value: &Value, version: i64, allow_code: bool) -> PyResult<Vec<u8>> {
    let mut writer = Writer { out: Vec::new(), version, allow_code, numbers: HashMap::new(), depth: 0 };
    writer.value(value).map(|()| writer.out)
}

struct Writer {
    out: Vec<u8>,
    version: i64,
    allow_code: bool,
    /// By identity, which holding the object keeps from being reused.
    numbers: HashMap<u64, (usize, Value)>,
    depth: usize,
}

impl Writer {
    fn counted(&mut self, tag: u8, count: impl TryInto<i32>) -> PyResult<()> {
        self.out.push(tag);
        self.out.extend(count.try_into().map_err(|_| error!(ValueError, "unmarshallable object"))?.to_le_bytes());
        Ok(())
    }

    fn bytes(&mut self, tag: u8, bytes: &[u8]) -> PyResult<()> {
        self.counted(tag, bytes.len()).map(|()| self.out.extend_from_slice(bytes))
    }

    fn items(&mut self, tag: u8, items: &[Value]) -> PyResult<()> {
        self.counted(tag, items.len())?;
        items.iter().try_for_each(|item| self.value(item))
    }

    fn floats(&mut self, tag: u8, parts: &[f64]) {
        self.out.push(tag);
        self.out.extend(parts.iter().flat_map(|part| part.to_le_bytes()));
    }

    fn value(&mut self, value: &Value) -> PyResult<()> {
        stack::check(" while marshalling")?;
        if self.depth == MAX_DEPTH {
            fail!(ValueError, "object too deeply nested to marshal");
        }
        let stop = exc::StopIteration.class().to_value();
        let singletons =
            [(Value::NONE, b'N'), (Value::TRUE, b'T'), (Value::FALSE, b'F'), (Value::ELLIPSIS, b'.'), (stop, b'S')];
        if let Some((_, tag)) = singletons.iter().find(|(known, _)| known.is(value)) {
            self.out.push(*tag);
            return Ok(());
        } else if let Some(&(number, _)) = self.numbers.get(&value.identity()) {
            return self.counted(b'r', number);
        }
        let (start, is_numbered) = (self.out.len(), self.version >= 3 && value.is_heap());
        if is_numbered {
            self.numbers.insert(value.identity(), (self.numbers.len(), value.clone()));
        }
        self.depth += 1;
        self.content(value)?;
        self.depth -= 1;
        self.out[start] |= if is_numbered { NUMBERED } else { 0 };
        Ok(())
    }

    fn content(&mut self, value: &Value) -> PyResult<()> {
        match value {
            _ if let Some(int) = IntRef::exact(value) => self.int(int)?,
            _ if let Some(float) = float::exact(value) => self.floats(b'g', &[float]),
            _ if let Some(complex) = value.exact::<Complex>() => self.floats(b'y', &[complex.real, complex.imag]),
            _ if let Some(text) = value.exact::<Str>() => self.bytes(b'u', text.as_bytes())?,
            _ if let Some(tuple) = value.exact::<Tuple>() => self.items(b'(', tuple)?,
            _ if let Some(list) = value.exact::<List>() => self.items(b'[', &list.to_vec())?,
            _ if SET.class().is(&value.class()) => self.items(b'<', &ops::to_vec(value)?)?,
            _ if FROZENSET.class().is(&value.class()) => self.items(b'>', &ops::to_vec(value)?)?,
            _ if let Some(dict) = value.exact::<Dict>() => {
                self.out.push(b'{');
                dict.copy()
                    .items()
                    .try_for_each(|item| self.value(&item.key).and_then(|()| self.value(&item.value)))?;
                self.out.push(b'0');
            }
            _ if let Some(slice) = value.exact::<Slice>().filter(|_| self.version >= 5) => {
                self.out.push(b':');
                [&slice.start, &slice.stop, &slice.step].into_iter().try_for_each(|part| self.value(part))?;
            }
            _ if let Some(code) = value.exact::<Code>() => self.code(code)?,
            _ if let Some(buffer) = BytesLike::find(value)? => self.bytes(b's', &buffer.bytes())?,
            _ => fail!(ValueError, "unmarshallable object"),
        }
        Ok(())
    }

    fn int(&mut self, int: IntRef) -> PyResult<()> {
        if let Some(small) = int.to_i64().and_then(|int| i32::try_from(int).ok()) {
            return self.counted(b'i', small);
        }
        let (big, count) = (int.to_big(), int.bit_length().div_ceil(DIGIT_BITS as u64));
        self.counted(b'l', if int.is_negative() { -(count as i64) } else { count as i64 })?;
        for first in (0..count).map(|digit| digit * DIGIT_BITS as u64) {
            let bits = (0..DIGIT_BITS).map(|bit| u16::from(big.magnitude().bit(first + bit as u64)) << bit);
            self.out.extend(bits.sum::<u16>().to_le_bytes());
        }
        Ok(())
    }

    fn code(&mut self, code: &Code) -> PyResult<()> {
        if !self.allow_code {
            fail!(ValueError, "marshalling code objects is disallowed");
        }
        let Some(bytecode) = ophid_eval::encoded(code) else {
            fail!(
                ValueError,
                "unmarshallable object: {} is compiled to machine code, or pieced together",
                code.qualname
            )
        };
        self.bytes(b'O', bytecode)?;
        self.out.extend(seal(bytecode));
        self.value(code.filename.to_exact().as_value())
    }
}
