//! The compiled runtime: a cache entry with every library that a program links against.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use ophid_compiler::emit::RustFile;

use super::{Build, cargo};
use crate::cache::seal::{self, State};
use crate::cache::{self, Entry, Shelf};
use crate::project::Project;
use crate::{Context, Result};

/// Cargo wants a package to have a source file, though only the dependencies of this one are built.
static NO_PROGRAM: LazyLock<[RustFile; 1]> =
    LazyLock::new(|| [RustFile { path: "main.rs".to_owned(), content: "fn main() {}\n".into() }]);

pub struct Runtime {
    project: Project<'static>,
    workshop: Entry,
    libraries: Entry,
}

impl Runtime {
    pub fn new(build: &Build) -> Self {
        let project = Project::new("program".as_ref(), &*NO_PROGRAM);
        let setting = (&build.tools.identity, build.profile.cargo_settings());
        let workshop = build.cache.entry(Shelf::WORKSHOPS, setting);
        let libraries = build.cache.entry(Shelf::RUNTIMES, (setting, &project));
        Self { project, workshop, libraries }
    }

    /// Where the libraries are once they are [prepared](Self::prepare). Its name covers all that they are made from.
    pub fn folder(&self) -> &Path {
        &self.libraries.path
    }

    pub fn prepare(&self, build: &Build) -> Result<()> {
        if self.libraries.is_intact() {
            return Ok(());
        }
        let workshop = &self.workshop.path;
        let _lock = cache::lock(workshop, "Waiting for another build of the runtime", build.console)?;
        if self.libraries.is_intact() {
            return Ok(());
        }
        build.console.status(if self.folder().exists() {
            "Building the runtime again: the copy in the cache is damaged"
        } else {
            "Building the runtime. This happens once: later builds take it from the cache"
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
        let libraries = cargo::build_libraries(build, workshop, &target)?;
        seal::apply(&target).cannot("write in", &target)?;

        let built = build.cache.scratch()?;
        for library in libraries {
            let copy = built.path().join(library.file_name().unwrap_or_default());
            fs::copy(&library, &copy).cannot("write", &copy)?;
        }
        self.libraries.fill(built)
    }
}
