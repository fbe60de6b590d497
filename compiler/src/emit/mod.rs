//! HIR in, readable Rust out. `docs/generated-rust.md` shows the result.

mod assign;
mod calls;
mod code;
mod conditions;
mod control;
mod displays;
mod expressions;
mod function;
mod heat;
mod literals;
mod module;
mod names;
mod print;
mod statements;
#[cfg(test)]
mod tests;
mod tidy;
mod variables;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::program::Program;
use heat::Heat;
use names::Names;

/// The crates that generated code names, with their folders.
pub const RUNTIME_CRATES: [(&str, &str); 11] = [
    ("ophid-compile", "runtime/compile"),
    ("ophid-eval", "runtime/eval"),
    ("ophid-hashes", "runtime/hashes"),
    ("ophid-compression", "runtime/compression"),
    ("ophid-xml", "runtime/xml"),
    ("ophid-sqlite", "runtime/sqlite"),
    ("ophid-ssl", "runtime/ssl"),
    ("ophid-cjk", "runtime/cjk"),
    ("ophid-zstd", "runtime/zstd"),
    ("ophid-modules", "runtime/modules"),
    ("ophid-runtime", "runtime"),
];

/// The file of the generated crate that holds the program's bytecode and data.
pub const ARCHIVE: &str = "archive.bin";

/// One file of the generated crate.
#[derive(Debug)]
pub struct RustFile {
    /// Relative to the crate's `src`.
    pub path: String,
    pub content: Vec<u8>,
}

/// The generated crate's files: for each module its Rust and the Python source that tracebacks quote, and the archive.
pub fn program(program: &Program) -> Vec<RustFile> {
    let heat = Heat::measure(program);
    let mut names = Names::for_modules();
    let others: Vec<_> = program.modules.iter().skip(1).map(|module| names.claim(&module.name)).collect();
    let mut root = Some(root(program, &others));
    let stems = std::iter::once("main".to_owned()).chain(others.iter().map(ToString::to_string));
    let mut files = Vec::new();
    for (module, stem) in program.modules.iter().zip(stems) {
        let source_file = format!("{stem}.py");
        let text = module::emit(module, &heat, &source_file, root.take());
        files.push(RustFile { path: format!("{stem}.rs"), content: text.into() });
        files.push(RustFile { path: source_file, content: module.text.clone().into() });
    }
    if let Some(root) = root {
        let text = print::Printer::default().print(quote!(use ophid_runtime::compiled::*; #root));
        files.push(RustFile { path: "main.rs".to_owned(), content: text.into() });
    }
    if !program.archive.is_empty() {
        files.push(RustFile { path: ARCHIVE.to_owned(), content: program.archive.clone() });
    }
    files
}

/// The items that only the crate's root has. The linker leaves out whatever they do not name.
fn root(program: &Program, others: &[Ident]) -> TokenStream {
    let main = program.modules.first().map(|_| quote!(&SOURCE,));
    let native = program.native_modules.iter().map(|module| {
        let (home, name) = (format_ident!("{}", module.home), format_ident!("{}", module.name));
        quote!(&#home::#name::MODULE)
    });
    let archive = if program.archive.is_empty() { quote!(&[]) } else { quote!(include_bytes!(#ARCHIVE)) };
    let evaluator = if program.has_bytecode { quote!(Some(ophid_eval::load_embedded)) } else { quote!(None) };
    let compiler = if program.compiles_source { quote!(Some(&ophid_compile::BUILTINS)) } else { quote!(None) };
    quote! {
        #(mod #others;)*

        pub static PROGRAM: Program = Program {
            modules: &[#main #(&#others::SOURCE),*],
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
