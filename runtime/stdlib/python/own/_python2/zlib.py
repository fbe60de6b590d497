"""Python 2's `zlib`."""

import zlib as _zlib

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(globals(), _zlib, "ZLIB_VERSION error")
_adapting.borrow(globals(), _zlib, "compress decompress", _py2.binary)
_adapting.borrow_constants(globals(), _zlib, "DEF MAX_WBITS Z_")


def _signed(number: int) -> int:
    return (number ^ 0x80000000) - 0x80000000


def crc32(data: Any, value: int = 0) -> int:
    return _signed(_zlib.crc32(_py2.to_bytes(data), value & 0xFFFFFFFF))


def adler32(data: Any, value: int = 1) -> int:
    return _signed(_zlib.adler32(_py2.to_bytes(data), value & 0xFFFFFFFF))


class _Stream:
    """A compressor or a decompressor."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def copy(self) -> _Stream:
        return _Stream(self._stream.copy())

    def __getattr__(self, name: str) -> Any:
        if name in ("compress", "decompress", "flush"):
            return _py2.binary(getattr(self._stream, name))
        if name in ("unused_data", "unconsumed_tail"):
            return _py2.from_bytes(getattr(self._stream, name))
        raise AttributeError(name)


def compressobj(*args: int) -> _Stream:
    return _Stream(_zlib.compressobj(*args))


def decompressobj(*args: int) -> _Stream:
    return _Stream(_zlib.decompressobj(*args))
