//! The verifier notices a damaged module.

use ophid_frontend::hir::{Flavor, Module, StmtKind};
use ophid_frontend::{lower, verify};

fn fault(source: &str, damage: impl FnOnce(&mut Module)) -> String {
    let mut module = lower(source).unwrap();
    damage(&mut module);
    verify(&module).unwrap_err()
}

#[test]
fn jump_without_a_loop() {
    let fault = fault("pass", |module| module.scopes[0].body[0].kind = StmtKind::Break);
    assert_eq!(fault, "<module>, line 1: not true that a jump has a loop");
}

#[test]
fn yield_in_a_plain_function() {
    let fault = fault("def f(): yield", |module| module.scopes[1].flavor = Flavor::Plain);
    assert_eq!(fault, "f, line 1: not true that only a generator yields");
}

#[test]
fn capture_of_a_plain_local() {
    let fault = fault("def f(x): return lambda: x", |module| module.scopes[1].locals[0].is_cell = false);
    assert!(fault.contains("a closure has the cell of each free name"), "{fault}");
}
