//! Decides which faults in the import graph stop a build, and puts them into words.

use ophid_frontend::hir::Reach;

use super::graph::{Graph, Missing, Need};
use super::standard;
use crate::diagnostic::{Diagnostic, Severity};

pub fn diagnostics(graph: &Graph) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    let makes_modules = graph.nodes.iter().any(|node| may_make_modules(&node.source.text));
    for node in &graph.nodes {
        if let Err(fault) = &node.source.hir {
            let mut diagnostic = fault.diagnostic.clone();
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
                _ => Severity::Warning,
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

/// Such a program may import a module that has no file.
fn may_make_modules(text: &str) -> bool {
    text.contains("sys.modules") || text.contains("sys.meta_path")
}

fn describe(cause: &Missing, severity: Severity) -> Diagnostic {
    let say = |message: &str| Diagnostic::new(severity, message);
    match cause {
        Missing::Module(name) => {
            let stem = name.replace('.', "/");
            say(&format!("no module named `{name}`"))
                .note(format!("there is no `{stem}.py` or `{stem}/` in the script's folder"))
                .hint("put it there, or catch ImportError if the program can do without it")
        }
        Missing::Standard { name, hides } => {
            let provided: Vec<_> = standard::provided_names().collect();
            let diagnostic = say(&format!("the standard module `{name}` is not available in this release"))
                .note(format!("the available ones are {}", provided.join(", ")));
            match hides {
                Some(path) => {
                    diagnostic.hint(format!("if you meant `{path}`, rename it: the standard module comes first"))
                }
                None => diagnostic,
            }
        }
        Missing::NotAPackage { name, parent } => say(&format!("no module named `{name}`: `{parent}` is not a package")),
        Missing::NoParentPackage => say("attempted relative import with no known parent package")
            .hint("import a module in the script's folder by its name alone, without the dot"),
        Missing::BeyondTopLevel => say("attempted relative import beyond top-level package")
            .hint("import the module by its full name, without the leading dots"),
    }
}
