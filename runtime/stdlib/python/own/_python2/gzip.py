"""Python 2's `gzip`."""

import gzip as _gzip

import _py2

from _python2 import _adapting
from _python2._hints import Any
from _python2.io import _Binary

READ, WRITE = 1, 2


class GzipFile(_Binary):
    _incoming = staticmethod(_py2.to_bytes)

    def __init__(
        self, filename: Any = None, mode: Any = None, compresslevel: int = 9, fileobj: Any = None, mtime: Any = None
    ) -> None:
        mode = (mode or getattr(fileobj, "mode", "rb")).replace("U", "").replace("t", "")
        stream = None if fileobj is None else _adapting.BinaryFile(fileobj)
        self._stream = _adapting.raising_io_error(_gzip.GzipFile)(filename, mode, compresslevel, stream, mtime)

    mode = property(lambda self: WRITE if self._stream.mode == _gzip.WRITE else READ)

    def _call(self, method: str, *args: Any) -> Any:
        try:
            return super()._call(method, *args)
        except (_gzip.BadGzipFile, EOFError) as error:
            raise _py2.IOError(str(error).partition(" (b")[0]) from None


def open(filename: str, mode: str = "rb", compresslevel: int = 9) -> GzipFile:
    return GzipFile(filename, mode, compresslevel)
