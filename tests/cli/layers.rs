//! The folders of each crate depend on each other in one direction only, as `docs/architecture.md` says.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The part of the runtime in which Python's objects are defined in terms of each other.
const OBJECT_MODEL: &str =
    "buffer cache call codecs dialect exceptions exec format import io memory modules object ops os types";

fn files(path: &Path) -> Vec<PathBuf> {
    let inside = |entries: fs::ReadDir| entries.flat_map(|entry| files(&entry.unwrap().path())).collect();
    fs::read_dir(path).map_or_else(|_| vec![path.to_owned()], inside)
}

/// The first word of each path that follows `crate::`.
fn mentions(text: &str) -> impl Iterator<Item = &str> {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let paths = text.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split(';').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.filter_map(move |path| path.trim_start().split(|character| !is_word(character)).next())
}

/// The folders and files directly under `source` that lie on a cycle.
fn entangled(source: &Path) -> BTreeSet<String> {
    let mut uses = BTreeMap::<String, BTreeSet<String>>::new();
    for part in fs::read_dir(source).unwrap().map(|entry| entry.unwrap().path()) {
        let name = part.file_stem().unwrap().to_str().unwrap();
        for file in files(&part).into_iter().filter(|file| !file.ends_with("tests.rs")) {
            let text = fs::read_to_string(file).unwrap_or_default();
            let others =
                mentions(text.split("#[cfg(test)]\nmod tests {").next().unwrap()).filter(|other| *other != name);
            uses.entry(name.to_owned()).or_default().extend(others.map(str::to_owned));
        }
    }
    let reaches_itself = |start: &&String| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![*start]);
        while let Some(part) = pending.pop() {
            pending.extend(uses.get(part).into_iter().flatten().filter(|other| seen.insert(*other)));
        }
        seen.contains(start)
    };
    uses.keys().filter(reaches_itself).cloned().collect()
}

#[test]
fn only_the_object_model_has_cycles() {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    for source in [
        "compiler/bundle/src",
        "compiler/codegen/src",
        "compiler/driver/src",
        "compiler/frontend/src",
        "compiler/optimiser/src",
        "compiler/python2/src",
        "runtime/stdlib/common/src",
    ] {
        assert_eq!(entangled(&checkout.join(source)), BTreeSet::new(), "in {source}");
    }
    assert_eq!(Vec::from_iter(entangled(&checkout.join("runtime/core/src"))).join(" "), OBJECT_MODEL);
}
