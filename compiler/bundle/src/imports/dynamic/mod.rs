//! The audited table of the imports that no statement shows: those by computed name in the standard library, and those
//! of native code. Its tests compare it with the source of both.

#[cfg(test)]
mod tests;

use Imports::{FromOutside, Given, IfPresent, Only};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Imports {
    /// These modules, separated by spaces, and no others.
    Only(&'static str),
    /// These if the executable has them, with the same outcome if it has not.
    IfPresent(&'static str),
    /// Whatever a setting, an annotation or an encoding's name leads to.
    FromOutside,
    /// Whichever module or code its caller gives it, so any string of the program may name a module.
    Given,
}

impl Imports {
    pub fn modules(self) -> impl Iterator<Item = &'static str> {
        if let Only(names) = self { names } else { "" }.split_whitespace()
    }

    pub fn is_unbounded(self) -> bool {
        matches!(self, FromOutside | Given)
    }
}

/// The builtins that run code which no statement names, and the functions and methods of `importlib` that do.
pub const IMPORTING_BUILTINS: [&str; 3] = ["__import__", "eval", "exec"];
pub const IMPORTING_MEMBERS: [&str; 5] = ["__import__", "_gcd_import", "exec_module", "import_module", "load_module"];

/// It fills in a template that imports nothing, or has methods of those names, or is the import system itself, whose
/// callers have rows of their own.
const NOTHING: Imports = Only("");

/// Each Python module that uses one of those, how many times it does, and what that imports.
const LIBRARY: &[(&str, usize, Imports)] = &[
    ("_frozen_importlib", 10, NOTHING),
    ("_frozen_importlib_external", 2, NOTHING),
    ("_py_warnings", 1, FromOutside),
    ("_pyrepl.console", 1, Given),
    ("_pyrepl.main", 1, Given),
    ("_python_command", 1, Given),
    ("annotationlib", 3, FromOutside),
    ("asyncio.__main__", 1, Given),
    ("bdb", 3, Given),
    ("cProfile", 1, Given),
    ("code", 1, Given),
    ("collections", 1, NOTHING),
    // Only on Windows, as a COM server.
    ("ctypes", 2, NOTHING),
    ("dataclasses", 1, NOTHING),
    ("dbm", 1, Only("dbm.dumb dbm.gnu dbm.ndbm dbm.sqlite3")),
    ("doctest", 4, Given),
    ("encodings", 1, FromOutside),
    ("gettext", 1, NOTHING),
    ("importlib", 1, NOTHING),
    ("importlib.abc", 2, NOTHING),
    ("importlib.metadata", 1, Given),
    ("importlib.resources._common", 1, Given),
    ("importlib.util", 2, Given),
    ("inspect", 3, FromOutside),
    ("logging.config", 7, Given),
    ("modulefinder", 8, NOTHING),
    ("multiprocessing.forkserver", 1, Given),
    ("multiprocessing.managers", 1, NOTHING),
    ("multiprocessing.sharedctypes", 1, NOTHING),
    ("multiprocessing.spawn", 1, Only("_python_command")),
    ("optparse", 2, FromOutside),
    ("pdb", 9, Given),
    ("pickle", 2, Given),
    ("pkgutil", 5, Given),
    ("profile", 1, Given),
    ("pydoc", 3, Given),
    ("rlcompleter", 1, FromOutside),
    ("runpy", 2, Given),
    ("site", 1, FromOutside),
    ("sysconfig", 2, Only("_sysconfigdata__darwin_ _sysconfigdata__linux_")),
    ("timeit", 1, Given),
    ("trace", 1, Given),
    // Only a module that has been imported before.
    ("traceback", 1, NOTHING),
    ("unittest.loader", 3, Given),
    ("unittest.main", 1, Given),
    ("unittest.mock", 2, NOTHING),
    ("xml.dom.domreg", 1, Only("xml.dom.minidom")),
    ("xml.sax", 1, Only("xml.sax.expatreader")),
    ("zipimport", 1, NOTHING),
];

/// A native module, the members that lead to an import, and what that imports. With no members, any use may. Those in
/// angle brackets are intrinsics and builtins.
pub const NATIVE: &[(&str, &str, Imports)] = &[
    ("_asyncio", "", Only("_weakrefset asyncio traceback")),
    ("_codecs", "", Only("encodings")),
    ("_ctypes", "", Only("_extensions ctypes._layout")),
    ("_curses", "", Only("_locale")),
    ("_curses_panel", "", Only("_curses _weakref")),
    ("_datetime", "", Only("time")),
    ("_datetime", "strptime", Only("_strptime")),
    ("_decimal", "", Only("_collections_abc _contextvars collections numbers")),
    ("_elementtree", "", Only("copy copyreg encodings xml.etree.ElementPath")),
    ("_extensions", "", Only("_collections _contextvars _datetime _operator importlib traceback warnings")),
    ("_extensions", "", Given),
    ("_imp", "", IfPresent("_extensions")),
    ("_json", "", Only("json.decoder")),
    ("_operator", "", Only("functools")),
    ("_pickle", "", Only("_compat_pickle copyreg functools")),
    ("_pickle", "", Given),
    ("_py2", "", Only("_python2.exceptions _python2.sys _python2.traceback encodings")),
    ("_py2", "", IfPresent("_warnings")),
    ("_socket", "", Only("encodings.idna")),
    ("_sqlite3", "", Only("sqlite3.dump")),
    ("_sre", "", Only("re")),
    ("_ssl", "", Only("_socket ssl")),
    ("_typing", "", Only("typing")),
    ("_warnings", "", Only("_contextvars _thread warnings")),
    ("_zoneinfo", "", Only("datetime pickle weakref zoneinfo._common zoneinfo._tzpath")),
    ("array", "", IfPresent("_collections_abc")),
    ("builtins", "", IfPresent("traceback warnings")),
    ("builtins", "<breakpoint> breakpointhook", Only("pdb")),
    ("builtins", "<generic_base> <type_alias> <type_parameter>", Only("typing")),
    ("builtins", "<help>", Only("pydoc")),
    ("builtins", "<template>", Only("string.templatelib")),
    ("builtins", "__getstate__ __reduce__ __reduce_ex__", Only("copyreg")),
    ("builtins", "namereplace unicode-escape unicode_escape", Only("unicodedata")),
    ("faulthandler", "", Only("_signal")),
    ("pyexpat", "", Only("encodings")),
    ("sys", "<executable>", Only("_python_command")),
    ("sys", "<path>", Only("_frozen_importlib _frozen_importlib_external zipimport")),
    ("time", "strptime", Only("_strptime")),
];

/// The native modules that import only what [`NATIVE`] says, choose no codec, start no process, and hand out no object
/// that their caller could not name. Any other may lead anywhere.
const SEALED: &str = "_bisect _heapq _random _statistics _struct array atexit binascii cmath errno itertools math sys \
    time unicodedata";

/// A module that has no row is taken at its worst.
pub fn of_library(module: &str) -> Imports {
    LIBRARY.iter().find(|(name, ..)| *name == module).map_or(Given, |(.., imports)| *imports)
}

pub fn is_sealed(native_module: &str) -> bool {
    SEALED.split(' ').any(|name| name == native_module)
}
