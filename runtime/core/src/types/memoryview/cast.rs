//! The same bytes in another format, shape or order.

use super::is_byte_format;
use crate::buffer::{Buffer, Format, Item};
use crate::prelude::*;
use crate::types::int::IntRef;

const MOST_DIMENSIONS: usize = 64;

pub(super) fn cast(mut buffer: Buffer, format: &str, shape: Option<&Value>) -> PyResult<Buffer> {
    let is_flat = buffer.layout.dimensions() == 1;
    if !buffer.is_contiguous() {
        fail!(TypeError, "memoryview: casts are restricted to C-contiguous views");
    }
    if (shape.is_some() || !is_flat) && buffer.size() == 0 {
        fail!(TypeError, "memoryview: cannot cast view with zeros in shape or strides");
    }
    let shape = shape.map(|shape| extents_in(shape, is_flat)).transpose()?;
    let code = format.strip_prefix('@').unwrap_or(format);
    let Some(new) = code.parse().ok().and_then(Format::of).filter(|new| new.item != Item::Character) else {
        fail!(
            ValueError,
            "memoryview: destination format must be a native single character format prefixed with an optional '@'"
        );
    };
    if !is_byte_format(new) && !is_byte_format(buffer.format()) {
        fail!(TypeError, "memoryview: cannot cast between two non-byte formats");
    }
    if !buffer.size().is_multiple_of(new.size()) {
        fail!(TypeError, "memoryview: length is not a multiple of itemsize");
    }
    buffer.layout.cast(new.marked(code != format));
    if let Some(shape) = shape {
        let size = shape.iter().fold(new.size(), |size, extent| size.saturating_mul(*extent));
        if size > isize::MAX as usize {
            fail!(ValueError, "memoryview.cast(): product(shape) > SSIZE_MAX");
        } else if size != buffer.size() {
            fail!(TypeError, "memoryview: product(shape) * itemsize != buffer size");
        }
        buffer.layout.reshape(&shape);
    }
    Ok(buffer)
}

fn extents_in(shape: &Value, is_from_flat: bool) -> PyResult<Vec<usize>> {
    let listed = shape.downcast::<List>().map(|list| list.to_vec());
    let Some(extents) = listed.or_else(|| shape.downcast::<Tuple>().map(|tuple| tuple.to_vec())) else {
        fail!(TypeError, "shape must be a list or a tuple");
    };
    if extents.len() > MOST_DIMENSIONS {
        fail!(ValueError, "memoryview: number of dimensions must not exceed {MOST_DIMENSIONS}");
    } else if !is_from_flat && extents.len() != 1 {
        fail!(TypeError, "memoryview: cast must be 1D -> ND or ND -> 1D");
    }
    let read = |extent: &Value| match IntRef::of(extent).map(|_| ops::to_i64(extent)).transpose()? {
        None => fail!(TypeError, "memoryview.cast(): elements of shape must be integers"),
        Some(..=0) => fail!(ValueError, "memoryview.cast(): elements of shape must be integers > 0"),
        Some(extent) => Ok(extent as usize),
    };
    extents.iter().map(read).collect()
}

/// The items one after another, with the first index changing fastest.
pub(super) fn in_column_order(buffer: &Buffer) -> Vec<u8> {
    let (shape, size, rows) = (buffer.layout.shape(), buffer.format().size(), buffer.to_vec());
    let mut columns = Vec::with_capacity(rows.len());
    for number in 0..rows.len() / size.max(1) {
        let step = |(rest, place): (usize, usize), extent: &usize| (rest / extent, place * extent + rest % extent);
        let (_, place) = shape.iter().fold((number, 0), step);
        columns.extend_from_slice(&rows[place * size..][..size]);
    }
    columns
}
