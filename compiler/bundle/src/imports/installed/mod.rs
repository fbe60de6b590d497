//! What pip and uv have put in a folder of libraries or a virtual environment.

mod distribution;
mod requirement;
mod roots;

pub use distribution::{Distribution, distributions};
pub use requirement::normalised;
pub use roots::{Root, SourceTree, adjacent_environment, is_python2_environment, roots};

use std::fs;
use std::path::Path;

/// The names in a folder, sorted, so that a build does not depend on the file system's order.
fn listing(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    names
}

/// Empty if the file is missing.
fn text_of(file: &Path) -> String {
    String::from_utf8_lossy(&fs::read(file).unwrap_or_default()).trim_start_matches('\u{feff}').to_owned()
}
