//! Our changes to the library: undoing its distributor's patches, later fixes, and what an executable needs.

/// In the file, the text from the first mark up to the second is replaced. An empty second mark is the file's end.
pub const REPAIRS: &[(&str, &str, &str, &str)] = &[
    ("_compat_pickle.py", "# NOTE: RUSTPYTHON", "for excname in PYTHON2_EXCEPTIONS", ""),
    ("_opcode_metadata.py", "# This file is generated", "# Do not edit", ""),
    ("argparse.py", "import os as _os\n", "import os as _os\n", "import functools as _functools\n"),
    ("argparse.py", "        # default setting for width", "        self._set_color(color)", ""),
    ("argparse.py", "self._max_help_position = min(", "\n\n", "self._asked = max_help_position, width"),
    ("argparse.py", "    def _set_color(self, color):", "    # =====", LAZY_LAYOUT),
    ("configparser.py", r"\s+(?:(?!{delim})\S)+)*)", r"(?:(?!{delim})\S)+)*)", r"(?:(?!{delim})\s)+"),
    ("configparser.py", r"\s+(?:(?!{delim})\S)+)*)", r"(?:(?!{delim})\S)+)*)", r"(?:(?!{delim})\s)+"),
    ("gettext.py", "    if languages is None:\n        languages = []", "    if languages is None", NO_CATALOGUES),
    ("gzip.py", "int(mtime))", "\n", "int(mtime) if 0 <= mtime < 2**32 else 0)"),
    ("gzip.py", "int(mtime), gzip_data", ", gzip_data", "int(mtime) if 0 <= mtime < 2**32 else 0"),
    ("inspect.py", "import dis\n", "import collections.abc", ""),
    ("inspect.py", "import linecache\n", "import os", ""),
    ("inspect.py", "import tokenize\n", "import token\n", ""),
    ("inspect.py", "# We try to get them from dis", "\n# See Include/object.h", LAZY_SOURCE_TOOLS),
    ("io.py", "# XXX: RUSTPYTHON; FileIO", "    FileIO = None", "from _io import FileIO\n"),
    ("io.py", "    FileIO = None", "\n", ""),
    ("io.py", "if FileIO is not None:", "RawIOBase.register(FileIO)", ""),
    ("json/decoder.py", "    # RUSTPYTHON SPECIFIC", "    # Note that this exception", ""),
    ("multiprocessing/spawn.py", "runpy.run_path(main_path", "\n    main_module.__dict__", LOAD_MAIN),
    ("platform.py", "# XXX: RUSTPYTHON support", "name = 'CPython'", ""),
    ("queue.py", "if timeout is not None and timeout < 0:", "\n", IGNORE_TIMEOUT),
    ("runpy.py", "    # Check for a compiled file first", "    from pkgutil import read_code", RUN_EMBEDDED),
    ("site.py", "'RustPython'", "\n", "'Python'"),
    ("site.py", "# XXX: RUSTPYTHON", "python{version", "return f'{userbase}/lib/"),
    ("sqlite3/dump.py", "INTO {0} VALUES('{1}')' FROM {0}", "\n            table_name_ident,", QUOTE_TABLE),
    ("sysconfig/__init__.py", "'RustPython'", "\n", "'Python'"),
    ("traceback.py", "self.msg or \"<no", " \"<no", "self.msg if self.msg is NotImplemented or self.msg else"),
    ("unittest/__init__.py", "\n\n\n# XXX: RUSTPYTHON", "", ""),
    (
        "xml/etree/ElementPath.py",
        "for elem in result:\n                try:",
        "                    if elems[index]",
        BY_POSITION,
    ),
    ("xml/etree/ElementTree.py", "elem.text.strip()", ":", r#"elem.text.strip(" \t\r\n")"#),
    ("xml/etree/ElementTree.py", "child.tail.strip()", ":", r#"child.tail.strip(" \t\r\n")"#),
    ("xml/etree/ElementTree.py", "child.tail.strip()", ":", r#"child.tail.strip(" \t\r\n")"#),
    ("xml/etree/ElementTree.py", "data = data.strip()", "\n", r#"data = data.strip(" \t\r\n")"#),
    ("zipfile/__init__.py", "    def decompress(self, data):\n        if self._decomp is None", "\n", BOUNDED_LZMA),
    ("zipfile/__init__.py", "self._decomp.decompress(data)", "\n", "self._decomp.decompress(data, max_length)"),
    (
        "zipfile/__init__.py",
        "        else:\n            data = self._read2(n)\n",
        "\n        if self._compress",
        READ_IF_NEEDED,
    ),
    (
        "zipfile/__init__.py",
        "self._decompressor.decompress(data)\n",
        "\n\n        data = data[:self._left]",
        BOUNDED_READ,
    ),
    ("zipfile/__init__.py", "        if isinstance(zinfo_or_directory_name", "        if isinstance(", CHECK_WRITABLE),
];

const CHECK_WRITABLE: &str = "        if self.fp is None or self._writing:
            raise ValueError('cannot add a directory to a ZIP archive that is closed, or is writing a member')
";

/// With these three, one read of a bzip2, LZMA or Zstandard member takes bounded memory, however well it was packed.
const BOUNDED_LZMA: &str = "    needs_input = property(lambda self: self._decomp is None or self._decomp.needs_input)

    def decompress(self, data, max_length=-1):";
const READ_IF_NEEDED: &str = "        else:
            data = self._read2(n) if getattr(self._decompressor, 'needs_input', True) else b''
";
const BOUNDED_READ: &str = "self._decompressor.decompress(
                data, *[max(n, self.MIN_READ_SIZE)] * hasattr(self._decompressor, 'needs_input'))
            is_drained = self._compress_left <= 0 and getattr(self._decompressor, 'needs_input', True)
            self._eof = self._decompressor.eof or is_drained";

/// The table's name appears both inside a literal and outside it.
const QUOTE_TABLE: &str = r#"INTO {0} VALUES('{2}')' FROM {1};".format(
            table_name_ident.replace("'", "''"),"#;

/// Each list of siblings is made once, not once for each sibling.
const BY_POSITION: &str = "siblings = {}
            for elem in result:
                try:
                    key = parent_map[elem], elem.tag
                    if key not in siblings:
                        siblings[key] = list(key[0].findall(elem.tag))
                    elems = siblings[key]
";

const LOAD_MAIN: &str = "__import__('_python_command').load_main(main_path)";
const IGNORE_TIMEOUT: &str = "timeout = timeout if block else None\n        if timeout is not None and timeout < 0:";

/// A module of the executable runs as it was compiled.
const RUN_EMBEDDED: &str = "    import _imp
    if (code := _imp.embedded_code(os.path.abspath(fname))) is not None:
        return code
";

/// Every `add_argument` makes a formatter. Importing `shutil` and `_colorize` for it takes a third of a tool's start-up,
/// so they wait until there is help to show.
const LAZY_LAYOUT: &str = "    @_functools.cached_property
    def _first_width(self):
        if self._asked[1] is not None:
            return self._asked[1]
        import shutil
        return shutil.get_terminal_size().columns - 2

    @_functools.cached_property
    def _width(self):
        return self._first_width

    @_functools.cached_property
    def _max_help_position(self):
        return min(self._asked[0], max(self._first_width - 20, self._indent_increment * 2))

    def _set_color(self, color):
        self._wants_color = color
        for name in '_theme', '_decolor':
            vars(self).pop(name, None)

    @_functools.cached_property
    def _theme(self):
        from _colorize import get_theme
        is_plain = self._decolor is _identity
        return get_theme(force_color=not is_plain, force_no_color=is_plain).argparse

    @_functools.cached_property
    def _decolor(self):
        from _colorize import can_colorize, decolor
        return decolor if self._wants_color and can_colorize() else _identity

";

/// `argparse` looks for a translation of each message, which imports `locale`. An executable seldom has any.
const NO_CATALOGUES: &str = "    if not os.path.isdir(os.fspath(localedir) or '.'):
        return [] if all else None
";

/// `dataclasses` imports `inspect`, and needs none of these three.
const LAZY_SOURCE_TOOLS: &str = "CO_OPTIMIZED, CO_NEWLOCALS, CO_VARARGS, CO_VARKEYWORDS, CO_NESTED = 1, 2, 4, 8, 16
CO_GENERATOR, CO_NOFREE, CO_COROUTINE, CO_ITERABLE_COROUTINE, CO_ASYNC_GENERATOR = 32, 64, 128, 256, 512
CO_HAS_DOCSTRING, CO_METHOD = 1 << 26, 1 << 27

class _Unimported:
    def __init__(self, name):
        self._name = name

    def __getattr__(self, attribute):
        global dis, linecache, tokenize
        import dis, linecache, tokenize
        return getattr(globals()[self._name], attribute)

dis, linecache, tokenize = map(_Unimported, ('dis', 'linecache', 'tokenize'))
";
