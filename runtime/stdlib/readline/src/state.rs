//! What the module's functions and the editor share.

use std::cell::RefCell;
use std::path::PathBuf;

use ophid_runtime::memory::Locked;
use ophid_runtime::prelude::*;

use crate::display::Display;
use crate::history::History;
use crate::keymap::Keymaps;
use crate::line::Line;
use crate::settings::Settings;
use crate::terminal;

#[derive(Default)]
pub struct State {
    pub line: Line,
    /// There is one while `input` waits.
    pub display: Option<Display>,
    pub history: History,
    pub skips_history: bool,
    /// How many entries a history file keeps. Negative for all.
    pub file_length: i32,
    pub keymaps: Keymaps,
    pub settings: Settings,
    /// The open `$if` lines of `parse_and_bind`.
    pub conditions: Vec<bool>,
    pub last_init_file: Option<PathBuf>,
    /// About the user's init file. They wait for a prompt, so that a program in a pipe stays quiet.
    pub complaints: Vec<String>,
    pub delimiters: Vec<u8>,
    /// Of the last completion: its kind, and where its word starts and ends, in characters.
    pub completion: (u8, usize, usize),
    /// What has been cut, the latest last.
    pub killed: Vec<Vec<u8>>,
    pub last_search: Vec<u8>,
}

/// `work` must run no Python code, and let no other thread run.
pub fn with<R>(work: impl FnOnce(&mut State) -> R) -> R {
    static STATE: Lazy<RefCell<State>> = Lazy::new();
    let delimiters = || b" \t\n`~!@#$%^&*()-=+[{]}\\|;:'\",<>/?".into();
    work(&mut STATE.get(|| State { delimiters: delimiters(), file_length: -1, ..State::default() }.into()).borrow_mut())
}

/// Writes what `draw` gives, if `input` is waiting.
pub fn draw(draw: impl FnOnce(&mut Display, &Line) -> Vec<u8>) -> PyResult<()> {
    terminal::write(&with(|state| Some(draw(state.display.as_mut()?, &state.line))).unwrap_or_default())
}

pub fn ring_bell() -> PyResult<()> {
    terminal::write(with(|state| state.settings.bell))
}

/// A function that the program may set.
pub struct Hook(Locked<Slot<Option<Value>>>);

pub static COMPLETER: Hook = Hook::unset();
pub static DISPLAY_MATCHES: Hook = Hook::unset();
pub static PRE_INPUT: Hook = Hook::unset();
pub static STARTUP: Hook = Hook::unset();

impl Hook {
    const fn unset() -> Self {
        Hook(Locked::new(Slot::new(None)))
    }

    pub fn get(&self) -> Option<Value> {
        self.0.get()
    }

    pub fn set(&self, name: &str, function: Option<&Value>) -> PyResult<()> {
        if function.is_some_and(|function| !ops::is_callable(function)) {
            fail!(TypeError, "set_{name}(func): argument not callable");
        }
        self.0.set(function.cloned());
        Ok(())
    }

    /// `None` if it is not set or if it raises, which CPython does not report either.
    pub fn call<const N: usize>(&self, args: [&Value; N]) -> Option<Value> {
        ops::call(&self.get()?, args).map_err(Raised::catch).ok()
    }
}
