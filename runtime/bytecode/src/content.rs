//! The bytes of a file in an [archive](crate::archive): packed if that pays, and unpacked only when they are read.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Content<'a> {
    /// Packed if shorter than the file. Empty if the file is withheld.
    pub stored: &'a [u8],
    pub size: usize,
}

/// The first of the stored bytes, if they are packed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    /// Deflate.
    Tight,
    /// LZ4, which unpacks several times as fast.
    Quick,
}

/// What to store for a file.
pub fn pack(bytes: &[u8], packing: Packing) -> Vec<u8> {
    const LEVEL: u8 = 10;
    let packed = match packing {
        Packing::Tight => miniz_oxide::deflate::compress_to_vec(bytes, LEVEL),
        Packing::Quick => lz4_flex::block::compress(bytes),
    };
    if packed.len() + 1 < bytes.len() / 8 * 7 { [&[packing as u8], &packed[..]].concat() } else { bytes.to_vec() }
}

impl<'a> Content<'a> {
    /// Source that the executable does not carry. Its file is listed, but cannot be read.
    pub const WITHHELD: Self = Content { stored: &[], size: 1 };

    pub const EMPTY: Self = Content::plain(&[]);

    pub const fn plain(bytes: &'a [u8]) -> Self {
        Content { stored: bytes, size: bytes.len() }
    }

    pub fn len(self) -> usize {
        self.size
    }

    pub fn is_empty(self) -> bool {
        self.size == 0
    }

    /// `None` if it is withheld.
    pub fn bytes(self) -> Option<Cow<'a, [u8]>> {
        if self.stored.len() == self.size {
            return Some(self.stored.into());
        }
        let (&packing, packed) = self.stored.split_first()?;
        if packing == Packing::Quick as u8 {
            return lz4_flex::block::decompress(packed, self.size).ok().map(Cow::Owned);
        }
        let mut bytes = vec![0; self.size];
        let size = miniz_oxide::inflate::decompress_slice_iter_to_slice(&mut bytes, [packed].into_iter(), false, true);
        (size == Ok(self.size)).then_some(Cow::Owned(bytes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_back_what_was_packed() {
        for (bytes, is_smaller) in [(Vec::new(), false), (b"x".to_vec(), false), (b"pass\n".repeat(99), true)] {
            for stored in &[Packing::Tight, Packing::Quick].map(|packing| pack(&bytes, packing)) {
                assert_eq!(stored.len() < bytes.len(), is_smaller);
                assert_eq!(Content { stored, size: bytes.len() }.bytes().as_deref(), Some(&bytes[..]));
            }
        }
        assert_eq!(Content::WITHHELD.bytes(), None);
    }
}
