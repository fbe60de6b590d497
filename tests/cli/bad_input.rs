//! Each mistake gets a message that names its cause, and costs the user no file.

use std::fs;
use std::os::unix::fs::symlink;
use std::os::unix::net::UnixListener;

use crate::sandbox::{Check, Sandbox};

#[test]
fn a_syntax_error_shows_file_line_column_and_source() {
    let sandbox = Sandbox::new(&[("app.py", "import shop.cart\n"), ("shop/cart.py", "a = 1\nb = = 2\n")]);
    for command in ["build app.py", "run app.py", "emit app.py", "emit app.py -o project"] {
        sandbox.ophid(command).fails_saying(&["error[SyntaxError]", "shop/cart.py:2:5", "2 | b = = 2"]);
    }
    assert_eq!(sandbox.listing(), ["app.py", "shop"]);
}

#[test]
fn undecodable_source_is_located() {
    let sandbox = Sandbox::new(&[]);
    sandbox.write("app.py", b"a = 1\nb = 'caf\xe9'\n");
    sandbox.ophid("build app.py").fails_saying(&["app.py:2:", "coding"]);
}

#[test]
fn colour_is_for_terminals_and_obeys_no_color() {
    let sandbox = Sandbox::new(&[("app.py", "= 1\n")]);
    let colored = |variables: &[(&str, &str)]| {
        sandbox.ophid("build app.py").envs(variables.iter().copied()).fails_saying(&[]).contains('\x1b')
    };
    assert!(!colored(&[]));
    assert!(colored(&[("CLICOLOR_FORCE", "1")]));
    assert!(!colored(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn a_missing_script_says_what_to_do() {
    let sandbox = Sandbox::new(&[("app.py", ""), ("folder/other.py", "")]);
    sandbox.ophid("build gone.py").fails_saying(&["cannot read `gone.py`: No such file", "help: give the path"]);
    sandbox.ophid("run app").fails_saying(&["did you mean `app.py`?"]);
    sandbox.ophid("emit folder").fails_saying(&["`folder` has no `__main__.py`"]);
}

#[test]
fn an_unavailable_import_is_an_error_a_warning_or_nothing() {
    let sandbox = Sandbox::new(&[
        ("always.py", "x = 1\nimport tkinter\n"),
        ("sometimes.py", "def f():\n    import tkinter\n"),
        ("guarded.py", "try:\n    import tkinter\nexcept ImportError:\n    pass\n"),
    ]);
    let message = "the standard module `tkinter` is not available";
    sandbox.ophid("emit always.py").fails_saying(&[&format!("error: {message}"), "always.py:2:"]);
    assert!(sandbox.ophid("emit sometimes.py").succeeds().stderr.starts_with(&format!("warning: {message}")));
    assert_eq!(sandbox.ophid("emit --quiet sometimes.py").succeeds().stderr, "");
    assert_eq!(sandbox.ophid("emit guarded.py").succeeds().stderr, "");
}

#[test]
fn a_missing_cargo_says_how_to_get_it() {
    let sandbox = Sandbox::hello();
    let mut build = sandbox.ophid("build app.py");
    build.env("PATH", sandbox.path("bin")).env("HOME", sandbox.path("home"));
    build.fails_saying(&["cannot find `cargo`", "https://rustup.rs"]);
    sandbox.mock("home/.cargo/bin/cargo", "");
    build.fails_saying(&["cannot find `cargo`", "home/.cargo/bin` to PATH"]);
}

#[test]
fn an_old_or_broken_toolchain_is_named() {
    let sandbox = Sandbox::hello();
    let old = sandbox.mock("old", "echo 'host: x86_64-unknown-linux-gnu'; echo 'release: 1.70.0'");
    sandbox.ophid("build app.py").env("RUSTC", old).fails_saying(&["this is 1.70.0", "rustup update"]);
    let broken = sandbox.mock("broken", "echo 'no default toolchain' >&2; exit 1");
    sandbox.ophid("build app.py").env("RUSTC", broken).fails_saying(&["does not work", "no default toolchain"]);
}

/// A rustc that says `complaint` about any program.
fn failing_rustc(sandbox: &Sandbox, complaint: &str) -> std::path::PathBuf {
    sandbox.mock("failing", &format!("[ \"$3\" = program ] || exec rustc \"$@\"\necho '{complaint}' >&2; exit 1"))
}

#[test]
fn a_rustc_error_is_reported_as_ours_and_the_old_output_stays() {
    let sandbox = Sandbox::new(&[("app", "the old output")]);
    sandbox.write_fresh("app.py");
    let rustc = failing_rustc(&sandbox, "error[E0308]: mismatched types");
    let said =
        sandbox.ophid("build --debug app.py").env("RUSTC", &rustc).fails_saying(&["a bug in ophid", "--verbose"]);
    assert!(!said.contains("E0308"), "{said}");
    sandbox.ophid("build --debug --verbose app.py").env("RUSTC", &rustc).fails_saying(&["E0308"]);
    assert_eq!(sandbox.read("app"), "the old output");
    assert_eq!(sandbox.listing(), ["app", "app.py", "failing"]);
}

#[test]
fn a_missing_linker_is_not_called_a_bug() {
    let sandbox = Sandbox::new(&[]);
    sandbox.write_fresh("app.py");
    let rustc = failing_rustc(&sandbox, "error: linker `cc` not found");
    sandbox.ophid("build --debug app.py").env("RUSTC", rustc).fails_saying(&["install a C compiler"]);
}

#[test]
fn a_failure_of_cargo_is_passed_on() {
    let sandbox = Sandbox::hello();
    sandbox.mock("bin/cargo", "echo 'error: failed to download libc' >&2; exit 101");
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let mut build = sandbox.ophid("build app.py");
    build.env("PATH", path).env("OPHID_CACHE_DIR", "cache");
    build.fails_saying(&["This happens once", "could not build the runtime", "failed to download libc"]);
}

#[test]
fn the_output_never_replaces_a_source() {
    let sources =
        [("app.py", "import helper\n"), ("helper.py", "x = 1\n"), ("other.py", "y = 2\n"), ("tool", "pass\n")];
    let sandbox = Sandbox::new(&sources);
    symlink("helper.py", sandbox.path("soft")).unwrap();
    fs::hard_link(sandbox.path("app.py"), sandbox.path("hard")).unwrap();
    for output in ["app.py", "./helper.py", "other.py", "soft", "hard", "new/../app.py"] {
        sandbox.ophid("build app.py -o").arg(output).fails_saying(&["would overwrite a source file", "-o FILE"]);
    }
    sandbox.ophid("build tool").fails_saying(&["`./tool` would overwrite a source file"]);
    sources.iter().for_each(|(path, text)| assert_eq!(sandbox.read(path), *text));
}

#[test]
fn the_output_must_be_a_regular_file() {
    let sandbox = Sandbox::new(&[("app.py", ""), ("app/data", "")]);
    let _socket = UnixListener::bind(sandbox.path("socket")).unwrap();
    sandbox.ophid("build app.py").fails_saying(&["`./app` is a folder"]);
    sandbox.ophid("build app.py -o dist/").fails_saying(&["`dist/` is a folder"]);
    sandbox.ophid("build app.py -o socket").fails_saying(&["is not a regular file"]);
    sandbox.ophid("build app.py -o app/data/out").fails_saying(&["cannot write `app/data/out`"]);
}
