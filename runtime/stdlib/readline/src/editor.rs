//! Edits one line: reads keys, and carries out their commands.

use std::collections::HashMap;

use ophid_runtime::prelude::*;

use crate::command::Command::{self, *};
use crate::completion::{self, Menu};
use crate::display::Display;
use crate::keymap::Mode;
use crate::keys::{Keys, Stroke};
use crate::line::{Line, is_not_blank, is_word};
use crate::state::{self, State};
use crate::terminal::RawMode;

const KILL_RING_SIZE: usize = 10;
const LARGEST_COUNT: usize = 10_000;

/// What a command has done, where the next one goes on from that.
#[derive(Default)]
pub enum Trail {
    #[default]
    None,
    Typed,
    Killed,
    /// Text was put in from `start`, and was the one that lies `age` back in the kill ring or the history.
    Yanked {
        start: usize,
        age: usize,
    },
    YankedArgument {
        start: usize,
        age: usize,
    },
    /// A completion found several matches and had nothing to add.
    Ambiguous,
    Menu(Menu),
    Searched(Vec<u8>),
}

#[derive(Default)]
pub struct Editor {
    pub keys: Keys,
    pub mode: Mode,
    pub trail: Trail,
    /// Which entry of the history is shown. `None` for the new line.
    pub entry: Option<usize>,
    /// The lines that the user has left for other entries.
    drafts: HashMap<Option<usize>, Vec<u8>>,
    undone_to: Vec<Line>,
    count: Option<usize>,
    mark: usize,
}

/// `None` for the end of the input.
pub fn edit(terminal: &RawMode) -> PyResult<Option<Vec<u8>>> {
    state::STARTUP.call([]);
    state::draw(Display::update)?;
    state::PRE_INPUT.call([]);
    let mut editor = Editor { mode: state::with(|state| state.settings.mode), ..Editor::default() };
    loop {
        let stroke = editor.keys.stroke(editor.mode)?;
        let is_empty = state::with(|state| state.line.end() == 0);
        match &stroke {
            None if is_empty => return Ok(None),
            None => break,
            Some(Stroke { keys, .. }) if is_empty && terminal.ends_input(keys[0]) => {
                return state::draw(Display::update).map(|()| None);
            }
            Some(Stroke { keys, .. }) if terminal.suspends(keys[0]) => {
                state::draw(Display::leave)?;
                terminal.suspend();
            }
            Some(Stroke { command: Some(Accept), .. }) => break,
            Some(Stroke { command: Some(InsertComment), .. }) => {
                state::with(|state| state.line = Line::of([&state.settings.comment, state.line.text()].concat()));
                break;
            }
            Some(stroke) => editor.obey(stroke)?,
        }
    }
    state::draw(Display::leave)?;
    Ok(Some(state::with(|state| state.line.text().into())))
}

impl Editor {
    fn obey(&mut self, stroke: &Stroke) -> PyResult<()> {
        if let Some(digit @ b'0'..=b'9') = stroke.keys.last()
            && (stroke.command == Some(DigitArgument) || self.count.is_some() && stroke.keys.len() == 1)
        {
            self.count = Some((self.count.unwrap_or(0) * 10 + usize::from(digit - b'0')).min(LARGEST_COUNT));
            return Ok(());
        }
        let (count, entry) = (self.count.take().unwrap_or(1), self.entry);
        let before = state::with(|state| state.line.clone());
        let was_typing = matches!(self.trail, Trail::Typed);
        let is_done = match stroke.command {
            None if self.mode == Mode::ViCommand => self.vi_command(&stroke.keys, count)?,
            None if !stroke.is_printable() => false,
            command => self.repeat(command.unwrap_or(SelfInsert), &stroke.keys, count)?,
        };
        let goes_on = was_typing && matches!(self.trail, Trail::Typed);
        state::with(|State { line, .. }| {
            if entry != self.entry {
                self.undone_to.clear();
            } else if line.text() != before.text() && !goes_on && !matches!(stroke.command, Some(Undo | RevertLine)) {
                self.undone_to.push(before);
            }
            if self.mode == Mode::ViCommand && line.cursor() == line.end() {
                line.go(line.previous(line.end()));
            }
        });
        if is_done { Ok(()) } else { state::ring_bell() }
    }

    fn repeat(&mut self, command: Command, keys: &[u8], count: usize) -> PyResult<bool> {
        for _ in 0..count {
            let trail = std::mem::take(&mut self.trail);
            if !self.run(command, keys, trail)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The commands that read more keys, draw, or call Python. Gives whether it could be done.
    fn run(&mut self, command: Command, keys: &[u8], trail: Trail) -> PyResult<bool> {
        match command {
            Complete if state::with(|state| state.settings.disables_completion) => self.run(SelfInsert, keys, trail),
            Complete => completion::complete(self, matches!(trail, Trail::Ambiguous)),
            PossibleCompletions => completion::list(self),
            InsertCompletions => completion::insert_all(),
            MenuComplete | MenuCompleteBackward => completion::cycle(self, trail, command == MenuComplete),
            ReverseSearchHistory | ForwardSearchHistory => self.search(command == ReverseSearchHistory),
            ClearScreen | Redraw => state::draw(|it, line| it.erase(line, command == ClearScreen)).map(|()| true),
            QuotedInsert | CharacterSearch | CharacterSearchBackward => {
                let character = self.keys.character()?;
                Ok(state::with(|state| self.apply(state, command, &character, trail)))
            }
            _ => Ok(state::with(|state| self.apply(state, command, keys, trail))),
        }
    }

    fn apply(&mut self, state: &mut State, command: Command, keys: &[u8], trail: Trail) -> bool {
        let line = &mut state.line;
        let (here, newest) = (line.cursor(), state.history.entries.len());
        let shown = self.entry.unwrap_or(newest).min(newest);
        match command {
            SelfInsert | QuotedInsert | TabInsert => {
                line.insert(if command == TabInsert { b"\t" } else { keys });
                self.trail = Trail::Typed;
            }
            BackwardChar | BackwardDeleteChar | TransposeChars if here == 0 => return false,
            ForwardChar | DeleteChar if here == line.end() => return false,
            BackwardChar => line.go(line.previous(here)),
            ForwardChar => line.go(line.next(here)),
            BackwardWord => line.go(line.word_start(here, is_word)),
            ForwardWord => line.go(line.word_end(here)),
            BeginningOfLine => line.go(0),
            EndOfLine => line.go(line.end()),
            CharacterSearch | CharacterSearchBackward => {
                return line.find(here, keys, command == CharacterSearch).map(|place| line.go(place)).is_some();
            }
            SetMark => self.mark = here,
            ExchangePointAndMark => line.go(std::mem::replace(&mut self.mark, here)),

            BackwardDeleteChar => drop(line.replace_to(line.previous(here), b"")),
            DeleteChar => drop(line.replace_to(line.next(here), b"")),
            DeleteHorizontalSpace => {
                line.go(line.skip_back(here, char::is_whitespace));
                line.replace_to(line.skip(here, char::is_whitespace), b"");
            }
            UpcaseWord => line.convert_to(line.word_end(here), str::to_uppercase),
            DowncaseWord => line.convert_to(line.word_end(here), str::to_lowercase),
            CapitalizeWord => {
                line.go(line.skip(here, |it| !is_word(it)));
                line.convert_to(line.next(line.cursor()), str::to_uppercase);
                line.convert_to(line.skip(line.cursor(), is_word), str::to_lowercase);
            }
            TransposeChars => {
                let middle = line.previous(line.next(here));
                line.exchange(line.previous(middle)..middle, middle..line.next(middle));
            }
            TransposeWords => {
                let second = line.word_start(line.word_end(here), is_word);
                let first = line.word_start(second, is_word);
                line.exchange(first..line.word_end(first), second..line.word_end(second));
            }
            Undo => return self.undone_to.pop().map(|earlier| *line = earlier).is_some(),
            RevertLine => return self.undone_to.drain(..).next().map(|first| *line = first).is_some(),

            KillLine | KillToStart | KillWholeLine | KillWord | BackwardKillWord | UnixWordRubout => {
                self.kill(state, command, matches!(trail, Trail::Killed));
            }
            Yank | YankPop | YankLastArgument => return self.yank(state, command, trail),

            PreviousHistory => return shown > 0 && self.show(state, shown - 1),
            NextHistory => return shown < newest && self.show(state, shown + 1),
            BeginningOfHistory => return self.show(state, 0),
            EndOfHistory => return self.show(state, newest),
            HistorySearchBackward | HistorySearchForward => {
                return self.search_prefix(state, trail, command == HistorySearchBackward);
            }

            EmacsMode => (self.mode, state.settings.mode) = (Mode::Emacs, Mode::Emacs),
            ViMode => (self.mode, state.settings.mode) = (Mode::ViInsert, Mode::ViInsert),
            ViCommandMode => {
                self.mode = Mode::ViCommand;
                line.go(line.previous(here));
            }
            _ => return false,
        }
        true
    }

    /// What is cut by commands in a row is pasted as one.
    fn kill(&mut self, State { line, killed, .. }: &mut State, command: Command, goes_on: bool) {
        if command == KillWholeLine {
            line.go(0);
        }
        let here = line.cursor();
        let place = match command {
            KillToStart => 0,
            KillWord => line.word_end(here),
            BackwardKillWord => line.word_start(here, is_word),
            UnixWordRubout => line.word_start(here, is_not_blank),
            _ => line.end(),
        };
        let (text, earlier) = (line.replace_to(place, b""), killed.pop_if(|_| goes_on).unwrap_or_default());
        let text = if place < here { [text, earlier] } else { [earlier, text] }.concat();
        if !text.is_empty() {
            remember(killed, text);
            self.trail = Trail::Killed;
        }
    }

    fn yank(&mut self, State { line, killed, history, .. }: &mut State, command: Command, trail: Trail) -> bool {
        let (start, age) = match (command, trail) {
            (YankPop, Trail::Yanked { start, age }) => (start, age + 1),
            (YankLastArgument, Trail::YankedArgument { start, age }) => (start, age + 1),
            (YankPop, _) => return false,
            _ => (line.cursor(), 0),
        };
        let text = if command == YankLastArgument {
            self.trail = Trail::YankedArgument { start, age };
            let entry = history.entries.iter().nth_back(age);
            entry.and_then(|entry| entry.trim_ascii().rsplit(u8::is_ascii_whitespace).next())
        } else {
            self.trail = Trail::Yanked { start, age };
            killed.iter().rev().cycle().nth(age).map(Vec::as_slice)
        };
        text.map(|text| line.replace_to(start, text)).is_some()
    }

    /// Goes to an entry of the history, or past the last to the new line.
    pub fn show(&mut self, state: &mut State, index: usize) -> bool {
        self.drafts.insert(self.entry, state.line.text().into());
        let stored = state.history.entries.get(index);
        self.entry = stored.map(|_| index);
        state.line = Line::of(self.drafts.remove(&self.entry).or_else(|| stored.cloned()).unwrap_or_default());
        if self.mode == Mode::ViCommand {
            state.line.go(0);
        }
        true
    }
}

pub fn remember(killed: &mut Vec<Vec<u8>>, text: Vec<u8>) {
    killed.push(text);
    killed.drain(..killed.len().saturating_sub(KILL_RING_SIZE));
}
