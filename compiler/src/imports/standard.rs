//! CPython 3.14's standard modules, and which of them ophid provides.

/// The crate that is part of every program.
pub const CORE: &str = "ophid_runtime";

/// Every module that is written in Rust, after the crate that holds it. If one imports a module that is not,
/// `implied.rs` must say so.
const PROVIDED: &[(&str, &str)] = &[
    (CORE, "_codecs _imp _io _typing _weakref atexit builtins gc sys"),
    // Syntax
    ("ophid_compile", "_ast _opcode _string _symtable _tokenize marshal"),
    // Data
    ("ophid_modules", "_abc _collections _functools _operator _sre array itertools math"),
    ("ophid_modules", "unicodedata"),
    ("ophid_modules", "_bisect _csv _heapq _json _random _statistics _struct binascii cmath"),
    // Running programs
    ("ophid_modules", "_tracemalloc _warnings faulthandler"),
    // The system
    ("ophid_modules", "_contextvars _locale _signal _thread errno posix resource time"),
    ("ophid_modules", "_multiprocessing _posixshmem _posixsubprocess _queue _socket"),
    ("ophid_modules", "fcntl grp mmap pwd select syslog termios"),
    ("ophid_modules", "_sysconfig _sysconfigdata__darwin_ _sysconfigdata__linux_"),
    // Components with large dependencies
    ("ophid_ssl", "_ssl"),
    ("ophid_zstd", "_zstd"),
    ("ophid_cjk", "_codecs_cn _codecs_hk _codecs_iso2022 _codecs_jp _codecs_kr _codecs_tw _multibytecodec"),
    ("ophid_sqlite", "_sqlite3"),
    ("ophid_xml", "pyexpat"),
    ("ophid_compression", "_bz2 _lzma zlib"),
    ("ophid_hashes", "_blake2 _hashlib _md5 _sha1 _sha2 _sha3"),
];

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

/// Built in, frozen, or imported before the script starts.
const BUILT_IN: &str = "\
    _abc _ast _bisect _blake2 _codecs _collections _collections_abc _contextvars _csv _datetime _elementtree \
    _frozen_importlib _frozen_importlib_external _functools _heapq _imp _io _json _locale _md5 _opcode _operator \
    _pickle _posixsubprocess _random _sha1 _sha2 _sha3 _signal _sitebuiltins _socket _sre _stat _statistics _string \
    _struct _suggestions _symtable _sysconfig _thread _tokenize _tracemalloc _types _typing _warnings _weakref abc \
    array atexit binascii builtins cmath codecs encodings errno faulthandler fcntl gc genericpath grp io itertools \
    marshal math ntpath os posix posixpath pwd pyexpat runpy select site stat sys syslog time unicodedata zipimport \
    zlib";

/// Found through `sys.path`, so a module beside the script hides them.
const ON_THE_PATH: &str = "\
    __future__ _aix_support _android_support _apple_support _ast_unparse _asyncio _bz2 _codecs_cn _codecs_hk \
    _codecs_iso2022 _codecs_jp _codecs_kr _codecs_tw _colorize _compat_pickle _ctypes _curses _curses_panel _dbm \
    _decimal _gdbm _hashlib _hmac _interpchannels _interpqueues _interpreters _ios_support _lsprof _lzma _markupbase \
    _multibytecodec _multiprocessing _opcode_metadata _osx_support _overlapped _posixshmem _py_abc _py_warnings \
    _pydatetime _pydecimal _pyio _pylong _pyrepl _queue _remote_debugging _scproxy _sqlite3 _ssl _strptime \
    _threading_local _tkinter _uuid _weakrefset _winapi _wmi _zoneinfo _zstd annotationlib antigravity argparse ast \
    asyncio base64 bdb bisect bz2 cProfile calendar cmd code codeop collections colorsys compileall compression \
    concurrent configparser contextlib contextvars copy copyreg csv ctypes curses dataclasses datetime dbm decimal \
    difflib dis doctest email ensurepip enum filecmp fileinput fnmatch fractions ftplib functools getopt getpass \
    gettext glob graphlib gzip hashlib heapq hmac html http idlelib imaplib importlib inspect ipaddress json keyword \
    linecache locale logging lzma mailbox mimetypes mmap modulefinder msvcrt multiprocessing netrc nt nturl2path \
    numbers opcode operator optparse pathlib pdb pickle pickletools pkgutil platform plistlib poplib pprint profile \
    pstats pty py_compile pyclbr pydoc pydoc_data queue quopri random re readline reprlib resource rlcompleter sched \
    secrets selectors shelve shlex shutil signal smtplib socket socketserver sqlite3 sre_compile sre_constants \
    sre_parse ssl statistics string stringprep struct subprocess symtable sysconfig tabnanny tarfile tempfile \
    termios textwrap this threading timeit tkinter token tokenize tomllib trace traceback tracemalloc tty turtle \
    turtledemo types typing unittest urllib uuid venv warnings wave weakref webbrowser winreg winsound wsgiref xml \
    xmlrpc zipapp zipfile zoneinfo";

/// Whether the module exists only on Windows or macOS.
pub fn is_for_other_system(name: &str) -> bool {
    "_overlapped _scproxy _winapi _wmi msvcrt nt winreg winsound".split(' ').any(|other| other == name)
}
