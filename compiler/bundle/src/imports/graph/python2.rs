//! Follows the imports of Python 2 code, which sees the standard library only through its adapters.

use super::{Graph, Missing, Need};
use crate::imports::extension::Obstacle;
use crate::imports::finder::Found;
use crate::imports::source::Source;
use crate::imports::{python2, standard};
use crate::program::{ModuleKind, listed_name};

impl Graph<'_> {
    /// What every Python 2 program has.
    pub(super) fn add_dialect(&mut self) {
        self.unbounded_by = Some("__builtin__".to_owned());
        self.compiles_source = true;
        self.add_native(0, python2::NATIVE.0, python2::NATIVE.1);
    }

    /// Python 2 takes built-in modules first, then the script's folder, then its library.
    pub(super) fn find_old(&self, name: &str, package: Option<&Found>) -> Result<Found, Missing> {
        if python2::is_part_of_dialect(name) && package.is_some_and(Found::is_standard) {
            return self.find_new(name, package);
        }
        let is_outside = package.is_none_or(|it| it.is_python2) && !python2::is_built_in(name);
        let others = if is_outside { self.finder.candidates(name, package) } else { Vec::new() };
        let beside = others.iter().find(|found| found.root.as_ref() == Some(&self.finder.own)).cloned();
        let adapter = || {
            let is_standard = package.map_or(!name.contains('.'), Found::is_standard)
                && !standard::is_for_other_system(name, self.options.platform.system);
            self.finder.in_library(&python2::adapter(name).filter(|_| is_standard)?)
        };
        beside.or_else(adapter).or_else(|| others.first().cloned()).ok_or_else(|| {
            let name = name.to_owned();
            match self.finder.extension(&name, package, self.options).and_then(|it| it.file()) {
                _ if package.map_or(python2::is_standard(&name), Found::is_standard) => Missing::Adapter(name),
                Some(file) => Missing::Extension { name, file, obstacle: Obstacle::Python2 },
                None => Missing::Module(name),
            }
        })
    }

    /// A module of a package means its neighbour, if it has one of that name.
    pub(super) fn implicit_name(&self, importer: &Found, name: &str) -> String {
        let Some((folder, _)) = importer.path.rsplit_once('/') else { return name.to_owned() };
        let (package, top) = (folder.replace('/', "."), name.split('.').next().unwrap_or_default());
        let home = Found { kind: ModuleKind::Package, ..importer.clone() };
        let neighbour = format!("{package}.{top}");
        let is_there = importer.root.as_ref().is_some_and(|root| root.join(folder).join("__init__.py").is_file())
            && (!self.finder.candidates(&neighbour, Some(&home)).is_empty()
                || self.finder.extension(&neighbour, Some(&home), self.options).is_some());
        if is_there { format!("{package}.{name}") } else { name.to_owned() }
    }

    /// [`Graph::import`], for a name as Python 2 has it.
    pub(super) fn import_old(&mut self, importer: usize, name: &str, need: Need) -> Result<Option<usize>, Missing> {
        if self.options.is_excluded(name) {
            return Err(Missing::Excluded(name.to_owned()));
        } else if name == "__builtin__" {
            return Ok(None);
        }
        let mut package = None;
        if let Some((parent, last)) = name.rsplit_once('.') {
            let node = self.import_old(importer, parent, need)?;
            let source = node.map(|node| &self.nodes[node].source);
            // An adapter may supply a submodule that has no file, as `os` does `path`.
            if source.is_some_and(|it| it.found.is_standard() && it.has_word(last))
                && python2::adapter(name).and_then(|it| self.finder.in_library(&it)).is_none()
            {
                return Ok(node);
            } else if source.is_none_or(|it| !it.found.kind.is_package()) {
                return Err(Missing::NotAPackage { name: name.to_owned(), parent: parent.to_owned() });
            }
            package = node.and_then(|node| self.package_to_search(node));
        }
        let node = match self.by_name.get(&listed_name(name, true)) {
            Some(&node) => node,
            None => {
                let found = self.find_old(name, package)?;
                if !found.is_python2 {
                    return self.import_new(importer, &found.name, need);
                }
                let file = found.file();
                self.add(importer, Source::read(found, file))
            }
        };
        self.nodes[importer].edges.push((node, need));
        Ok(Some(node))
    }
}
