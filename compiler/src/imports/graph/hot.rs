//! The standard modules that become Rust without being asked for.

use super::Graph;
use crate::program::Folder;

/// A module, and those in which a program that imports it itself is likely to spend time. Each costs a first build some
/// seconds, and the executable up to a megabyte, so a module that only libraries import stays bytecode.
const HOT: &[(&str, &str)] = &[
    ("asyncio", "asyncio.events asyncio.selector_events asyncio.streams selectors"),
    ("collections", "collections"),
    ("copy", "copy"),
    ("csv", "csv"),
    ("logging", "genericpath logging posixpath"),
    ("random", "random"),
];

impl Graph<'_> {
    pub(super) fn compile_hot_modules(&mut self) {
        let own = self.nodes.iter().filter(|node| node.source.found.is_own() && self.options.wants_hot_modules());
        let imported: Vec<_> =
            own.flat_map(|node| &node.edges).map(|(node, _)| &self.nodes[*node].source.found.name).collect();
        let wanted = HOT.iter().filter(|(module, _)| imported.iter().any(|name| name == module));
        let names: Vec<_> = wanted.flat_map(|(_, modules)| modules.split(' ')).collect();
        for source in self.nodes.iter_mut().map(|node| &mut node.source) {
            if source.found.folder == Folder::Standard && names.contains(&source.found.name.as_str()) {
                source.lower_afresh(true);
            }
        }
    }
}
