//! Most strings are a few bytes long. They are handled as two words, so that no branch depends on their length.

const HIGH_BITS: u64 = 0x8080_8080_8080_8080;
const LOW_BITS: u64 = 0x0101_0101_0101_0101;

/// Eight bytes of text, the first in the lowest bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Word(pub u64);

impl Word {
    /// The high bit of each byte that is below `limit`, which is at most 0x80.
    #[inline(always)]
    pub fn below(self, limit: u8) -> u64 {
        !(((self.0 | HIGH_BITS) - LOW_BITS * u64::from(limit)) | self.0) & HIGH_BITS
    }

    /// The high bit of each byte that is `first` or one of the `count - 1` after it. `count` is a power of two, and
    /// divides `first`.
    #[inline(always)]
    pub fn among(self, first: u8, count: u8) -> u64 {
        Word(self.0 ^ (LOW_BITS * u64::from(first))).below(count)
    }

    /// Such bits for all eight bytes, side by side.
    #[inline(always)]
    pub fn gather(marks: u64) -> u64 {
        (marks >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
    }

    #[inline(always)]
    pub fn is_ascii(self) -> bool {
        self.0 & HIGH_BITS == 0
    }

    /// How many of its bytes continue a character.
    #[inline(always)]
    pub fn continuations(self) -> usize {
        (((self.0 & !(self.0 << 1) & HIGH_BITS) >> 7).wrapping_mul(LOW_BITS) >> 56) as usize
    }
}

/// From 1 to 16 bytes, followed by zeros.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Short {
    pub first: Word,
    /// The first again, if there is only one.
    pub last: Word,
    pub size: usize,
}

impl Short {
    #[inline(always)]
    pub fn fits(size: usize) -> bool {
        (1..=16).contains(&size)
    }

    /// `bytes` holds `size` of them, and zeros.
    #[inline(always)]
    pub fn new(bytes: u128, size: usize) -> Short {
        let last = std::hint::select_unpredictable(size > 8, (bytes >> 64) as u64, bytes as u64);
        Short { first: Word(bytes as u64), last: Word(last), size }
    }

    #[inline(always)]
    pub fn of(bytes: &[u8]) -> Option<Short> {
        // Two loads that overlap cover any length between theirs and twice that.
        fn load<const N: usize>(bytes: &[u8], widen: fn([u8; N]) -> u128) -> Option<u128> {
            Some(widen(*bytes.first_chunk()?) | widen(*bytes.last_chunk()?) << (8 * (bytes.len() - N)))
        }
        if !Short::fits(bytes.len()) {
            return None;
        }
        let joined = load(bytes, |chunk| u64::from_le_bytes(chunk).into())
            .or_else(|| load(bytes, |chunk| u32::from_le_bytes(chunk).into()))
            .or_else(|| load(bytes, |chunk| u16::from_le_bytes(chunk).into()));
        Some(Short::new(joined.unwrap_or(bytes[0].into()), bytes.len()))
    }

    /// As the bytes compare.
    #[inline(always)]
    pub fn order(self, other: Short) -> std::cmp::Ordering {
        let second = |text: Short| if text.size > 8 { text.last.0 } else { 0 };
        let key = |text: Short| (text.first.0.swap_bytes(), second(text).swap_bytes(), text.size);
        key(self).cmp(&key(other))
    }

    #[inline(always)]
    pub fn chars(self) -> usize {
        self.size - self.first.continuations() - usize::from(self.size > 8) * self.last.continuations()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_every_byte_at_every_length() {
        let text = "aébc€defgh😀";
        for (count, (end, last)) in text.char_indices().enumerate().filter(|(_, (end, _))| *end < 13) {
            let bytes = &text.as_bytes()[..end + last.len_utf8()];
            let mut padded = [0; 16];
            padded[..bytes.len().min(16)].copy_from_slice(&bytes[..bytes.len().min(16)]);
            let expected = Short::fits(bytes.len()).then(|| Short::new(u128::from_le_bytes(padded), bytes.len()));
            assert!(Short::of(bytes) == expected);
            assert!(expected.is_none_or(|short| short.chars() == count + 1));
        }
    }

    #[test]
    fn marks_just_the_bytes_that_are_asked_for() {
        for (byte, other) in (0..=u8::MAX).flat_map(|byte| [0, 0x20, 0x21, 0xE1, 0xFF].map(|other| (byte, other))) {
            let bytes = [other, other, byte, other, byte, byte, other, byte];
            let expected = |test: fn(u8) -> bool| (0..8).map(|at| u64::from(test(bytes[at])) << at).sum::<u64>();
            let word = Word(u64::from_le_bytes(bytes));
            assert_eq!(Word::gather(word.below(0x21)), expected(|byte| byte < 0x21));
            assert_eq!(Word::gather(word.among(0xE0, 4)), expected(|byte| (0xE0..0xE4).contains(&byte)));
        }
    }
}
