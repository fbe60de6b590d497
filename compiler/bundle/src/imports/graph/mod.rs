//! Follows imports from the script, and works out how sure the program is to load each module.

mod library;
mod named;
mod packages;
mod profiled;
mod python2;
mod search_path;

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};
use std::mem;
use std::path::{Path, PathBuf};

use ophid_frontend::hir::{Import, Reach};

use super::data::DataFile;
use super::dynamic::{self, Imports};
use super::extension::{self, Obstacle};
use super::finder::{Finder, Found};
use super::installed::{self, Distribution};
use super::python2::{ALWAYS_AWAKE, NATIVE, is_part_of_dialect};
use super::script::Start;
use super::source::Source;
use super::survey::{IMPLICIT, Part};
use super::{Memo, Options, Script, report, standard};
use crate::diagnostic::{Diagnostic, Severity};
use crate::parallel;
use crate::program::{Folder, ModuleKind, NativeModule};

/// How much a module is needed, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    /// No import statement leads to it: it is there for imports by computed name.
    Bundled,
    /// Its importer is ready for it to fail.
    Optional,
    Possible,
    Certain,
}

#[derive(Debug)]
pub struct Node {
    pub source: Source,
    pub need: Need,
    /// The importer that needs it most.
    pub importer: usize,
    pub first_importer: usize,
    pub unresolved: Vec<Unresolved>,
    /// The nodes that this one leads to, and how surely.
    edges: Vec<(usize, Need)>,
    /// Those of its functions that nothing has mentioned.
    dormant: Vec<Part>,
}

#[derive(Debug)]
pub struct Unresolved {
    pub cause: Missing,
    pub import: Import,
}

#[derive(Debug)]
pub enum Missing {
    Module(String),
    /// `hides` is a module of the program's that CPython passes over for the standard one.
    Standard {
        name: String,
        hides: Option<String>,
    },
    /// A standard module of Python 2.
    Adapter(String),
    NotAPackage {
        name: String,
        parent: String,
    },
    Extension {
        name: String,
        file: PathBuf,
        obstacle: Obstacle,
    },
    Excluded(String),
    /// A standard module that takes `make` to build.
    Make(String),
    NoParentPackage,
    BeyondTopLevel,
}

#[derive(Debug)]
pub struct Graph<'a> {
    pub finder: Finder,
    pub options: &'a Options,
    /// The script comes first.
    pub nodes: Vec<Node>,
    /// The standard modules that are there although nothing seems to reach them.
    pub reserves: Vec<Source>,
    /// The further folders of packages that extend their paths.
    pub portions: Vec<Source>,
    /// The first module that could import any other.
    pub unbounded_by: Option<String>,
    pub native_modules: BTreeSet<NativeModule>,
    pub compiles_source: bool,
    /// The packages that come whole, and are inside no other that does.
    pub whole_packages: Vec<Found>,
    /// The modules that the user asked to include, and that do not exist.
    pub unknown: Vec<String>,
    pub stale_profile: Option<Diagnostic>,
    /// The distributions that the program carries, and the other installed ones.
    pub distributions: Vec<Distribution>,
    available: Vec<Distribution>,
    /// By the names that the executable lists them under.
    by_name: HashMap<String, usize>,
    /// Every name by which code that may run could reach into another module.
    mentioned: HashSet<String>,
    /// Each native module that is reached, with its first importer.
    native_importers: HashMap<String, usize>,
    /// What native code imports, and the program has not yet been seen to use.
    native_rows: Vec<(&'static str, &'static str, Imports)>,
    named_codecs: BTreeSet<&'static str>,
    /// Whether code that is reached imports whichever name it is given.
    imports_given_names: bool,
    included_data: &'a [DataFile],
    searched: named::Searched,
    bare_folders: HashSet<String>,
    /// The subfolders on `sys.path` whose modules have yet to be bundled, each with the module that put it there.
    search_folders: Vec<(usize, String)>,
}

impl<'a> Graph<'a> {
    pub fn explore(
        script: &'a Script,
        options: &'a Options,
        included_data: &'a [DataFile],
        memo: &dyn Memo,
    ) -> Result<Self, Diagnostic> {
        let finder = Finder::new(&script.folder, options);
        let mut graph = Self {
            distributions: Vec::new(),
            available: installed::distributions(&finder.libraries),
            finder,
            options,
            nodes: Vec::new(),
            native_modules: BTreeSet::new(),
            compiles_source: false,
            whole_packages: Vec::new(),
            unknown: Vec::new(),
            stale_profile: None,
            by_name: HashMap::new(),
            mentioned: HashSet::new(),
            reserves: Vec::new(),
            portions: Vec::new(),
            unbounded_by: None,
            native_importers: HashMap::new(),
            native_rows: dynamic::NATIVE.to_vec(),
            named_codecs: BTreeSet::new(),
            imports_given_names: false,
            included_data,
            searched: named::Searched::default(),
            bare_folders: HashSet::new(),
            search_folders: Vec::new(),
        };
        graph.add_main(script)?;
        if options.is_python2 {
            graph.add_dialect();
        }
        for name in &options.included {
            if !graph.bundle_whole(0, name) {
                graph.unknown.push(name.clone());
            }
        }
        // Each round lowers, side by side, the modules that the last one found.
        let mut next = 0;
        while next < graph.nodes.len() || graph.look_further() {
            let fresh = next..graph.nodes.len();
            next = fresh.end;
            graph.nodes[fresh.clone()].iter_mut().for_each(|node| script.adapt(&mut node.source));
            parallel::map(&mut graph.nodes[fresh.clone()], |node| node.source.lower(options, memo));
            fresh.for_each(|node| graph.visit(node));
        }
        graph.apply_profiles();
        graph.spread_need();
        graph.add_reserves(memo);
        graph.portions.iter_mut().for_each(|portion| portion.lower_afresh(false, options));
        Ok(graph)
    }

    /// Takes the first step that is left once every statement has been followed. Gives whether there was one.
    fn look_further(&mut self) -> bool {
        self.wake_mentioned()
            || self.follow_native_imports()
            || self.bundle_search_folders()
            || self.bundle_named()
            || self.add_distributions()
    }

    fn add_main(&mut self, script: &Script) -> Result<(), Diagnostic> {
        let (name, root, kind) = ("__main__".to_owned(), Some(script.folder.clone()), ModuleKind::Module);
        let (folder, is_python2) = (Folder::Program, self.options.is_python2);
        let own = |path: &str| Found { name: name.clone(), folder, root, path: path.into(), kind, is_python2 };
        let file = Some(script.file.clone());
        match &script.start {
            Start::File => {
                self.add(0, Source::read(own(&script.file.file_name().unwrap_or_default().to_string_lossy()), file));
            }
            Start::Text(text) => drop(self.add(0, Source::with_text(own("__main__.py"), file, text.clone()))),
            Start::Module(module) => {
                let refuse = |cause| report::describe(&cause, Severity::Error, is_python2);
                let found = self.runnable(module).map_err(refuse)?;
                if is_python2 && !found.is_python2 {
                    return Err(Diagnostic::error(format!(
                        "a Python 2 program cannot start from the standard module `{module}`"
                    ))
                    .hint("write a script that imports it and calls its main function"));
                }
                let file = found.file();
                self.add(0, Source::read(Found { name: name.clone(), ..found.clone() }, file));
                if let Some((package, _)) = found.name.rsplit_once('.') {
                    self.import(0, package, Need::Certain).map_err(refuse)?;
                }
            }
        }
        Ok(())
    }

    /// The file that `python -m` would run.
    fn runnable(&self, name: &str) -> Result<Found, Missing> {
        let mut package = None;
        for end in name.match_indices('.').map(|(dot, _)| dot).chain([name.len()]) {
            package = Some(self.find(&name[..end], package.as_ref())?);
        }
        match package {
            Some(module) if module.kind == ModuleKind::Module || is_part_of_dialect(&module.name) => Ok(module),
            package => self.find(&format!("{name}.__main__"), package.as_ref()),
        }
    }

    /// As the program's own code would.
    fn find(&self, name: &str, package: Option<&Found>) -> Result<Found, Missing> {
        if self.options.is_python2 { self.find_old(name, package) } else { self.find_new(name, package) }
    }

    /// As Python 3 does, which in a Python 2 program sees only the standard library.
    fn find_new(&self, name: &str, package: Option<&Found>) -> Result<Found, Missing> {
        let candidates = match self.options.is_python2 {
            true => Vec::from_iter(self.finder.in_library(name)),
            false => self.finder.candidates(name, package),
        };
        let chosen = choose(name, candidates);
        let is_standard = !chosen.as_ref().is_ok_and(|found| found.folder != Folder::Standard);
        if self.options.lacks_make && is_standard && matches!(name, "ctypes" | "_ctypes") {
            return Err(Missing::Make(name.to_owned()));
        }
        let extension = self.finder.extension(name, package, self.options);
        let Some(extension) = extension.filter(|_| !self.options.is_python2) else { return chosen };
        let file = extension.file().unwrap_or_default();
        let has_source = match &chosen {
            // An extension comes before a bare folder of its name, such as one of type stubs.
            Err(Missing::Module(_)) | Ok(Found { kind: ModuleKind::NamespacePackage, .. }) => false,
            Ok(source @ Found { kind: ModuleKind::Module, .. })
                if source.root == extension.root && !source.is_own() && !extension::is_made_by_mypyc(&file) =>
            {
                true
            }
            _ => return chosen,
        };
        match extension::check(&file, name, self.options) {
            Ok(true) => Ok(extension),
            Err(obstacle) if !has_source => Err(Missing::Extension { name: name.to_owned(), file, obstacle }),
            _ => chosen,
        }
    }

    /// Whether or not the program can load it.
    pub fn is_extension(&self, file: &Path) -> bool {
        let is_named_so = file.file_name().and_then(|name| extension::stem(name.to_str()?)).is_some();
        is_named_so && extension::check(file, "", self.options) != Ok(false)
    }

    fn add(&mut self, first_importer: usize, source: Source) -> usize {
        self.by_name.insert(source.found.listed_name(), self.nodes.len());
        let (unresolved, edges, dormant) = Default::default();
        self.nodes.push(Node { source, need: Need::Bundled, importer: 0, first_importer, unresolved, edges, dormant });
        self.nodes.len() - 1
    }

    fn visit(&mut self, node: usize) {
        if self.nodes[node].source.found.kind == ModuleKind::Extension {
            self.bundle(node, extension::LOADER);
            self.compiles_source = true;
            return self.bundle_named_by_extension(node);
        }
        self.check_bounds(node);
        self.add_search_folders(node);
        self.nodes[node].dormant = mem::take(&mut self.nodes[node].source.parts);
        let is_awake = ALWAYS_AWAKE.contains(&self.nodes[node].source.found.name.as_str());
        self.wake(node, |_, part| is_awake || part.function.is_none());
        self.complete_package(node);
    }

    /// An extension imports by name, so its constants may name any module, and any function of the library.
    fn bundle_named_by_extension(&mut self, node: usize) {
        let words = extension::words(&self.nodes[node].source.found.file().unwrap_or_default());
        for word in &words {
            if standard::heavy_modules(self.options.platform.system).any(|heavy| heavy.trim_start_matches('_') == word)
            {
                self.bundle(node, word);
            }
        }
        self.mentioned.extend(words);
    }

    /// Whether there was any function to wake.
    fn wake_mentioned(&mut self) -> bool {
        let is_mentioned = |mentioned: &HashSet<_>, part: &Part| part.function.iter().any(|it| mentioned.contains(it));
        (0..self.nodes.len()).filter(|node| self.wake(*node, is_mentioned)).count() > 0
    }

    /// Follows the chosen parts of a module, and the functions that those name. Gives whether there were any.
    fn wake(&mut self, node: usize, choose: impl Fn(&HashSet<String>, &Part) -> bool) -> bool {
        let mut awake: Vec<_> = self.nodes[node].dormant.extract_if(.., |part| choose(&self.mentioned, part)).collect();
        let has_any = !awake.is_empty();
        while let Some(part) = awake.pop() {
            // A part without any code is an import that is seldom used, which only another module can ask for.
            let has_code = |other: &Part| !other.members.is_empty() || !other.globals.is_empty();
            let is_named =
                |other: &mut Part| has_code(other) && other.function.iter().any(|name| part.globals.contains(name));
            awake.extend(self.nodes[node].dormant.extract_if(.., is_named));
            self.follow_abilities(node, &part);
            part.imports.into_iter().for_each(|import| self.follow(node, import));
            part.named.iter().for_each(|name| self.bundle(node, name));
            part.browsed.iter().for_each(|name| _ = self.bundle_whole(node, name));
            self.mentioned.extend(part.members);
        }
        has_any
    }

    /// No statement asks for the module, so there is nowhere to report it if it is missing.
    fn bundle(&mut self, importer: usize, name: &str) {
        if is_part_of_dialect(name) {
            return self.bundle_new(importer, name);
        }
        self.import(importer, name, Need::Bundled).ok();
    }

    /// Likewise by its name in Python 3, whatever the importer is written in.
    fn bundle_new(&mut self, importer: usize, name: &str) {
        self.import_new(importer, name, Need::Bundled).ok();
    }

    /// With its submodules. Gives whether it exists.
    fn bundle_whole(&mut self, importer: usize, name: &str) -> bool {
        let module = self.import(importer, name, Need::Bundled);
        if let Ok(Some(module)) = module {
            self.nodes[module].source.found.descendants().iter().for_each(|name| self.bundle(importer, name));
        }
        module.is_ok()
    }

    /// The package beside which its modules lie, or `None` if they may be anywhere.
    fn package_to_search(&self, package: usize) -> Option<&Found> {
        Some(&self.nodes[package].source).filter(|source| !source.extends_path()).map(|source| &source.found)
    }

    fn follow(&mut self, importer: usize, import: Import) {
        if let Err(cause) = self.resolve(importer, &import) {
            self.nodes[importer].unresolved.push(Unresolved { cause, import });
        }
    }

    fn resolve(&mut self, importer: usize, import: &Import) -> Result<(), Missing> {
        let found = &self.nodes[importer].source.found;
        let name = match import.level {
            IMPLICIT => self.implicit_name(found, &import.module),
            _ => absolute_name(found, import)?,
        };
        let need = match import.reach {
            Reach::Always => Need::Certain,
            // That is how a library works with another which the program may not use at all.
            Reach::Sometimes if !found.is_own() && found.name.split('.').next() != name.split('.').next() => {
                Need::Optional
            }
            Reach::Sometimes => Need::Possible,
            Reach::Guarded => Need::Optional,
        };
        let Some(module) = self.import(importer, &name, need)? else { return Ok(()) };
        let kind = self.nodes[module].source.found.kind;
        let mut outcome = Ok(());
        for member in import.names.iter().filter(|member| *member != "*" && kind.is_package()) {
            // An attribute of the package comes before a submodule, and one that its code names may be either.
            let may_be_attribute = module != importer && self.nodes[module].source.has_word(member);
            let need = if may_be_attribute { need.min(Need::Possible) } else { need };
            let submodule = self.import(importer, &format!("{name}.{member}"), need);
            // A namespace package has no attributes but its submodules and those of every module.
            let is_extension = !may_be_attribute && matches!(submodule, Err(Missing::Extension { .. }));
            if is_extension || kind == ModuleKind::NamespacePackage && !member.starts_with("__") {
                outcome = outcome.and(submodule.map(drop));
            }
        }
        outcome
    }

    /// Links `importer` to the module `name` and to the packages above it. A native module has no node.
    fn import(&mut self, importer: usize, name: &str, need: Need) -> Result<Option<usize>, Missing> {
        let import = if self.nodes[importer].source.found.is_python2 { Self::import_old } else { Self::import_new };
        import(self, importer, name, need)
    }

    fn import_new(&mut self, importer: usize, name: &str, need: Need) -> Result<Option<usize>, Missing> {
        if self.options.is_excluded(name) {
            return Err(Missing::Excluded(name.to_owned()));
        }
        let parent = match name.rsplit_once('.') {
            Some((parent, _)) => {
                let node = self.import_new(importer, parent, need)?;
                if standard::is_alias(name) && node.is_some_and(|it| self.nodes[it].source.found.root.is_none()) {
                    return Ok(None);
                }
                if node.is_none_or(|node| !self.nodes[node].source.found.kind.is_package()) {
                    return Err(Missing::NotAPackage { name: name.to_owned(), parent: parent.to_owned() });
                }
                node
            }
            None => None,
        };
        let dialect = (self.options.is_python2 && name == NATIVE.0).then_some(NATIVE.1);
        if let Some(home) = standard::provider(name, self.options.platform.system).or(dialect) {
            self.add_native(importer, name, home);
            return Ok(None);
        }
        let node = match self.by_name.get(name) {
            Some(&node) => node,
            None => {
                let found = self.find_new(name, parent.and_then(|parent| self.package_to_search(parent)))?;
                let file = found.file();
                self.add(importer, Source::read(found, file))
            }
        };
        self.nodes[importer].edges.push((node, need));
        Ok(Some(node))
    }

    /// A module is needed as much as the weakest link of the strongest chain of imports that leads to it.
    fn spread_need(&mut self) {
        let mut pending = VecDeque::from([(0, 0, Need::Certain)]);
        while let Some((importer, index, need)) = pending.pop_front() {
            let node = &mut self.nodes[index];
            if need > node.need {
                (node.need, node.importer) = (need, importer);
                pending.extend(node.edges.iter().map(|&(target, link)| (index, target, link.min(need))));
            }
        }
    }
}

/// CPython takes built-in modules first, then the script's folder, then its library, and a bare folder last of all.
fn choose(name: &str, candidates: Vec<Found>) -> Result<Found, Missing> {
    let is_own = |found: &Found| found.folder == Folder::Program && found.kind != ModuleKind::NamespacePackage;
    let hides = candidates.iter().find(|found| is_own(found)).map(|found| found.path.clone());
    if !standard::contains(name) {
        return candidates.into_iter().next().ok_or_else(|| Missing::Module(name.to_owned()));
    }
    let is_eligible = |found: &Found| found.folder == Folder::Standard || is_own(found) && !standard::is_built_in(name);
    candidates.into_iter().find(is_eligible).ok_or_else(|| Missing::Standard { name: name.to_owned(), hides })
}

fn absolute_name(importer: &Found, import: &Import) -> Result<String, Missing> {
    if import.level == 0 {
        return Ok(import.module.clone());
    }
    // By its path, since a module of a package may be run as `__main__`.
    let place = importer.path.rsplit_once('/').ok_or(Missing::NoParentPackage)?.0.replace('/', ".");
    let mut package = place.as_str();
    for _ in 1..import.level {
        package = package.rsplit_once('.').ok_or(Missing::BeyondTopLevel)?.0;
    }
    Ok(if import.module.is_empty() { package.to_owned() } else { format!("{package}.{}", import.module) })
}
