//! No input overflows the stack, even the small one of a test's thread.

use ophid_frontend::{DiagnosticKind, MAX_NESTING, lower, verify};

fn chains(length: usize) -> [String; 6] {
    [
        "a + ".repeat(length) + "a",
        "-".repeat(length) + "a",
        "a".to_owned() + &".b".repeat(length),
        "lambda: ".repeat(length) + "a",
        "if a: pass\n".to_owned() + &"elif a: pass\n".repeat(length),
        "@a\n".repeat(length) + "def f(): pass",
    ]
}

#[test]
fn long_chains_lower() {
    for source in chains(MAX_NESTING - 10) {
        assert_eq!(verify(&lower(&source).unwrap()), Ok(()));
    }
}

#[test]
fn longer_chains_are_refused() {
    for source in chains(20 * MAX_NESTING) {
        assert_eq!(lower(&source).unwrap_err().kind, DiagnosticKind::Unsupported);
    }
}

#[test]
fn brackets_and_blocks_have_cpythons_limits() {
    let brackets = |depth| lower(&("[".repeat(depth) + &"]".repeat(depth))).err().map(|error| error.message);
    assert_eq!(brackets(200), None);
    assert_eq!(brackets(201).unwrap(), "too many nested parentheses");

    let blocks = |depth| {
        let headers: String = (0..depth).map(|level| " ".repeat(level) + "if a:\n").collect();
        lower(&(headers + &" ".repeat(depth) + "pass")).err().map(|error| error.message)
    };
    assert_eq!(blocks(99), None);
    assert_eq!(blocks(100).unwrap(), "too many levels of indentation");
}
