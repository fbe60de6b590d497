//! Finds, reads and lowers every module of a program, starting from its script.

mod finder;
mod graph;
mod report;
mod script;
mod source;
mod standard;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

pub use script::Script;

use crate::diagnostic::{Diagnostic, Severity};
use crate::program::Program;

#[derive(Debug)]
pub struct Loaded {
    pub program: Program,
    /// Every source file that was read.
    pub files: Vec<PathBuf>,
    pub warnings: Vec<Diagnostic>,
}

/// Fails with the errors alone: warnings can wait until those are mended.
pub fn load(script: &Script) -> Result<Loaded, Vec<Diagnostic>> {
    let graph = graph::Graph::explore(script);
    let (warnings, errors): (Vec<_>, Vec<_>) =
        report::diagnostics(&graph).into_iter().partition(|diagnostic| diagnostic.severity == Severity::Warning);
    if !errors.is_empty() {
        return Err(errors);
    }
    let mut files = Vec::new();
    let mut modules = Vec::new();
    for node in graph.nodes {
        files.extend(node.source.file.clone());
        modules.push(node.source.into_module()?);
    }
    modules[1..].sort_by(|left, right| left.name.cmp(&right.name));
    let native_modules = graph.native_modules.into_iter().collect();
    Ok(Loaded { program: Program { modules, native_modules }, files, warnings })
}
