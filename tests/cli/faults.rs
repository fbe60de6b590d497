//! A build that is cut short leaves the old output, and a cache that the next build can use.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use crate::sandbox::{Check, Sandbox};

/// Holds the output of an earlier build, and a source that no cache has seen.
fn with_old_output() -> Sandbox {
    let sandbox = Sandbox::new(&[("app.py", "print('old')\n")]);
    sandbox.ophid("build --debug app.py").succeeds();
    sandbox.write_fresh("app.py");
    sandbox
}

/// A build whose rustc writes half of its output, and then runs `ending`.
fn build_until(sandbox: &Sandbox, ending: &str) -> Command {
    let script = format!("case \"$*\" in *--crate-name*) echo half > program; {ending};; esac\nexec rustc \"$@\"");
    let mut command = sandbox.ophid("build --debug app.py");
    command.env("RUSTC", sandbox.mock("tools/rustc", &script));
    command
}

#[track_caller]
fn assert_nothing_is_lost(sandbox: &Sandbox) {
    assert_eq!(sandbox.executable("app").succeeds().stdout, "old\n");
    assert!(!sandbox.listing().iter().any(|name| name.starts_with('.')), "{:?}", sandbox.listing());
    let said = sandbox.ophid("build --debug app.py").succeeds().stderr;
    assert!(!said.contains("runtime"), "{said}");
    assert_eq!(sandbox.executable("app").succeeds().stdout, "hello\n");
}

#[test]
fn the_build_is_killed() {
    let sandbox = with_old_output();
    assert_eq!(build_until(&sandbox, "kill -KILL $PPID; exit 1").output().unwrap().status.signal(), Some(9));
    assert_nothing_is_lost(&sandbox);
}

#[test]
fn rustc_is_killed() {
    let sandbox = with_old_output();
    build_until(&sandbox, "kill -KILL $$").fails_saying(&["rustc was killed"]);
    assert_nothing_is_lost(&sandbox);
}

#[test]
fn the_disk_fills_while_rustc_writes() {
    let sandbox = with_old_output();
    build_until(&sandbox, "echo 'error: No space left on device (os error 28)' >&2; exit 1")
        .fails_saying(&["disk is full"]);
    assert_nothing_is_lost(&sandbox);
}

/// A limit on the size of files stands in for a full disk.
#[test]
fn a_write_of_our_own_fails() {
    let sandbox = with_old_output();
    let within = |blocks: u32| {
        let (ophid, mut shell) = (sandbox.ophid("build --debug app.py"), Command::new("sh"));
        shell.args(["-c", &format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$@\""), "sh"]);
        shell.arg(ophid.get_program()).args(ophid.get_args()).current_dir(sandbox.path(""));
        shell.envs(ophid.get_envs().filter_map(|(name, value)| Some((name, value?))));
        shell
    };
    within(0).fails_saying(&["cannot write", "scratch"]);
    sandbox.ophid("build --debug app.py -o cached").succeeds();
    within(100).fails_saying(&["cannot write `./app`"]);
    fs::remove_file(sandbox.path("cached")).unwrap();
    assert_nothing_is_lost(&sandbox);
}
