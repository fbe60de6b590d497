//! `ophid explain`.

use crate::sandbox::{Check, Sandbox};

#[test]
fn tells_by_function_and_line_what_is_native_and_why_the_rest_is_not() {
    let shapes = "def area(side):\n    return side * side\n";
    let app = "\
from shapes import area

def main():
    total = 0.0
    for side in range(10):
        total += area(side) / 2
        print(total)

main()
";
    let sandbox = Sandbox::new(&[("app.py", app), ("shapes.py", shapes)]);
    let expected = "\
app.py:1  <module>: generic, since it has no loop and no loop is seen to call it

app.py:3  main: specialised, and called directly
        expects  total: float, side: int
     5  native   builtins: range
     6  native   unboxed: f64, i64
     6  dynamic  on any objects: a call
     7  dynamic  on any objects: a call

shapes.py:1  <module>: generic, since it has no loop and no loop is seen to call it

shapes.py:1  area: inlined into its callers, without a frame
        expects  side: int
     2  native   unboxed: i64
";
    assert_eq!(sandbox.ophid("explain app.py").env("PATH", "").succeeds().stdout, expected);
}
