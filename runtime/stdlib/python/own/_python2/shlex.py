"""Python 2's `shlex`."""

import shlex as _shlex

import _py2

from _python2 import _adapting
from _python2._hints import Any


@_py2.new_style
class shlex(_shlex.shlex):
    def __init__(self, instream: Any = None, infile: Any = None, posix: bool = False) -> None:
        super().__init__(_py2.str_of(instream) if isinstance(instream, str) else instream, infile, posix)

    next = _shlex.shlex.__next__


def split(s: Any, comments: bool = False, posix: bool = True) -> list[str]:
    return _shlex.split(_py2.str_of(s) if isinstance(s, str) else s, comments, posix)
