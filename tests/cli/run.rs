//! `ophid run`.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use crate::sandbox::{Check, Sandbox};

#[test]
fn all_after_the_script_goes_to_the_program() {
    let sandbox = Sandbox::new(&[("app.py", "import sys\nprint(sys.argv)\n")]);
    let argv = |arguments| sandbox.ophid(arguments).succeeds().stdout;
    assert_eq!(argv("run --debug app.py --help -q -- a"), "['app.py', '--help', '-q', '--', 'a']\n");
    assert_eq!(argv("run --debug app.py -- --debug"), "['app.py', '--', '--debug']\n");
    assert_eq!(sandbox.listing(), ["app.py"]);
}

#[test]
fn streams_and_status_are_the_programs() {
    let program = "import sys\nprint(input().upper())\nprint('oh', file=sys.stderr)\nsys.exit(7)\n";
    let sandbox = Sandbox::new(&[("app.py", program), ("input", "tea\n")]);
    let said = sandbox.ophid("run --debug --quiet app.py").stdin(File::open(sandbox.path("input")).unwrap()).exits(7);
    assert_eq!([said.stdout, said.stderr], ["TEA\n", "oh\n"]);
}

#[test]
fn a_signal_reaches_the_program() {
    let sandbox = Sandbox::new(&[("app.py", "import time\nprint('ready', flush=True)\ntime.sleep(60)\n")]);
    let mut child = sandbox.ophid("run --debug --quiet app.py").stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let first = lines.next();
    Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).succeeds();
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_eq!([first.as_deref(), lines.next().as_deref()], [Some("ready"), None]);
}
