//! HIR in, readable Rust out. `docs/generated-rust.md` shows the result.

mod assign;
mod calls;
mod code;
mod conditions;
mod control;
mod displays;
mod expressions;
mod function;
mod literals;
mod loops;
mod module;
mod names;
mod pieces;
mod print;
mod quick;
mod statements;
mod suspensions;
#[cfg(test)]
mod tests;
mod tidy;
mod variables;

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

pub(crate) use self::print::tame;
use names::Names;
use ophid_bundle::program::{Program, SourceModule};
use ophid_optimiser::specialise::{self, Units};

/// The crates that generated code names, with their folders.
pub const RUNTIME_CRATES: [(&str, &str); 15] = [
    ("ophid-compile", "runtime/stdlib/parser"),
    ("ophid-eval", "runtime/evaluator"),
    ("ophid-datetime", "runtime/stdlib/datetime"),
    ("ophid-pickle", "runtime/stdlib/pickle"),
    ("ophid-hashes", "runtime/stdlib/hashes"),
    ("ophid-compression", "runtime/stdlib/compression"),
    ("ophid-xml", "runtime/stdlib/xml"),
    ("ophid-sqlite", "runtime/stdlib/sqlite"),
    ("ophid-dbm", "runtime/stdlib/dbm"),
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

/// One file of a generated crate.
#[derive(Debug, Hash)]
pub struct RustFile {
    /// Relative to the crate's `src`.
    pub path: String,
    pub content: Vec<u8>,
}

#[derive(Debug, Default)]
pub struct Emitted {
    /// For each of the program's own modules its Rust and the source that tracebacks quote, and the archive.
    pub files: Vec<RustFile>,
    pub libraries: Vec<Library>,
    pub runtime_crates: Vec<&'static str>,
}

/// A library package that becomes Rust. Nothing in it depends on the program, so it is compiled once.
#[derive(Debug, Hash)]
pub struct Library {
    /// The crate's.
    pub name: String,
    pub files: Vec<RustFile>,
}

pub fn program(program: &Program) -> Emitted {
    let mut packages: BTreeMap<Option<&str>, Vec<&SourceModule>> = BTreeMap::new();
    for module in &program.modules {
        packages.entry(module.name.split('.').next().filter(|_| !module.is_own())).or_default().push(module);
    }
    let own = packages.remove(&None).unwrap_or_default();
    let mut names = Names::for_modules();
    let declared: Vec<_> = own.iter().skip(1).map(|module| names.claim(&module.name)).collect();
    let mut sources: Vec<_> = own.first().map(|_| quote!(&SOURCE)).into_iter().collect();
    sources.extend(declared.iter().map(|name| quote!(&#name::SOURCE)));

    let mut libraries = Vec::new();
    for (package, modules) in packages {
        // rustc warns of a crate whose name has a capital, or two underscores in a row.
        let words: Vec<_> = package.unwrap_or_default().split('_').filter(|word| !word.is_empty()).collect();
        let (name, mut inner) = (names.claim(&format!("py.{}", words.join("_").to_lowercase())), Names::for_modules());
        let stems: Vec<_> = modules.iter().map(|module| inner.claim(&module.name)).collect();
        sources.extend(stems.iter().map(|stem| quote!(&#name::#stem::SOURCE)));
        let mut files = files(program, &modules, &stems, None);
        files.push(text_file("lib.rs", print::Printer::default().print(quote!(#(pub mod #stems;)*))));
        libraries.push(Library { name: name.to_string(), files });
    }

    let root = root(program, &declared, &sources);
    let mut files = if own.is_empty() {
        vec![text_file("main.rs", print::Printer::default().print(quote!(use ophid_runtime::compiled::*; #root)))]
    } else {
        files(program, &own, &[&[format_ident!("main")], &declared[..]].concat(), Some(root))
    };
    if !program.archive.is_empty() {
        files.push(RustFile { path: ARCHIVE.to_owned(), content: program.archive.clone() });
    }
    Emitted { files, libraries, runtime_crates: runtime_crates(program) }
}

fn text_file(path: &str, text: String) -> RustFile {
    RustFile { path: path.to_owned(), content: text.into() }
}

/// The modules of one crate. `root` goes into the first.
fn files(
    program: &Program,
    modules: &[&SourceModule],
    stems: &[Ident],
    mut root: Option<TokenStream>,
) -> Vec<RustFile> {
    let plan = specialise::plan(Units(modules), program.library_reads_frames);
    let whole = module::Crate::new(&plan, stems, root.is_some());
    let mut files = Vec::new();
    for (index, (module, stem)) in modules.iter().zip(stems).enumerate() {
        let source_file = Some(format!("{stem}.py")).filter(|_| !program.strips_source);
        files.push(text_file(&format!("{stem}.rs"), module::emit(&whole, index, source_file.as_deref(), root.take())));
        files.extend(source_file.map(|path| text_file(&path, module.text.clone())));
    }
    files
}

/// Those of [`RUNTIME_CRATES`] that the program names.
pub fn runtime_crates(program: &Program) -> Vec<&'static str> {
    let is_named = |name: &&str| match *name {
        CORE_CRATE => true,
        "ophid-eval" => program.has_bytecode,
        "ophid-compile" if program.compiles_source => true,
        _ => program.native_modules.iter().any(|module| module.home == name.replace('-', "_")),
    };
    RUNTIME_CRATES.iter().map(|(name, _)| *name).filter(is_named).collect()
}

/// The items that only the crate's root has. The linker leaves out whatever they do not name.
fn root(program: &Program, modules: &[Ident], sources: &[TokenStream]) -> TokenStream {
    let native = program.native_modules.iter().map(|module| {
        let (home, name) = (format_ident!("{}", module.home), format_ident!("{}", module.name));
        quote!(&::#home::#name::MODULE)
    });
    let archive = if program.archive.is_empty() { quote!(&[]) } else { quote!(include_bytes!(#ARCHIVE)) };
    let evaluator = if program.has_bytecode { quote!(Some(ophid_eval::load_embedded)) } else { quote!(None) };
    let compiler = if program.compiles_source { quote!(Some(&ophid_compile::COMPILER)) } else { quote!(None) };
    quote! {
        #(mod #modules;)*

        pub static PROGRAM: Program = Program {
            modules: &[#(#sources),*],
            native_modules: &[#(#native),*],
            archive: #archive,
            evaluator: #evaluator,
            compiler: #compiler,
        };

        pub fn main() {
            run::program(&PROGRAM)
        }
    }
}
