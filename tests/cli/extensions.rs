//! C extensions: loading them from the executable, and what is said of one that cannot be loaded.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use crate::sandbox::{Check, Sandbox};

const SUFFIX: &str = "abi3.so";

/// Makes the shared library `output`. `words` are more of the compiler's arguments.
fn compile(sandbox: &Sandbox, source: &str, output: &str, words: &[&str]) {
    sandbox.write("source.c", source);
    sandbox.write(output, "");
    Command::new("cc")
        .args(["-shared", "-fPIC", "source.c", "-o", output])
        .args(words)
        .current_dir(sandbox.path(""))
        .succeeds();
}

/// An extension that does nothing but need `symbol`.
fn needing(symbol: &str) -> String {
    format!("void *{symbol}(void); void *PyInit_engine(void) {{ return {symbol}(); }}")
}

#[test]
fn an_extension_and_its_bundled_library_run_from_the_executable() {
    const LIBRARY: &str = "meters.libs/libchecksum-0123abcd.so.1";
    let module = format!("meters/_gauge.{SUFFIX}");
    let sandbox = Sandbox::new(&[
        ("app.py", include_str!("fixtures/gauge.py")),
        ("lib/meters/__init__.py", ""),
        ("lib/meters-1.0.dist-info/METADATA", "Name: meters\nVersion: 1.0\n"),
        ("lib/meters-1.0.dist-info/RECORD", &format!("meters/__init__.py,,\n{module},,\n{LIBRARY},,\n")),
    ]);
    let checksum = "long checksum(const char *next, long n) { long sum = 0; while (n--) sum += *next++; return sum; }";
    compile(&sandbox, checksum, &format!("lib/{LIBRARY}"), &[]);
    let linking = ["-Llib/meters.libs", "-l:libchecksum-0123abcd.so.1", "-Wl,-rpath,$ORIGIN/../meters.libs"];
    compile(&sandbox, include_str!("fixtures/gauge.c"), &format!("lib/{module}"), &linking);
    assert!(sandbox.ophid("check --path lib app.py").succeeds().stdout.contains("C extensions:\n  meters._gauge\n"));
    sandbox.ophid("build --path lib app.py").succeeds();

    fs::remove_dir_all(sandbox.path("lib")).unwrap();
    let said = sandbox.executable("app").env("TMPDIR", "/nowhere").succeeds();
    assert_eq!(said.stdout, include_str!("fixtures/gauge.out"));

    let listed = Command::new("nm").args(["-D", "--defined-only", "-j"]).arg(sandbox.path("app")).succeeds().stdout;
    let exported: BTreeSet<_> = listed.lines().filter(|name| name.trim_start_matches('_').starts_with("Py")).collect();
    let promised: BTreeSet<_> = ophid_bundle::imports::C_API.lines().collect();
    assert_eq!(Vec::from_iter(promised.symmetric_difference(&exported)), [&""; 0]);
}

#[test]
fn the_build_says_why_an_extension_cannot_be_loaded() {
    let plain = needing("PyErr_NoMemory");
    for (package, ending, source, flags, reason) in [
        ("fast", SUFFIX, needing("PyUnheard_Of"), "", "lacks of CPython's C API: PyUnheard_Of"),
        ("fast", SUFFIX, plain.clone(), " --static", "build without `--static`"),
        ("fast", "cpython-312-x86_64-linux-gnu.so", plain.clone(), "", "uv venv --python 3.14"),
        ("fast", "cpython-314t-x86_64-linux-gnu.so", plain.clone(), "", "another Python"),
        ("fast", "cpython-314-darwin.so", plain.clone(), "", "another machine or system"),
        ("greenlet", SUFFIX, plain.clone(), "", "switches the stacks"),
    ] {
        let sandbox = Sandbox::new(&[
            ("app.py", &format!("import {package}.engine\n")),
            (&format!("lib/{package}/__init__.py"), ""),
        ]);
        compile(&sandbox, &source, &format!("lib/{package}/engine.{ending}"), &[]);
        let name = format!("the C extension `{package}.engine`");
        sandbox.ophid(&format!("build --path lib app.py{flags}")).fails_saying(&[&name, reason]);
    }
}

#[test]
fn source_takes_the_place_of_an_extension_that_is_unloadable_or_from_mypyc() {
    let sandbox = Sandbox::new(&[("app.py", "import engine\n"), ("lib/engine.py", "")]);
    let from_mypyc = needing("PyErr_NoMemory") + "const char *shared = \"engine__mypyc\";";
    for (source, is_carried) in
        [(needing("PyErr_NoMemory"), true), (needing("PyUnheard_Of"), false), (from_mypyc, false)]
    {
        compile(&sandbox, &source, &format!("lib/engine.{SUFFIX}"), &[]);
        let said = sandbox.ophid("check --path lib app.py").succeeds();
        assert_eq!((said.stdout.contains("C extensions:"), &*said.stderr), (is_carried, ""), "{source}");
    }
}

#[test]
fn without_make_only_a_program_that_needs_ctypes_is_refused() {
    const REASON: &str = "building libffi needs `make`";
    let optional = "try:\n    import ctypes\nexcept ImportError:\n    pass\n";
    let sandbox = Sandbox::new(&[("needs.py", "import ctypes\n"), ("tries.py", optional), ("plain.py", "import os\n")]);
    let check = |script: &str| {
        let mut command = sandbox.ophid(&format!("check {script}"));
        command.env("PATH", "/nowhere");
        command
    };
    check("needs.py").fails_saying(&[REASON]);
    assert!(check("tries.py").succeeds().stderr.contains(REASON));
    assert_eq!(check("plain.py").succeeds().stderr, "");
}
