//! Finds, reads and lowers every module of a program, starting from its script.

mod archive;
mod data;
mod finder;
mod graph;
mod implied;
mod installed;
mod memo;
mod options;
mod parts;
mod report;
mod script;
mod source;
mod standard;
#[cfg(test)]
mod tests;

pub use data::DataFile;
pub use finder::Found;
pub use installed::{Distribution, adjacent_environment};
pub use memo::{InMemory, Memo};
pub use options::Options;
pub use script::Script;

use self::graph::{Need, Node};
use self::source::{Form, Source};
use crate::diagnostic::{Diagnostic, Severity};
use crate::program::{Folder, Program, SourceModule};

#[derive(Debug)]
pub struct Loaded {
    pub program: Program,
    pub inventory: Inventory,
    pub warnings: Vec<Diagnostic>,
}

/// What a program carries, and where it came from.
#[derive(Debug)]
pub struct Inventory {
    /// Every Python module, and whether it becomes Rust.
    pub modules: Vec<(Found, bool)>,
    /// Each module but the script, with the one that brought it in.
    pub importers: Vec<(String, String)>,
    pub data: Vec<DataFile>,
    pub distributions: Vec<Distribution>,
}

impl Inventory {
    /// Every file that was read.
    pub fn files(&self) -> Vec<std::path::PathBuf> {
        let sources = self.modules.iter().filter_map(|(found, _)| found.file());
        sources.chain(self.data.iter().map(|data| data.file.clone())).collect()
    }
}

/// Fails with the errors alone: warnings can wait until those are mended.
pub fn load(script: &Script, options: &Options, memo: &dyn Memo) -> Result<Loaded, Vec<Diagnostic>> {
    let graph = graph::Graph::explore(script, options, memo)?;
    let diagnostics = report::about_options(&graph, options).into_iter().chain(report::diagnostics(&graph));
    let (warnings, errors): (Vec<_>, Vec<_>) = diagnostics.partition(|it| it.severity == Severity::Warning);
    if !errors.is_empty() {
        return Err(errors);
    }
    let name = |node: &Node| node.source.found.name.clone();
    let starting = graph.nodes.iter().filter(|node| node.need == Need::Certain).map(name).collect();
    let importers = graph.nodes[1..].iter().map(|node| (name(node), name(&graph.nodes[node.first_importer]))).collect();
    let mut sources: Vec<Source> = graph.nodes.into_iter().map(|node| node.source).collect();
    sources[1..].sort_by(|left, right| left.found.name.cmp(&right.found.name));

    let mut data: Vec<_> = graph.whole_packages.iter().flat_map(data::of_package).collect();
    data.retain(|file| !options.is_excluded(&file.path.replace('/', ".")));
    data.extend(graph.distributions.iter().flat_map(data::of_distribution));
    for path in &options.data {
        data.append(&mut data::included(path, &script.folder)?);
    }
    data.sort_by(|left, right| (left.folder, &left.path).cmp(&(right.folder, &right.path)));
    data.dedup_by(|left, right| (left.folder, &left.path) == (right.folder, &right.path));

    let is_native = |source: &Source| matches!(source.form, Form::Hir(_));
    let modules = sources.iter().map(|source| (source.found.clone(), is_native(source))).collect();
    let reads_frames = |source: &Source| source.found.folder == Folder::Packages && source.text.contains(".f_locals");
    let program = Program {
        archive: archive::pack(&sources, &starting, &data, options, memo)?,
        has_bytecode: !sources.iter().all(is_native),
        library_reads_frames: sources.iter().any(reads_frames),
        modules: sources.into_iter().filter_map(for_emitter).collect(),
        native_modules: graph.native_modules.into_iter().collect(),
        compiles_source: graph.compiles_source,
        strips_source: options.strips_source,
    };
    Ok(Loaded {
        program,
        inventory: Inventory { modules, importers, data, distributions: graph.distributions },
        warnings,
    })
}

fn for_emitter(source: Source) -> Option<SourceModule> {
    let (Form::Hir(hir), Found { name, folder, path, kind, .. }) = (source.form, source.found) else { return None };
    Some(SourceModule { name, folder, path, kind, text: source.text, hir })
}
