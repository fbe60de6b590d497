//! Packs the modules that are bytecode, and the data files, for the executable to carry.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use ophid_bytecode::archive::{self, Entry, ModuleKind};
use ophid_bytecode::content::{self, Content, Packing};

use super::data::DataFile;
use super::memo::{self, Memo};
use super::source::{Form, Source};
use super::{Options, extension, finder::Found};
use crate::diagnostic::Diagnostic;
use crate::os::is_executable;
use crate::parallel;

/// The bytecode of the `starting` modules, which every run imports, must be quick to unpack.
pub fn pack(
    sources: &[Source],
    starting: &BTreeSet<String>,
    data: &[DataFile],
    options: &Options,
    memo: &dyn Memo,
) -> Result<Vec<u8>, Diagnostic> {
    let contents = data.iter().map(DataFile::read).collect::<Result<Vec<_>, _>>()?;
    let extensions: Vec<_> = sources.iter().map(|it| &it.found).filter(|it| it.kind == ModuleKind::Extension).collect();
    let read = |file: PathBuf| fs::read(&file).map_err(|error| Diagnostic::io("read", &file, &error));
    let libraries = extensions.iter().filter_map(|found| found.file()).map(read).collect::<Result<Vec<_>, _>>()?;
    let file = |folder, path, bytes, is_executable| Entry {
        kind: None,
        folder,
        name: "",
        path,
        content: Content::plain(bytes),
        bytecode: Content::EMPTY,
        is_executable,
    };
    let names: Vec<_> = sources.iter().map(|it| it.found.listed_name()).collect();
    let mut entries: Vec<Entry> = (sources.iter().zip(&names))
        .filter(|(it, _)| it.found.kind != ModuleKind::Extension)
        .filter_map(|(source, name)| module(source, name, options))
        .collect();
    for (Found { name, folder, path, kind, .. }, bytes) in extensions.iter().zip(&libraries) {
        entries.push(Entry { kind: Some(*kind), name, ..file(*folder, path, bytes, false) });
    }
    for source in sources.iter().filter(|it| !options.strips_source && it.found.kind != ModuleKind::Extension) {
        // A module's own entry holds only its decoded text.
        let Found { root, folder, path, kind, .. } = &source.found;
        let is_script =
            *kind != ModuleKind::NamespacePackage && root.as_ref().is_some_and(|root| is_executable(&root.join(path)));
        if is_script || source.original.is_some() {
            entries.push(file(*folder, path, source.original.as_deref().unwrap_or(source.text.as_bytes()), is_script));
        }
    }
    let data = data.iter().zip(&contents);
    entries.extend(data.map(|(data, bytes)| file(data.folder, &data.path, bytes, is_executable(&data.file))));

    let packed = parallel::map(&entries, |entry| {
        let bytecode = match starting.contains(entry.name) {
            true => content::pack(entry.bytecode.stored, Packing::Quick),
            false => memo::packed(entry.bytecode.stored, memo),
        };
        // Unpacking a shared library would take longer than importing it.
        match extension::is_shared_library(entry.path) {
            true => (entry.content.stored.to_vec(), bytecode),
            false => (memo::packed(entry.content.stored, memo), bytecode),
        }
    });
    for (entry, (content, bytecode)) in entries.iter_mut().zip(&packed) {
        entry.content.stored = content;
        entry.bytecode.stored = bytecode;
    }
    archive::write(&entries).ok_or_else(|| Diagnostic::error("the program's libraries and data come to more than 4 GB"))
}

fn module<'a>(source: &'a Source, name: &'a str, options: &Options) -> Option<Entry<'a>> {
    let (Form::Bytecode(bytecode), Found { folder, path, kind, root, .. }) = (&source.form, &source.found) else {
        return None;
    };
    // The tables of the codecs are megabytes of comments.
    let is_table = root.is_none() && name.starts_with("encodings.") && source.text.len() > 10_000;
    let is_withheld = is_table || options.strips_source;
    let content = if is_withheld { Content::WITHHELD } else { Content::plain(source.text.as_bytes()) };
    Some(Entry {
        kind: Some(*kind),
        folder: *folder,
        name,
        path,
        content,
        bytecode: Content::plain(bytecode),
        is_executable: false,
    })
}
