//! The file that a program starts from.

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
    /// What to call the program: the file's stem, or the folder's name.
    pub name: OsString,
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
        let real = || fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        if metadata.is_dir() {
            let file = path.join("__main__.py");
            if !file.is_file() {
                return Err(Diagnostic::error(format!("the folder `{}` has no `__main__.py`", path.display()))
                    .hint("add one, or name the file that starts the program"));
            }
            let name = path.file_name().map(Into::into).or_else(|| real().file_name().map(Into::into));
            return Ok(Self { file, folder: path.to_owned(), name: name.unwrap_or_else(|| "main".into()) });
        }
        // As in CPython, the imports of a linked script are beside the file that it leads to.
        let folder = if path.is_symlink() { real() } else { path.to_owned() }.with_file_name("");
        Ok(Self { file: path.to_owned(), folder, name: path.file_stem().unwrap_or_default().to_owned() })
    }
}
