//! The limits that the manual states, each met under a cap on memory and time.

use crate::sandbox::{Check, Sandbox};

#[cfg(target_os = "linux")]
fn meet(limit: &str) -> String {
    let sandbox = Sandbox::new(&[("app.py", include_str!("../limits/app.py"))]);
    sandbox.ophid(&format!("run --quiet app.py {limit}")).succeeds().stdout
}

#[test]
#[cfg(target_os = "linux")]
fn optimised_recursion_reaches_the_limit_and_no_further() {
    let refused = "RecursionError RecursionError RecursionError RecursionError RecursionError";
    assert_eq!(meet("recursion"), format!("990 990 990 990\n{refused}\n999990 999990 999990 999990\n{refused}\n"));
}

#[test]
#[cfg(target_os = "linux")]
fn optimised_code_frees_a_million_nested_objects() {
    let freed = "list tuple dict Node function list_iterator generator ValueError slice";
    assert_eq!(meet("nesting"), format!("{freed} RecursionError RecursionError True\n"));
}

#[test]
#[cfg(target_os = "linux")]
fn optimised_code_raises_memory_error_for_what_cannot_be_had() {
    assert_eq!(meet("allocation"), "MemoryError ".repeat(5) + "1000000\n");
}

#[test]
#[cfg(target_os = "linux")]
fn optimised_code_makes_ten_million_cycles_in_flat_memory() {
    assert_eq!(meet("cycles"), "10000000\n");
    assert_eq!(meet("heavy_cycles"), "100000 1000000\n");
}

#[test]
#[cfg(target_os = "linux")]
fn optimised_code_frees_the_names_in_evaluated_code() {
    assert_eq!(meet("names"), "400000\n");
}

#[test]
fn source_that_is_nested_too_deeply_is_refused_before_any_tool_runs() {
    let sandbox = Sandbox::new(&[]);
    for (source, reason) in [
        ("(".repeat(100_000) + &")".repeat(100_000), "too many nested parentheses"),
        ("1 + ".repeat(100_000) + "1", "nested"),
        ("if a: pass\n".to_owned() + &"elif a: pass\n".repeat(100_000), "nested"),
    ] {
        sandbox.write("app.py", source);
        sandbox.ophid("build app.py").env("PATH", "").fails_saying(&[reason, "app.py:"]);
    }
}
