//! Finds a character's properties in the tables.

use ophid_runtime::prelude::*;
use ophid_runtime::types::str::intern;

use super::tables;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Version {
    Current,
    /// 3.2, on which internationalised domain names are defined.
    Old,
}

impl Version {
    /// Whether the character came after this version.
    pub fn predates(self, point: u32) -> bool {
        self == Version::Old && find(tables::IS_OLD, point) == 0
    }
}

/// Its tables are runs: each entry holds the first code point of a run, above a byte that selects one of the values.
pub struct Property {
    /// Separated by commas. The first means "no change", and the second is for characters that 3.2 lacks.
    pub values: &'static str,
    pub current: &'static [u32],
    pub old_changes: &'static [u32],
    pub objects: Lazy<Vec<Obj<Str>>>,
}

fn find(runs: &[u32], point: u32) -> usize {
    runs[runs.partition_point(|run| run >> 8 <= point) - 1] as usize & 0xFF
}

impl Property {
    pub fn of(&self, point: u32, version: Version) -> &Obj<Str> {
        let index = match if version == Version::Old { find(self.old_changes, point) } else { 0 } {
            0 if version.predates(point) => 1,
            0 => find(self.current, point),
            changed => changed,
        };
        &self.objects.get(|| self.values.split(',').map(intern::text).collect())[index]
    }

    pub fn holds(&self, point: u32, version: Version) -> bool {
        self.of(point, version).as_bytes() == b"1"
    }
}

/// `None` for a surrogate too. The crates' tables may be of a later version, so they get only what passes here.
pub fn assigned(point: u32, version: Version) -> Option<char> {
    char::from_u32(point).filter(|_| point < 0x220 || tables::CATEGORY.of(point, version).as_bytes() != b"Cn")
}

pub fn numeric(point: u32, version: Version) -> Option<f64> {
    tables::NUMERIC.of(point, version).as_str()?.parse().ok()
}

pub fn decimal(point: u32, version: Version) -> Option<i64> {
    numeric(point, Version::Current).filter(|_| tables::DECIMAL.holds(point, version)).map(|value| value as i64)
}

pub fn combining(point: u32, version: Version) -> i64 {
    let class = char::from_u32(point).map_or(0, unicode_normalization::char::canonical_combining_class);
    if class != 0 && assigned(point, version).is_some() { class.into() } else { 0 }
}
