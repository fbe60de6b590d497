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

use quote::{format_ident, quote};

use crate::program::Program;
use heat::Heat;
use names::Names;

/// One file of the generated crate.
#[derive(Debug)]
pub struct RustFile {
    /// Relative to the crate's `src`.
    pub path: String,
    pub text: String,
}

/// The generated crate's files: for each module its Rust, and the Python source that tracebacks quote.
pub fn program(program: &Program) -> Vec<RustFile> {
    let heat = Heat::measure(program);
    let mut names = Names::for_modules();
    let others: Vec<_> = program.modules[1..].iter().map(|module| names.claim(&module.name)).collect();
    let native = program.native_modules.iter().map(|name| format_ident!("{name}"));
    let mut root = Some(quote! {
        #(mod #others;)*

        static PROGRAM: Program = Program {
            modules: &[&SOURCE, #(&#others::SOURCE),*],
            native_modules: &[#(&ophid_modules::#native::MODULE),*],
        };

        pub fn main() {
            run::program(&PROGRAM)
        }
    });
    let stems = std::iter::once("main".to_owned()).chain(others.iter().map(ToString::to_string));
    let mut files = Vec::new();
    for (module, stem) in program.modules.iter().zip(stems) {
        let source_file = format!("{stem}.py");
        let text = module::emit(module, &heat, &source_file, root.take());
        files.push(RustFile { path: format!("{stem}.rs"), text });
        files.push(RustFile { path: source_file, text: module.text.clone() });
    }
    files
}
