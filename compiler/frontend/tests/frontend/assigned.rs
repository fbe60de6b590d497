//! Which reads of a local need a check.

/// Whether the last `use(x)` in the function's body is checked.
fn is_checked(body: &str) -> bool {
    let dump = crate::outcomes(&[&format!("def f(a):\n {}", body.replace('\n', "\n "))]);
    dump.rsplit_once("global.use(x").expect(&dump).1.starts_with('?')
}

#[test]
fn bound_on_every_path() {
    for body in [
        "if a: x = 1\nelse: x = 2\nuse(x)",
        "if a: x = 1\nelse: return\nuse(x)",
        "while True:\n x = 1\n if a: break\nuse(x)",
        "for x in a: break\nelse: x = 1\nuse(x)",
        "try: x = a()\nexcept E: raise\nuse(x)",
        "try: x = a()\nfinally: a()\nuse(x)",
        "if a and (x := 1): use(x)",
        "x = 1\n[x for x in a]\nuse(x)",
        "match a:\n case [x] | x: use(x)",
    ] {
        assert!(!is_checked(body), "{body}");
    }
}

#[test]
fn maybe_unbound() {
    for body in [
        "if a: x = 1\nuse(x)",
        "for x in a: pass\nuse(x)",
        "x = 1\nwhile a:\n use(x)\n del x",
        "x = 1\ntry: a()\nexcept E as x: pass\nuse(x)",
        "try: x = a()\nfinally: use(x)",
        "x = 1\nwhile True:\n try: break\n finally: del x\nuse(x)",
        "with a: x = a()\nuse(x)",
        "if a or (x := 1): use(x)",
        "[x := 1 for _ in a]\nuse(x)",
        "x = 1\nlambda: x\nuse(x)",
    ] {
        assert!(is_checked(body), "{body}");
    }
}
