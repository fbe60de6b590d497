//! Decides whether the executable will be able to load a C extension.

use std::collections::HashSet;
use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use object::read::elf::ElfFile64;
use object::{Architecture, Endianness, Object, ObjectSection, ObjectSymbol};
use ophid_bytecode::standard::extension_suffixes;

use super::{Options, System};

/// The native module that loads them.
pub const LOADER: &str = "_extensions";

/// The part of CPython's C API that the runtime has.
pub const C_API: &str = include_str!(concat!(env!("OUT_DIR"), "/c_api.txt"));

/// Why one cannot be loaded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Static,
    OtherPython,
    OtherMachine,
    /// The target's loader is one that the runtime cannot use yet.
    Target,
    /// It switches the stacks of CPython's evaluator.
    Greenlet,
    /// The program is written in Python 2, whose C API is another.
    Python2,
    Symbols(Vec<String>),
    Unreadable(String),
}

/// The module's name within its package, if the file has the name of a C extension for any Python.
pub fn stem(file: &str) -> Option<&str> {
    let (stem, rest) = file.split_once('.')?;
    let is_tagged =
        |tag: &str| !tag.contains('.') && ["abi3", "cp", "pypy", "graalpy"].iter().any(|it| tag.starts_with(it));
    let tag = rest.strip_suffix(".so").or(rest.strip_suffix(".pyd"));
    (matches!(rest, "so" | "pyd") || tag.is_some_and(is_tagged)).then_some(stem)
}

/// Likewise, but not for the code that mypyc's modules share, which is of no use without them.
pub fn module_stem(file: &str) -> Option<&str> {
    stem(file).filter(|stem| !stem.ends_with("__mypyc"))
}

pub fn is_shared_library(path: &str) -> bool {
    path.ends_with(".so") || path.contains(".so.") || path.ends_with(".pyd")
}

/// The place of a file's ending among those that Python 3.14 tries on the target.
pub fn rank(file: &str, options: &Options) -> Option<usize> {
    let ending = &file[file.find('.')?..];
    extension_suffixes(&options.platform.machine).iter().position(|suffix| suffix == ending)
}

/// mypyc compiles the source beside it, which runs faster in ophid than its result does through the C API.
pub fn is_made_by_mypyc(file: &Path) -> bool {
    words(file).iter().any(|word| word.contains("mypyc"))
}

/// The names among its constants.
pub fn words(file: &Path) -> HashSet<String> {
    let content = fs::read(file).unwrap_or_default();
    let library = ElfFile64::<Endianness>::parse(&*content).ok();
    let constants = library.and_then(|library| library.section_by_name(".rodata")?.data().ok()).unwrap_or_default();
    let words = constants.split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_').filter(|word| word.len() > 2);
    words.map(|word| String::from_utf8_lossy(word).into_owned()).collect()
}

/// False for a shared library that is no extension, though it is named like one.
pub fn check(file: &Path, name: &str, options: &Options) -> Result<bool, Obstacle> {
    static PROVIDED: LazyLock<HashSet<&str>> = LazyLock::new(|| C_API.lines().collect());
    let file_name = file.file_name().unwrap_or_default().to_string_lossy();
    if options.platform.system != System::Linux {
        return Err(Obstacle::Target);
    } else if rank(&file_name, options).is_none() {
        let is_our_python = [".cpython-314-", ".cp314-"].iter().any(|tag| file_name.contains(tag));
        return Err(if is_our_python { Obstacle::OtherMachine } else { Obstacle::OtherPython });
    } else if name.split('.').next() == Some("greenlet") {
        return Err(Obstacle::Greenlet);
    }
    let content = fs::read(file).map_err(|error| Obstacle::Unreadable(error.to_string()))?;
    let library = ElfFile64::<Endianness>::parse(&*content).map_err(|_| Obstacle::OtherMachine)?;
    let machine = match library.architecture() {
        Architecture::X86_64 => "x86_64",
        Architecture::Aarch64 => "aarch64",
        _ => "",
    };
    let is_entry_point = |name: &str| name.starts_with("PyInit");
    if machine != options.platform.machine {
        return Err(Obstacle::OtherMachine);
    } else if !library.dynamic_symbols().any(|it| it.is_definition() && it.name().is_ok_and(is_entry_point)) {
        return Ok(false);
    } else if options.is_static {
        return Err(Obstacle::Static);
    }
    let imported =
        library.dynamic_symbols().filter(|it| it.is_undefined() && !it.is_weak()).filter_map(|it| it.name().ok());
    let is_lacking = |name: &&str| name.trim_start_matches('_').starts_with("Py") && !PROVIDED.contains(name);
    let mut lacking: Vec<String> = imported.filter(is_lacking).map(Into::into).collect();
    lacking.sort();
    if lacking.is_empty() { Ok(true) } else { Err(Obstacle::Symbols(lacking)) }
}
