//! The platform that `OPHID_TEST_TARGET` names: how its executables are run, and which programs cannot run there.

use std::env;
use std::path::Path;
use std::process::Command;

/// Each line has a word of [`circumstances`], the name of a program, and why that one is left out.
const LEFT_OUT: &str = include_str!("left_out.txt");

/// How musl and glibc describe the same errors.
const MUSL_WORDING: [(&str, &str); 3] = [
    ("Name does not resolve", "Name or service not known"),
    ("Not a tty", "Inappropriate ioctl for device"),
    ("Value too large for data type", "Value too large for defined data type"),
];

/// As cargo names it. `None` is this machine.
pub fn name() -> Option<String> {
    env::var("OPHID_TEST_TARGET").ok()
}

fn is(part: &str) -> bool {
    name().is_some_and(|name| name.contains(part))
}

pub fn is_windows() -> bool {
    is("-windows")
}

pub fn is_static() -> bool {
    is("-musl")
}

/// No emulator runs its executables, so they are only linked.
pub fn is_only_built() -> bool {
    is("-apple")
}

pub fn emulator() -> Option<String> {
    let name = name()?;
    let machine = name.split('-').next()?;
    if is_windows() {
        Some("wine".to_owned())
    } else {
        (machine != env::consts::ARCH).then(|| format!("qemu-{machine}"))
    }
}

/// `executable` lacks the ending that the target gives it.
pub fn command(executable: &Path) -> Command {
    let executable = executable.with_extension(if is_windows() { "exe" } else { "" });
    let Some(emulator) = emulator() else { return Command::new(executable) };
    let mut command = Command::new(emulator);
    command.arg(executable);
    command
}

fn circumstances() -> impl Iterator<Item = &'static str> {
    let is_qemu = !is_only_built() && emulator().is_some_and(|it| it.starts_with("qemu"));
    let all = [("unix", !is_windows()), ("windows", is_windows()), ("musl", is_static()), ("qemu", is_qemu)];
    all.into_iter().filter_map(|(word, holds)| holds.then_some(word))
}

/// A name in the list that ends with a slash stands for a whole folder.
pub fn leaves_out(program: &str) -> bool {
    let program = program.trim_end_matches("@bytecode");
    LEFT_OUT.lines().any(|line| {
        let mut words = line.split_whitespace();
        let (Some(word), Some(listed)) = (words.next(), words.next()) else { return false };
        (listed == program || listed.ends_with('/') && program.starts_with(listed))
            && circumstances().any(|it| it == word)
    })
}

/// What a program has printed, with the line ends and the error texts of the system that recorded the expectations.
pub fn as_recorded(mut printed: Vec<u8>) -> Vec<u8> {
    if let Some(text) = str::from_utf8(&printed).ok().filter(|_| is_static()) {
        printed = MUSL_WORDING.iter().fold(text.to_owned(), |text, (own, usual)| text.replace(own, usual)).into();
    }
    if is_windows() {
        let lines = printed.split_inclusive(|byte| *byte == b'\n');
        let parts = lines.flat_map(|line| line.strip_suffix(b"\r\n").map_or([line, b""], |text| [text, b"\n"]));
        printed = parts.flatten().copied().collect();
    }
    printed
}
