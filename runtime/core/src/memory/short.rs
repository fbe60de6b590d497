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

    /// The high bit of each byte from `first` to `last`, which are ASCII.
    #[inline(always)]
    pub fn between(self, first: u8, last: u8) -> u64 {
        self.below(last + 1) & !self.below(first)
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

    /// The low five bits of each byte, side by side.
    #[inline(always)]
    fn fives(self) -> u64 {
        let pairs = self.0 & 0x001F_001F_001F_001F | self.0 >> 3 & 0x03E0_03E0_03E0_03E0;
        let fours = pairs & 0x0000_03FF_0000_03FF | pairs >> 6 & 0x000F_FC00_000F_FC00;
        fours & 0xF_FFFF | fours >> 12 & 0xFF_FFF0_0000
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
    /// `None` if the two together are not short.
    #[inline(always)]
    pub fn followed_by(self, more: Short) -> Option<Short> {
        let bits = |it: Short| u128::from(it.first.0) | if it.size > 8 { u128::from(it.last.0) << 64 } else { 0 };
        let size = self.size + more.size;
        Short::fits(size).then(|| Short::new(bits(self) | bits(more) << (8 * self.size), size))
    }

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

    /// For 8 to 12 bytes that are `_`, or from `a` to `~`, as in a word or a name: 60 bits that no other such text has.
    #[inline(always)]
    pub fn as_name(self) -> Option<u64> {
        let marks = |word: Word| word.between(b'a', b'~') | word.among(b'_', 1);
        if marks(self.first) != HIGH_BITS || self.size > 12 {
            return None;
        }
        if marks(self.rest()) == self.rest_marks() {
            Some(self.first.fives() | self.rest().fives() << 40)
        } else {
            None
        }
    }

    /// The bytes after the first eight.
    #[inline(always)]
    fn rest(self) -> Word {
        if self.size > 8 { self.last } else { Word(0) }
    }

    /// The high bit of each of those, for a size from 8 to 15.
    #[inline(always)]
    fn rest_marks(self) -> u64 {
        HIGH_BITS & !(u64::MAX << (8 * (self.size - 8)))
    }

    /// As the bytes compare.
    #[inline(always)]
    pub fn order(self, other: Short) -> std::cmp::Ordering {
        let key = |text: Short| (text.first.0.swap_bytes(), text.rest().0.swap_bytes(), text.size);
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

    /// Each text that is made of one byte of `fills`, and any other byte in one place, has bits of its own if it `fits`.
    fn check_packing(pack: fn(Short) -> Option<u64>, fills: &[u8], fits: fn(usize, u8) -> bool) {
        let mut seen = std::collections::HashMap::new();
        for (size, fill) in (1..=16).flat_map(|size| fills.iter().map(move |fill| (size, *fill))) {
            for (place, byte) in (0..size).flat_map(|place| (0..=u8::MAX).map(move |byte| (place, byte))) {
                let mut text = vec![fill; size];
                text[place] = byte;
                let packed = pack(Short::of(&text).unwrap());
                assert_eq!(packed.is_some(), fits(size, byte));
                assert!(packed.is_none_or(|bits| bits >> 60 == 0 && *seen.entry(bits).or_insert(text.clone()) == text));
            }
        }
    }

    #[test]
    fn names_differ_by_any_byte_and_by_length() {
        check_packing(Short::as_name, b"_ap~", |size, byte| matches!((size, byte), (8..=12, b'_' | b'a'..=b'~')));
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
