"""Python 2's `fileinput`."""

import fileinput as _fileinput

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(globals(), _fileinput, "close filelineno filename fileno isfirstline isstdin lineno nextfile")


@_py2.new_style
class FileInput(_fileinput.FileInput):
    def __init__(
        self,
        files: Any = None,
        inplace: bool = False,
        backup: str = "",
        bufsize: int = 0,
        mode: str = "r",
        openhook: Any = None,
    ) -> None:
        if mode not in ("r", "rU", "U", "rb"):
            raise ValueError("FileInput opening mode must be one of 'r', 'rU', 'U' and 'rb'")
        if inplace and openhook:
            raise ValueError("FileInput cannot use an opening hook in inplace mode")

        def open_file(name: str, _: str) -> Any:
            return (openhook or _py2.builtins.open)(name, mode)

        super().__init__(files, inplace, backup, openhook=None if inplace else open_file)

    next = _fileinput.FileInput.__next__


def input(*args: Any, **keywords: Any) -> FileInput:
    if _fileinput._state and _fileinput._state._file:
        raise RuntimeError("input() already active")
    _fileinput._state = FileInput(*args, **keywords)
    return _fileinput._state


def hook_compressed(filename: str, mode: str) -> Any:
    from _python2 import bz2, gzip

    if filename.endswith(".bz2"):
        return bz2.BZ2File(filename, mode)
    return (gzip.open if filename.endswith(".gz") else _py2.builtins.open)(filename, mode)


def hook_encoded(encoding: str) -> Any:
    from _python2 import io

    return lambda filename, mode: io.open(filename, encoding=encoding, newline="")
