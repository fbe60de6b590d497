//! The text that is being edited. It is bytes, so that what is not UTF-8 passes through.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

#[derive(Clone, Default, PartialEq)]
pub struct Line {
    text: Vec<u8>,
    cursor: usize,
}

pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// As Python counts them, with one for each byte that is not UTF-8.
pub fn count_characters(text: &[u8]) -> usize {
    text.utf8_chunks().map(|chunk| chunk.valid().chars().count() + chunk.invalid().len()).sum()
}

pub fn is_word(character: char) -> bool {
    character.is_alphanumeric()
}

pub fn is_not_blank(character: char) -> bool {
    !character.is_whitespace()
}

impl Line {
    /// With the cursor at the end.
    pub fn of(text: Vec<u8>) -> Self {
        Line { cursor: text.len(), text }
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    pub fn end(&self) -> usize {
        self.text.len()
    }

    pub fn before_cursor(&self) -> &[u8] {
        &self.text[..self.cursor]
    }

    pub fn go(&mut self, place: usize) {
        self.cursor = place.min(self.end());
    }

    pub fn character(&self, place: usize) -> Option<char> {
        let start = self.text.get(place..self.end().min(place + 4))?;
        Some(start.utf8_chunks().next()?.valid().chars().next().unwrap_or(char::REPLACEMENT_CHARACTER))
    }

    /// The cursor stops neither inside a character nor before a combining mark.
    fn is_stop(&self, place: usize) -> bool {
        !is_continuation(self.text[place]) && self.character(place).and_then(char::width) != Some(0)
    }

    pub fn next(&self, place: usize) -> usize {
        (place + 1..self.end()).find(|place| self.is_stop(*place)).unwrap_or(self.end())
    }

    pub fn previous(&self, place: usize) -> usize {
        (0..place.min(self.end())).rfind(|place| self.is_stop(*place)).unwrap_or(0)
    }

    pub fn skip(&self, mut place: usize, passes: impl Fn(char) -> bool) -> usize {
        while self.character(place).is_some_and(&passes) {
            place = self.next(place);
        }
        place
    }

    pub fn skip_back(&self, mut place: usize, passes: impl Fn(char) -> bool) -> usize {
        while place > 0 && self.character(self.previous(place)).is_some_and(&passes) {
            place = self.previous(place);
        }
        place
    }

    pub fn word_end(&self, place: usize) -> usize {
        self.skip(self.skip(place, |it| !is_word(it)), is_word)
    }

    pub fn word_start(&self, place: usize, is_word: fn(char) -> bool) -> usize {
        self.skip_back(self.skip_back(place, |it| !is_word(it)), is_word)
    }

    /// The nearest place after or before `place` where the text goes on with `wanted`.
    pub fn find(&self, place: usize, wanted: &[u8], is_forward: bool) -> Option<usize> {
        let is_there = |place: &usize| self.text[*place..].starts_with(wanted);
        if is_forward { (place + 1..self.end()).find(is_there) } else { (0..place.min(self.end())).rfind(is_there) }
    }

    /// The text between the cursor and a place on either side of it.
    pub fn span_to(&self, place: usize) -> Range<usize> {
        self.cursor.min(place)..self.cursor.max(place).min(self.end())
    }

    /// Replaces the text between the cursor and `place`, and gives it. The cursor ends after the new text.
    pub fn replace_to(&mut self, place: usize, new: &[u8]) -> Vec<u8> {
        let span = self.span_to(place);
        self.cursor = span.start + new.len();
        self.text.splice(span, new.iter().copied()).collect()
    }

    pub fn insert(&mut self, text: &[u8]) {
        self.replace_to(self.cursor, text);
    }

    /// Rewrites each run of valid UTF-8 between the cursor and `place`.
    pub fn convert_to(&mut self, place: usize, convert: impl Fn(&str) -> String) {
        let old = self.replace_to(place, b"");
        for chunk in old.utf8_chunks() {
            self.insert(convert(chunk.valid()).as_bytes());
            self.insert(chunk.invalid());
        }
    }

    /// Exchanges two spans, of which `left` must end before `right` starts, and goes past both.
    pub fn exchange(&mut self, left: Range<usize>, right: Range<usize>) {
        let parts = [right.clone(), left.end..right.start, left.clone()].map(|span| self.text.get(span));
        if let [Some(first), Some(between), Some(last)] = parts {
            let exchanged = [first, between, last].concat();
            self.cursor = left.start;
            self.replace_to(right.end, &exchanged);
        }
    }
}
