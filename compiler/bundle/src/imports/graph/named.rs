//! The modules and files that strings name, in the program's own code and in its data.

use std::collections::{BTreeSet, HashSet};
use std::{fs, mem};

use super::Graph;
use crate::imports::data::{self, DataFile};
use crate::imports::finder::{self, Found};
use crate::imports::source::Source;
use crate::imports::survey::{ANYTHING, References, is_identifier};
use crate::imports::{python2, standard};
use crate::program::{Folder, ModuleKind};

/// A larger file is data to work on, and no configuration.
const LARGEST_CONFIGURATION: u64 = 256_000;
/// In other files, only a dotted name is taken for a module's.
const CONFIGURATION_EXTENSIONS: [&str; 7] = ["cfg", "conf", "ini", "json", "toml", "yaml", "yml"];

/// What has been searched for names.
#[derive(Debug, Default)]
pub struct Searched {
    nodes: usize,
    packages: usize,
    has_included_data: bool,
}

fn is_qualified(word: &str) -> bool {
    word.contains(['.', ':'])
}

/// The parts of a string that could name a module: all of it, or in a command or a sentence those that stand out.
fn words(text: &str) -> Vec<&str> {
    let all: Vec<_> = text.split([' ', ',', '=', '\n', '\t']).filter(|word| !word.is_empty()).collect();
    let is_list = text.split(',').all(|item| is_identifier(item.trim()));
    let stands_out = |index: &usize| is_list || is_qualified(all[*index]) || *index > 0 && all[index - 1] == "-m";
    (0..all.len()).filter(stands_out).map(|index| all[index].trim_start_matches("ext://")).collect()
}

fn words_in_file(data: &DataFile) -> BTreeSet<String> {
    let is_small = fs::metadata(&data.file).is_ok_and(|it| it.len() <= LARGEST_CONFIGURATION);
    let text = is_small.then(|| fs::read_to_string(&data.file).ok()).flatten().unwrap_or_default();
    let is_configuration = data.path.rsplit('.').next().is_some_and(|it| CONFIGURATION_EXTENSIONS.contains(&it));
    let words = text.split(|c: char| !c.is_alphanumeric() && !"_.:".contains(c)).map(|it| it.trim_matches(['.', ':']));
    words.filter(|word| is_configuration || is_qualified(word)).map(Into::into).collect()
}

/// Whether the module's text could give it this attribute.
fn may_have(module: &Found, attribute: &str) -> bool {
    let source = Source::read(module.clone(), module.file());
    source.has_word(attribute) || source.has_word("__getattr__") || source.text.contains("import *")
}

impl Graph<'_> {
    /// A string names a module only in a program that imports the names that it is given. Gives whether there was any
    /// more to search.
    pub(super) fn bundle_named(&mut self) -> bool {
        let now = Searched { nodes: self.nodes.len(), packages: self.whole_packages.len(), has_included_data: true };
        if !self.imports_given_names || (self.searched.nodes, self.searched.packages) == (now.nodes, now.packages) {
            return false;
        }
        let (before, top_levels) = (mem::replace(&mut self.searched, now), self.finder.top_levels());
        let fresh = before.nodes..self.searched.nodes;
        let references: Vec<_> = fresh.map(|node| (node, self.nodes[node].source.references.clone())).collect();
        for (node, References { strings, paths, .. }) in &references {
            let commands = strings.iter().flat_map(|text| text.split(' '));
            for path in paths.iter().map(String::as_str).chain(commands).filter(|it| it.ends_with(".py")) {
                self.places(*node, path).iter().for_each(|place| self.bundle_script(*node, place));
            }
        }
        for (node, References { strings, imported, .. }) in &references {
            for word in imported.iter().chain(strings).flat_map(|text| words(text)) {
                self.bundle_word(*node, word, &top_levels);
            }
            imported.iter().for_each(|pattern| self.bundle_matches(*node, pattern));
        }
        let packages = self.whole_packages[before.packages..].iter().filter(|it| it.folder == Folder::Program);
        let in_packages: Vec<_> = packages.filter(|it| !self.is_bare_folder(it)).flat_map(data::of_package).collect();
        let included = self.included_data.iter().filter(|_| !before.has_included_data);
        for word in in_packages.iter().chain(included).flat_map(words_in_file).collect::<BTreeSet<_>>() {
            if is_qualified(&word) || top_levels.contains(&word) && self.is_own_top_level(&word) {
                self.bundle_word(0, &word, &top_levels);
            }
        }
        true
    }

    /// Whether it is a folder of which only the modules are wanted, since all that leads to it is a plain word.
    pub fn is_bare_folder(&self, package: &Found) -> bool {
        package.kind == ModuleKind::NamespacePackage && self.bare_folders.contains(&package.name)
    }

    fn is_own_top_level(&self, name: &str) -> bool {
        self.find(name, None).is_ok_and(|found| found.folder == Folder::Program)
    }

    /// `word` is `module`, `module.attribute` or `module:attribute`. A part that is computed ends it.
    fn bundle_word(&mut self, importer: usize, word: &str, top_levels: &HashSet<String>) {
        let mut parts = word.split(['.', ':']);
        let top = parts.next().unwrap_or_default();
        let is_file = || word.ends_with(".py") || self.finder.own.join(word).is_file();
        let is_standard = if self.options.is_python2 { python2::is_standard } else { standard::contains };
        if standard::provider(top, self.options.platform.system).is_some() && !self.options.is_python2 {
            return self.bundle(importer, top);
        } else if !(top_levels.contains(top) || is_standard(top)) || word.contains('/') || is_file() {
            return;
        }
        let Ok(mut module) = self.find(top, None) else { return };
        for part in parts {
            let name = format!("{}.{part}", module.name);
            match self.find(&name, Some(&module)) {
                Ok(inner) if module.kind.is_package() && !part.is_empty() => module = inner,
                _ if !is_identifier(part) && module.kind.is_package() => break,
                _ if is_identifier(part) && may_have(&module, part) => break,
                _ => return,
            }
        }
        if module.kind == ModuleKind::NamespacePackage && !self.by_name.contains_key(&module.name) {
            if module.folder != Folder::Program || !module.has_modules() {
                return;
            } else if !is_qualified(word) && self.finder.added.contains(&module.path) {
                return self.search_folders.push((importer, module.path));
            }
            self.bare_folders.extend((!is_qualified(word)).then(|| module.name.clone()));
        }
        self.bundle(importer, &module.name);
    }

    /// The modules beside the script whose names fit a pattern, such as that of `f"plugin_{name}"`.
    fn bundle_matches(&mut self, importer: usize, pattern: &str) {
        let top = pattern.split('.').next().unwrap_or_default();
        let (Some((start, _)), Some((_, end))) = (top.split_once(ANYTHING), top.rsplit_once(ANYTHING)) else { return };
        for file in finder::listing(&self.finder.own).iter().filter(|_| !start.is_empty() || !end.is_empty()) {
            let name = file.trim_end_matches(".py");
            let fits = is_identifier(name) && name.starts_with(start) && name.ends_with(end);
            if fits && self.find(name, None).is_ok_and(|it| it.folder == Folder::Program && it.has_modules()) {
                self.bundle(importer, name);
            }
        }
    }

    /// The files and folders within the script's that its code names, as places.
    pub fn named_files(&self) -> BTreeSet<String> {
        let own = &self.finder.own;
        let (mut named, mut file_names) = (BTreeSet::new(), HashSet::new());
        for (index, node) in self.nodes.iter().enumerate() {
            let references = &node.source.references;
            let places = |path: &String| self.places(index, path);
            named.extend(references.paths.iter().flat_map(places).filter(|place| own.join(place).exists()));
            for text in references.strings.iter().filter(|text| !text.contains('\n')) {
                // A plain word is the name of a folder too easily.
                let exists = |place: &String| {
                    if text.contains('/') { own.join(place).exists() } else { own.join(place).is_file() }
                };
                named.extend(places(text).into_iter().filter(exists));
                file_names.extend(text.rsplit_once('.').filter(|(stem, _)| !stem.is_empty()).map(|_| text));
            }
        }
        // As a template is named: from a folder that only a library knows.
        file_names.retain(|name| !name.starts_with(['/', '.']));
        let folders = finder::listing(own).into_iter().filter(|it| !file_names.is_empty() && !it.starts_with('.'));
        for folder in folders.filter(|folder| own.join(folder).is_dir()) {
            let inside = finder::listing(&own.join(&folder));
            let names = file_names.iter().filter(|name| inside.contains(name.split('/').next().unwrap_or_default()));
            named.extend(names.map(|name| format!("{folder}/{name}")).filter(|place| own.join(place).is_file()));
        }
        named.retain(|place| !place.is_empty() && !finder::is_outside(place) && !place.ends_with(".py"));
        named
    }
}
