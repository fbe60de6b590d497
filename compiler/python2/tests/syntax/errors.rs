//! Messages and positions, as Python 2.7 gives them.

use ophid_frontend::DiagnosticKind::{Indentation, Syntax};
use ophid_frontend::Mode;
use ophid_python2_syntax::{Source, locate, lower_with};

use crate::try_lower;

#[test]
fn errors_of_grammar_have_an_offset() {
    for (text, kind, message, line, offset) in [
        ("x = 1 +", Syntax, "invalid syntax", 1, 8),
        ("x = (1 +\n", Syntax, "unexpected EOF while parsing", 1, 9),
        ("x = (1,\n 2 30)", Syntax, "invalid syntax", 2, 5),
        ("x = 'abc", Syntax, "EOL while scanning string literal", 1, 8),
        ("x = '''a\nb\n", Syntax, "EOF while scanning triple-quoted string literal", 2, 11),
        ("x = 1 \\ 2\n", Syntax, "unexpected character after line continuation character", 1, 10),
        ("x = 09", Syntax, "invalid token", 1, 6),
        ("x = ) + 09", Syntax, "invalid syntax", 1, 5),
        ("None = 1\nas = 1", Syntax, "invalid syntax", 2, 2),
        ("f(*a,)", Syntax, "invalid syntax", 1, 6),
        ("[a for a in 1,]", Syntax, "invalid syntax", 1, 15),
        ("from __future__ import print_function\nprint 1", Syntax, "invalid syntax", 2, 7),
        (" x", Indentation, "unexpected indent", 1, 1),
        ("if 1:\npass", Indentation, "expected an indented block", 2, 4),
        ("if 1:\n  @a\nb", Indentation, "unexpected unindent", 3, 0),
        ("if 1:\n\ta\n    b\n", Indentation, "unindent does not match any outer indentation level", 3, 6),
    ] {
        let error = try_lower(text).unwrap_err();
        let place = locate(text, &error);
        assert_eq!(
            (error.kind, &*error.message, place.line, place.offset),
            (kind, message, line, Some(offset)),
            "{text}"
        );
    }
}

#[test]
fn errors_of_meaning_have_only_a_line() {
    for (text, message, line) in [
        ("x.None = 1", "cannot assign to None", 1),
        ("del f()", "can't delete function call", 1),
        ("a, b += 1", "illegal expression for augmented assignment", 1),
        ("def f(a, (b, a)): pass", "duplicate argument 'a' in function definition", 1),
        ("def f(a=1, b): pass", "non-default argument follows default argument", 1),
        ("f(a=1,\n b)", "non-keyword arg after keyword arg", 2),
        ("f(*a, b)", "only named arguments may follow *expression", 1),
        ("f(a for a in b, 1)", "Generator expression must be parenthesized if not sole argument", 1),
        ("class A: yield", "'yield' outside function", 1),
        ("def f():\n return 1\n yield", "'return' with argument inside generator", 3),
        ("while 1:\n try: pass\n finally: continue", "'continue' not supported inside 'finally' clause", 3),
        ("def f(a):\n del a\n lambda: a", "can not delete variable 'a' referenced in nested scope", 2),
        (
            "def f():\n exec a\n def g(): b",
            "unqualified exec is not allowed in function 'f' because it contains a nested function with free variables",
            2,
        ),
        (
            "def f():\n def g():\n  from a import *\n  b",
            "import * is not allowed in function 'g' because it is a nested function",
            3,
        ),
        ("from __future__ import annotations", "future feature annotations is not defined", 1),
        ("x\nfrom __future__ import division", "from __future__ imports must occur at the beginning of the file", 2),
    ] {
        let error = try_lower(text).unwrap_err();
        let place = locate(text, &error);
        assert_eq!((&*error.message, place.line, place.offset), (message, line, None), "{text}");
    }
}

#[test]
fn warnings() {
    let text = "def f():\n a = b\n global a, b\n assert (a, b)\n from c import *\nfrom d import *";
    let mut warnings = Vec::new();
    lower_with(&Source::of_text(text.to_owned()), Mode::Exec, 0, &mut warnings).unwrap();
    let shown: Vec<_> = warnings.iter().map(|warning| (locate(text, warning).line, &*warning.message)).collect();
    let expected = [
        (3, "name 'a' is assigned to before global declaration"),
        (3, "name 'b' is used prior to global declaration"),
        (4, "assertion is always true, perhaps remove parentheses?"),
        (1, "import * only allowed at module level"),
    ];
    assert_eq!(shown, expected);
}

#[test]
fn a_source_cut_anywhere_is_lowered_or_refused() {
    let text = "@d(1)\ndef f((a, b), c=0x1fL, *d):\n\tprint >>a, `b`, u'\\N{DASH}é' '''x''', {1: 2.e3j}[...,1:]\\\n,\n";
    for (end, _) in text.char_indices() {
        if let Err(error) = try_lower(&text[..end]) {
            assert!(text[..end].get(error.span.clone()).is_some() && locate(&text[..end], &error).line > 0);
        }
    }
}
