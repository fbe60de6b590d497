//! Python's view of code points, in Unicode 16. Rust's own tables may be of a later version.

use unicode_general_category::GeneralCategory::{self, *};

use super::TextBuffer;
use crate::Lazy;
use crate::memory::Str;

/// The ideographs that stand for numbers, in order.
const NUMERAL_IDEOGRAPHS: &[u32] = &[
    0x3405, 0x3483, 0x382A, 0x3B4D, 0x4E00, 0x4E03, 0x4E07, 0x4E09, 0x4E24, 0x4E5D, 0x4E8C, 0x4E94, 0x4E96, 0x4EAC,
    0x4EBF, 0x4EC0, 0x4EDF, 0x4EE8, 0x4F0D, 0x4F70, 0x4FE9, 0x5006, 0x5104, 0x5146, 0x5169, 0x516B, 0x516D, 0x5341,
    0x5343, 0x5344, 0x5345, 0x534C, 0x53C1, 0x53C2, 0x53C3, 0x53C4, 0x56DB, 0x58F1, 0x58F9, 0x5E7A, 0x5EFE, 0x5EFF,
    0x5F0C, 0x5F0D, 0x5F0E, 0x5F10, 0x62D0, 0x62FE, 0x634C, 0x67D2, 0x6D1E, 0x6F06, 0x7396, 0x767E, 0x7695, 0x79ED,
    0x8086, 0x842C, 0x8CAE, 0x8CB3, 0x8D30, 0x920E, 0x94A9, 0x9621, 0x9646, 0x964C, 0x9678, 0x96F6, 0xF96B, 0xF973,
    0xF978, 0xF9B2, 0xF9D1, 0xF9D3, 0xF9FD, 0x20001, 0x20064, 0x200E2, 0x20121, 0x2092A, 0x20983, 0x2098C, 0x2099C,
    0x20AEA, 0x20AFD, 0x20B19, 0x22390, 0x22998, 0x23B1B, 0x2626D, 0x2F890,
];

fn category(point: u32) -> GeneralCategory {
    char::from_u32(point).map_or(Surrogate, unicode_general_category::get_general_category)
}

/// `None` for a surrogate too.
fn assigned(point: u32) -> Option<char> {
    char::from_u32(point).filter(|_| category(point) != Unassigned)
}

pub fn is_digit(point: u32) -> bool {
    is_decimal(point)
        || matches!(point, 0xB2..=0xB3 | 0xB9 | 0x1369..=0x1371 | 0x19DA | 0x2070 | 0x2074..=0x2079 | 0x2080..=0x2089 | 0x2460..=0x2468 | 0x2474..=0x247C | 0x2488..=0x2490 | 0x24EA | 0x24F5..=0x24FD | 0x24FF | 0x2776..=0x277E | 0x2780..=0x2788 | 0x278A..=0x2792 | 0x10A40..=0x10A43 | 0x10E60..=0x10E68 | 0x11052..=0x1105A | 0x1F100..=0x1F10A)
}

pub fn is_decimal(point: u32) -> bool {
    category(point) == DecimalNumber
}

/// What a decimal digit of any script is worth. Each script has its ten in a row.
pub fn decimal_value(point: u32) -> Option<u32> {
    if point < 0x80 {
        return char::from(point as u8).to_digit(10);
    }
    let run = (0..=point).rev().take_while(|earlier| is_decimal(*earlier)).count() as u32;
    run.checked_sub(1).map(|before| before % 10)
}

pub fn is_numeric(point: u32) -> bool {
    matches!(category(point), DecimalNumber | LetterNumber | OtherNumber)
        || NUMERAL_IDEOGRAPHS.binary_search(&point).is_ok()
}

pub fn is_alphabetic(point: u32) -> bool {
    matches!(category(point), UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter)
}

pub fn is_alphanumeric(point: u32) -> bool {
    is_alphabetic(point) || is_numeric(point)
}

#[inline]
pub fn is_space(point: u32) -> bool {
    match point {
        ..0x80 => matches!(point, 9..=13 | 0x1C..=0x20),
        _ => matches!(point, 0x85 | 0xA0 | 0x1680 | 0x2000..=0x200A | 0x2028 | 0x2029 | 0x202F | 0x205F | 0x3000),
    }
}

#[inline]
pub fn is_printable(point: u32) -> bool {
    let is_hidden = |category| {
        matches!(
            category,
            Control
                | Format
                | Surrogate
                | PrivateUse
                | Unassigned
                | LineSeparator
                | ParagraphSeparator
                | SpaceSeparator
        )
    };
    (0x20..0x7F).contains(&point) || !is_hidden(category(point))
}

pub fn is_identifier(text: &Str) -> bool {
    let mut characters = text.code_points().map(assigned);
    characters.next().flatten().is_some_and(|first| first == '_' || unicode_ident::is_xid_start(first))
        && characters.all(|next| next.is_some_and(unicode_ident::is_xid_continue))
}

pub fn is_surrogate(point: u32) -> bool {
    (0xD800..0xE000).contains(&point)
}

#[inline]
pub fn utf8_size(point: u32) -> usize {
    1 + usize::from(point >= 0x80) + usize::from(point >= 0x800) + usize::from(point >= 0x1_0000)
}

pub fn utf16_units(point: u32) -> impl Iterator<Item = u32> {
    let beyond = point.checked_sub(0x1_0000);
    [beyond.map_or(point, |bits| 0xD800 | bits >> 10)].into_iter().chain(beyond.map(|bits| 0xDC00 | bits & 0x3FF))
}

pub fn join_surrogates(high: u32, low: u32) -> u32 {
    0x1_0000 + ((high & 0x3FF) << 10 | low & 0x3FF)
}

/// The first character of its lower case.
pub fn first_of_lower(point: u32) -> u32 {
    first_mapped(point, |character| character.to_lowercase().next())
}

/// The first character of its upper case.
pub fn first_of_upper(point: u32) -> u32 {
    first_mapped(point, |character| character.to_uppercase().next())
}

fn first_mapped(point: u32, map: fn(char) -> Option<char>) -> u32 {
    assigned(point).and_then(map).and_then(|mapped| assigned(mapped.into())).map_or(point, u32::from)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Lower,
    Upper,
    Title,
}

impl Case {
    #[inline]
    pub fn of_ascii(byte: u8) -> Option<Case> {
        byte.is_ascii_alphabetic().then_some(if byte.is_ascii_lowercase() { Case::Lower } else { Case::Upper })
    }

    pub fn of(point: u32) -> Option<Case> {
        match category(point) {
            LowercaseLetter => Some(Case::Lower),
            UppercaseLetter => Some(Case::Upper),
            TitlecaseLetter => Some(Case::Title),
            _ if assigned(point)?.is_lowercase() => Some(Case::Lower),
            _ => assigned(point)?.is_uppercase().then_some(Case::Upper),
        }
    }

    /// Changes the first character of a text, which is not ASCII, if that gives one of the same size. Tells whether it did.
    #[inline(always)]
    pub fn apply_in_place(self, text: &mut [u8]) -> bool {
        match text {
            [first @ ..0xE0, last, ..] => {
                let Some(&[new_first, new_last, _]) = self.partner(usize::from(*first & 0x1F), *last) else {
                    return false;
                };
                (*first, *last) = (new_first, new_last);
            }
            [first @ ..0xF0, second, last, ..] => {
                let page = usize::from(*first & 0xF) << 6 | usize::from(*second & 0x3F);
                let Some(new) = self.partner(page, *last) else { return false };
                [*first, *second, *last] = *new;
            }
            _ => return false,
        }
        true
    }

    /// From a table that is made for 64 characters at a time.
    #[inline(always)]
    fn partner(self, page: usize, last_byte: u8) -> Option<&'static [u8; 3]> {
        type Page = [[u8; 3]; 64];
        static PAGES: [[Lazy<Box<Page>>; 1024]; 3] = [const { [const { Lazy::new() }; _] }; _];
        let encoded = |index: usize| {
            let (point, mut mapped, mut bytes) = ((page << 6 | index) as u32, TextBuffer::default(), [0; 3]);
            self.apply(point, &mut mapped);
            if mapped.as_bytes().len() == utf8_size(point) && super::code_points(mapped.as_bytes()).count() == 1 {
                bytes[..utf8_size(point)].copy_from_slice(mapped.as_bytes());
            }
            bytes
        };
        let table = PAGES[self as usize][page].get(|| Box::new(std::array::from_fn(encoded)));
        Some(&table[usize::from(last_byte & 0x3F)]).filter(|bytes| bytes[0] != 0)
    }

    /// Appends a character in this case, which may take several.
    pub fn apply(self, point: u32, output: &mut TextBuffer) {
        let Some(character) = assigned(point) else { return output.push(point) };
        // A later version of Unicode may give an old letter a new partner.
        let push = |mapped: char| output.push(assigned(mapped.into()).map_or(point, u32::from));
        match self {
            Case::Lower => character.to_lowercase().for_each(push),
            Case::Upper => character.to_uppercase().for_each(push),
            Case::Title => push_title(character, output),
        }
    }
}

fn push_title(character: char, output: &mut TextBuffer) {
    let point = u32::from(character);
    match point {
        // The digraphs, each in upper, title and lower case.
        0x1C4..=0x1CC => output.push(point - (point - 0x1C4) % 3 + 1),
        0x1F1..=0x1F3 => output.push(0x1F2),
        // Georgian words start with no capital.
        0x10D0..=0x10FF => output.push(point),
        // Greek capitals that keep the iota below them.
        0x1F80..=0x1FAF => output.push(point | 8),
        0x1FB3 | 0x1FBC | 0x1FC3 | 0x1FCC | 0x1FF3 | 0x1FFC => output.push(point & !0xF | 0xC),
        _ if character.to_uppercase().len() == 1 => Case::Upper.apply(point, output),
        _ => {
            let mut follows_cased = false;
            for part in character.to_uppercase().map(u32::from) {
                match part {
                    0x399 if follows_cased => output.push(0x345),
                    _ if follows_cased => Case::Lower.apply(part, output),
                    _ => output.push(part),
                }
                follows_cased |= Case::of(part).is_some();
            }
        }
    }
}

/// Appends the form in which a character is compared without regard to case.
pub(super) fn push_folded(point: u32, output: &mut TextBuffer) {
    match point {
        // The dotless i, which folds only in Turkish.
        0x131 => output.push(point),
        0x1E9E => output.push_text("ss"),
        // Cherokee, whose capitals were encoded first.
        0x13A0..=0x13FD | 0xAB70..=0xABBF => Case::Upper.apply(point, output),
        _ => match assigned(point).map(char::to_uppercase) {
            Some(upper) if upper.clone().all(|part| assigned(part.into()).is_some()) => {
                upper.for_each(|part| Case::Lower.apply(part.into(), output));
            }
            _ => output.push(point),
        },
    }
}

/// Whether the character at `index` is a capital sigma that ends a word.
pub(crate) fn is_final_sigma(text: &[u32], index: usize) -> bool {
    let counts = |point: &&u32| {
        !matches!(category(**point), NonspacingMark | EnclosingMark | Format | ModifierLetter | ModifierSymbol)
            && !char::from_u32(**point).is_some_and(|inside_word| "'.:\u{B7}\u{387}\u{55F}\u{5F4}\u{2018}\u{2019}\u{2024}\u{2027}\u{FE13}\u{FE52}\u{FE55}\u{FF07}\u{FF0E}\u{FF1A}".contains(inside_word))
    };
    let is_cased = |point: Option<&u32>| point.is_some_and(|point| Case::of(*point).is_some());
    text[index] == 0x3A3
        && is_cased(text[..index].iter().rfind(counts))
        && !is_cased(text[index + 1..].iter().find(counts))
}
