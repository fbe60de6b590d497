//! Putting a new string together from pieces.

use super::Text;
use super::search::for_each_match;
use crate::buffer::BytesLike;
use crate::memory::{try_push, try_vec};
use crate::prelude::*;
use crate::types::bytes::Bytes;

pub fn replace(this: Text, old: &[u8], new: &[u8], limit: i64) -> PyResult {
    let (text, limit) = (&*this.bytes(), usize::try_from(limit).unwrap_or(usize::MAX));
    if let ([old], [new], true) = (old, new, limit >= text.len()) {
        if memchr::memchr(*old, text).is_none() {
            return Ok(this.unchanged());
        }
        let (old, new) = (*old, *new);
        let fill = |out: &mut [u8]| {
            out.iter_mut().zip(text).for_each(|(out, &byte)| *out = if byte == old { new } else { byte })
        };
        return this.make_like(fill);
    }
    let (mut places, mut noted) = (Vec::new(), Ok(()));
    let note = |place| noted = std::mem::replace(&mut noted, Ok(())).and_then(|()| try_push(&mut places, place));
    if old.is_empty() {
        let is_boundary = |at: &usize| !this.is_str() || text.get(*at).is_none_or(|byte| !(0x80..0xC0).contains(byte));
        (0..=text.len()).filter(is_boundary).take(limit).for_each(note);
    } else {
        for_each_match(text, old, limit, note);
    }
    noted?;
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
    this.make(result)
}

pub(super) fn join(this: Text, iterable: &Value) -> PyResult {
    let _pin = this.pin();
    let list = match iterable.exact::<List>() {
        Some(list) => list.clone(),
        None if ops::is_iterable(iterable) => List::from_vec(ops::to_vec(iterable)?),
        None => fail!(TypeError, "can only join an iterable"),
    };
    match this {
        Text::Str(separator) => join_texts(separator, &list).map(Value::from),
        _ => join_bytes(this, &list),
    }
}

fn wrong_item(index: usize, item: &Value, expected: &str) -> Raised {
    error!(TypeError, "sequence item {index}: expected {expected}, {} found", item.type_name())
}

/// Reads the list in place, since nothing here runs Python code.
fn join_texts(separator: &Str, list: &List) -> PyResult<Obj<Str>> {
    if list.len() == 1
        && let Some(Ok(only)) = list.get(0).map(Value::into_obj::<Str>)
    {
        return Ok(only.to_exact());
    }
    let gaps = list.len().saturating_sub(1);
    let between = (separator.as_bytes().len().saturating_mul(gaps), separator.len().wrapping_mul(gaps));
    let measured = list.scan(|items| {
        items.iter().enumerate().try_fold(between, |(size, length), (index, item)| {
            let text = item.downcast::<Str>().ok_or(index)?;
            Ok((size.saturating_add(text.as_bytes().len()), length.wrapping_add(text.len())))
        })
    });
    let (size, length) =
        measured.map_err(|index| wrong_item(index, &list.get(index).unwrap_or_default(), "str instance"))?;
    Str::try_filled(size, length, |out| {
        list.scan(|items| {
            let (mut out, mut gap) = (out, &[][..]);
            for piece in items.iter().filter_map(Value::downcast::<Str>) {
                out = put(put(out, gap), piece.as_bytes());
                gap = separator.as_bytes();
            }
        });
    })
}

/// Gives the room that is left. Most pieces are too short to be worth a call of `memcpy`.
#[inline(always)]
fn put<'a>(out: &'a mut [u8], piece: &[u8]) -> &'a mut [u8] {
    fn copy_ends<const N: usize>(place: &mut [u8], piece: &[u8]) {
        let last = piece.len() - N;
        place[..N].copy_from_slice(&piece[..N]);
        place[last..].copy_from_slice(&piece[last..]);
    }
    let (place, rest) = out.split_at_mut(piece.len());
    match piece.len() {
        0 => {}
        1 => place[0] = piece[0],
        2..4 => copy_ends::<2>(place, piece),
        4..8 => copy_ends::<4>(place, piece),
        8..=16 => copy_ends::<8>(place, piece),
        _ => place.copy_from_slice(piece),
    }
    rest
}

fn join_bytes(this: Text, list: &List) -> PyResult {
    let items = &list.to_vec()[..];
    if let (Text::Bytes(_), [only]) = (this, items)
        && only.exact::<Bytes>().is_some()
    {
        return Ok(only.clone());
    }
    let mut pieces = Vec::with_capacity(items.len());
    for (index, item) in items.iter().enumerate() {
        let piece = BytesLike::find(item).unless(&exc::BufferError)?.flatten();
        pieces.push(piece.ok_or_else(|| wrong_item(index, item, "a bytes-like object"))?);
        if list.len() != items.len() {
            fail!(RuntimeError, "sequence changed size during iteration");
        }
    }
    let separator = this.bytes();
    let between = separator.len().saturating_mul(items.len().saturating_sub(1));
    let mut result = try_vec(pieces.iter().map(|piece| piece.bytes().len()).fold(between, usize::saturating_add))?;
    for (index, piece) in pieces.iter().enumerate() {
        result.extend_from_slice(if index > 0 { &separator } else { &[] });
        result.extend_from_slice(&piece.bytes());
    }
    this.make(result)
}
