//! The life of the process: from `main` to the exit status.

use crate::exec::stack;
use crate::import::Program;
use crate::modules::builtins;
use crate::prelude::*;

/// Runs the program, and never returns.
pub fn run(program: &'static Program) -> ! {
    let failure = stack::run_on_large_stack(move || {
        crate::object::bootstrap();
        let result = builtins::MODULE
            .fill(&Value::NONE, builtins::dict())
            .and_then(|()| program.modules[0].body.run_as_module(&Dict::new()));
        let status = result.map_or_else(
            |raised| {
                exceptions::report_uncaught(&raised.catch());
                1
            },
            |()| 0,
        );
        std::process::exit(status)
    });
    if let Err(error) = failure {
        eprintln!("cannot make a stack for the program: {error}");
    }
    std::process::exit(1)
}

/// The bytes of memory and swap that the machine has.
pub(crate) fn memory_size() -> usize {
    1 << 36
}
