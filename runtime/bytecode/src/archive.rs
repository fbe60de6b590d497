//! The modules and data files that an executable carries, as one run of bytes that is read in place.
//!
//! It opens with the number of entries. Then comes a row for each: its kind, its folder, whether it is executable, the
//! unpacked sizes of its file and bytecode, and the start and length of each of its four parts. Then comes a byte for each,
//! made from its name, and then the names and paths, so that a search touches few pages.

use crate::content::Content;

const WORD: usize = 4;
const FIELDS: usize = 5;
const PARTS: usize = 4;
const ROW: usize = (FIELDS + 2 * PARTS) * WORD;

/// The virtual folders in which the files appear, in the order of `sys.path`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Folder {
    /// The script's own.
    Program,
    Standard,
    /// Every other library.
    Packages,
}

impl Folder {
    pub const ALL: [Folder; 3] = [Folder::Program, Folder::Standard, Folder::Packages];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModuleKind {
    Module,
    Package,
    /// A folder without `__init__.py`.
    NamespacePackage,
    /// A shared library, which is its content.
    Extension,
}

impl ModuleKind {
    pub fn is_package(self) -> bool {
        matches!(self, Self::Package | Self::NamespacePackage)
    }
}

const KINDS: [Option<ModuleKind>; 5] = [
    None,
    Some(ModuleKind::Module),
    Some(ModuleKind::Package),
    Some(ModuleKind::NamespacePackage),
    Some(ModuleKind::Extension),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry<'a> {
    /// `None` for a data file, which has neither a name nor bytecode.
    pub kind: Option<ModuleKind>,
    pub folder: Folder,
    /// The dotted name.
    pub name: &'a str,
    /// Within the folder, with `/`.
    pub path: &'a str,
    /// A module's source, in UTF-8, or a data file's bytes.
    pub content: Content<'a>,
    pub bytecode: Content<'a>,
    /// Whether the file has an execute bit.
    pub is_executable: bool,
}

/// No entries give no bytes. `None` if they do not fit in 4 GB.
pub fn write(entries: &[Entry]) -> Option<Vec<u8>> {
    if entries.is_empty() {
        return Some(Vec::new());
    }
    let mut bytes = vec![0; WORD + entries.len() * ROW];
    bytes.extend(entries.iter().map(|entry| tag(entry.name.as_bytes())));
    let kind = |entry: &Entry| KINDS.iter().take_while(|kind| **kind != entry.kind).count();
    let mut rows: Vec<_> = entries
        .iter()
        .map(|it| vec![kind(it), it.folder as usize, it.is_executable.into(), it.content.size, it.bytecode.size])
        .collect();
    for part in 0..PARTS {
        for (entry, row) in entries.iter().zip(&mut rows) {
            let part =
                [entry.name.as_bytes(), entry.path.as_bytes(), entry.bytecode.stored, entry.content.stored][part];
            row.extend([bytes.len(), part.len()]);
            bytes.extend_from_slice(part);
        }
    }
    u32::try_from(entries.iter().map(|entry| entry.content.size).fold(bytes.len(), usize::max)).ok()?;
    for (place, word) in bytes.chunks_mut(WORD).zip([entries.len()].into_iter().chain(rows.concat())) {
        place.copy_from_slice(&(word as u32).to_le_bytes());
    }
    Some(bytes)
}

fn word(bytes: &[u8], index: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(index * WORD..)?.first_chunk()?) as usize)
}

/// Of the last part of a dotted name.
fn tag(name: &[u8]) -> u8 {
    name.iter().rev().take_while(|byte| **byte != b'.').fold(0, |tag: u8, byte| tag.wrapping_mul(31) ^ byte)
}

fn entry(archive: &[u8], index: usize) -> Option<Entry<'_>> {
    let row = archive.get(WORD + index * ROW..)?;
    let part = |part: usize| archive.get(word(row, FIELDS + 2 * part)?..)?.get(..word(row, FIELDS + 1 + 2 * part)?);
    let text = |index| std::str::from_utf8(part(index)?).ok();
    let (kind, folder) = (*KINDS.get(word(row, 0)?)?, *Folder::ALL.get(word(row, 1)?)?);
    let content = Content { stored: part(3)?, size: word(row, 3)? };
    let bytecode = Content { stored: part(2)?, size: word(row, 4)? };
    Some(Entry { kind, folder, name: text(0)?, path: text(1)?, bytecode, content, is_executable: word(row, 2)? != 0 })
}

pub fn entries(archive: &[u8]) -> impl Iterator<Item = Entry<'_>> {
    (0..word(archive, 0).unwrap_or(0)).map_while(|index| entry(archive, index))
}

/// The entries whose dotted names end in the same part as `name`, and a few others.
pub fn candidates<'a>(archive: &'a [u8], name: &[u8]) -> impl Iterator<Item = Entry<'a>> + use<'a> {
    let (count, wanted) = (word(archive, 0).unwrap_or(0), tag(name));
    let tags = archive.get(WORD + count * ROW..).unwrap_or_default().iter().take(count);
    tags.enumerate().filter(move |(_, tag)| **tag == wanted).map_while(|(index, _)| entry(archive, index))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_back_what_was_written() {
        let (kind, folder) = (Some(ModuleKind::Package), Folder::Standard);
        let module = Entry {
            kind,
            folder,
            name: "é",
            path: "é/__init__.py",
            content: Content::plain(b"pass"),
            bytecode: Content::plain(&[1, 2]),
            is_executable: false,
        };
        let data = Entry {
            kind: None,
            folder: Folder::Packages,
            name: "",
            bytecode: Content::EMPTY,
            is_executable: true,
            ..module
        };
        assert_eq!(entries(&write(&[module, data]).unwrap()).collect::<Vec<_>>(), [module, data]);
        assert_eq!(candidates(&write(&[data, module]).unwrap(), "a.é".as_bytes()).collect::<Vec<_>>(), [module]);
        assert_eq!(entries(&write(&[]).unwrap()).count(), 0);
    }
}
