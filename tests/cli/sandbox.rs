//! A folder to work in, and the checks that every test makes on a finished command.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

use crate::child::{BUILD_SECONDS, Supervised};

const RUN_SECONDS: u32 = 300;

pub struct Sandbox {
    folder: TempDir,
    cache_lock: File,
}

/// Where tests keep what is too slow to make for each of them.
pub fn shared(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("cli-{name}"))
}

impl Sandbox {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let sandbox = Self { folder: tempfile::tempdir().unwrap(), cache_lock: File::create(shared("lock")).unwrap() };
        sandbox.cache_lock.lock_shared().unwrap();
        files.iter().for_each(|(path, text)| sandbox.write(path, text));
        sandbox
    }

    /// Holds `app.py`, which prints `hello`.
    pub fn hello() -> Self {
        Self::new(&[("app.py", "print('hello')\n")])
    }

    /// Waits until no other test is using the cache, and keeps it so.
    pub fn alone(self) -> Self {
        self.cache_lock.unlock().unwrap();
        self.cache_lock.lock().unwrap();
        self
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.folder.path().join(path)
    }

    pub fn write(&self, path: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(path).with_file_name("")).unwrap();
        fs::write(self.path(path), bytes).unwrap();
    }

    /// Writes a program that no cache has seen, and that prints `hello`.
    pub fn write_fresh(&self, path: &str) {
        self.write(path, format!("unique = {:?}\nprint('hello')\n", self.path(path)));
    }

    /// Writes a shell script that stands in for a tool.
    pub fn mock(&self, path: &str, script: &str) -> PathBuf {
        self.write(path, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(self.path(path), Permissions::from_mode(0o755)).unwrap();
        self.path(path)
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    pub fn listing(&self) -> Vec<String> {
        let entries = fs::read_dir(self.folder.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `ophid` with the space-separated `arguments`.
    pub fn ophid(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ophid"));
        command.args(arguments.split(' ')).current_dir(self.folder.path()).env("OPHID_CACHE_DIR", shared("cache"));
        for name in ["CLICOLOR_FORCE", "NO_COLOR", "VIRTUAL_ENV", "CONDA_PREFIX", "UV_PROJECT_ENVIRONMENT"] {
            command.env_remove(name);
        }
        command.default_signals().time_limit(BUILD_SECONDS);
        command
    }

    /// An executable in the folder, with an empty environment.
    pub fn executable(&self, path: &str) -> Command {
        let mut command = Command::new(self.path(path));
        command.env_clear().default_signals().time_limit(RUN_SECONDS);
        command
    }
}

pub struct Said {
    pub stdout: String,
    pub stderr: String,
}

pub trait Check {
    #[track_caller]
    fn exits(&mut self, status: i32) -> Said;

    #[track_caller]
    fn succeeds(&mut self) -> Said {
        self.exits(0)
    }

    /// Exits with 1, prints nothing to stdout, and has each of `parts` in its stderr, which is the result.
    #[track_caller]
    fn fails_saying(&mut self, parts: &[&str]) -> String {
        let Said { stdout, stderr } = self.exits(1);
        assert_eq!(stdout, "");
        for part in parts {
            assert!(stderr.contains(part), "no {part:?} in:\n{stderr}");
        }
        stderr
    }
}

impl Check for Command {
    fn exits(&mut self, expected: i32) -> Said {
        let Output { status, stdout, stderr } = self.time_limit(BUILD_SECONDS).output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert_eq!(status.code(), Some(expected), "{self:?} ended with {status}, and said:\n{stdout}{stderr}");
        Said { stdout, stderr }
    }
}
