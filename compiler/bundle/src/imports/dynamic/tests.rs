//! Compares the table with the source that it describes. When one of these fails, read the new code and give it a row.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use ophid_bytecode::standard::{BUILT_IN, ON_THE_PATH, is_provided};
use ophid_frontend::hir::visit::{self, Visitor};
use ophid_frontend::hir::{Expr, ExprKind, Variable};

use super::*;
use crate::imports::{Platform, System, python2, standard};
use crate::stack;

/// The files of the runtime that import by a name which is not spelled in the call.
const COMPUTING: [&str; 11] = [
    // The package of the script.
    "core/src/import/load.rs",
    // `__import__`
    "core/src/modules/builtins/io.rs",
    // `PYTHONBREAKPOINT`, which is no wider than `pdb`.
    "core/src/modules/sys/functions.rs",
    // What C asks for, and the modules that the row of `_extensions` repeats.
    "extensions/src/api/capsules.rs",
    "extensions/src/api/imports.rs",
    "extensions/src/api/mod.rs",
    "extensions/src/classes/export.rs",
    // Its own table, which the row of `_asyncio` repeats.
    "stdlib/common/src/_asyncio/library.rs",
    // The tables of `copyreg` and `_compat_pickle`, and the names in a pickle.
    "stdlib/pickle/src/names.rs",
    "stdlib/pickle/src/read/global.rs",
    "stdlib/pickle/src/write/global.rs",
];

struct Counter(usize);

impl Visitor<'_> for Counter {
    fn expr(&mut self, expr: &Expr) {
        self.0 += usize::from(match &expr.kind {
            ExprKind::Load { variable: Variable::Global(name) | Variable::Name(name), .. } => {
                IMPORTING_BUILTINS.iter().chain(&IMPORTING_MEMBERS).any(|it| it == name)
            }
            ExprKind::Attribute { name, .. } => IMPORTING_MEMBERS.contains(&name.as_str()),
            _ => false,
        });
        visit::walk_expr(self, expr);
    }
}

#[test]
fn every_computed_import_of_the_library_has_a_row() {
    let count = |path: &str| {
        let text = String::from_utf8(ophid_library::read(path).unwrap()).unwrap();
        let mut counter = Counter(0);
        if IMPORTING_BUILTINS.iter().chain(&IMPORTING_MEMBERS).any(|name| text.contains(name)) {
            let module = ophid_frontend::lower(&text).unwrap();
            module.scopes.iter().for_each(|scope| visit::walk_body(&mut counter, &scope.body));
        }
        (standard::module_at(path).name, counter.0)
    };
    // A Python 2 program is unbounded in any case, so its adapters are taken at their worst.
    let paths = || ophid_library::paths().filter(|path| !python2::is_part_of_dialect(&standard::module_at(path).name));
    let found: BTreeSet<_> = stack::run(|| paths().map(count).filter(|(_, uses)| *uses > 0).collect()).unwrap();
    let listed = LIBRARY.iter().map(|(name, uses, _)| ((*name).to_owned(), *uses)).collect();
    let (unlisted, stale): (Vec<_>, Vec<_>) =
        (found.difference(&listed).collect(), listed.difference(&found).collect());
    assert!(unlisted.is_empty() && stale.is_empty(), "the library has {unlisted:?}, and the table {stale:?}");
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    files.filter(|file| file.extension().is_some_and(|it| it == "rs")).collect()
}

fn provider_anywhere(module: &str) -> Option<&'static str> {
    [System::Linux, System::MacOs, System::Windows].into_iter().find_map(|system| standard::provider(module, system))
}

/// Whether the file of the runtime at `path` is part of the native module, or of a small crate that holds it.
fn implements(path: &str, module: &str) -> bool {
    match provider_anywhere(module).unwrap_or(python2::NATIVE.1) {
        "ophid_python2" => path.starts_with("python2/"),
        standard::CORE => path.starts_with("core/src/"),
        "ophid_modules" => path.starts_with(&format!("stdlib/common/src/{module}")),
        "ophid_compile" => path.starts_with("stdlib/parser/"),
        "ophid_extensions" => path.starts_with("extensions/"),
        home => path.starts_with(&format!("stdlib/{}/", home.trim_start_matches("ophid_"))),
    }
}

#[test]
fn every_import_of_native_code_has_a_row() {
    let runtime = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../runtime");
    let (mut computing, mut unlisted) = (BTreeSet::new(), BTreeMap::new());
    for file in rust_files(&runtime) {
        let (path, text) = (file.strip_prefix(&runtime).unwrap().to_str().unwrap(), fs::read_to_string(&file).unwrap());
        let calls = ["import::module(", "import::absolute(", "import::import(", "super::module("];
        for rest in calls.iter().flat_map(|call| text.split(call).skip(1)).filter(|rest| !rest.starts_with(')')) {
            let Some(name) = rest.trim_start_matches("name!(").strip_prefix('"') else {
                // A Python 2 program is unbounded in any case.
                computing.extend((!path.starts_with("python2/")).then(|| path.to_owned()));
                continue;
            };
            let name = name.split('"').next().unwrap();
            let is_listed = NATIVE.iter().any(|(module, _, imports)| {
                let names = if let Only(names) | IfPresent(names) = imports { *names } else { "" };
                implements(path, module) && names.split(' ').any(|listed| listed == name)
            });
            let is_at_hand = path.starts_with("python2/") && ["__main__", python2::NATIVE.0].contains(&name)
                || provider_anywhere(name).is_some_and(|home| home == standard::CORE || implements(path, name));
            if !is_listed && !is_at_hand {
                unlisted.insert(name.to_owned(), path.to_owned());
            }
        }
    }
    assert_eq!(unlisted, BTreeMap::new());
    assert_eq!(Vec::from_iter(computing), COMPUTING);
}

fn exists(name: &str) -> bool {
    standard::provider(name, Platform::default().system).is_some()
        || ophid_library::paths().any(|path| standard::module_at(path).name == name)
}

#[test]
fn every_name_in_the_table_is_a_module() {
    let rows = LIBRARY.iter().map(|row| row.2).chain(NATIVE.iter().map(|row| row.2));
    let names = rows.flat_map(Imports::modules).chain(SEALED.split(' '));
    assert_eq!(names.filter(|name| !exists(name)).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_runtime_knows_which_standard_modules_a_build_can_add() {
    let names = BUILT_IN.split(' ').chain(ON_THE_PATH.split(' '));
    assert_eq!(names.filter(|name| is_provided(name) != exists(name)).collect::<Vec<_>>(), [""; 0]);
}
