//! Searches the history: for the start of the line, or for a text as it is typed.

use ophid_runtime::prelude::*;

use crate::command::Command::{Abort, BackwardDeleteChar, ForwardSearchHistory, ReverseSearchHistory};
use crate::editor::{Editor, Trail};
use crate::keymap::Mode;
use crate::line::is_continuation;
use crate::state::{self, State};

/// The indices after `from` or before it, the nearest first.
fn beyond(from: usize, count: usize, is_backward: bool) -> Vec<usize> {
    if is_backward { (0..from.min(count)).rev().collect() } else { (from + 1..count).collect() }
}

fn set_message(message: Option<Vec<u8>>) {
    state::with(|state| state.display.as_mut().map(|display| display.message = message));
}

impl Editor {
    /// The nearest other entry that is not the same as the line, and in which `find` finds a place.
    fn go_to_match(&mut self, state: &mut State, is_backward: bool, find: impl Fn(&[u8]) -> Option<usize>) -> bool {
        let entries = &state.history.entries;
        let indices = beyond(self.entry.unwrap_or(entries.len()), entries.len(), is_backward);
        let mut others = indices.into_iter().filter(|index| entries[*index] != state.line.text());
        let Some((index, place)) = others.find_map(|index| Some((index, find(&entries[index])?))) else { return false };
        self.show(state, index);
        state.line.go(place);
        true
    }

    pub fn search_prefix(&mut self, state: &mut State, trail: Trail, is_backward: bool) -> bool {
        let prefix = if let Trail::Searched(prefix) = trail { prefix } else { state.line.before_cursor().into() };
        let place = |entry: &[u8]| if prefix.is_empty() { entry.len() } else { prefix.len() };
        let is_found = self.go_to_match(state, is_backward, |entry| entry.starts_with(&prefix).then(|| place(entry)));
        self.trail = Trail::Searched(prefix);
        is_found
    }

    fn find_text(&mut self, state: &mut State, text: &[u8], is_backward: bool, may_stay: bool) -> bool {
        let line = &mut state.line;
        if may_stay && line.text()[line.cursor()..].starts_with(text) {
            return true;
        }
        line.find(line.cursor(), text, !is_backward).map(|place| line.go(place)).is_some()
            || self.go_to_match(state, is_backward, |entry| {
                let mut places = (0..entry.len()).filter(|place| entry[*place..].starts_with(text));
                if is_backward { places.next_back() } else { places.next() }
            })
    }

    /// Any key that is no part of the search ends it, and then has its usual effect.
    pub fn search(&mut self, mut is_backward: bool) -> PyResult<bool> {
        let (entry, original) = (self.entry, state::with(|state| state.line.clone()));
        let (mut text, mut is_found) = (Vec::new(), true);
        loop {
            let (failure, direction) =
                (if is_found { "" } else { "failed " }, if is_backward { "reverse-" } else { "" });
            set_message(Some([format!("({failure}{direction}i-search)`").as_bytes(), &text, b"': "].concat()));
            if self.ends_with_escape()? {
                break;
            }
            let Some(stroke) = self.keys.stroke(Mode::Emacs)? else { break };
            let may_stay = match stroke.command {
                Some(command @ (ReverseSearchHistory | ForwardSearchHistory)) => {
                    is_backward = command == ReverseSearchHistory;
                    if text.is_empty() {
                        text = state::with(|state| state.last_search.clone());
                    }
                    false
                }
                Some(BackwardDeleteChar) => {
                    while text.pop().is_some_and(is_continuation) {}
                    true
                }
                Some(Abort) => {
                    state::with(|state| {
                        self.show(state, entry.unwrap_or(usize::MAX));
                        state.line = original;
                    });
                    break;
                }
                _ if stroke.is_printable() => {
                    text.extend(stroke.keys);
                    true
                }
                _ => {
                    self.keys.put_back(if stroke.keys == b"\n" { b"" } else { &stroke.keys });
                    break;
                }
            };
            is_found = text.is_empty() || state::with(|state| self.find_text(state, &text, is_backward, may_stay));
            if !is_found {
                state::ring_bell()?;
            }
        }
        set_message(None);
        state::with(|state| state.last_search = text);
        Ok(true)
    }

    /// Waits for a key, and takes it only if it is an Escape that starts no sequence.
    fn ends_with_escape(&mut self) -> PyResult<bool> {
        let key = self.keys.byte()?;
        let is_alone = key == Some(0x1b) && !self.keys.is_ready(100)?;
        self.keys.put_back(key.filter(|_| !is_alone).as_slice());
        Ok(is_alone)
    }
}
