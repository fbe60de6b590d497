//! Where the items of a buffer lie among its bytes.

use std::ops::Range;
use std::rc::Rc;

use super::Format;
use crate::types::slice::Span;

#[derive(Clone, Copy)]
pub struct Dimension {
    pub extent: usize,
    /// The bytes from one index to the next.
    pub stride: i64,
}

impl Dimension {
    /// Those of items that follow one another, with the last index changing fastest.
    pub fn contiguous(shape: &[usize], item_size: usize) -> Vec<Dimension> {
        let stride = |index: usize| (item_size * shape[index + 1..].iter().product::<usize>()) as i64;
        shape.iter().enumerate().map(|(index, &extent)| Dimension { extent, stride: stride(index) }).collect()
    }
}

/// A sequence of rows, which in one dimension are the items.
#[derive(Clone)]
pub(crate) struct Layout {
    /// Where the first row starts.
    offset: usize,
    pub count: usize,
    /// The bytes from one row to the next.
    stride: i64,
    /// The bytes of all the items in a row.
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
    /// With the dimensions of a row.
    Many(Rc<[Dimension]>),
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

    /// `offset` is where the item starts whose indices are all zero.
    pub fn strided(offset: usize, dimensions: &[Dimension], format: Format, is_readonly: bool) -> Layout {
        let (Dimension { extent: count, stride }, rank, row) = match dimensions {
            [] => (Dimension { extent: 1, stride: format.size() as i64 }, Rank::Zero, &[][..]),
            [only] => (*only, Rank::One, &[][..]),
            [first, row @ ..] => (*first, Rank::Many(row.into()), row),
        };
        let row_size = row.iter().fold(format.size(), |size, dimension| size * dimension.extent);
        Layout { offset, count, stride, row_size, rank, format, is_readonly }
    }

    /// The bytes of a row, which must exist and be contiguous.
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

    pub fn all_dimensions(&self) -> impl DoubleEndedIterator<Item = Dimension> {
        let first = (self.dimensions() > 0).then_some(Dimension { extent: self.count, stride: self.stride });
        first.into_iter().chain(if let Rank::Many(row) = &self.rank { &row[..] } else { &[] }.iter().copied())
    }

    pub fn shape(&self) -> Vec<usize> {
        self.all_dimensions().map(|dimension| dimension.extent).collect()
    }

    pub fn strides(&self) -> Vec<i64> {
        self.all_dimensions().map(|dimension| dimension.stride).collect()
    }

    /// The bytes of the item that has these indices, which must exist.
    pub fn item(&self, indices: &[usize]) -> Range<usize> {
        let distance: i64 = indices.iter().zip(self.strides()).map(|(index, stride)| *index as i64 * stride).sum();
        let start = (self.offset as i64 + distance) as usize;
        start..start + self.format.size()
    }

    /// The bytes of each item, with the last index changing fastest.
    pub fn items(&self) -> impl Iterator<Item = Range<usize>> {
        let count: usize = self.all_dimensions().map(|dimension| dimension.extent).product();
        (0..count).map(|number| {
            let step = |(rest, start): (usize, i64), Dimension { extent, stride }| {
                (rest / extent, start + (rest % extent) as i64 * stride)
            };
            let start = self.all_dimensions().rev().fold((number, self.offset as i64), step).1 as usize;
            start..start + self.format.size()
        })
    }

    /// Whether the items follow one another, with the indices changing ever more slowly in this order.
    fn is_dense(&self, mut dimensions: impl Iterator<Item = Dimension>) -> bool {
        let next =
            |size: i64, Dimension { extent, stride }| (extent == 1 || stride == size).then_some(size * extent as i64);
        self.range().is_empty() || dimensions.try_fold(self.format.size() as i64, next).is_some()
    }

    #[inline]
    pub fn is_contiguous(&self) -> bool {
        match self.rank {
            Rank::Many(_) => self.is_dense(self.all_dimensions().rev()),
            _ => self.count == 1 || self.stride == self.row_size as i64,
        }
    }

    /// Whether it is contiguous with the first index changing fastest.
    pub fn is_column_major(&self) -> bool {
        if self.dimensions() > 1 { self.is_dense(self.all_dimensions()) } else { self.is_contiguous() }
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

    /// Arranges one contiguous dimension in a shape that has as many items.
    pub fn reshape(&mut self, shape: &[usize]) {
        let dimensions = Dimension::contiguous(shape, self.format.size());
        *self = Layout::strided(self.offset, &dimensions, self.format, self.is_readonly);
    }
}
