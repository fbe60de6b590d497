//! Compiles a program's Rust, and links it against the cached runtime and libraries.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use ophid_bundle::diagnostic::Diagnostic;
use ophid_bundle::imports::System;
use ophid_bundle::{parallel, stack};
use ophid_codegen::emit::{Emitted, Library, RustFile};

use super::runtime::Runtime;
use super::{Build, tools};
use crate::cache::{Entry, Shelf};
use crate::profile::{EXPORT_C_API, Profile, STATIC_UNWINDER};
use crate::project;
use crate::{Context, Result};

const EXECUTABLE: &str = "program";

/// Nothing unwinds, and the tables for it are a tenth of an executable.
const TRIM: (&str, &str) =
    ("trim.ld", "SECTIONS { /DISCARD/ : { *(.eh_frame .gcc_except_table*) } } INSERT AFTER .text;\n");

/// Linux maps a file's pages sixteen at a time, so scattered code would cost a start a fault for each function.
const STARTUP_ORDER: (&str, &str) = ("startup.ld", include_str!("startup.ld"));

/// The root of a program's crate, where the C library allows a quicker start than Rust's own.
const BARE_ROOT: (&str, &str) =
    ("bare.rs", "#![no_main]\n#[path = \"src/main.rs\"]\nmod program;\nophid_runtime::bare_main!(program::main);\n");

/// One call of rustc.
struct Unit<'a> {
    arguments: Vec<OsString>,
    files: &'a [RustFile],
    /// The names and texts of other files that the arguments may name.
    companions: &'a [(&'a str, &'a str)],
    entry: Entry,
}

pub fn executable(build: &Build, runtime: &Runtime, script: &Path, rust: &Emitted) -> Result<PathBuf> {
    let unit = |shelf, arguments: Vec<OsString>, files, companions| Unit {
        entry: build.cache.entry(shelf, (&arguments, files, companions)),
        arguments,
        files,
        companions,
    };
    let mut libraries = Vec::new();
    for Library { name, files } in &rust.libraries {
        let mut arguments = common_arguments(build, &format!("src/{}", files[0].path), name);
        arguments.extend(["--crate-type=rlib", "--emit=link,metadata"].map(Into::into));
        arguments.extend(runtime.folders().take(1).flat_map(dependency));
        libraries.push(unit(Shelf::LIBRARIES, arguments, &files[..], &[][..]));
    }
    let root = if build.tools.target.has_glibc() { BARE_ROOT.0 } else { "src/main.rs" };
    let mut arguments = common_arguments(build, root, EXECUTABLE);
    arguments.extend(link_arguments(build, rust));
    arguments.extend(runtime.folders().flat_map(dependency));
    arguments
        .extend(rust.libraries.iter().zip(&libraries).flat_map(|(it, unit)| dependency((&it.name, &unit.entry.path))));
    let program = unit(Shelf::PROGRAMS, arguments, &rust.files, &[BARE_ROOT, STARTUP_ORDER, TRIM]);

    if program.entry.is_intact() {
        build.console.detail(format_args!("Reusing {}", program.entry.path.display()));
    } else {
        runtime.prepare(build)?;
        let _spinner = build.console.spinner("Compiling");
        libraries.retain(|library| !library.entry.is_intact());
        parallel::map(&libraries, |library| library.compile(build, script)).into_iter().collect::<Result<()>>()?;
        program.compile(build, script)?;
    }
    let ending = if build.tools.target.system() == System::Windows { "exe" } else { "" };
    Ok(program.entry.path.join(EXECUTABLE).with_extension(ending))
}

impl Unit<'_> {
    fn compile(&self, build: &Build, script: &Path) -> Result<()> {
        let built = build.cache.scratch()?;
        for file in self.files {
            project::write_file(&built.path().join("src").join(&file.path), &file.content)?;
        }
        for (name, text) in self.companions {
            project::write_file(&built.path().join(name), text.as_bytes())?;
        }
        let mut command = tools::command(&build.tools.rustc, built.path());
        command.args(&self.arguments).env("RUST_MIN_STACK", stack::SIZE.to_string());
        // A debugger finds the source where it is about to be moved. Otherwise the folder must leave no trace.
        let shown = if build.profile == Profile::Debug { &self.entry.path } else { Path::new(".") };
        command.arg(joined(["--remap-path-prefix=".as_ref(), built.path().as_ref(), "=".as_ref(), shown.as_ref()]));
        build.console.detail(format_args!("Running {command:?}"));
        let output = command.output().cannot("run", &build.tools.rustc)?;

        let log = String::from_utf8_lossy(&output.stderr);
        log.lines().for_each(|line| build.console.detail(line));
        if !output.status.success() {
            let fault = tools::machine_fault(&format!("{log}{}", output.status));
            return Err(fault.or_else(|| link_fault(build, &log)).unwrap_or_else(|| {
                Diagnostic::bug(script, "rustc failed on the Rust that ophid generated; `--verbose` shows what it said")
            }));
        }
        self.entry.fill(built)
    }
}

/// The tools for these two kinds of linking are often missing.
fn link_fault(build: &Build, log: &str) -> Option<Diagnostic> {
    let hint = match (build.tools.is_cross, build.options.is_static) {
        _ if !log.contains("error: linking with") => return None,
        // No other linker is used for it.
        _ if build.tools.target.glibc.is_some() => {
            "try a later version of glibc, or the release of zig in the manual".into()
        }
        (true, _) => {
            format!("name a linker for {} in {}", build.tools.target, build.tools.target.linker_variable())
        }
        (_, true) => {
            "`--static` needs the static C library: `apt install libc6-dev` or `dnf install glibc-static`".into()
        }
        _ => return None,
    };
    Some(Diagnostic::error("the linker failed; `--verbose` shows what it said").hint(hint))
}

fn common_arguments(build: &Build, root: &str, name: &str) -> Vec<OsString> {
    let mut words = vec![root, "--crate-name", name, "--edition=2024", "--target", &build.tools.target.triple];
    // A lint on generated code is of no use to the person who wrote the Python.
    words.extend(["--cap-lints=allow", "--color=never", "-Cembed-bitcode=no"]);
    words.extend(build.profile.rustc_flags());
    words.extend(build.tools.flags.iter().map(String::as_str));
    words.into_iter().map(Into::into).collect()
}

fn link_arguments(build: &Build, rust: &Emitted) -> Vec<OsString> {
    let mut words = Vec::new();
    if build.profile == Profile::Release && !build.options.keep_symbols {
        words.push("-Cstrip=symbols");
        // Each unit of code has its own copy of the generic functions and the strings that it uses.
        words.extend(build.tools.uses_lld.then_some("-Clink-arg=-Wl,--icf=all,-O2"));
        words.extend(build.tools.uses_lld.then_some("-Clink-arg=-Wl,-T,startup.ld"));
        // Code that the runtime's profile calls hot lies together, so that a run maps fewer pages.
        words.extend(build.tools.uses_lld.then_some("-Clink-arg=-Wl,-z,keep-text-section-prefix"));
        // The static C library insists on its tables.
        let is_trimmed = build.tools.uses_lld && !build.options.is_static;
        words.extend(is_trimmed.then_some("-Clink-arg=-Wl,--no-eh-frame-hdr,-T,trim.ld"));
    }
    // In a profile, these names tell the functions apart.
    words.extend(build.options.keep_symbols.then_some("-Csymbol-mangling-version=v0"));
    if build.options.is_static {
        words.push("-Ctarget-feature=+crt-static");
    } else if build.tools.target.has_glibc() && !build.tools.cross.links_with_zig {
        words.extend(["-l", STATIC_UNWINDER]);
    }
    let exports = match build.tools.cross.links_with_zig {
        // Its linker exports all symbols or none.
        true => rust.runtime_crates.contains(&"ophid-extensions").then_some("-rdynamic"),
        false => Some(EXPORT_C_API),
    };
    let exports = exports.filter(|_| build.tools.target.has_glibc()).map(|flag| format!("-Clink-arg={flag}"));
    words.into_iter().map(Into::into).chain(exports.map(Into::into)).collect()
}

fn dependency((name, folder): (&str, &Path)) -> [OsString; 3] {
    let name = name.replace('-', "_");
    let file =
        |kind: &str| joined([format!("--extern={name}=").as_ref(), folder.join(format!("lib{name}.{kind}")).as_ref()]);
    [joined(["-Ldependency=".as_ref(), folder.as_ref()]), file("rlib"), file("rmeta")]
}

fn joined<const N: usize>(parts: [&OsStr; N]) -> OsString {
    parts.into_iter().collect()
}
