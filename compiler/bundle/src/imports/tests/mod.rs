//! Loads small trees of files, and checks which modules and diagnostics come out.

mod python2;

use std::fs;
use std::os::unix::fs::symlink;
use std::sync::LazyLock;

use tempfile::TempDir;

use super::*;

static MEMO: LazyLock<InMemory> = LazyLock::new(InMemory::default);

fn tree(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (path, text) in files {
        let file = folder.path().join(path);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, text).unwrap();
    }
    folder
}

fn load_with(folder: &TempDir, script: &str, options: &Options) -> Result<Loaded, Vec<Diagnostic>> {
    load(&Script::locate(&folder.path().join(script)).unwrap(), options, &*MEMO)
}

/// Trimmed, which is quicker, and finds the same files of the program's.
fn load_main(folder: &TempDir) -> Result<Loaded, Vec<Diagnostic>> {
    load_with(folder, "main.py", &Options { trim: true, ..Options::default() })
}

fn inventory(main: &str) -> Inventory {
    load_with(&tree(&[("main.py", main)]), "main.py", &Options::default()).unwrap().inventory
}

fn carries(inventory: &Inventory, name: &str) -> bool {
    inventory.modules.iter().any(|(found, _)| found.name == name)
}

fn data(folder: &TempDir) -> Vec<String> {
    load_main(folder).unwrap().inventory.data.into_iter().map(|file| file.path).collect()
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
    assert_eq!(paths(&folder), ["main.py", "helper.py", "p/__init__.py", "p/a.py", "p/data", "p/deep", "p/deep/b.py"]);
}

#[test]
fn a_namespace_package_comes_whole_without_its_secrets() {
    let folder =
        tree(&[("main.py", "from n import a"), ("n/a.py", ""), ("n/b.py", ""), ("n/c.txt", ""), ("n/d.key", "")]);
    assert_eq!(paths(&folder), ["main.py", "n", "n/a.py", "n/b.py"]);
    assert_eq!(data(&folder), ["n/c.txt"]);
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
fn trimming_keeps_a_large_standard_module_only_with_the_feature_that_needs_it() {
    let keeps = |main, name| carries(&load_main(&tree(&[("main.py", main)])).unwrap().inventory, name);
    assert!(!keeps("import argparse, pathlib, shutil", "urllib") && !keeps("import shutil", "tarfile"));
    assert!(keeps("import pathlib; pathlib.Path().as_uri()", "urllib.request"));
    assert!(keeps("import sys; tool = 'json'; [sys.executable, '-m', tool]", "json.__main__"));
    assert!(keeps("from shutil import make_archive", "tarfile"));
    assert!(keeps("'a'.encode('SJIS')", "encodings.shift_jis") && !keeps("'a'.encode('SJIS')", "encodings.big5"));
    assert!(!keeps("print('hello')", "encodings"));
}

#[test]
fn a_program_that_can_import_nothing_more_has_only_the_small_codecs() {
    for main in [
        "print('hello', 'path', 'executable')",
        "import math, sys, time, itertools, bisect\nprint(math.pi, sys.argv, time.time(), __name__)",
        "def f(x: str) -> list[bytes]:\n    return isinstance(x, (str, bytes)), type(x).__name__, list(map(str, x))",
        "open('f', 'w', encoding='UTF-8').write(str(b'a'.decode()).encode('ascii', 'replace'))",
    ] {
        let inventory = inventory(main);
        assert_eq!(inventory.unbounded_by, None, "{main}");
        assert!(carries(&inventory, "encodings.cp850") && !carries(&inventory, "encodings.gbk"));
    }
}

#[test]
fn any_way_to_a_computed_name_brings_the_whole_library() {
    let is_unbounded = |main| {
        let (folder, options) = (tree(&[("main.py", main)]), Options { trim: true, ..Options::default() });
        let script = Script::locate(&folder.path().join("main.py")).unwrap();
        Graph::explore(&script, &options, &[], &*MEMO).unwrap().unbounded_by.is_some()
    };
    for main in [
        "__import__(input())",
        "exec(input())",
        "import pickle",
        "import os",
        "import gc",
        "input().encode(input())",
        "b''.decode('ascii', input())",
        "open('f', **{})",
        "open('f', 'r', -1, input())",
        "read = str\nread(b'', input())",
        "type('')(b'', input())",
        "list(map(str, [b''], [input()]))",
        "import sys\nsys.stdout.reconfigure(encoding=input())",
        "import sys\nsys.path.append(input())",
        "from sys import executable",
        "from sys import modules",
        "getattr('', input())",
        "globals()",
        "().__class__.__base__.__subclasses__()",
        "breakpoint()",
    ] {
        assert!(is_unbounded(main), "{main}");
    }
    let whole = inventory("import os");
    let mut paths = ophid_library::paths().filter(|path| !path.starts_with("_python2/"));
    assert!(paths.all(|path| carries(&whole, &standard::module_at(path).name)));
    let heavy = ["_ctypes", "_ssl", "_zstd", "_sqlite3", "_curses", "_curses_panel", "readline", "_extensions"];
    assert_eq!(whole.left_out, heavy);
    assert!(inventory("import multiprocessing, platform, webbrowser").left_out.contains(&"_ctypes"));
    assert!(!inventory("from multiprocessing import Value").left_out.contains(&"_ctypes"));
    assert_eq!(inventory("__import__('sqlite3')").left_out, [&heavy[..3], &heavy[4..]].concat());
}

#[test]
fn only_a_program_that_leads_to_the_line_editor_or_to_curses_has_them() {
    let has = |main: &str, module| !inventory(main).left_out.contains(&module);
    for main in ["import readline", "import cmd", "import code\ncode.interact()", "breakpoint()"] {
        assert!(has(main, "readline"), "{main}");
    }
    let others = "argparse asyncio code getpass logging multiprocessing pydoc site sqlite3 subprocess unittest";
    let with_editor = others.split(' ').filter(|name| has(&format!("import {name}\ninput()"), "readline"));
    assert_eq!(with_editor.collect::<Vec<_>>(), [""; 0]);
    assert!(has("import curses", "_curses") && !has("import curses", "_curses_panel") && !has("import pdb", "_curses"));
}

#[test]
fn a_string_names_a_module_only_if_the_program_imports_the_names_that_it_is_given() {
    let others = [
        ("app.py", "def main(): pass"),
        ("conf/__init__.py", ""),
        ("conf/settings.py", "APPS = ['polls']"),
        ("polls/__init__.py", ""),
        ("actions/total.py", ""),
        ("day01.py", ""),
        ("stray.py", ""),
    ];
    let found = |main: &str| paths(&tree(&[&[("main.py", main)], &others[..]].concat()))[1..].join(" ");
    assert_eq!(found("print('app:main', 'conf.settings', 'stray')"), "");
    assert_eq!(found("__import__(input()); x = 'app:main'"), "app.py");
    assert_eq!(found("__import__(input()); x = 'ext://app.main', 'stray.log', 'a stray word'"), "app.py");
    assert_eq!(found("exec(input()); x = 'conf.settings'"), "conf/__init__.py conf/settings.py polls/__init__.py");
    for name in ["f'actions.{verb}'", "'actions.' + verb", "'actions.%s' % verb", "'actions.{}'.format(verb)"] {
        assert_eq!(found(&format!("__import__({name})")), "actions actions/total.py", "{name}");
    }
    assert_eq!(found("name = f'day{number:02}'\n__import__(name)"), "day01.py");
    assert_eq!(found("exec('from app import main')"), "app.py");
}

#[test]
fn embedded_data_may_name_a_module() {
    let folder = tree(&[
        ("main.py", "import logging.config, p"),
        ("p/__init__.py", ""),
        ("p/logging.ini", "class = layouts.Columns\nplugins = first"),
        ("p/README.txt", "A stray word."),
        ("layouts.py", "class Columns: pass"),
        ("first.py", ""),
        ("stray.py", ""),
    ]);
    assert_eq!(paths(&folder), ["main.py", "first.py", "layouts.py", "p/__init__.py"]);
}

#[test]
fn a_stray_file_that_a_string_names_does_not_stop_the_build() {
    let main = ("main.py", "__import__(input()); x = 'old', 'needy', 'tools'");
    let folder =
        tree(&[main, ("old.py", "print 1"), ("needy.py", "import gone"), ("tools/a.py", ""), ("tools/b.csv", "")]);
    assert_eq!(data(&folder), [""; 0]);
}

#[test]
fn a_folder_on_the_search_path_is_searched_however_it_is_spelled() {
    for change in [
        "sys.path.insert(0, os.path.join(os.path.dirname(os.path.abspath(__file__)), 'lib', 'more'))",
        "HERE = Path(__file__).resolve().parent\nsys.path.append(str(HERE / 'lib' / 'more'))",
        "for name in ['lib/more', 'absent']:\n    sys.path += [f'{Path(__file__).parents[0]}/{name}']",
        "sys.path[:0] = [os.path.dirname(__file__) + '/lib/more']",
        "site.addsitedir('lib/more')",
    ] {
        let files =
            [("lib/more/roman.py", ""), ("lib/more/unnamed.py", ""), ("lib/stray.py", ""), ("paths.py", change)];
        let folder = tree(&[&[("main.py", "import paths, roman")], &files[..]].concat());
        assert_eq!(paths(&folder), ["main.py", "paths.py", "lib/more/roman.py", "lib/more/unnamed.py"], "{change}");
    }
    let main = "sys.path.insert(0, str(Path(__file__).parent.parent))\nimport shared";
    let folder = tree(&[("bin/main.py", main), ("shared.py", ""), ("stray.py", "")]);
    let loaded = load_with(&folder, "bin/main.py", &Options { trim: true, ..Options::default() }).unwrap();
    assert_eq!(loaded.program.modules.iter().map(|it| &it.path).collect::<Vec<_>>(), ["main.py", "shared.py"]);
}

#[test]
fn a_script_that_is_run_comes_with_its_imports() {
    let main = "import sys\n[sys.executable, Path(__file__).parent / 'jobs/night-run.py', 'site.py']";
    let files =
        [("main.py", main), ("jobs/night-run.py", "import steps"), ("jobs/steps.py", ""), ("jobs/stray.py", "")];
    let folder = tree(&[&files[..], &[("site.py", "")]].concat());
    assert_eq!(paths(&folder), ["main.py", "site.py", "jobs/night-run.py", "jobs/steps.py"]);
}

#[test]
fn a_named_file_that_is_not_embedded_is_reported_with_its_flag() {
    let main = "x = 'rates.csv', 'page.html', 'main', 'docs', 'absent.txt', Path(__file__).parent / 'assets'";
    let files = ["rates.csv", "templates/page.html", "main", "docs/a.txt", "assets/rates.csv"].map(|path| (path, ""));
    let warnings = load_main(&tree(&[&[("main.py", main)], &files[..]].concat())).unwrap().warnings;
    let [warning] = &warnings[..] else { panic!("{warnings:?}") };
    let text = warning.render(false);
    let named: Vec<_> = text.lines().filter_map(|line| Some(line.split_once("` embeds ")?.1)).collect();
    assert_eq!(named, ["`assets`", "`rates.csv`", "`templates/page.html`"]);
}

#[test]
fn an_import_is_optional_only_if_its_handler_can_go_on() {
    let with =
        |handler: &str| messages(&[("main.py", &format!("try:\n    import gone\nexcept ImportError:\n{handler}"))]);
    assert_eq!(with("    print('no')\n    raise"), ["error: no module named `gone`"]);
    assert_eq!(with("    if a:\n        raise A\n    else:\n        raise B"), ["error: no module named `gone`"]);
    assert_eq!(with("    sys.exit('install it')"), ["warning: no module named `gone`"]);
    assert_eq!(with("    if a:\n        raise"), [""; 0]);
}

#[test]
fn an_import_for_another_system_or_version_is_only_remarked_on() {
    for test in
        ["sys.platform == 'win32'", "not os.name != 'nt' and x", "OLD", "platform.system() in ('Java', 'Windows')"]
    {
        let main = format!("OLD = sys.version_info < (3, 11)\nif {test}:\n    import gone");
        let loaded = load_main(&tree(&[("main.py", &main)])).unwrap();
        assert_eq!((loaded.warnings.len(), loaded.inventory.remarks.len()), (0, 1), "{test}");
    }
    let main = "if sys.platform.startswith('win'):\n    pass\nelse:\n    import gone";
    assert_eq!(messages(&[("main.py", main)]), ["warning: no module named `gone`"]);
}
