//! Optimised MIR in, readable Rust out. `docs/generated-rust.md` shows the result.

mod control;
mod function;
mod module;
mod names;
mod operands;
mod operations;
mod tables;
#[cfg(test)]
mod tests;
mod text;

use names::Names;
use ophid_bundle::program::Program;
use ophid_optimiser::CompiledModule;
pub(crate) use text::tame;
use text::{Lines, list};

/// The crates that generated code names, with their folders.
pub const RUNTIME_CRATES: [(&str, &str); 20] = [
    ("ophid-python2", "runtime/python2"),
    ("ophid-ctypes", "runtime/stdlib/ctypes"),
    ("ophid-extensions", "runtime/extensions"),
    ("ophid-compile", "runtime/stdlib/parser"),
    ("ophid-eval", "runtime/evaluator"),
    ("ophid-datetime", "runtime/stdlib/datetime"),
    ("ophid-pickle", "runtime/stdlib/pickle"),
    ("ophid-hashes", "runtime/stdlib/hashes"),
    ("ophid-compression", "runtime/stdlib/compression"),
    ("ophid-xml", "runtime/stdlib/xml"),
    ("ophid-sqlite", "runtime/stdlib/sqlite"),
    ("ophid-dbm", "runtime/stdlib/dbm"),
    ("ophid-curses", "runtime/stdlib/curses"),
    ("ophid-readline", "runtime/stdlib/readline"),
    ("ophid-ssl", "runtime/stdlib/ssl"),
    ("ophid-cjk", "runtime/stdlib/cjk"),
    ("ophid-zstd", "runtime/stdlib/zstd"),
    ("ophid-decimal", "runtime/stdlib/decimal"),
    ("ophid-modules", "runtime/stdlib/common"),
    ("ophid-runtime", "runtime/core"),
];

/// The one that every program needs.
pub const CORE_CRATE: &str = "ophid-runtime";

/// The file of the generated crate that holds the program's bytecode and data.
pub const ARCHIVE: &str = "archive.bin";

/// What the tables of a module that is partly bytecode have in place of `SOURCE`.
const GRAFTS: &str = "GRAFTS";

/// One file of a generated crate.
#[derive(Debug, Hash)]
pub struct RustFile {
    /// Relative to the crate's `src`.
    pub path: String,
    pub content: Vec<u8>,
}

impl RustFile {
    fn new(path: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        RustFile { path: path.into(), content: content.into() }
    }

    /// Whether it holds the functions of a module, rather than tables or data.
    pub fn is_module(&self) -> bool {
        self.path.ends_with(".rs") && self.content.starts_with(b"//! `")
    }
}

#[derive(Debug, Default)]
pub struct Emitted {
    /// Of the crate that becomes the executable.
    pub files: Vec<RustFile>,
    pub libraries: Vec<Library>,
    pub runtime_crates: Vec<&'static str>,
}

/// A crate that depends only on the runtime, and so is compiled again only when its own Rust changes.
#[derive(Debug, Hash)]
pub struct Library {
    pub name: String,
    /// The first is its root.
    pub files: Vec<RustFile>,
}

/// The program's own modules are one crate, and so is each library package.
pub fn program(program: &Program) -> Emitted {
    emit(program, false)
}

/// Likewise, but each of several own modules is a crate, so that an edit to one leaves the others built.
pub fn program_by_module(program: &Program) -> Emitted {
    emit(program, program.modules.iter().filter(|module| module.is_own()).count() > 1)
}

fn emit(program: &Program, is_split: bool) -> Emitted {
    /// Ends the file of `__main__` where that is the root of the executable's crate.
    const ROOT: &str = "\npub mod program;\npub use program::{PROGRAM, main};\n";
    let (mut emitted, mut names) = (Emitted::default(), Names::for_modules());
    let (mut declarations, mut sources, mut has_evaluator) = (Lines::default(), Vec::new(), program.needs_evaluator);
    for (package, modules) in program.packages() {
        let compiled = ophid_optimiser::compile(&modules);
        has_evaluator |= compiled.iter().flat_map(|module| &module.scopes).any(|scope| scope.may_be_evaluated);
        if let Some(package) = package {
            // rustc warns of a crate whose name has a capital, or two underscores in a row.
            let words: Vec<_> = package.split('_').filter(|word| !word.is_empty()).collect();
            let name = names.claim(&format!("py.{}", words.join("_").to_lowercase()));
            emitted.libraries.push(library(name, &compiled, program.strips_source, &mut sources));
            continue;
        }
        for (index, module) in compiled.iter().enumerate() {
            let is_root = index == 0 && !is_split;
            let stem = if is_root { "main".to_owned() } else { names.claim(&module.source.name) };
            let files = module::emit(module, &stem, program.strips_source, if is_root { ROOT } else { "" });
            sources.push(format!("&{}::tables::SOURCE", if is_root { "super" } else { &stem }));
            if is_split {
                emitted.libraries.push(Library { name: stem, files });
            } else {
                declarations
                    .append(Lines::from_iter((!is_root).then(|| format!("#[path = \"{stem}.rs\"] mod {stem};"))));
                emitted.files.extend(files);
            }
        }
    }
    declarations.append(root(program, &sources, has_evaluator));
    emitted
        .files
        .push(RustFile::new(if emitted.files.is_empty() { "main.rs" } else { "program.rs" }, declarations.into_text()));
    emitted.files.extend((!program.archive.is_empty()).then(|| RustFile::new(ARCHIVE, program.archive.clone())));
    Emitted { runtime_crates: runtime_crates(program, has_evaluator), ..emitted }
}

fn library(name: String, modules: &[CompiledModule], strips_source: bool, sources: &mut Vec<String>) -> Library {
    let (mut names, mut files, mut root) = (Names::for_modules(), Vec::new(), String::new());
    for module in modules.iter().filter(|module| module.source.has_rust()) {
        let stem = names.claim(&module.source.name);
        sources.push(format!(
            "&{name}::{stem}::tables::{}",
            if module.source.grafts.is_some() { GRAFTS } else { "SOURCE" }
        ));
        root += &format!("pub mod {stem};\n");
        files.extend(module::emit(module, &stem, strips_source, ""));
    }
    files.insert(0, RustFile::new("lib.rs", root));
    Library { name, files }
}

/// Those of [`RUNTIME_CRATES`] that the program names.
fn runtime_crates(program: &Program, has_evaluator: bool) -> Vec<&'static str> {
    let is_named = |name: &&str| match *name {
        CORE_CRATE => true,
        "ophid-eval" => has_evaluator,
        "ophid-compile" if program.compiles_source => true,
        _ => program.native_modules.iter().any(|module| module.home == name.replace('-', "_")),
    };
    RUNTIME_CRATES.iter().map(|(name, _)| *name).filter(is_named).collect()
}

/// What the executable carries. The linker leaves out whatever this does not name.
fn root(program: &Program, sources: &[String], has_evaluator: bool) -> Lines {
    let native =
        list(program.native_modules.iter().map(|module| format!("&::{}::{}::MODULE", module.home, module.name)));
    let optional = |is_there, path| if is_there { format!("Some(&::{path})") } else { "None".to_owned() };
    let fields = [
        format!("modules: &[{}],", list(sources.iter().filter(|it| !it.ends_with(GRAFTS)))),
        format!("grafts: &[{}],", list(sources.iter().filter(|it| it.ends_with(GRAFTS)))),
        format!("native_modules: &[{native}],"),
        if program.archive.is_empty() {
            "archive: &[],".to_owned()
        } else {
            format!("archive: include_bytes!({ARCHIVE:?}),")
        },
        format!("evaluator: {},", optional(has_evaluator, "ophid_eval::EVALUATOR")),
        format!("compiler: {},", optional(program.compiles_source, "ophid_compile::COMPILER")),
        format!("dialect: {},", optional(program.is_python2, "ophid_python2::DIALECT")),
    ];
    let mut lines = Lines::from_iter(["use ophid_runtime::compiled::{Program, run_program};", ""]);
    lines.block("pub static PROGRAM: Program = Program", Lines::from_iter(fields), ";");
    lines.push("");
    lines.block(
        "pub fn main()",
        program
            .records
            .then_some("::ophid_eval::start_recording();")
            .into_iter()
            .chain(["run_program(&PROGRAM)"])
            .collect(),
        "",
    );
    lines
}
