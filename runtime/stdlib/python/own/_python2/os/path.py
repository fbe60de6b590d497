"""Python 2's `os.path`."""

import os as _os
import posixpath as _path

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(
    globals(),
    _path,
    """altsep curdir defpath devnull extsep pardir pathsep sep supports_unicode_filenames exists lexists getatime
    getctime getmtime getsize isabs isdir isfile islink ismount normcase samefile sameopenfile samestat commonprefix""",
)
_adapting.borrow(
    globals(), _path, "basename dirname join normpath relpath split splitdrive splitext", _adapting.keeping_unicode
)


def _through_system(function: Any) -> Any:
    """Adapts a function that mixes its argument with names from the system, which are bytes."""

    def call(path: str) -> Any:
        result = function(_adapting.encode(path))
        return _adapting.decode(result) if isinstance(path, _py2.unicode) else result

    return _adapting.named_after(function, call)


_adapting.borrow(globals(), _path, "abspath expanduser expandvars realpath", _through_system)


def walk(top: str, func: Any, arg: object) -> None:
    from _python2.os import listdir

    try:
        names = listdir(top)
    except OSError:
        return
    func(arg, top, names)
    for name in names:
        inner = _path.join(top, name)
        if _os.path.isdir(inner) and not _os.path.islink(inner):
            walk(inner, func, arg)
