//! What a program carries, in words.

use std::collections::BTreeSet;

use ophid_compiler::imports::Inventory;
use ophid_compiler::program::{Folder, Program};

const WIDTH: usize = 100;

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// For the line that ends a build.
pub fn brief(inventory: &Inventory) -> String {
    let data = inventory.data.iter().filter(|file| !file.path.contains("-info/")).count();
    let counts = [(inventory.modules.len(), "module"), (inventory.distributions.len(), "package"), (data, "data file")];
    counts.iter().filter(|(number, _)| *number > 0).map(|(number, noun)| count(*number, noun) + ", ").collect()
}

pub fn native_modules(program: &Program) -> Vec<String> {
    program.native_modules.iter().map(|module| module.name.clone()).collect()
}

/// For `ophid check`.
pub fn full(inventory: &Inventory, native: Vec<String>) -> String {
    let modules = || inventory.modules.iter();
    let top_levels = |folder| {
        let names =
            modules().filter(|(found, is_rust)| found.folder == folder && !is_rust).map(|(found, _)| &found.name);
        names.filter_map(|name| name.split('.').next()).map(Into::into).collect::<BTreeSet<_>>().into_iter().collect()
    };
    let data = |folder| inventory.data.iter().filter(move |file| file.folder == folder);
    let in_libraries = Some(data(Folder::Packages).count()).filter(|number| *number > 0);
    let sections: [(&str, Vec<String>); 7] = [
        ("Compiled to Rust", modules().filter(|(_, is_rust)| *is_rust).map(|(found, _)| found.path.clone()).collect()),
        ("Data", data(Folder::Program).map(|file| file.path.clone()).collect()),
        ("Packages", inventory.distributions.iter().map(|it| format!("{} {}", it.name, it.version)).collect()),
        ("Third-party modules, as bytecode", top_levels(Folder::Packages)),
        ("Their data and metadata", in_libraries.map(|number| count(number, "file")).into_iter().collect()),
        ("Standard modules, as bytecode", top_levels(Folder::Standard)),
        ("Standard modules, native", native),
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
