//! `ophid build`.

use std::fs;
use std::process::Command;

use crate::sandbox::{Check, Sandbox};

#[test]
fn the_executable_is_named_after_the_script_and_stands_alone() {
    let sandbox = Sandbox::new(&[
        ("src/app.py", "from shop import cart\nprint(cart.TOTAL)\n"),
        ("src/shop/__init__.py", ""),
        ("src/shop/cart.py", "import math\nfrom .prices import TEA\nTOTAL = math.floor(TEA * 3)\n"),
        ("src/shop/prices.py", "TEA = 2.5\n"),
    ]);
    let said = sandbox.ophid("build --debug src/app.py").succeeds();
    assert_eq!(said.stdout, "");
    assert!(said.stderr.contains("Built ./app (4 modules as Rust, "), "{}", said.stderr);
    fs::remove_dir_all(sandbox.path("src")).unwrap();
    assert_eq!(sandbox.listing(), ["app"]);
    assert_eq!(sandbox.executable("app").succeeds().stdout, "7\n");
}

#[test]
fn an_edit_replaces_the_output() {
    let sandbox = Sandbox::new(&[]);
    for word in ["one", "two"] {
        sandbox.write("my tool/__main__.py", format!("print('{word}')\n"));
        assert_eq!(sandbox.ophid("build --debug --quiet -o dist/bin/tool").arg("my tool").succeeds().stderr, "");
        assert_eq!(sandbox.executable("dist/bin/tool").succeeds().stdout, format!("{word}\n"));
    }
}

#[test]
fn an_optimised_build_is_stripped_unless_asked_and_needs_only_the_c_runtime() {
    let sandbox = Sandbox::hello();
    sandbox.ophid("build app.py").succeeds();
    sandbox.ophid("build app.py --keep-symbols -o profiled").succeeds();
    if cfg!(target_os = "linux") {
        let has_symbols = |name| fs::read(sandbox.path(name)).unwrap().windows(8).any(|bytes| bytes == b".symtab\0");
        assert_eq!(["app", "profiled"].map(has_symbols), [false, true]);
        for library in Command::new("ldd").arg(sandbox.path("app")).succeeds().stdout.lines() {
            assert!(["vdso", "libc.so", "libm.so", "/ld-"].iter().any(|name| library.contains(name)), "{library}");
        }
    }
    assert_eq!(sandbox.executable("app").succeeds().stdout, "hello\n");
}
