//! Putting a new string together from pieces.

use super::Text;
use super::search::for_each_match;
use crate::buffer::BytesLike;
use crate::memory::try_vec;
use crate::prelude::*;

pub fn replace(this: Text, old: &[u8], new: &[u8], limit: i64) -> PyResult {
    let (text, limit) = (&*this.bytes(), usize::try_from(limit).unwrap_or(usize::MAX));
    if let ([old], [new], true) = (old, new, limit >= text.len()) {
        return Ok(match memchr::memchr(*old, text) {
            Some(_) => this.make(text.iter().map(|byte| if byte == old { *new } else { *byte }).collect()),
            None => this.unchanged(),
        });
    }
    let mut places = Vec::new();
    if old.is_empty() {
        let is_boundary = |at: &usize| !this.is_str() || text.get(*at).is_none_or(|byte| !(0x80..0xC0).contains(byte));
        places.extend((0..=text.len()).filter(is_boundary).take(limit));
    } else {
        for_each_match(text, old, limit, |place| places.push(place));
    }
    if places.is_empty() || old == new {
        return Ok(this.unchanged());
    }
    let size = (text.len() - places.len() * old.len()).saturating_add(places.len().saturating_mul(new.len()));
    let (mut result, mut done) = (try_vec(size)?, 0);
    for place in places {
        result.extend_from_slice(&text[done..place]);
        result.extend_from_slice(new);
        done = place + old.len();
    }
    result.extend_from_slice(&text[done..]);
    Ok(this.make(result))
}

pub(super) fn join(this: Text, iterable: &Value) -> PyResult {
    let collected;
    let items = match iterable.exact::<Tuple>() {
        Some(tuple) => tuple.as_slice(),
        None => {
            if iterable.exact::<List>().is_none() && !ops::is_iterable(iterable) {
                fail!(TypeError, "can only join an iterable");
            }
            collected = ops::to_vec(iterable)?;
            &collected
        }
    };
    let refuse = |index: usize| {
        let expected = if this.is_str() { "str instance" } else { "a bytes-like object" };
        error!(TypeError, "sequence item {index}: expected {expected}, {} found", items[index].type_name())
    };
    let gaps = items.len().saturating_sub(1);
    if let Text::Str(separator) = this {
        let (mut size, mut length) =
            (separator.as_bytes().len().saturating_mul(gaps), separator.len().wrapping_mul(gaps));
        for (index, item) in items.iter().enumerate() {
            let text = item.downcast::<Str>().ok_or_else(|| refuse(index))?;
            if gaps == 0 {
                return Ok(text.to_exact().into());
            }
            (size, length) = (size.saturating_add(text.as_bytes().len()), length.wrapping_add(text.len()));
        }
        let pieces = items.iter().filter_map(|item| Some(item.downcast::<Str>()?.as_bytes()));
        return Ok(Str::from_counted(&interleave(pieces, separator.as_bytes(), size)?, length).into());
    }
    let mut pieces = Vec::with_capacity(items.len());
    for (index, item) in items.iter().enumerate() {
        pieces.push(BytesLike::find(item).unless(&exc::BufferError)?.flatten().ok_or_else(|| refuse(index))?);
    }
    let separator = this.bytes();
    let size = pieces
        .iter()
        .map(|piece| piece.bytes().len())
        .fold(separator.len().saturating_mul(gaps), usize::saturating_add);
    Ok(this.make(interleave(pieces.iter().map(BytesLike::bytes), &separator, size)?))
}

#[inline]
fn interleave(
    pieces: impl Iterator<Item: std::ops::Deref<Target = [u8]>>,
    separator: &[u8],
    size: usize,
) -> PyResult<Vec<u8>> {
    let (mut result, mut gap) = (try_vec(size)?, &[][..]);
    for piece in pieces {
        for bytes in [gap, &piece] {
            // Most separators and many pieces are too short to be worth a call of `memcpy`.
            match bytes {
                [] => {}
                [byte] => result.push(*byte),
                _ => result.extend_from_slice(bytes),
            }
        }
        gap = separator;
    }
    Ok(result)
}
