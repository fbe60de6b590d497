//! The folders that the program's own code puts on `sys.path`, and the scripts that it runs.
//!
//! A *place* is a path from the script's folder, with `/`.

use std::mem;

use super::Graph;
use crate::imports::finder::{self, Found};
use crate::imports::installed;
use crate::imports::source::Source;
use crate::imports::survey::{ANYTHING, OWN_ROOT};
use crate::program::{Folder, ModuleKind};

/// Holds the scripts whose own names belong to other modules. They are found by their paths.
const SCRIPTS: &str = "__scripts__";

/// Without `.`, and with `..` only at its start.
fn normalized(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split('/').filter(|part| !matches!(*part, "" | ".")) {
        if part == ".." && parts.last().is_some_and(|last| *last != "..") {
            parts.pop();
        } else {
            parts.push(part);
        }
    }
    parts.join("/")
}

impl Graph<'_> {
    /// Where a path in a module may lead. One that does not start from `__file__` is tried from the script and from
    /// the module.
    pub(super) fn places(&self, node: usize, path: &str) -> Vec<String> {
        let found = &self.nodes[node].source.found;
        let root = self.finder.place_of_root(found);
        let relative = path.strip_prefix(ANYTHING).and_then(|rest| rest.strip_prefix('/')).unwrap_or(path);
        let mut places = match path.strip_prefix(OWN_ROOT) {
            _ if found.folder != Folder::Program || relative.contains(ANYTHING) => Vec::new(),
            Some(rest) => vec![normalized(&format!("{root}/{rest}"))],
            None if relative.starts_with('/') => Vec::new(),
            None => vec![normalized(relative), normalized(&format!("{root}/{}/../{relative}", found.path))],
        };
        places.dedup();
        places
    }

    pub(super) fn add_search_folders(&mut self, node: usize) {
        let paths = mem::take(&mut self.nodes[node].source.references.search_folders);
        for place in paths.iter().flat_map(|path| self.places(node, path)).collect::<Vec<_>>() {
            // A folder above the script's holds other programs too, so it gives only what is imported.
            if self.search(&place) && !finder::is_outside(&place) {
                self.search_folders.push((node, place));
            }
        }
    }

    /// Looks for modules in one more folder. Gives whether it is a new folder of the program's own code.
    fn search(&mut self, place: &str) -> bool {
        let folder = self.finder.own.join(place);
        if place.is_empty() || !folder.is_dir() || self.finder.searches(&folder) {
            return false;
        }
        // What pip has installed there is a library like any other.
        let roots = installed::roots(&[folder], &[]);
        let distributions = installed::distributions(&roots);
        let is_own = distributions.iter().all(|it| it.files.is_empty());
        if is_own {
            self.finder.added.push(place.to_owned());
        } else {
            self.finder.libraries.extend(roots);
            self.available.extend(distributions);
        }
        for node in 0..self.nodes.len() {
            mem::take(&mut self.nodes[node].unresolved).into_iter().for_each(|it| self.follow(node, it.import));
        }
        is_own
    }

    /// Any module there may be imported by a computed name. Gives whether there were any more folders.
    pub(super) fn bundle_search_folders(&mut self) -> bool {
        let folders = mem::take(&mut self.search_folders);
        for (importer, place) in &folders {
            for name in finder::listing(&self.finder.own.join(place)).iter().filter(|name| !name.starts_with('.')) {
                let init = format!("{place}/{name}/__init__.py");
                if name.ends_with(".py") && name != "__init__.py" {
                    self.bundle_file(*importer, &format!("{place}/{name}"));
                } else if self.finder.own.join(&init).is_file() && !self.bundle_as(*importer, name, &init) {
                    self.bundle(*importer, &format!("{place}/{name}").replace('/', "."));
                }
            }
        }
        !folders.is_empty()
    }

    /// A script imports from its own folder.
    pub(super) fn bundle_script(&mut self, importer: usize, place: &str) {
        let folder = place.rsplit_once('/').map_or("", |(folder, _)| folder);
        if finder::is_outside(place) || !self.finder.own.join(place).is_file() || self.carries(place) {
            return;
        }
        let dotted = place.trim_end_matches(".py").replace('/', ".");
        let is_in_package = self.finder.own.join(folder).join("__init__.py").is_file();
        if !(is_in_package && self.bundle_as(importer, &dotted, place)) {
            self.search(folder);
            self.bundle_file(importer, place);
        }
    }

    fn carries(&self, place: &str) -> bool {
        let file = Some(self.finder.own.join(place));
        self.nodes.iter().any(|node| node.source.found.folder == Folder::Program && node.source.found.file() == file)
    }

    /// Gives whether the file is in the graph now.
    fn bundle_as(&mut self, importer: usize, name: &str, place: &str) -> bool {
        let file = Some(self.finder.own.join(place));
        if !self.carries(place) && self.find(name, None).is_ok_and(|found| found.file() == file) {
            self.bundle(importer, name);
        }
        self.carries(place)
    }

    fn bundle_file(&mut self, importer: usize, place: &str) {
        let stem = place.trim_end_matches(".py");
        if !self.bundle_as(importer, stem.rsplit('/').next().unwrap_or_default(), place) {
            let (name, root) = (format!("{SCRIPTS}.{}", stem.replace('/', ".")), Some(self.finder.own.clone()));
            let (kind, is_python2) = (ModuleKind::Module, self.options.is_python2);
            let found = Found { name, folder: Folder::Program, root, path: place.to_owned(), kind, is_python2 };
            let file = found.file();
            self.add(importer, Source::read(found, file));
        }
    }
}
