//! Finds, reads and lowers every module of a program, starting from its script.

mod archive;
mod data;
mod dynamic;
mod extension;
mod finder;
mod graph;
mod installed;
mod memo;
mod options;
mod platform;
mod python2;
mod report;
mod script;
mod source;
mod standard;
mod survey;
#[cfg(test)]
mod tests;

pub use data::DataFile;
pub use extension::C_API;
pub use finder::Found;
pub use installed::{Distribution, SourceTree, adjacent_environment, is_python2_environment};
pub use memo::{InMemory, Memo};
pub use options::Options;
pub use platform::{Platform, System};
pub use script::Script;

use std::collections::{BTreeMap, BTreeSet};

use self::graph::{Graph, Need, Node};
use self::source::{Form, Source};
use crate::diagnostic::{Diagnostic, Severity};
use crate::profiles::Choice;
use crate::profiles::recorded::Text;
use crate::program::{Folder, ModuleKind, Program, SourceModule};

#[derive(Debug)]
pub struct Loaded {
    pub program: Program,
    pub inventory: Inventory,
    pub warnings: Vec<Diagnostic>,
}

/// What a program carries, and where it came from.
#[derive(Debug)]
pub struct Inventory {
    /// Every Python module.
    pub modules: Vec<(Found, Carried)>,
    /// If it has the whole standard library, a module that could import any of that.
    pub unbounded_by: Option<String>,
    /// The heavy native modules that are no part of the whole library, since nothing leads to them.
    pub left_out: Vec<&'static str>,
    /// The imports that fail, and that are too likely to be meant for another system to warn of.
    pub remarks: Vec<String>,
    /// Each module but the script, with the one that brought it in.
    pub importers: Vec<(String, String)>,
    pub data: Vec<DataFile>,
    pub distributions: Vec<Distribution>,
    /// How many functions of modules that are bytecode become Rust.
    pub grafts: usize,
    /// Whether its packages have more source than it has itself, and none of theirs becomes Rust.
    pub is_mostly_bytecode: bool,
    /// By name, in a program that records a profile.
    pub texts: BTreeMap<String, Text>,
}

/// The form in which the executable holds a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Carried {
    Rust,
    Bytecode,
    /// A standard module that nothing seems to import. It is compiled if something does.
    Source,
    /// A C extension, as its wheel has it.
    Extension,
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
    let included = options
        .data
        .iter()
        .map(|path| data::included(path, &script.home_of(path, options)))
        .collect::<Result<Vec<_>, _>>()?
        .concat();
    let mut graph = Graph::explore(script, options, &included, memo)?;
    let report::Report { diagnostics, remarks } = report::about_imports(&graph);
    let diagnostics = report::about_options(&graph, options).into_iter().chain(diagnostics);
    let (mut warnings, errors): (Vec<_>, Vec<_>) = diagnostics.partition(|it| it.severity == Severity::Warning);
    if !errors.is_empty() {
        return Err(errors);
    }
    warnings.extend(graph.stale_profile.take());
    let (data, named_files) = (data_files(&graph, options, &included), graph.named_files());
    graph.nodes.iter_mut().for_each(|node| graph.finder.relocate(&mut node.source.found));
    warnings.extend(report::about_data(&graph, script, &named_files, &data));

    let name = |node: &Node| node.source.found.name.clone();
    let starting = graph.nodes.iter().filter(|node| node.need == Need::Certain);
    let starting: BTreeSet<_> = starting.map(|node| node.source.found.listed_name()).collect();
    let importers = graph.nodes[1..].iter().map(|node| (name(node), name(&graph.nodes[node.first_importer]))).collect();
    let unbounded_by = graph.unbounded_by.clone().filter(|_| graph.has_whole_library());
    let is_left_out = |name: &&str| unbounded_by.is_some() && graph.native_modules.iter().all(|it| it.name != *name);
    let left_out = standard::heavy_modules(options.platform.system).filter(is_left_out).collect();
    let mut sources: Vec<Source> = graph.nodes.into_iter().map(|node| node.source).collect();
    sources[1..].sort_by(|left, right| left.found.name.cmp(&right.found.name));
    // Last, so that a start neither searches them nor touches their pages.
    sources.extend(graph.portions.into_iter().chain(graph.reserves));

    let carried = |source: &Source| match &source.form {
        _ if source.found.kind == ModuleKind::Extension => Carried::Extension,
        Form::Hir(_) => Carried::Rust,
        Form::Bytecode(bytecode) if bytecode.is_empty() => Carried::Source,
        Form::Bytecode(_) => Carried::Bytecode,
    };
    let modules = sources.iter().map(|source| (source.found.clone(), carried(source))).collect();
    let chosen = |source: &Source| {
        source.choice.iter().flat_map(|it| it.compiled.iter().filter(|id| it.profile.contains_key(id))).count()
    };
    let size = |folder| {
        sources
            .iter()
            .filter(|it| it.found.folder == folder && it.choice.is_none())
            .map(|it| it.text.len())
            .sum::<usize>()
    };
    let has_native_package =
        sources.iter().any(|it| it.found.folder == Folder::Packages && carried(it) == Carried::Rust);
    let is_mostly_bytecode =
        options.profile.is_none() && !has_native_package && size(Folder::Packages) > size(Folder::Program);
    let text = |source: &Source| {
        let Found { path, is_python2, .. } = source.found.clone();
        (source.found.listed_name(), Text { path, text: source.text.clone(), is_python2 })
    };
    let texts = sources.iter().filter(|it| options.records && carried(it) == Carried::Bytecode).map(text).collect();
    let grafts = sources.iter().map(chosen).sum();
    // Whatever imports anything may come by `sys`, whose tracing is the evaluator's work.
    let imports = |source: &Source| matches!(&source.form, Form::Hir(hir) if !hir.imports.is_empty());
    let program = Program {
        records: options.records,
        archive: archive::pack(&sources, &starting, &data, options, memo)?,
        needs_evaluator: graph.compiles_source
            || sources.iter().any(|source| carried(source) != Carried::Rust || imports(source)),
        modules: sources.into_iter().filter_map(for_emitter).collect(),
        native_modules: graph.native_modules.into_iter().collect(),
        compiles_source: graph.compiles_source,
        strips_source: options.strips_source,
        is_python2: options.is_python2,
    };
    let distributions = graph.distributions;
    let inventory = Inventory {
        modules,
        unbounded_by,
        left_out,
        remarks,
        importers,
        data,
        distributions,
        grafts,
        is_mostly_bytecode,
        texts,
    };
    Ok(Loaded { program, inventory, warnings })
}

/// Sorted by where each appears.
fn data_files(graph: &Graph, options: &Options, included: &[DataFile]) -> Vec<DataFile> {
    let mut data = Vec::new();
    for package in graph.whole_packages.iter().filter(|package| !graph.is_bare_folder(package)) {
        let is_imported =
            |node: &Node| node.source.found.listed_name() == package.listed_name() && node.need > Need::Bundled;
        let is_deliberate = package.folder != Folder::Program
            || package.kind == ModuleKind::Package
                && (graph.nodes.iter().any(is_imported)
                    || options.included.iter().any(|it| options::is_within(&package.name, it)));
        let mut package = package.clone();
        graph.finder.relocate(&mut package);
        data.extend(data::of_package(&package).into_iter().filter(|file| is_deliberate || !file.looks_stray()));
    }
    data.extend(graph.distributions.iter().flat_map(data::of_distribution));
    // Extensions and `ctypes` load such libraries. The extensions themselves are modules.
    let can_load = !options.is_static && options.platform.system == System::Linux;
    let loads_libraries = can_load && graph.native_modules.iter().any(|it| it.name == extension::LOADER);
    data.retain(|file| !extension::is_shared_library(&file.path) || loads_libraries && !graph.is_extension(&file.file));
    // Python 2 leaves its bytecode beside the source.
    data.retain(|file| !options.is_python2 || !file.path.ends_with(".pyc") && !file.path.ends_with(".pyo"));
    data.retain(|file| !options.is_excluded(&file.path.replace('/', ".")));
    data.extend(graph.distributions.iter().flat_map(data::metadata).chain(included.iter().cloned()));
    data.sort_by(|left, right| (left.folder, &left.path).cmp(&(right.folder, &right.path)));
    data.dedup_by(|left, right| (left.folder, &left.path) == (right.folder, &right.path));
    data
}

fn for_emitter(source: Source) -> Option<SourceModule> {
    let (hir, profile, grafts) = match (source.form, source.choice) {
        (Form::Hir(hir), _) => (hir, source.profile, None),
        (_, choice) => choice.map(|Choice { hir, profile, compiled }| (hir, profile, Some(compiled)))?,
    };
    let Found { name, folder, path, kind, .. } = source.found;
    Some(SourceModule { name, folder, path, kind, text: source.text, hir, profile, grafts })
}
