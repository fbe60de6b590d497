//! Decides which faults in the import graph stop a build, and puts them into words.

use std::collections::{BTreeMap, BTreeSet};

use ophid_frontend::hir::Reach;

use super::extension::Obstacle;
use super::graph::{Graph, Missing, Need, Node, Unresolved};
use super::{DataFile, Options, Script, System, data, python2, standard};
use crate::diagnostic::{Diagnostic, Severity};
use crate::program::Folder;

pub struct Report {
    pub diagnostics: Vec<Diagnostic>,
    /// For `--verbose`.
    pub remarks: Vec<String>,
}

/// A folder or a module that the user named, and that is not there.
pub fn about_options(graph: &Graph, options: &Options) -> Vec<Diagnostic> {
    let unreadable = |path: &std::path::PathBuf| Some(Diagnostic::io("read the folder", path, &path.read_dir().err()?));
    let mut diagnostics: Vec<_> = options.paths.iter().filter_map(unreadable).collect();
    for name in &graph.unknown {
        diagnostics.push(Diagnostic::error(format!("`--include-module {name}`: there is no such module")));
    }
    for name in options.native_names().filter(|name| graph.nodes.iter().all(|node| node.source.found.name != **name)) {
        let message = format!("`--native {name}`: the program imports no Python module of that name");
        diagnostics.push(Diagnostic::new(Severity::Warning, message));
    }
    diagnostics
}

/// Of the files and folders that the program's strings name, those that it does not carry.
pub fn about_data(graph: &Graph, script: &Script, named: &BTreeSet<String>, data: &[DataFile]) -> Option<Diagnostic> {
    let modules = graph.nodes.iter().map(|node| (node.source.found.folder, &node.source.found.path));
    let files = modules.chain(data.iter().map(|file| (file.folder, &file.path)));
    let carried: Vec<_> = files.filter(|(folder, _)| *folder == Folder::Program).map(|(_, path)| path).collect();
    let is_within = |outer: &str, inner: &str| std::path::Path::new(inner).starts_with(outer);
    let mut missing: Vec<&String> = Vec::new();
    for place in named.iter().filter(|place| !carried.iter().any(|path| is_within(place, path))) {
        let has_files = || data::included(&script.folder.join(place), &script.folder).is_ok_and(|it| !it.is_empty());
        // The file with the program's name is its executable, from the last build.
        if !missing.iter().any(|outer| is_within(outer, place)) && script.name != **place && has_files() {
            missing.push(place);
        }
    }
    let add = |warning: Diagnostic, place: &&String| {
        warning.hint(format!("`--include-data {}` embeds `{place}`", script.folder.join(place).display()))
    };
    let warning = Diagnostic::new(Severity::Warning, "the program names files that are not embedded")
        .note("a file that is not embedded is looked for beside the executable");
    (!missing.is_empty()).then(|| missing.iter().fold(warning, add))
}

/// The failures that have one cause, such as a distribution's C extensions, share one diagnostic.
pub fn about_imports(graph: &Graph) -> Report {
    let (mut diagnostics, mut remarks) = (Vec::new(), BTreeSet::new());
    let mut failures: BTreeMap<_, Vec<(usize, &Unresolved)>> = BTreeMap::new();
    let nodes = || graph.nodes.iter().enumerate().filter(|(_, node)| !node.source.found.is_standard());
    let makes_modules = nodes().any(|(_, node)| may_make_modules(&node.source.text));
    let may_appear = |cause: &Missing| makes_modules && may_be_supplied(graph, cause);
    for (index, node) in nodes() {
        if let Some(mut diagnostic) = node.source.fault.clone().filter(|_| node.source.found.is_own()) {
            if node.need == Need::Bundled {
                diagnostic.severity = Severity::Warning;
                diagnostic = diagnostic.note("no import statement leads to this module; it raises if it is imported");
            }
            diagnostics.push(diagnostic);
        }
        for failure in &node.unresolved {
            match severity(node, failure, graph.options.platform.system, || may_appear(&failure.cause)) {
                Some(severity) => {
                    let key = (severity == Severity::Error, culprit(graph, index, failure));
                    failures.entry(key).or_default().push((index, failure));
                }
                None => remarks.extend(
                    name(&failure.cause)
                        .map(|name| format!("{} raises ImportError if it imports {name}", node.source.found.name)),
                ),
            }
        }
    }
    let mut groups: Vec<_> = failures.into_iter().collect();
    groups.sort_by_key(|(_, group)| (group[0].0, group[0].1.import.span.start));
    for ((is_error, _), group) in groups {
        let (severity, (index, failure)) = (if is_error { Severity::Error } else { Severity::Warning }, group[0]);
        let node = &graph.nodes[index];
        let mut diagnostic =
            node.source.locate(describe(&failure.cause, severity, node.source.found.is_python2), &failure.import.span);
        if let Missing::Extension { file, .. } = &failure.cause
            && let Some(owner) = graph.owner(file)
        {
            diagnostic = diagnostic.note(format!("it is part of {} {}", owner.name, owner.version));
        }
        if index != 0 && node.need > Need::Bundled {
            diagnostic = diagnostic.note(format!("imported through {}", chain(graph, index)));
        }
        if !is_error {
            let unless =
                if may_appear(&failure.cause) { ", unless the program supplies the module itself" } else { "" };
            diagnostic = diagnostic.note(format!("this import raises ImportError if it runs{unless}"));
        }
        diagnostics.push(match group.len() - 1 {
            0 => diagnostic,
            1 => diagnostic.note("one more import fails for the same reason"),
            more => diagnostic.note(format!("{more} more imports fail for the same reason")),
        });
    }
    Report { diagnostics, remarks: remarks.into_iter().collect() }
}

/// `None` if the failure is not worth a warning.
fn severity(importer: &Node, failure: &Unresolved, system: System, may_appear: impl Fn() -> bool) -> Option<Severity> {
    let is_probe =
        |other: &Unresolved| other.import.reach == Reach::Guarded && name(&other.cause) == name(&failure.cause);
    match (failure.import.reach, importer.need, &failure.cause) {
        (Reach::Always, Need::Certain, _) if !may_appear() => Some(Severity::Error),
        (.., Missing::Make(_)) => Some(Severity::Warning),
        (Reach::Guarded, ..) => None,
        (.., Missing::Excluded(_)) => None,
        // The module has found out whether the import works.
        (Reach::Sometimes, ..) if importer.unresolved.iter().any(is_probe) => None,
        (.., Missing::Standard { name, .. } | Missing::Adapter(name))
            if standard::is_for_other_system(name, system) =>
        {
            None
        }
        _ if importer.source.found.is_own() => Some(Severity::Warning),
        // What else a library lacks, it would lack under CPython too.
        (
            _,
            Need::Possible | Need::Certain,
            Missing::Extension { .. } | Missing::Standard { .. } | Missing::Adapter(_),
        ) => Some(Severity::Warning),
        _ => None,
    }
}

fn name(cause: &Missing) -> Option<&str> {
    match cause {
        Missing::Module(name)
        | Missing::Standard { name, .. }
        | Missing::NotAPackage { name, .. }
        | Missing::Extension { name, .. }
        | Missing::Adapter(name)
        | Missing::Make(name)
        | Missing::Excluded(name) => Some(name),
        Missing::NoParentPackage | Missing::BeyondTopLevel => None,
    }
}

/// The distribution or package that cannot work. In the program's own code, the module that is missing.
fn culprit(graph: &Graph, importer: usize, failure: &Unresolved) -> String {
    let found = &graph.nodes[importer].source.found;
    let (module, file) = match &failure.cause {
        Missing::Extension { name, file, .. } => (name, Some(file.clone())),
        _ if !found.is_own() => (&found.name, found.file()),
        cause => return name(cause).map_or_else(|| format!("{importer}:{:?}", failure.import.span), Into::into),
    };
    let owner = file.and_then(|file| graph.owner(&file));
    owner.map_or(module.split('.').next().unwrap_or_default(), |owner| &owner.name).to_owned()
}

/// The imports that lead from the script to a module.
fn chain(graph: &Graph, node: usize) -> String {
    let importers = std::iter::successors(Some(node), |&node| (node != 0).then(|| graph.nodes[node].importer));
    let name = |node: usize| match &graph.nodes[node].source {
        script if node == 0 => script.shown().display().to_string(),
        module => module.found.name.clone(),
    };
    let mut names: Vec<_> = importers.take(graph.nodes.len()).map(name).collect();
    names.reverse();
    names.join(" -> ")
}

/// A library that fills `sys.modules` does so for names beneath its own.
fn may_be_supplied(graph: &Graph, cause: &Missing) -> bool {
    let by_program = || graph.nodes.iter().any(|it| it.source.found.is_own() && may_make_modules(&it.source.text));
    match cause {
        Missing::Module(name) => name.contains('.') || by_program(),
        Missing::NotAPackage { .. } => true,
        _ => false,
    }
}

/// Such a program may import a module that has no file, or one that it finds when it runs.
fn may_make_modules(text: &str) -> bool {
    ["sys.modules", "sys.meta_path", "sys.path"].iter().any(|name| text.contains(name))
}

pub fn describe(cause: &Missing, severity: Severity, is_python2: bool) -> Diagnostic {
    let say = |message: &str| Diagnostic::new(severity, message);
    match cause {
        Missing::Module(name) => {
            let stem = name.replace('.', "/");
            let package = if is_python2 { "__init__.py" } else { "" };
            let mut diagnostic = say(&format!("no module named `{name}`"))
                .note(format!("there is no `{stem}.py` or `{stem}/{package}` in the script's folder or a library's"));
            if !is_python2 && python2::is_standard(name) && python2::has_adapter(name) {
                diagnostic =
                    diagnostic.hint("it is a standard module of Python 2, and `--python 2` builds such a program");
            }
            diagnostic
                .hint("install it in the virtual environment, or name its folder with `--path DIR`")
                .hint("catch ImportError if the program can do without it")
        }
        Missing::Adapter(name) => say(&format!("Python 2's standard module `{name}` is not provided"))
            .hint("put a copy of it beside the script, or catch ImportError if the program can do without it"),
        Missing::Standard { name, hides } => {
            let diagnostic = say(&format!("the standard module `{name}` is not available"));
            match hides {
                Some(path) => {
                    diagnostic.hint(format!("if you meant `{path}`, rename it: the standard module comes first"))
                }
                None => diagnostic,
            }
        }
        Missing::Extension { name, file, obstacle } => {
            let (reason, hint) = explain(obstacle);
            say(&format!("the C extension `{name}` {reason}"))
                .note(format!("it is `{}`", file.strip_prefix(".").unwrap_or(file).display()))
                .hint(hint)
        }
        Missing::Make(name) => {
            say(&format!("`{name}` is left out, because building libffi needs `make`")).hint("install `make`")
        }
        Missing::Excluded(name) => say(&format!("`--exclude-module` leaves out `{name}`")),
        Missing::NotAPackage { name, parent } => say(&format!("no module named `{name}`: `{parent}` is not a package")),
        Missing::NoParentPackage => say("attempted relative import with no known parent package")
            .hint("import a module in the script's folder by its name alone, without the dot"),
        Missing::BeyondTopLevel => say("attempted relative import beyond top-level package")
            .hint("import the module by its full name, without the leading dots"),
    }
}

/// What is wrong with an extension, and what to do about it.
fn explain(obstacle: &Obstacle) -> (String, &'static str) {
    const REPLACE: &str = "use another package in its place";
    const INSTALL: &str = "install the wheels for Python 3.14 on the target: in an environment from `uv venv --python 3.14`, \
        or with `pip install --target DIR --python-version 3.14 --only-binary :all: PACKAGE` and `--path DIR`";
    match obstacle {
        Obstacle::Static => ("cannot be loaded by a static executable".into(), "build without `--static`, for glibc"),
        Obstacle::OtherPython => ("was built for another Python than 3.14".into(), INSTALL),
        Obstacle::OtherMachine => ("was built for another machine or system".into(), INSTALL),
        Obstacle::Target => ("cannot be loaded on this target: only Linux is supported".into(), REPLACE),
        Obstacle::Python2 => ("cannot be loaded by a Python 2 program".into(), REPLACE),
        Obstacle::Greenlet => ("switches the stacks of CPython's evaluator, which ophid does not have".into(), REPLACE),
        Obstacle::Symbols(names) => {
            (format!("needs what ophid lacks of CPython's C API: {}", names.join(", ")), REPLACE)
        }
        Obstacle::Unreadable(error) => (format!("cannot be read: {error}"), "check the file's permissions"),
    }
}
