//! A whole program, as the import graph finds it and the emitter takes it.

use ophid_frontend::hir;

#[derive(Debug)]
pub struct Program {
    /// `__main__` first, then the program's other modules, sorted by name.
    pub modules: Vec<SourceModule>,
    /// The modules of `ophid-modules` that the program can reach, sorted.
    pub native_modules: Vec<String>,
}

#[derive(Debug)]
pub struct SourceModule {
    /// The dotted name.
    pub name: String,
    /// Relative to the script's folder, with `/`. For a namespace package, its folder.
    pub path: String,
    pub kind: ModuleKind,
    /// The decoded source, which the spans in `hir` point into.
    pub text: String,
    pub hir: hir::Module,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModuleKind {
    Module,
    Package,
    /// A folder without `__init__.py`. Its text is empty.
    NamespacePackage,
}
