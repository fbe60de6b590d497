//! Sets of characters: a table answers for one byte, and the members as they were written answer for the rest.

use ophid_runtime::prelude::*;
use ophid_runtime::types::str::unicode;

use super::characters::{self, CATEGORIES, FIRST_UNICODE_CATEGORY, after};
use super::code::{self, Code, Fold, invalid};

enum Member {
    Range(u32, u32),
    /// Also holds the characters whose capital is in the range.
    CasedRange(u32, u32),
    Category(u32),
    Bitmap(Box<[u32]>),
    /// For each 256 characters of the first plane, the number of their bitmap.
    Blocks(Box<[u8]>, Box<[u32]>),
}

fn has_bit(bitmap: &[u32], bit: u32) -> bool {
    bitmap.get(bit as usize / 32).is_some_and(|word| word >> (bit % 32) & 1 == 1)
}

impl Member {
    fn has(&self, point: u32) -> bool {
        match self {
            Member::Range(low, high) => (*low..=*high).contains(&point),
            Member::CasedRange(low, high) => {
                [point, unicode::first_of_upper(point)].iter().any(|point| (low..=high).contains(&point))
            }
            Member::Category(category) => characters::is_in_category(point, *category),
            Member::Bitmap(bitmap) => has_bit(bitmap, point),
            Member::Blocks(numbers, bitmaps) => {
                let number = numbers.get(point as usize >> 8);
                number.is_some_and(|number| has_bit(bitmaps, u32::from(*number) << 8 | point & 0xFF))
            }
        }
    }

    fn is_ascii(&self) -> bool {
        match self {
            Member::Range(_, high) => *high < 0x80,
            Member::Category(category) => *category < FIRST_UNICODE_CATEGORY && category % 2 == 0,
            Member::Bitmap(bitmap) => bitmap[4..] == [0; 4],
            Member::CasedRange(..) | Member::Blocks(..) => false,
        }
    }
}

/// A set as the code spells it.
struct Members {
    members: Vec<Member>,
    is_negated: bool,
    fold: Fold,
}

impl Members {
    /// Reads one operation that matches one character.
    fn read(mut code: Code) -> PyResult<Members> {
        let (operation, fold) = code::split_fold(code.word()?);
        let only = |point| vec![Member::Range(point, point)];
        let (members, is_negated) = match operation {
            code::ANY => (only(b'\n'.into()), true),
            code::ANY_ALL => (Vec::new(), true),
            code::FAILURE => (Vec::new(), false),
            code::CATEGORY => (vec![read_category(&mut code)?], false),
            code::LITERAL | code::NOT_LITERAL => {
                let members = only(characters::lower(code.word()?, fold));
                let fold = if fold == Fold::Locale { Fold::Ascii } else { fold };
                return code.finish(&[]).map(|()| Members { members, is_negated: operation != code::LITERAL, fold });
            }
            code::IN => read_members(code.block(0)?)?,
            _ => return Err(invalid()),
        };
        code.finish(&[]).map(|()| Members { members, is_negated, fold })
    }

    fn has(&self, point: u32) -> bool {
        let has = |point| self.members.iter().any(|member| member.has(point));
        let has_capital = || self.fold == Fold::Locale && has(characters::ascii_upper(point));
        (has(characters::lower(point, self.fold)) || has_capital()) != self.is_negated
    }

    /// The answer for all characters beyond ASCII, if it is certain to be the same.
    fn beyond_ascii(&self) -> Option<bool> {
        // The dotted capital I and the kelvin sign, whose lower case is ASCII.
        let has_no_exception = [0x130, 0x212A].iter().all(|point| self.has(*point) == self.is_negated);
        (has_no_exception && self.members.iter().all(Member::is_ascii)).then_some(self.is_negated)
    }
}

fn read_category(code: &mut Code) -> PyResult<Member> {
    Some(code.word()?).filter(|category| *category < CATEGORIES).map(Member::Category).ok_or_else(invalid)
}

/// Also tells whether the set is negated.
fn read_members(mut code: Code) -> PyResult<(Vec<Member>, bool)> {
    let (mut members, mut is_negated) = (Vec::new(), false);
    loop {
        members.push(match code.word()? {
            code::FAILURE => return code.finish(&[]).map(|()| (members, is_negated)),
            code::NEGATE => {
                is_negated = !is_negated;
                continue;
            }
            code::LITERAL => code.word().map(|point| Member::Range(point, point))?,
            code::RANGE => Member::Range(code.word()?, code.word()?),
            code::RANGE_UNI_IGNORE => Member::CasedRange(code.word()?, code.word()?),
            code::CATEGORY => read_category(&mut code)?,
            code::CHARSET => Member::Bitmap(code.take(8)?.into()),
            code::BIGCHARSET => {
                let count = code.word()? as usize;
                let numbers = code.take(64)?.iter().flat_map(|word| word.to_ne_bytes()).collect();
                Member::Blocks(numbers, code.take(count * 8)?.into())
            }
            _ => return Err(invalid()),
        });
    }
}

/// How to find the end of a run of bytes that the table accepts.
#[derive(Clone, Copy)]
enum Stop {
    Never,
    AtByte(u8),
    ByTable,
}

pub struct Set {
    /// In text, the bytes beyond ASCII are all accepted if all such characters are, and otherwise none is.
    table: [bool; 256],
    stop: Stop,
    /// Decides the characters of several bytes, unless the table does.
    wide: Option<Members>,
}

impl Set {
    pub fn read(code: Code, is_text: bool) -> PyResult<Set> {
        let members = Members::read(code)?;
        let beyond = members.beyond_ascii();
        let accepts = |byte| if is_text && byte >= 0x80 { beyond == Some(true) } else { members.has(byte as u32) };
        let table: [bool; 256] = std::array::from_fn(accepts);
        let mut refused = (0..=u8::MAX).filter(|byte| !table[usize::from(*byte)]);
        let stop = match (refused.next(), refused.next()) {
            (None, _) => Stop::Never,
            (Some(byte), None) => Stop::AtByte(byte),
            _ => Stop::ByTable,
        };
        Ok(Set { table, stop, wide: (is_text && beyond.is_none()).then_some(members) })
    }

    /// Whether one of its characters may start with this byte.
    pub fn may_start_with(&self, byte: u8) -> bool {
        self.table[usize::from(byte)] || self.wide.is_some() && byte >= 0xC0
    }

    /// In text, whether each of its characters is one byte.
    #[inline(always)]
    pub fn is_ascii(&self) -> bool {
        self.wide.is_none() && !self.table[0x80]
    }

    /// The offset after the character at `at`, if that is in the set.
    #[inline(always)]
    pub fn step<const WIDE: bool>(&self, text: &[u8], at: usize) -> Option<usize> {
        let byte = *text.get(at)?;
        if WIDE && !byte.is_ascii() {
            self.step_wide(text, at)
        } else {
            self.table[usize::from(byte)].then_some(at + 1)
        }
    }

    #[inline(never)]
    fn step_wide(&self, text: &[u8], at: usize) -> Option<usize> {
        let (point, next) = after::<true>(text, at)?;
        self.wide.as_ref().map_or(self.table[0x80], |members| members.has(point)).then_some(next)
    }

    /// The end of the run of its characters that starts at `at`.
    #[inline(always)]
    pub fn skip<const WIDE: bool>(&self, text: &[u8], mut at: usize) -> usize {
        match self.stop {
            Stop::Never => return text.len(),
            Stop::AtByte(byte) => return next_of(byte, text, at),
            Stop::ByTable => {}
        }
        loop {
            while at < text.len() && self.table[usize::from(text[at])] {
                at += 1;
            }
            match text.get(at).filter(|byte| WIDE && !byte.is_ascii()).and_then(|_| self.step_wide(text, at)) {
                Some(next) => at = next,
                None => return at,
            }
        }
    }
}

/// The offset of a byte from `at` on, or the end. Most runs are over before `memchr` would have started.
#[inline(always)]
pub fn next_of(byte: u8, text: &[u8], at: usize) -> usize {
    const ONES: u128 = u128::MAX / 255;
    let Some(first) = text[at..].first_chunk() else {
        return at + text[at..].iter().take_while(|other| **other != byte).count();
    };
    let differences = u128::from_le_bytes(*first) ^ (ONES * u128::from(byte));
    if let matches @ 1.. = differences.wrapping_sub(ONES) & !differences & (ONES << 7) {
        return at + matches.trailing_zeros() as usize / 8;
    }
    memchr::memchr(byte, &text[at..]).map_or(text.len(), |length| at + length)
}
