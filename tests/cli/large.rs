//! Large sources become Rust functions of a bounded size, and still do what they say.

use std::fmt::Write;

use crate::sandbox::{Check, Sandbox};

fn repeated(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

fn long_function(lines: usize) -> String {
    let steps = repeated(lines / 2, |step| format!("    v{} = n + {step}\n    n += 1\n", step % 300));
    format!("def long(n):\n{steps}    return n, v7\n")
}

fn long_chain(branches: usize) -> String {
    let arms = repeated(branches, |arm| format!("    elif n == {arm}:\n        return str(n), n + {arm}\n"));
    format!("def pick(n):\n    if n < 0:\n        return None\n{arms}")
}

fn long_module(lines: usize) -> String {
    repeated(lines / 3, |step| format!("def f{step}(n):\n    return n + {step}\ntotal = f{step}(total)\n"))
}

fn long_literal(items: usize) -> String {
    format!("table = {{{}}}\n", repeated(items, |item| format!("{item}: ('n{item}', [{item}, -0.5], {{}}),\n")))
}

/// The most lines that lie in one function or piece, and in none of its own pieces.
fn longest_body(rust: &str) -> usize {
    let (mut open, mut longest) = (Vec::<(usize, usize)>::new(), 0);
    for line in rust.lines().filter(|line| !line.trim().is_empty()) {
        let indent = line.len() - line.trim_start().len();
        if line.trim_start().starts_with('}') {
            open.pop_if(|(start, _)| *start == indent);
        }
        if let Some((_, length)) = open.last_mut() {
            *length += 1;
            longest = longest.max(*length);
        }
        if ["apart(|| {", "-> Flow {", "|py, slots| {"].iter().any(|head| line.ends_with(head)) {
            open.push((indent, 0));
        }
    }
    longest
}

/// rustc's time for a function grows faster than its size, so this is what keeps a build's time in proportion.
#[test]
fn no_function_grows_with_the_source() {
    let calls = format!("table = [{}]\n", repeated(2000, |item| format!("str({item}), ")));
    let sandbox = Sandbox::new(&[]);
    for source in [long_module(20_000), long_function(5000), long_literal(100_000), long_chain(500), calls] {
        sandbox.write("app.py", &source);
        let longest = longest_body(&sandbox.ophid("emit app.py").succeeds().stdout);
        assert!((1..2000).contains(&longest), "{longest} lines for {}", &source[..50]);
    }
}

#[test]
fn they_build_and_run() {
    let mut source = ["total = 0\n", &long_module(900), &long_function(700), &long_chain(500)].concat();
    source += &long_literal(100_000);
    source += "table[5][2]['x'] = 1\nprint(total, long(1), pick(499), pick(500), len(table), table[5], table[99999])\n";
    let expected =
        "44850 (351, 615) ('499', 998) None 100000 ('n5', [5, -0.5], {'x': 1}) ('n99999', [99999, -0.5], {})\n";
    assert_eq!(Sandbox::new(&[("app.py", &source)]).ophid("run --debug --quiet app.py").succeeds().stdout, expected);
}

#[test]
fn jumps_yields_and_exceptions_cross_the_pieces() {
    let filler = repeated(150, |_| "            total += n + 1\n".to_owned());
    let mut source = "def steps():\n    total = 0\n    for n in range(5):\n        try:\n".to_owned();
    for exit in ["if n == 0: continue", "if n == 1: yield total", "6 // (n - 2)", "if n == 3: break", "yield n"] {
        writeln!(source, "{filler}            {exit}").unwrap();
    }
    source += "        except ZeroDivisionError as error:\n            yield error.__traceback__.tb_lineno\n";
    let items =
        repeated(300, |item| if item == 200 { "(yield 'in'), ".to_owned() } else { "(n := n + 1), ".to_owned() });
    writeln!(source, "    yield [{items}][199:202], len({{{}}})", items.replace("(yield 'in')", "*'ab'")).unwrap();
    source += "    return total\nrunning = steps()\ntry:\n    while True: print(next(running))\n";
    source += "except StopIteration as stop: print(stop.value)\n";
    let expected = "750\n1\n457\nin\n([203, None, 204], 301)\n5400\n";
    assert_eq!(Sandbox::new(&[("app.py", &source)]).ophid("run --debug --quiet app.py").succeeds().stdout, expected);
}
