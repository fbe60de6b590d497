"""Python 2's `glob`."""

import glob as _glob

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(globals(), _glob, "has_magic")


def iglob(pathname: str) -> Any:
    found = _glob.iglob(_adapting.encode(pathname))
    return map(_adapting.decode, found) if isinstance(pathname, _py2.unicode) else found


def glob(pathname: str) -> list[str]:
    return list(iglob(pathname))


def glob1(dirname: str, pattern: str) -> list[str]:
    return _glob.glob(pattern, root_dir=dirname or None)
