//! The loop that every encoder shares, with what happens at an error.

use std::ops::Range;

use super::handlers::{self, Replacement, Standard};
use super::registry;
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::str::code_points;

#[derive(Clone, Copy)]
pub(super) struct Encoder<'a> {
    pub text: &'a Obj<Str>,
    pub errors: &'a str,
    pub encoding: &'static str,
    /// The bytes in a code unit.
    pub unit: usize,
}

/// Appends the encoding of a code point. `false` if there is none.
type Put<'a> = &'a dyn Fn(u32, &mut Vec<u8>) -> PyResult<bool>;

impl Encoder<'_> {
    pub fn utf8(self) -> PyResult<Vec<u8>> {
        self.run(Vec::new(), "surrogates not allowed", &|point, output| {
            Ok(char::from_u32(point).map(|valid| output.extend(valid.encode_utf8(&mut [0; 4]).bytes())).is_some())
        })
    }

    /// Each code point under `limit` is its own byte.
    pub fn below(self, limit: u32, reason: &str) -> PyResult<Vec<u8>> {
        self.run(Vec::new(), reason, &|point, output| Ok((point < limit).then(|| output.push(point as u8)).is_some()))
    }

    pub fn run(self, mut output: Vec<u8>, reason: &str, put: Put) -> PyResult<Vec<u8>> {
        crate::memory::try_reserve(&mut output, self.text.len() * self.unit)?;
        let (mut index, mut exception) = (0, None);
        let mut points = self.points_from(0);
        while let Some(point) = points.next() {
            if put(point, &mut output)? {
                index += 1;
                continue;
            }
            let mut end = index + 1;
            // Only the encodings that work in bytes report a whole run at once.
            while let Some(next) = points.next().filter(|_| self.unit == 1)
                && !put(next, &mut Vec::new())?
            {
                end += 1;
            }
            let (replacement, resume) = self.recover(&mut exception, index..end, reason)?;
            if !self.substitute(replacement, &mut output, put)? {
                return Err(exceptions::raise_value(&self.describe(&mut exception, index..end, reason)?, &[]));
            }
            (index, points) = (resume, self.points_from(resume));
        }
        Ok(output)
    }

    fn points_from(&self, index: usize) -> impl Iterator<Item = u32> + Clone {
        code_points(&self.text.as_bytes()[self.text.byte_offset(index)..])
    }

    fn describe(self, exception: &mut Option<Value>, range: Range<usize>, reason: &str) -> PyResult {
        handlers::describe(exception, &exc::UnicodeEncodeError, self.encoding, || self.text.to_value(), range, reason)
    }

    /// What takes the place of some characters, and where to go on.
    fn recover(
        self,
        exception: &mut Option<Value>,
        range: Range<usize>,
        reason: &str,
    ) -> PyResult<(Replacement, usize)> {
        if let Some(handler) = Standard::named(self.errors) {
            let mut points: Vec<_> = self.points_from(range.start).take(range.len()).collect();
            if handler == Standard::SurrogateEscape {
                points
                    .truncate(points.iter().take_while(|point| handlers::ESCAPED_BYTES.contains(point)).count().max(1));
            }
            if let Some(replacement) = handler.encode(&points, self.encoding) {
                return Ok((replacement, range.start + points.len()));
            }
        }
        let handler = registry::error_handler(self.errors)?;
        let answer = ops::call(&handler, [&self.describe(exception, range, reason)?])?;
        let understood = handlers::pair(&answer).and_then(|(new, resume)| {
            let bytes = || Some(Replacement::Bytes(new.downcast::<Bytes>()?.as_slice().to_vec()));
            Some((new.downcast().cloned().map(Replacement::Text).or_else(bytes)?, resume))
        });
        let Some((replacement, resume)) = understood else {
            fail!(TypeError, "encoding error handler must return (str/bytes, int) tuple");
        };
        Ok((replacement, handlers::resume_position(resume, self.text.len())?))
    }

    /// `false` if the replacement cannot be encoded either.
    fn substitute(self, replacement: Replacement, output: &mut Vec<u8>, put: Put) -> PyResult<bool> {
        match replacement {
            Replacement::Bytes(bytes) => {
                output.extend_from_slice(&bytes);
                Ok(bytes.len().is_multiple_of(self.unit))
            }
            Replacement::Text(text) if self.encoding.starts_with("utf") && !text.is_ascii() => Ok(false),
            Replacement::Text(text) => text.code_points().try_fold(true, |fits, point| Ok(fits && put(point, output)?)),
        }
    }
}
