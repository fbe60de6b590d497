//! Loads small trees of files, and checks which modules and diagnostics come out.

use std::fs;
use std::os::unix::fs::symlink;

use tempfile::TempDir;

use super::*;

fn tree(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (path, text) in files {
        let file = folder.path().join(path);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, text).unwrap();
    }
    folder
}

fn load_main(folder: &TempDir) -> Result<Loaded, Vec<Diagnostic>> {
    load(&Script::locate(&folder.path().join("main.py")).unwrap(), &Options::default(), &InMemory::default())
}

fn paths(folder: &TempDir) -> Vec<String> {
    let loaded = load_main(folder).unwrap();
    assert!(loaded.warnings.is_empty(), "{:?}", loaded.warnings);
    loaded.program.modules.into_iter().map(|module| module.path).collect()
}

/// The first line of each diagnostic.
fn messages(files: &[(&str, &str)]) -> Vec<String> {
    let diagnostics = load_main(&tree(files)).map_or_else(|errors| errors, |loaded| loaded.warnings);
    diagnostics.iter().map(|diagnostic| diagnostic.render(false).lines().next().unwrap().to_owned()).collect()
}

#[test]
fn follows_cycles_and_leaves_other_files_out() {
    let files = [("main.py", "import b"), ("b.py", "import a, __main__"), ("a.py", "import b"), ("other.py", "")];
    assert_eq!(paths(&tree(&files)), ["main.py", "a.py", "b.py"]);
}

#[test]
fn a_package_comes_whole() {
    let folder = tree(&[
        ("main.py", "import p"),
        ("p/__init__.py", ""),
        ("p/a.py", "from .deep import b\nimport helper"),
        ("p/deep/b.py", "from .. import a"),
        ("p/data/table.csv", ""),
        ("p/.hidden/c.py", ""),
        ("helper.py", ""),
    ]);
    symlink("..", folder.path().join("p/deep/loop")).unwrap();
    assert_eq!(paths(&folder), ["main.py", "helper.py", "p/__init__.py", "p/a.py", "p/deep", "p/deep/b.py"]);
}

#[test]
fn a_namespace_package_brings_only_what_is_imported() {
    let files = [("main.py", "from n import a"), ("n/a.py", ""), ("n/b.py", "")];
    assert_eq!(paths(&tree(&files)), ["main.py", "n", "n/a.py"]);
    assert_eq!(messages(&[("main.py", "from n import c"), ("n/a.py", "")]), ["error: no module named `n.c`"]);
}

#[test]
fn a_package_comes_before_a_module_and_a_module_before_a_folder() {
    let files = [("main.py", "import a, b"), ("a.py", ""), ("a/__init__.py", ""), ("b.py", ""), ("b/c.py", "")];
    assert_eq!(paths(&tree(&files)), ["main.py", "a/__init__.py", "b.py"]);
}

#[test]
fn built_in_modules_come_before_the_folder_and_the_library_after() {
    let files = [("main.py", "import time, sys, math, random"), ("time.py", ""), ("random.py", "")];
    assert_eq!(paths(&tree(&files)), ["main.py", "random.py"]);
    let native = load_main(&tree(&files)).unwrap().program.native_modules;
    assert_eq!(native.iter().map(|module| &module.name).collect::<Vec<_>>(), ["math", "time"]);
    assert_eq!(
        messages(&[("main.py", "import os.path\nimport tkinter"), ("os.py", "x = = 1"), ("tkinter/a.py", "")]),
        ["error: the standard module `tkinter` is not available"]
    );
}

#[test]
fn a_literal_dunder_import_is_bundled() {
    let main = "__import__('a')\n# __import__('b')\n__import__('absent')\n__import__('../b')";
    assert_eq!(paths(&tree(&[("main.py", main), ("a.py", ""), ("b.py", "")])), ["main.py", "a.py"]);
}

#[test]
fn a_missing_module_is_an_error_only_if_it_is_sure_to_be_imported() {
    let through = |main| messages(&[("main.py", main), ("a.py", "import gone")]);
    assert_eq!(through("import a"), ["error: no module named `gone`"]);
    assert_eq!(through("def f():\n    import a\nimport a"), ["error: no module named `gone`"]);
    assert_eq!(through("def f():\n    import a"), ["warning: no module named `gone`"]);
    assert_eq!(through("def f():\n    import gone"), ["warning: no module named `gone`"]);
    assert_eq!(through("try:\n    import gone\nexcept ImportError:\n    pass"), [""; 0]);
}

#[test]
fn a_program_may_supply_a_module_that_has_no_file() {
    let main = "import sys\nsys.modules['made'] = sys\nimport made";
    assert_eq!(messages(&[("main.py", main)]), ["warning: no module named `made`"]);
}

#[test]
fn an_attribute_may_stand_in_front_of_a_submodule() {
    let with = |init| messages(&[("main.py", "from p import a"), ("p/__init__.py", init), ("p/a.py", "import gone")]);
    assert_eq!(with(""), ["error: no module named `gone`"]);
    assert_eq!(with("a = 1"), ["warning: no module named `gone`"]);
}

#[test]
fn impossible_names_say_why() {
    assert_eq!(
        messages(&[("main.py", "from . import p\nimport math.pi\nimport p"), ("p/__init__.py", "from .. import a")]),
        [
            "error: attempted relative import with no known parent package",
            "error: no module named `math.pi`: `math` is not a package",
            "error: attempted relative import beyond top-level package",
        ]
    );
}

#[test]
fn a_broken_module_stops_the_build_only_if_a_statement_imports_it() {
    let with = |main| tree(&[("main.py", main), ("p/__init__.py", ""), ("p/old.py", "x = = 1")]);
    assert_eq!(load_main(&with("def f():\n    import p.old")).unwrap_err().len(), 1);
    let loaded = load_main(&with("import p")).unwrap();
    assert_eq!(loaded.warnings.len(), 1);
    assert!(loaded.program.modules[2].text.starts_with("raise SyntaxError("));
}

#[test]
fn a_linked_script_imports_from_beside_its_target() {
    let folder = tree(&[("real/tool.py", "import a"), ("real/a.py", "")]);
    symlink("real/tool.py", folder.path().join("main.py")).unwrap();
    assert_eq!(paths(&folder), ["main.py", "a.py"]);
}

#[test]
fn a_large_standard_module_comes_only_with_the_feature_that_needs_it() {
    let carries = |main, name| {
        let inventory = load_main(&tree(&[("main.py", main)])).unwrap().inventory;
        inventory.modules.iter().any(|(found, _)| found.name == name)
    };
    assert!(!carries("import argparse, pathlib, shutil", "urllib") && !carries("import shutil", "tarfile"));
    assert!(carries("import pathlib; pathlib.Path().as_uri()", "urllib.request"));
    assert!(carries("import sys; tool = 'json'; [sys.executable, '-m', tool]", "json.__main__"));
    assert!(carries("from shutil import make_archive", "tarfile"));
}
