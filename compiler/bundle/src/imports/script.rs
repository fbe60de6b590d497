//! What a program starts from: a file, a module or a function.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use ophid_frontend::Outline;

use super::finder::Finder;
use super::source::Source;
use super::{Inventory, Options, installed};
use crate::diagnostic::Diagnostic;
use crate::program::ModuleKind;

/// A module that has one of these names may get attributes that no statement binds.
const OPEN_NAMES: [&str; 10] = [
    "__class__",
    "__dict__",
    "__getattr__",
    "exec",
    "f_globals",
    "global_enum",
    "globals",
    "locals",
    "modules",
    "vars",
];

#[derive(Clone, Debug)]
pub struct Script {
    /// Spelled as the user did, for messages.
    pub file: PathBuf,
    /// Where its imports are looked for: CPython's `sys.path[0]`. Empty for the current folder.
    pub folder: PathBuf,
    /// What to call the program: the file's stem, or the name of the folder or module.
    pub name: OsString,
    pub(super) start: Start,
    /// The module that `--entry` names, and the member of it.
    entry: Option<(String, String)>,
}

#[derive(Clone, Debug)]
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
            return Ok(Self {
                file,
                folder: path.to_owned(),
                name: name.unwrap_or_else(|| "main".into()),
                start,
                entry: None,
            });
        }
        // As in CPython, the imports of a linked script are beside the file that it leads to.
        let folder = if path.is_symlink() { real() } else { path.to_owned() }.with_file_name("");
        Ok(Self {
            file: path.to_owned(),
            folder,
            name: path.file_stem().unwrap_or_default().to_owned(),
            start,
            entry: None,
        })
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
        Ok(Self {
            entry: Some((module.into(), member.into())),
            ..Self::in_current_folder(entry, module, Start::Text(text))
        })
    }

    fn in_current_folder(shown: &str, module: &str, start: Start) -> Self {
        let name = module.split('.').next().unwrap_or_default().into();
        Self { file: shown.into(), folder: PathBuf::new(), name, start, entry: None }
    }

    /// Whether `file` is a real one.
    pub fn is_file(&self) -> bool {
        matches!(self.start, Start::File)
    }

    /// For an installed command, which cannot import what only lies in the project's folder, such as its tests.
    pub fn move_beside_its_package(&mut self, options: &Options) {
        let Some((module, _)) = &self.entry else { return };
        let candidates =
            Finder::new(&self.folder, options).candidates(module.split('.').next().unwrap_or_default(), None);
        let own = candidates
            .into_iter()
            .filter(|found| found.is_own())
            .min_by_key(|it| (it.kind == ModuleKind::NamespacePackage, it.root.as_ref() == Some(&self.folder)));
        if let Some(root) = own.and_then(|found| found.root) {
            let current = std::env::current_dir().unwrap_or_default();
            self.folder = root.strip_prefix(current).unwrap_or(&root).to_owned();
        }
    }

    /// The folder within which an included file keeps its place: that of the packages that it lies among.
    pub(super) fn home_of(&self, included: &Path, options: &Options) -> PathBuf {
        let (real, roots) =
            (fs::canonicalize(included).unwrap_or_default(), installed::roots(&options.paths, &options.source_trees));
        let own = roots.into_iter().filter(|root| root.project.is_some() && root.only.is_none() && !self.is_file());
        let holds = |folder: &PathBuf| fs::canonicalize(folder).is_ok_and(|it| real.starts_with(it));
        own.map(|root| root.path).filter(holds).max().unwrap_or_else(|| self.folder.clone())
    }

    /// Fails if the function of an entry plainly does not exist.
    pub fn check_entry(&self, inventory: &Inventory) -> Result<(), Diagnostic> {
        let Some((module, member)) = &self.entry else { return Ok(()) };
        let modules = || inventory.modules.iter().map(|(found, _)| found);
        let Some(found) = modules().find(|found| found.name == *module) else { return Ok(()) };
        let source = Source::read(found.clone(), found.file());
        let Ok(outline) = ophid_frontend::outline(&source.text, ophid_frontend::Options::default()) else {
            return Ok(());
        };
        let mut words = source.text.split(|c: char| !c.is_alphanumeric() && c != '_');
        let is_open = words.any(|word| OPEN_NAMES.contains(&word)) || source.text.replace(' ', "").contains("import*");
        let is_set_elsewhere = || {
            let mut texts = modules().filter(|it| it.is_own()).filter_map(|it| fs::read_to_string(it.file()?).ok());
            texts.any(|text| text.contains("setattr(") || text.replace(' ', "").contains(&format!(".{member}=")))
        };
        let has_submodule = modules().any(|it| it.name == format!("{module}.{member}"));
        if is_open || has_submodule || binds(&outline, member, true) || is_set_elsewhere() {
            return Ok(());
        }
        let functions =
            outline.children.iter().filter(|it| it.kind == "TYPE_FUNCTION" && binds(&outline, &it.name, true));
        let functions: Vec<_> = functions.map(|it| format!("`{}`", it.name)).take(10).collect();
        let error = Diagnostic::error(format!("the module `{module}` has no function `{member}`")).note(format!(
            "the program starts from `{}`, and that module is `{}`",
            self.file.display(),
            source.shown().display()
        ));
        Err(if functions.is_empty() { error } else { error.hint(format!("it defines {}", functions.join(", "))) })
    }

    /// click and typer would call a program `python -m shop.shop`, which its users cannot type.
    pub(super) fn adapt(&self, library: &mut Source) {
        let is_click =
            library.found.name.ends_with("click.utils") && library.text.contains("def _detect_program_name(");
        if is_click && !library.found.is_python2 && matches!(self.start, Start::Module(_)) {
            library.text += include_str!("program_name.py");
        }
    }
}

/// Whether a scope, or one inside it, binds a global.
fn binds(scope: &Outline, name: &str, is_module: bool) -> bool {
    let kinds = if is_module { &["DEF_LOCAL", "DEF_IMPORT", "DEF_GLOBAL"][..] } else { &["DEF_GLOBAL"] };
    scope.names.iter().any(|it| it.name == name && it.uses.iter().any(|kind| kinds.contains(kind)))
        || scope.children.iter().any(|inner| binds(inner, name, false))
}
