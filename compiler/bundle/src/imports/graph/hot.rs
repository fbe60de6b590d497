//! The standard modules that become Rust without being asked for.

use ophid_frontend::hir::{self, survey};

use super::Graph;
use crate::imports::source::Form;
use crate::program::Folder;

/// A module, and those in which a program that imports it itself is likely to spend time. Each costs a first build some
/// seconds, and the executable up to a megabyte, so a module that only libraries import stays bytecode.
const HOT: &[(&str, &str)] = &[
    ("asyncio", "asyncio.base_events asyncio.events asyncio.selector_events asyncio.streams selectors"),
    ("collections", "collections"),
    ("copy", "copy"),
    ("csv", "csv"),
    ("logging", "genericpath logging posixpath"),
    ("random", "random"),
];

/// Like [`HOT`], for a module that many small tools call only once: the importer must have a loop.
const HOT_IN_LOOPS: &[(&str, &str)] = &[("json", "json json.decoder json.encoder")];

impl Graph<'_> {
    pub(super) fn compile_hot_modules(&mut self) {
        let mut names = Vec::new();
        for node in self.nodes.iter().filter(|node| node.source.found.is_own() && self.options.wants_hot_modules()) {
            let loops = |module: &hir::Module| module.scopes.iter().any(|scope| survey::contains_loop(&scope.body));
            let has_loop = matches!(&node.source.form, Form::Hir(module) if loops(module));
            let imports =
                |module: &str| node.edges.iter().any(|(other, _)| self.nodes[*other].source.found.name == module);
            let wanted =
                HOT.iter().chain(HOT_IN_LOOPS.iter().filter(|_| has_loop)).filter(|(module, _)| imports(module));
            names.extend(wanted.flat_map(|(_, modules)| modules.split(' ')));
        }
        for source in self.nodes.iter_mut().map(|node| &mut node.source) {
            if source.found.folder == Folder::Standard && names.contains(&source.found.name.as_str()) {
                source.lower_afresh(true, self.options);
            }
        }
    }
}
