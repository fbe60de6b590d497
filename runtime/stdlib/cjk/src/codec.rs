//! A codec: its loops over whole texts, with what happens at an error.

use std::ops::Range;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::exec::interrupt;
use ophid_runtime::import;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::str::{TextBuffer, code_points};

use crate::scheme::{Decoded, Scheme};
use crate::shifting::{self, Set, State};

pub static CODEC: TypeDef = TypeDef::of::<Codec>("_multibytecodec.MultibyteCodec").members(&[methods::MEMBERS]);

const ILLEGAL: &str = "illegal multibyte sequence";

#[derive(Clone, Copy, Trace, Payload)]
#[payload(CODEC)]
pub struct Codec {
    pub name: &'static str,
    #[untraced]
    pub scheme: Scheme,
}

/// Input that could not be converted.
struct Failure<'a> {
    class: &'static TypeDef,
    input: &'a Value,
    range: Range<usize>,
    reason: &'static str,
}

impl Codec {
    /// What the handler named `errors` puts in the failure's place, and where to go on.
    fn recover(&self, failure: Failure, errors: &str) -> PyResult<(Value, usize)> {
        let Failure { class, input, range, reason } = failure;
        let is_encoding = input.downcast::<Str>().is_some();
        match errors {
            "ignore" => return Ok(("".into(), range.end)),
            "replace" => return Ok((if is_encoding { "?" } else { "\u{FFFD}" }.into(), range.end)),
            _ => interrupt::poll()?,
        }
        let handler = ops::call_method(&import::module("_codecs")?, name!("lookup_error"), [&errors.into()])?;
        let args = [&self.name.into(), input, &range.start.into(), &range.end.into(), &reason.into()];
        let answer = ops::call(&handler, [&ops::call(class.class().as_value(), args)?])?;
        let is_replacement =
            |new: &Value| new.downcast::<Str>().is_some() || is_encoding && new.downcast::<Bytes>().is_some();
        let (new, position) = match answer.downcast::<Tuple>().map(|pair| pair.as_slice()) {
            Some([new, position]) if is_replacement(new) && IntRef::of(position).is_some() => {
                (new, ops::to_index(position, None)?)
            }
            _ => fail!(
                TypeError,
                "{} error handler must return (str, int) tuple",
                if is_encoding { "encoding" } else { "decoding" }
            ),
        };
        let length = ops::len(input)? as i64;
        match if position < 0 { position + length } else { position } {
            position if (0..=length).contains(&position) => Ok((new.clone(), position as usize)),
            position => fail!(IndexError, "position {position} from error handler out of bounds"),
        }
    }

    pub fn encode(&self, state: &mut State, text: &Obj<Str>, errors: &str, output: &mut Vec<u8>) -> PyResult<()> {
        let mut start = 0;
        loop {
            let mut points = code_points(&text.as_bytes()[text.byte_offset(start)..]);
            let Some(done) = points.position(|point| self.scheme.encode(state, point, output).is_none()) else {
                return Ok(());
            };
            let range = start + done..start + done + 1;
            let replacement;
            (replacement, start) = self.recover(
                Failure { class: &exc::UnicodeEncodeError, input: text.as_value(), range, reason: ILLEGAL },
                errors,
            )?;
            match replacement.downcast::<Str>() {
                Some(replacement) => self.encode(state, replacement, "strict", output)?,
                None => output.extend_from_slice(&BytesLike::of(&replacement)?.bytes()),
            }
        }
    }

    /// Shifts back to ASCII.
    pub fn finish(&self, state: &mut State, output: &mut Vec<u8>) {
        shifting::select(self.scheme, state, Set::Ascii, output);
    }

    /// The text, and the number of bytes used. Unless `is_final`, an incomplete character is left over.
    pub fn decode(&self, state: &mut State, bytes: &[u8], errors: &str, is_final: bool) -> PyResult<(Obj<Str>, usize)> {
        let (mut text, mut at, mut input) = (TextBuffer::with_capacity(bytes.len()), 0, None);
        while at < bytes.len() {
            let (size, reason) = match self.scheme.decode(state, &bytes[at..]) {
                Decoded::Character(point, size) => {
                    text.push(point);
                    (size, None)
                }
                Decoded::Shift(size) => (size, None),
                Decoded::Incomplete if !is_final => break,
                Decoded::Incomplete => (bytes.len() - at, Some("incomplete multibyte sequence")),
                Decoded::Illegal(size) => (size, Some(ILLEGAL)),
            };
            at += size;
            if let Some(reason) = reason {
                let input = input.get_or_insert_with(|| Bytes::from_slice(bytes).into());
                let replacement;
                (replacement, at) = self.recover(
                    Failure { class: &exc::UnicodeDecodeError, input, range: at - size..at, reason },
                    errors,
                )?;
                replacement.downcast::<Str>().inspect(|replacement| text.push_str(replacement));
            }
        }
        Ok((text.finish(), at))
    }
}

#[builtins("MultibyteCodec")]
mod methods {
    use super::*;

    /// The bytes for a text, and its length.
    #[def("encode(self, /, input, errors=None)")]
    fn encode(this: &Obj<Codec>, input: &Value, errors: Option<&str>) -> PyResult<(Obj<Bytes>, usize)> {
        let (text, mut state, mut output) = (crate::_multibytecodec::as_text(input)?, State::default(), Vec::new());
        this.encode(&mut state, &text, errors.unwrap_or("strict"), &mut output)?;
        this.finish(&mut state, &mut output);
        Ok((Bytes::from_vec(output), text.len()))
    }

    /// The text that bytes stand for, and their number.
    #[def("decode(self, /, input, errors=None)")]
    fn decode(this: &Obj<Codec>, input: BytesLike, errors: Option<&str>) -> PyResult<(Obj<Str>, usize)> {
        this.decode(&mut State::default(), &input.bytes(), errors.unwrap_or("strict"), true)
    }
}
