"""Python 2's `termios`."""

import termios as _termios

import _py2

from _python2 import _adapting
from _python2._adapting import Any

_adapting.borrow(globals(), _termios, "error tcdrain tcflow tcflush tcsendbreak")
_adapting.borrow(globals(), _termios, " ".join(filter(str.isupper, vars(_termios))))
tcgetattr = _py2.binary(_termios.tcgetattr)


def tcsetattr(fd: Any, when: int, attributes: list[Any]) -> None:
    *flags, letters = attributes
    _termios.tcsetattr(fd, when, [*flags, [ord(letter) if isinstance(letter, str) else letter for letter in letters]])
