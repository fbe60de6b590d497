//! From bytes to values.

use ophid_runtime::codecs;
use ophid_runtime::exec::stack;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::complex::Complex;
use ophid_runtime::types::int::BigInt;
use ophid_runtime::types::set::{self, FROZENSET};
use ophid_runtime::types::slice::Slice;
use ophid_runtime::types::str::intern;

use super::{DIGIT_BITS, MAX_DEPTH, NUMBERED, seal};

/// Gives the next so many bytes, or fewer at the end.
type Input<'a> = &'a mut dyn FnMut(usize) -> PyResult<Vec<u8>>;

pub fn one(input: Input, allow_code: bool) -> PyResult {
    Reader { input, allow_code, numbered: Vec::new(), depth: 0 }.value()
}

struct Reader<'a> {
    input: Input<'a>,
    allow_code: bool,
    /// An immutable object is missing until it is complete.
    numbered: Vec<Option<Value>>,
    depth: usize,
}

fn bad(cause: &str) -> Raised {
    error!(ValueError, "bad marshal data ({cause})")
}

impl Reader<'_> {
    fn take(&mut self, count: usize) -> PyResult<Vec<u8>> {
        Some((self.input)(count)?)
            .filter(|bytes| bytes.len() == count)
            .ok_or_else(|| error!(EOFError, "marshal data too short"))
    }

    fn array<const N: usize>(&mut self) -> PyResult<[u8; N]> {
        self.take(N).map(|bytes| std::array::from_fn(|index| bytes[index]))
    }

    fn size(&mut self, is_short: bool) -> PyResult<usize> {
        let size = if is_short { self.array::<1>()?[0].into() } else { i32::from_le_bytes(self.array()?) };
        size.try_into().map_err(|_| bad("size out of range"))
    }

    fn bytes(&mut self, is_short: bool) -> PyResult<Vec<u8>> {
        self.size(is_short).and_then(|size| self.take(size))
    }

    fn items(&mut self, is_short: bool) -> PyResult<Vec<Value>> {
        (0..self.size(is_short)?).map(|_| self.value()).collect()
    }

    fn float(&mut self, is_text: bool) -> PyResult<f64> {
        if !is_text {
            return self.array().map(f64::from_le_bytes);
        }
        String::from_utf8_lossy(&self.bytes(true)?).parse().map_err(|_| bad("invalid float"))
    }

    fn big_int(&mut self) -> PyResult {
        let count = i32::from_le_bytes(self.array()?);
        let bytes = self.take(count.unsigned_abs() as usize * 2)?;
        let digits = bytes.chunks_exact(2).rev().map(|digit| u16::from_le_bytes([digit[0], digit[1]]));
        if digits.clone().any(|digit| digit >> DIGIT_BITS != 0) {
            return Err(bad("digit out of range in long"));
        }
        let octal: String = digits.map(|digit| format!("{digit:05o}")).collect();
        let size = BigInt::parse_bytes(octal.as_bytes(), 8).unwrap_or_default();
        Ok(if count < 0 { -size } else { size }.into())
    }

    fn value(&mut self) -> PyResult {
        self.value_or_end()?.ok_or_else(|| error!(TypeError, "NULL object in marshal data for object"))
    }

    fn value_or_end(&mut self) -> PyResult<Option<Value>> {
        stack::check(" while unmarshalling")?;
        let Some(&tag) = (self.input)(1)?.first() else { fail!(EOFError, "EOF read where object expected") };
        if tag & !NUMBERED == b'0' {
            return Ok(None);
        } else if self.depth == MAX_DEPTH {
            fail!(ValueError, "recursion limit exceeded");
        }
        let number = (tag & NUMBERED != 0).then_some(self.numbered.len());
        self.numbered.extend(number.map(|_| None));
        self.depth += 1;
        let value = self.content(tag & !NUMBERED, number)?;
        self.depth -= 1;
        self.remember(number, &value);
        Ok(Some(value))
    }

    fn remember(&mut self, number: Option<usize>, value: &Value) {
        number.into_iter().for_each(|number| self.numbered[number] = Some(value.clone()));
    }

    fn content(&mut self, tag: u8, number: Option<usize>) -> PyResult {
        Ok(match tag {
            b'N' => Value::NONE,
            b'T' | b'F' => (tag == b'T').into(),
            b'.' => Value::ELLIPSIS,
            b'S' => exc::StopIteration.class().to_value(),
            b'i' => i32::from_le_bytes(self.array()?).into(),
            b'I' => i64::from_le_bytes(self.array()?).into(),
            b'l' => self.big_int()?,
            b'f' | b'g' => self.float(tag == b'f')?.into(),
            b'x' | b'y' => Value::new(Complex { real: self.float(tag == b'x')?, imag: self.float(tag == b'x')? }),
            b's' => Bytes::from_vec(self.bytes(false)?).into(),
            b'u' | b't' | b'a' | b'A' | b'z' | b'Z' => {
                let text = codecs::decode(&self.bytes(matches!(tag, b'z' | b'Z'))?, "utf-8", "surrogatepass")?;
                if matches!(tag, b't' | b'A' | b'Z') { intern::object(&text) } else { text }.into()
            }
            b'(' | b')' => Tuple::from_vec(self.items(tag == b')')?).into(),
            b'<' => set::from_items(&self.items(false)?)?,
            b'>' => ops::call(FROZENSET.class().as_value(), [&self.items(false)?.into()])?,
            b'[' => {
                let list = List::from_vec(Vec::new());
                self.remember(number, list.as_value());
                list.extend_from_slice(&self.items(false)?);
                list.into()
            }
            b'{' => {
                let dict = Dict::new();
                self.remember(number, dict.as_value());
                while let Some(key) = self.value_or_end()? {
                    dict.insert(&key, self.value()?)?;
                }
                dict.into()
            }
            b':' => Value::new(Slice { start: self.value()?, stop: self.value()?, step: self.value()? }),
            b'r' => {
                let number = self.size(false)?;
                self.numbered.get(number).cloned().flatten().ok_or_else(|| bad("invalid reference"))?
            }
            b'c' | b'O' if !self.allow_code => fail!(ValueError, "unmarshalling code objects is disallowed"),
            b'c' => return Err(bad("CPython's bytecode cannot be run")),
            b'O' => self.code()?,
            _ => return Err(bad("unknown type code")),
        })
    }

    fn code(&mut self) -> PyResult {
        let bytecode = self.bytes(false)?;
        let is_intact = self.array()? == seal(&bytecode);
        match self.value()?.downcast() {
            Some(filename) if is_intact => ophid_eval::load_owned(&bytecode, filename).map(Value::from),
            _ => Err(bad("the code is damaged, or from another version")),
        }
    }
}
