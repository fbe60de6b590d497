//! What a file is opened for.

use crate::os::file;
use crate::prelude::*;

/// What `r`, `w`, `x` and `a` ask for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Purpose {
    #[default]
    Read,
    Write,
    Create,
    Append,
}

#[derive(Clone, Copy, Default)]
pub struct Mode {
    pub purpose: Purpose,
    /// `+`
    pub is_two_way: bool,
}

impl Purpose {
    pub fn spelled(letter: char) -> Option<Purpose> {
        Some(match letter {
            'r' => Purpose::Read,
            'w' => Purpose::Write,
            'x' => Purpose::Create,
            'a' => Purpose::Append,
            _ => return None,
        })
    }
}

impl Mode {
    /// As `FileIO` takes it.
    pub fn parse(text: &str) -> PyResult<Mode> {
        if text.contains(|letter| !"rwxab+".contains(letter)) {
            fail!(ValueError, "invalid mode: {text}");
        }
        match (&text.chars().filter_map(Purpose::spelled).collect::<Vec<_>>()[..], text.matches('+').count()) {
            (&[purpose], pluses @ ..2) => Ok(Mode { purpose, is_two_way: pluses == 1 }),
            _ => fail!(ValueError, "Must have exactly one of create/read/write/append mode and at most one plus"),
        }
    }

    pub fn reads(self) -> bool {
        self.is_two_way || self.purpose == Purpose::Read
    }

    pub fn writes(self) -> bool {
        self.is_two_way || self.purpose != Purpose::Read
    }

    pub fn flags(self) -> i32 {
        let access = match (self.reads(), self.writes()) {
            (true, true) => file::O_RDWR,
            (true, false) => file::O_RDONLY,
            _ => file::O_WRONLY,
        };
        let creation = match self.purpose {
            Purpose::Read => 0,
            Purpose::Write => file::O_CREAT | file::O_TRUNC,
            Purpose::Create => file::O_CREAT | file::O_EXCL,
            Purpose::Append => file::O_CREAT | file::O_APPEND,
        };
        access | creation | file::PRIVATE
    }

    pub fn name(self) -> String {
        let letter = match self.purpose {
            Purpose::Create => 'x',
            Purpose::Append => 'a',
            _ if self.reads() => 'r',
            _ => 'w',
        };
        format!("{letter}b{}", if self.is_two_way { "+" } else { "" })
    }
}
