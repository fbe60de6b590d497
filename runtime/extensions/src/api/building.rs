//! `Py_BuildValue`
#![allow(unsafe_code)]

use ophid_runtime::types::complex::Complex;

use super::floats::Pair;
use super::lists::list_of;
use super::strings;
use super::tuples::tuple_of;
use crate::abi::Variadic;
use crate::boundary::{failure, required, slice};
use crate::mirror::{give, numbers, text};
use crate::prelude::*;

/// How many values a format makes.
pub fn count(format: &[u8]) -> usize {
    let mut depth = 0;
    let starts = |letter: &&u8| {
        let is_start = depth == 0 && !b"#&,: \t".contains(letter);
        depth += i32::from(b"([{".contains(letter)) - i32::from(b")]}".contains(letter));
        is_start
    };
    format.iter().filter(starts).count()
}

struct Builder<'a> {
    format: &'a [u8],
    rest: &'a mut Variadic,
}

impl Builder<'_> {
    fn accept(&mut self, letter: u8) -> bool {
        self.format.first() == Some(&letter) && self.format.split_off_first().is_some()
    }

    /// It reads all the arguments even after a failure, since some are references to give up.
    fn until(&mut self, end: Option<u8>) -> PyResult<Vec<Owned>> {
        let (mut items, mut first_error) = (Vec::new(), None);
        loop {
            match self.format.split_off_first().copied() {
                letter if letter == end => {
                    return first_error.map_or(Ok(items), |error| Err(exceptions::restore(error)));
                }
                None => fail!(SystemError, "unmatched paren in format"),
                Some(b',' | b':' | b' ' | b'\t') => {}
                Some(letter) => match self.item(letter).map_err(Raised::catch) {
                    Ok(item) => items.push(item),
                    Err(error) => first_error = first_error.or(Some(error)),
                },
            }
        }
    }

    fn text(&mut self, letter: u8) -> PyResult<Owned> {
        let (start, length) =
            (self.rest.pointer::<CText>(), if self.accept(b'#') { self.rest.long() as isize } else { -1 });
        // SAFETY: the format says so.
        unsafe {
            let bytes = || if length < 0 { Ok(start.bytes()) } else { slice(start.pointer(), length) };
            match letter {
                _ if start.pointer().is_null() => Ok(mirror_of(&Value::NONE)),
                b'y' => bytes().map(text::new_bytes),
                b'u' => strings::from_points(strings::wide(start.pointer().cast(), length.max(-1))?.iter().copied()),
                _ => strings::from_utf8(bytes()?),
            }
        }
    }

    fn item(&mut self, letter: u8) -> PyResult<Owned> {
        Ok(match letter {
            b'(' => tuple_of(self.until(Some(b')'))?.into_iter().map(Some)),
            b'[' => list_of(self.until(Some(b']'))?.into_iter().map(Some)),
            b'{' => {
                let (items, dict) = (self.until(Some(b'}'))?, Dict::new());
                for pair in items.chunks(2) {
                    let [key, value] = pair else { fail!(SystemError, "Bad dict format") };
                    dict.insert(&value_of(key)?, value_of(value)?)?;
                }
                give(dict.into())
            }
            b'b' | b'B' | b'h' | b'i' => numbers::from_word(self.rest.int().into()),
            b'H' | b'I' => numbers::from_word(self.rest.int().cast_unsigned().into()),
            b'l' | b'L' | b'n' => numbers::from_word(self.rest.long()),
            b'k' | b'K' => numbers::from_unsigned(self.rest.long().cast_unsigned()),
            b'p' => give((self.rest.int() != 0).into()),
            b'f' | b'd' => numbers::from_float(self.rest.double()),
            b'D' => {
                let &Pair(real, imag) = self.rest.pointer();
                give(Value::new(Complex { real, imag }))
            }
            b'c' => text::new_bytes(&[self.rest.int() as u8]),
            b'C' => strings::from_points(std::iter::once(self.rest.int().cast_unsigned()))?,
            b's' | b'z' | b'U' | b'y' | b'u' => self.text(letter)?,
            b'O' | b'S' | b'N' if self.accept(b'&') => {
                let convert: extern "C" fn(*mut c_void) -> Option<Owned> = self.rest.pointer();
                convert(self.rest.pointer()).ok_or_else(failure)?
            }
            b'O' | b'S' => required(self.rest.pointer::<Option<&Object>>())?.to_owned(),
            b'N' => required(self.rest.pointer())?,
            _ => fail!(SystemError, "bad format char passed to Py_BuildValue"),
        })
    }
}

pub fn build_all(format: &[u8], rest: &mut Variadic) -> PyResult<Vec<Owned>> {
    Builder { format, rest }.until(None)
}

#[exported]
mod functions {
    use super::*;

    fn ophid_build_value(format: &CStr, mut rest: Variadic) -> PyResult<Owned> {
        let mut items = build_all(format.to_bytes(), &mut rest)?;
        Ok(if items.len() > 1 {
            tuple_of(items.into_iter().map(Some))
        } else {
            items.pop().unwrap_or_else(|| mirror_of(&Value::NONE))
        })
    }
}
