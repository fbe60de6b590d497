//! Lists what the command carries so that it works outside the checkout: the source of the runtime and of the front
//! ends, the lock file, and the tables of the workspace's manifest that the runtime's manifests inherit from.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const CARRIED: [&str; 7] = [
    "LICENSE-APACHE",
    "LICENSE-MIT",
    "compiler/frontend/Cargo.toml",
    "compiler/frontend/src",
    "compiler/python2/Cargo.toml",
    "compiler/python2/src",
    "runtime",
];

/// It reaches a program as bytecode, by way of the compiler.
const PYTHON_LIBRARY: &str = "runtime/stdlib/python";

/// The compiler's own packages, which no program depends on.
const UNLOCKED: [&str; 6] =
    ["ophid", "ophid-bundle", "ophid-codegen", "ophid-optimiser", "ophid-library", "rustpython-pylib"];

fn main() -> Result<(), Box<dyn Error>> {
    let checkout = fs::canonicalize(Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../.."))?;
    let mut files = Vec::new();
    for path in CARRIED.map(|name| checkout.join(name)) {
        println!("cargo::rerun-if-changed={}", path.display());
        collect(path, &mut files)?;
    }
    files.sort();
    let mut rows = String::new();
    for file in &files {
        let path = file.strip_prefix(&checkout)?.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        rows += &format!("    ({path:?}, include_bytes!({file:?})),\n");
    }

    let manifest = checkout.join("Cargo.toml");
    println!("cargo::rerun-if-changed={}", manifest.display());
    let tables = inherited_tables(&fs::read_to_string(manifest)?);

    let lock = checkout.join("Cargo.lock");
    println!("cargo::rerun-if-changed={}", lock.display());
    let is_kept = |table: &&str| UNLOCKED.iter().all(|name| !table.contains(&format!("\nname = \"{name}\"\n")));
    let lock: String = fs::read_to_string(lock)?.split_inclusive("\n\n").filter(is_kept).collect();
    rows += &format!("    (\"Cargo.lock\", {lock:?}.as_bytes()),\n");

    let text = format!("const CARRIED: &[(&str, &[u8])] = &[\n{rows}];\nconst WORKSPACE_TABLES: &str = {tables:?};\n");
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("carried.rs"), text)?)
}

fn collect(path: PathBuf, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if path.is_file() {
        files.push(path);
        return Ok(());
    }
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        let is_left_out = entry.file_name() == "target" || entry.path().ends_with(PYTHON_LIBRARY);
        if !is_left_out && !entry.file_name().as_encoded_bytes().starts_with(b".") {
            collect(entry.path(), files)?;
        }
    }
    Ok(())
}

/// Every `[workspace.…]` table.
fn inherited_tables(manifest: &str) -> String {
    let mut inside = false;
    let lines = manifest.split_inclusive('\n').filter(|line| {
        if line.starts_with('[') {
            inside = line.starts_with("[workspace.");
        }
        inside && !line.starts_with('#')
    });
    lines.collect()
}
