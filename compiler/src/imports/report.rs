//! Decides which faults in the import graph stop a build, and puts them into words.

use std::collections::BTreeMap;

use ophid_frontend::hir::Reach;

use super::graph::{Graph, Missing, Need};
use super::{Found, Options, standard};
use crate::diagnostic::{Diagnostic, Severity};
use crate::program::Folder;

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

pub fn diagnostics(graph: &Graph) -> Vec<Diagnostic> {
    let (mut diagnostics, mut in_libraries) = (Vec::new(), BTreeMap::new());
    let is_standard = |found: &Found| found.folder == Folder::Standard && !found.is_own();
    let nodes = || graph.nodes.iter().enumerate().filter(|(_, node)| !is_standard(&node.source.found));
    let makes_modules = nodes().any(|(_, node)| may_make_modules(&node.source.text));
    for (index, node) in nodes() {
        let is_own = node.source.found.is_own();
        if let Some(mut diagnostic) = node.source.fault.clone().filter(|_| is_own) {
            if node.need == Need::Bundled {
                diagnostic.severity = Severity::Warning;
                diagnostic = diagnostic.note("no import statement leads to this module; it raises if it is imported");
            }
            diagnostics.push(diagnostic);
        }
        for import in &node.unresolved {
            let may_appear = makes_modules && may_be_supplied(graph, &import.cause);
            let severity = match (import.reach, node.need) {
                (Reach::Guarded, _) => continue,
                (Reach::Always, Need::Certain) if !may_appear => Severity::Error,
                _ if matches!(import.cause, Missing::Excluded(_)) => continue,
                _ if is_own => Severity::Warning,
                _ => {
                    if let Some(name) = missed_by_library(&import.cause).filter(|_| node.need >= Need::Possible) {
                        in_libraries.entry(name).or_insert_with(|| chain(graph, index));
                    }
                    continue;
                }
            };
            let mut diagnostic = node.source.locate(describe(&import.cause, severity), &import.span);
            if index != 0 && node.need > Need::Bundled {
                diagnostic = diagnostic.note(format!("imported through {}", chain(graph, index)));
            }
            if severity == Severity::Warning {
                let unless = if may_appear { ", unless the program supplies the module itself" } else { "" };
                diagnostic = diagnostic.note(format!("this import raises ImportError if it runs{unless}"));
            }
            diagnostics.push(diagnostic);
        }
    }
    // These are seldom the user's to mend, so they share one warning.
    if !in_libraries.is_empty() {
        let title = "libraries import modules that are missing; each import raises ImportError if it runs";
        let add = |warning: Diagnostic, (name, chain)| warning.note(format!("{name}, through {chain}"));
        diagnostics.push(in_libraries.into_iter().fold(Diagnostic::new(Severity::Warning, title), add));
    }
    diagnostics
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

/// `None` for what CPython on this system would lack too.
fn missed_by_library(cause: &Missing) -> Option<String> {
    match cause {
        Missing::Extension { name, .. } => Some(format!("`{name}` (a C extension)")),
        Missing::Standard { name, .. } if standard::is_for_other_system(name) => None,
        Missing::Module(name) | Missing::Standard { name, .. } => Some(format!("`{name}`")),
        _ => None,
    }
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

pub fn describe(cause: &Missing, severity: Severity) -> Diagnostic {
    let say = |message: &str| Diagnostic::new(severity, message);
    match cause {
        Missing::Module(name) => {
            let stem = name.replace('.', "/");
            say(&format!("no module named `{name}`"))
                .note(format!("there is no `{stem}.py` or `{stem}/` in the script's folder or a library's"))
                .hint("install it in the virtual environment, or name its folder with `--path DIR`")
                .hint("catch ImportError if the program can do without it")
        }
        Missing::Standard { name, hides } => {
            let diagnostic = say(&format!("the standard module `{name}` is not available"));
            match hides {
                Some(path) => {
                    diagnostic.hint(format!("if you meant `{path}`, rename it: the standard module comes first"))
                }
                None => diagnostic,
            }
        }
        Missing::Extension { name, file } => say(&format!("`{name}` is a C extension, which ophid cannot load"))
            .note(format!("it is `{}`", file.strip_prefix(".").unwrap_or(file).display()))
            .hint("use a pure-Python package in its place"),
        Missing::Excluded(name) => say(&format!("`--exclude-module` leaves out `{name}`")),
        Missing::NotAPackage { name, parent } => say(&format!("no module named `{name}`: `{parent}` is not a package")),
        Missing::NoParentPackage => say("attempted relative import with no known parent package")
            .hint("import a module in the script's folder by its name alone, without the dot"),
        Missing::BeyondTopLevel => say("attempted relative import beyond top-level package")
            .hint("import the module by its full name, without the leading dots"),
    }
}
