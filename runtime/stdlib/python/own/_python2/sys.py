"""The state of the interpreter, as Python 2.7 shows it."""

import atexit as _atexit
import sys as _sys
from sys import (
    _clear_type_cache,
    _current_frames,
    _getframe,
    api_version,
    byteorder,
    call_tracing,
    exec_prefix,
    exit,
    float_info,
    float_repr_style,
    getprofile,
    getrecursionlimit,
    getrefcount,
    getsizeof,
    gettrace,
    maxsize,
    maxunicode,
    prefix,
    setprofile,
    setrecursionlimit,
    settrace,
)

import _py2
from _py2 import exc_clear, exc_info

from _python2 import _sharing, _statements
from _python2._hints import Any


def _record(name: str, **fields: Any) -> Any:
    def show(self: Any) -> str:
        return f"sys.{name}({', '.join(f'{field}={value!r}' for field, value in fields.items())})"

    return type(name, (tuple,), {**fields, "__repr__": show, "__module__": "sys", "__slots__": ()})(fields.values())


version = "2.7.18 (default, Apr 20 2020, 00:00:00) \n[ophid]"
version_info = _record("version_info", major=2, minor=7, micro=18, releaselevel="final", serial=0)
hexversion = 0x020712F0
subversion = ("CPython", "", "")
copyright = _sys.copyright
long_info = _record("long_info", bits_per_digit=_sys.int_info.bits_per_digit, sizeof_digit=_sys.int_info.sizeof_digit)
flags = _record(
    "flags",
    **dict.fromkeys(
        "debug py3k_warning division_warning division_new inspect interactive optimize dont_write_bytecode "
        "no_user_site no_site ignore_environment tabcheck verbose unicode bytes_warning hash_randomization".split(),
        0,
    ),
)
maxint = maxsize
platform = "linux2" if _sys.platform == "linux" else _sys.platform
executable = ""
py3kwarning = False
dont_write_bytecode = True
warnoptions: list[str] = []
builtin_module_names = (
    "__builtin__",
    "__main__",
    "errno",
    "exceptions",
    "gc",
    "imp",
    "marshal",
    *(("msvcrt", "nt") if platform == "win32" else ("posix", "pwd")),
    "signal",
    "sys",
    "thread",
)
if platform == "win32":
    getwindowsversion = _sys.getwindowsversion
getdefaultencoding = _py2.get_default_encoding
# Python 2 hides this one until `reload(sys)`, which is how programs reach it.
setdefaultencoding = _py2.set_default_encoding
_check_interval = 100


def getfilesystemencoding() -> str:
    return "UTF-8"


def getcheckinterval() -> int:
    return _check_interval


def setcheckinterval(interval: int, /) -> None:
    global _check_interval
    _check_interval = interval.__index__()


def __displayhook__(value: Any, /) -> None:
    if value is None:
        return
    if not hasattr(_sys, "stdout"):
        raise RuntimeError("lost sys.stdout")
    _py2.builtins._ = None
    _statements.end_line(_sys.stdout)
    _sys.stdout.write(_py2.builtins.repr(value))
    _sys.stdout.write("\n")
    _py2.builtins._ = value


def __excepthook__(kind: Any, value: Any, trace: Any, /) -> None:
    from _python2 import traceback

    traceback._print_uncaught(kind, value, trace)


def _run_exitfunc() -> None:
    function = globals().pop("exitfunc", None)
    try:
        if function is not None:
            function()
    except SystemExit:
        pass
    except BaseException as error:
        _sys.stderr.write("Error in sys.exitfunc:\n")
        __excepthook__(*_statements.caught(error))


# `reload(sys)` must not undo what the program has set.
if "_module" not in globals():
    _module = _sys.modules[__name__]
    _sys.displayhook = __displayhook__
    _sys.excepthook = __excepthook__
    _sharing.share(_module, _sys, "stdin stdout stderr __stdin__ __stdout__ __stderr__ argv displayhook excepthook")
    _sharing.share(_module, _py2, "modules path meta_path path_hooks path_importer_cache")
    _sharing.computed(_module, "exc_type", lambda: exc_info()[0])
    _sharing.computed(_module, "exc_value", lambda: exc_info()[1])
    _sharing.computed(_module, "exc_traceback", lambda: exc_info()[2])
    _atexit.register(_run_exitfunc)
