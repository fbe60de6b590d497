//! `ophid emit`.

use std::fs;
use std::process::Command;

use crate::sandbox::{Check, Sandbox, shared};

#[test]
fn prints_the_same_rust_anywhere_without_a_toolchain() {
    let files = [("app.py", "import helper\n"), ("helper.py", "def double(n):\n    return n * 2\n")];
    let [first, second] = [(); 2].map(|()| Sandbox::new(&files).ophid("emit app.py").env("PATH", "").succeeds().stdout);
    assert_eq!(first, second);
    assert!(first.contains("fn module(") && first.contains("fn double"), "{first}");
}

#[test]
fn prints_the_hir_of_every_module() {
    let sandbox = Sandbox::new(&[("app.py", "import helper\n"), ("helper.py", "def double(n):\n    return n * 2\n")]);
    let hir = sandbox.ophid("emit --hir app.py").succeeds().stdout;
    let (app, helper) = hir.split_once("# ===== helper.py =====\n").unwrap();
    assert!(app.contains("import_name") && helper.contains("double"), "{hir}");
}

#[test]
fn prints_the_mir_of_every_module() {
    let helper = "def squares(n: int):\n    total = 0\n    for i in range(n): total += i * i\n    return total\n";
    let sandbox = Sandbox::new(&[("app.py", "import helper\n"), ("helper.py", helper)]);
    let mir = sandbox.ophid("emit --mir app.py").succeeds().stdout;
    let (app, helper) = mir.split_once("# ===== helper.py =====\n").unwrap();
    assert!(app.contains("import_name") && helper.contains("fn squares [$n: int, $total: int, $i: int]"), "{mir}");
}

#[test]
fn the_page_links_lines_and_keeps_the_users_text_as_text() {
    let helper = "def total(n: int):\n    while n: n = n * n % 7\n    return '</script><img src=x>\u{202e}'\n";
    let sandbox = Sandbox::new(&[("app.py", "import helper\n"), ("helper.py", helper)]);
    let page = sandbox.ophid("emit --html app.py").env("PATH", "").succeeds().stdout;
    assert_eq!(page.matches("<section").count(), 2);
    assert!(
        page.contains("<li data-line=2 class=native><code>    <span class=keyword>while</span> n: n = n * n % ")
            && page.contains("<span class=number>7</span></code><small>native: unboxed: i64</small>"),
        "{page}"
    );
    assert!(page.contains("<li data-line=3><code>        <span class=comment>// return '&lt;/script>"), "{page}");
    assert!(page.matches("</script>").count() == 1 && !page.contains("<img") && !page.contains('\u{202e}'));

    sandbox.ophid("emit --html app.py -o pages/app.html").succeeds();
    assert_eq!(sandbox.read("pages/app.html"), page);
    assert!(!sandbox.ophid("emit --html app.py -o helper.py").output().unwrap().status.success());
    assert_eq!(sandbox.read("helper.py"), helper);
}

#[test]
fn the_project_builds_with_plain_cargo_after_it_is_moved() {
    let sandbox = Sandbox::hello();
    sandbox.ophid("emit app.py -o project").succeeds();
    fs::rename(sandbox.path("project"), sandbox.path("moved")).unwrap();
    let mut cargo = Command::new("cargo");
    cargo.args(["run", "--quiet"]).current_dir(sandbox.path("moved")).env("CARGO_TARGET_DIR", shared("target"));
    let said = cargo.succeeds();
    assert_eq!([said.stdout, said.stderr], ["hello\n", ""]);
}

#[test]
fn a_file_name_is_only_text_to_rustc_and_to_cargo() {
    const NAME: &str = "a\"]\n[b] *\\ \u{202e}'{}";
    let (script, library) = (format!("{NAME}.py"), "import os\nNAME = os.path.basename(__file__)\n");
    let main = "import os, fn, crate, core, self, 名\nprint(os.path.basename(__file__), fn.NAME, self.NAME, 名.NAME)\n";
    let sandbox = Sandbox::new(&[(&script, main)]);
    ["fn", "crate", "core", "self", "名"].iter().for_each(|name| sandbox.write(&format!("{name}.py"), library));
    let expected = format!("{script} fn.py self.py 名.py\n");
    assert_eq!(sandbox.ophid("run --debug --quiet").arg(&script).succeeds().stdout, expected);
    sandbox.ophid("emit -o project").arg(&script).succeeds();
    let mut cargo = Command::new("cargo");
    cargo.args(["run", "--quiet"]).current_dir(sandbox.path("project")).env("CARGO_TARGET_DIR", shared("target"));
    let said = cargo.succeeds();
    assert_eq!([said.stdout, said.stderr], [expected, String::new()]);
}

#[test]
fn a_project_replaces_only_an_earlier_project() {
    let sandbox = Sandbox::new(&[("app.py", ""), ("mine/Cargo.toml", "mine")]);
    sandbox.ophid("emit app.py -o mine").fails_saying(&["holds files that ophid did not write"]);
    sandbox.ophid("emit app.py -o app.py").fails_saying(&["cannot write a project in `app.py`"]);
    assert_eq!(sandbox.read("mine/Cargo.toml"), "mine");
    sandbox.ophid("emit app.py -o project").succeeds();
    sandbox.ophid("emit app.py -o project").succeeds();
}
