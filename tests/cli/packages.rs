//! Third-party packages: where they are found, what comes with them, and what is said when they fall short.

use std::fs;

use crate::sandbox::{Check, Sandbox};

const SITE: &str = ".venv/lib/python3.14/site-packages";

/// Writes a distribution as pip would. `head` is more of its metadata.
fn install(sandbox: &Sandbox, site: &str, name: &str, head: &str, files: &[(&str, &str)]) {
    let info = format!("{site}/{name}-1.0.dist-info");
    sandbox.write(&format!("{info}/METADATA"), format!("Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n{head}"));
    sandbox.write(&format!("{info}/RECORD"), files.iter().map(|(path, _)| format!("{path},,\n")).collect::<String>());
    files.iter().for_each(|(path, text)| sandbox.write(&format!("{site}/{path}"), text));
}

fn with_environment(files: &[(&str, &str)]) -> Sandbox {
    Sandbox::new(&[files, &[(".venv/pyvenv.cfg", ""), ("pyproject.toml", "")]].concat())
}

#[test]
fn a_package_comes_with_its_data_metadata_requirements_and_plugins() {
    let sandbox = with_environment(&[("src/app.py", "import tide\ntide.report()\n")]);
    let tide = "\
from importlib import import_module, metadata, resources
def report():
    print(metadata.version('tide'), resources.files('tide').joinpath('ports.txt').read_text())
    print([point.load()() for point in metadata.entry_points(group='tide.formats')], import_module('mo' + 'on').PHASE)
    print(sorted(it.name for it in metadata.distributions()))
";
    install(
        &sandbox,
        SITE,
        "tide",
        "Requires-Dist: moon>=1\n",
        &[("tide/__init__.py", tide), ("tide/ports.txt", "Hull")],
    );
    install(&sandbox, SITE, "moon", "", &[("moon.py", "PHASE = 'full'\n")]);
    install(&sandbox, SITE, "shout", "", &[("shout.py", "def render(): return 'HIGH'\n")]);
    sandbox.write(&format!("{SITE}/shout-1.0.dist-info/entry_points.txt"), "[tide.formats]\nloud = shout:render\n");
    install(&sandbox, SITE, "unused", "", &[("unused.py", "")]);
    assert!(sandbox.ophid("build --debug src/app.py").succeeds().stderr.contains("3 packages, 1 data file, "));
    fs::remove_dir_all(sandbox.path(".venv")).unwrap();
    assert_eq!(sandbox.executable("app").succeeds().stdout, "1.0 Hull\n['HIGH'] full\n['moon', 'shout', 'tide']\n");
}

#[test]
fn a_distribution_comes_with_what_it_shares_a_folder_or_requires_on_the_target() {
    let app = "\
from importlib import metadata, resources
import sea.tide, split.near, split.far
print(resources.files('sea').joinpath('ports.txt').read_text(), resources.files('sea.' + 'maps').joinpath('a.txt').read_text())
print(sorted(it.name for it in metadata.distributions()), split.near.NAME, split.far.NAME)
";
    let extend = "__path__ = __import__('pkgutil').extend_path(__path__, __name__)\n";
    let sandbox = with_environment(&[("app.py", app), ("split/__init__.py", extend), ("split/near.py", "NAME = 1\n")]);
    let requirements = "\
Requires-Dist: moon[phases]; python_version >= '3.8'
Requires-Dist: old; python_version < '3.11'
Requires-Dist: whale; extra == 'animals'
";
    let files = [("sea/tide.py", ""), ("sea/ports.txt", "Hull"), ("sea/maps/a.txt", "Humber")];
    install(&sandbox, SITE, "tide", requirements, &files);
    install(&sandbox, SITE, "moon", "Requires-Dist: sun; extra == 'phases'\n", &[("sky/moon.py", "")]);
    install(&sandbox, SITE, "far", "", &[("split/__init__.py", extend), ("split/far.py", "NAME = 2\n")]);
    for name in ["old", "sun", "whale"] {
        install(&sandbox, SITE, name, "", &[(&format!("sky/{name}.py"), "")]);
    }
    sandbox.ophid("build --debug app.py").succeeds();
    fs::remove_dir_all(sandbox.path(".venv")).unwrap();
    assert_eq!(sandbox.executable("app").succeeds().stdout, "Hull Humber\n['far', 'moon', 'sun', 'tide'] 1 2\n");
}

#[test]
fn what_cannot_work_is_one_error_and_what_is_for_other_systems_is_no_warning() {
    let sandbox = with_environment(&[("paint.py", "from pics import Image\n"), ("plain.py", "import tide\n")]);
    let image = "try:\n    from . import _core\nexcept ImportError:\n    print('no')\n    raise\nimport pics._fonts\n";
    let files = [("pics/__init__.py", "\"\"\"See Image.\"\"\"\n"), ("pics/Image.py", image)];
    install(&sandbox, SITE, "pictures", "", &[&files[..], &[("pics/_core.so", ""), ("pics/_fonts.so", "")]].concat());
    let said = sandbox.ophid("check paint.py").fails_saying(&[
        "the C extension `pics._core`",
        "pictures 1.0",
        "one more import",
    ]);
    assert_eq!(said.matches("error").count(), 1, "{said}");

    let tide =
        "import sys\nif sys.platform == 'win32':\n    import tkinter\ndef draw():\n    import pics.Image, absent\n";
    install(&sandbox, SITE, "tide", "", &[("tide.py", tide)]);
    assert_eq!(sandbox.ophid("check plain.py").succeeds().stderr, "");
    let said = sandbox.ophid("check --verbose plain.py").succeeds().stderr;
    assert!(said.contains("tide raises ImportError if it imports tkinter"), "{said}");
}

#[test]
fn the_active_environment_comes_before_an_adjacent_one() {
    let sandbox = with_environment(&[("app.py", "import tide\n"), ("other/pyvenv.cfg", "")]);
    install(&sandbox, SITE, "near", "", &[("tide.py", "")]);
    install(&sandbox, "other/lib/python3.12/site-packages", "active", "", &[("tide.py", "")]);
    assert!(sandbox.ophid("check app.py").succeeds().stdout.contains("near 1.0"));
    assert!(sandbox.ophid("check app.py").env("VIRTUAL_ENV", "other").succeeds().stdout.contains("active 1.0"));
}

#[test]
fn editable_installs_are_followed() {
    let files = [("bin/app.py", "import plain, mapped\n"), ("a/plain/__init__.py", ""), ("b/mapped/__init__.py", "")];
    let sandbox = with_environment(&[&files[..], &[("b/setup.py", ""), ("bin/stray.py", "import setup\n")]].concat());
    install(&sandbox, SITE, "plain", "", &[("_plain.pth", &format!("{}\n", sandbox.path("a").display()))]);
    let finder = format!("MAPPING: dict[str, str] = {{'mapped': '{}'}}\n", sandbox.path("b/mapped").display());
    install(&sandbox, SITE, "mapped", "", &[("mapped.pth", "import finder; finder.install()"), ("finder.py", &finder)]);
    sandbox.write(&format!("{SITE}/mapped-1.0.dist-info/direct_url.json"), r#"{"dir_info": {"editable": true}}"#);
    let listed = sandbox.ophid("check bin/app.py").succeeds().stdout;
    assert!(listed.contains("  mapped 1.0, plain 1.0\n") && listed.contains("  mapped, plain\n"), "{listed}");
    sandbox.ophid("check bin/stray.py").fails_saying(&["no module named `setup`"]);
}

#[test]
fn a_c_extension_is_reported_with_the_imports_that_lead_to_it() {
    let sandbox = Sandbox::new(&[
        ("always.py", "import fast\n"),
        ("sometimes.py", "def f():\n    import fast\n"),
        ("fallback.py", "import polite\n"),
        ("lib/fast/__init__.py", "from . import core\n"),
        ("lib/fast/core.py", "from ._engine import run\n"),
        ("lib/fast/_engine.cpython-314-x86_64-linux-gnu.so", ""),
        ("lib/fast/_engine/__init__.pyi", ""),
        ("lib/polite/__init__.py", "try:\n    import fast\nexcept ImportError:\n    pass\n"),
        ("lib/polite/old.py", "print 'Python 2'\n"),
    ]);
    let check = |script: &str| sandbox.ophid(&format!("check --path lib {script}"));
    check("always.py").fails_saying(&[
        "the C extension `fast._engine`",
        "core.py:1:",
        "always.py -> fast -> fast.core",
    ]);
    let warning = check("sometimes.py").succeeds().stderr;
    assert!(warning.contains("warning: the C extension `fast._engine`"), "{warning}");
    assert!(warning.contains("through sometimes.py -> fast -> fast.core"), "{warning}");
    assert_eq!(check("fallback.py").succeeds().stderr, "");
}

#[test]
fn inline_dependencies_are_installed_once() {
    let sandbox = Sandbox::new(&[("app.py", "# /// script\n# dependencies = ['tide>=1']\n# ///\nimport tide\n")]);
    let mut check = sandbox.ophid("check app.py");
    check.env("PATH", sandbox.path("bin")).env("OPHID_CACHE_DIR", "cache");
    check.fails_saying(&["neither uv nor pip", "no module named `tide`"]);
    sandbox.mock("bin/pip", "echo 'No matching distribution' >&2; exit 1");
    check.fails_saying(&["cannot install the script's dependencies", "No matching distribution"]);
    sandbox.mock("bin/uv", "while [ $1 != --target ]; do shift; done; echo $3 >> asked; : > $2/tide.py");
    for _ in 0..2 {
        assert!(check.succeeds().stdout.contains("  tide\n"));
    }
    assert_eq!(sandbox.read("asked"), "tide>=1\n");
}

#[test]
fn a_native_library_is_compiled_once_for_every_edit() {
    let sandbox = Sandbox::new(&[]);
    sandbox.write_fresh("lib/tide/__init__.py");
    let build = |number: u8| {
        sandbox.write("app.py", format!("import tide\nprint({number})\n"));
        let said = sandbox.ophid("build --debug --verbose --path lib --native tide app.py").succeeds().stderr;
        assert_eq!(sandbox.executable("app").succeeds().stdout, format!("hello\n{number}\n"));
        said.matches("\"src/lib.rs\"").count()
    };
    assert_eq!([build(1), build(2)], [1, 0]);
}

#[test]
fn the_notices_cover_the_runtime_the_library_and_packages() {
    let sandbox = with_environment(&[("app.py", "import tide, colorsys\n")]);
    install(&sandbox, SITE, "tide", "", &[("tide.py", "")]);
    sandbox.write(&format!("{SITE}/tide-1.0.dist-info/licenses/LICENSE.txt"), "Copyright the harbour\n");
    let notices = sandbox.ophid("licenses app.py").succeeds().stdout;
    for part in
        ["==== tide 1.0 ====\n\nCopyright the harbour", "ophid's runtime", "PYTHON SOFTWARE FOUNDATION", "num-bigint"]
    {
        assert!(notices.contains(part), "{part}");
    }
    assert!(!notices.contains("sqlite") && !notices.contains("proc-macro2"));
    assert_eq!(notices.matches("simdutf8 ").count(), 1, "of a choice of licences, one is given");
}
