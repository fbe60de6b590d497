//! What `--target` finds, chooses and refuses, with stand-ins for the tools of other platforms.

use std::env;
use std::process::Command;

use crate::sandbox::{Check, Sandbox};

const ARM: &str = "aarch64-unknown-linux-gnu";

/// A machine with only `tools`, whose Rust seems to have the standard library of every target if `has_std`.
/// Its cargo fails, and says what it was told.
fn machine(tools: &[&str], has_std: bool) -> Sandbox {
    let sandbox = Sandbox::hello();
    let libraries = if has_std { "/" } else { "/absent" };
    let rustc = format!("[ $1 = --print=target-libdir ] && echo {libraries} && exit\nexec rustc \"$@\"");
    sandbox.mock("bin/rustc", &format!("PATH='{}'\n{rustc}", env::var("PATH").unwrap()));
    let variables = "$CC_aarch64_unknown_linux_gnu $CARGO_ENCODED_RUSTFLAGS";
    let zig = "[ -z \"$CC_x86_64_unknown_linux_gnu\" ] || $CC_x86_64_unknown_linux_gnu --target=other -c a.c >&2";
    sandbox.mock("bin/cargo", &format!("echo \"error: {variables}\" >&2\n{zig}\nexit 101"));
    for tool in tools {
        sandbox.mock(&format!("bin/{tool}"), "echo \"$@\"");
    }
    sandbox
}

fn build(sandbox: &Sandbox, target: &str) -> Command {
    let mut command = sandbox.ophid(&format!("build --debug app.py --target {target}"));
    for (name, _) in env::vars_os() {
        if ["CC_", "AR_", "CARGO_TARGET_"].iter().any(|start| name.to_string_lossy().starts_with(start)) {
            command.env_remove(name);
        }
    }
    command.env("PATH", sandbox.path("bin")).env("RUSTC", sandbox.path("bin/rustc")).env("OPHID_CACHE_DIR", "cache");
    command
}

#[test]
#[cfg(target_arch = "x86_64")]
fn one_command_installs_whatever_is_missing() {
    let both = format!("`rustup target add {ARM} && sudo apt install gcc-aarch64-linux-gnu libc6-dev-arm64-cross`");
    build(&machine(&["apt"], false), ARM).fails_saying(&[&both]);
    build(&machine(&["aarch64-linux-gnu-gcc"], false), ARM).fails_saying(&[&format!("`rustup target add {ARM}`")]);
    build(&machine(&[], true), ARM).fails_saying(&["`pip install ziglang"]);
    build(&machine(&["apt"], true), "x86_64-unknown-linux-gnu.2.17").fails_saying(&["`pip install ziglang"]);
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_systems_compiler_comes_before_zig_and_the_users_before_both() {
    let sandbox = machine(&["aarch64-linux-gnu-gcc", "zig"], true);
    let gcc = sandbox.path("bin/aarch64-linux-gnu-gcc").display().to_string();
    build(&sandbox, ARM).fails_saying(&[&format!("error: {gcc} "), &format!("-Clinker={gcc}")]);
    let mut own = build(&sandbox, ARM);
    own.env("CC_aarch64_unknown_linux_gnu", "my-cc").env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "my-ld");
    own.fails_saying(&["error: my-cc ", "-Clinker=my-ld"]);
}

#[test]
fn zig_is_told_the_version_of_glibc() {
    let sandbox = machine(&["python-zig"], true);
    let said = build(&sandbox, "x86_64-unknown-linux-gnu.2.17").fails_saying(&["cc -target x86_64-linux-gnu.2.17"]);
    assert!(!said.contains("--target=other"), "{said}");
    build(&sandbox, "x86_64-unknown-linux-gnu.2.5").fails_saying(&["the oldest is `x86_64-unknown-linux-gnu.2.17`"]);
    build(&sandbox, "x86_64-unknown-linux-gnu.2.17").arg("--static").fails_saying(&["`--static` cannot be used"]);
}

#[test]
fn a_program_for_another_system_is_not_run() {
    for command in ["run", "profile"] {
        let line = format!("{command} --target x86_64-pc-windows-gnu app.py");
        Sandbox::hello().ophid(&line).fails_saying(&["cannot run on this system"]);
    }
}

/// `ophid check` of `code`, which is set to be built for `target`.
fn check(sandbox: &Sandbox, target: &str, dependencies: &str, code: &str) -> Command {
    let block = format!("# dependencies = [{dependencies}]\n# [tool.ophid]\n# target = '{target}'\n");
    sandbox.write("app.py", format!("# /// script\n{block}# ///\n{code}\n"));
    sandbox.ophid("check app.py --trim")
}

#[test]
fn native_modules_and_branches_are_the_targets() {
    let sandbox = Sandbox::new(&[("fast.cp314-win_amd64.pyd", "")]);
    let windows = |code| check(&sandbox, "x86_64-pc-windows-gnu", "", code);
    let either = "import os, sys\nif sys.platform == 'win32':\n    import winreg\nelse:\n    import fcntl, absent";
    assert_eq!(windows(either).succeeds().stderr, "");
    windows("import fcntl").fails_saying(&["`fcntl` is not available"]);
    windows("import fast").fails_saying(&["the C extension `fast` cannot be loaded on this target"]);
    check(&sandbox, ARM, "", "import winreg").fails_saying(&["`winreg` is not available"]);
    check(&sandbox, "aarch64-apple-darwin", "", "import _scproxy, fcntl").succeeds();
}

#[test]
fn wheels_are_installed_for_each_target() {
    let sandbox = Sandbox::new(&[]);
    sandbox.mock("bin/uv", "while [ $1 != --python-platform ]; do shift; done; echo $2 >> asked");
    for target in ["x86_64-pc-windows-gnu", "x86_64-unknown-linux-gnu.2.24", "x86_64-pc-windows-gnu"] {
        let mut check = check(&sandbox, target, "'tide'", "");
        check.env("PATH", sandbox.path("bin")).env("OPHID_CACHE_DIR", "cache").succeeds();
    }
    assert_eq!(sandbox.read("asked"), "x86_64-pc-windows-msvc\nx86_64-manylinux_2_17\n");
}
