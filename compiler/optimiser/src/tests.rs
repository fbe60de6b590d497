//! Small cases for each pass, as Python with the MIR that it comes to. `tests/programs` shows that the result is right.

use ophid_bundle::program::Program;

use crate::{Compiled, explain};

fn compile(source: &str) -> Vec<Compiled> {
    let program = Program::of_source(source);
    let modules = Vec::from_iter(&program.modules);
    crate::compile(&modules).remove(0).scopes
}

/// The Python, then the MIR of its busy functions. One with the name of a special method counts as that.
fn mir(source: &str) -> String {
    let functions = compile(source).into_iter().filter(|scope| scope.is_busy).map(|scope| scope.function.to_string());
    format!("{source}\n{}", Vec::from_iter(functions).join("\n"))
}

/// What inference expects of the variables of `f`, which must have a loop.
fn expectations(source: &str) -> String {
    let report = explain::program(&Program::of_source(source))
        .into_iter()
        .find(|report| report.name == "f")
        .expect("it is defined");
    Vec::from_iter(report.variables.iter().map(|(name, guess)| format!("{name}: {guess}"))).join(", ")
}

#[test]
fn specialise_unboxes_numbers_and_what_they_meet() {
    insta::assert_snapshot!(mir("def f(n: int, other):\n    while n > other:\n        n = n // 2 + 1\n"));
}

#[test]
fn specialise_counts_a_reference_only_if_python_code_runs_before_its_use() {
    let source = "\
class Box:
    def __init__(self, inner):
        self.inner = [inner]

    def __call__(self, g):
        return self.inner[0] is None, self.inner[g()]
";
    insta::assert_snapshot!(mir(source));
}

#[test]
fn specialise_leaves_routine_errors_to_the_general_operation() {
    let source = "\
def f(items: list[int]):
    for i in range(9):
        try:
            items[i]
        except IndexError:
            pass
";
    assert!(mir(source).contains("= item(") && !mir(source).contains("list_at"));
}

#[test]
fn a_function_has_a_frame_only_if_it_may_run_python_code() {
    let source = "\
def square(x: float): return x * x
def show(x: float): print(x * x)
def fib(n: int): return n if n < 2 else fib(n - 1) + fib(n - 2)
for i in range(9): square(1.0), show(1.0), fib(i)
";
    let expected = [
        "Plain",
        "Pure(Signature { parameters: [Float], result: Float })",
        "Typed(Signature { parameters: [Float], result: Owned })",
        "Typed(Signature { parameters: [Int], result: Int })",
    ];
    let scopes = compile(source).into_iter().filter(|scope| !scope.function.name.contains("__annotate__"));
    assert_eq!(Vec::from_iter(scopes.map(|scope| format!("{:?}", scope.form))), expected);
}

#[test]
fn park_keeps_what_waits_across_a_suspension_in_a_slot() {
    insta::assert_snapshot!(mir("def __f__(a):\n    return a.first + (yield a)\n"));
}

#[test]
fn in_place_joins_a_sum_to_its_store() {
    insta::assert_snapshot!(mir("def __f__(text, box, piece):\n    text = text + piece\n    box.text += piece\n"));
}

#[test]
fn narrow_wraps_under_a_mask_and_widens_a_product() {
    insta::assert_snapshot!(mir(
        "def __f__(a: int, m: int):\n    return (a * 31 + 7) & 0xFFFF, (a * a + 1) % m, (a << 5) & m\n"
    ));
}

#[test]
fn share_reads_an_attribute_again_only_after_a_store() {
    let source = "\
class Box:
    def __init__(self):
        self.side = self.area = 1.0

    def __call__(self):
        self.area = self.side * self.side
        self.side += 1
";
    insta::assert_snapshot!(mir(source));
}

#[test]
fn hoist_takes_out_only_what_the_loop_cannot_change() {
    let source = "\
class Grid:
    def __init__(self):
        self.cells = [0]

    def fill(self, n: int):
        for i in range(n):
            self.cells[i] = self.cells[0] + len(self.cells)
";
    insta::assert_snapshot!(mir(source));
}

#[test]
fn forward_checks_a_variable_again_only_after_python_code() {
    insta::assert_snapshot!(mir("def __f__(n: int, g):\n    n += n\n    g()\n    return n + n\n"));
}

#[test]
fn types_flow_through_calls_containers_and_the_attributes_of_each_class() {
    let source = "\
class Point:
    def __init__(self, x):
        self.x = x
class Label:
    def __init__(self):
        self.x = 'left'
def f(points):
    for index, point in enumerate(points):
        x, side = point.x, Label().x
f([Point(1.5)])
";
    assert_eq!(expectations(source), "points: list, index: int, point: Point, x: float, side: str");
}

#[test]
fn annotations_are_hints_and_the_rest_is_unknown() {
    let source = "def f(a: 'list[int] | None', b):\n    for c in a:\n        d = c / 2\n";
    assert_eq!(expectations(source), "a: list | None, b: unknown, c: int, d: float");
}

fn python2_mir(source: &str) -> String {
    let program = Program::of_python2_source(source);
    let scopes = crate::compile(&Vec::from_iter(&program.modules)).remove(0).scopes;
    scopes.iter().filter(|scope| scope.is_busy).map(|scope| scope.function.to_string()).collect()
}

#[test]
fn python_2_divides_and_counts_without_a_call() {
    let source = "\
def f(either):
    for i in range(9):
        for j in xrange(i):
            whole, real, mixed = i / 2, j / 2.0, either / 2
f(1), f(1.0)
";
    let mir = python2_mir(source);
    let has = |part| mir.contains(part);
    assert!(["floor_div, 2)", "= divide(", "divided"].into_iter().all(has) && !has("call") && !has("begin("), "{mir}");
}

#[test]
fn python_2_has_no_guard_that_must_fail() {
    let source = "\
import math
class Box:
    def side(self): return 1
def f(box):
    while box:
        print type(box), math.floor(1.5), Box.side(box), 1L + 2, sum(x for x in box)
f(Box())
";
    let mir = python2_mir(source);
    assert!(["is_known", "is_builtin", "made_by", "unbox_", "into_"].iter().all(|guard| !mir.contains(guard)), "{mir}");
}
