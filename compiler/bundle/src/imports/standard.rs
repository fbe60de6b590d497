//! CPython 3.14's standard modules, and which of them ophid provides.

use ophid_bytecode::standard::{BUILT_IN, ON_THE_PATH};

use super::Found;
use crate::program::{Folder, ModuleKind, NativeModule};

/// The crate that is part of every program.
pub const CORE: &str = "ophid_runtime";

/// Every module that is written in Rust, after the crate that holds it. If one imports a module that is not,
/// the table in `dynamic` must say so.
const PROVIDED: &[(&str, &str)] = &[
    (CORE, "_codecs _imp _io _typing _weakref atexit builtins gc sys"),
    // Syntax
    ("ophid_compile", "_ast _opcode _string _symtable _tokenize marshal"),
    // Data
    ("ophid_modules", "_abc _collections _functools _operator _shortcuts _sre array itertools math"),
    ("ophid_modules", "unicodedata"),
    ("ophid_modules", "_bisect _csv _heapq _json _random _statistics _struct binascii cmath"),
    ("ophid_datetime", "_datetime _zoneinfo"),
    ("ophid_pickle", "_pickle"),
    // Running programs
    ("ophid_modules", "_lsprof _tracemalloc _warnings faulthandler"),
    ("ophid_modules", "_asyncio _stat _suggestions _types _uuid"),
    // The system
    ("ophid_modules", "_contextvars _locale _signal _thread errno posix resource time"),
    ("ophid_modules", "_multiprocessing _posixshmem _posixsubprocess _queue _socket"),
    ("ophid_modules", "fcntl grp mmap pwd select syslog termios"),
    ("ophid_modules", "_sysconfig _sysconfigdata__darwin_ _sysconfigdata__linux_"),
    ("ophid_curses", "_curses _curses_panel"),
    ("ophid_readline", "readline"),
    // Components with large dependencies
    ("ophid_extensions", "_extensions"),
    ("ophid_ctypes", "_ctypes"),
    ("ophid_ssl", "_ssl"),
    ("ophid_zstd", "_zstd"),
    ("ophid_cjk", "_codecs_cn _codecs_hk _codecs_iso2022 _codecs_jp _codecs_kr _codecs_tw _multibytecodec"),
    ("ophid_sqlite", "_sqlite3"),
    ("ophid_decimal", "_decimal"),
    ("ophid_dbm", "_dbm _gdbm"),
    ("ophid_xml", "_elementtree pyexpat"),
    ("ophid_compression", "_bz2 _lzma zlib"),
    ("ophid_hashes", "_blake2 _hashlib _hmac _md5 _sha1 _sha2 _sha3"),
];

/// Each is large, slow to build or seldom of use, so a program has it only if something leads to it.
const HEAVY: [&str; 7] =
    ["ophid_ctypes", "ophid_curses", "ophid_extensions", "ophid_readline", "ophid_sqlite", "ophid_ssl", "ophid_zstd"];

/// The native modules that come with the whole library, beside those of the core.
pub fn light_modules() -> impl Iterator<Item = NativeModule> {
    let rows = PROVIDED.iter().filter(|(home, _)| *home != CORE && !HEAVY.contains(home));
    rows.flat_map(|(home, names)| names.split(' ').map(|name| NativeModule { name: name.to_owned(), home }))
}

pub fn heavy_modules() -> impl Iterator<Item = &'static str> {
    PROVIDED.iter().filter(|(home, _)| HEAVY.contains(home)).flat_map(|(_, names)| names.split(' '))
}

/// The module in a file of the library.
pub fn module_at(path: &str) -> Found {
    let stem = path.trim_end_matches(".py");
    let (stem, kind) =
        stem.strip_suffix("/__init__").map_or((stem, ModuleKind::Module), |it| (it, ModuleKind::Package));
    Found {
        name: stem.replace('/', "."),
        folder: Folder::Standard,
        root: None,
        path: path.to_owned(),
        kind,
        is_python2: false,
    }
}

/// The crate that implements the module `name`.
pub fn provider(name: &str) -> Option<&'static str> {
    PROVIDED.iter().find(|(_, names)| names.split(' ').any(|provided| provided == name)).map(|(home, _)| *home)
}

/// Whether the module above it puts `name` in `sys.modules`, though no file has that name.
pub fn is_alias(name: &str) -> bool {
    ["collections.abc", "importlib._bootstrap", "importlib._bootstrap_external", "os.path"].contains(&name)
        || name.starts_with("xml.parsers.expat.")
}

/// Whether `name` is in `sys.stdlib_module_names`.
pub fn contains(name: &str) -> bool {
    is_built_in(name) || ON_THE_PATH.split(' ').any(|standard| standard == name)
}

/// Whether CPython finds `name` before it looks in the script's folder.
pub fn is_built_in(name: &str) -> bool {
    BUILT_IN.split(' ').any(|standard| standard == name)
}

/// Whether the module exists only on Windows or macOS.
pub fn is_for_other_system(name: &str) -> bool {
    "_overlapped _scproxy _winapi _winreg _wmi msvcrt nt winreg winsound".split(' ').any(|other| other == name)
}
