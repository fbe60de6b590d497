//! Finds, reads and lowers every module of a program, starting from its script.

mod data;
mod finder;
mod graph;
mod implied;
mod options;
mod parts;
mod report;
mod script;
mod source;
mod standard;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use ophid_bytecode::archive::{self, Entry};
use ophid_bytecode::content::Content;
pub use options::Options;
pub use script::Script;

use self::data::DataFile;
use self::finder::Found;
use self::source::{Form, Source};
use crate::diagnostic::{Diagnostic, Severity};
use crate::program::{Program, SourceModule};

#[derive(Debug)]
pub struct Loaded {
    pub program: Program,
    /// Every source file that was read.
    pub files: Vec<PathBuf>,
    /// How many Python modules the program carries, in either form.
    pub module_count: usize,
    pub warnings: Vec<Diagnostic>,
}

/// Fails with the errors alone: warnings can wait until those are mended.
pub fn load(script: &Script, options: &Options) -> Result<Loaded, Vec<Diagnostic>> {
    let graph = graph::Graph::explore(script, options);
    let diagnostics = report::about_options(&graph, options).into_iter().chain(report::diagnostics(&graph));
    let (warnings, errors): (Vec<_>, Vec<_>) = diagnostics.partition(|it| it.severity == Severity::Warning);
    if !errors.is_empty() {
        return Err(errors);
    }
    let mut sources: Vec<Source> = graph.nodes.into_iter().map(|node| node.source).collect();
    sources[1..].sort_by(|left, right| left.found.name.cmp(&right.found.name));
    let (files, module_count) = (sources.iter().filter_map(|source| source.file.clone()).collect(), sources.len());

    let mut data = Vec::new();
    for Source { found, original, .. } in &mut sources {
        data.extend(original.take().map(|content| DataFile {
            folder: found.folder,
            path: found.path.clone(),
            content,
        }));
    }
    for package in &graph.whole_packages {
        data.append(&mut data::of_package(package)?);
    }
    let entries: Vec<_> = sources.iter().filter_map(archive_entry).chain(data.iter().map(data_entry)).collect();
    let too_large = || Diagnostic::error("the program's libraries and data come to more than 4 GB");
    let program = Program {
        archive: archive::write(&entries).ok_or_else(too_large)?,
        has_bytecode: entries.iter().any(|entry| entry.kind.is_some()),
        modules: sources.into_iter().filter_map(for_emitter).collect(),
        native_modules: graph.native_modules.into_iter().collect(),
        compiles_source: graph.compiles_source,
    };
    Ok(Loaded { program, files, module_count, warnings })
}

fn archive_entry(source: &Source) -> Option<Entry<'_>> {
    let (Form::Bytecode(bytecode), Found { name, folder, path, kind, .. }) = (&source.form, &source.found) else {
        return None;
    };
    // The tables of the codecs are megabytes of comments.
    let is_table = source.found.root.is_none() && name.starts_with("encodings.") && source.text.len() > 10_000;
    let content = if is_table { &[] } else { source.text.as_bytes() };
    Some(Entry { kind: Some(*kind), folder: *folder, name, path, content: Content::plain(content), bytecode })
}

fn data_entry(file: &DataFile) -> Entry<'_> {
    Entry {
        kind: None,
        folder: file.folder,
        name: "",
        path: &file.path,
        content: Content::plain(&file.content),
        bytecode: &[],
    }
}

fn for_emitter(source: Source) -> Option<SourceModule> {
    let (Form::Hir(hir), Found { name, folder, path, kind, .. }) = (source.form, source.found) else { return None };
    Some(SourceModule { name, folder, path, kind, text: source.text, hir })
}
