//! The ways in which characters become bytes, one at a time.

use ophid_runtime::Lazy;

use crate::recipes::{EUC_JP, EUC_KR, GB18030};
use crate::shifting::{self, Set, State};
use crate::table::{THREE_BYTE_LEAD, Table};

#[derive(Clone, Copy)]
pub enum Scheme {
    Plain(&'static Table),
    EucJp,
    EucKr,
    Gb18030,
    Hz,
    Iso2022Jp(&'static [Set]),
    Iso2022Kr,
}

/// What the bytes at the front of the input are.
pub enum Decoded {
    Character(u32, usize),
    /// So many bytes that only change the state.
    Shift(usize),
    Incomplete,
    Illegal(usize),
}

impl Decoded {
    pub fn of(point: Option<u32>, size: usize) -> Self {
        point.map_or(Decoded::Illegal(1), |point| Decoded::Character(point, size))
    }
}

/// EUC-KR spells a syllable that it has no code for as this filler and three letters, all from one row.
const LETTER_ROW: u8 = 0xA4;
const FILLER: u8 = 0xD4;
const FIRST_SYLLABLE: u32 = 0xAC00;
const INITIALS: &[u8] = b"\xA1\xA2\xA4\xA7\xA8\xA9\xB1\xB2\xB3\xB5\xB6\xB7\xB8\xB9\xBA\xBB\xBC\xBD\xBE";
const VOWELS: &[u8] = b"\xBF\xC0\xC1\xC2\xC3\xC4\xC5\xC6\xC7\xC8\xC9\xCA\xCB\xCC\xCD\xCE\xCF\xD0\xD1\xD2\xD3";
const FINALS: &[u8] =
    b"\xD4\xA1\xA2\xA3\xA4\xA5\xA6\xA7\xA9\xAA\xAB\xAC\xAD\xAE\xAF\xB0\xB1\xB2\xB4\xB5\xB6\xB7\xB8\xBA\xBB\xBC\xBD\xBE";

fn compose_syllable(letters: &[u8]) -> Option<u32> {
    let mut number = 0;
    for (letter, choices) in letters.chunks(2).zip([INITIALS, VOWELS, FINALS]) {
        number = number * choices.len() + choices.iter().position(|&choice| letter == [LETTER_ROW, choice])?;
    }
    Some(FIRST_SYLLABLE + number as u32)
}

fn spell_syllable(point: u32) -> Option<[[u8; 2]; 4]> {
    let number = point.checked_sub(FIRST_SYLLABLE)? as usize;
    let (start, last) = (number / FINALS.len(), FINALS[number % FINALS.len()]);
    Some(
        [FILLER, *INITIALS.get(start / VOWELS.len())?, VOWELS[start % VOWELS.len()], last]
            .map(|cell| [LETTER_ROW, cell]),
    )
}

/// The lowest value of each byte in a long code of GB 18030, and how many it can have.
const DIGITS: [(u8, u32); 4] = [(0x81, 126), (0x30, 10), (0x81, 126), (0x30, 10)];
/// The number of the long code for U+10000.
const FIRST_ASTRAL: u32 = 189_000;

/// The long codes count through the characters that have no short one.
fn long_characters() -> &'static [u32] {
    static POINTS: Lazy<Vec<u32>> = Lazy::new();
    POINTS.get(|| ('\u{80}'..='\u{FFFF}').map(u32::from).filter(|&point| GB18030.code(point).is_none()).collect())
}

fn long_character(bytes: &[u8]) -> Option<u32> {
    let number = bytes.iter().zip(DIGITS).try_fold(0, |number, (byte, (lowest, radix))| {
        Some(number * radix + byte.checked_sub(lowest).map(u32::from).filter(|digit| *digit < radix)?)
    })?;
    match number.checked_sub(FIRST_ASTRAL) {
        Some(offset) => (offset < 0x10_0000).then_some(0x1_0000 + offset),
        None => long_characters().get(number as usize).copied(),
    }
}

fn long_code(point: u32) -> Option<[u8; 4]> {
    let mut number = match point.checked_sub(0x1_0000) {
        Some(offset) => FIRST_ASTRAL + offset,
        None => long_characters().binary_search(&point).ok()? as u32,
    };
    let mut code = [0; 4];
    for (byte, (lowest, radix)) in code.iter_mut().zip(DIGITS).rev() {
        (*byte, number) = (lowest + (number % radix) as u8, number / radix);
    }
    Some(code)
}

impl Scheme {
    /// `None` for the schemes that have a state.
    #[inline]
    fn table(self) -> Option<&'static Table> {
        match self {
            Scheme::Plain(table) => Some(table),
            Scheme::EucJp => Some(&EUC_JP),
            Scheme::EucKr => Some(&EUC_KR),
            Scheme::Gb18030 => Some(&GB18030),
            _ => None,
        }
    }

    #[inline]
    pub fn decode(self, state: &mut State, bytes: &[u8]) -> Decoded {
        let Some(table) = self.table() else { return shifting::decode(self, state, bytes) };
        let long = |size: usize, decode: fn(&[u8]) -> Option<u32>| {
            bytes.get(..size).map_or(Decoded::Incomplete, |code| Decoded::of(decode(code), size))
        };
        match (self, bytes) {
            (_, &[byte @ ..0x80, ..]) => Decoded::Character(byte.into(), 1),
            (_, &[byte, ..]) if let Some(point) = table.character(0, byte) => Decoded::Character(point, 1),
            (Scheme::EucJp, [THREE_BYTE_LEAD, ..]) => {
                long(3, |code| EUC_JP.character(code[1].checked_sub(0x80).filter(|row| *row > 0)?, code[2]))
            }
            (Scheme::EucKr, [LETTER_ROW, FILLER, ..]) => long(8, |code| compose_syllable(&code[2..])),
            (Scheme::Gb18030, [_, b'0'..=b'9', ..]) => long(4, long_character),
            (_, &[lead, trail, ..]) => Decoded::of(table.character(lead, trail), 2),
            _ => Decoded::Incomplete,
        }
    }

    /// `None` if the character has no code.
    #[inline]
    pub fn encode(self, state: &mut State, point: u32, output: &mut Vec<u8>) -> Option<()> {
        let Some(table) = self.table() else { return shifting::encode(self, state, point, output) };
        match (self, if point < 0x80 { Some([0, point as u8]) } else { table.code(point) }) {
            (_, Some([0, byte])) => output.push(byte),
            (_, Some([row @ ..0x80, cell])) => output.extend([THREE_BYTE_LEAD, row | 0x80, cell]),
            (_, Some(code)) => output.extend(code),
            (Scheme::EucKr, None) => output.extend(spell_syllable(point)?.as_flattened()),
            (Scheme::Gb18030, None) => output.extend(long_code(point)?),
            _ => return None,
        }
        Some(())
    }
}
