//! Which keys do what, in each mode.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Unbounded};

use crate::command::Command::{self, *};

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Mode {
    #[default]
    Emacs,
    ViInsert,
    ViCommand,
}

#[derive(Clone)]
pub enum Binding {
    Command(Command),
    /// Keys that count as typed.
    Macro(Vec<u8>),
}

pub struct Keymaps([BTreeMap<Vec<u8>, Binding>; 3]);

/// Each command has its keys, with spaces between them.
type Table = &'static [(Command, &'static str)];

const EVERYWHERE: Table = &[
    (Accept, "\n \r"),
    (BackwardChar, "\x1b[D \x1bOD"),
    (BackwardWord, "\x1b[1;5D \x1b[1;3D"),
    (BeginningOfLine, "\x1b[H \x1bOH \x1b[1~ \x1b[7~"),
    (ClearScreen, "\x0c"),
    (DeleteChar, "\x1b[3~"),
    (EndOfLine, "\x1b[F \x1bOF \x1b[4~ \x1b[8~"),
    (ForwardChar, "\x1b[C \x1bOC"),
    (ForwardSearchHistory, "\x13"),
    (ForwardWord, "\x1b[1;5C \x1b[1;3C"),
    (KillToStart, "\x15"),
    (KillWord, "\x1b[3;5~"),
    (NextHistory, "\x1b[B \x1bOB \x0e"),
    (PreviousHistory, "\x1b[A \x1bOA \x10"),
    (QuotedInsert, "\x16"),
    (ReverseSearchHistory, "\x12"),
    (TransposeChars, "\x14"),
    (Undo, "\x1f"),
    (UnixWordRubout, "\x17"),
    (Yank, "\x19"),
];

// As in CPython, Tab inserts itself until the program binds it.
const EMACS: Table = &[
    (Abort, "\x07"),
    (BackwardChar, "\x02"),
    (BackwardDeleteChar, "\x08 \x7f"),
    (BackwardKillWord, "\x1b\x08 \x1b\x7f"),
    (BackwardWord, "\x1bb"),
    (BeginningOfHistory, "\x1b<"),
    (BeginningOfLine, "\x01"),
    (CapitalizeWord, "\x1bc"),
    (CharacterSearch, "\x1d"),
    (CharacterSearchBackward, "\x1b\x1d"),
    (Complete, "\x1b\t \x1b\x1b"),
    (DeleteChar, "\x04"),
    (DeleteHorizontalSpace, "\x1b\\"),
    (DigitArgument, "\x1b0 \x1b1 \x1b2 \x1b3 \x1b4 \x1b5 \x1b6 \x1b7 \x1b8 \x1b9"),
    (DowncaseWord, "\x1bl"),
    (EndOfHistory, "\x1b>"),
    (EndOfLine, "\x05"),
    (ExchangePointAndMark, "\x18\x18"),
    (ForwardChar, "\x06"),
    (ForwardWord, "\x1bf"),
    (InsertComment, "\x1b#"),
    (InsertCompletions, "\x1b*"),
    (KillLine, "\x0b"),
    (KillToStart, "\x18\x7f"),
    (KillWord, "\x1bd"),
    (PossibleCompletions, "\x1b? \x1b="),
    (RevertLine, "\x1br"),
    (SelfInsert, "\t"),
    (SetMark, "\0"),
    (TransposeWords, "\x1bt"),
    (Undo, "\x18\x15"),
    (UpcaseWord, "\x1bu"),
    (ViMode, "\x1b\n"),
    (YankLastArgument, "\x1b. \x1b_"),
    (YankPop, "\x1by"),
];

const VI_INSERT: Table = &[(BackwardDeleteChar, "\x08 \x7f"), (Complete, "\t"), (ViCommandMode, "\x1b")];

/// `vi` has the motions and the edits.
const VI_COMMAND: Table = &[
    (Abort, "\x1b"),
    (BackwardChar, "\x08 \x7f"),
    (DigitArgument, "1 2 3 4 5 6 7 8 9"),
    (EmacsMode, "\x05"),
    (ForwardSearchHistory, "?"),
    (InsertComment, "#"),
    (NextHistory, "j +"),
    (PreviousHistory, "k -"),
    (ReverseSearchHistory, "/"),
    (RevertLine, "U"),
    (Undo, "u"),
];

impl Default for Keymaps {
    fn default() -> Self {
        let bindings = |(command, keys): &(Command, &'static str)| {
            let command = *command;
            keys.split(' ').map(move |key| (key.into(), Binding::Command(command)))
        };
        Keymaps([EMACS, VI_INSERT, VI_COMMAND].map(|own| EVERYWHERE.iter().chain(own).flat_map(bindings).collect()))
    }
}

impl Keymaps {
    pub fn bind(&mut self, mode: Mode, keys: Vec<u8>, binding: Option<Binding>) {
        self.0[mode as usize].insert(keys, binding.unwrap_or(Binding::Command(Abort)));
    }

    /// The binding of exactly these keys, and whether a longer one starts with them.
    pub fn find(&self, mode: Mode, keys: &[u8]) -> (Option<Binding>, bool) {
        let map = &self.0[mode as usize];
        let following = map.range::<[u8], _>((Excluded(keys), Unbounded)).next();
        (map.get(keys).cloned(), following.is_some_and(|(longer, _)| longer.starts_with(keys)))
    }
}
