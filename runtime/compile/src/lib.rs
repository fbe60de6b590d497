//! The front end inside a running program: `eval`, `exec` and `compile`, and the modules about Python's syntax.

pub mod _ast;
pub mod _opcode;
pub mod _string;
mod compile;
mod evaluate;
mod report;
mod source;

use ophid_runtime::modules::NativeModule;

/// Its functions join `builtins`, in the programs that can need them.
pub static BUILTINS: NativeModule = NativeModule {
    name: "builtins",
    doc: ophid_runtime::modules::builtins::DOC,
    functions: &[compile::functions::MEMBERS, evaluate::functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};
