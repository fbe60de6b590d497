//! A program that starts its own executable.

use std::fs;

use crate::sandbox::{Check, Sandbox};

#[test]
fn workers_run_the_same_code_after_the_executable_has_gone() {
    let sandbox = Sandbox::new(&[("app.py", include_str!("../shipping/workers.py"))]);
    sandbox.ophid("build --debug app.py").succeeds();
    let workers = "spawn [0, 1, 4, 9, 16] 7\nforkserver [0, 1, 4, 9, 16] 7\nTrue\nTrue\n";
    for (fate, restarted) in [("delete", "old"), ("move", "old"), ("replace", "new")] {
        fs::hard_link(sandbox.path("app"), sandbox.path(fate)).unwrap();
        assert_eq!(sandbox.executable(fate).arg(fate).succeeds().stdout, format!("{workers}the {restarted} one\n"));
    }
}

#[test]
fn an_embedded_sibling_runs_by_any_path_and_without_its_source() {
    let program = "import os, subprocess, sys
here = os.path.dirname(__file__)
subprocess.run([sys.executable, 'tally.py', 'relative'])
subprocess.run([sys.executable, './tally.py', 'from its folder'], cwd=here)
os.system(f'{sys.executable} {here}/tally.py shell')
";
    let sandbox =
        Sandbox::new(&[("src/app.py", program), ("src/tally.py", "import sys\nprint(__name__, sys.argv[1])\n")]);
    sandbox.ophid("build --debug --strip-source --include-module tally src/app.py").succeeds();
    let said = sandbox.executable("app").succeeds().stdout;
    assert_eq!(said, "__main__ relative\n__main__ from its folder\n__main__ shell\n");
}

#[test]
fn a_python_command_line_is_obeyed_however_the_program_gives_it() {
    let sandbox = Sandbox::new(&[("app.py", include_str!("../shipping/child_python.py"))]);
    sandbox.ophid("build --debug app.py").succeeds();
    let said = sandbox.executable("app").current_dir(sandbox.path("")).succeeds().stdout;
    let others: Vec<_> = said.lines().filter(|line| !line.ends_with(" 47")).collect();
    assert_eq!(others, ["help usage:", r"environment b'ONLY=this\n'", "by its name 1", "with a file 1"]);
    assert_eq!(said.lines().count(), 16);
    sandbox.executable("app").args(["-c", "raise SystemExit(47)"]).exits(1);
}
