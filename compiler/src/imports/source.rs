//! Reads one module and takes it through the front end.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use ophid_frontend::{DiagnosticKind, hir};

use super::finder::Found;
use crate::diagnostic::Diagnostic;
use crate::program::{ModuleKind, SourceModule};

#[derive(Debug)]
pub struct Source {
    pub found: Found,
    /// A namespace package has none.
    pub file: Option<PathBuf>,
    pub text: String,
    pub hir: Result<hir::Module, Fault>,
}

/// Why a module does not compile.
#[derive(Debug)]
pub struct Fault {
    pub diagnostic: Diagnostic,
    /// The statement that takes the module's place if the program can do without it.
    raise: String,
}

impl Source {
    pub fn read(found: Found, file: PathBuf) -> Self {
        let file = (found.kind != ModuleKind::NamespacePackage).then_some(file);
        let shown = file.as_deref().unwrap_or(Path::new(&found.path));
        let (text, hir) = match file.as_ref().map_or(Ok(Vec::new()), fs::read) {
            Err(error) => {
                let diagnostic = Diagnostic::io("read", shown, &error).hint("check the file's permissions");
                (String::new(), Err(Fault { diagnostic, raise: raise("ImportError", "unreadable", &found) }))
            }
            Ok(bytes) => {
                let (text, lowered) = match ophid_frontend::decode(&bytes) {
                    Ok(text) => {
                        let lowered = ophid_frontend::lower(&text);
                        (text, lowered)
                    }
                    Err(undecodable) => (undecodable.text, Err(undecodable.diagnostic)),
                };
                let hir = lowered.map_err(|error| Fault::new(&error, &found, shown, &text));
                (text, hir)
            }
        };
        Self { found, file, text, hir }
    }

    /// Points `diagnostic` at a part of this module.
    pub fn locate(&self, diagnostic: Diagnostic, span: &Range<usize>) -> Diagnostic {
        diagnostic.at(self.file.as_deref().unwrap_or(Path::new(&self.found.path)), &self.text, span)
    }

    /// A module that does not compile becomes one that raises when it is imported, as it does in CPython.
    pub fn into_module(self) -> Result<SourceModule, Diagnostic> {
        let Found { name, path, kind } = self.found;
        let (text, hir) = match self.hir {
            Ok(hir) => (self.text, hir),
            Err(Fault { diagnostic, raise }) => {
                let hir = ophid_frontend::lower(&raise).map_err(|_| diagnostic)?;
                (raise, hir)
            }
        };
        Ok(SourceModule { name, path, kind, text, hir })
    }
}

impl Fault {
    fn new(error: &ophid_frontend::Diagnostic, found: &Found, file: &Path, text: &str) -> Self {
        let exception = error.kind.exception();
        let mut diagnostic = Diagnostic::error(&error.message).at(file, text, &error.span);
        if error.kind != DiagnosticKind::Unsupported {
            diagnostic = diagnostic.exception(exception);
        }
        if let Some(hint) = &error.hint {
            diagnostic = diagnostic.hint(hint);
        }
        Self { diagnostic, raise: raise(exception, &error.message, found) }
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
