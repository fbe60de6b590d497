//! The motions and edits of vi's command mode.

use ophid_runtime::prelude::*;

use crate::editor::{Editor, Trail, remember};
use crate::keymap::Mode;
use crate::line::{Line, is_not_blank};
use crate::state::{self, State};

/// A word is a run of characters of one kind. The motions in capitals know only blanks and others.
fn kind(character: char, motion: u8) -> (bool, bool) {
    (character.is_whitespace(), motion.is_ascii_lowercase() && (character.is_alphanumeric() || character == '_'))
}

/// Where one motion leads. `wanted` is the character that `f`, `t`, `F` and `T` look for.
fn step(line: &Line, place: usize, motion: u8, wanted: &[u8]) -> Option<usize> {
    let is_like = |place: usize| {
        let model = line.character(place).map(|it| kind(it, motion));
        move |other| Some(kind(other, motion)) == model
    };
    Some(match motion {
        b'h' => line.previous(place),
        b'l' | b' ' => line.next(place),
        b'0' => 0,
        b'^' => line.skip(0, char::is_whitespace),
        b'$' => line.end(),
        b'w' | b'W' => line.skip(line.skip(place, is_like(place)), char::is_whitespace),
        b'b' | b'B' => {
            let end = line.skip_back(place, char::is_whitespace);
            line.skip_back(end, is_like(line.previous(end)))
        }
        b'e' | b'E' => {
            let start = line.skip(line.next(place), char::is_whitespace);
            line.previous(line.skip(start, is_like(start)))
        }
        b'f' | b'F' => line.find(place, wanted, motion == b'f')?,
        b't' => line.previous(line.find(place, wanted, true)?),
        b'T' => line.next(line.find(place, wanted, false)?),
        _ => return None,
    })
}

fn swap_case(text: &str) -> String {
    if text.chars().any(char::is_lowercase) { text.to_uppercase() } else { text.to_lowercase() }
}

impl Editor {
    /// Gives whether it could be done.
    pub fn vi_command(&mut self, keys: &[u8], count: usize) -> PyResult<bool> {
        self.trail = Trail::None;
        let &[key] = keys else { return Ok(false) };
        match key {
            b'c' | b'd' | b'y' => {
                let (mut motion, mut times) = (self.keys.byte()?.unwrap_or(0), 0usize);
                while motion.is_ascii_digit() && (times > 0 || motion != b'0') {
                    times = (times * 10 + usize::from(motion - b'0')).min(100);
                    motion = self.keys.byte()?.unwrap_or(0);
                }
                self.operate(key, motion, count * times.max(1))
            }
            b'C' | b'D' | b'Y' => self.operate(key.to_ascii_lowercase(), b'$', 1),
            b'S' => self.operate(b'c', b'c', 1),
            b's' => self.operate(b'c', b'l', count),
            b'x' => self.operate(b'd', b'l', count),
            b'X' => self.operate(b'd', b'h', count),
            b'r' => {
                let new = self.keys.character()?;
                Ok(new != b"\x1b" && state::with(|state| self.edit(state, key, &new, count)))
            }
            b'a' | b'A' | b'i' | b'I' | b'p' | b'P' | b'~' => {
                Ok(state::with(|state| self.edit(state, key, b"", count)))
            }
            _ => Ok(self.target(key, count)?.map(|place| state::with(|state| state.line.go(place))).is_some()),
        }
    }

    fn target(&mut self, motion: u8, count: usize) -> PyResult<Option<usize>> {
        let wanted = if b"fFtT".contains(&motion) { self.keys.character()? } else { Vec::new() };
        Ok(state::with(|State { line, .. }| {
            (0..count).try_fold(line.cursor(), |place, _| step(line, place, motion, &wanted))
        }))
    }

    /// Changes, deletes or copies the text that a motion passes over.
    fn operate(&mut self, operator: u8, mut motion: u8, count: usize) -> PyResult<bool> {
        if motion == operator {
            state::with(|state| state.line.go(0));
            motion = b'$';
        }
        let Some(mut place) = self.target(motion, count)? else { return Ok(false) };
        state::with(|State { line, killed, .. }| {
            if b"eEft".contains(&motion) {
                place = line.next(place);
            } else if operator == b'c'
                && b"wW".contains(&motion)
                && line.character(line.cursor()).is_some_and(is_not_blank)
            {
                place = line.skip_back(place, char::is_whitespace);
            }
            remember(killed, line.text()[line.span_to(place)].into());
            if operator != b'y' {
                line.replace_to(place, b"");
            }
        });
        if operator == b'c' {
            self.mode = Mode::ViInsert;
        }
        Ok(true)
    }

    fn edit(&mut self, State { line, killed, .. }: &mut State, key: u8, new: &[u8], count: usize) -> bool {
        let here = line.cursor();
        match key {
            b'a' | b'p' => line.go(line.next(here)),
            b'A' => line.go(line.end()),
            b'I' => line.go(0),
            _ => {}
        }
        let end = (0..count).fold(here, |place, _| line.next(place));
        match key {
            b'~' => (0..count).for_each(|_| line.convert_to(line.next(line.cursor()), swap_case)),
            b'r' if end == here => return false,
            b'r' => drop(line.replace_to(end, &new.repeat(count))),
            b'p' | b'P' => line.insert(&killed.last().map(|text| text.repeat(count)).unwrap_or_default()),
            _ => self.mode = Mode::ViInsert,
        }
        if b"pPr".contains(&key) {
            line.go(line.previous(line.cursor()));
        }
        true
    }
}
