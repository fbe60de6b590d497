"""Python 2's `tty`."""

import tty as _tty

from _python2 import _adapting

_adapting.borrow(globals(), _tty, "CC CFLAG IFLAG ISPEED LFLAG OFLAG OSPEED setcbreak setraw")
