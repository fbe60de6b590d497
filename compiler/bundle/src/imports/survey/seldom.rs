//! The large imports that a standard module makes for one purpose. Whether a program has that purpose is a guess, so it
//! decides only what `--trim` keeps, what is compiled ahead of time, and whether anything leads to a heavy native part.

use super::Part;

/// The importer, what it imports, and the names by which other code asks for that.
const SELDOM_USED: &[(&str, &str, &str)] = &[
    ("_bundle_importer", "zipimport", "zipimporter"),
    ("_colorize", "typing", "TYPE_CHECKING"),
    ("_frozen_importlib_external", "importlib.metadata", "find_distributions invalidate_caches"),
    ("_frozen_importlib_external", "importlib.readers", "get_resource_reader"),
    ("_py_warnings", "tracemalloc", "take_snapshot"),
    ("abc", "_py_abc", "_py_abc"),
    ("annotationlib", "typing", "_evaluate"),
    ("copyreg", "typing", "_pickle"),
    ("dataclasses", "typing", "make_dataclass"),
    ("datetime", "_pydatetime", "_pydatetime"),
    ("decimal", "_pydecimal", "_decimal"),
    ("functools", "typing", "singledispatch singledispatchmethod"),
    ("hashlib", "logging", "getLogger"),
    ("multiprocessing.context", "sharedctypes", "Array RawArray RawValue Value"),
    ("pathlib", "urllib.error urllib.parse urllib.request", "as_uri from_uri"),
    ("platform", "_ios_support ctypes", "android_ver ios_ver"),
    ("random", "statistics", "stdev"),
    (
        "shutil",
        "tarfile zipfile",
        "get_archive_formats get_unpack_formats make_archive register_unpack_format unpack_archive",
    ),
    (
        "site",
        "_pyrepl.main _pyrepl.readline _pyrepl.unix_console _pyrepl.windows_console readline rlcompleter",
        "__interactivehook__",
    ),
    ("webbrowser", "_ios_support ctypes", "IOSBrowser"),
    ("zipimport", "_zstd", "ZIP_ZSTANDARD"),
    ("zipimport", "importlib.readers", "get_resource_reader"),
];

/// The modules that have something of their own under one of those names, and so do not ask for the import.
const HOMONYMS: &[(&str, &str)] = &[
    ("_python_command", "interact"),
    ("email._header_value_parser", "Value"),
    ("multiprocessing.dummy", "Array Value"),
    ("multiprocessing.managers", "Array Value"),
];

/// Moves each such import into parts that only other modules can wake.
pub fn defer(parts: &mut Vec<Part>, importer: &str) {
    let rows = SELDOM_USED.iter().filter(|(name, ..)| *name == importer);
    let pairs = rows
        .flat_map(|(_, modules, names)| modules.split(' ').flat_map(|it| names.split(' ').map(move |name| (it, name))));
    let mut moved = Vec::new();
    for (module, name) in pairs.clone() {
        let imports = parts.iter().flat_map(|part| &part.imports).filter(|it| it.module == module).cloned().collect();
        moved.push(Part { function: Some(name.to_owned()), imports, ..Part::default() });
    }
    for part in parts.iter_mut() {
        for (module, name) in pairs.clone() {
            part.imports.retain(|import| import.module != module);
            part.members.remove(name);
        }
    }
    for name in HOMONYMS.iter().filter(|(module, _)| *module == importer).flat_map(|(_, names)| names.split(' ')) {
        parts.iter_mut().for_each(|part| _ = part.members.remove(name));
    }
    parts.append(&mut moved);
}
