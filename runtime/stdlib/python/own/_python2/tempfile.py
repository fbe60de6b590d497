"""Python 2's `tempfile`."""

import os as _os
import tempfile as _tempfile

import _py2

from _python2._descriptors import file_of as _file_of
from _python2._hints import Any

template = "tmp"
tempdir: str | None = None


def gettempprefix() -> str:
    return template


def gettempdir() -> str:
    global tempdir
    if tempdir is None:
        tempdir = _tempfile.gettempdir()
    return tempdir


def _folder(given: str | None) -> str:
    return gettempdir() if given is None else given


def mkstemp(suffix: str = "", prefix: str = template, dir: str | None = None, text: bool = False) -> tuple[int, str]:
    return _tempfile.mkstemp(suffix, prefix, _folder(dir), text)


def mkdtemp(suffix: str = "", prefix: str = template, dir: str | None = None) -> str:
    return _os.path.join(_folder(dir), _os.path.basename(_tempfile.mkdtemp(suffix, prefix, _folder(dir))))


def mktemp(suffix: str = "", prefix: str = template, dir: str | None = None) -> str:
    return _tempfile.mktemp(suffix, prefix, _folder(dir))


class _TemporaryFileWrapper(metaclass=_py2.classobj):
    def __init__(self, file: Any, name: str, delete: bool = True) -> None:
        self.file, self.name, self.delete, self.close_called = file, name, delete, False

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__dict__["file"], name)

    def __iter__(self) -> Any:
        return iter(self.file)

    def __enter__(self) -> Any:
        self.file.__enter__()
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def close(self, unlink: Any = _os.unlink) -> None:
        if self.close_called:
            return
        self.close_called = True
        try:
            self.file.close()
        finally:
            if self.delete:
                unlink(self.name)

    def __del__(self) -> None:
        self.close()


def NamedTemporaryFile(
    mode: str = "w+b",
    bufsize: int = -1,
    suffix: str = "",
    prefix: str = template,
    dir: str | None = None,
    delete: bool = True,
) -> Any:
    descriptor, name = mkstemp(suffix, prefix, dir)
    try:
        return _TemporaryFileWrapper(_file_of(descriptor, "<fdopen>", mode, bufsize), name, delete)
    except ValueError:
        _os.close(descriptor)
        _os.unlink(name)
        raise


def TemporaryFile(
    mode: str = "w+b", bufsize: int = -1, suffix: str = "", prefix: str = template, dir: str | None = None
) -> Any:
    named = NamedTemporaryFile(mode, bufsize, suffix, prefix, dir)
    if _os.name == "nt":
        # An open file cannot be removed there.
        return named
    named.close_called = True
    _os.unlink(named.name)
    return named.file


class SpooledTemporaryFile(metaclass=_py2.classobj):
    def __init__(self, max_size: int = 0, *args: Any, **keywords: Any) -> None:
        from _python2.io import BytesIO

        self._file: Any = BytesIO()
        self._max_size, self._rolled = max_size, False
        self._open = lambda: TemporaryFile(*args, **keywords)

    def rollover(self) -> None:
        if not self._rolled:
            memory, self._file, self._rolled = self._file, self._open(), True
            self._file.write(memory.getvalue())
            self._file.seek(memory.tell())

    def write(self, s: Any) -> None:
        self._file.write(_py2.to_bytes(s).decode("latin-1"))
        if 0 < self._max_size < self._file.tell():
            self.rollover()

    def writelines(self, iterable: Any) -> None:
        for line in iterable:
            self.write(line)

    def fileno(self) -> Any:
        self.rollover()
        return self._file.fileno()

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__dict__["_file"], name)

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *failure: object) -> None:
        self._file.close()
