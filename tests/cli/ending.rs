//! How a program ends when its surroundings interfere.

use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use crate::child::Supervised;
use crate::sandbox::{Check, Sandbox};

const PROGRAM: &str = "\
import sys
if sys.argv[1] == 'wait':
    print('ready', flush=True)
    input()
elif sys.argv[1] == 'cycle':
    file = open('cycle.txt', 'w')
    file.itself = file
    file.write('kept')
else:
    print('lost', flush=sys.argv[1] == 'flush')
";

fn run(sandbox: &Sandbox, case: &str) -> Command {
    let mut command = sandbox.ophid(&format!("run --debug --quiet app.py {case}"));
    command.env_remove("PYTHONUNBUFFERED");
    command
}

#[test]
fn ctrl_c_interrupts_a_blocked_read_and_ends_with_the_signal() {
    let sandbox = Sandbox::new(&[("app.py", PROGRAM)]);
    sandbox.ophid("build --debug app.py").succeeds();
    let mut app = sandbox.executable("app");
    let mut child =
        app.arg("wait").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let _open_input = child.stdin.take();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "ready");
    // Lets it reach the read.
    std::thread::sleep(std::time::Duration::from_millis(300));
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).succeeds();
    let ended = child.wait_with_output().unwrap();
    assert_eq!(ended.status.signal(), Some(2));
    assert!(ended.stderr.ends_with(b"KeyboardInterrupt\n"));
}

#[test]
fn the_test_of_ctrl_c_passes_in_a_background_job() {
    let script = "trap '' INT; exec \"$0\" --exact ending::ctrl_c_interrupts_a_blocked_read_and_ends_with_the_signal";
    let said = Command::new("sh").args(["-c", script]).arg(std::env::current_exe().unwrap()).succeeds().stdout;
    assert!(said.contains(" 1 passed"), "{said}");
}

#[test]
fn a_child_that_hangs_is_stopped_at_its_nearest_limit() {
    let status = Command::new("sleep").arg("60").time_limit(1).time_limit(100).status().unwrap();
    assert_eq!(status.signal(), Some(libc::SIGALRM));
}

#[test]
fn a_closed_pipe_is_an_error_and_at_exit_status_120() {
    let sandbox = Sandbox::new(&[("app.py", PROGRAM)]);
    for (case, start) in [("flush", "Traceback"), ("exit", "Exception ignored while flushing sys.stdout:")] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let said = run(&sandbox, case).stdout(writer).exits(120).stderr;
        assert!(said.starts_with(start) && said.contains("BrokenPipeError: [Errno 32] Broken pipe"), "{said}");
    }
}

#[test]
fn a_file_that_is_left_open_in_a_cycle_is_flushed() {
    let sandbox = Sandbox::new(&[("app.py", PROGRAM)]);
    run(&sandbox, "cycle").succeeds();
    assert_eq!(sandbox.read("cycle.txt"), "kept");
}
