"""Python 2's `quopri`."""

import quopri as _quopri

import _py2

from _python2 import _adapting
from _python2._adapting import Any

_adapting.borrow(globals(), _quopri, "decodestring encodestring", _py2.binary)


def encode(input: Any, output: Any, quotetabs: bool, header: bool = False) -> None:
    _quopri.encode(_adapting.BinaryFile(input), _adapting.BinaryFile(output), quotetabs, header)


def decode(input: Any, output: Any, header: bool = False) -> None:
    _quopri.decode(_adapting.BinaryFile(input), _adapting.BinaryFile(output), header)
