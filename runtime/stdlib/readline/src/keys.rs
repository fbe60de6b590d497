//! Reads keys, and finds what they are bound to.

use std::collections::VecDeque;

use ophid_runtime::prelude::*;

use crate::command::Command;
use crate::display::Display;
use crate::keymap::{Binding, Mode};
use crate::line::is_continuation;
use crate::{state, terminal};

/// More macros than this for one typed key must be calling each other.
const MOST_MACROS: usize = 1000;

#[derive(Default)]
pub struct Keys {
    /// From macros, or read too early.
    pending: VecDeque<u8>,
    macros: usize,
}

pub struct Stroke {
    pub keys: Vec<u8>,
    /// `None` if the keys are not bound.
    pub command: Option<Command>,
}

impl Stroke {
    pub fn is_printable(&self) -> bool {
        self.keys.first().is_some_and(|key| !key.is_ascii_control())
    }
}

impl Keys {
    pub fn is_ready(&self, milliseconds: i32) -> PyResult<bool> {
        Ok(!self.pending.is_empty() || terminal::has_input(milliseconds)?)
    }

    /// `None` at the end of the input. The screen is brought up to date only before a wait, so pasting is quick.
    pub fn byte(&mut self) -> PyResult<Option<u8>> {
        if let Some(byte) = self.pending.pop_front() {
            return Ok(Some(byte));
        }
        if !self.is_ready(0)? {
            state::draw(Display::update)?;
        }
        self.macros = 0;
        terminal::read_byte()
    }

    pub fn put_back(&mut self, keys: &[u8]) {
        keys.iter().rev().for_each(|key| self.pending.push_front(*key));
    }

    /// One character, whatever it is bound to. It is empty at the end of the input.
    pub fn character(&mut self) -> PyResult<Vec<u8>> {
        let mut keys = Vec::from_iter(self.byte()?);
        self.finish(&mut keys)?;
        Ok(keys)
    }

    /// Reads the rest of a character or of an escape sequence.
    fn finish(&mut self, keys: &mut Vec<u8>) -> PyResult<()> {
        loop {
            let belongs: fn(u8) -> bool = match keys[..] {
                [0x1b, b'[' | b'O'] | [0x1b, b'[', .., b' '..=b'?'] => |byte| !byte.is_ascii_control(),
                [first @ 0xC2..=0xF4, ..] if keys.len() < first.leading_ones() as usize => is_continuation,
                _ => return Ok(()),
            };
            let next = if self.is_ready(100)? { self.byte()? } else { None };
            let Some(byte) = next.filter(|byte| belongs(*byte)) else {
                self.put_back(next.as_slice());
                return Ok(());
            };
            keys.push(byte);
        }
    }

    /// The longest run of keys that is bound, or else one that is not.
    fn binding(&mut self, mode: Mode) -> PyResult<(Vec<u8>, Option<Binding>)> {
        let (mut keys, mut best) = (Vec::new(), None);
        while let Some(byte) = self.byte()? {
            keys.push(byte);
            let (binding, may_go_on) = state::with(|state| state.keymaps.find(mode, &keys));
            let is_whole = binding.is_some() || keys.len() == 1 && byte.is_ascii_graphic();
            if is_whole {
                best = Some((keys.len(), binding));
            }
            if !may_go_on || is_whole && !self.is_ready(state::with(|state| state.settings.key_timeout))? {
                break;
            }
        }
        match best {
            Some((length, binding)) if length == keys.len() || !keys.starts_with(b"\x1b[") => {
                self.put_back(&keys.split_off(length));
                Ok((keys, binding))
            }
            _ => self.finish(&mut keys).map(|()| (keys, None)),
        }
    }

    /// `None` at the end of the input.
    pub fn stroke(&mut self, mode: Mode) -> PyResult<Option<Stroke>> {
        loop {
            let (keys, binding) = self.binding(mode)?;
            let command = match binding {
                None => None,
                Some(Binding::Command(command)) => Some(command),
                Some(Binding::Macro(text)) if self.macros < MOST_MACROS => {
                    self.macros += 1;
                    self.put_back(&text);
                    continue;
                }
                Some(Binding::Macro(_)) => {
                    self.pending.clear();
                    Some(Command::Abort)
                }
            };
            return Ok((!keys.is_empty()).then_some(Stroke { keys, command }));
        }
    }
}
