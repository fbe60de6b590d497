"""Python 2's `shutil`."""

import shutil as _shutil

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(
    globals(),
    _shutil,
    "Error SpecialFileError copymode copystat get_archive_formats ignore_patterns make_archive register_archive_format",
)


def copyfileobj(fsrc: Any, fdst: Any, length: int = 16 * 1024) -> None:
    while chunk := fsrc.read(length):
        fdst.write(chunk)


def copyfile(src: str, dst: str) -> None:
    try:
        _shutil.copyfile(src, dst)
    except _shutil.SameFileError:
        raise _shutil.Error(f"`{src}` and `{dst}` are the same file") from None
    except OSError as error:
        if error.errno is None:
            raise
        raise _adapting.retyped(error, _py2.IOError) from None


def _copy_into(src: str, dst: str) -> str:
    import os

    if os.path.isdir(dst):
        dst = os.path.join(dst, os.path.basename(src))
    copyfile(src, dst)
    return dst


def copy(src: str, dst: str) -> None:
    _shutil.copymode(src, _copy_into(src, dst))


def copy2(src: str, dst: str) -> None:
    _shutil.copystat(src, _copy_into(src, dst))


def copytree(src: str, dst: str, symlinks: bool = False, ignore: Any = None) -> None:
    _shutil.copytree(_adapting.encode(src), _adapting.encode(dst), symlinks, ignore)


def move(src: str, dst: str) -> None:
    _shutil.move(src, dst, copy2)


def rmtree(path: str, ignore_errors: bool = False, onerror: Any = None) -> None:
    def report(function: Any, name: str, error: BaseException) -> None:
        seen = _py2.visible(error)
        onerror(function, name, (type(seen), seen, error.__traceback__))

    _shutil.rmtree(_adapting.encode(path), ignore_errors, onexc=onerror and report)
