//! Has cargo build the runtime's crates, and follows its progress.

use std::env;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;

use ophid_bundle::diagnostic::Diagnostic;
use serde_json::Value;

use super::{Build, tools};
use crate::console::Console;
use crate::profile::Profile;
use crate::{Context, Result, project};

/// How much of cargo's complaint is shown without `--verbose`.
const LINES_SHOWN: usize = 12;

/// The profile has no targets of indirect calls. The other two limit inlining into hot code, for the sake of size.
const TRAINED_FLAGS: [&str; 3] = [
    "-Cllvm-args=-disable-vp",
    "-Cllvm-args=-inline-enable-cost-benefit-analysis=false",
    "-Cllvm-args=-hot-callsite-threshold=500",
];

/// Builds `crates` in the project at `folder`, and gives the files that rustc needs to compile against them.
pub fn build_libraries(build: &Build, folder: &Path, target: &Path, crates: &[&str]) -> Result<Vec<PathBuf>> {
    let mut command = command(build, folder, target);
    // These are no members of the workspace, so cargo picks the same features whichever of them it builds.
    command.args(crates.iter().map(|name| format!("--package={name}")));
    build.console.detail(format_args!("Running {command:?}"));
    let mut run = || -> io::Result<_> {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let stderr = child.stderr.take();
        thread::scope(|scope| {
            let log = scope.spawn(|| stderr.map(|stderr| follow(stderr, build.console)));
            Ok((child.wait_with_output()?, log.join().ok().flatten().unwrap_or_default()))
        })
    };
    let (output, log) = run().cannot("run", &build.tools.cargo)?;
    if !output.status.success() {
        return Err(failure(&format!("{log}cargo ended with {}", output.status)));
    }
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>().map_while(Result::ok);
    Ok(messages.flat_map(|message| libraries(&message, &target.join(&build.tools.target.triple))).collect())
}

pub fn metadata(build: &Build, folder: &Path) -> Result<Value> {
    let mut command = tools::command(&build.tools.cargo, folder);
    command.args(["metadata", "--format-version=1", "--color=never", "--filter-platform", &build.tools.target.triple]);
    let output = command.env("RUSTC", &build.tools.rustc).output().cannot("run", &build.tools.cargo)?;
    serde_json::from_slice(&output.stdout).map_err(|_| failure(&String::from_utf8_lossy(&output.stderr)))
}

fn command(build: &Build, folder: &Path, target: &Path) -> Command {
    let (tools, profile) = (&build.tools, build.profile.name());
    let mut command = tools::command(&tools.cargo, folder);
    command.args(["build", "--message-format=json-render-diagnostics", "--color=never"]);
    command.args(["--profile", profile, "--target", &tools.target.triple]);
    command.envs(tools.cross.variables.iter().cloned());
    command.args(build.profile.cargo_settings().iter().map(|setting| format!("--config=profile.{profile}.{setting}")));
    let mut flags = tools.flags.clone();
    if tools.is_trained && build.profile == Profile::Release {
        let counts = folder.join(project::TRAINED_COUNTS);
        flags.push(format!("-Cprofile-use={}", counts.display()));
        flags.extend(TRAINED_FLAGS.map(Into::into));
    }
    command.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f")).env("RUSTC", &tools.rustc);
    command.env("CARGO_TARGET_DIR", target).env("CARGO_BUILD_BUILD_DIR", target);
    command.env("CARGO_TERM_PROGRESS_WHEN", "always").env("CARGO_TERM_PROGRESS_WIDTH", "160");
    command
}

/// Turns cargo's progress bar into ours, and gives the rest of what it says.
fn follow(stderr: impl Read, console: &Console) -> String {
    let bar = console.progress_bar();
    let mut log = String::new();
    for chunk in BufReader::new(stderr).split(b'\r').map_while(Result::ok) {
        for line in String::from_utf8_lossy(&chunk).replace("\x1b[K", "").lines() {
            if let Some((done, total, crates)) = progress(line) {
                bar.set_length(total);
                bar.set_position(done);
                bar.set_message(crates.to_owned());
            } else if !line.trim().is_empty() {
                console.detail(line);
                log.extend([line, "\n"]);
            }
        }
    }
    log
}

/// Reads `Building [==>  ] 3/20: libc, memchr`.
fn progress(line: &str) -> Option<(u64, u64, &str)> {
    let (_, rest) = line.trim().strip_prefix("Building [")?.split_once("] ")?;
    let (count, crates) = rest.split_once(": ").unwrap_or((rest, ""));
    let (done, total) = count.trim().split_once('/')?;
    Some((done.parse().ok()?, total.parse().ok()?, crates))
}

/// What one of cargo's messages announces: a macro, or a library for the target, which lies in `target`.
fn libraries(message: &Value, target: &Path) -> Vec<PathBuf> {
    let is_macro = message["target"]["kind"][0] == "proc-macro";
    let is_needed = |file: &PathBuf| match file.extension() {
        Some(extension) if is_macro => extension == env::consts::DLL_EXTENSION,
        // With `embed-metadata=no`, an rlib holds only code, and what the compiler reads is in the rmeta.
        Some(extension) => (extension == "rlib" || extension == "rmeta") && file.starts_with(target),
        None => false,
    };
    let files = message["filenames"].as_array().into_iter().flatten();
    files.filter_map(Value::as_str).map(PathBuf::from).filter(is_needed).collect()
}

fn failure(log: &str) -> Diagnostic {
    tools::machine_fault(log).unwrap_or_else(|| {
        let first_error = log.lines().position(|line| line.starts_with("error")).unwrap_or(0);
        let said: Vec<&str> = log.lines().skip(first_error).take(LINES_SHOWN).collect();
        Diagnostic::error("cargo could not build the runtime")
            .note(said.join("\n"))
            .hint("the first build needs a C compiler, and downloads a few crates from cargo's registry")
            .hint("`--verbose` shows all that cargo said; `ophid cache clean` starts afresh")
    })
}

#[cfg(test)]
mod tests {
    use super::progress;

    #[test]
    fn reads_cargos_progress_bar() {
        assert_eq!(progress("    Building [==>   ] 3/20: libc, memchr   "), Some((3, 20, "libc, memchr")));
        assert_eq!(progress("    Building [      ] 0/20   "), Some((0, 20, "")));
        assert_eq!(progress("   Compiling libc v0.2.1"), None);
    }
}
