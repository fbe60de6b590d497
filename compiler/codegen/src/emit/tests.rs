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
fn whole_file() {
    let source = "\
def total(items, rate=1):
    amount = 0
    for item in items:
        amount += item.price * rate
    return amount

print(total([]))
";
    insta::assert_snapshot!(format!("{source}\n{}", rust(source)));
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
fn quick_and_general_versions() {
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
    let rust = rust(source);
    let [start, end] = ["/// shop.py:8  walk", "globals!"].map(|landmark| rust.find(landmark).expect("it is there"));
    insta::assert_snapshot!(format!("{source}\n{}", &rust[start..end]));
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
