//! Deep nesting is an error, and what is not too deep needs no large stack.

use ophid_frontend::{DiagnosticKind, MAX_NESTING};

use crate::try_lower;

/// What repeats before the core, the core, and what repeats after it.
const SHAPES: &[[&str; 3]] = &[
    ["(", "a", ")"],
    ["[", "a", "]"],
    ["{a: ", "a", "}"],
    ["`", "a", "`"],
    ["f(", "a", ")"],
    ["a[", "a", "]"],
    ["-", "a", ""],
    ["not ", "a", ""],
    ["a ** ", "a", ""],
    ["lambda: ", "a", ""],
    ["lambda a=", "a", ": 1"],
    ["a if a else ", "a", ""],
    ["(a for a in ", "a", ")"],
    ["", "a", " / a"],
    ["", "a", ".a[:]()"],
    ["", "if a: pass", "\nelif a: pass"],
    ["@a\n", "def f(): pass", ""],
    ["", "import a", ".a"],
];

fn nested([before, core, after]: [&str; 3], depth: usize) -> String {
    [before.repeat(depth), core.to_owned(), after.repeat(depth)].concat()
}

#[test]
fn deep_nesting_is_refused() {
    for &shape in SHAPES {
        assert_eq!(try_lower(&nested(shape, 50_000)).err().map(|error| error.kind), Some(DiagnosticKind::Unsupported));
    }
}

#[test]
fn nesting_within_the_limit_is_lowered() {
    for &shape in SHAPES {
        assert!(try_lower(&nested(shape, MAX_NESTING / 4)).is_ok(), "{shape:?}");
        // Some shapes take two or three levels at a time.
        for depth in [MAX_NESTING / 2, MAX_NESTING] {
            let error = try_lower(&nested(shape, depth - 10)).err();
            assert!(error.is_none_or(|error| error.kind == DiagnosticKind::Unsupported), "{shape:?}");
        }
    }
}

#[test]
fn blocks_have_the_limits_of_python_2() {
    let blocks = |header, depth| {
        (0..=depth).map(|level| " ".repeat(level) + if level < depth { header } else { "a" }).collect::<String>()
    };
    assert!(try_lower(&blocks("while a:\n", 20)).is_ok());
    assert_eq!(try_lower(&blocks("while a:\n", 21)).unwrap_err().message, "too many statically nested blocks");
    assert_eq!(try_lower(&blocks("if a:\n", 100)).unwrap_err().message, "too many levels of indentation");
}
