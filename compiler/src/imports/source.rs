//! Reads modules, and takes them through the front end.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{fs, panic, thread};

use ophid_frontend::{DiagnosticKind, hir};

use super::Options;
use super::finder::Found;
use super::parts::{self, Part};
use crate::diagnostic::Diagnostic;
use crate::program::{Folder, ModuleKind};
use crate::stack;

#[derive(Clone, Debug)]
pub struct Source {
    pub found: Found,
    /// A namespace package has none, and nor has a standard module.
    pub file: Option<PathBuf>,
    pub text: String,
    /// The file's bytes, if they are not those of the text.
    pub original: Option<Vec<u8>>,
    /// Why it does not compile. Its text is then a statement that raises, since CPython too fails only at the import.
    pub fault: Option<Diagnostic>,
    /// These two are empty until it is [lowered](lower_all).
    pub form: Form,
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub enum Form {
    /// For the emitter.
    Hir(hir::Module),
    Bytecode(Vec<u8>),
}

impl Source {
    pub fn read(found: Found, file: Option<PathBuf>) -> Self {
        let bytes = match &file {
            _ if found.kind == ModuleKind::NamespacePackage => Ok(Vec::new()),
            Some(file) => fs::read(file),
            None => Ok(ophid_library::read(&found.path).unwrap_or_default()),
        };
        let file = file.filter(|_| found.kind != ModuleKind::NamespacePackage);
        let (text, form) = (String::new(), Form::Bytecode(Vec::new()));
        let mut source = Self { found, file, text, original: None, fault: None, form, parts: Vec::new() };
        match bytes.as_deref().map(ophid_frontend::decode) {
            Ok(Ok(text)) => source.text = text,
            Ok(Err(undecodable)) => {
                source.text = undecodable.text;
                source.refuse(&undecodable.diagnostic);
            }
            Err(error) => {
                source.fault = Some(Diagnostic::io("read", source.shown(), error).hint("check the file's permissions"));
                source.text = raise("ImportError", "unreadable", &source.found);
            }
        }
        source.original = bytes.ok().filter(|bytes| bytes != source.text.as_bytes());
        source
    }

    fn shown(&self) -> &Path {
        self.file.as_deref().unwrap_or(Path::new(&self.found.path))
    }

    /// Points `diagnostic` at a part of this module.
    pub fn locate(&self, diagnostic: Diagnostic, span: &Range<usize>) -> Diagnostic {
        diagnostic.at(self.shown(), &self.text, span)
    }

    fn refuse(&mut self, error: &ophid_frontend::Diagnostic) {
        let exception = error.kind.exception();
        let mut diagnostic = self.locate(Diagnostic::error(&error.message), &error.span);
        if error.kind != DiagnosticKind::Unsupported {
            diagnostic = diagnostic.exception(exception);
        }
        if let Some(hint) = &error.hint {
            diagnostic = diagnostic.hint(hint);
        }
        (self.fault, self.text) = (Some(diagnostic), raise(exception, &error.message, &self.found));
    }

    fn lower(&mut self, is_native: bool) {
        let lowered = ophid_frontend::lower(&self.text).and_then(|hir| {
            let parts = parts::survey(&hir, &self.text, &self.found);
            let form = if is_native {
                Form::Hir(hir)
            } else {
                Form::Bytecode(ophid_frontend::bytecode::compile(&hir, false)?)
            };
            Ok((parts, form))
        });
        match lowered {
            Ok(lowered) => (self.parts, self.form) = lowered,
            Err(error) if self.fault.is_none() => {
                self.original.get_or_insert_with(|| self.text.clone().into());
                self.refuse(&error);
                self.lower(is_native);
            }
            Err(_) => {}
        }
    }

    /// A process that loads many programs lowers each standard module once.
    fn lower_standard(&mut self) {
        static LOWERED: Mutex<BTreeMap<String, Source>> = Mutex::new(BTreeMap::new());
        let lowered = || LOWERED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = lowered().get(&self.found.name) {
            return self.clone_from(known);
        }
        self.lower(false);
        lowered().insert(self.found.name.clone(), self.clone());
    }
}

/// Uses every core.
pub fn lower_all<'a>(sources: impl ExactSizeIterator<Item = &'a mut Source> + Send, options: &Options) {
    let threads = thread::available_parallelism().map_or(1, usize::from).min(sources.len());
    let sources = Mutex::new(sources);
    let next = || sources.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work = || {
        while let Some(source) = next() {
            match options.is_native(&source.found) {
                false if source.found.folder == Folder::Standard => source.lower_standard(),
                is_native => source.lower(is_native),
            }
        }
    };
    thread::scope(|scope| {
        let start = |_| thread::Builder::new().stack_size(stack::SIZE).spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..threads).filter_map(start).collect();
        work();
        others.into_iter().filter_map(|other| other.join().err()).for_each(|panic| panic::resume_unwind(panic));
    });
}

fn raise(exception: &str, message: &str, found: &Found) -> String {
    let escape = |c: char| match c {
        ' '..='~' if c != '"' && c != '\\' => c.to_string(),
        _ => format!("\\U{:08x}", u32::from(c)),
    };
    let literal: String = format!("{message} ({})", found.path).chars().map(escape).collect();
    format!("raise {exception}(\"{literal}\")\n")
}
