"""Python 2's `os.path`."""

import os as _os

from _python2 import _paths
from _python2._hints import Any

_paths.borrow(globals(), _os.path)


def walk(top: str, func: Any, arg: object) -> None:
    from _python2.os import listdir

    try:
        names = listdir(top)
    except OSError:
        return
    func(arg, top, names)
    for name in names:
        inner = _os.path.join(top, name)
        if _os.path.isdir(inner) and not _os.path.islink(inner):
            walk(inner, func, arg)
