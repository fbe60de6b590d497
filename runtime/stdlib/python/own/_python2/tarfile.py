"""Python 2's `tarfile`."""

import tarfile as _tarfile

from _python2 import _adapting
from _python2._adapting import Any
from _python2.io import _adapted

_adapting.borrow(
    globals(),
    _tarfile,
    """BLOCKSIZE DIRTYPE GNU_FORMAT LNKTYPE PAX_FORMAT REGTYPE SYMTYPE USTAR_FORMAT CompressionError ExtractError
    HeaderError ReadError StreamError TarError TarInfo is_tarfile""",
)
DEFAULT_FORMAT = _tarfile.GNU_FORMAT


class TarFile(_tarfile.TarFile):
    """Unlike Python 2's, this refuses to extract outside the folder that it is given."""

    format = DEFAULT_FORMAT
    extraction_filter = staticmethod(_tarfile.tar_filter)

    @classmethod
    def open(cls, name: Any = None, mode: str = "r", fileobj: Any = None, *args: Any, **keywords: Any) -> Any:
        stream = None if fileobj is None else _adapting.BinaryFile(fileobj)
        return _adapting.raising_io_error(super().open)(name, mode, stream, *args, **keywords)

    def addfile(self, tarinfo: Any, fileobj: Any = None) -> None:
        super().addfile(tarinfo, None if fileobj is None else _adapting.BinaryFile(fileobj))

    def extractfile(self, member: Any) -> Any:
        stream = super().extractfile(member)
        # For a link, Python 3 calls this method again.
        return stream if stream is None or hasattr(stream, "_stream") else _adapted(stream)


open = TarFile.open
