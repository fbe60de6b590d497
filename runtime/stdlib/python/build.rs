//! Packs the standard library's modules, each compressed alone. They come from another interpreter's distribution, and
//! get the changes in `patches/`. Those in `own/` are ophid's own.

mod patches;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use patches::Modules;

/// Those that need what no executable has (Tk, a Python installation), and those that CPython lacks.
const LEFT_OUT: &str = "_dummy_os _dummy_thread _pycodecs dummy_threading ensurepip idlelib test tkinter turtle \
    turtledemo venv";

/// The halves of `importlib`, and the files that have the names under which CPython builds them in.
const BOOTSTRAP: [(&str, &str); 2] = [
    ("importlib/_bootstrap.py", "_frozen_importlib.py"),
    ("importlib/_bootstrap_external.py", "_frozen_importlib_external.py"),
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let (root, out) = (Path::new(rustpython_pylib::LIB_PATH), PathBuf::from(env::var("OUT_DIR")?));
    let mut modules = Modules::new();
    collect(root, "", &mut modules)?;
    println!("cargo::rerun-if-changed=patches");
    patches::apply_all(&mut modules)?;
    if let Some((path, _)) = modules.iter().find(|(_, text)| text.to_ascii_lowercase().contains("rustpython")) {
        return Err(format!("{path} has a change of its distributor's that no patch undoes").into());
    }
    for (half, name) in BOOTSTRAP {
        let text = modules.remove(half).ok_or(half)?;
        modules.insert(name.to_owned(), text + "\n\nimport _bundle_importer\n");
    }
    println!("cargo::rerun-if-changed=own");
    collect(Path::new("own"), "", &mut modules)?;
    let (mut packed, mut rows) = (Vec::new(), String::new());
    for (path, text) in modules {
        let start = packed.len();
        packed.extend(lz4_flex::compress_prepend_size(text.as_bytes()));
        rows += &format!("    ({path:?}, {start}..{}),\n", packed.len());
    }
    fs::write(out.join("packed"), packed)?;
    fs::write(out.join("index.rs"), format!("&[\n{rows}]"))?;
    Ok(fs::write(out.join("licence"), fs::read(root.join("PSF-LICENSE"))?)?)
}

fn collect(root: &Path, prefix: &str, modules: &mut Modules) -> Result<(), Box<dyn Error>> {
    for entry in fs::read_dir(root.join(prefix))? {
        let path = format!("{prefix}{}", entry?.file_name().display());
        if LEFT_OUT.split(' ').any(|name| name == path.trim_end_matches(".py")) {
            continue;
        }
        if root.join(&path).is_dir() {
            collect(root, &format!("{path}/"), modules)?;
        } else if path.ends_with(".py") {
            let text = fs::read_to_string(root.join(&path))?;
            modules.insert(path, text);
        }
    }
    Ok(())
}
