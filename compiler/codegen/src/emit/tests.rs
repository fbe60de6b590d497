//! Snapshots of the generated Rust, each with its Python above it. `tests/programs` shows that it is right.

use ophid_bundle::program::Program;

fn rust(source: &str) -> String {
    let main = super::program(&Program::of_source(source)).files.remove(0);
    String::from_utf8(main.content).expect("Rust is text")
}

/// The Python, then the Rust of the functions that it defines.
fn functions(source: &str) -> String {
    let rust = rust(source);
    let functions: Vec<_> = rust.split("\n\n").filter(|item| item.starts_with("/// shop.py")).skip(1).collect();
    format!("{source}\n{}", functions.join("\n\n"))
}

#[test]
fn whole_crate() {
    let source = "\
def total(items, rate=1):
    amount = 0
    for item in items:
        amount += item.price * rate
    return amount

print(total([]))
";
    let files = super::program(&Program::of_source(source)).files.into_iter().filter(|file| file.path.ends_with(".rs"));
    let texts = files.map(|file| format!("// ===== {} =====\n{}", file.path, String::from_utf8_lossy(&file.content)));
    insta::assert_snapshot!(format!("{source}\n{}", Vec::from_iter(texts).join("\n")));
}

#[test]
fn loops_and_branches() {
    insta::assert_snapshot!(functions(
        "\
def find(grid, wanted):
    for y in range(len(grid)):
        if 0 <= y < 9 and grid[y] is not None:
            break
        elif y in wanted:
            grid[y], wanted = wanted, grid[y]
    else:
        return None
    return [cell * 2 for cell in grid[y] if cell]
"
    ));
}

#[test]
fn exceptions_and_managers() {
    insta::assert_snapshot!(functions(
        "\
def read(path):
    try:
        with open(path, mode='r') as file:
            return file.read()
    except OSError as error:
        raise SystemExit(f'{path}: {error!r}') from None
"
    ));
}

#[test]
fn generators_and_closures() {
    insta::assert_snapshot!(functions(
        "\
def scaled(values, factor):
    for value in values:
        yield lambda: value * factor
"
    ));
}

#[test]
fn guards_and_direct_calls() {
    let source = "\
class Point:
    def __init__(self, x):
        self.x = x

    def move(self, by=1.0):
        self.x += by

def walk(steps):
    point = Point(0.0)
    for step in range(steps):
        point.move(step * 0.5)
    return sum(point.x * n for n in range(steps))
";
    insta::assert_snapshot!(functions(source));
}

#[test]
fn names_and_text_cannot_change_the_code() {
    let source = "def main(self, frame, Ok, 名):\n    return '*/ \" \\n \u{202e}', b'\\xff', '\\ud800'\n";
    let rust = functions(source).split_off(source.len());
    assert!(!rust.contains('\u{202e}'));
    insta::assert_snapshot!(rust);
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    let source = "class A:\n    def f(self): return b, c, d, lambda: self\n";
    assert_eq!(rust(source), rust(source));
}

#[test]
fn an_edit_changes_only_the_crate_of_its_module() {
    let crates = |edited: &str| {
        let mut program = Program::of_source("from other import f\nfor i in range(9): f(i)\n");
        let other = Program::of_source(edited).modules.remove(0);
        program.modules.push(ophid_bundle::program::SourceModule { name: "other".to_owned(), ..other });
        super::program_by_module(&program)
            .libraries
            .into_iter()
            .map(|it| it.files.into_iter().flat_map(|file| file.content).collect::<Vec<_>>())
    };
    let changes =
        crates("def f(n): return n + 1\n").zip(crates("\ndef f(n): return n * 2\n")).map(|(old, new)| old != new);
    assert_eq!(Vec::from_iter(changes), [false, true]);
}

#[test]
fn a_sample_has_at_most_six_lines_of_rust_for_each_of_python() {
    let samples = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    for sample in samples.filter(|path| path.extension().is_some_and(|it| it == "py")) {
        let python = std::fs::read_to_string(&sample).unwrap();
        assert!(rust(&python).lines().count() <= 6 * python.lines().count(), "{}", sample.display());
    }
}
