//! UTF-16 and UTF-32.

use super::decoder::Decoder;
use super::encoder::Encoder;
use crate::prelude::*;
use crate::types::str::unicode;

const BYTE_ORDER_MARK: u32 = 0xFEFF;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    pub const NATIVE: ByteOrder = if cfg!(target_endian = "little") { ByteOrder::Little } else { ByteOrder::Big };
}

/// The bytes in a code unit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Two = 2,
    Four = 4,
}

impl Width {
    pub(super) fn name(self, order: Option<ByteOrder>) -> &'static str {
        let names = [["utf-16", "utf-16-le", "utf-16-be"], ["utf-32", "utf-32-le", "utf-32-be"]];
        names[usize::from(self == Width::Four)][order.map_or(0, |order| order as usize + 1)]
    }

    #[inline]
    pub(super) fn read(self, bytes: &[u8], order: ByteOrder) -> Option<u32> {
        let (bytes, join) = (bytes.get(..self as usize)?.iter(), |unit, byte: &u8| unit << 8 | u32::from(*byte));
        Some(if order == ByteOrder::Big { bytes.fold(0, join) } else { bytes.rfold(0, join) })
    }

    #[inline]
    pub(super) fn write(self, unit: u32, order: ByteOrder, output: &mut Vec<u8>) {
        match order {
            ByteOrder::Little => output.extend_from_slice(&unit.to_le_bytes()[..self as usize]),
            ByteOrder::Big => output.extend_from_slice(&unit.to_be_bytes()[4 - self as usize..]),
        }
    }
}

pub(super) fn encode(encoder: Encoder, width: Width, order: Option<ByteOrder>) -> PyResult<Vec<u8>> {
    let mut start = Vec::new();
    let order = order.unwrap_or_else(|| {
        width.write(BYTE_ORDER_MARK, ByteOrder::NATIVE, &mut start);
        ByteOrder::NATIVE
    });
    Encoder { unit: width as usize, ..encoder }.run(start, "surrogates not allowed", &|point, output| {
        match width {
            _ if unicode::is_surrogate(point) => return Ok(false),
            Width::Two => unicode::utf16_units(point).for_each(|unit| width.write(unit, order, output)),
            Width::Four => width.write(point, order, output),
        }
        Ok(true)
    })
}

/// Gives the order that it was told or that a mark showed.
pub(super) fn decode(decoder: &mut Decoder, width: Width, told: Option<ByteOrder>) -> PyResult<Option<ByteOrder>> {
    let size = width as usize;
    let known = told.or_else(|| {
        let is_marked = |order: &ByteOrder| width.read(decoder.rest(), *order) == Some(BYTE_ORDER_MARK);
        [ByteOrder::Little, ByteOrder::Big].into_iter().find(is_marked).inspect(|_| decoder.position += size)
    });
    let order = known.unwrap_or(ByteOrder::NATIVE);
    decoder.encoding = width.name(Some(order));
    while let rest @ [_, ..] = decoder.rest() {
        match (width, width.read(rest, order)) {
            (_, None) if !decoder.is_final => break,
            (_, None) => decoder.reject(rest.len(), "truncated data")?,
            (Width::Two, Some(high @ 0xD800..0xDC00)) => match width.read(&rest[2..], order) {
                Some(low @ 0xDC00..0xE000) => decoder.accept(unicode::join_surrogates(high, low), 4),
                Some(_) => decoder.reject(2, "illegal UTF-16 surrogate")?,
                None if decoder.is_final => decoder.reject(rest.len(), "unexpected end of data")?,
                None => break,
            },
            (Width::Two, Some(0xDC00..0xE000)) => decoder.reject(2, "illegal encoding")?,
            (_, Some(0xD800..0xE000)) => {
                decoder.reject(4, "code point in surrogate code point range(0xd800, 0xe000)")?
            }
            (_, Some(0x11_0000..)) => decoder.reject(4, "code point not in range(0x110000)")?,
            (_, Some(point)) => decoder.accept(point, size),
        }
    }
    Ok(known)
}
