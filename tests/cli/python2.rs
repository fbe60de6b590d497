//! `--python 2`, and the settings that meet it.

use crate::sandbox::{Check, Sandbox};

const OLD: &str = "print 'half', 7 / 2\n";

#[test]
fn the_dialect_is_chosen_and_never_guessed() {
    let sandbox = Sandbox::new(&[("old.py", OLD), ("new.py", "print(f'{1}')\n"), ("url.py", "import ConfigParser\n")]);
    sandbox.ophid("check old.py").fails_saying(&["this is Python 2", "`--python 2`"]);
    sandbox.ophid("check --python 3 url.py").fails_saying(&["no module named `ConfigParser`", "`--python 2`"]);
    sandbox.ophid("check --python 2 new.py").fails_saying(&["SyntaxError", "this is valid Python 3"]);
    assert!(sandbox.ophid("check --python 2.7 old.py").exits(2).stderr.contains("expected 2"));
    for command in ["check", "explain", "emit", "emit --hir", "emit --mir", "emit --html"] {
        sandbox.ophid(&format!("{command} --python 2 old.py")).succeeds();
    }
}

#[test]
fn a_project_can_choose_it() {
    let sandbox = Sandbox::new(&[("old.py", OLD)]);
    let project = |python: &str| {
        let fields = "name = 'old'\nversion = '1'\nrequires-python = '<3'";
        sandbox.write(
            "pyproject.toml",
            format!("[project]\n{fields}\n[tool.ophid]\nscript = 'old.py'\npython = {python}\n"),
        );
    };
    for python in ["2", "'2'"] {
        project(python);
        sandbox.ophid("check").succeeds();
    }
    sandbox.ophid("check --python 3").fails_saying(&["requires Python <3", "`--python 2` compiles Python 2.7.18"]);
    project("2.7");
    sandbox.ophid("check").fails_saying(&["pyproject.toml:7", "expected 2"]);
}

#[test]
fn what_cannot_work_with_it_is_refused() {
    let script = |field: &str| format!("# /// script\n# {field}\n# ///\n{OLD}");
    let sandbox =
        Sandbox::new(&[("a.py", &script("dependencies = ['six']")), ("b.py", &script("requires-python = '>=3'"))]);
    sandbox.ophid("check --python 2 a.py").fails_saying(&["cannot install the dependencies", "--path"]);
    sandbox.ophid("check --python 2 b.py").fails_saying(&["requires Python >=3", "2.7.18"]);
    sandbox.ophid("check --python 2 -m unittest").fails_saying(&["cannot start from the standard module `unittest`"]);
}

#[test]
fn only_an_environment_of_python_2_is_used_unasked() {
    let sandbox = Sandbox::new(&[
        ("app.py", "import soup\n"),
        ("new/pyvenv.cfg", ""),
        ("new/lib/python3.14/site-packages/soup.py", ""),
        ("old/lib/python2.7/site-packages/soup.py", OLD),
    ]);
    let check = |environment| {
        let mut command = sandbox.ophid("check --python 2 app.py");
        command.env("VIRTUAL_ENV", sandbox.path(environment));
        command
    };
    check("new").fails_saying(&["no module named `soup`"]);
    check("old").succeeds();
}

#[test]
fn a_trimmed_program_runs_with_its_libraries_and_reports_its_errors() {
    let sandbox = Sandbox::new(&[
        ("app.py", "import Queue, queue, soup.bowl\nprint Queue.Queue().qsize(), queue.own, soup.bowl.size\n1 / 0\n"),
        ("queue.py", "own = `1L`\n"),
        ("site/soup/__init__.py", ""),
        ("site/soup/bowl.py", "from spoon import *\n"),
        ("site/soup/spoon.py", "size = 7 / 2\n"),
    ]);
    sandbox.ophid("build --debug --python 2 --trim --path site app.py").succeeds();
    let said = sandbox.executable("app").exits(1);
    assert_eq!(said.stdout, "0 1L 3\n");
    assert!(
        said.stderr.ends_with("    1 / 0\nZeroDivisionError: integer division or modulo by zero\n"),
        "{}",
        said.stderr
    );
}

#[test]
fn a_profile_makes_a_library_s_hot_function_rust() {
    let sandbox = Sandbox::new(&[
        ("app.py", "import halves\nprint halves.total(100000)\n"),
        ("site/halves.py", "def total(n):\n    t = 0\n    for i in xrange(n):\n        t += i / 2\n    return t\n"),
    ]);
    assert_eq!(sandbox.ophid("profile --debug --python 2 --path site app.py").succeeds().stdout, "2499950000\n");
    assert!(sandbox.ophid("emit --python 2 --path site app.py").succeeds().stdout.contains("quotient(2)"));
    assert_eq!(sandbox.ophid("run --debug --python 2 --path site app.py").succeeds().stdout, "2499950000\n");
}
