//! What a program carries, in words.

use std::collections::BTreeSet;

use ophid_bundle::imports::{Carried, Inventory};
use ophid_bundle::program::{Folder, Program};

const WIDTH: usize = 100;

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// For the line that ends a build.
pub fn brief(inventory: &Inventory) -> String {
    let data = inventory.data.iter().filter(|file| !file.path.contains("-info/")).count();
    let carried = |form| inventory.modules.iter().filter(|(_, carried)| *carried == form).count();
    let counted = |number, text: String| (number > 0).then_some(text);
    let (rust, bytecode, packages) =
        (carried(Carried::Rust), carried(Carried::Bytecode), inventory.distributions.len());
    let parts = [
        counted(rust, count(rust, "module") + " as Rust"),
        counted(bytecode, count(bytecode, "module") + " as bytecode"),
        counted(inventory.grafts, count(inventory.grafts, "hot function") + " of those as Rust"),
        counted(carried(Carried::Extension), count(carried(Carried::Extension), "C extension")),
        inventory.unbounded_by.as_ref().map(|_| "the whole standard library".to_owned()),
        counted(packages, count(packages, "package")),
        counted(data, count(data, "data file")),
    ];
    parts.into_iter().flatten().map(|part| part + ", ").collect()
}

pub fn native_modules(program: &Program) -> Vec<String> {
    program.native_modules.iter().map(|module| module.name.clone()).collect()
}

/// For `ophid check`.
pub fn full(inventory: &Inventory, native: Vec<String>) -> String {
    let modules = |form| inventory.modules.iter().filter(move |(_, carried)| *carried == form).map(|(found, _)| found);
    let top_levels = |folder| {
        let names = modules(Carried::Bytecode).filter(|found| found.folder == folder).map(|found| &found.name);
        names.filter_map(|name| name.split('.').next()).map(Into::into).collect::<BTreeSet<_>>().into_iter().collect()
    };
    let data = |folder| inventory.data.iter().filter(move |file| file.folder == folder);
    let in_libraries = Some(data(Folder::Packages).count()).filter(|number| *number > 0);
    let reason = |module| format!("`{module}` could import any of it; `--trim` leaves it out");
    let sections: [(&str, Vec<String>); 10] = [
        ("Compiled to Rust", modules(Carried::Rust).map(|found| found.path.clone()).collect()),
        ("Data", data(Folder::Program).map(|file| file.path.clone()).collect()),
        ("Packages", inventory.distributions.iter().map(|it| format!("{} {}", it.name, it.version)).collect()),
        ("Third-party modules, as bytecode", top_levels(Folder::Packages)),
        ("C extensions", modules(Carried::Extension).map(|found| found.name.clone()).collect()),
        ("Their data and metadata", in_libraries.map(|number| count(number, "file")).into_iter().collect()),
        ("Standard modules, as bytecode", top_levels(Folder::Standard)),
        ("Standard modules, native", native),
        ("The rest of the standard library", inventory.unbounded_by.iter().map(reason).collect()),
        ("Left out, unless `--include-module` names one", inventory.left_out.iter().map(|it| it.to_string()).collect()),
    ];
    let filled = sections.iter().filter(|(_, items)| !items.is_empty());
    filled.map(|(title, items)| format!("{title}:\n{}\n", wrapped(items))).collect()
}

fn wrapped(items: &[String]) -> String {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.len() + item.len() + 2 < WIDTH => *line += &format!(", {item}"),
            _ => lines.push(format!("  {item}")),
        }
    }
    lines.join(",\n")
}
