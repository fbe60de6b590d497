"""Python 2's `io`: binary streams take and give `str`, and text streams `unicode`."""

import io as _io

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(
    globals(),
    _io,
    "SEEK_CUR SEEK_END SEEK_SET BlockingIOError BufferedIOBase IOBase IncrementalNewlineDecoder RawIOBase TextIOBase",
)
DEFAULT_BUFFER_SIZE = 8192


class UnsupportedOperation(_py2.IOError, ValueError):
    pass


class _Stream:
    """Holds a stream of Python 3, and converts what passes."""

    _stream: Any
    _incoming: Any
    _outgoing: Any

    def _call(self, method: str, *args: Any) -> Any:
        try:
            result = getattr(self._stream, method)(*args)
        except _io.UnsupportedOperation as error:
            raise UnsupportedOperation(*error.args) from None
        except OSError as error:
            if error.errno is None:
                raise
            raise _adapting.retyped(error, _py2.IOError) from None
        return self._outgoing(result) if isinstance(result, bytes | str) else result

    def read(self, size: int | None = -1) -> Any:
        return self._call("read", size)

    def readline(self, size: int | None = -1) -> Any:
        return self._call("readline", -1 if size is None else size)

    def readlines(self, hint: int = -1) -> list[Any]:
        return [self._outgoing(line) for line in self._call("readlines", hint)]

    def write(self, data: Any) -> Any:
        return _py2.long(self._call("write", self._incoming(data)))

    def writelines(self, lines: Any) -> None:
        for line in lines:
            self.write(line)

    def seek(self, offset: int, whence: int = 0) -> Any:
        return _py2.long(self._call("seek", offset, whence))

    def tell(self) -> Any:
        return _py2.long(self._call("tell"))

    def flush(self) -> None:
        self._call("flush")

    def close(self) -> None:
        self._call("close")

    def __iter__(self) -> Any:
        return self

    def __next__(self) -> Any:
        if line := self.readline():
            return line
        raise StopIteration

    next = __next__

    def __enter__(self) -> Any:
        self._stream.__enter__()
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(f"'{type(self).__name__}' object has no attribute '{name}'")
        value = getattr(self._stream, name)
        if name in ("buffer", "raw"):
            return _adapted(value)
        if name == "detach":
            return lambda: _adapted(value())
        if name in ("peek", "read1", "readall"):
            return _py2.binary(value)
        return value


class _Binary(_Stream):
    _outgoing = staticmethod(_py2.from_bytes)

    @staticmethod
    def _incoming(data: Any) -> Any:
        if isinstance(data, _py2.unicode):
            raise TypeError("'unicode' does not have the buffer interface")
        return _py2.to_bytes(data)


class _Text(_Stream):
    _outgoing = staticmethod(_py2.to_unicode)
    _refusal = "write() argument 1 must be unicode, not {}"

    def _incoming(self, text: Any) -> Any:
        if not isinstance(text, _py2.unicode):
            raise TypeError(self._refusal.format(_py2.type_of(text).__name__))
        return _py2.to_text(text)


def _inner(stream: Any) -> Any:
    return stream._stream if isinstance(stream, _Stream) else _adapting.BinaryFile(stream)


@_io.BufferedIOBase.register
class BytesIO(_Binary):
    def __init__(self, initial_bytes: Any = None) -> None:
        self._stream = _io.BytesIO(b"" if initial_bytes is None else self._incoming(initial_bytes))

    def getvalue(self) -> Any:
        return self._call("getvalue")


@_io.TextIOBase.register
class StringIO(_Text):
    _refusal = "unicode argument expected, got '{}'"

    def __init__(self, initial_value: Any = None, newline: str | None = "\n") -> None:
        if initial_value is not None and not isinstance(initial_value, _py2.unicode):
            raise TypeError(f"initial_value must be unicode or None, not {_py2.type_of(initial_value).__name__}")
        self._stream = _io.StringIO(initial_value and _py2.to_text(initial_value), newline)

    def getvalue(self) -> Any:
        return self._call("getvalue")


@_io.RawIOBase.register
class FileIO(_Binary):
    def __init__(self, name: Any, mode: str = "r", closefd: bool = True) -> None:
        self._stream = _adapting.raising_io_error(_io.FileIO)(name, mode, closefd)


@_io.BufferedIOBase.register
class _Buffered(_Binary):
    _kind: Any

    def __init__(self, raw: Any, buffer_size: int = DEFAULT_BUFFER_SIZE) -> None:
        self._stream = self._kind(_inner(raw), buffer_size)


class BufferedReader(_Buffered):
    _kind = _io.BufferedReader


class BufferedWriter(_Buffered):
    _kind = _io.BufferedWriter


class BufferedRandom(_Buffered):
    _kind = _io.BufferedRandom


def _locale_encoding() -> Any:
    from _python2.locale import getpreferredencoding

    return getpreferredencoding()


@_io.TextIOBase.register
class TextIOWrapper(_Text):
    def __init__(self, buffer: Any, encoding: str | None = None, *args: Any, **keywords: Any) -> None:
        self._stream = _io.TextIOWrapper(_inner(buffer), encoding or _locale_encoding(), *args, **keywords)


def _adapted(stream: Any) -> Any:
    adapter = object.__new__(globals().get(type(stream).__name__, _Binary))
    adapter._stream = stream
    return adapter


@_adapting.raising_io_error
def open(
    file: Any,
    mode: str = "r",
    buffering: int = -1,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    closefd: bool = True,
) -> Any:
    if "U" in mode:
        mode = mode.replace("U", "" if "r" in mode else "r")
    if "b" not in mode:
        encoding = encoding or _locale_encoding()
    return _adapted(_io.open(file, mode, buffering, encoding, errors, newline, closefd))  # noqa: UP020
