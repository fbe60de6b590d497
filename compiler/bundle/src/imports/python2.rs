//! Python 2.7's standard modules, and the adapters that stand for them: `NAME` is the Python 3 module `_python2.NAME`.

/// The native module on which the adapters rest, and its crate.
pub const NATIVE: (&str, &str) = ("_py2", "ophid_python2");

const ADAPTERS: &str = "_python2";

/// The runtime itself calls their functions, so nothing need mention those.
pub const ALWAYS_AWAKE: [&str; 2] = ["_python2.sys", "_python2.traceback"];

/// Built in, or imported before the script starts.
const BUILT_IN: &str = "\
    UserDict __builtin__ _abcoll _ast _codecs _sre _symtable _warnings _weakref _weakrefset abc codecs copy_reg \
    encodings errno exceptions gc genericpath imp linecache marshal os posix posixpath pwd re signal site sre_compile \
    sre_constants sre_parse stat sys sysconfig thread traceback types warnings zipimport";

/// Found through `sys.path`, so a module beside the script hides them.
const ON_THE_PATH: &str = "\
    BaseHTTPServer Bastion CGIHTTPServer ConfigParser Cookie DocXMLRPCServer HTMLParser MimeWriter Queue ScrolledText \
    SimpleHTTPServer SimpleXMLRPCServer SocketServer StringIO Tix Tkconstants Tkinter UserList UserString __future__ \
    _bisect _collections _csv _ctypes _functools _hashlib _heapq _io _json _locale _md5 _random _sha _sha256 _sha512 \
    _socket _ssl _strptime _struct _threading_local _winreg aifc anydbm argparse array ast asynchat asyncore atexit \
    audioop base64 bdb binascii binhex bisect bsddb bz2 cPickle cProfile cStringIO calendar cgi cgitb chunk cmath cmd \
    code codeop collections colorsys commands compileall compiler contextlib cookielib copy crypt csv ctypes curses \
    datetime dbhash dbm decimal difflib dircache dis distutils doctest dumbdbm dummy_thread dummy_threading email \
    ensurepip fcntl filecmp fileinput fnmatch formatter fpformat fractions ftplib functools future_builtins gdbm getopt \
    getpass gettext glob grp gzip hashlib heapq hmac hotshot htmlentitydefs htmllib httplib idlelib ihooks imaplib \
    imghdr importlib imputil inspect io itertools json keyword lib2to3 locale logging macpath mailbox mailcap \
    markupbase math md5 mhlib mimetools mimetypes mimify mmap modulefinder msvcrt multifile multiprocessing mutex \
    netrc new nis nntplib nt ntpath nturl2path numbers opcode operator optparse ossaudiodev parser pdb pickle \
    pickletools pipes pkgutil platform plistlib popen2 poplib posixfile pprint profile pstats pty py_compile pyclbr \
    pydoc pyexpat quopri random readline repr resource rexec rfc822 rlcompleter robotparser runpy sched select sets \
    sgmllib sha shelve shlex shutil smtpd smtplib sndhdr socket spwd sqlite3 sre ssl statvfs string stringprep strop \
    struct subprocess sunau symbol symtable syslog tabnanny tarfile telnetlib tempfile termios textwrap this threading \
    time timeit tkColorChooser tkFileDialog tkFont tkMessageBox tkSimpleDialog token tokenize trace ttk tty turtle \
    unicodedata unittest urllib urllib2 urlparse user uu uuid wave weakref webbrowser whichdb winsound wsgiref xdrlib \
    xml xmllib xmlrpclib zipfile zlib";

pub fn is_built_in(name: &str) -> bool {
    BUILT_IN.split(' ').any(|standard| standard == name)
}

pub fn is_standard(name: &str) -> bool {
    is_built_in(name) || ON_THE_PATH.split(' ').any(|standard| standard == name)
}

/// The name of the adapter for a module. Those with a leading underscore are the adapters' own helpers.
pub fn adapter(name: &str) -> Option<String> {
    name.split('.').all(|part| !part.starts_with('_') || part.ends_with("__")).then(|| format!("{ADAPTERS}.{name}"))
}

/// What Python 2 calls the module, if it is an adapter.
pub fn adapted(name: &str) -> Option<&str> {
    name.strip_prefix(ADAPTERS)?.strip_prefix('.')
}

/// Whether a module of the library is there only for Python 2 programs.
pub fn is_part_of_dialect(name: &str) -> bool {
    name == ADAPTERS || adapted(name).is_some()
}

pub fn has_adapter(name: &str) -> bool {
    [".py", "/__init__.py"].iter().any(|ending| ophid_library::contains(&format!("{ADAPTERS}/{name}{ending}")))
}
