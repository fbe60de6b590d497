//! The compiled runtime: for each of its crates, a cache entry with the libraries that it adds to the core's.
//! A crate is built when a program first needs it.

use std::fs;
use std::path::{Path, PathBuf};

use ophid_codegen::emit::CORE_CRATE;

use super::{Build, cargo, prebuilt};
use crate::cache::seal::{self, State};
use crate::cache::{self, Entry, Shelf};
use crate::project::Project;
use crate::{Context, Result};

pub struct Runtime {
    project: Project<'static>,
    /// A digest of the project.
    source: u128,
    workshop: Entry,
    /// The core comes first.
    parts: Vec<(&'static str, Entry)>,
    /// The folder that takes the place of those entries.
    prebuilt: Option<PathBuf>,
}

impl Runtime {
    pub fn new(build: &Build, crates: &[&'static str]) -> Self {
        let project = Project::for_runtime();
        let setting = (&build.tools.identity, build.profile.cargo_settings());
        let (workshop, source) = (build.cache.entry(Shelf::WORKSHOPS, setting), cache::digest(&project));
        let names = [CORE_CRATE].into_iter().chain(crates.iter().copied().filter(|name| *name != CORE_CRATE));
        let parts = names.map(|name| (name, build.cache.entry(Shelf::RUNTIMES, (setting, source, name)))).collect();
        Self { project, source, workshop, parts, prebuilt: None }
    }

    /// Takes the installed runtime instead, if that fits the build.
    pub fn or_prebuilt(self, build: &Build) -> Self {
        Self { prebuilt: prebuilt::own_prefix().and_then(|prefix| prebuilt::find(build, self.source, &prefix)), ..self }
    }

    pub fn export(&self, build: &Build, prefix: &Path) -> Result<PathBuf> {
        self.prepare(build)?;
        prebuilt::export(build, self.source, self.folders().map(|(_, folder)| folder), prefix)
    }

    /// Where each crate is once it is [prepared](Self::prepare). A folder's name covers all that it is made from.
    pub fn folders(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        self.parts.iter().map(|(name, entry)| (*name, self.prebuilt.as_ref().unwrap_or(&entry.path).as_path()))
    }

    pub fn prepare(&self, build: &Build) -> Result<()> {
        let missing = || self.parts.iter().filter(|(_, entry)| !entry.is_intact()).collect::<Vec<_>>();
        if self.prebuilt.is_some() || missing().is_empty() {
            return Ok(());
        }
        let workshop = &self.workshop.path;
        let _lock = self.lock(build)?;
        let missing = missing();
        let names: Vec<_> = missing.iter().map(|(name, _)| *name).collect();
        let what = match names[..] {
            [] => return Ok(()),
            [CORE_CRATE, ..] => "the runtime".to_owned(),
            _ => format!("more of the runtime ({})", names.join(", ").replace("ophid-", "")),
        };
        build.console.status(if missing.iter().any(|(_, entry)| entry.path.exists()) {
            format!("Building {what} again: the copy in the cache is damaged")
        } else {
            format!("Building {what}. This happens once: later builds take it from the cache")
        });
        self.project.write(workshop)?;

        // Cargo recovers from a build that was killed, which leaves no seal, but it trusts the files of a finished one.
        let target = workshop.join("target");
        match seal::state(&target) {
            State::Intact => seal::lift(&target),
            State::Broken => cache::remove(&target),
            State::Absent => Ok(()),
        }
        .cannot("write in", &target)?;
        // All at once, to keep every core busy. Asking again for each one only lists its libraries.
        cargo::build_libraries(build, workshop, &target, &names)?;
        for (name, entry) in missing {
            self.store(build, name, entry, cargo::build_libraries(build, workshop, &target, &[name])?)?;
        }
        seal::apply(&target).cannot("write in", &target)
    }

    fn store(&self, build: &Build, name: &str, entry: &Entry, libraries: Vec<PathBuf>) -> Result<()> {
        let built = build.cache.scratch()?;
        for library in libraries {
            let file = library.file_name().unwrap_or_default().to_string_lossy();
            // Cargo leaves out the hash only for the crate that it was asked for.
            let file = match (file.split_once('-'), file.rsplit_once('.')) {
                (Some((stem, _)), Some((_, kind @ ("rlib" | "rmeta")))) if stem.starts_with("libophid") => {
                    format!("{stem}.{kind}")
                }
                _ => file.into_owned(),
            };
            if name == CORE_CRATE || !self.parts[0].1.path.join(&file).exists() {
                let copy = built.path().join(file);
                fs::copy(&library, &copy).cannot("write", &copy)?;
            }
        }
        entry.fill(built)
    }

    /// What `cargo metadata` says about all of the runtime.
    pub fn metadata(&self, build: &Build) -> Result<serde_json::Value> {
        let _lock = self.lock(build)?;
        self.project.write(&self.workshop.path)?;
        cargo::metadata(build, &self.workshop.path)
    }

    fn lock(&self, build: &Build) -> Result<fs::File> {
        cache::lock(&self.workshop.path, "Waiting for another build of the runtime", build.console)
    }
}
