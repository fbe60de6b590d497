//! The front end inside a running program: `eval`, `exec` and `compile`, and the modules about Python's syntax.

pub mod _ast;
pub mod _opcode;
pub mod _string;
pub mod _symtable;
pub mod _tokenize;
mod compile;
mod evaluate;
pub mod marshal;
mod report;
mod source;

use ophid_runtime::import::Compiler;
use ophid_runtime::modules::NativeModule;

pub static COMPILER: Compiler = Compiler { builtins: &BUILTINS, module: compile::module };

/// Its functions join `builtins`, in the programs that can need them.
static BUILTINS: NativeModule = NativeModule {
    name: "builtins",
    doc: ophid_runtime::modules::builtins::DOC,
    functions: &[compile::functions::MEMBERS, evaluate::functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};
