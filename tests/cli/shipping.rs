//! The ways to start a program, and what an executable does and does not hold.

use std::fs;
use std::process::Command;

use crate::sandbox::{Check, Sandbox, shared};

fn holds(sandbox: &Sandbox, executable: &str, text: &str) -> bool {
    fs::read(sandbox.path(executable)).unwrap().windows(text.len()).any(|bytes| bytes == text.as_bytes())
}

#[test]
fn a_module_or_a_function_can_be_the_program() {
    let sandbox = Sandbox::new(&[
        ("shop/__init__.py", "print('opened')\n"),
        ("shop/__main__.py", "from .cli import main\nprint(__name__, __package__)\nmain()\n"),
        ("shop/cli.py", "import sys\ndef main():\n    print(sys.argv[1:])\n    return 3\n"),
    ]);
    let said = sandbox.ophid("run --debug -m shop --debug -m").succeeds();
    assert_eq!(said.stdout, "opened\n__main__ shop\n['--debug', '-m']\n");
    assert_eq!(sandbox.ophid("run --debug --entry shop.cli:main a").exits(3).stdout, "opened\n['a']\n");
    sandbox.ophid("check -m shop.gone").fails_saying(&["no module named `shop.gone`"]);
    sandbox.ophid("check --entry shop.cli").fails_saying(&["MODULE:FUNCTION"]);
    sandbox.ophid("check --entry gone:main").fails_saying(&["no module named `gone`"]);
    sandbox.ophid("check app.py -m shop").exits(2);
}

#[test]
fn only_the_data_that_is_asked_for_is_embedded() {
    let sandbox = Sandbox::new(&[
        ("src/app.py", "print(open(__file__[:-6] + 'assets/deep/a.txt').read())\n"),
        ("src/assets/deep/a.txt", "wanted"),
        ("src/assets/.env", "a hidden secret"),
        ("src/notes.txt", "a stray secret"),
        ("outside.txt", ""),
    ]);
    sandbox.ophid("build --debug src/app.py --include-data src/assets").succeeds();
    assert_eq!(sandbox.executable("app").succeeds().stdout, "wanted\n");
    assert!(!holds(&sandbox, "app", "a hidden secret") && !holds(&sandbox, "app", "a stray secret"));
    assert!(sandbox.ophid("check src/app.py --include-data assets/.env").succeeds().stdout.contains("  assets/.env\n"));
    sandbox.ophid("check src/app.py --include-data gone").fails_saying(&["cannot include `gone`: No such file"]);
    sandbox.ophid("check src/app.py --include-data outside.txt").fails_saying(&["outside the script's folder"]);
    sandbox.ophid("build src/app.py --include-data notes.txt -o src/notes.txt").fails_saying(&["would overwrite"]);
}

#[test]
fn a_module_that_is_left_out_names_the_flag_that_adds_it() {
    let sandbox = Sandbox::new(&[("app.py", "import os\nprint(__import__(os.environ['NAME']).__name__)\n")]);
    let import = |name: &str| {
        let mut command = sandbox.executable("app");
        command.env("NAME", name);
        command
    };
    assert!(sandbox.ophid("build --debug app.py").succeeds().stderr.contains("1 module as Rust, "));
    assert_eq!(import("fractions").succeeds().stdout, "fractions\n");
    import("sqlite3").fails_saying(&["No module named '_sqlite3'", "`--include-module _sqlite3`"]);
    import("tkinter").fails_saying(&["No module named 'tkinter'\n"]);
    sandbox.ophid("build --debug --trim app.py").succeeds();
    import("fractions").fails_saying(&["`--include-module fractions`"]);
    sandbox.write("app.py", "import importlib, os\nimportlib.import_module(os.environ['NAME'])\n");
    sandbox.ophid("build --debug --trim app.py").succeeds();
    import("fractions").fails_saying(&["`--include-module fractions`"]);
}

#[test]
fn any_program_takes_its_encoding_from_the_environment() {
    let sandbox = Sandbox::new(&[("app.py", "print('ßя')\n")]);
    let with = |encoding: &str| {
        let mut command = sandbox.executable("app");
        command.env("PYTHONIOENCODING", encoding);
        command
    };
    assert!(!sandbox.ophid("build --debug app.py").succeeds().stderr.contains("whole"));
    assert_eq!(with("cp850:replace").output().unwrap().stdout, b"\xe1?\n");
    with("shift_jis:replace").fails_saying(&["`--include-module encodings`"]);
    sandbox.ophid("build --debug app.py --include-module encodings").succeeds();
    assert_eq!(with("shift_jis:replace").output().unwrap().stdout, b"?\x84\x91\n");
}

#[test]
fn writes_land_beside_the_executable_or_are_refused_and_copies_are_removed() {
    let sandbox = Sandbox::new(&[
        ("src/app.py", include_str!("../shipping/writes.py")),
        ("src/kit/__init__.py", ""),
        ("src/kit/tool", "#!/bin/sh\nexit 7\n"),
    ]);
    fs::create_dir(sandbox.path("temporary")).unwrap();
    sandbox.ophid("build --debug src/app.py").succeeds();
    sandbox.executable("app").arg("make").current_dir(sandbox.path("src")).succeeds();
    sandbox.ophid("build --debug src/app.py").succeeds();
    let said = sandbox.executable("app").env("TMPDIR", sandbox.path("temporary")).succeeds().stdout;
    let refusals = "Read-only file system\nattempt to write a readonly database\nRead-only file system";
    assert_eq!(said, format!("b'b'\n{refusals}\nPermission denied\n7\n7 7 1\n"));
    assert_eq!(sandbox.read("kit/notes.txt"), "kept");
    assert!(sandbox.path("kit/copied.db").exists() && sandbox.path("kit/new.db").exists());
    assert_eq!(fs::read_dir(sandbox.path("temporary")).unwrap().count(), 0);
}

#[test]
fn stripped_source_leaves_files_and_lines_in_tracebacks() {
    let sandbox =
        Sandbox::new(&[("app.py", "import tide\n1 / 0  # a private remark\n"), ("lib/tide.py", "# not for you\n")]);
    sandbox.ophid("build --debug --strip-source --path lib app.py").succeeds();
    assert!(!holds(&sandbox, "app", "a private remark") && !holds(&sandbox, "app", "not for you"));
    sandbox.executable("app").fails_saying(&["app.py\", line 2, in <module>\nZeroDivisionError"]);
}

#[test]
fn an_optimised_build_is_reproducible_and_names_no_folder_of_this_machine() {
    let sandbox = Sandbox::new(&[("here/app.py", "print('hello')\n"), ("there/app.py", "print('hello')\n")]).alone();
    let build = |folder: &str| {
        fs::remove_dir_all(shared("cache").join("store-1/programs")).ok();
        sandbox.ophid(&format!("build {folder}/app.py -o {folder}/app")).succeeds();
        fs::read(sandbox.path(folder).join("app")).unwrap()
    };
    assert!(build("here") == build("there"));
    for folder in [sandbox.path(""), shared("cache"), env!("CARGO_HOME").into()] {
        assert!(!holds(&sandbox, "here/app", folder.to_str().unwrap()), "{folder:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_static_executable_needs_no_library() {
    let sandbox = Sandbox::hello();
    sandbox.ophid("build --debug --static app.py").succeeds();
    let libraries = Command::new("ldd").arg(sandbox.path("app")).output().unwrap().stdout;
    assert!(!String::from_utf8_lossy(&libraries).contains(".so"));
    assert_eq!(sandbox.executable("app").succeeds().stdout, "hello\n");
}

#[test]
fn a_target_that_cannot_be_built_says_why() {
    let sandbox = Sandbox::hello();
    sandbox.ophid("build app.py --target toaster").fails_saying(&["`toaster` is unknown"]);
    sandbox.ophid("build app.py --target x86_64-pc-windows-msvc").fails_saying(&["is not supported"]);
    sandbox.ophid("build app.py --target s390x-unknown-linux-gnu").fails_saying(&["rustup target add s390x-"]);
}

#[test]
fn completions_know_the_options() {
    let script = Sandbox::new(&[]).ophid("completions bash").succeeds().stdout;
    assert!(script.contains("--include-data") && script.contains("complete -F"), "{script}");
}
