//! The file that a command writes. It is replaced whole or not at all, and is never one of the sources.

use std::fs;
use std::io::{self, Write};
use std::path::{self, Component, Path, PathBuf};

use ophid_bundle::diagnostic::Diagnostic;

use crate::{Context, Result, os};

const ANOTHER: &str = "name another file with `-o FILE`";

pub struct Output {
    /// As the user spelled it.
    path: PathBuf,
    /// Absolute, and behind any link.
    target: PathBuf,
}

impl Output {
    /// Finds what is wrong with `path` before any time is spent on the build.
    pub fn check(path: PathBuf, sources: &[PathBuf]) -> Result<Self> {
        let refuse = |why: &str| Err(Diagnostic::error(format!("the output `{}` {why}", path.display())).hint(ANOTHER));
        let target = path::absolute(&path).map(|path| resolve(&path)).cannot("write", &path)?;
        if target.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/") {
            return refuse("is a folder");
        }
        if let Ok(old) = fs::metadata(&target) {
            let is_old = |file: &PathBuf| os::is_same_file(file, &target);
            if sources.iter().any(is_old) || target.extension().is_some_and(|end| end == "py" || end == "pyw") {
                return refuse("would overwrite a source file");
            }
            if !old.is_file() {
                return refuse("is not a regular file");
            }
        }
        if let Some(folder) = target.ancestors().skip(1).find(|folder| folder.exists()) {
            tempfile::tempfile_in(folder).cannot("write", &path).map_err(|error| error.hint(ANOTHER))?;
        }
        Ok(Self { path, target })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Puts a copy of `executable` in place, and gives its size.
    pub fn install(&self, executable: &Path) -> Result<u64> {
        let bytes = fs::read(executable).cannot("read", executable)?;
        self.write(&bytes, 0o777).map(|()| bytes.len() as u64)
    }

    /// The umask narrows the `mode`.
    pub fn write(&self, bytes: &[u8], mode: u32) -> Result<()> {
        let replace = || -> io::Result<()> {
            let folder = self.target.with_file_name("");
            fs::create_dir_all(&folder)?;
            let mut copy = os::with_mode(mode).prefix(".ophid-").tempfile_in(folder)?;
            // Linux caches a file in pieces as large as the writes, and a run maps every piece that it touches.
            bytes.chunks(64 << 10).try_for_each(|piece| copy.write_all(piece))?;
            copy.persist(&self.target)?;
            Ok(())
        };
        replace().cannot("write", &self.path)
    }
}

/// Where `path` will lead once its missing folders have been made.
fn resolve(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(part);
            resolved = fs::canonicalize(&resolved).unwrap_or(resolved);
        }
    }
    resolved
}
