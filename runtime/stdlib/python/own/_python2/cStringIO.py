"""Files in memory that hold bytes: one for reading a string, and one for writing."""

from _io import StringIO as _Text

import _py2

from _python2._hints import Any

__all__ = ["InputType", "OutputType", "StringIO"]


def _bytes(data: Any) -> str:
    return data if type(data) is str else _py2.from_bytes(_py2.to_bytes(data))


class _Memory(_Text):
    def getvalue(self, use_pos: bool = False, /) -> str:
        return super().getvalue()[: self.tell()] if use_pos else super().getvalue()

    def reset(self) -> None:
        super().seek(0)

    def seek(self, position: int, whence: int = 0, /) -> None:
        super().seek(max(0, position + (super().seek(0, whence) if whence else 0)))

    def truncate(self, size: int | None = None, /) -> None:
        if size is not None and size < 0:
            raise _py2.IOError(22, "Invalid argument")
        super().truncate(size)
        super().seek(0, 2)


class StringI(_Memory):
    @property
    def write(self) -> Any:
        raise AttributeError("'cStringIO.StringI' object has no attribute 'write'")

    writelines = write


class StringO(_Memory):
    softspace = 0

    def write(self, data: Any, /) -> None:
        _Text.write(self, data if type(data) is str else _bytes(data))


InputType = StringI
OutputType = StringO


def StringIO(*initial: Any) -> Any:
    return StringI(*map(_bytes, initial)) if initial else StringO()
