//! Follows imports from the script, and works out how sure the program is to load each module.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::path::Path;

use ophid_frontend::hir::{Import, Reach};

use super::Script;
use super::finder::{self, Found};
use super::source::Source;
use super::standard::{self, Provider};
use crate::program::ModuleKind;

/// How much a module is needed, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    /// No import statement leads to it: it is there for imports by computed name.
    Bundled,
    Possible,
    Certain,
}

#[derive(Debug)]
pub struct Node {
    pub source: Source,
    pub need: Need,
    pub unresolved: Vec<Unresolved>,
    /// The nodes that this one leads to, and how surely.
    edges: Vec<(usize, Need)>,
}

#[derive(Debug)]
pub struct Unresolved {
    pub cause: Missing,
    pub span: Range<usize>,
    pub reach: Reach,
}

#[derive(Debug)]
pub enum Missing {
    Module(String),
    /// `hides` is a module of the program's that CPython passes over for the standard one.
    Standard {
        name: String,
        hides: Option<String>,
    },
    NotAPackage {
        name: String,
        parent: String,
    },
    NoParentPackage,
    BeyondTopLevel,
}

#[derive(Debug)]
pub struct Graph<'a> {
    root: &'a Path,
    /// The script comes first.
    pub nodes: Vec<Node>,
    pub native_modules: BTreeSet<String>,
    by_name: HashMap<String, usize>,
}

impl<'a> Graph<'a> {
    pub fn explore(script: &'a Script) -> Self {
        let mut graph =
            Self { root: &script.folder, nodes: Vec::new(), native_modules: BTreeSet::new(), by_name: HashMap::new() };
        let path = script.file.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let main = Found { name: "__main__".to_owned(), path, kind: ModuleKind::Module };
        graph.add(Source::read(main, script.file.clone()));
        let mut next = 0;
        while next < graph.nodes.len() {
            graph.visit(next);
            next += 1;
        }
        graph.spread_need();
        graph
    }

    fn add(&mut self, source: Source) -> usize {
        self.by_name.insert(source.found.name.clone(), self.nodes.len());
        self.nodes.push(Node { source, need: Need::Bundled, unresolved: Vec::new(), edges: Vec::new() });
        self.nodes.len() - 1
    }

    fn visit(&mut self, node: usize) {
        let source = &self.nodes[node].source;
        let imports = source.hir.as_ref().map(|hir| hir.imports.clone()).unwrap_or_default();
        let mut bundled = literal_imports(&source.text);
        if source.found.kind == ModuleKind::Package && !self.is_inside_package(&source.found.name) {
            bundled.extend(finder::descendants(self.root, &source.found.name));
        }
        for import in imports {
            if let Err(cause) = self.follow(node, &import) {
                self.nodes[node].unresolved.push(Unresolved { cause, span: import.span, reach: import.reach });
            }
        }
        for name in bundled {
            // No statement asks for these, so there is nowhere to report one that is missing.
            self.import(node, &name, Need::Bundled).ok();
        }
    }

    /// Whether a package above `name` has brought in everything beneath it already.
    fn is_inside_package(&self, name: &str) -> bool {
        let mut ancestors = name.match_indices('.').filter_map(|(dot, _)| self.by_name.get(&name[..dot]));
        ancestors.any(|&ancestor| self.nodes[ancestor].source.found.kind == ModuleKind::Package)
    }

    fn follow(&mut self, importer: usize, import: &Import) -> Result<(), Missing> {
        let need = if import.reach == Reach::Always { Need::Certain } else { Need::Possible };
        let name = absolute_name(&self.nodes[importer].source.found, import)?;
        let Some(module) = self.import(importer, &name, need)? else { return Ok(()) };
        let kind = self.nodes[module].source.found.kind;
        let mut outcome = Ok(());
        for member in import.names.iter().filter(|member| *member != "*" && kind != ModuleKind::Module) {
            // An attribute of the package comes before a submodule, and one that its text names may be either.
            let may_be_attribute = module != importer && self.nodes[module].source.text.contains(member.as_str());
            let need = if may_be_attribute { Need::Possible } else { need };
            let submodule = self.import(importer, &format!("{name}.{member}"), need);
            // A namespace package has no attributes but its submodules and those of every module.
            if kind == ModuleKind::NamespacePackage && !member.starts_with("__") {
                outcome = outcome.and(submodule.map(drop));
            }
        }
        outcome
    }

    /// Links `importer` to the module `name` and to the packages above it. A native module has no node.
    fn import(&mut self, importer: usize, name: &str, need: Need) -> Result<Option<usize>, Missing> {
        let parent = match name.rsplit_once('.') {
            Some((parent, _)) => {
                let node = self.import(importer, parent, need)?;
                if node.is_none_or(|node| self.nodes[node].source.found.kind == ModuleKind::Module) {
                    return Err(Missing::NotAPackage { name: name.to_owned(), parent: parent.to_owned() });
                }
                node
            }
            None => None,
        };
        if let Some(provider) = standard::provider(name) {
            if provider == Provider::Modules {
                self.native_modules.insert(name.to_owned());
            }
            return Ok(None);
        }
        let node = match self.by_name.get(name) {
            Some(&node) => node,
            None => {
                let found = finder::find(self.root, name);
                let found = if parent.is_none() { unless_standard(name, found)? } else { found };
                let found = found.ok_or_else(|| Missing::Module(name.to_owned()))?;
                let file = self.root.join(&found.path);
                self.add(Source::read(found, file))
            }
        };
        self.nodes[importer].edges.push((node, need));
        Ok(Some(node))
    }

    /// A module is needed as much as the weakest link of the strongest chain of imports that leads to it.
    fn spread_need(&mut self) {
        let mut pending = vec![(0, Need::Certain)];
        while let Some((node, need)) = pending.pop() {
            let node = &mut self.nodes[node];
            if need > node.need {
                node.need = need;
                pending.extend(node.edges.iter().map(|&(target, link)| (target, link.min(need))));
            }
        }
    }
}

/// CPython takes built-in modules first, then the script's folder, then its library, and a bare folder last of all.
fn unless_standard(name: &str, found: Option<Found>) -> Result<Option<Found>, Missing> {
    let is_regular = found.as_ref().is_some_and(|found| found.kind != ModuleKind::NamespacePackage);
    if standard::is_built_in(name) || (!is_regular && standard::contains(name)) {
        let hides = found.filter(|_| is_regular).map(|found| found.path);
        return Err(Missing::Standard { name: name.to_owned(), hides });
    }
    Ok(found)
}

fn absolute_name(importer: &Found, import: &Import) -> Result<String, Missing> {
    if import.level == 0 {
        return Ok(import.module.clone());
    }
    let mut package = importer.name.as_str();
    if importer.kind == ModuleKind::Module {
        package = package.rsplit_once('.').ok_or(Missing::NoParentPackage)?.0;
    }
    for _ in 1..import.level {
        package = package.rsplit_once('.').ok_or(Missing::BeyondTopLevel)?.0;
    }
    Ok(if import.module.is_empty() { package.to_owned() } else { format!("{package}.{}", import.module) })
}

/// The names in `__import__("name")`. Searching the text is enough: a false match only bundles one module more.
fn literal_imports(text: &str) -> Vec<String> {
    let literal = |call: &str| {
        let (name, _) = call.trim_start().strip_prefix(['"', '\''])?.split_once(['"', '\''])?;
        let is_name = |part: &str| !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
        name.split('.').all(is_name).then(|| name.to_owned())
    };
    let code = text.lines().filter(|line| !line.trim_start().starts_with('#'));
    code.flat_map(|line| line.split("__import__(").skip(1)).filter_map(literal).collect()
}
