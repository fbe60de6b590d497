//! The schemes of seven bits, which shift between character sets: ISO 2022 and HZ.

use crate::recipes::{EUC_JP, EUC_KR, GB2312};
use crate::scheme::{Decoded, Scheme};

const ESCAPE: u8 = 0x1B;
const SHIFT_OUT: u8 = 0x0E;
const SHIFT_IN: u8 = 0x0F;
const KOREAN_HEADER: &[u8] = b"\x1B$)C";
const KATAKANA_OFFSET: u32 = 0xFF40;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Set {
    #[default]
    Ascii,
    Jis0208,
    Jis0212,
    Korean,
    Chinese,
    Roman,
    Katakana,
}

/// In the order of `Set`, each with what selects it after an escape. Encoders use the first spelling.
const SETS: [(Set, &[&[u8]]); 7] = [
    (Set::Ascii, &[b"(B"]),
    (Set::Jis0208, &[b"$B", b"$@", b"$(B", b"&@\x1B$B"]),
    (Set::Jis0212, &[b"$(D"]),
    (Set::Korean, &[b"$(C"]),
    (Set::Chinese, &[b"$(A", b"$A"]),
    (Set::Roman, &[b"(J"]),
    (Set::Katakana, &[b"(I"]),
];

#[derive(Clone, Copy, Default)]
pub struct State {
    set: Set,
    /// ISO-2022-KR announces its second set once.
    has_header: bool,
}

impl State {
    pub fn number(self) -> i64 {
        (self.set as i64) << 1 | i64::from(self.has_header)
    }

    pub fn numbered(number: i64) -> Option<Self> {
        Some(State { set: SETS.get(usize::try_from(number >> 1).ok()?)?.0, has_header: number & 1 == 1 })
    }
}

impl Set {
    fn decode(self, bytes: &[u8]) -> Decoded {
        let pair = match (self, bytes) {
            (_, [0x80..=0xFF, ..]) => None,
            (Set::Roman, [b'\\', ..]) => return Decoded::Character('¥'.into(), 1),
            (Set::Roman, [b'~', ..]) => return Decoded::Character('‾'.into(), 1),
            (Set::Ascii | Set::Roman, &[byte, ..]) => return Decoded::Character(byte.into(), 1),
            (Set::Katakana, &[byte, ..]) => {
                return Decoded::of((0x21..0x60).contains(&byte).then_some(u32::from(byte) + KATAKANA_OFFSET), 1);
            }
            (_, [] | [_]) => return Decoded::Incomplete,
            (_, &[row @ 0x21..0x80, cell @ ..0x80, ..]) => Some((row | 0x80, cell | 0x80)),
            _ => None,
        };
        let Some((row, cell)) = pair else { return Decoded::Illegal(1) };
        let point = match self {
            Set::Jis0208 => EUC_JP.character(row, cell),
            Set::Jis0212 => EUC_JP.character(row & 0x7F, cell),
            Set::Korean => EUC_KR.character(row, cell),
            _ => GB2312.character(row, cell),
        };
        point.map_or(Decoded::Illegal(2), |point| Decoded::Character(point, 2))
    }

    /// A code of one byte starts with zero.
    fn code(self, point: u32) -> Option<[u8; 2]> {
        let code = match (self, point) {
            (Set::Ascii, ..0x80) => Some([0, point as u8]),
            (Set::Roman, 0xA5) => Some([0, b'\\']),
            (Set::Roman, 0x203E) => Some([0, b'~']),
            (Set::Katakana, 0xFF61..0xFFA0) => Some([0, (point - KATAKANA_OFFSET) as u8]),
            (Set::Jis0208, _) => EUC_JP.code(point).filter(|[row, _]| *row > 0xA0),
            (Set::Jis0212, _) => EUC_JP.code(point).filter(|[row, _]| (1..0x80).contains(row)),
            (Set::Korean, _) => EUC_KR.code(point),
            (Set::Chinese, _) => GB2312.code(point),
            _ => None,
        };
        code.map(|code| code.map(|byte| byte & 0x7F))
    }
}

fn sets(scheme: Scheme) -> impl Iterator<Item = Set> {
    let others = match scheme {
        Scheme::Iso2022Jp(sets) => sets,
        Scheme::Hz => &[Set::Chinese],
        _ => &[Set::Korean],
    };
    [Set::Ascii].into_iter().chain(others.iter().copied())
}

fn escape_sequence(scheme: Scheme, state: &mut State, bytes: &[u8]) -> Decoded {
    // Its last byte is a capital letter or an at sign.
    let is_last = |index: &usize| (b'@'..=b'Z').contains(&bytes[*index]) && bytes[index - 1] != b'&';
    let Some(size) = (1..bytes.len().min(16)).find(is_last).map(|last| last + 1) else {
        return if bytes.len() < 16 { Decoded::Incomplete } else { Decoded::Illegal(1) };
    };
    match sets(scheme).find(|&set| SETS[set as usize].1.contains(&&bytes[1..size])) {
        Some(set) => state.set = set,
        None if matches!(scheme, Scheme::Iso2022Kr) && bytes.starts_with(KOREAN_HEADER) => state.has_header = true,
        None => return Decoded::Illegal(size),
    }
    Decoded::Shift(size)
}

pub fn decode(scheme: Scheme, state: &mut State, bytes: &[u8]) -> Decoded {
    let (set, decoded) = match (scheme, state.set, bytes) {
        (Scheme::Hz, _, [b'~']) => return Decoded::Incomplete,
        (Scheme::Hz, Set::Ascii, [b'~', b'~', ..]) => (Set::Ascii, Decoded::Character('~'.into(), 2)),
        (Scheme::Hz, Set::Ascii, [b'~', b'{', ..]) => (Set::Chinese, Decoded::Shift(2)),
        (Scheme::Hz, Set::Ascii, [b'~', b'\n', ..]) | (Scheme::Hz, Set::Chinese, [b'~', b'}', ..]) => {
            (Set::Ascii, Decoded::Shift(2))
        }
        (Scheme::Hz, _, [b'~', ..]) => return Decoded::Illegal(1),
        (Scheme::Hz, set, _) => match set.decode(bytes) {
            Decoded::Illegal(_) => return Decoded::Illegal(1),
            decoded => return decoded,
        },
        (_, _, [ESCAPE] | [ESCAPE, b'(' | b')' | b'$' | b'.' | b'&', ..]) => {
            return escape_sequence(scheme, state, bytes);
        }
        (Scheme::Iso2022Kr, set, [SHIFT_OUT, ..]) => {
            (if state.has_header { Set::Korean } else { set }, Decoded::Shift(1))
        }
        (Scheme::Iso2022Kr, _, [SHIFT_IN, ..]) => (Set::Ascii, Decoded::Shift(1)),
        (Scheme::Iso2022Kr, _, [b'\n', ..]) => (Set::Ascii, Decoded::Character('\n'.into(), 1)),
        (_, _, &[control @ ..b' ', ..]) => return Decoded::Character(control.into(), 1),
        (_, set, _) => return set.decode(bytes),
    };
    state.set = set;
    decoded
}

pub fn select(scheme: Scheme, state: &mut State, set: Set, output: &mut Vec<u8>) {
    if std::mem::replace(&mut state.set, set) == set {
        return;
    }
    match (scheme, set) {
        (Scheme::Hz, Set::Ascii) => output.extend(b"~}"),
        (Scheme::Hz, _) => output.extend(b"~{"),
        (Scheme::Iso2022Kr, Set::Ascii) => output.push(SHIFT_IN),
        (Scheme::Iso2022Kr, _) => {
            if !std::mem::replace(&mut state.has_header, true) {
                output.extend(KOREAN_HEADER);
            }
            output.push(SHIFT_OUT);
        }
        _ => output.extend([ESCAPE].iter().chain(SETS[set as usize].1[0])),
    }
}

pub fn encode(scheme: Scheme, state: &mut State, point: u32, output: &mut Vec<u8>) -> Option<()> {
    let (set, code) = sets(scheme).find_map(|set| Some((set, set.code(point)?)))?;
    select(scheme, state, set, output);
    match (scheme, code) {
        (Scheme::Hz, [0, b'~']) => output.extend(b"~~"),
        (_, [0, byte]) => output.push(byte),
        _ => output.extend(code),
    }
    Some(())
}
