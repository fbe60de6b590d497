//! CPython 3.14's standard modules, and which of them ophid provides.

use ophid_bytecode::standard::{BUILT_IN, ON_THE_PATH};

use super::{Found, System};
use crate::program::{Folder, ModuleKind, NativeModule};

/// The crate that is part of every program.
pub const CORE: &str = "ophid_runtime";

/// The modules that are written in Rust for every system, after the crate that holds them. If one of these, or of those
/// further down, imports a module that is not, the table in `dynamic` must say so.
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
    ("ophid_modules", "_asyncio _stat _suggestions _types"),
    // The system
    ("ophid_modules", "_contextvars _locale _signal _thread errno time"),
    ("ophid_modules", "_multiprocessing _queue _socket _sysconfig mmap select"),
    // Components with large dependencies
    ("ophid_ctypes", "_ctypes"),
    ("ophid_ssl", "_ssl"),
    ("ophid_zstd", "_zstd"),
    ("ophid_cjk", "_codecs_cn _codecs_hk _codecs_iso2022 _codecs_jp _codecs_kr _codecs_tw _multibytecodec"),
    ("ophid_sqlite", "_sqlite3"),
    ("ophid_decimal", "_decimal"),
    ("ophid_xml", "_elementtree pyexpat"),
    ("ophid_compression", "_bz2 _lzma zlib"),
    ("ophid_hashes", "_blake2 _hashlib _hmac _md5 _sha1 _sha2 _sha3"),
];

const ON_UNIX: &[(&str, &str)] = &[
    ("ophid_modules", "_posixshmem _posixsubprocess _uuid fcntl grp posix pwd resource syslog termios"),
    ("ophid_modules", "_sysconfigdata__darwin_ _sysconfigdata__linux_"),
    ("ophid_curses", "_curses _curses_panel"),
    ("ophid_dbm", "_dbm _gdbm"),
    ("ophid_readline", "readline"),
];

const ON_LINUX: &[(&str, &str)] = &[("ophid_extensions", "_extensions")];

const ON_MACOS: &[(&str, &str)] = &[("ophid_modules", "_scproxy")];

const ON_WINDOWS: &[(&str, &str)] = &[("ophid_modules", "_overlapped _winapi msvcrt nt winreg")];

/// Each is large, slow to build or seldom of use, so a program has it only if something leads to it.
const HEAVY: [&str; 7] =
    ["ophid_ctypes", "ophid_curses", "ophid_extensions", "ophid_readline", "ophid_sqlite", "ophid_ssl", "ophid_zstd"];

/// The name and the crate of each native module that `system` has.
fn native_modules(system: System) -> impl Iterator<Item = (&'static str, &'static str)> {
    let tables: &[_] = match system {
        System::Linux => &[PROVIDED, ON_UNIX, ON_LINUX],
        System::MacOs => &[PROVIDED, ON_UNIX, ON_MACOS],
        System::Windows => &[PROVIDED, ON_WINDOWS],
    };
    tables.iter().copied().flatten().flat_map(|&(home, names)| names.split(' ').map(move |name| (name, home)))
}

/// The native modules that come with the whole library, beside those of the core.
pub fn light_modules(system: System) -> impl Iterator<Item = NativeModule> {
    let light = native_modules(system).filter(|(_, home)| *home != CORE && !HEAVY.contains(home));
    light.map(|(name, home)| NativeModule { name: name.to_owned(), home })
}

pub fn heavy_modules(system: System) -> impl Iterator<Item = &'static str> {
    native_modules(system).filter(|(_, home)| HEAVY.contains(home)).map(|(name, _)| name)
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
pub fn provider(name: &str, system: System) -> Option<&'static str> {
    native_modules(system).find(|(provided, _)| *provided == name).map(|(_, home)| home)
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

/// Whether CPython, too, lacks the module on `system`.
pub fn is_for_other_system(name: &str, system: System) -> bool {
    let is_in = |table: &[(&str, &str)]| table.iter().any(|(_, names)| names.split(' ').any(|listed| listed == name));
    let is_for_windows = is_in(ON_WINDOWS) || ["_winreg", "_wmi", "winsound"].contains(&name);
    match system {
        System::Linux => is_for_windows || is_in(ON_MACOS),
        System::MacOs => is_for_windows,
        System::Windows => is_in(ON_UNIX) || is_in(ON_MACOS),
    }
}
