//! The shapes and facts that later passes rely on.

use ophid_bytecode::features::{DIVISION, PYTHON2};
use ophid_frontend::hir::Reach;

use crate::lowered;

#[test]
fn the_common_language_lowers_as_in_python_3() {
    let text = "def f(a, b=1 << 4, *c, **d):\n 'doc'\n for x, y in a:\n  if x and not y: a[x] += 1\n  elif y: break\n\
                \x20while a: del a[0, ::2], a.b\n return {1: True}, f(x, *c, **d), sum(z for z in a if z < b)\n";
    let (ours, theirs) = (lowered(text), ophid_frontend::lower(text).unwrap());
    assert_eq!(ours.to_string(), theirs.to_string());
}

#[test]
fn features_are_recorded() {
    assert_eq!(lowered("").features, PYTHON2);
    assert_eq!(lowered("'doc'\nfrom __future__ import (generators, division as d)").features, PYTHON2 | DIVISION);
}

#[test]
fn imports_know_how_sure_they_are() {
    let text = "import a\ndef f(): import b\ntry: import c\nexcept ImportError, e: import d\n\
                try: import e\nexcept: raise SystemExit, 1\ntry: import f\nexcept ImportError: raise\n";
    let reaches: Vec<_> = lowered(text).imports.iter().map(|import| import.reach).collect();
    use Reach::{Always, Guarded, Sometimes};
    assert_eq!(reaches, [Always, Sometimes, Guarded, Sometimes, Sometimes, Always]);
}

#[test]
fn an_operation_has_the_greatest_line_reached() {
    let module = lowered("f(a,\n  b\n)\n");
    assert_eq!(module.scopes[0].body[0].line, 2);
}

#[test]
fn temporaries_are_bound_on_every_path() {
    lowered(
        "def f((a, (b,)), c):\n try:\n  for a[:], b.__x__ in c: a[1:] += yield {a(): b()}\n except E, c[:]:\n\
         \x20 print >>a, f(k=b(), *c()), [x for x in a, b]\n  exec c\n finally:\n  a.b /= 2; a[:] = b = c\n",
    );
}
