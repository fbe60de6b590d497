//! What `--target` names, and which targets the runtime is written for.

use std::fmt;

use ophid_bundle::diagnostic::Diagnostic;
use ophid_bundle::imports::{Platform, System};

use crate::Result;

/// The targets beside 64-bit Linux that ophid builds for.
pub const BESIDE_LINUX: &[&str] = &["x86_64-pc-windows-gnu", "aarch64-apple-darwin", "x86_64-apple-darwin"];

/// Rust's standard library needs glibc 2.17.
const OLDEST_GLIBC: u32 = 17;

#[derive(Clone, Debug, Hash, PartialEq, Eq)]
pub struct Target {
    /// As cargo names it.
    pub triple: String,
    /// The `N` in the oldest glibc 2.N that the executable is to run on.
    pub glibc: Option<u32>,
}

impl Target {
    /// `name` is a triple, perhaps with a version of glibc after a dot.
    pub fn parse(name: &str) -> Result<Self> {
        let Some((start, version)) = name.split_once("-linux-gnu.") else {
            return Ok(Self { triple: name.to_owned(), glibc: None });
        };
        let triple = format!("{start}-linux-gnu");
        match version.strip_prefix("2.").and_then(|minor| minor.parse().ok()) {
            Some(minor @ OLDEST_GLIBC..100) => Ok(Self { triple, glibc: Some(minor) }),
            _ => Err(Diagnostic::error(format!("the target `{name}` names no version of glibc that Rust can use"))
                .hint(format!("the oldest is `{triple}.2.{OLDEST_GLIBC}`"))),
        }
    }

    pub fn platform(&self) -> Platform {
        Platform::of(&self.triple)
    }

    pub fn system(&self) -> System {
        self.platform().system
    }

    /// As Rust names it.
    pub fn machine(&self) -> &str {
        self.triple.split('-').next().unwrap_or_default()
    }

    pub fn has_glibc(&self) -> bool {
        self.triple.contains("-linux-gnu")
    }

    pub fn has_musl(&self) -> bool {
        self.triple.contains("-linux-musl")
    }

    /// The name of an environment variable, in which `{}` stands for the triple.
    pub fn variable(&self, pattern: &str) -> String {
        pattern.replace("{}", &self.triple.replace(['-', '.'], "_"))
    }

    /// Cargo's own.
    pub fn linker_variable(&self) -> String {
        self.variable("CARGO_TARGET_{}_LINKER").to_uppercase()
    }

    /// Another machine's executable is let through, since the system may have an emulator for it.
    pub fn check_runs_here(&self) -> Result<()> {
        if self.system() == Platform::default().system {
            return Ok(());
        }
        Err(Diagnostic::error(format!("a program for `{self}` cannot run on this system"))
            .hint("make it with `ophid build`, and run it there"))
    }

    /// Refuses `--static` where it cannot be had.
    pub fn check_static(&self) -> Result<()> {
        let hint = match (self.system(), self.glibc) {
            (System::Linux, None) => return Ok(()),
            (System::Linux, Some(_)) => "a static executable uses none of the system's glibc: leave out the version",
            _ => "leave it out: the executable needs only libraries that are part of the system",
        };
        Err(Diagnostic::error(format!("`--static` cannot be used with the target `{self}`")).hint(hint))
    }
}

impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.triple)?;
        self.glibc.map_or(Ok(()), |minor| write!(formatter, ".2.{minor}"))
    }
}

#[cfg(test)]
mod tests {
    use super::Target;

    #[test]
    fn only_a_target_with_glibc_takes_its_version() {
        let glibc = |name| Target::parse(name).ok().map(|target| target.glibc);
        assert_eq!(glibc("x86_64-unknown-linux-gnu.2.17"), Some(Some(17)));
        assert_eq!(glibc("x86_64-unknown-linux-gnu"), Some(None));
        assert_eq!(glibc("thumbv8m.main-none-eabi"), Some(None));
        for name in ["x86_64-unknown-linux-gnu.2.12", "x86_64-unknown-linux-gnu.", "x86_64-unknown-linux-gnu.3.20"] {
            assert_eq!(glibc(name), None);
        }
    }
}
