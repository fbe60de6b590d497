//! The notices of everything that goes into a program's executable.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use ophid_bundle::imports::Inventory;
use ophid_bundle::program::Folder;
use serde_json::Value;

const OWN: &str = include_str!("../../../LICENSE-MIT");

/// Each text, with all that carry it.
#[derive(Default)]
pub struct Notices(BTreeMap<String, BTreeSet<String>>);

/// Which C library is linked into the executable, as a whole or in part.
#[derive(Clone, Copy)]
pub enum CLibrary {
    Shared,
    Glibc,
    Musl,
    MinGw,
}

impl Notices {
    /// `metadata` is cargo's, for a package that depends on every crate of the runtime.
    pub fn add(&mut self, inventory: &Inventory, runtime_crates: &[&str], metadata: &Value, c_library: CLibrary) {
        let mut add = |holder: String, text: &str| _ = self.0.entry(text.trim().to_owned()).or_default().insert(holder);
        add("ophid's runtime".to_owned(), OWN);
        let terms = &OWN[OWN.find("Permission").unwrap_or(0)..];
        add("Rust's standard library".to_owned(), &format!("Copyright (c) The Rust Project Contributors\n\n{terms}"));
        if inventory.modules.iter().any(|(found, _)| found.folder == Folder::Standard) {
            add("Python's standard library".to_owned(), ophid_bundle::LIBRARY_LICENCE);
        }
        match c_library {
            CLibrary::Shared => {}
            CLibrary::Glibc => {
                add(
                    "The GNU C Library".to_owned(),
                    "LGPL-2.1-or-later, which sets conditions on linking it statically.",
                );
            }
            CLibrary::Musl => {
                add("musl".to_owned(), &format!("Copyright (c) 2005-2020 Rich Felker, et al.\n\n{terms}"))
            }
            CLibrary::MinGw => add(
                "The MinGW-w64 runtime".to_owned(),
                "Its notices are in COPYING.MinGW-w64-runtime.txt, which comes with MinGW-w64.",
            ),
        }
        let mut add_folder = |holder: String, folder: &Path, depth, licence: &str| {
            let mut files = licence_files(folder, depth);
            // Where there is a choice, one is enough.
            let is_named = |file: &PathBuf, word| capital_name(file).contains(word);
            if !licence.contains(" AND ") && files.iter().any(|file| is_named(file, "MIT")) {
                files.retain(|file| !is_named(file, "APACHE") && !is_named(file, "UNLICENSE"));
            }
            let found: Vec<_> = files.iter().filter_map(|file| fs::read(file).ok()).collect();
            found.iter().for_each(|text| add(holder.clone(), &String::from_utf8_lossy(text)));
            if found.is_empty() {
                add(holder, &format!("Its licence is {licence}. It comes with no notice."));
            }
        };
        for package in linked(metadata, runtime_crates).into_iter().filter(|package| !package["source"].is_null()) {
            let field = |name: &str| package[name].as_str().unwrap_or("not stated");
            // A crate that wraps C has that library's notice further down.
            let depth = if package["links"].is_null() { 0 } else { 3 };
            let folder = Path::new(field("manifest_path")).with_file_name("");
            add_folder(format!("{} {}", field("name"), field("version")), &folder, depth, field("license"));
        }
        for it in &inventory.distributions {
            let licence = it.licence.as_deref().unwrap_or("not stated");
            add_folder(format!("{} {}", it.name, it.version), &it.site.join(&it.info), 4, licence);
        }
    }

    pub fn into_text(self) -> String {
        let section = |(text, holders): (String, BTreeSet<String>)| {
            format!("==== {} ====\n\n{text}\n", holders.into_iter().collect::<Vec<_>>().join(", "))
        };
        self.0.into_iter().map(section).collect::<BTreeSet<_>>().into_iter().collect::<Vec<_>>().join("\n")
    }
}

/// The packages whose code is in the executable: not macros, and not what only build scripts use.
fn linked<'a>(metadata: &'a Value, roots: &[&str]) -> Vec<&'a Value> {
    let items = |list: &'a Value| list.as_array().into_iter().flatten();
    let packages = || items(&metadata["packages"]);
    let mut found: Vec<_> = packages().filter(|package| roots.iter().any(|root| package["name"] == *root)).collect();
    let mut next = 0;
    while let Some(&package) = found.get(next) {
        next += 1;
        let node = items(&metadata["resolve"]["nodes"]).filter(|node| node["id"] == package["id"]);
        let is_normal = |link: &&'a Value| items(&link["dep_kinds"]).any(|kind| kind["kind"].is_null());
        for link in node.flat_map(|node| items(&node["deps"])).filter(is_normal) {
            let is_macro = |package: &'a Value| items(&package["targets"]).any(|it| it["kind"][0] == "proc-macro");
            let is_new = !found.iter().any(|known| known["id"] == link["pkg"]);
            found.extend(packages().find(|package| is_new && package["id"] == link["pkg"] && !is_macro(package)));
        }
    }
    found
}

fn licence_files(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let is_notice = |name: String| {
        ["LICEN", "UNLICENSE", "COPYING", "COPYRIGHT", "NOTICE"].iter().any(|start| name.starts_with(start))
    };
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.path().is_dir() {
            files.extend(depth.checked_sub(1).into_iter().flat_map(|depth| licence_files(&entry.path(), depth)));
        } else if is_notice(capital_name(&entry.path())) {
            files.push(entry.path());
        }
    }
    files
}

/// Packages differ in how they write these names: `LICENSE-APACHE`, `LICENSE-Apache`, `license.txt`.
fn capital_name(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().to_uppercase()
}
