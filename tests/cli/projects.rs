//! Projects with a `pyproject.toml`: their scripts, settings, packages and environments.

use std::fs;

use crate::sandbox::{Check, Sandbox};

const SITE: &str = ".venv/lib/python3.14/site-packages";
const HEAD: &str = "[project]\nname = 'my-shop'\nversion = '1.0'\n";
const CLI: &str = "def main(): print('open')\ndef close(): print('closed')\n";

/// Has the package `shop` in `folder`, and the script `shop`. `more` follows that script's line.
fn project(folder: &str, more: &str) -> Sandbox {
    Sandbox::new(&[
        ("pyproject.toml", &format!("{HEAD}[project.scripts]\nshop = 'shop.cli:main'\n{more}")),
        (&format!("{folder}/shop/__init__.py"), ""),
        (&format!("{folder}/shop/__main__.py"), "from . import cli\n"),
        (&format!("{folder}/shop/cli.py"), CLI),
    ])
}

fn install(sandbox: &Sandbox, site: &str, name: &str, files: &[(&str, &str)]) {
    let info = format!("{site}/{}-2.0.dist-info", name.replace('-', "_"));
    sandbox.write(&format!("{info}/METADATA"), format!("Metadata-Version: 2.1\nName: {name}\nVersion: 2.0\n"));
    sandbox.write(&format!("{info}/RECORD"), files.iter().map(|(path, _)| format!("{path},,\n")).collect::<String>());
    files.iter().for_each(|(path, text)| sandbox.write(&format!("{site}/{path}"), text));
}

/// `explain` covers the program's own modules and no others.
#[track_caller]
fn assert_is_own(sandbox: &Sandbox, start: &str, file: &str) {
    let said = sandbox.ophid(format!("explain {start}").trim()).succeeds().stdout;
    assert!(said.contains(&format!("{file}:1")), "{start}: {said}");
}

#[test]
fn each_script_is_built_under_its_own_name() {
    let sandbox = project(".", "shut-shop = 'shop.cli : close [extra]'\n");
    for _ in 0..2 {
        sandbox.ophid("build --debug").succeeds();
    }
    assert_eq!(sandbox.listing(), ["dist", "pyproject.toml", "shop", "shut-shop"]);
    assert_eq!(sandbox.ophid("run --debug shut-shop --help").succeeds().stdout, "closed\n");
    sandbox.ophid("build --debug shop -o one").succeeds();
    sandbox.ophid("build --debug -o all").succeeds();
    fs::remove_dir_all(sandbox.path("shop")).unwrap();
    for (file, word) in
        [("dist/shop", "open\n"), ("shut-shop", "closed\n"), ("one", "open\n"), ("all/shut-shop", "closed\n")]
    {
        assert_eq!(sandbox.executable(file).succeeds().stdout, word);
    }
}

#[test]
fn the_other_commands_take_the_scripts_too() {
    let sandbox = project("src", "shut = 'shop.cli:close'\n");
    let listed = sandbox.ophid("check").current_dir(sandbox.path("src/shop")).succeeds().stdout;
    assert!(listed.contains("===== shop =====") && listed.contains("===== shut ====="), "{listed}");
    assert_eq!(sandbox.ophid("check .").succeeds().stdout, listed);
    assert!(sandbox.ophid("emit shut").succeeds().stdout.contains("close"));
    assert_eq!(sandbox.ophid("licenses").succeeds().stdout.matches("ophid's runtime").count(), 1);
    for command in ["run", "emit"] {
        sandbox.ophid(command).fails_saying(&["several scripts", "`shop`, `shut`"]);
    }
    sandbox.ophid("run shopp").fails_saying(&["the project's scripts are `shop`, `shut`"]);
    sandbox.write("pyproject.toml", HEAD);
    sandbox.ophid("build").fails_saying(&["lists no scripts"]);
    Sandbox::hello().ophid("build").exits(2);
}

#[test]
fn settings_are_obeyed_and_the_command_line_prevails() {
    let settings =
        "[tool.ophid]\ndebug = true\nquiet = true\noutput = 'bin/'\npath = ['vendor']\ninclude-module = ['tide']\n";
    let sandbox = project("src", settings);
    sandbox.write("vendor/tide.py", "");
    // As Windows saves it.
    sandbox.write("pyproject.toml", format!("\u{feff}{}", sandbox.read("pyproject.toml").replace('\n', "\r\n")));
    assert_eq!(sandbox.ophid("build").current_dir(sandbox.path("src")).succeeds().stderr, "");
    assert_eq!(sandbox.executable("bin/shop").succeeds().stdout, "open\n");
    assert!(sandbox.ophid("check").succeeds().stdout.contains("tide"));
    assert!(sandbox.ophid("build --verbose -o other").succeeds().stderr.contains("Built other"));

    sandbox.write("pyproject.toml", "[tool.ophid]\nscript = 'tool.py'\n");
    sandbox.write("tool.py", "# /// script\n# tool.ophid.path = ['vendor']\n# ///\nimport tide\n");
    assert_is_own(&sandbox, "", "tool.py");
}

#[test]
fn a_mistake_in_the_file_is_shown_where_it_is() {
    for (more, place, reason) in [
        ("[tool.ophid]\nstatik = true", "7:1", "unknown field `statik`"),
        ("[tool.ophid]\nnative = 'all'", "7:10", "invalid type"),
        ("[tool.ophid]\ndebug = 1", "7:9", "expected a boolean"),
        ("[tool.ophid]\nexclude-module = ['a/b']", "7:1", "dotted name"),
        ("[tool.ophid]\nmodule = 'a'\nentry = 'a:b'", "8:9", "only one of"),
        ("bare = 'shop.cli'", "6:8", "names no function"),
        ("'../up' = 'shop.cli:main'", "6:11", "cannot be the name"),
        ("[tool", "6:", ""),
    ] {
        project("src", more).ophid("check").fails_saying(&[&format!("pyproject.toml:{place}"), reason]);
    }
}

#[test]
fn the_projects_requires_python_is_checked() {
    let sandbox = project("src", "");
    sandbox.write(
        "pyproject.toml",
        sandbox.read("pyproject.toml").replace("version", "requires-python = '<3.13'\nversion"),
    );
    sandbox.ophid("check").fails_saying(&["requires Python <3.13", "pyproject.toml:3:19"]);
    assert!(sandbox.ophid("check -m shop").succeeds().stderr.starts_with("warning: the program requires Python"));
}

#[test]
fn the_own_package_becomes_rust_however_it_is_installed() {
    let finder = "MAPPING: dict[str, str] = {'shop': '@/shop'}\n";
    let installs: [&[(&str, &str)]; 5] = [
        &[],
        &[("my_shop.pth", "@\n")],
        &[("my_shop.pth", "import finder; finder.install()"), ("finder.py", finder)],
        &[("my_shop.pth", "import finder"), ("finder.py", "F.map_module('shop', '@/shop/__init__.py')\n")],
        &[("shop/__init__.py", "stale ="), ("shop/cli.py", "")],
    ];
    for (folder, more) in [("src", ""), (".", ""), ("lib", "[tool.setuptools.package-dir]\n'' = 'lib'")] {
        for files in installs {
            let sandbox = project(folder, more);
            sandbox.write(".venv/pyvenv.cfg", "");
            sandbox.write("tools/report.py", "import shop.cli\n");
            let real = fs::canonicalize(sandbox.path(folder)).unwrap();
            if !files.is_empty() {
                install(&sandbox, SITE, "my-shop", files);
            }
            for (file, text) in files.iter().filter(|(_, text)| text.contains('@')) {
                sandbox.write(&format!("{SITE}/{file}"), text.replace('@', real.to_str().unwrap()));
                sandbox.write(&format!("{SITE}/my_shop-2.0.dist-info/direct_url.json"), r#"{"editable": true}"#);
            }
            for start in ["", "-m shop", "--entry shop.cli:close", "tools/report.py"] {
                assert_is_own(&sandbox, start, "shop/cli.py");
            }
            let listed = sandbox.ophid("check").succeeds().stdout;
            assert!(listed.contains(if files.is_empty() { "my-shop 1.0" } else { "my-shop 2.0" }), "{listed}");
        }
    }
}

#[test]
fn a_project_that_is_not_installed_has_its_metadata_and_data() {
    let sandbox = project("src", "[tool.ophid]\ninclude-data = ['src/shop/.hours']\n");
    let cli = "\
from importlib import metadata, resources
def main():
    print(metadata.version('my' + '_shop'), resources.files('shop').joinpath('.hours').read_text())
";
    sandbox.write("src/shop/cli.py", cli);
    sandbox.write("src/shop/.hours", "9-5");
    for start in ["run --debug", "run --debug --entry shop.cli:main"] {
        assert_eq!(sandbox.ophid(start).succeeds().stdout, "1.0 9-5\n");
    }
}

#[test]
fn a_workspace_has_one_environment_and_all_its_members_are_the_program() {
    let member = |name: &str| format!("[project]\nname = '{name}'\n[project.scripts]\n{name} = '{name}:main'\n");
    let sandbox = Sandbox::new(&[
        ("pyproject.toml", "[tool.uv.workspace]\nmembers = ['parts/*']\nexclude = ['parts/old']\n"),
        (".venv/pyvenv.cfg", ""),
        ("parts/till/pyproject.toml", &member("till")),
        ("parts/till/src/till/__init__.py", "import stock, tide\ndef main(): pass\n"),
        ("parts/stock/pyproject.toml", "[project]\nname = 'stock'\n"),
        ("parts/stock/src/stock/__init__.py", "def count(): pass\n"),
        ("parts/old/pyproject.toml", &member("old")),
    ]);
    install(&sandbox, SITE, "tide", &[("tide.py", "")]);
    install(&sandbox, SITE, "stock", &[("stock.pth", sandbox.path("parts/stock/src").to_str().unwrap())]);
    for start in ["", "till", "parts/till"] {
        assert_is_own(&sandbox, start, "stock/__init__.py");
    }
    let listed = sandbox.ophid("check").current_dir(sandbox.path("parts/till")).succeeds().stdout;
    assert!(listed.contains("tide 2.0"), "{listed}");
    sandbox.ophid("check old").fails_saying(&["scripts are `till`"]);
}

#[test]
fn overlays_and_conda_environments_are_found() {
    let sandbox =
        Sandbox::new(&[("app.py", "import tide, moon\n"), ("pyproject.toml", ""), ("conda/conda-meta/history", "")]);
    let conda = "conda/lib/python3.12/site-packages";
    install(&sandbox, conda, "tide", &[("tide.py", "")]);
    install(&sandbox, "é", "moon", &[("moon.py", "")]);
    let root = sandbox.path("");
    let root = root.display();
    let line = format!(
        r#"import site; site.addsitedir(__import__("os").fsdecode(b"{root}\xc3\xa9")); site.addsitedir("{root}{conda}")"#
    );
    sandbox.write("overlay/pyvenv.cfg", "");
    sandbox.write("overlay/lib/python3.12/site-packages/_uv_ephemeral_overlay.pth", line);
    for variable in ["VIRTUAL_ENV", "UV_PROJECT_ENVIRONMENT"] {
        let listed = sandbox.ophid("check app.py").env(variable, "overlay").succeeds().stdout;
        assert!(listed.contains("moon 2.0, tide 2.0"), "{listed}");
    }
    sandbox.write("app.py", "import tide\n");
    assert!(sandbox.ophid("check app.py").env("CONDA_PREFIX", "conda").succeeds().stdout.contains("tide 2.0"));
}

#[test]
fn an_entry_whose_function_plainly_does_not_exist_is_an_error() {
    let sandbox = Sandbox::new(&[("other.py", "def main(): pass\n")]);
    let check = |source: &str| {
        sandbox.write("cli.py", source);
        sandbox.ophid("check --entry cli:main")
    };
    check("def mian():\n    main = 1\nif __name__ == '__main__': main()\n")
        .fails_saying(&["no function `main`", "defines `mian`"]);
    for source in [
        "if True:\n    def main(): pass",
        "from other import main",
        "from other import *",
        "def f():\n    global main\n    main = f\nf()",
        "def __getattr__(name): return print",
        "globals()['ma' + 'in'] = print",
        "import cli\ncli.main = print",
    ] {
        check(source).succeeds();
    }
}

#[test]
fn click_calls_a_module_by_its_executables_name() {
    let sandbox = project(".", "");
    sandbox.write("lib/click/utils.py", "def _detect_program_name(path=None):\n    return 'python -m shop.till'\n");
    sandbox.write("shop/__main__.py", "from click import utils\nprint(__package__, utils._detect_program_name())\n");
    sandbox.ophid("build --debug --path lib -m shop").succeeds();
    assert_eq!(sandbox.executable("dist/shop").succeeds().stdout, "shop shop\n");
}
