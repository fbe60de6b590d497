//! Runs one compiled program, and compares its streams and status with the recorded ones.

use std::error::Error;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use similar::TextDiff;

use crate::child::Supervised;
use crate::discover::TestProgram;
use crate::target;

/// These two only stop a program that has run away.
const MOST_TIME: Duration = Duration::from_secs(120);
const MOST_OUTPUT: u64 = 16 << 20;

const LINES_SHOWN: usize = 60;

/// `oracle` gives the expected output, in place of the recorded one.
pub fn run(command: Command, program: &TestProgram, oracle: Option<Command>) -> Result<(), Box<dyn Error>> {
    let recorded = program.expectation("out");
    let expected_stdout = match oracle {
        Some(oracle) => execute(oracle, program)?.stdout,
        None => fs::read(&recorded)
            .map_err(|error| format!("{}: {error}; write it with scripts/record.py", recorded.display()))?,
    };
    let expected_stderr = fs::read(program.expectation("err")).ok();
    let expected_status = declared_status(&fs::read(&program.script)?)?.unwrap_or(expected_stderr.is_some().into());
    let expected_stderr = expected_stderr.unwrap_or_default();

    let Outcome { status, stdout, stderr } = execute(command, program)?;
    let mut report = String::new();
    match status {
        None => report += "stopped: it ran too long or printed too much\n",
        Some(status) if status.code() == Some(expected_status) => {}
        Some(status) => report += &format!("{status}, expected status {expected_status}\n"),
    }
    report += &difference("stdout", &expected_stdout, &stdout);
    report += &difference("stderr", portable(&expected_stderr).as_bytes(), portable(&stderr).as_bytes());
    if report.is_empty() { Ok(()) } else { Err(report.into()) }
}

/// A first line `# status: N` expects that exit status. Without it, a program with a `NAME.err` must give 1.
fn declared_status(source: &[u8]) -> Result<Option<i32>, Box<dyn Error>> {
    let source = String::from_utf8_lossy(source);
    let status = source.lines().next().and_then(|line| line.strip_prefix("# status:"));
    Ok(status.map(|status| status.trim().parse()).transpose()?)
}

struct Outcome {
    /// `None` if it had to be stopped.
    status: Option<ExitStatus>,
    stdout: Vec<u8>,
    stderr: Vec<u8>,
}

fn execute(mut command: Command, program: &TestProgram) -> Result<Outcome, Box<dyn Error>> {
    let scratch = tempfile::tempdir()?;
    let [empty, stdout, stderr] = ["empty", "stdout", "stderr"].map(|name| scratch.path().join(name));
    fs::create_dir(&empty)?;
    prepare(&empty, &program.expectation("sh"))?;
    let stdin = File::open(program.expectation("in")).map_or_else(|_| Stdio::null(), Stdio::from);
    command.current_dir(empty).stdin(stdin).stdout(File::create(&stdout)?).stderr(File::create(&stderr)?);
    let mut child = command.default_signals().spawn()?;
    let is_slow = crate::uses_valgrind() || target::emulator().is_some_and(|it| it.starts_with("qemu"));
    let (started, most_time) = (Instant::now(), if is_slow { 5 * MOST_TIME } else { MOST_TIME });
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break Some(status);
        }
        if started.elapsed() > most_time || stdout.metadata()?.len() + stderr.metadata()?.len() > MOST_OUTPUT {
            child.kill()?;
            child.wait()?;
            break None;
        }
        thread::sleep(Duration::from_millis(5));
    };
    let printed = |file| fs::read(file).map(target::as_recorded);
    Ok(Outcome { status, stdout: printed(stdout)?, stderr: without_notices(printed(stderr)?) })
}

/// The script, if there is one, runs on this machine whatever the target.
fn prepare(folder: &Path, script: &Path) -> Result<(), Box<dyn Error>> {
    if !script.exists() {
        return Ok(());
    }
    let done = Command::new("sh").arg("-e").arg(script).current_dir(folder).output()?;
    let failure = || format!("{} failed: {}", script.display(), String::from_utf8_lossy(&done.stderr));
    if done.status.success() { Ok(()) } else { Err(failure().into()) }
}

/// Valgrind remarks on each system call that it does not know, in lines that start with `--PID--`. Errors have `==`.
fn without_notices(stderr: Vec<u8>) -> Vec<u8> {
    let is_notice = |line: &[u8]| crate::uses_valgrind() && matches!(line, [b'-', b'-', b'1'..=b'9', ..]);
    stderr.split_inclusive(|byte| *byte == b'\n').filter(|line| !is_notice(line)).flatten().copied().collect()
}

/// Takes out of a traceback the folders of its files.
fn portable(stderr: &[u8]) -> String {
    let without_folder = |line: &str| {
        let (before, rest) = line.split_once("File \"")?;
        let (path, after) = rest.split_once('"')?;
        Some(format!("{before}File \"{}\"{after}", path.rsplit(['/', '\\']).next()?))
    };
    (String::from_utf8_lossy(stderr).split_inclusive('\n'))
        .map(|line| without_folder(line).unwrap_or_else(|| line.to_owned()))
        .collect()
}

/// Empty if there is none.
fn difference(stream: &str, expected: &[u8], actual: &[u8]) -> String {
    if expected == actual {
        return String::new();
    }
    let (expected, actual) = (String::from_utf8_lossy(expected), String::from_utf8_lossy(actual));
    let diff = TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(expected.as_ref(), actual.as_ref());
    let diff = diff.unified_diff().context_radius(1).to_string();
    let shown: String = diff.split_inclusive('\n').take(LINES_SHOWN).collect();
    let rest = if shown.len() < diff.len() { "…\n" } else { "" };
    format!("{stream} differs (-CPython +ophid):\n{shown}{rest}")
}
