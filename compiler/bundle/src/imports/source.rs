//! Reads modules, and takes them through the front end.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use ophid_frontend::{DiagnosticKind, Mode, Undecodable, hir};
use ophid_python2_syntax as python2;

use super::Options;
use super::finder::Found;
use super::memo::{self, Memo};
use super::survey::{self, Part, References};
use crate::diagnostic::Diagnostic;
use crate::profiles::{Choice, FunctionProfile};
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
    /// These are empty until it is [lowered](Self::lower). A module without bytecode is compiled when it is imported.
    pub form: Form,
    pub parts: Vec<Part>,
    /// Empty for a library's.
    pub references: References,
    /// If it all becomes Rust.
    pub profile: BTreeMap<hir::ScopeId, FunctionProfile>,
    /// If it is bytecode, and a profile has a use for it.
    pub choice: Option<Choice>,
}

#[derive(Clone, Debug)]
pub enum Form {
    /// For the emitter.
    Hir(hir::Module),
    Bytecode(Vec<u8>),
}

impl Source {
    pub fn with_text(found: Found, file: Option<PathBuf>, text: String) -> Self {
        let (original, fault, parts, references, profile, choice) = Default::default();
        Self {
            found,
            file,
            text,
            original,
            fault,
            form: Form::Bytecode(Vec::new()),
            parts,
            references,
            profile,
            choice,
        }
    }

    pub fn read(found: Found, file: Option<PathBuf>) -> Self {
        let bytes = match &file {
            _ if matches!(found.kind, ModuleKind::NamespacePackage | ModuleKind::Extension) => Ok(Vec::new()),
            Some(file) => fs::read(file),
            None => Ok(ophid_library::read(&found.path).unwrap_or_default()),
        };
        let mut source = Self::with_text(found, file, String::new());
        let decode = if source.found.is_python2 { decode_python2 } else { ophid_frontend::decode };
        match bytes.as_deref().map(decode) {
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
        if !self.found.is_python2 && error.hint.as_ref().is_some_and(|hint| hint.contains("Python 2")) {
            diagnostic = diagnostic.hint("`--python 2` builds a Python 2 program as it is");
        }
        (self.fault, self.text) = (Some(diagnostic), raise(exception, &error.message, &self.found));
    }

    /// Those that the text stands for. Python 2's strings are made of them.
    fn bytes(&self) -> &[u8] {
        self.original.as_deref().filter(|_| self.fault.is_none()).unwrap_or(self.text.as_bytes())
    }

    pub fn hir(&self) -> Result<hir::Module, ophid_frontend::Diagnostic> {
        if !self.found.is_python2 {
            return ophid_frontend::lower(&self.text);
        }
        python2::lower(&python2::decode(self.bytes()).map_err(|it| it.diagnostic)?, Mode::Module, 0)
    }

    pub fn lower_afresh(&mut self, is_native: bool, options: &Options) {
        let lowered = self.hir().and_then(|hir| {
            let parts = survey::parts(&hir, &self.text, &self.found, &options.platform);
            if self.found.is_own() {
                self.references = References::of(&hir, &self.found.path);
            }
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
                let is_python3 = self.found.is_python2 && ophid_frontend::lower(&self.text).is_ok();
                self.refuse(&error);
                if is_python3 {
                    self.fault = self.fault.take().map(|it| it.note("`--python 2` is set, and this is valid Python 3"));
                }
                self.lower_afresh(is_native, options);
            }
            Err(_) => {}
        }
    }

    pub fn lower(&mut self, options: &Options, memo: &dyn Memo) {
        let is_native = options.is_native(&self.found);
        if self.found.kind == ModuleKind::Extension {
            return;
        }
        if is_native || self.found.is_own() || self.fault.is_some() {
            self.lower_afresh(is_native, options);
        } else {
            self.lower_to_bytecode(options, memo);
        }
    }

    /// For a library's module.
    pub fn lower_to_bytecode(&mut self, options: &Options, memo: &dyn Memo) {
        if let Some((bytecode, parts)) = memo.recall(&self.key(options)).and_then(|bytes| memo::decode(&bytes)) {
            (self.form, self.parts) = (Form::Bytecode(bytecode), parts);
            return;
        }
        self.lower_afresh(false, options);
        if let (Form::Bytecode(bytecode), None) = (&self.form, &self.fault) {
            memo.keep(&self.key(options), &memo::encode(bytecode, &self.parts));
        }
    }

    /// All that lowering depends on.
    fn key(&self, options: &Options) -> [&[u8]; 4] {
        if self.found.is_python2 {
            return [b"python2", options.platform.name().as_bytes(), self.found.name.as_bytes(), self.bytes()];
        }
        let origin = if self.found.root.is_some() { "installed" } else { "standard" };
        [origin, options.platform.name(), &self.found.name, &self.text].map(str::as_bytes)
    }

    /// Outside its docstrings and comments, as far as that shows without parsing it.
    pub fn has_word(&self, word: &str) -> bool {
        let lines = self.text.split(r#"""""#).step_by(2).flat_map(str::lines);
        let lines = lines.filter(|line| line.contains(word) && !line.trim_start().starts_with('#'));
        lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')).any(|it| it == word)
    }

    /// Whether it is a package that adds the folders of its name in the rest of `sys.path` to its own.
    pub fn extends_path(&self) -> bool {
        let calls = ["extend_path", "declare_namespace"];
        self.found.kind == ModuleKind::Package
            && self.found.root.is_some()
            && calls.iter().any(|it| self.text.contains(it))
    }
}

fn decode_python2(bytes: &[u8]) -> Result<String, Undecodable> {
    python2::decode(bytes).map(|source| source.text)
}

fn raise(exception: &str, message: &str, found: &Found) -> String {
    let escape = |c: char| match c {
        ' '..='~' if c != '"' && c != '\\' => c.to_string(),
        _ if found.is_python2 => c.to_string().bytes().map(|byte| format!("\\x{byte:02x}")).collect(),
        _ => format!("\\U{:08x}", u32::from(c)),
    };
    let literal: String = format!("{message} ({})", found.path).chars().map(escape).collect();
    format!("raise {exception}(\"{literal}\")\n")
}
