//! A file that holds TOML, and messages that point into it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{env, fs};

use ophid_bundle::diagnostic::{Diagnostic, Severity};
use ophid_bundle::{PYTHON_VERSION, PYTHON2_VERSION};
use pep440_rs::{Version, VersionSpecifiers};
use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::{Context, Result};

pub struct Document {
    pub file: PathBuf,
    /// Without a byte order mark, and with `\n` at the ends of lines.
    pub text: String,
}

impl Document {
    pub fn read(file: &Path) -> Result<Self> {
        Ok(Self::new(file, &String::from_utf8_lossy(&fs::read(file).cannot("read", file)?)))
    }

    pub fn new(file: &Path, text: &str) -> Self {
        Self { file: file.to_owned(), text: text.trim_start_matches('\u{feff}').replace("\r\n", "\n") }
    }

    /// Each byte of `toml` lies where it does in the text.
    pub fn parse<T: DeserializeOwned>(&self, toml: &str) -> Result<T> {
        toml::from_str(toml).map_err(|error| self.error(error.message(), error.span().unwrap_or_default()))
    }

    pub fn error(&self, message: impl Into<String>, span: Range<usize>) -> Diagnostic {
        Diagnostic::error(message).at(&self.file, &self.text, &span)
    }

    /// Fails with a message of this `severity` if `requires-python` rules out the Python that ophid is.
    pub fn check_python(&self, required: Option<&Spanned<String>>, is_python2: bool, severity: Severity) -> Result<()> {
        let Some(required) = required else { return Ok(()) };
        let refuse = |message: String| Diagnostic::new(severity, message).at(&self.file, &self.text, &required.span());
        let specifiers: VersionSpecifiers = required.get_ref().parse().map_err(|_| {
            refuse("`requires-python` is not a range of versions".into()).hint("write one such as \">=3.12\"")
        })?;
        let version = |(major, minor, micro): (u32, u32, u32)| Version::new([major, minor, micro].map(u64::from));
        let [ours, other] =
            if is_python2 { [PYTHON2_VERSION, PYTHON_VERSION] } else { [PYTHON_VERSION, PYTHON2_VERSION] }.map(version);
        if specifiers.contains(&ours) {
            return Ok(());
        }
        let mut refusal = refuse(format!("the program requires Python {specifiers}, and ophid compiles Python {ours}"));
        if specifiers.contains(&other) {
            refusal = refusal.hint(format!("`--python {}` compiles Python {other}", other.release()[0]));
        }
        Err(refusal.hint(format!("if it works on {ours}, widen `requires-python`")))
    }
}

/// From the current folder, if it lies there. That folder itself is the empty path.
pub fn shown(path: &Path) -> PathBuf {
    env::current_dir().ok().and_then(|current| path.strip_prefix(current).ok()).unwrap_or(path).to_owned()
}
