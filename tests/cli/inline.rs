//! A script's inline metadata. pip is the real one, with wheels from a folder; uv is a stand-in.

use std::process::Command;

use crate::sandbox::{Check, Sandbox};

fn write_script(sandbox: &Sandbox, metadata: &str, code: &str) {
    let block: String = metadata.lines().map(|line| format!("# {line}\n")).collect();
    sandbox.write("app.py", format!("# /// script\n{block}# ///\n{code}\n"));
}

/// `ophid check`, with only the installers in `bin`.
fn check(sandbox: &Sandbox) -> Command {
    let mut check = sandbox.ophid("check app.py");
    check.env("PATH", sandbox.path("bin")).env("OPHID_CACHE_DIR", "cache");
    check
}

fn with_pip() -> Sandbox {
    let sandbox = Sandbox::new(&[]);
    let (path, wheels) = (std::env::var("PATH").unwrap(), sandbox.path("wheels"));
    let settings = format!("PATH='{path}' PIP_CONFIG_FILE=/dev/null PIP_NO_INDEX=1 PIP_FIND_LINKS={wheels:?}");
    sandbox.mock("bin/pip", &format!("export {settings}\nexec python3 -m pip \"$@\""));
    sandbox
}

/// Writes `wheels/NAME-1.0-py3-none-any.whl`, with one module. `head` is more of its metadata.
fn write_wheel(sandbox: &Sandbox, name: &str, head: &str) {
    let (info, module) = (format!("{name}-1.0.dist-info"), format!("{name}.py"));
    let write = |path: &str, text: &str| sandbox.write(&format!("wheels/{path}"), text);
    write(&module, "");
    write(&format!("{info}/METADATA"), &format!("Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n{head}\n"));
    write(&format!("{info}/WHEEL"), "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n");
    write(&format!("{info}/RECORD"), "");
    let arguments = ["-m", "zipfile", "-c", &format!("{name}-1.0-py3-none-any.whl"), &module, &info];
    Command::new("python3").args(arguments).current_dir(sandbox.path("wheels")).succeeds();
}

/// Logs its arguments in `asked`, keeps the file that it is to install from, and installs `tide`.
fn with_uv() -> Sandbox {
    let sandbox = Sandbox::new(&[]);
    let script = r#"echo "$@" >> asked
[ $1 = export ] && echo "requires-python = '>=3.14'" && echo "packages = [{archive.path = 'w/tide.whl'}]"
while [ $# -gt 0 ]; do
    case $1 in --target) : > $2/tide.py;; --requirements) /bin/cp $2 pinned;; esac
    shift
done"#;
    sandbox.mock("bin/uv", script);
    sandbox
}

#[test]
fn requires_python_is_checked() {
    let sandbox = Sandbox::new(&[]);
    for range in [">=3.9", "==3.14.*", "~=3.12", ">=3.14, <3.15"] {
        write_script(&sandbox, &format!("requires-python = '{range}'"), "");
        check(&sandbox).succeeds();
    }
    for (range, reason) in
        [(">=3.15", "requires Python >=3.15"), ("<3.14", "compiles Python 3.14"), ("3", "not a range")]
    {
        write_script(&sandbox, &format!("requires-python = '{range}'"), "");
        check(&sandbox).fails_saying(&[reason, "app.py:2:21"]);
    }
}

#[test]
fn pip_judges_markers_for_the_target() {
    let sandbox = with_pip();
    write_wheel(
        &sandbox,
        "tide",
        "Requires-Dist: paint; os_name == 'nt'\nRequires-Dist: absent; sys_platform == 'linux'",
    );
    write_wheel(&sandbox, "paint", "");
    let metadata = "dependencies = ['tide']\n[tool.ophid]\ntarget = 'x86_64-pc-windows-gnu'\ntrim = true";
    write_script(&sandbox, metadata, "import tide, paint");
    check(&sandbox).succeeds();
}

#[test]
fn pip_judges_markers_and_versions_for_our_python() {
    let sandbox = with_pip();
    let head = "Requires-Dist: new; python_version == '3.14'\nRequires-Dist: absent; python_full_version < '3.14'";
    write_wheel(&sandbox, "tide", head);
    write_wheel(&sandbox, "new", "Requires-Python: ==3.14.*");
    let listed = r#"dependencies = ["tide; implementation_version >= '3.14'", "old; python_version != '3.14'"]"#;
    write_script(&sandbox, listed, "import tide, new");
    let said = check(&sandbox).succeeds().stdout;
    assert!(said.contains("new 1.0, tide 1.0"), "{said}");
}

#[test]
fn pip_never_runs_a_build_backend() {
    let sandbox = with_pip();
    sandbox.write("tree/pyproject.toml", "[build-system]\nrequires = []\nbuild-backend = 'b'\nbackend-path = ['.']\n");
    sandbox.write("tree/b.py", format!("open({:?}, 'w')\n", sandbox.path("ran")));
    let tree = format!("tree @ file://{}", sandbox.path("tree").display());
    write_wheel(&sandbox, "tide", &format!("Requires-Dist: {tree}"));
    for requirement in [&tree, "tide"] {
        write_script(&sandbox, &format!("dependencies = ['{requirement}']"), "");
        check(&sandbox).fails_saying(&["is not a wheel"]);
    }
    assert!(!sandbox.path("ran").exists());
}

#[test]
fn what_only_uv_understands_is_refused_with_pip() {
    let sandbox = with_pip();
    write_script(&sandbox, "dependencies = ['tide']\ntool.uv.sources.tide = {index = 'private'}", "");
    check(&sandbox).fails_saying(&["pip would ignore the script's `[tool.uv]`", "install uv"]);
    write_script(&sandbox, "dependencies = ['tide']", "");
    sandbox.write("app.py.lock", "version = 1\n");
    check(&sandbox).fails_saying(&["pip would ignore the script's lock file"]);
}

#[test]
fn uv_resolves_the_script_itself_when_it_has_settings_or_a_lock() {
    let sandbox = with_uv();
    let index = "tool.uv.index = [{name = 'private', url = 'http://127.0.0.1/simple'}]";
    write_script(&sandbox, &format!("dependencies = ['tide']\n{index}"), "import tide");
    sandbox.write("app.py.lock", "requires-python = '>=3.12'\n");
    check(&sandbox).succeeds();
    let asked = sandbox.read("asked");
    for part in ["--no-build", "--python 3.12 --script", "app.py --locked\npip install", "--index=private=http://127"] {
        assert!(asked.contains(part), "{asked}");
    }
    let pinned = sandbox.read("pinned");
    assert!(pinned.contains(sandbox.path("w/tide.whl").to_str().unwrap()) && !pinned.contains("python"), "{pinned}");

    write_script(&sandbox, "dependencies = ['tide']\ntool.uv.sources.tide = {path = '.', editable = true}", "");
    check(&sandbox).fails_saying(&["gives no wheel for `tide`"]);
}

#[test]
fn whatever_decides_the_packages_installs_them_again() {
    let sandbox = with_uv();
    let mut check = check(&sandbox);
    let installs = |check: &mut Command| check.succeeds().stderr.contains("Installing");
    let listed = format!("dependencies = ['tide @ file://{}']", sandbox.path("my%20tide.whl").display());
    write_script(&sandbox, &listed, "");
    let changes: [&dyn Fn(&mut Command); 8] = [
        &|_| {},
        &|_| sandbox.write("my tide.whl", "new"),
        &|_| sandbox.write("uv.toml", "no-index = true"),
        &|check| _ = check.env("UV_DEFAULT_INDEX", "http://127.0.0.1/simple"),
        &|_| write_script(&sandbox, &format!("{listed}\ntool.uv.resolution = 'lowest'"), ""),
        &|_| write_script(&sandbox, &format!("{listed}\ntool.uv.resolution = 'highest'"), ""),
        &|_| sandbox.write("app.py.lock", "version = 1"),
        &|_| sandbox.write("app.py.lock", "version = 2"),
    ];
    for (number, change) in changes.iter().enumerate() {
        change(&mut check);
        assert_eq!([installs(&mut check), installs(&mut check)], [true, false], "change {number}");
    }
    sandbox.write("app.py", format!("'An edit.'\n{}import tide\n", sandbox.read("app.py")));
    assert!(!installs(check.env("UV_INDEX_PRIVATE_PASSWORD", "renewed")));
}
