//! What comes with a third-party module: the rest of its distribution, what that requires, and plugins.

use std::collections::BTreeSet;

use super::Graph;
use crate::imports::installed::Distribution;
use crate::program::Folder;

/// Libraries mention these groups to list commands, not to load them.
const COMMANDS: [&str; 2] = ["console_scripts", "gui_scripts"];

impl Graph<'_> {
    /// Gives whether there were any more.
    pub(super) fn add_distributions(&mut self) -> bool {
        let groups = self.mentioned_groups();
        let mut available = std::mem::take(&mut self.available);
        let wanted: Vec<_> = available.extract_if(.., |it| self.wants(it, &groups)).collect();
        self.available = available;
        for distribution in &wanted {
            let plugins = distribution.entry_points.iter().filter(|(group, _)| groups.contains(group));
            for name in distribution.modules().chain(plugins.map(|(_, module)| module.clone())) {
                if !self.is_hidden_by_program(&name) {
                    self.bundle(0, &name);
                }
            }
        }
        self.distributions.extend(wanted.iter().cloned());
        !wanted.is_empty()
    }

    fn wants(&self, distribution: &Distribution, groups: &BTreeSet<String>) -> bool {
        let mut modules = self.nodes.iter().map(|node| &node.source.found);
        modules.any(|found| self.finder.is_part_of(found, distribution))
            || self.distributions.iter().flat_map(|it| &it.requirements).any(|name| distribution.is_named(name))
            || distribution.entry_points.iter().any(|(group, _)| groups.contains(group))
            || self.reads_metadata() && self.texts(Folder::Program).any(|text| names_distribution(text, distribution))
    }

    /// The groups of entry points that the program or its libraries spell out.
    fn mentioned_groups(&self) -> BTreeSet<String> {
        let offered = self.available.iter().filter(|_| self.reads_metadata()).flat_map(|it| &it.entry_points);
        let mut groups: BTreeSet<String> = offered.map(|(group, _)| group.clone()).collect();
        groups.retain(|group| {
            let libraries = self.texts(Folder::Packages).filter(|_| !COMMANDS.contains(&group.as_str()));
            let quoted = [format!("\"{group}\""), format!("'{group}'")];
            self.texts(Folder::Program).chain(libraries).any(|text| quoted.iter().any(|it| text.contains(it)))
        });
        groups
    }

    fn reads_metadata(&self) -> bool {
        ["importlib.metadata", "importlib_metadata", "pkg_resources"].iter().any(|it| self.by_name.contains_key(*it))
    }

    fn texts(&self, folder: Folder) -> impl Iterator<Item = &str> {
        self.nodes.iter().filter(move |node| node.source.found.folder == folder).map(|node| node.source.text.as_str())
    }

    /// A distribution's `tests` must not bring in the program's own.
    fn is_hidden_by_program(&self, module: &str) -> bool {
        let candidates = self.finder.candidates(module.split('.').next().unwrap_or_default(), None);
        candidates.first().is_some_and(|found| found.folder != Folder::Packages)
    }
}

fn names_distribution(text: &str, distribution: &Distribution) -> bool {
    text.contains("metadata") && text.split(['"', '\'']).any(|quoted| distribution.is_named(quoted))
}
