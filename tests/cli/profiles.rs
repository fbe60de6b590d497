//! `ophid profile`, and building with what it has recorded.

use crate::sandbox::{Check, Sandbox};

const APP: &str = "import sys\nfrom shapes import area\nprint(area.total(eval(sys.argv[1])))\n";
const LIBRARY: &str = "def total(sides):
    result = 0
    for side in sides:
        if side is None:
            raise LookupError('no side')
        result += side * side
    return result

def unused():
    return 0
";

fn recorded() -> Sandbox {
    let sandbox = Sandbox::new(&[("app.py", APP), ("lib/shapes/__init__.py", ""), ("lib/shapes/area.py", LIBRARY)]);
    let said = sandbox.ophid("profile --path lib app.py range(2000)").succeeds();
    assert_eq!(said.stdout, "2664667000\n");
    assert!(said.stderr.contains("total  shapes/area.py:1") && said.stderr.contains("result += side * side"));
    sandbox
}

#[test]
fn a_hot_library_function_becomes_rust_and_takes_what_the_profile_has_not_seen() {
    let sandbox = recorded();
    assert!(sandbox.ophid("build --path lib app.py").succeeds().stderr.contains("1 hot function"));
    for (sides, total) in
        [("range(4)", "14"), ("[0.5,2**40]", "1.2089258196146292e+24"), ("[2**40]", "1208925819614629174706176")]
    {
        assert_eq!(sandbox.executable("app").arg(sides).succeeds().stdout.trim(), total);
    }
    let failed = sandbox.executable("app").arg("[1,None]").exits(1);
    assert!(failed.stderr.ends_with("line 5, in total\n    raise LookupError('no side')\nLookupError: no side\n"));
}

#[test]
fn further_runs_add_to_the_profile() {
    let sandbox = recorded();
    sandbox.ophid("profile --path lib app.py [None]").exits(1);
    let profile = sandbox.read("app.ophid-profile");
    assert!(profile.contains(" total\n  calls 2\n") && profile.contains("variable side int None\n"), "{profile}");
}

#[test]
fn a_stale_profile_gets_a_warning_and_a_damaged_one_is_refused_and_kept() {
    let sandbox = recorded();
    sandbox.write("lib/shapes/area.py", LIBRARY.replace("side * side", "side"));
    assert!(sandbox.ophid("check --path lib app.py").succeeds().stderr.contains("record it anew with `ophid profile`"));

    let whole = sandbox.read("app.ophid-profile");
    for (text, cause) in [
        (&whole[..whole.len() - 4], "its end is missing"),
        ("notes", "is no profile"),
        ("ophid-profile 9\n", "version 9"),
    ] {
        sandbox.write("app.ophid-profile", text);
        for command in ["build --path lib app.py", "profile --path lib app.py [1]"] {
            assert!(sandbox.ophid(command).exits(1).stderr.contains(cause));
        }
        assert_eq!(sandbox.read("app.ophid-profile"), text);
    }
    assert!(sandbox.ophid("build --profile absent app.py").exits(1).stderr.contains("absent"));
}
