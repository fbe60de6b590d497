//! The tables in which generated code lists what a program carries.

use std::borrow::Cow;

use ophid_bytecode::archive::{self, Entry};
pub use ophid_bytecode::archive::{Folder, ModuleKind};
use ophid_bytecode::content::Content;

use super::{PROGRAM, split_path};
use crate::modules::{NativeModule, builtins};
use crate::os::{pages, path};
use crate::prelude::*;
use crate::types::code::Code;
use crate::types::code::Def;
use crate::types::function::Function;
use crate::types::str::intern;

pub struct Evaluator {
    /// Makes a module's code from its bytecode and the name of its file.
    pub load: fn(&'static [u8], &Obj<Str>) -> PyResult<Obj<Code>>,
    /// Likewise for a compiled function, with the code of the scopes inside it.
    pub load_fallback: LoadFallback,
    pub body: crate::exec::progress::Body,
    pub tracer: crate::exec::tracing::Tracer,
}

type LoadFallback = fn(&'static [u8], &Obj<Str>, Box<[Obj<Code>]>) -> PyResult<Obj<Code>>;

pub(crate) fn evaluator() -> Option<&'static Evaluator> {
    PROGRAM.get().evaluator
}

pub struct Program {
    /// Those that were compiled to Rust.
    pub modules: &'static [&'static Source],
    /// The compiled functions of modules that are otherwise bytecode.
    pub grafts: &'static [&'static Grafts],
    /// Beside those that every program has.
    pub native_modules: &'static [&'static NativeModule],
    /// The other Python modules, and the data files.
    pub archive: &'static [u8],
    /// Present if there is bytecode in the archive, a compiled function has guards, or the program can reach `sys`.
    pub evaluator: Option<&'static Evaluator>,
    /// Present if the program may need the parser.
    pub compiler: Option<&'static Compiler>,
    /// Present if it is written in Python 2.
    pub dialect: Option<&'static crate::dialect::Dialect>,
}

pub struct Compiler {
    pub builtins: &'static NativeModule,
    /// Makes a module's code from its source and the name of its file.
    pub module: fn(&str, &Obj<Str>) -> PyResult<Obj<Code>>,
}

impl Program {
    pub const EMPTY: Program = Program {
        modules: &[],
        grafts: &[],
        native_modules: &[],
        archive: &[],
        evaluator: None,
        compiler: None,
        dialect: None,
    };
}

/// A module that was compiled to Rust.
pub struct Source {
    /// The dotted name.
    pub name: &'static str,
    pub folder: Folder,
    /// Within the folder, with `/`. For a namespace package, its folder.
    pub path: &'static str,
    pub kind: ModuleKind,
    /// `None` if the source is stripped.
    pub text: Option<&'static str>,
    pub body: &'static Def,
}

/// The functions of a module that a profile has chosen. Each takes the place of its bytecode.
pub struct Grafts {
    pub source: &'static Source,
    /// Each with its number among the module's scopes.
    pub functions: &'static [(u32, &'static Def)],
}

/// The compiled code, if there is any, for the scope with this number in the module that has this file.
pub fn graft(file: &Str, scope: u32) -> Option<Obj<Code>> {
    let is_there = |grafts: &&&Grafts| {
        path::ends_with_place(file.as_bytes(), grafts.source.path) && *file == *grafts.source.filename()
    };
    let (_, def) = PROGRAM.get().grafts.iter().find(is_there)?.functions.iter().find(|(number, _)| *number == scope)?;
    Some(def.code().clone())
}

impl Source {
    /// What `__file__` and tracebacks show.
    pub fn filename(&self) -> String {
        path::in_folder(self.folder, self.path)
    }
}

/// A Python module in either form, or a data file.
#[derive(Clone, Copy)]
pub(crate) struct Embedded {
    pub entry: Entry<'static>,
    compiled: Option<&'static Def>,
}

pub(crate) fn embedded() -> impl Iterator<Item = Embedded> {
    static ARCHIVED: Lazy<Vec<Entry<'static>>> = Lazy::new();
    // A start that imports nothing does not read the archive.
    let archived =
        std::iter::once(()).flat_map(|()| ARCHIVED.get(|| archive::entries(PROGRAM.get().archive).collect()));
    with_compiled(archived.copied())
}

/// All whose dotted names end in the same part as `name`, and some others.
pub(super) fn candidates(name: &Str) -> impl Iterator<Item = Embedded> {
    with_compiled(archive::candidates(PROGRAM.get().archive, name.as_bytes()))
}

fn with_compiled(archived: impl Iterator<Item = Entry<'static>>) -> impl Iterator<Item = Embedded> {
    let compiled = PROGRAM.get().modules.iter().map(|&&Source { name, folder, path, kind, text, body }| Embedded {
        entry: Entry {
            kind: Some(kind),
            folder,
            name,
            path,
            content: text.map_or(Content::WITHHELD, |text| Content::plain(text.as_bytes())),
            bytecode: Content::EMPTY,
            is_executable: false,
        },
        compiled: Some(body),
    });
    compiled.chain(archived.map(|entry| Embedded { entry, compiled: None }))
}

/// What has this `__file__`.
fn embedded_at(file: &Str) -> impl Iterator<Item = Embedded> {
    embedded().filter(move |it| path::ends_with_place(file.as_bytes(), it.entry.path) && *file == *it.filename())
}

/// The source of the module whose `__file__` this is.
pub(crate) fn source_text(file: &Str) -> Option<String> {
    embedded_at(file).next()?.text()
}

/// The name of the module whose `__file__` this is.
pub fn module_at(file: &Str) -> Option<&'static str> {
    embedded_at(file).find(|it| it.entry.kind.is_some()).map(|module| module.entry.name)
}

/// The code of the module whose `__file__` this is.
pub fn embedded_code(file: &Str) -> PyResult<Option<Obj<Code>>> {
    let module = embedded_at(file).find(|module| module.is(ModuleKind::Module) || module.is(ModuleKind::Package));
    module.map(|module| module.code()).transpose()
}

impl Embedded {
    pub fn is(&self, kind: ModuleKind) -> bool {
        self.entry.kind == Some(kind)
    }

    pub fn has_submodules(&self) -> bool {
        self.is(ModuleKind::Package) || self.is(ModuleKind::NamespacePackage)
    }

    pub fn filename(&self) -> String {
        path::in_folder(self.entry.folder, self.entry.path)
    }

    /// Within its virtual folder: a module's file, or a package's folder.
    pub fn place(&self) -> &'static str {
        if self.is(ModuleKind::Package) { split_path(self.entry.path).0 } else { self.entry.path }
    }

    pub fn text(&self) -> Option<String> {
        let content = Some(self.entry.content).filter(|_| !self.is(ModuleKind::Extension))?;
        String::from_utf8(content.bytes()?.into_owned()).ok()
    }

    /// Code that is made from it may live as long as the program, so once it is unpacked it stays.
    fn bytecode(&self) -> &'static [u8] {
        match self.entry.bytecode.bytes().unwrap_or_default() {
            Cow::Borrowed(bytes) => bytes,
            Cow::Owned(bytes) => {
                pages::release_around(self.entry.bytecode.stored, PROGRAM.get().archive);
                bytes.leak()
            }
        }
    }

    pub fn code(&self) -> PyResult<Obj<Code>> {
        // A module that was not expected to be imported is there only as source.
        if let Some(compiler) =
            PROGRAM.get().compiler.filter(|_| self.compiled.is_none() && self.entry.bytecode.is_empty())
        {
            return (compiler.module)(&self.text().unwrap_or_default(), &intern::text(&self.filename()));
        }
        match (self.compiled, PROGRAM.get().evaluator) {
            (Some(def), _) => Ok(def.code().clone()),
            (None, Some(evaluator)) => (evaluator.load)(self.bytecode(), &intern::text(&self.filename())),
            (None, None) => fail!(ImportError, "this program has no evaluator for '{}'", self.entry.name),
        }
    }

    pub fn run(&self, globals: &Obj<Dict>) -> PyResult<()> {
        let body = Function::create(
            self.code()?,
            globals.clone(),
            builtins::unfinished_dict().clone(),
            Tuple::empty().clone(),
        );
        ops::call(body.as_value(), []).map(drop)
    }
}
