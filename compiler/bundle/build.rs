//! Lists the symbols of CPython's C API that the runtime defines.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::Path;
use std::{env, fs, io};

const SOURCE: &str = "../../runtime/extensions/src";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={SOURCE}");
    let mut symbols = BTreeSet::new();
    collect(Path::new(SOURCE), &mut symbols)?;
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("c_api.txt"), Vec::from_iter(symbols).join("\n"))?)
}

/// Every name of the API's kind outside comments and strings. A test compares these with what an executable exports.
fn collect(path: &Path, symbols: &mut BTreeSet<String>) -> io::Result<()> {
    if path.is_dir() {
        return fs::read_dir(path)?.try_for_each(|entry| collect(&entry?.path(), symbols));
    }
    for line in fs::read_to_string(path)?.lines().filter(|line| !line.trim_start().starts_with(['/', '*'])) {
        let code = line.split('"').step_by(2).flat_map(|it| it.split(|c: char| !c.is_alphanumeric() && c != '_'));
        let is_symbol = |word: &&str| word.trim_start_matches('_').starts_with("Py") && word.contains('_');
        symbols.extend(code.filter(is_symbol).map(Into::into));
    }
    Ok(())
}
