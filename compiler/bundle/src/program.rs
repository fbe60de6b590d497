//! A whole program, as the import graph finds it and the emitter takes it.

use std::collections::{BTreeMap, BTreeSet};

pub use ophid_bytecode::archive::{Folder, ModuleKind};
use ophid_bytecode::features;
use ophid_frontend::{Mode, hir};

use crate::profiles::FunctionProfile;

#[derive(Debug, Default)]
pub struct Program {
    /// The modules that become Rust, or some of whose functions do: `__main__` first, then the others, sorted by name.
    pub modules: Vec<SourceModule>,
    /// The other modules, as bytecode, and the data files: an [`ophid_bytecode::archive`].
    pub archive: Vec<u8>,
    /// Whether it has bytecode to run, or may be traced.
    pub needs_evaluator: bool,
    /// Whether it writes a profile of each run.
    pub records: bool,
    /// The modules written in Rust that the program can reach, other than those in every program. Sorted.
    pub native_modules: Vec<NativeModule>,
    /// Whether the program may call `eval`, `exec` or `compile`, which need the parser.
    pub compiles_source: bool,
    pub strips_source: bool,
    pub is_python2: bool,
}

/// What the executable's tables call a module. One of Python 2 is found by its file, and must not answer to its name: the
/// standard library means another `queue` than the program's.
pub fn listed_name(name: &str, is_python2: bool) -> String {
    if is_python2 && name != "__main__" { format!("_py2.{name}") } else { name.to_owned() }
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NativeModule {
    pub name: String,
    /// The crate that has it, as Rust spells that.
    pub home: &'static str,
}

#[derive(Debug)]
pub struct SourceModule {
    /// The dotted name.
    pub name: String,
    pub folder: Folder,
    /// Within the folder, with `/`. For a namespace package, its folder.
    pub path: String,
    pub kind: ModuleKind,
    /// The decoded source, which the spans in `hir` point into. Empty for a namespace package.
    pub text: String,
    pub hir: hir::Module,
    pub profile: BTreeMap<hir::ScopeId, FunctionProfile>,
    /// If the module is bytecode: its scopes that become Rust. Without any, it only tells inference of its classes.
    pub grafts: Option<BTreeSet<hir::ScopeId>>,
}

impl SourceModule {
    pub fn compiles(&self, scope: hir::ScopeId) -> bool {
        self.grafts.as_ref().is_none_or(|grafts| grafts.contains(&scope))
    }

    pub fn has_rust(&self) -> bool {
        self.grafts.as_ref().is_none_or(|grafts| !grafts.is_empty())
    }

    pub fn is_python2(&self) -> bool {
        self.hir.features & features::PYTHON2 != 0
    }

    /// Rather than a library's.
    pub fn is_own(&self) -> bool {
        self.folder == Folder::Program || self.name == "__main__"
    }
}

impl Program {
    /// The modules that are optimised together: the program's own under `None`, and those of each library package.
    pub fn packages(&self) -> BTreeMap<Option<&str>, Vec<&SourceModule>> {
        let mut packages: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for module in &self.modules {
            packages.entry(module.name.split('.').next().filter(|_| !module.is_own())).or_default().push(module);
        }
        packages
    }

    /// A program of one module, `shop.py`, for tests.
    pub fn of_source(source: &str) -> Program {
        Self::of_fixture(source, ophid_frontend::lower(source))
    }

    /// Likewise in Python 2.
    pub fn of_python2_source(source: &str) -> Program {
        let decoded = ophid_python2_syntax::Source::of_text(source.to_owned());
        let hir = ophid_python2_syntax::lower(&decoded, Mode::Module, 0);
        Program { is_python2: true, ..Self::of_fixture(source, hir) }
    }

    fn of_fixture(source: &str, hir: Result<hir::Module, ophid_frontend::Diagnostic>) -> Program {
        let hir = hir.expect("the fixture is valid");
        let (name, path, text) = ("__main__".to_owned(), "shop.py".to_owned(), source.to_owned());
        let module = SourceModule {
            name,
            folder: Folder::Program,
            path,
            kind: ModuleKind::Module,
            text,
            hir,
            profile: BTreeMap::new(),
            grafts: None,
        };
        Program { modules: vec![module], ..Program::default() }
    }
}
