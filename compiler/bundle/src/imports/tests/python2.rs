//! Which modules a Python 2 program carries, and that a Python 3 program has none of them.

use super::*;

fn load_old(folder: &TempDir) -> Result<Loaded, Vec<Diagnostic>> {
    let paths = Some(folder.path().join("env")).into_iter().filter(|path| path.exists()).collect();
    load_with(folder, "main.py", &Options { is_python2: true, trim: true, paths, ..Options::default() })
}

fn own_paths(files: &[(&str, &str)]) -> Vec<String> {
    load_old(&tree(files)).unwrap().program.modules.into_iter().map(|module| module.path).collect()
}

fn old_messages(files: &[(&str, &str)]) -> Vec<String> {
    let diagnostics = load_old(&tree(files)).map_or_else(|errors| errors, |loaded| loaded.warnings);
    diagnostics.iter().map(|diagnostic| diagnostic.render(false).lines().next().unwrap().to_owned()).collect()
}

#[test]
fn a_neighbour_comes_first_unless_imports_are_absolute() {
    let files = |text| [("main.py", "import p"), ("p/__init__.py", text), ("p/util.py", ""), ("util.py", "print 1")];
    assert_eq!(own_paths(&files("import util")), ["main.py", "p/__init__.py", "p/util.py"]);
    assert!(own_paths(&files("from __future__ import absolute_import\nimport util")).contains(&"util.py".to_owned()));
}

#[test]
fn only_built_in_modules_come_before_the_script_s_folder() {
    let files = [("main.py", "import sys, random, __builtin__, __main__"), ("sys.py", ""), ("random.py", "")];
    assert_eq!(own_paths(&files), ["main.py", "random.py"]);
}

#[test]
fn a_module_of_the_program_does_not_hide_one_of_python_3() {
    let folder = tree(&[("main.py", "import enum, re\nre.compile"), ("enum.py", "print 1")]);
    let Loaded { program, inventory, .. } = load_old(&folder).unwrap();
    let folders = inventory.modules.iter().filter(|(found, _)| found.name == "enum").map(|(found, _)| found.folder);
    assert_eq!(BTreeSet::from_iter(folders), BTreeSet::from([Folder::Program, Folder::Standard]));
    assert!(program.compiles_source && program.native_modules.iter().any(|module| module.name == "_py2"));
    assert!(["_python2.re", "_python2.sys", "_python2.traceback"].iter().all(|name| carries(&inventory, name)));
}

#[test]
fn what_python_2_lacks_is_missing() {
    let source =
        "import queue\nimport Tkinter\nimport bare\nimport _py2\nimport _python2.os\nimport os.path\nimport fast";
    let expected = [
        "error: no module named `queue`",
        "error: Python 2's standard module `Tkinter` is not provided",
        "error: no module named `bare`",
        "error: no module named `_py2`",
        "error: no module named `_python2`",
        "error: the C extension `fast` cannot be loaded by a Python 2 program",
    ];
    assert_eq!(old_messages(&[("main.py", source), ("bare/a.py", ""), ("fast.so", "")]), expected);
}

#[test]
fn imports_that_are_guarded_or_for_python_3_may_fail() {
    let source =
        "import sys\ntry: import Tkinter\nexcept ImportError, e: pass\nif sys.version_info[0] > 2: import queue";
    assert_eq!(old_messages(&[("main.py", source)]), [""; 0]);
}

#[test]
fn an_old_environment_gives_libraries_as_bytecode_without_their_caches() {
    let folder = tree(&[
        ("main.py", "import soup"),
        ("env/lib/python2.7/site-packages/soup/__init__.py", "print `1L`"),
        ("env/lib/python2.7/site-packages/soup/__init__.pyc", ""),
        ("env/lib/python2.7/site-packages/soup/modern.py", "async def é(): pass"),
    ]);
    let Loaded { program, inventory, .. } = load_old(&folder).unwrap();
    let entries = ophid_bytecode::archive::entries(&program.archive).filter(|it| it.folder == Folder::Packages);
    let lowered = entries.filter(|it| !it.bytecode.is_empty()).map(|it| it.name);
    assert_eq!(Vec::from_iter(lowered), ["_py2.soup", "_py2.soup.modern"]);
    assert!(inventory.data.is_empty());
}

#[test]
fn a_python_3_program_has_nothing_of_the_dialect() {
    let Loaded { program, inventory, .. } =
        load_with(&tree(&[("main.py", "__import__(input())")]), "main.py", &Options::default()).unwrap();
    assert!(inventory.unbounded_by.is_some() && program.native_modules.iter().all(|module| module.name != "_py2"));
    assert!(inventory.modules.iter().all(|(found, _)| !found.path.starts_with("_python2")));
    let expected = ["error: no module named `_py2`", "error: no module named `_python2`"];
    assert_eq!(messages(&[("main.py", "import _py2\nimport _python2.os")]), expected);
}

#[test]
fn every_adapter_stands_for_a_standard_module() {
    let names = ophid_library::paths().map(|path| standard::module_at(path).name);
    let tops = names.filter_map(|name| Some(super::super::python2::adapted(&name)?.split('.').next()?.to_owned()));
    let strays = tops.filter(|top| !top.starts_with('_') && !super::super::python2::is_standard(top));
    assert_eq!(Vec::from_iter(strays), [""; 0]);
}
