//! What comes with a module: the rest of its package and of its distribution, what that requires, and plugins.

use std::collections::BTreeSet;

use super::Graph;
use crate::imports::Found;
use crate::imports::installed::{Distribution, normalised};
use crate::imports::options::is_within;
use crate::imports::source::Source;
use crate::program::{Folder, ModuleKind, listed_name};

/// Libraries mention these groups to list commands, not to load them.
const COMMANDS: [&str; 2] = ["console_scripts", "gui_scripts"];

impl Graph<'_> {
    /// Bundles all that is beneath a package, unless one above it has.
    pub(super) fn complete_package(&mut self, node: usize) {
        let found = self.nodes[node].source.found.clone();
        if !found.kind.is_package() || found.folder == Folder::Standard {
            return;
        }
        let is_shared = found.kind == ModuleKind::NamespacePackage || self.nodes[node].source.extends_path();
        let parent = found.name.rsplit_once('.').map(|(parent, _)| listed_name(parent, found.is_python2));
        let parent = parent.and_then(|parent| self.package_to_search(*self.by_name.get(&parent)?));
        let portions = if is_shared { self.finder.candidates(&found.name, parent) } else { vec![found.clone()] };
        for portion in portions {
            let covers = |whole: &Found| whole.root == portion.root && is_within(&whole.name, &portion.name);
            let is_primary = portion.root == found.root && portion.kind == ModuleKind::Package;
            if self.whole_packages.iter().any(covers) || !is_primary && !self.comes_whole(node, &portion) {
                continue;
            }
            // `extend_path` must find a part of the package in each folder of `sys.path`.
            if found.kind == ModuleKind::Package
                && (found.folder, portion.folder) == (Folder::Program, Folder::Packages)
            {
                let path = portion.path.trim_end_matches("/__init__.py").to_owned();
                self.portions
                    .push(Source::read(Found { path, kind: ModuleKind::NamespacePackage, ..portion.clone() }, None));
            }
            portion.descendants().iter().for_each(|name| self.bundle(node, name));
            self.whole_packages.push(portion);
        }
    }

    /// For one of the folders that make up a package.
    fn comes_whole(&self, package: usize, portion: &Found) -> bool {
        let node = &self.nodes[package];
        let has_part = |it: &Distribution| portion.root.as_ref() == Some(&it.site) && it.has_files_in(&portion.path);
        match portion.folder {
            _ if portion.kind == ModuleKind::Module => false,
            _ if node.source.found.kind == ModuleKind::Package => true,
            // A library that tries `import docs` does not mean a folder of the user's.
            Folder::Program => self.nodes[node.first_importer].source.found.is_own(),
            // Unrelated distributions share such a folder, and each brings its own part.
            _ => !self.available.iter().chain(&self.distributions).any(has_part),
        }
    }

    /// Gives whether there were any more.
    pub(super) fn add_distributions(&mut self) -> bool {
        let (groups, required) = (self.mentioned_groups(), self.required());
        let mut available = std::mem::take(&mut self.available);
        let is_required = |it: &Distribution| required.contains(&(normalised(&it.name), String::new()));
        let wanted: Vec<_> = available.extract_if(.., |it| is_required(it) || self.wants(it, &groups)).collect();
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

    /// Each distribution that those in the program require on the target, with each extra of it, and with none.
    fn required(&self) -> BTreeSet<(String, String)> {
        let mut required = BTreeSet::new();
        let mut pending: Vec<_> = self.distributions.iter().map(|it| (normalised(&it.name), String::new())).collect();
        while let Some((name, extra)) = pending.pop() {
            if required.insert((name.clone(), extra.clone())) {
                let requirements =
                    self.distributions.iter().filter(|it| it.is_named(&name)).flat_map(|it| &it.requirements);
                for requirement in requirements.filter(|it| it.holds(&self.options.platform, &extra)) {
                    let extras = requirement.extras.iter().cloned().chain([String::new()]);
                    pending.extend(extras.map(|extra| (requirement.name.clone(), extra)));
                }
            }
        }
        required
    }

    /// The installed distribution that has a file.
    pub fn owner(&self, file: &std::path::Path) -> Option<&Distribution> {
        let path_in =
            |site| file.strip_prefix(std::path::Path::new(".").join(site)).or(file.strip_prefix(site)).ok()?.to_str();
        self.distributions
            .iter()
            .chain(&self.available)
            .find(|it| path_in(&it.site).is_some_and(|path| it.files.contains(path)))
    }

    fn wants(&self, distribution: &Distribution, groups: &BTreeSet<String>) -> bool {
        let mut modules = self.nodes.iter().map(|node| &node.source.found);
        modules.any(|found| self.finder.is_part_of(found, distribution))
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
        let is_carried = |name: &&str| self.by_name.contains_key(&listed_name(name, self.options.is_python2));
        ["importlib.metadata", "importlib_metadata", "pkg_resources"].iter().any(is_carried)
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
