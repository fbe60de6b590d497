//! Works out which programs a command is about, and the options for each.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ophid_bundle::diagnostic::{Diagnostic, Severity};
use ophid_bundle::imports::{Script, System};
use ophid_bundle::profiles;

use crate::Result;
use crate::arguments::Start;
use crate::console::Console;
use crate::metadata::inline::Inline;
use crate::metadata::pyproject::{self, Pyproject};
use crate::metadata::settings::Choices;
use crate::metadata::shown;
use crate::metadata::workspace::Workspace;

/// Where an executable goes when something else has its name, as its package's folder often does.
const SECOND_PLACE: &str = "dist";

pub struct Job {
    pub script: Script,
    pub choices: Choices,
    pub inline: Option<Inline>,
    pub workspace: Option<Rc<Workspace>>,
    pub origin: Origin,
    /// Whether the output, if one is chosen, is a folder for executables.
    has_output_folder: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    File,
    Folder,
    /// `-m` or `--entry`.
    Module,
    /// One of a project's scripts.
    Project,
}

impl Job {
    /// There is at least one.
    pub fn all(start: &Start, given: &Choices, console: &Console) -> Result<Vec<Self>> {
        let planner = Planner { given, console };
        let Some(path) = &start.script else {
            return match (Workspace::around(Path::new(""))?.map(Rc::new), start.is_empty()) {
                (workspace, false) => Ok(vec![planner.in_project(start.locate()?, Origin::Module, workspace)?]),
                (Some(workspace), true) => planner.whole_project(&workspace),
                (None, true) => Start::demand(),
            };
        };
        let mut names = String::new();
        // A script's name comes before a file's, since that file is likely to be its executable.
        if let Some(name) = path.to_str().filter(|it| !it.contains('/') && !it.ends_with(".py"))
            && let Some(workspace) = Workspace::around(Path::new(""))?.map(Rc::new)
        {
            if let Some(project) = workspace.members.iter().find(|it| it.scripts().contains_key(name)) {
                return Ok(vec![planner.project_script(&workspace, project, name, false)?]);
            }
            names = listed(workspace.members.iter().flat_map(|it| it.scripts().into_keys()));
        }
        if path.join(pyproject::FILE).is_file()
            && !path.join("__main__.py").exists()
            && let Some(workspace) = Workspace::around(path)?
        {
            return planner.whole_project(&Rc::new(workspace));
        }
        let with_names = |error: Diagnostic| error.note(format!("the project's scripts are {names}"));
        Ok(vec![planner.file(path).map_err(|it| if names.is_empty() || path.is_file() { it } else { with_names(it) })?])
    }

    pub fn only(start: &Start, given: &Choices, console: &Console) -> Result<Self> {
        <[Self; 1]>::try_from(Self::all(start, given, console)?).map(|[job]| job).map_err(|jobs| {
            let names = listed(jobs.iter().filter_map(|job| job.script.name.to_str()));
            Diagnostic::error("the project has several scripts").hint(format!("name one of {names}"))
        })
    }

    /// The profile that it is given, or else where one is looked for.
    pub fn profile(&self) -> PathBuf {
        let beside = || self.script.folder.join(Path::new(&self.script.name).with_added_extension(profiles::EXTENSION));
        self.choices.contents.profile.clone().unwrap_or_else(beside)
    }

    /// Where its executable goes.
    pub fn output(&self) -> PathBuf {
        let is_for_windows = self.choices.options.platform().system == System::Windows;
        let with_ending = |path: &Path| {
            // A folder or a source file keeps its name, and so is refused.
            let is_kept =
                path.extension().is_some_and(|end| ["exe", "py", "pyw"].iter().any(|it| end.eq_ignore_ascii_case(it)))
                    || path.as_os_str().as_encoded_bytes().ends_with(b"/");
            if is_for_windows && !is_kept { path.with_added_extension("exe") } else { path.into() }
        };
        let name = &with_ending(self.script.name.as_ref());
        let here = Path::new(".").join(name);
        match (&self.choices.output, self.origin) {
            (Some(path), _) if self.has_output_folder => path.join(name),
            (Some(path), _) => with_ending(path),
            (None, Origin::Project) if here.exists() && !is_executable(&here) => Path::new(SECOND_PLACE).join(name),
            (None, Origin::Folder | Origin::Module) if here.is_dir() => Path::new(SECOND_PLACE).join(name),
            (None, _) => here,
        }
    }
}

struct Planner<'a> {
    given: &'a Choices,
    console: &'a Console,
}

impl Planner<'_> {
    /// The script's own settings come before the project's.
    fn job(&self, script: Script, origin: Origin, inline: Option<Inline>, project: Option<&Pyproject>) -> Result<Job> {
        let own = inline.iter().map(|it| (&it.fields.tool.ophid, &script.folder));
        let mut choices = self.given.clone();
        for (settings, folder) in own.chain(project.map(|it| (it.settings(), &it.folder))) {
            self.console.prefer(settings.verbosity());
            choices = settings.complete(choices, folder);
        }
        let is_set = self.given.output.is_none();
        let has_output_folder = is_set && project.is_some_and(|it| it.scripts().len() > 1)
            || (is_set || origin == Origin::Project) && choices.output.as_deref().is_some_and(is_folder);
        inline.iter().try_for_each(|it| it.check_python(choices.contents.is_python2()))?;
        Ok(Job { script, choices, inline, workspace: None, origin, has_output_folder })
    }

    /// A script with inline metadata is no part of the project around it.
    fn file(&self, path: &Path) -> Result<Job> {
        let script = Script::locate(path)?;
        let origin = if path.is_dir() { Origin::Folder } else { Origin::File };
        let Some(inline) = Inline::read(&script.file)? else {
            let workspace = Workspace::around(&script.folder)?.map(Rc::new);
            return self.in_project(script, origin, workspace);
        };
        self.job(script, origin, Some(inline), None)
    }

    /// For a program that the project does not list, and so may not mean its `requires-python` for.
    fn in_project(&self, script: Script, origin: Origin, workspace: Option<Rc<Workspace>>) -> Result<Job> {
        let project = workspace.as_deref().map(Workspace::project);
        let job = self.job(script, origin, None, project)?;
        if let Some(Err(warning)) =
            project.map(|it| it.check_python(job.choices.contents.is_python2(), Severity::Warning))
        {
            self.console.report(&warning);
        }
        Ok(Job { workspace, ..job })
    }

    fn project_script(
        &self,
        workspace: &Rc<Workspace>,
        project: &Pyproject,
        name: &str,
        is_one_of_many: bool,
    ) -> Result<Job> {
        let mut script = project.script(name)?;
        script.folder = shown(&project.folder);
        let job = self.job(script, Origin::Project, None, Some(project))?;
        project.check_python(job.choices.contents.is_python2(), Severity::Error)?;
        Ok(Job {
            has_output_folder: job.has_output_folder || is_one_of_many,
            workspace: Some(workspace.clone()),
            ..job
        })
    }

    /// What its settings start from; else its scripts; else, at the root of a workspace, those of the members.
    fn whole_project(&self, workspace: &Rc<Workspace>) -> Result<Vec<Job>> {
        let project = workspace.project();
        if let Some(job) = self.configured_start(project)? {
            return Ok(vec![Job { workspace: Some(workspace.clone()), ..job }]);
        }
        let is_for_all = project.scripts().is_empty() && project.folder == workspace.root;
        let projects = if is_for_all { &workspace.members[..] } else { &workspace.members[..1] };
        let scripts: Vec<_> =
            projects.iter().flat_map(|it| it.scripts().into_keys().map(move |name| (it, name))).collect();
        if scripts.is_empty() {
            return Err(Diagnostic::error(format!("`{}` lists no scripts", project.document.file.display())).hint(
                "name a Python file, or add a line such as `shop = \"shop.cli:main\"` under `[project.scripts]`",
            ));
        }
        if let Some((_, name)) = scripts.iter().find(|(_, name)| scripts.iter().filter(|it| it.1 == *name).count() > 1)
        {
            return Err(Diagnostic::error(format!("several members of the workspace have a script `{name}`"))
                .hint("give the folder of one of them"));
        }
        scripts.iter().map(|(project, name)| self.project_script(workspace, project, name, scripts.len() > 1)).collect()
    }

    fn configured_start(&self, project: &Pyproject) -> Result<Option<Job>> {
        let (settings, folder) = (project.settings(), shown(&project.folder));
        let Some(key) = settings.starts().next() else { return Ok(None) };
        let [script, module, entry] =
            [&settings.script, &settings.module, &settings.entry].map(|it| it.clone().map(|it| it.into_inner()));
        let start = Start { script: script.map(|it| folder.join(it)), module, entry };
        let mut script =
            start.locate().map_err(|it| it.at(&project.document.file, &project.document.text, &key.span()))?;
        let inline = if script.is_file() { Inline::read(&script.file)? } else { None };
        let origin = match &start.script {
            Some(path) if path.is_dir() => Origin::Folder,
            Some(_) => Origin::File,
            None => {
                script.folder = folder;
                Origin::Module
            }
        };
        let job = self.job(script, origin, inline, Some(project))?;
        project.check_python(job.choices.contents.is_python2(), Severity::Error)?;
        Ok(Some(job))
    }
}

fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/")
}

fn is_executable(file: &Path) -> bool {
    let mut start = [0; 4];
    let is_read = file.is_file() && File::open(file).and_then(|mut it| it.read_exact(&mut start)).is_ok();
    // ELF, Mach-O and PE.
    is_read && matches!(start, [0x7f, b'E', b'L', b'F'] | [0xcf, 0xfa, 0xed, 0xfe] | [b'M', b'Z', ..])
}
