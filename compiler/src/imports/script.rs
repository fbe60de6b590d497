//! What a program starts from: a file, a module or a function.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;

#[derive(Debug)]
pub struct Script {
    /// Spelled as the user did, for messages.
    pub file: PathBuf,
    /// Where its imports are looked for: CPython's `sys.path[0]`. Empty for the current folder.
    pub folder: PathBuf,
    /// What to call the program: the file's stem, or the name of the folder or module.
    pub name: OsString,
    pub(super) start: Start,
}

#[derive(Debug)]
pub(super) enum Start {
    File,
    /// As `python -m` runs it.
    Module(String),
    /// This source, which has no file.
    Text(String),
}

impl Script {
    /// `path` is a file, or a folder with `__main__.py`.
    pub fn locate(path: &Path) -> Result<Self, Diagnostic> {
        let metadata = fs::metadata(path).map_err(|error| {
            let mut with_extension = path.as_os_str().to_owned();
            with_extension.push(".py");
            Diagnostic::io("read", path, &error).hint(if Path::new(&with_extension).is_file() {
                format!("did you mean `{}`?", with_extension.display())
            } else {
                "give the path of a Python file, or of a folder with `__main__.py`".to_owned()
            })
        })?;
        let (real, start) = (|| fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()), Start::File);
        if metadata.is_dir() {
            let file = path.join("__main__.py");
            if !file.is_file() {
                return Err(Diagnostic::error(format!("the folder `{}` has no `__main__.py`", path.display()))
                    .hint("add one, or name the file that starts the program"));
            }
            let name = path.file_name().map(Into::into).or_else(|| real().file_name().map(Into::into));
            return Ok(Self { file, folder: path.to_owned(), name: name.unwrap_or_else(|| "main".into()), start });
        }
        // As in CPython, the imports of a linked script are beside the file that it leads to.
        let folder = if path.is_symlink() { real() } else { path.to_owned() }.with_file_name("");
        Ok(Self { file: path.to_owned(), folder, name: path.file_stem().unwrap_or_default().to_owned(), start })
    }

    /// A module, or a package with `__main__.py`, in the current folder or among the libraries.
    pub fn module(name: &str) -> Self {
        Self::in_current_folder(name, name, Start::Module(name.to_owned()))
    }

    /// `MODULE:FUNCTION`, as a console script names it. What the function returns is the exit status.
    pub fn entry(entry: &str) -> Result<Self, Diagnostic> {
        let is_word = |word: &str| {
            word.starts_with(|c: char| !c.is_numeric()) && word.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        let Some((module, function)) = entry
            .split_once(':')
            .filter(|(module, function)| module.split('.').chain(function.split('.')).all(is_word))
        else {
            return Err(Diagnostic::error(format!("`--entry {entry}` names no function"))
                .hint("write MODULE:FUNCTION, such as `shop.cli:main`"));
        };
        let member = function.split('.').next().unwrap_or_default();
        let text = format!(
            "from {module} import {member}\n\nif __name__ == \"__main__\":\n    raise SystemExit({function}())\n"
        );
        Ok(Self::in_current_folder(entry, module, Start::Text(text)))
    }

    fn in_current_folder(shown: &str, module: &str, start: Start) -> Self {
        let name = module.split('.').next().unwrap_or_default().into();
        Self { file: shown.into(), folder: PathBuf::new(), name, start }
    }

    /// Whether `file` is a real one.
    pub fn is_file(&self) -> bool {
        matches!(self.start, Start::File)
    }
}
