//! The modules that a program carries, and importing them.

use crate::compiled::Def;
use crate::modules::NativeModule;

pub struct Program {
    /// `__main__` first.
    pub modules: &'static [&'static Source],
    /// Beside those that every program has.
    pub native_modules: &'static [&'static NativeModule],
}

/// One of the program's own modules.
pub struct Source {
    /// The dotted name.
    pub name: &'static str,
    /// Relative to the script's folder, with `/`. For a namespace package, its folder.
    pub path: &'static str,
    pub kind: SourceKind,
    pub text: &'static str,
    pub body: &'static Def,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SourceKind {
    Module,
    Package,
    /// A folder without `__init__.py`.
    NamespacePackage,
}

impl Source {
    /// What `__file__` and tracebacks show.
    pub fn filename(&self) -> String {
        self.path.to_owned()
    }
}
