//! Keeps the screen in step with the prompt and the line. Each method gives the bytes to write.
//!
//! Only what has changed is written, and moves within a row are relative, so text before the prompt stays.

use unicode_width::UnicodeWidthChar;

use crate::line::Line;
use crate::terminal;

#[derive(Clone, Copy, Default, PartialEq)]
struct Place {
    row: usize,
    column: usize,
}

/// What is written for one character.
#[derive(PartialEq)]
struct Glyph {
    bytes: Vec<u8>,
    end: Place,
}

#[derive(Default)]
struct Layout {
    glyphs: Vec<Glyph>,
    /// How many glyphs lie before the cursor.
    cursor: usize,
    width: usize,
}

impl Layout {
    fn new(prompt: &[u8], line: &Line, width: usize) -> Self {
        let mut layout = Layout { width, ..Layout::default() };
        layout.add_prompt(prompt);
        layout.add_text(line.before_cursor());
        layout.cursor = layout.glyphs.len();
        layout.add_text(&line.text()[line.cursor()..]);
        layout
    }

    fn place(&self, count: usize) -> Place {
        self.glyphs[..count].last().map(|glyph| glyph.end).unwrap_or_default()
    }

    fn end(&self) -> Place {
        self.place(self.glyphs.len())
    }

    fn add(&mut self, bytes: &[u8], columns: usize) {
        if columns > 1 && self.end().column + columns > self.width {
            self.add(b" ", 1);
        }
        let (mut bytes, mut end) = (bytes.to_vec(), self.end());
        end.column += columns;
        if end.column >= self.width {
            // A terminal wraps only when the next character comes.
            bytes.extend(b" \r");
            end = Place { row: end.row + 1, column: 0 };
        }
        self.glyphs.push(Glyph { bytes, end });
    }

    /// Escape sequences take no room, and nor does anything between the bytes 1 and 2.
    fn add_prompt(&mut self, mut prompt: &[u8]) {
        while let Some(start) = prompt.iter().position(|byte| byte.is_ascii_control() && *byte != b'\t') {
            self.add_text(&prompt[..start]);
            let rest = &prompt[start..];
            let length_to = |skipped: usize, is_last: fn(&u8) -> bool| {
                rest[skipped..].iter().position(is_last).map_or(rest.len(), |last| skipped + last + 1)
            };
            let length = match rest {
                [1, ..] => length_to(1, |byte| *byte == 2),
                [0x1b, b'[', ..] => length_to(2, |byte| *byte >= b'@'),
                _ => 1,
            };
            let bytes = rest[..length].iter().copied().filter(|byte| !matches!(byte, 1 | 2)).collect();
            let end = match rest[0] {
                b'\n' => Place { row: self.end().row + 1, column: 0 },
                b'\r' => Place { column: 0, ..self.end() },
                _ => self.end(),
            };
            self.glyphs.push(Glyph { bytes, end });
            prompt = &rest[length..];
        }
        self.add_text(prompt);
    }

    fn add_text(&mut self, text: &[u8]) {
        for chunk in text.utf8_chunks() {
            for character in chunk.valid().chars() {
                match character.width() {
                    _ if character == '\t' => self.add_ascii(&" ".repeat(8 - self.end().column % 8)),
                    Some(columns) => self.add(character.encode_utf8(&mut [0; 4]).as_bytes(), columns),
                    None if character.is_ascii() => self.add_ascii(&format!("^{}", char::from(character as u8 ^ 0x40))),
                    None => self.add_ascii(&format!("\\{:o}", u32::from(character))),
                }
            }
            chunk.invalid().iter().for_each(|byte| self.add_ascii(&format!("\\{byte:o}")));
        }
    }

    fn add_ascii(&mut self, text: &str) {
        text.bytes().for_each(|byte| self.add(&[byte], 1));
    }

    /// Moves the cursor from after one number of glyphs to after another. Forwards, it writes those between.
    fn travel(&self, from: usize, to: usize, output: &mut Vec<u8>) {
        let (start, end) = (self.place(from), self.place(to));
        if from <= to {
            output.extend(self.glyphs[from..to].iter().flat_map(|glyph| &glyph.bytes));
        } else if start.row == end.row {
            output.extend(b"\x08".repeat(start.column.saturating_sub(end.column)));
        } else {
            output.extend(format!("\x1b[{}A\r", start.row - end.row).bytes());
            output.extend(format!("\x1b[{}C", end.column).bytes().filter(|_| end.column > 0));
        }
    }
}

pub struct Display {
    prompt: Vec<u8>,
    /// Takes the place of the prompt during a search.
    pub message: Option<Vec<u8>>,
    echoes: bool,
    /// It knows no escape sequences.
    is_dumb: bool,
    shown: Layout,
    /// The prompt and the line from which that was made.
    source: (Vec<u8>, Line),
}

impl Display {
    pub fn new(prompt: &[u8], echoes: bool) -> Self {
        let is_dumb = std::env::var_os("TERM").is_none_or(|name| name == "dumb" || name.is_empty());
        let (message, shown, source) = Default::default();
        Display { prompt: prompt.into(), message, echoes, is_dumb, shown, source }
    }

    pub fn update(&mut self, line: &Line) -> Vec<u8> {
        let width = if self.is_dumb { usize::MAX / 2 } else { terminal::width() };
        if width != self.shown.width && !self.shown.glyphs.is_empty() {
            // The terminal has wrapped the text anew.
            self.shown = Layout::new(&self.source.0, &self.source.1, width);
        }
        let prompt = self.message.as_ref().filter(|_| self.echoes).unwrap_or(&self.prompt);
        self.source = (prompt.clone(), if self.echoes { line.clone() } else { Line::default() });
        let (old, new) = (&self.shown, Layout::new(&self.source.0, &self.source.1, width));
        let (mut output, count) = (Vec::new(), new.glyphs.len());
        let mut same = old.glyphs.iter().zip(&new.glyphs).take_while(|(old, new)| old == new).count();
        if same == count && same == old.glyphs.len() {
            new.travel(old.cursor, new.cursor, &mut output);
        } else {
            // A combining mark goes away only if its letter is written again.
            while same > 0 && same < old.glyphs.len() && old.place(same) == old.place(same + 1) {
                same -= 1;
            }
            old.travel(old.cursor, same, &mut output);
            new.travel(same, count, &mut output);
            let excess = old.end().column.saturating_sub(new.end().column);
            if self.is_dumb {
                output.extend([b" ".repeat(excess), b"\x08".repeat(excess)].concat());
            } else if old.end().row > new.end().row {
                output.extend(b"\x1b[J");
            } else if excess > 0 {
                output.extend(b"\x1b[K");
            }
            new.travel(count, new.cursor, &mut output);
        }
        self.shown = new;
        output
    }

    /// Goes to a fresh row below the line, where the next update starts with the prompt.
    pub fn leave(&mut self, line: &Line) -> Vec<u8> {
        let mut output = self.update(line);
        let shown = std::mem::take(&mut self.shown);
        shown.travel(shown.cursor, shown.glyphs.len(), &mut output);
        let has_wrapped = shown.glyphs.last().is_some_and(|glyph| glyph.bytes.ends_with(b" \r"));
        output.extend((self.echoes && !has_wrapped).then_some(b'\n'));
        output
    }

    /// Removes the prompt and the line, or else all that is on the screen.
    pub fn erase(&mut self, line: &Line, is_whole_screen: bool) -> Vec<u8> {
        if self.is_dumb {
            return self.leave(line);
        }
        let (shown, mut output) = (std::mem::take(&mut self.shown), Vec::new());
        shown.travel(shown.cursor, 0, &mut output);
        output.extend(if is_whole_screen { "\x1b[H\x1b[2J" } else { "\r\x1b[J" }.bytes());
        output
    }
}
