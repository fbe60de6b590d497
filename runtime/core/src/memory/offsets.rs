//! Where the characters of a text that is not ASCII start.
//!
//! A long string gets this index once it is subscripted.

use super::short::Word;

const BLOCK: usize = 32;
/// A text of up to this many bytes is counted, and needs no index.
pub(super) const MOST_COUNTED: usize = 192;

#[inline(always)]
fn starts_char(byte: u8) -> bool {
    byte as i8 >= -0x40
}

#[inline(always)]
fn starts_in(word: &[u8; 8]) -> usize {
    8 - Word(u64::from_le_bytes(*word)).continuations()
}

pub(super) fn count_chars(text: &[u8]) -> usize {
    let (words, rest) = text.as_chunks();
    // The last word overlaps the others, which spares a loop over the rest.
    let bits =
        |last: &[u8; 8]| words.iter().fold(u64::from_le_bytes(*last), |all, word| all | u64::from_le_bytes(*word));
    if text.last_chunk().is_some_and(|last| Word(bits(last)).is_ascii()) {
        return text.len();
    }
    words.iter().map(starts_in).sum::<usize>() + rest.iter().filter(|byte| starts_char(**byte)).count()
}

/// Where the character at `index` starts.
pub(super) fn from_start(text: &[u8], mut index: usize) -> usize {
    let is_passed = |word: &&[u8; 8]| index.checked_sub(starts_in(word)).map(|rest| index = rest).is_some();
    let passed = 8 * text.as_chunks().0.iter().take_while(is_passed).count();
    (passed..text.len()).filter(|offset| starts_char(text[*offset])).nth(index).unwrap_or(text.len())
}

/// Where the last `count` characters start, if those are few.
#[inline]
pub(super) fn from_end(text: &[u8], count: usize) -> Option<usize> {
    let mut starts = (0..text.len()).rev().filter(|offset| starts_char(text[*offset]));
    (count <= BLOCK).then(|| starts.nth(count - 1))?
}

/// Covers whole blocks of characters, as far as they have been asked for, so it holds while the text grows.
pub(super) struct Index {
    /// The offset of each block, and which of the `steps` it has.
    blocks: Vec<(usize, usize)>,
    /// From the start of a block to each of its characters. The first serves all blocks of ASCII.
    steps: Vec<[u8; BLOCK]>,
    /// The offset after the blocks.
    end: usize,
    /// The block that a search by offset has found last.
    recent: usize,
}

impl Default for Index {
    fn default() -> Self {
        Index { blocks: Vec::new(), steps: vec![std::array::from_fn(|index| index as u8)], end: 0, recent: 0 }
    }
}

impl Index {
    /// The character must be too far from the end for [`from_end`].
    #[inline]
    pub fn offset(&mut self, text: &[u8], index: usize) -> usize {
        if index / BLOCK >= self.blocks.len() {
            self.extend_while(text, |this| index / BLOCK >= this.blocks.len());
        }
        let (start, steps) = self.blocks[index / BLOCK];
        start + usize::from(self.steps[steps][index % BLOCK])
    }

    /// The number of characters before an offset, in a text of `chars`.
    pub fn chars_before(&mut self, text: &[u8], chars: usize, offset: usize) -> usize {
        if offset >= self.end {
            self.extend_while(text, |this| offset >= this.end && this.blocks.len() < chars / BLOCK);
            if offset >= self.end {
                return self.blocks.len() * BLOCK + count_chars(&text[self.end..offset]);
            }
        }
        let start = |block: usize| self.blocks.get(block).map_or(self.end, |block| block.0);
        let near = [self.recent, self.recent + 1]
            .into_iter()
            .find(|block| (start(*block)..start(block + 1)).contains(&offset));
        self.recent = near.unwrap_or_else(|| self.blocks.partition_point(|block| block.0 <= offset) - 1);
        let (start, steps) = self.blocks[self.recent];
        let step = (offset - start) as u8;
        self.recent * BLOCK + usize::from(self.steps[steps].iter().map(|other| u8::from(*other < step)).sum::<u8>())
    }

    #[inline(never)]
    fn extend_while(&mut self, text: &[u8], is_short: impl Fn(&Self) -> bool) {
        while is_short(self) {
            let (start, rest) = (self.end, &text[self.end..]);
            if rest[..BLOCK].is_ascii() {
                self.blocks.push((start, 0));
                self.end += BLOCK;
                continue;
            }
            // Without a branch: each byte is written as the next start, and stays if it is one.
            let (mut steps, mut count, mut size) = ([0; BLOCK], 0, 0);
            while count < BLOCK {
                steps[count] = size as u8;
                count += usize::from(starts_char(rest[size]));
                size += 1;
            }
            self.end += size + rest[size..].iter().take_while(|byte| !starts_char(**byte)).count();
            self.blocks.push((start, self.steps.len()));
            self.steps.push(steps);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_decoding() {
        let text = ["a".repeat(70), "é€😀x".repeat(40), "b".repeat(33), "😀".repeat(65)].concat();
        let (bytes, chars, mut index) = (text.as_bytes(), text.chars().count(), Index::default());
        for (position, (offset, _)) in text.char_indices().enumerate() {
            assert_eq!(from_start(bytes, position), offset);
            assert_eq!(index.chars_before(bytes, chars, offset), position);
            assert_eq!(Index::default().chars_before(bytes, chars, offset), position);
            assert_eq!(from_end(bytes, chars - position).unwrap_or_else(|| index.offset(bytes, position)), offset);
        }
        assert_eq!(index.chars_before(bytes, chars, bytes.len()), chars);
    }
}
