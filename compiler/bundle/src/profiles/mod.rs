//! Profiles of a program's runs: reading them, and finding the functions that they are about.
//!
//! All that a profile says is a hint. It chooses what is compiled and which guards that gets, never what a program does.

mod choice;
pub mod recorded;

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

pub use choice::{Choice, choose};
use ophid_bytecode::profile::Unreadable;
pub use ophid_bytecode::profile::{FOLDER_VARIABLE, FunctionProfile, Key, Kind, Profile, Seen};
use ophid_frontend::hir::{self, Scope, ScopeId, ScopeKind, survey};

use crate::diagnostic::{Diagnostic, Severity};

/// What a profile beside a script has after the script's stem.
pub const EXTENSION: &str = "ophid-profile";
pub const AGAIN: &str = "record it anew with `ophid profile`";

/// Of the standard library in many programs. `scripts/profile_library.py` makes it.
pub static STANDARD: LazyLock<Profile> =
    LazyLock::new(|| Profile::parse(include_str!("standard.ophid-profile")).expect("a test reads it"));

#[derive(Clone, Debug)]
pub struct ProfileFile {
    pub path: PathBuf,
    pub profile: Profile,
}

impl ProfileFile {
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        let bytes = std::fs::read(path)
            .map_err(|error| Diagnostic::io("read", path, &error).hint("`ophid profile` records one"))?;
        let refuse = |fault: Unreadable| {
            let (what, hint) = match fault {
                Unreadable::NoProfile => {
                    ("is no profile of ophid's".to_owned(), "name a file that `ophid profile` has written")
                }
                Unreadable::Version(version) => (
                    format!("is a profile of version {version}, which this ophid does not know"),
                    "use a later ophid, or delete it",
                ),
                Unreadable::Damaged(line) => {
                    (format!("is damaged at line {line}"), "delete it, and run `ophid profile` again")
                }
                Unreadable::CutShort => {
                    ("is damaged: its end is missing".to_owned(), "delete it, and run `ophid profile` again")
                }
            };
            Diagnostic::error(format!("`{}` {what}", path.display())).hint(hint)
        };
        Ok(Self { path: path.to_owned(), profile: Profile::parse(&String::from_utf8_lossy(&bytes)).map_err(refuse)? })
    }

    /// `found` is how many of its functions the program still has.
    pub(crate) fn staleness(&self, found: usize) -> Option<Diagnostic> {
        let (all, path) =
            (self.profile.functions.keys().filter(|key| !is_module_body(key)).count(), self.path.display());
        let message = match all.checked_sub(found).filter(|missing| *missing > 0)? {
            _ if found == 0 => format!("`{path}` is about none of this program's functions, and is not used"),
            missing => {
                format!("`{path}` is out of date for {missing} of its {all} functions, which are built without it")
            }
        };
        Some(Diagnostic::new(Severity::Warning, message).hint(AGAIN))
    }
}

/// Any edit to a module changes its body, whose profile only tells a reader where the time goes.
fn is_module_body(key: &Key) -> bool {
    key.name == "<module>"
}

/// FNV-1a of a function's lines. It is part of the format of a profile.
fn fingerprint(lines: &[&str], scope: &Scope) -> u64 {
    let (first, last) =
        (scope.first_line.max(1) as usize, survey::last_line(&scope.body).max(scope.first_line) as usize);
    let own = lines.iter().take(last).skip(first - 1).flat_map(|line| line.trim_end().bytes().chain([b'\n']));
    own.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// The entries of one module.
pub(crate) fn of_module<'p>(
    profile: &'p Profile,
    module: &str,
) -> impl Iterator<Item = (&'p Key, &'p FunctionProfile)> {
    let first = Key { module: module.to_owned(), name: String::new(), fingerprint: 0 };
    profile.functions.range(first..).take_while(move |(key, _)| key.module == module)
}

/// What the profile has for the scopes of a module that have not changed since, and how many functions those are.
pub(crate) fn attach(
    profile: &Profile,
    name: &str,
    text: &str,
    hir: &hir::Module,
) -> (BTreeMap<ScopeId, FunctionProfile>, usize) {
    let (lines, mut by_name) = (Vec::from_iter(text.lines()), HashMap::<&str, Vec<_>>::new());
    for (id, scope) in (0..).map(ScopeId).zip(&hir.scopes).filter(|(_, scope)| scope.kind != ScopeKind::Class) {
        by_name.entry(&scope.qualname).or_default().push(id);
    }
    let (mut attached, mut found) = (BTreeMap::new(), 0);
    for (key, function) in of_module(profile, name) {
        let namesakes = by_name.get(key.name.as_str()).into_iter().flatten();
        let same = Vec::from_iter(namesakes.filter(|id| fingerprint(&lines, hir.scope(**id)) == key.fingerprint));
        found += usize::from(!same.is_empty() && !is_module_body(key));
        attached.extend(same.into_iter().map(|id| (*id, function.clone())));
    }
    (attached, found)
}

#[cfg(test)]
mod tests;
