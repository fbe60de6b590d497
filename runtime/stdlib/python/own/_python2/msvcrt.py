"""Python 2's `msvcrt`."""

import msvcrt as _msvcrt
import os as _os
import sys as _sys

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(globals(), _msvcrt, "get_osfhandle heapmin kbhit locking open_osfhandle putwch ungetwch")
_adapting.borrow(globals(), _msvcrt, "getch getche", _py2.binary)
_adapting.borrow_constants(globals(), _msvcrt, "LK_")


def getwch() -> Any:
    return _py2.to_unicode(_msvcrt.getwch())


def getwche() -> Any:
    return _py2.to_unicode(_msvcrt.getwche())


def putch(char: str) -> None:
    _msvcrt.putch(_py2.to_bytes(char))


def ungetch(char: str) -> None:
    _msvcrt.ungetch(_py2.to_bytes(char))


def setmode(fd: int, flags: int) -> int:
    # It is the file that translates line ends, and only the standard ones can be found by their descriptors.
    if fd not in (0, 1, 2):
        raise NotImplementedError("setmode takes only the descriptors of the standard streams")
    if flags not in (_os.O_TEXT, _os.O_BINARY):
        raise _py2.IOError(22, "Invalid argument")
    file = (_sys.__stdin__, _sys.__stdout__, _sys.__stderr__)[fd]
    return _os.O_TEXT if file._set_crlf(flags == _os.O_TEXT) else _os.O_BINARY
