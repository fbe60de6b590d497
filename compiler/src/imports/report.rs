//! Decides which faults in the import graph stop a build, and puts them into words.

use ophid_frontend::hir::Reach;

use super::Options;
use super::graph::{Graph, Missing, Need};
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
    let mut diagnostics = Vec::new();
    let nodes = || graph.nodes.iter().filter(|node| node.source.found.folder != Folder::Standard);
    let makes_modules = nodes().any(|node| may_make_modules(&node.source.text));
    for node in nodes() {
        // A library's faults are seldom the user's to mend, so only those that stop the program are worth a word.
        let is_own = node.source.found.folder == Folder::Program;
        if let Some(mut diagnostic) = node.source.fault.clone().filter(|_| is_own) {
            if node.need == Need::Bundled {
                diagnostic.severity = Severity::Warning;
                diagnostic = diagnostic.note("no import statement leads to this module; it raises if it is imported");
            }
            diagnostics.push(diagnostic);
        }
        for import in &node.unresolved {
            let may_appear = makes_modules && matches!(import.cause, Missing::Module(_) | Missing::NotAPackage { .. });
            let severity = match (import.reach, node.need) {
                (Reach::Guarded, _) => continue,
                (Reach::Always, Need::Certain) if !may_appear => Severity::Error,
                _ if matches!(import.cause, Missing::Excluded(_)) => continue,
                _ if is_own => Severity::Warning,
                _ => continue,
            };
            let mut diagnostic = node.source.locate(describe(&import.cause, severity), &import.span);
            if severity == Severity::Warning {
                let unless = if may_appear { ", unless the program supplies the module itself" } else { "" };
                diagnostic = diagnostic.note(format!("this import raises ImportError if it runs{unless}"));
            }
            diagnostics.push(diagnostic);
        }
    }
    diagnostics
}

/// Such a program may import a module that has no file, or one that it finds when it runs.
fn may_make_modules(text: &str) -> bool {
    ["sys.modules", "sys.meta_path", "sys.path"].iter().any(|name| text.contains(name))
}

fn describe(cause: &Missing, severity: Severity) -> Diagnostic {
    let say = |message: &str| Diagnostic::new(severity, message);
    match cause {
        Missing::Module(name) => {
            let stem = name.replace('.', "/");
            say(&format!("no module named `{name}`"))
                .note(format!("there is no `{stem}.py` or `{stem}/` in the script's folder or a library's"))
                .hint("name its folder with `--path DIR`, or catch ImportError if the program can do without it")
        }
        Missing::Standard { name, hides } => {
            let diagnostic = say(&format!("the standard module `{name}` is not available in this release"));
            match hides {
                Some(path) => {
                    diagnostic.hint(format!("if you meant `{path}`, rename it: the standard module comes first"))
                }
                None => diagnostic,
            }
        }
        Missing::Excluded(name) => say(&format!("`--exclude-module` leaves out `{name}`")),
        Missing::NotAPackage { name, parent } => say(&format!("no module named `{name}`: `{parent}` is not a package")),
        Missing::NoParentPackage => say("attempted relative import with no known parent package")
            .hint("import a module in the script's folder by its name alone, without the dot"),
        Missing::BeyondTopLevel => say("attempted relative import beyond top-level package")
            .hint("import the module by its full name, without the leading dots"),
    }
}
