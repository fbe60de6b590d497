//! The names of characters.

use ophid_runtime::prelude::*;

use super::property::Version;

/// These names can be looked up, but `name` does not give them.
const TANGUT: &str = "TANGUT IDEOGRAPH-";
const LONGEST_NAME: usize = 256;

pub fn name(point: u32, version: Version) -> Option<String> {
    let character = char::from_u32(point).filter(|_| !version.predates(point))?;
    Some(unicode_names2::name(character)?.collect())
}

pub fn lookup(wanted: &str, version: Version) -> PyResult<Option<Obj<Str>>> {
    if wanted.len() > LONGEST_NAME {
        fail!(KeyError, "name too long");
    }
    let capitals = wanted.to_ascii_uppercase();
    let is_own_name = |point: &u32| name(*point, Version::Current).is_some_and(|own| own == capitals);
    let found = match capitals.strip_prefix(TANGUT) {
        Some(digits) => u32::from_str_radix(digits, 16)
            .ok()
            .filter(|point| digits.len() == 5 && matches!(point, 0x17000..=0x187F7 | 0x18D00..=0x18D08)),
        // Aliases came after 3.2.
        None => unicode_names2::character(&capitals)
            .map(u32::from)
            .filter(|point| version == Version::Current && !capitals.starts_with("CJK UNIFIED") || is_own_name(point)),
    };
    found.map(Str::from_code_point).ok_or_else(|| error!(KeyError, "undefined character name '{wanted}'"))
}
