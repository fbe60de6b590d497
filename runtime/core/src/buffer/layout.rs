//! Where the items of a buffer lie among its bytes.

use std::ops::Range;
use std::rc::Rc;

use super::Format;
use crate::types::slice::Span;

/// A sequence of rows, which in one dimension are the items. Only the first dimension can be sliced, so each row is
/// contiguous.
#[derive(Clone)]
pub(crate) struct Layout {
    /// Where the first row starts.
    offset: usize,
    pub count: usize,
    /// The bytes from one row to the next.
    stride: i64,
    row_size: usize,
    rank: Rank,
    pub format: Format,
    pub is_readonly: bool,
}

#[derive(Clone)]
enum Rank {
    /// A single item, without a dimension.
    Zero,
    One,
    /// With the shape of a row.
    Many(Rc<[usize]>),
}

impl Layout {
    pub fn whole(size: usize, format: Format, is_readonly: bool) -> Layout {
        let row_size = format.size();
        Layout {
            offset: 0,
            count: size / row_size,
            stride: row_size as i64,
            row_size,
            rank: Rank::One,
            format,
            is_readonly,
        }
    }

    /// The bytes of a row, which must exist.
    #[inline]
    pub fn row(&self, index: usize) -> Range<usize> {
        let start = (self.offset as i64 + index as i64 * self.stride) as usize;
        start..start + self.row_size
    }

    /// The bytes of all rows, if they are contiguous.
    pub fn range(&self) -> Range<usize> {
        self.offset..self.offset + self.count * self.row_size
    }

    #[inline]
    pub fn dimensions(&self) -> usize {
        match &self.rank {
            Rank::Zero => 0,
            Rank::One => 1,
            Rank::Many(row) => 1 + row.len(),
        }
    }

    pub fn shape(&self) -> Vec<usize> {
        match &self.rank {
            Rank::Zero => Vec::new(),
            Rank::One => vec![self.count],
            Rank::Many(row) => [&[self.count], &**row].concat(),
        }
    }

    /// The bytes from one index to the next, in each dimension.
    pub fn strides(&self) -> Vec<i64> {
        let mut size = self.row_size;
        let stride = |(dimension, extent)| {
            if dimension == 0 {
                return self.stride;
            }
            size /= extent;
            size as i64
        };
        self.shape().into_iter().enumerate().map(stride).collect()
    }

    /// The bytes of the item that has these indices, which must exist.
    pub fn item(&self, indices: &[usize]) -> Range<usize> {
        let distance: i64 = indices.iter().zip(self.strides()).map(|(index, stride)| *index as i64 * stride).sum();
        let start = (self.offset as i64 + distance) as usize;
        start..start + self.format.size()
    }

    pub fn is_contiguous(&self) -> bool {
        self.count == 1 || self.stride == self.row_size as i64 || self.count == 0 && self.dimensions() > 1
    }

    /// Whether it is contiguous with the first index changing fastest.
    pub fn is_column_major(&self) -> bool {
        self.is_contiguous() && (self.count == 0 || self.shape().iter().filter(|extent| **extent > 1).count() <= 1)
    }

    pub fn select(&mut self, span: Span) {
        if span.count > 0 {
            self.offset = self.row(span.start as usize).start;
        }
        (self.count, self.stride) = (span.count, self.stride.saturating_mul(span.step));
    }

    /// Reads contiguous bytes as one dimension of items in another format.
    pub fn cast(&mut self, format: Format) {
        *self = Layout { offset: self.offset, ..Layout::whole(self.range().len(), format, self.is_readonly) };
    }

    /// Arranges one contiguous dimension in a shape that has as many items, and at least one.
    pub fn reshape(&mut self, shape: &[usize]) {
        let size = self.range().len();
        (self.count, self.rank) = match shape {
            [] => (1, Rank::Zero),
            [count] => (*count, Rank::One),
            [count, row @ ..] => (*count, Rank::Many(row.into())),
        };
        self.row_size = size / self.count;
        self.stride = self.row_size as i64;
    }
}
