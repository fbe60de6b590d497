"""Python 2's `zipfile`."""

import zipfile as _zipfile

import _py2

from _python2 import _adapting
from _python2._hints import Any
from _python2.io import _adapted

_adapting.borrow(globals(), _zipfile, "ZIP_DEFLATED ZIP_STORED LargeZipFile ZipInfo")
BadZipfile = error = _zipfile.BadZipFile


def _source(file: Any) -> Any:
    return file if isinstance(file, str) else _adapting.BinaryFile(file)


def is_zipfile(filename: Any) -> bool:
    return _zipfile.is_zipfile(_source(filename))


class ZipFile:
    def __init__(self, file: Any, mode: str = "r", compression: int = 0, allowZip64: bool = False) -> None:
        self._archive = _adapting.raising_io_error(_zipfile.ZipFile)(_source(file), mode, compression, allowZip64)

    comment = property(
        lambda self: _py2.from_bytes(self._archive.comment),
        lambda self, text: setattr(self._archive, "comment", _py2.to_bytes(text)),
    )

    def namelist(self) -> list[str]:
        members = self._archive.infolist()
        return [_py2.to_unicode(info.filename) if info.flag_bits & 0x800 else info.filename for info in members]

    def read(self, name: Any, pwd: Any = None) -> Any:
        return _py2.from_bytes(self._archive.read(name, pwd and _py2.to_bytes(pwd)))

    def open(self, name: Any, mode: str = "r", pwd: Any = None) -> Any:
        return _adapted(self._archive.open(name, "r", pwd and _py2.to_bytes(pwd)))

    def setpassword(self, pwd: str) -> None:
        self._archive.setpassword(pwd and _py2.to_bytes(pwd))

    def writestr(self, zinfo_or_arcname: Any, bytes: Any, compress_type: int | None = None) -> None:
        self._archive.writestr(zinfo_or_arcname, _py2.to_bytes(bytes), compress_type)

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "_archive"), name)
