//! Writes the library, as executables get it, to a folder: for comparing it, and for making a patch.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(env::args_os().nth(1).ok_or("usage: unpack FOLDER")?);
    for path in ophid_library::paths() {
        let file = folder.join(path);
        fs::create_dir_all(file.with_file_name(""))?;
        fs::write(file, ophid_library::read(path).ok_or(path)?)?;
    }
    Ok(())
}
