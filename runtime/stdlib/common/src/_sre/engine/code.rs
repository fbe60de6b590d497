//! The words that `re._compiler` writes, numbered as in `re._constants`.

use ophid_runtime::prelude::*;

pub const FAILURE: u32 = 0;
pub const SUCCESS: u32 = 1;
pub const ANY: u32 = 2;
pub const ANY_ALL: u32 = 3;
pub const ASSERT: u32 = 4;
pub const ASSERT_NOT: u32 = 5;
pub const AT: u32 = 6;
pub const BRANCH: u32 = 7;
pub const CATEGORY: u32 = 8;
pub const CHARSET: u32 = 9;
pub const BIGCHARSET: u32 = 10;
pub const GROUPREF: u32 = 11;
pub const GROUPREF_EXISTS: u32 = 12;
pub const IN: u32 = 13;
pub const INFO: u32 = 14;
pub const JUMP: u32 = 15;
pub const LITERAL: u32 = 16;
pub const MARK: u32 = 17;
pub const MAX_UNTIL: u32 = 18;
pub const MIN_UNTIL: u32 = 19;
pub const NOT_LITERAL: u32 = 20;
pub const NEGATE: u32 = 21;
pub const RANGE: u32 = 22;
pub const REPEAT: u32 = 23;
pub const REPEAT_ONE: u32 = 24;
pub const MIN_REPEAT_ONE: u32 = 26;
pub const ATOMIC_GROUP: u32 = 27;
pub const POSSESSIVE_REPEAT: u32 = 28;
pub const POSSESSIVE_REPEAT_ONE: u32 = 29;
const GROUPREF_IGNORE: u32 = 30;
pub const RANGE_UNI_IGNORE: u32 = 42;

/// How characters are changed before they are compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fold {
    Exact,
    Ascii,
    Locale,
    Unicode,
}

/// Four operations come again in three variants that ignore case. Gives the plain one.
pub fn split_fold(operation: u32) -> (u32, Fold) {
    match operation.checked_sub(GROUPREF_IGNORE).map(|variant| variant as usize) {
        Some(variant @ ..12) => {
            ([GROUPREF, IN, LITERAL, NOT_LITERAL][variant % 4], [Fold::Ascii, Fold::Locale, Fold::Unicode][variant / 4])
        }
        _ => (operation, Fold::Exact),
    }
}

#[cold]
pub fn invalid() -> Raised {
    error!(RuntimeError, "invalid SRE code")
}

/// The words that are still to be read.
#[derive(Clone, Copy)]
pub struct Code<'a>(pub &'a [u32]);

impl<'a> Code<'a> {
    pub fn peek(self) -> Option<u32> {
        self.0.first().copied()
    }

    pub fn word(&mut self) -> PyResult<u32> {
        Ok(self.take(1)?[0])
    }

    pub fn take(&mut self, count: usize) -> PyResult<&'a [u32]> {
        self.0.split_off(..count).ok_or_else(invalid)
    }

    /// The words after a length, which counts itself and `before` words that precede it.
    pub fn block(&mut self, before: u32) -> PyResult<Code<'a>> {
        let length = self.word()?.checked_sub(1 + before).ok_or_else(invalid)?;
        self.take(length as usize).map(Code)
    }

    /// Checks that exactly these words are left.
    pub fn finish(self, last: &[u32]) -> PyResult<()> {
        if self.0 == last { Ok(()) } else { Err(invalid()) }
    }
}
