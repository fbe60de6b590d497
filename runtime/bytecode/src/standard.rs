//! The release of CPython that ophid follows, and the names of its standard modules, separated by spaces.

/// The release that the Python half of the library comes from. Its patches add fixes of later ones, but not all.
pub const VERSION: (u32, u32, u32) = (3, 14, 7);

/// Built in, frozen, or imported before the script starts.
pub const BUILT_IN: &str = "\
    _abc _ast _bisect _blake2 _codecs _collections _collections_abc _contextvars _csv _datetime _elementtree \
    _frozen_importlib _frozen_importlib_external _functools _heapq _imp _io _json _locale _md5 _opcode _operator \
    _pickle _posixsubprocess _random _sha1 _sha2 _sha3 _signal _sitebuiltins _socket _sre _stat _statistics _string \
    _struct _suggestions _symtable _sysconfig _thread _tokenize _tracemalloc _types _typing _warnings _weakref abc \
    array atexit binascii builtins cmath codecs encodings errno faulthandler fcntl gc genericpath grp io itertools \
    marshal math ntpath os posix posixpath pwd pyexpat runpy select site stat sys syslog time unicodedata zipimport \
    zlib _extensions _shortcuts";

/// Those of them that CPython lacks.
pub const OWN: [&str; 2] = ["_extensions", "_shortcuts"];

/// What the file of a C extension for this release may end in, with the likeliest first.
pub fn extension_suffixes(machine: &str) -> [String; 3] {
    [format!(".cpython-{}{}-{machine}-linux-gnu.so", VERSION.0, VERSION.1), ".abi3.so".into(), ".so".into()]
}

/// Found through `sys.path`, so a module beside the script hides them.
pub const ON_THE_PATH: &str = "\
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

/// Those that no build can add.
const NOT_PROVIDED: &str = "\
    _interpchannels _interpqueues _interpreters _remote_debugging _tkinter _wmi ensurepip idlelib tkinter turtle \
    turtledemo venv winsound";

/// Those that belong to other systems than the one that this is compiled for.
const OF_OTHER_SYSTEMS: &str = if cfg!(windows) {
    "_curses _curses_panel _dbm _extensions _gdbm _posixshmem _posixsubprocess _scproxy _uuid fcntl grp posix pwd \
    readline resource syslog termios"
} else if cfg!(target_os = "macos") {
    "_overlapped _winapi msvcrt nt winreg"
} else {
    "_overlapped _scproxy _winapi msvcrt nt winreg"
};

/// Whether `name` is a standard module that an executable can have.
pub fn is_provided(name: &str) -> bool {
    let has = |names: &str| names.split(' ').any(|listed| listed == name);
    (has(BUILT_IN) || has(ON_THE_PATH)) && !has(NOT_PROVIDED) && !has(OF_OTHER_SYSTEMS)
}
