//! Tables between characters and codes of one or two bytes, made when they are first used.
//!
//! EUC-JP's codes of three bytes go without the first one, and without the top bit of the second.

use std::collections::HashMap;

use encoding_rs::{DecoderResult, Encoding};
use ophid_runtime::Lazy;

pub const THREE_BYTE_LEAD: u8 = 0x8F;
const CODES: usize = 1 << 16;

pub struct Recipe {
    pub base: &'static Encoding,
    /// Both bytes of a code are at least 0xA1.
    pub is_euc: bool,
    pub omits_private_use: bool,
    /// The first and the last code of each range.
    pub omitted: &'static [(u16, u16)],
    /// Ranges of codes, each with the first of their characters.
    pub changed: &'static [(u16, u16, u32)],
    /// Characters with the code that they get, where that is not the lowest one that stands for them.
    pub preferred: &'static [(u16, u16)],
}

impl Recipe {
    pub const fn of(base: &'static Encoding) -> Self {
        Recipe { base, is_euc: false, omits_private_use: false, omitted: &[], changed: &[], preferred: &[] }
    }

    fn base_character(&self, code: u16) -> Option<u32> {
        let [lead, trail] = code.to_be_bytes();
        let bytes: &[u8] = match (lead, trail) {
            (..0xA1, _) | (_, ..0xA1) if self.is_euc => return None,
            (0, 0x80..) => &[trail],
            (0x80.., 0x40..) => &[lead, trail],
            (0x21.., 0xA1..) if self.base == encoding_rs::EUC_JP => &[THREE_BYTE_LEAD, lead | 0x80, trail],
            _ => return None,
        };
        let (mut decoder, mut units) = (self.base.new_decoder_without_bom_handling(), [0; 8]);
        let (DecoderResult::InputEmpty, _, count) =
            decoder.decode_to_utf16_without_replacement(bytes, &mut units, true)
        else {
            return None;
        };
        let mut characters = char::decode_utf16(units[..count].iter().copied()).flatten().map(u32::from);
        let is_omitted = |point: &u32| self.omits_private_use && (0xE000..0xF900).contains(point);
        characters.next().filter(|point| characters.next().is_none() && !is_omitted(point))
    }
}

/// Zero stands for none.
struct Maps {
    characters: Vec<u32>,
    codes: Vec<u16>,
    astral_codes: HashMap<u32, u16>,
}

pub struct Table {
    recipe: Recipe,
    maps: Lazy<Maps>,
}

impl Table {
    pub const fn new(recipe: Recipe) -> Self {
        Table { recipe, maps: Lazy::new() }
    }

    fn build(&self) -> Maps {
        let recipe = &self.recipe;
        let mut characters: Vec<_> = (0..=u16::MAX).map(|code| recipe.base_character(code).unwrap_or(0)).collect();
        recipe.omitted.iter().for_each(|&(first, last)| characters[first.into()..=last.into()].fill(0));
        for &(first, last, start) in recipe.changed {
            (first..=last).zip(start..).for_each(|(code, point)| characters[usize::from(code)] = point);
        }
        let (mut codes, mut astral_codes) = (vec![0; CODES], HashMap::new());
        for (code, &point) in characters.iter().enumerate().rev().filter(|(_, point)| **point != 0) {
            match codes.get_mut(point as usize) {
                Some(place) => *place = code as u16,
                None => _ = astral_codes.insert(point, code as u16),
            }
        }
        recipe.preferred.iter().for_each(|&(point, code)| codes[usize::from(point)] = code);
        Maps { characters, codes, astral_codes }
    }

    #[inline]
    pub fn character(&self, lead: u8, trail: u8) -> Option<u32> {
        let point = self.maps.get(|| self.build()).characters[usize::from(u16::from_be_bytes([lead, trail]))];
        (point != 0).then_some(point)
    }

    #[inline]
    pub fn code(&self, point: u32) -> Option<[u8; 2]> {
        let maps = self.maps.get(|| self.build());
        let code = *maps.codes.get(point as usize).or_else(|| maps.astral_codes.get(&point))?;
        (code != 0).then_some(code.to_be_bytes())
    }
}
