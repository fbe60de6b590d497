"""Python 2's `bz2`."""

import bz2 as _bz2

import _py2

from _python2 import _adapting
from _python2.io import _Binary

_adapting.borrow(globals(), _bz2, "compress decompress", lambda call: _py2.binary(_adapting.raising_io_error(call)))


class BZ2File(_Binary):
    _incoming = staticmethod(_py2.to_bytes)

    def __init__(self, filename: str, mode: str = "r", buffering: int = 0, compresslevel: int = 9) -> None:
        self._stream = _adapting.raising_io_error(_bz2.BZ2File)(filename, mode, compresslevel=compresslevel)


class BZ2Compressor:
    def __init__(self, compresslevel: int = 9) -> None:
        _adapting.borrow(vars(self), _bz2.BZ2Compressor(compresslevel), "compress flush", _py2.binary)


class BZ2Decompressor:
    def __init__(self) -> None:
        self._state = _bz2.BZ2Decompressor()
        self.decompress = _py2.binary(self._state.decompress)

    unused_data = property(lambda self: _py2.from_bytes(self._state.unused_data))
