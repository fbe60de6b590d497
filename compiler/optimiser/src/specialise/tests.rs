//! What each pass decides for a small program. `tests/programs/specialised` shows that wrong guesses do no harm.

use crate::explain::{self, FunctionReport, Verdict};
use ophid_bundle::program::Program;

use super::{Plan, Units};

fn report(source: &str, name: &str) -> FunctionReport {
    explain::program(&Program::of_source(source)).into_iter().find(|report| report.name == name).expect("it is defined")
}

fn with_plan<T>(source: &str, inspect: impl FnOnce(&Plan) -> T) -> T {
    inspect(&super::plan(Units(&[&Program::of_source(source).modules[0]]), false))
}

mod types {
    use super::*;

    /// Those of the variables of `f`, which gets a loop so that they are reported.
    fn guesses(before: &str, parameters: &str, body: &str, after: &str) -> String {
        let source = format!("{before}\ndef f({parameters}):\n    while print(): {body}\n{after}\n");
        report(&source, "f")
            .variables
            .iter()
            .map(|(name, guess)| format!("{name}: {guess}"))
            .collect::<Vec<_>>()
            .join(", ")
    }

    #[test]
    fn flow_from_call_sites_through_arithmetic() {
        let found = guesses("", "n, x", "a = n * 2; b = n / 2; c = a + x", "f(3, x=0.5)");
        assert_eq!(found, "n: int, x: float, a: int, b: float, c: float");
    }

    #[test]
    fn flow_through_attributes_containers_and_results() {
        let before = "class P:\n    def __init__(self, x): self.x = x\n    def get(self): return self.x, 'a'";
        let found = guesses(before, "ps", "p = ps[0]; x, s = p.get()", "ps = []\nps.append(P(1.5))\nf(ps)");
        assert_eq!(found, "ps: list, p: P, x: float, s: str");
    }

    #[test]
    fn a_compiled_pattern_gives_matches_and_strings() {
        let body = "m = P.match(s); text = P.sub('', s); parts = P.split(s)";
        let found = guesses("import re\nP = re.compile('a')", "s", body, "f('a')");
        assert_eq!(found, "s: str, m: other, text: str, parts: list");
    }

    #[test]
    fn a_csv_reader_gives_lists_of_strings() {
        let found = guesses("import csv", "s", "rows = csv.reader(s); [row] = rows; cell = row[0]", "f(['a'])");
        assert_eq!(found, "s: list, rows: other, row: list, cell: str");
    }

    #[test]
    fn a_callee_fills_a_container() {
        assert_eq!(
            guesses("def fill(to): to.append(1.5)", "", "xs = []; fill(xs); x = xs[0]", ""),
            "xs: list, x: float"
        );
    }

    #[test]
    fn annotations_stand_in_for_unseen_callers_but_do_not_hide_seen_ones() {
        assert_eq!(guesses("", "a: list[float], b: 'int', c", "x = a[0]", ""), "a: list, b: int, c: unknown, x: float");
        assert_eq!(guesses("", "a: int", "pass", "f('text')"), "a: int | str");
    }

    #[test]
    fn a_recursive_structure_has_a_finite_type() {
        assert_eq!(guesses("", "t", "t = (t, t, [t])", "f(None)"), "t: tuple | None");
    }
}

mod quick {
    use super::*;

    fn notes(definitions: &str, statement: &str) -> Vec<(Verdict, String)> {
        let source = format!("{definitions}\ndef f(i: int, x: float, s: str):\n    while print(): {statement}\n");
        let notes = report(&source, "f").notes.into_iter().map(|(_, verdict, text)| (verdict, text));
        notes.filter(|(_, text)| !text.contains("print")).collect()
    }

    fn native(text: &str) -> Vec<(Verdict, String)> {
        vec![(Verdict::Native, text.to_owned())]
    }

    #[test]
    fn arithmetic_is_unboxed_in_the_narrowest_form() {
        assert_eq!(notes("", "i = (i * 1103515245 + 12345) & 0xffff"), native("unboxed i64"));
        assert_eq!(notes("", "i = i * i % 1000003"), native("unboxed i128"));
        assert_eq!(notes("", "x = x * x + 1"), native("unboxed f64"));
    }

    #[test]
    fn strings_stay_dynamic() {
        assert_eq!(notes("", "s = s + s + s"), [(Verdict::Dynamic, "uses `+` on str and str".to_owned())]);
    }

    #[test]
    fn small_functions_constructors_and_operators_are_inlined() {
        let class = "class V:\n    def __init__(self, x): self.x = x\n    def __add__(self, o): return V(self.x + o.x)";
        assert_eq!(notes(class, "x = (V(x) + V(x)).x"), native("attributes x; inlines V.__add__, V.__init__"));
    }

    #[test]
    fn a_function_that_may_run_other_code_is_not_inlined() {
        let reason = |definition| notes(definition, "i = g(i)").remove(0).1;
        assert_eq!(reason("def g(n): return g(n - 1)"), "calls `g`, which calls `g` on line 1");
        assert_eq!(reason("def g(n):\n    while n: n -= 1"), "calls `g`, which has a loop on line 2");
    }

    #[test]
    fn a_function_that_reads_what_it_has_stored_is_not_inlined() {
        let is_inlined = |body: &str| {
            let source = format!("class P: pass\ndef g(a, b): a.x = 1; {body}\np = P()\nwhile print(): g(p, p)");
            with_plan(&source, |plan| !plan.quick.functions.all.is_empty())
        };
        assert!(is_inlined("b.y = 2"));
        assert!(!is_inlined("return b.x"));
    }
}

mod loops {
    use super::*;
    use crate::specialise::quick::{Form, QuickLoop};

    fn with_loop<T>(body: &str, inspect: impl FnOnce(Option<&QuickLoop>) -> T) -> T {
        let source =
            format!("def f(a: list[list[float]], b: list[float], j: int, t: float):\n    for i in range(9): {body}");
        with_plan(&source, |plan| inspect(plan.quick.loops.values().next()))
    }

    fn kept(body: &str) -> Vec<String> {
        let slots = with_loop(body, |found| found.map(|found| found.slots.join(" "))).expect("it is quick");
        slots.split(' ').filter(|slot| matches!(*slot, "steady" | "items")).map(str::to_owned).collect()
    }

    #[test]
    fn variables_stay_unboxed_between_rounds() {
        let forms =
            |found: Option<&QuickLoop>| found.map(|found| found.carried.iter().map(|it| it.1).collect::<Vec<_>>());
        let forms = with_loop("t += b[i]", forms).expect("it is quick");
        assert!(forms.len() == 2 && forms.contains(&Form::Float) && forms.contains(&Form::Int(64)));
        assert!(with_loop("print(i)", |found| found.is_none()));
    }

    #[test]
    fn a_round_may_unpack_lists_and_store_several_numbers() {
        assert!(with_loop("x, y = a[i]; b[0] += x; b[1] += b[0] * y", |found| found.is_some()));
        assert!(with_loop("a[0] = b; a[1] = a[0]", |found| found.is_none()));
    }

    #[test]
    fn only_a_round_that_goes_on_after_a_store_to_an_array_takes_it_back() {
        let changes = |body: &str| {
            with_plan(&format!("def f():\n    a = bytearray(9)\n    for i in range(9): {body}"), |plan| {
                plan.quick.loops.values().next().map(|found| found.slots.iter().filter(|it| **it == "change").count())
            })
        };
        assert_eq!(changes("a[i] = 1"), Some(0));
        assert_eq!(changes("a[i] = 1; a[0] += a[i]"), Some(2));
    }

    #[test]
    fn what_no_round_changes_is_computed_once() {
        assert_eq!(kept("t += a[j][i]"), ["steady", "items"]);
    }

    #[test]
    fn nothing_that_a_waiting_store_could_change_is_read() {
        for read in ["1 if b else 0", "len(b)", "b[0]", "1 if t in b else 0"] {
            assert!(with_loop(&format!("t += {read}; b.append(t)"), |found| found.is_some()), "{read}");
            assert!(with_loop(&format!("b.append(t); t += {read}"), |found| found.is_none()), "{read}");
        }
    }

    #[test]
    fn a_global_is_read_once_unless_the_loop_stores_to_a_dict() {
        let is_kept = |store: &str| {
            let source = format!("N = 1\ndef f(b: list[int], d: dict[str, int]):\n    for i in range(9): {store} = N");
            with_plan(&source, |plan| plan.quick.loops.values().any(|found| found.slots.contains(&"steady")))
        };
        assert!(is_kept("b[i]"));
        assert!(!is_kept("d['N']"));
    }

    #[test]
    fn items_that_an_append_may_move_are_not_kept() {
        assert!(kept("b[i] = b[i - 1]").contains(&"items".to_owned()));
        assert!(!kept("b.append(b[i])").contains(&"items".to_owned()));
    }
}

mod signature {
    use super::*;

    fn is_resolved(call: &str) -> bool {
        let source = format!("def g(a, b=1, c=None):\n    print()\ndef h(a, b=[]): print()\nwhile True: {call}");
        with_plan(&source, |plan| !plan.resolved.is_empty())
    }

    #[test]
    fn keywords_in_order_and_constant_defaults_are_resolved() {
        assert!(["g(1)", "g(1, c=2)", "g(a=1, b=2)"].into_iter().all(is_resolved));
    }

    #[test]
    fn other_calls_are_left_to_the_binder() {
        assert!(!["g(1, c=2, b=3)", "g()", "g(1, a=1)", "g(1, d=1)", "g(*x)", "h(1)"].into_iter().any(is_resolved));
    }
}

mod fusion {
    use super::*;

    fn sinks(expression: &str) -> Vec<&'static str> {
        with_plan(&format!("while True: {expression}"), |plan| {
            plan.fusions.values().map(|fusion| fusion.sink).collect()
        })
    }

    #[test]
    fn a_builtin_that_takes_every_item_is_fused() {
        assert_eq!(sinks("sum(x for x in xs)"), ["Sum"]);
        assert_eq!(sinks("', '.join(x for x in xs)"), ["Gather"]);
    }

    #[test]
    fn a_generator_that_others_may_see_is_not() {
        for expression in ["f(x for x in xs)", "sum((x for x in xs), 1)", "any(locals() for x in xs)"] {
            assert!(sinks(expression).is_empty(), "{expression}");
        }
    }
}
