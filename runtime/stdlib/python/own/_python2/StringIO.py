"""A file in memory that holds `str` or `unicode`."""

import _py2

from _python2._hints import Any

__all__ = ["StringIO"]


def _check(closed: bool) -> None:
    if closed:
        raise ValueError("I/O operation on closed file")


class StringIO(metaclass=_py2.classobj):
    def __init__(self, buf: Any = "") -> None:
        self.buf = buf if isinstance(buf, str) else _py2.str_of(buf)
        # What has been written at the end, and is not yet part of `buf`.
        self.buflist: list[str] = []
        self.len = len(self.buf)
        self.pos = 0
        self.closed = False
        self.softspace = 0

    def _whole(self) -> str:
        _check(self.closed)
        if self.buflist:
            self.buf += "".join(self.buflist)
            self.buflist = []
        return self.buf

    def getvalue(self) -> str:
        return self._whole()

    def __iter__(self) -> Any:
        return self

    def next(self) -> str:
        if line := self.readline():
            return line
        raise StopIteration

    def close(self) -> None:
        self.closed = True
        self.buf, self.buflist = "", []

    def isatty(self) -> bool:
        _check(self.closed)
        return False

    def flush(self) -> None:
        _check(self.closed)

    def tell(self) -> int:
        _check(self.closed)
        return self.pos

    def seek(self, pos: int, mode: int = 0) -> None:
        _check(self.closed)
        self.pos = max(0, pos + (self.pos if mode == 1 else self.len if mode == 2 else 0))

    def _take(self, end: int) -> str:
        text = self.buf[self.pos : end]
        self.pos = min(end, self.len)
        return text

    def read(self, n: int | None = -1) -> str:
        self._whole()
        return self._take(self.len if n is None or n < 0 else self.pos + n)

    def readline(self, length: int | None = None) -> str:
        end = self._whole().find("\n", self.pos) + 1 or self.len
        return self._take(end if length is None or length < 0 else min(end, self.pos + length))

    def readlines(self, sizehint: int = 0) -> list[str]:
        lines, start = [], self.pos
        while not 0 < sizehint <= self.pos - start and (line := self.readline()):
            lines.append(line)
        return lines

    def truncate(self, size: int | None = None) -> None:
        size = self.pos if size is None else size
        if size < 0:
            raise _py2.IOError(22, "Negative size not allowed")
        self.buf = self._whole()[:size]
        self.pos, self.len = min(self.pos, size), len(self.buf)

    def write(self, s: Any) -> None:
        _check(self.closed)
        if not s:
            return
        if not isinstance(s, str):
            s = _py2.str_of(s)
        end = self.pos + len(s)
        if self.pos >= self.len:
            self.buflist.append(s if self.pos == self.len else "\0" * (self.pos - self.len) + s)
        else:
            whole = self._whole()
            self.buf = whole[: self.pos] + s + whole[end:]
        self.pos, self.len = end, max(end, self.len)

    def writelines(self, iterable: Any) -> None:
        for line in iterable:
            self.write(line)
