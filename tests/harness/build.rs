//! Emits test programs as modules of one crate, and builds it against the checkout's runtime.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::error::Error;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use ophid_bundle::imports::{self, InMemory, Options, Platform, Script};
use ophid_bundle::stack;
use ophid_codegen::emit::{self, Emitted};

use crate::child::{BUILD_SECONDS, Supervised};
use crate::discover::{Backend, TestProgram};
use crate::profile::Profile;
use crate::{checkout, is_optimised, target, uses_valgrind};

/// Tells the executable which of its programs to run.
const SELECTOR: &str = "OPHID_TEST_PROGRAM";

/// How many of rustc's errors are shown for one program.
const ERRORS_SHOWN: usize = 5;

pub struct Suite {
    folder: PathBuf,
    /// The programs that did not compile, and why.
    failures: BTreeMap<String, Vec<String>>,
    /// Keeps another run from replacing the executable.
    _lock: File,
}

impl Suite {
    pub fn build(programs: &[&TestProgram]) -> Result<Self, Box<dyn Error>> {
        let name = target::name().unwrap_or_else(|| if uses_valgrind() { "valgrind" } else { "programs" }.to_owned());
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(&folder)?;
        let lock = File::create(folder.join("lock"))?;
        lock.lock()?;
        let mut suite = Self { folder, failures: BTreeMap::new(), _lock: lock };

        let (mut names, mut crates, memo) = (Vec::new(), BTreeSet::new(), InMemory::default());
        for program in programs {
            match translate(program, &memo) {
                Ok(Emitted { files, runtime_crates, .. }) => {
                    crates.extend(runtime_crates);
                    suite.write(&format!("archives/{}", program.name), "")?;
                    for file in files {
                        let path = format!("{}{}", source_folder(&program.name), file.path);
                        // Read when the program starts, so that rustc is spared megabytes for each.
                        if file.path == emit::ARCHIVE {
                            suite.write(&format!("archives/{}", program.name), file.content)?;
                            suite.write(&path, "")?;
                        } else {
                            suite.write(&path, file.content)?;
                        }
                    }
                    names.push(program.name.as_str());
                }
                Err(errors) => drop(suite.failures.insert(program.name.clone(), errors)),
            }
        }
        suite.write("Cargo.toml", manifest(&crates))?;
        fs::copy(checkout().join("Cargo.lock"), suite.folder.join("Cargo.lock"))?;
        // A program that rustc rejects fails alone: the others are built again without it.
        while !names.is_empty() {
            suite.write("src/main.rs", dispatcher(&names))?;
            let Some(errors) = suite.cargo_build()? else { break };
            let before = names.len();
            names.retain(|name| {
                let place = format!("--> {}", source_folder(name));
                let own: Vec<_> = errors.iter().filter(|error| error.contains(&place)).cloned().collect();
                own.is_empty() || suite.failures.insert((*name).to_owned(), own).is_some()
            });
            if names.len() == before {
                return Err(errors.concat().into());
            }
        }
        Ok(suite)
    }

    /// The command that runs `program`, or why there is none.
    pub fn command(&self, program: &TestProgram) -> Result<Command, String> {
        if let Some(errors) = self.failures.get(&program.name) {
            let shown = &errors[..errors.len().min(ERRORS_SHOWN)];
            return Err(format!(
                "it does not compile ({} of {} errors):\n{}",
                shown.len(),
                errors.len(),
                shown.concat()
            ));
        }
        let built = self.folder.join("target").join(target::name().unwrap_or_default());
        let executable = built.join(if is_optimised() { "release" } else { "debug" }).join("programs");
        let mut command = if uses_valgrind() { Command::new("valgrind") } else { target::command(&executable) };
        if uses_valgrind() {
            command.args(["--quiet", "--error-exitcode=99", "--fair-sched=yes", "--sim-hints=lax-ioctls"]);
            // The search for leaks would read all 4 GB of the stack, which takes longer than most programs.
            command.arg("--leak-check=no").arg(executable);
        }
        command.env(SELECTOR, &program.name);
        // Windows would otherwise write files and pipes in its code page, and the expectations are in UTF-8.
        command.envs(target::is_windows().then_some(("PYTHONIOENCODING", "utf-8")));
        Ok(command)
    }

    /// Leaves an unchanged file alone, so that cargo sees nothing to do.
    fn write(&self, path: &str, content: impl AsRef<[u8]>) -> io::Result<()> {
        let file = self.folder.join(path);
        if fs::read(&file).is_ok_and(|old| old == content.as_ref()) {
            return Ok(());
        }
        fs::create_dir_all(file.with_file_name(""))?;
        fs::write(file, content)
    }

    /// The errors, if the build fails.
    fn cargo_build(&self) -> io::Result<Option<Vec<String>>> {
        let output = Command::new(env!("CARGO"))
            .args(["build", "--quiet", "--color=never", "--target-dir=target"])
            .args(is_optimised().then_some("--release"))
            .args(target::name().map(|name| format!("--target={name}")))
            .env("RUST_MIN_STACK", stack::SIZE.to_string())
            .current_dir(&self.folder)
            .time_limit(BUILD_SECONDS)
            .output()?;
        if output.status.success() {
            return Ok(None);
        }
        let mut messages = vec![String::new()];
        for line in String::from_utf8_lossy(&output.stderr).split_inclusive('\n') {
            match messages.last_mut() {
                Some(message) if !line.starts_with("error") && !line.starts_with("warning") => message.push_str(line),
                _ => messages.push(line.to_owned()),
            }
        }
        messages.retain(|message| !message.starts_with("warning"));
        Ok(Some(messages))
    }
}

fn translate(program: &TestProgram, memo: &InMemory) -> Result<Emitted, Vec<String>> {
    let translated = stack::run(|| {
        let script = Script::locate(&program.script)?;
        let native = if program.backend == Backend::Bytecode { vec!["none".to_owned()] } else { Vec::new() };
        // The whole library would add megabytes to the archive of nearly every program.
        let is_marked = fs::read(&program.script).is_ok_and(|text| text.starts_with(b"# the whole library\n"));
        let is_python2 = program.script.components().any(|part| part.as_os_str() == "python2");
        let trim = !is_marked && !is_python2 && !program.name.starts_with("bundling/");
        let paths = env::var_os("OPHID_TEST_PATH").into_iter().map(PathBuf::from).collect();
        let platform = target::name().as_deref().map_or_else(Platform::default, Platform::of);
        let is_static = target::is_static();
        let options = Options { is_python2, native, trim, paths, platform, is_static, ..Options::default() };
        let loaded = imports::load(&script, &options, memo)?;
        Ok::<_, Vec<_>>(emit::program(&loaded.program))
    });
    translated
        .map_err(|panic| vec![format!("the compiler panicked: {panic}")])?
        .map_err(|errors| errors.iter().map(|error| error.render(false) + "\n").collect())
}

fn source_folder(name: &str) -> String {
    format!("src/{name}.py/")
}

fn dispatcher(names: &[&str]) -> String {
    let (mut modules, mut arms) = (String::new(), String::new());
    for name in names {
        // Named after the program and not numbered, so that incremental compilation survives a change of filter.
        let spell = |c: char| if c.is_ascii_alphanumeric() { c.to_string() } else { format!("_{:x}", u32::from(c)) };
        let module = format!("program_{}", name.chars().map(spell).collect::<String>());
        modules += &format!("#[path = {:?}]\npub mod {module};\n", format!("{name}.py/main.rs"));
        arms += &format!("        {name:?} => &{module}::PROGRAM,\n");
    }
    format!(
        "#![deny(warnings)]\n#![forbid(unsafe_code)]\n\n{modules}
use ophid_runtime::compiled::{{Program, run_program}};

fn main() {{
    let name = std::env::var({SELECTOR:?}).unwrap_or_default();
    let program = match name.as_str() {{
{arms}        _ => panic!(\"{SELECTOR} names none of the programs that were built\"),
    }};
    let archive = std::fs::read(format!(\"{{}}/archives/{{name}}\", env!(\"CARGO_MANIFEST_DIR\"))).unwrap().leak();
    run_program(Box::leak(Box::new(Program {{ archive, ..*program }})))
}}
"
    )
}

/// The unoptimised profile serves a quick rebuild after an edit. The other is that of `ophid build`.
fn manifest(crates: &BTreeSet<&str>) -> String {
    let (mut dependencies, mut settings) = (String::new(), String::new());
    for (name, folder) in emit::RUNTIME_CRATES.into_iter().filter(|(name, _)| crates.contains(name)) {
        let wanted = [
            (uses_valgrind(), "system-allocator"),
            (env::var_os("OPHID_TEST_FAILING_GUARDS").is_some(), "failing-guards"),
        ];
        let features: Vec<_> =
            wanted.into_iter().filter(|(is_on, _)| *is_on && name == emit::CORE_CRATE).map(|it| it.1).collect();
        dependencies += &format!("{name} = {{ path = {:?}, features = {features:?} }}\n", checkout().join(folder));
        settings += &format!("package.{name}.debug = \"line-tables-only\"\n");
    }
    if uses_valgrind() {
        settings += "package.\"*\".opt-level = 1\n";
    }
    let release = Profile::Release.cargo_settings().join("\n");
    format!(
        r#"[package]
name = "programs"
edition = "2024"

[workspace]

[dependencies]
{dependencies}
[profile.release]
{release}

[profile.dev]
panic = "abort"
debug = false
{settings}"#
    )
}
