//! The standard error handlers, for the built-in codecs and as the functions that `lookup_error` gives.

use std::ops::{Range, RangeInclusive};

use super::Codec;
use super::wide::ByteOrder;
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::str::{TextBuffer, code_points, unicode};

/// What `surrogateescape` makes of the bytes that are not ASCII.
pub(super) const ESCAPED_BYTES: RangeInclusive<u32> = 0xDC80..=0xDCFF;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standard {
    Strict,
    Ignore,
    Replace,
    XmlCharRefReplace,
    BackslashReplace,
    NameReplace,
    SurrogateEscape,
    SurrogatePass,
}

pub(super) enum Replacement {
    Text(Obj<Str>),
    Bytes(Vec<u8>),
}

impl Standard {
    pub fn named(name: &str) -> Option<Standard> {
        Some(match name {
            "strict" => Standard::Strict,
            "ignore" => Standard::Ignore,
            "replace" => Standard::Replace,
            "xmlcharrefreplace" => Standard::XmlCharRefReplace,
            "backslashreplace" => Standard::BackslashReplace,
            "namereplace" => Standard::NameReplace,
            "surrogateescape" => Standard::SurrogateEscape,
            "surrogatepass" => Standard::SurrogatePass,
            _ => return None,
        })
    }

    /// `None` if it cannot help.
    pub fn encode(self, points: &[u32], encoding: &str) -> Option<Replacement> {
        let (mut text, mut bytes) = (TextBuffer::default(), Vec::new());
        for &point in points {
            match self {
                Standard::Ignore => {}
                Standard::Replace => text.push_text("?"),
                Standard::XmlCharRefReplace => write!(text, "&#{point};"),
                Standard::BackslashReplace => text.push_escape(point),
                Standard::SurrogateEscape if ESCAPED_BYTES.contains(&point) => bytes.push(point as u8),
                Standard::SurrogatePass if unicode::is_surrogate(point) => match Codec::named(encoding)? {
                    Codec::Utf8 => bytes.extend(Str::from_code_point(point)?.as_bytes()),
                    Codec::Wide(width, order) => width.write(point, order.unwrap_or(ByteOrder::NATIVE), &mut bytes),
                    _ => return None,
                },
                _ => return None,
            }
        }
        Some(if bytes.is_empty() { Replacement::Text(text.finish()) } else { Replacement::Bytes(bytes) })
    }

    /// Replaces the first `size` bytes of `rest`, and gives the number that it took. `None` if it cannot help.
    pub fn decode(self, rest: &[u8], size: usize, encoding: &str, output: &mut TextBuffer) -> Option<usize> {
        match self {
            Standard::Ignore => {}
            Standard::Replace => output.push(0xFFFD),
            Standard::BackslashReplace => rest[..size].iter().for_each(|byte| output.push_escape((*byte).into())),
            Standard::SurrogateEscape => {
                let escaped = rest[..size].iter().take(4).take_while(|byte| !byte.is_ascii());
                escaped.clone().for_each(|byte| output.push(0xDC00 + u32::from(*byte)));
                return Some(escaped.count()).filter(|count| *count > 0);
            }
            Standard::SurrogatePass => {
                let (point, size) = match (Codec::named(encoding)?, rest) {
                    (Codec::Utf8, [0xED, 0xA0..=0xBF, 0x80..=0xBF, ..]) => (code_points(rest).next()?, 3),
                    (Codec::Wide(width, order), _) => {
                        (width.read(rest, order.unwrap_or(ByteOrder::NATIVE))?, width as usize)
                    }
                    _ => return None,
                };
                return unicode::is_surrogate(point).then(|| output.push(point)).map(|()| size);
            }
            _ => return None,
        }
        Some(size)
    }

    /// The handler as Python calls it.
    fn answer(self, error: &Value) -> PyResult<(Value, usize)> {
        use Standard::*;
        let encoding = || ops::str(&ops::get_attr(error, name!("encoding"))?).map(|name| name.to_string());
        let is_translation = error.is_instance(&exc::UnicodeTranslateError);
        let answer = if error.is_instance(&exc::UnicodeEncodeError)
            || is_translation && matches!(self, Ignore | Replace | BackslashReplace)
        {
            let text = subject::<Str>(error)?;
            let (start, end) = extent(error, text.len())?;
            let rest = code_points(&text.as_bytes()[text.byte_offset(start)..]);
            let points: Vec<_> = rest.take(end.saturating_sub(start)).collect();
            match self.encode(&points, &encoding()?) {
                _ if is_translation && self == Replace => Some(("\u{FFFD}".repeat(points.len()).into(), end)),
                Some(Replacement::Text(text)) => Some((text.into(), end)),
                Some(Replacement::Bytes(bytes)) => Some((Bytes::from_vec(bytes).into(), end)),
                None if self == NameReplace => Some((super::names::escape(&points)?.into(), end)),
                None => None,
            }
        } else if error.is_instance(&exc::UnicodeDecodeError) && !matches!(self, XmlCharRefReplace | NameReplace) {
            let (bytes, mut output) = (subject::<Bytes>(error)?, TextBuffer::default());
            let (start, end) = extent(error, bytes.as_slice().len())?;
            let used = self.decode(&bytes.as_slice()[start..], end.saturating_sub(start), &encoding()?, &mut output);
            used.map(|used| (output.into(), start.min(end) + used))
        } else {
            fail!(TypeError, "don't know how to handle {} in error callback", error.type_name());
        };
        answer.ok_or_else(|| exceptions::raise_value(error, &[]))
    }
}

/// Makes the exception for an error, or points the one that `known` holds at it.
pub(super) fn describe(
    known: &mut Option<Value>,
    class: &'static TypeDef,
    encoding: &str,
    whole: impl FnOnce() -> Value,
    range: Range<usize>,
    reason: &str,
) -> PyResult {
    let [start, end, reason] = [range.start.into(), range.end.into(), reason.into()];
    let Some(exception) = known else {
        let exception = ops::call(class.class().as_value(), [&encoding.into(), &whole(), &start, &end, &reason])?;
        return Ok(known.insert(exception).clone());
    };
    ops::set_attr(exception, name!("start"), &start)?;
    ops::set_attr(exception, name!("end"), &end)?;
    ops::set_attr(exception, name!("reason"), &reason)?;
    Ok(exception.clone())
}

/// The `object` of a Unicode error.
pub(super) fn subject<T: crate::memory::Payload>(error: &Value) -> PyResult<Obj<T>> {
    let expected = if T::def().name() == "str" { "string" } else { "bytes" };
    let object = error.downcast::<Exception>().and_then(|error| error.field(1)).unwrap_or_default();
    object.into_obj().map_err(|_| error!(TypeError, "UnicodeError 'object' attribute must be a {expected}"))
}

/// The `start` and `end` of a Unicode error, moved inside its object.
fn extent(error: &Value, length: usize) -> PyResult<(usize, usize)> {
    let read = |name| PyResult::Ok(ops::to_i64(&ops::get_attr(error, name)?)?.max(0) as usize);
    Ok((read(name!("start"))?.min(length.saturating_sub(1)), read(name!("end"))?.max(1).min(length)))
}

pub(super) fn pair(answer: &Value) -> Option<(&Value, &Value)> {
    match answer.downcast::<Tuple>()?.as_slice() {
        [first, second] => Some((first, second)),
        _ => None,
    }
}

pub(super) fn resume_position(position: &Value, length: usize) -> PyResult<usize> {
    let position = ops::to_i64(position)?;
    let position = if position < 0 { position + length as i64 } else { position };
    let inside = usize::try_from(position).ok().filter(|position| *position <= length);
    inside.ok_or_else(|| error!(IndexError, "position {position} from error handler out of bounds"))
}

/// Each is registered under its name without `_errors`.
#[builtins]
pub(super) mod functions {
    use super::*;

    /// Raise the error.
    #[def("strict_errors(error, /)")]
    fn strict(error: &Value) -> PyResult {
        if error.downcast::<Exception>().is_none() {
            fail!(TypeError, "codec must pass exception instance");
        }
        Err(exceptions::raise_value(error, &[]))
    }

    /// Leave out the faulty data.
    #[def("ignore_errors(error, /)")]
    fn ignore(error: &Value) -> PyResult<(Value, usize)> {
        Standard::Ignore.answer(error)
    }

    /// Put a marker in place of the faulty data.
    #[def("replace_errors(error, /)")]
    fn replace(error: &Value) -> PyResult<(Value, usize)> {
        Standard::Replace.answer(error)
    }

    /// Put an XML character reference in place of each faulty character.
    #[def("xmlcharrefreplace_errors(error, /)")]
    fn xml(error: &Value) -> PyResult<(Value, usize)> {
        Standard::XmlCharRefReplace.answer(error)
    }

    /// Put backslash escapes in place of the faulty data.
    #[def("backslashreplace_errors(error, /)")]
    fn backslash(error: &Value) -> PyResult<(Value, usize)> {
        Standard::BackslashReplace.answer(error)
    }

    /// Put its Unicode name in place of each faulty character.
    #[def("namereplace_errors(error, /)")]
    fn name(error: &Value) -> PyResult<(Value, usize)> {
        Standard::NameReplace.answer(error)
    }

    /// Carry faulty bytes through text as surrogates.
    #[def("surrogateescape(error, /)")]
    fn escape(error: &Value) -> PyResult<(Value, usize)> {
        Standard::SurrogateEscape.answer(error)
    }

    /// Treat surrogates like other characters.
    #[def("surrogatepass(error, /)")]
    fn pass(error: &Value) -> PyResult<(Value, usize)> {
        Standard::SurrogatePass.answer(error)
    }
}
