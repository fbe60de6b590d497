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
fn a_python_command_line_is_obeyed_however_the_program_gives_it() {
    let sandbox = Sandbox::new(&[("app.py", include_str!("../shipping/child_python.py"))]);
    sandbox.ophid("build --debug app.py").succeeds();
    let said = sandbox.executable("app").current_dir(sandbox.path("")).succeeds().stdout;
    let others: Vec<_> = said.lines().filter(|line| !line.ends_with(" 47")).collect();
    assert_eq!(others, [r"environment b'ONLY=this\n'", "by its name 1", "with a file 1"]);
    assert_eq!(said.lines().count(), 14);
    sandbox.executable("app").args(["-c", "raise SystemExit(47)"]).exits(1);
}
