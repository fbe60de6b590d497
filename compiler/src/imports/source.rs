//! Reads modules, and takes them through the front end.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use ophid_frontend::{DiagnosticKind, hir};

use super::Options;
use super::finder::Found;
use super::memo::{self, Memo};
use super::parts::{self, Part};
use crate::diagnostic::Diagnostic;
use crate::program::ModuleKind;

#[derive(Clone, Debug)]
pub struct Source {
    pub found: Found,
    /// What messages call it, if not by its path.
    file: Option<PathBuf>,
    pub text: String,
    /// The file's bytes, if they are not those of the text.
    pub original: Option<Vec<u8>>,
    /// Why it does not compile. Its text is then a statement that raises, since CPython too fails only at the import.
    pub fault: Option<Diagnostic>,
    /// These two are empty until it is [lowered](Self::lower).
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
    pub fn with_text(found: Found, file: Option<PathBuf>, text: String) -> Self {
        Self { found, file, text, original: None, fault: None, form: Form::Bytecode(Vec::new()), parts: Vec::new() }
    }

    pub fn read(found: Found, file: Option<PathBuf>) -> Self {
        let bytes = match &file {
            _ if found.kind == ModuleKind::NamespacePackage => Ok(Vec::new()),
            Some(file) => fs::read(file),
            None => Ok(ophid_library::read(&found.path).unwrap_or_default()),
        };
        let mut source = Self::with_text(found, file, String::new());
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

    pub fn shown(&self) -> &Path {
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

    pub fn lower_afresh(&mut self, is_native: bool) {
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
                self.lower_afresh(is_native);
            }
            Err(_) => {}
        }
    }

    pub fn lower(&mut self, options: &Options, memo: &dyn Memo) {
        let is_native = options.is_native(&self.found);
        if is_native || self.found.is_own() || self.fault.is_some() {
            return self.lower_afresh(is_native);
        }
        if let Some((bytecode, parts)) = memo.recall(&self.key()).and_then(|bytes| memo::decode(&bytes)) {
            (self.form, self.parts) = (Form::Bytecode(bytecode), parts);
            return;
        }
        self.lower_afresh(false);
        if let (Form::Bytecode(bytecode), None) = (&self.form, &self.fault) {
            memo.keep(&self.key(), &memo::encode(bytecode, &self.parts));
        }
    }

    /// All that lowering depends on.
    fn key(&self) -> [&[u8]; 3] {
        let origin = if self.found.root.is_some() { "installed" } else { "standard" };
        [origin, &self.found.name, &self.text].map(str::as_bytes)
    }
}

fn raise(exception: &str, message: &str, found: &Found) -> String {
    let escape = |c: char| match c {
        ' '..='~' if c != '"' && c != '\\' => c.to_string(),
        _ => format!("\\U{:08x}", u32::from(c)),
    };
    let literal: String = format!("{message} ({})", found.path).chars().map(escape).collect();
    format!("raise {exception}(\"{literal}\")\n")
}
