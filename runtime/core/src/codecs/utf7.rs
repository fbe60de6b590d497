//! UTF-7 (RFC 2152): ASCII, with UTF-16 in base 64 between `+` and `-`.

use super::decoder::Decoder;
use crate::prelude::*;
use crate::types::str::unicode;

const ALPHABET: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

fn sextet(byte: u8) -> Option<u32> {
    memchr::memchr(byte, ALPHABET).map(|value| value as u32)
}

fn stands_for_itself(point: u32) -> bool {
    matches!(u8::try_from(point), Ok(b'\t' | b'\n' | b'\r' | b' '..=b'*' | b','..=b'[' | b']'..=b'}'))
}

pub(super) fn encode(text: &Str) -> Vec<u8> {
    let (mut output, mut points) = (Vec::new(), text.code_points().peekable());
    while let Some(&point) = points.peek() {
        if stands_for_itself(point) || point == b'+'.into() {
            output.push(point as u8);
            output.extend((point == b'+'.into()).then_some(b'-'));
            points.next();
            continue;
        }
        output.push(b'+');
        let (mut bits, mut count) = (0u32, 0);
        for unit in
            std::iter::from_fn(|| points.next_if(|next| !stands_for_itself(*next))).flat_map(unicode::utf16_units)
        {
            (bits, count) = (bits << 16 | unit, count + 16);
            while count >= 6 {
                count -= 6;
                output.push(ALPHABET[(bits >> count & 63) as usize]);
            }
        }
        output.extend((count > 0).then(|| ALPHABET[(bits << (6 - count) & 63) as usize]));
        if points.peek().is_none_or(|next| *next == b'-'.into() || sextet(*next as u8).is_some()) {
            output.push(b'-');
        }
    }
    output
}

pub(super) fn decode(decoder: &mut Decoder) -> PyResult<()> {
    loop {
        match *decoder.rest() {
            [] => return Ok(()),
            [b'+', b'-', ..] => decoder.accept(b'+'.into(), 2),
            [b'+', next, ..] if sextet(next).is_none() => decoder.reject(2, "ill-formed sequence")?,
            [b'+', ref rest @ ..] if !decoder.is_final && rest.iter().all(|byte| sextet(*byte).is_some()) => {
                return Ok(());
            }
            [b'+', ..] => shifted(decoder)?,
            [byte @ ..0x80, ..] => decoder.accept(byte.into(), 1),
            _ => decoder.reject(1, "unexpected special character")?,
        }
    }
}

fn shifted(decoder: &mut Decoder) -> PyResult<()> {
    let (mut bits, mut count, mut size, mut high) = (0u32, 0, 1, None);
    while let Some(value) = decoder.rest().get(size).copied().and_then(sextet) {
        (bits, count, size) = (bits << 6 | value, count + 6, size + 1);
        if count < 16 {
            continue;
        }
        count -= 16;
        let unit = bits >> count;
        bits &= (1 << count) - 1;
        match (high.take(), unit) {
            (Some(high), 0xDC00..0xE000) => decoder.output.push(unicode::join_surrogates(high, unit)),
            (lone, _) => {
                lone.into_iter().for_each(|lone| decoder.output.push(lone));
                if (0xD800..0xDC00).contains(&unit) { high = Some(unit) } else { decoder.output.push(unit) }
            }
        }
    }
    match decoder.rest().get(size).copied() {
        None if high.is_some() || count >= 6 || bits != 0 => decoder.reject(size, "unterminated shift sequence"),
        Some(_) if count >= 6 => decoder.reject(size + 1, "partial character in shift sequence"),
        Some(_) if bits != 0 => decoder.reject(size + 1, "non-zero padding bits in shift sequence"),
        next => {
            high.filter(|_| next < Some(0x80) && next != Some(b'+'))
                .into_iter()
                .for_each(|lone| decoder.output.push(lone));
            decoder.position += size + usize::from(next == Some(b'-'));
            Ok(())
        }
    }
}
