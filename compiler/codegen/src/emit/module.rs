//! One Python module as Rust: a file with its functions, and beside that the [tables](super::tables).

use std::collections::{BTreeMap, BTreeSet};

use ophid_bundle::program::SourceModule;
use ophid_frontend::hir::{ScopeId, ScopeKind};
use ophid_optimiser::mir::Type;
use ophid_optimiser::{Compiled, CompiledModule, Form};

use super::names::Names;
use super::text::{Lines, list, tame};
use super::{RustFile, function, tables};

/// The names that one of the runtime's macros declares.
pub struct Declared {
    identifiers: BTreeMap<String, String>,
    names: Names,
}

impl Declared {
    fn new() -> Self {
        Declared { identifiers: BTreeMap::new(), names: Names::for_caches() }
    }

    fn identifier(&mut self, name: &str) -> &str {
        self.identifiers.entry(name.to_owned()).or_insert_with(|| self.names.claim(name))
    }

    pub fn declarations(&self) -> String {
        list(self.identifiers.iter().map(|(name, identifier)| {
            if identifier == name { name.clone() } else { format!("{identifier} = {name:?}") }
        }))
    }
}

/// What the functions of a module share.
pub struct Module<'m> {
    pub source: &'m SourceModule,
    pub scopes: &'m [Compiled],
    /// By scope.
    names: Vec<String>,
    pub globals: Declared,
    pub attributes: Declared,
    /// The identifiers of the attributes that busy code uses.
    pub busy_attributes: BTreeSet<String>,
    /// The scopes that are called directly, as functions and as methods.
    pub functions: BTreeSet<ScopeId>,
    pub methods: BTreeSet<ScopeId>,
}

impl Module<'_> {
    pub fn name(&self, scope: ScopeId) -> &str {
        &self.names[scope.0 as usize]
    }

    /// The path of a global's inline cache.
    pub fn global(&mut self, name: &str) -> String {
        format!("global::{}", self.globals.identifier(name))
    }

    /// Likewise for an attribute. Code that seldom runs shares the cache of all modules.
    pub fn attribute(&mut self, name: &str, is_busy: bool) -> String {
        let identifier = self.attributes.identifier(name);
        self.busy_attributes.extend(is_busy.then(|| identifier.to_owned()));
        format!("{}::{identifier}", if is_busy { "attr" } else { "name" })
    }

    /// The path of one of the things that a scope has.
    pub fn path(&mut self, scope: ScopeId, thing: &str) -> String {
        self.functions.extend((thing == "call").then_some(scope));
        self.methods.extend((thing == "method").then_some(scope));
        let home = match thing {
            "" => "def",
            "body" => "self",
            other => other,
        };
        format!("{home}::{}", self.name(scope))
    }

    pub fn parameter(&self, scope: ScopeId, index: usize) -> Type {
        let (Form::Pure(signature) | Form::Typed(signature)) = &self.scopes[scope.0 as usize].form else {
            return Type::Owned;
        };
        signature.parameters[index]
    }
}

/// The module's own file comes first. `ending` goes at the end of that.
pub fn emit(compiled: &CompiledModule, stem: &str, strips_source: bool, ending: &str) -> Vec<RustFile> {
    let (source, mut names) = (compiled.source, Names::for_functions());
    let mut module = Module {
        source,
        scopes: &compiled.scopes,
        names: source
            .hir
            .scopes
            .iter()
            .map(|scope| names.claim(if scope.name == "__annotate__" { "annotations" } else { &scope.qualname }))
            .collect(),
        globals: Declared::new(),
        attributes: Declared::new(),
        busy_attributes: BTreeSet::new(),
        functions: BTreeSet::new(),
        methods: BTreeSet::new(),
    };
    let mut own = Lines::from_iter([
        format!("//! `{}`, compiled by ophid.", tame(&source.path)),
        "#![allow(unused, unused_comparisons, unreachable_code, nonstandard_style, clippy::all)]".to_owned(),
        format!("#[path = \"{stem}.tables.rs\"] pub mod tables;"),
        "use {ophid_runtime::compiled::*, tables::*};".to_owned(),
    ]);
    let mut annotations = Lines::default();
    for (id, scope) in (0..).map(ScopeId).zip(&source.hir.scopes).filter(|(id, _)| source.compiles(*id)) {
        // These run only if a program asks for annotations, and are not what a reader looks for.
        let file = if scope.kind == ScopeKind::Annotation { &mut annotations } else { &mut own };
        file.push("");
        file.append(function::emit(&mut module, id));
    }
    let mut files = vec![RustFile::new(format!("{stem}.rs"), own.into_text() + ending)];
    files.extend(tables::emit(&module, stem, strips_source, annotations));
    files
}
